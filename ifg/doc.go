// Package ifg builds the information flow graph of "Test Coverage for Network Configurations"
// (Xu et al., NSDI 2023). Starting from tested facts, inference rules find what each fact rests on
// until only configuration elements remain, and each element reached is labelled strong or weak.
//
// The package knows routing, but no vendor, file format or API: it reads a network through
// [Network] and [Simulator]. [Build] makes the graph, and [Graph.Labels] labels its elements.
//
// # Notation
//
// The paper writes a rule as a formula, with a letter for each sort of fact:
//
//	c    a piece of configuration, here an Element
//	f    a forwarding entry: a route in a main RIB
//	r    a route in the RIB of one protocol, such as BGP
//	m    a message by which one routing process tells another of a route
//	e    an edge, along which messages go: a BGP session or an IGP adjacency
//	p    the path of a packet through the network
//	a    an ACL entry that a packet matched
//	←    "rests on": information flows from the facts on the right to the one on the left
//	{c}  a set of such facts; the rule's sentence says whether it needs all of them or any one
//
// So "m ← r, e, {c}" reads: a message rests on a route, an edge and some configuration. A semicolon
// parts two formulas of one rule. Batfish shows no RIB for connected, static and IGP routes, so for
// them one [Route] is both f and r. A rule with no formula fills in what the paper leaves out.
//
// # Adding a rule
//
// Declare a rule value in a file of its own, add it to the list in rule.go, and run
// "go test ./ifg -update" to write the table below anew.
//
// # Rules
//
// The first rule that applies to a fact is the only one used. [RuleFor] names it.
//
//	element
//	    A piece of configuration brings in those that it uses, such as a peer's group or a clause's lists.
//	interface
//	    An interface needs its own lines, its parent or tunnel source, and any one member or switch port.
//	link
//	    A link needs both its interfaces and what joins them: the switches between, or a tunnel's underlay.
//	track
//	    A track needs its own lines and what it watches, unless it succeeds because that is absent.
//	connected route         r ← c
//	    A connected, local or host-mobility route comes from the interface that has its subnet.
//	static route            r ← c; f ← r, f
//	    A static route needs its statement, its track if it has one, and a usable next hop.
//	installed BGP route     f ← r
//	    A BGP or aggregate route in the main RIB comes from the BGP RIB or from a generated route.
//	IGP route               f ← r ← m, e
//	    An IGP route comes from its next hop's advertisement, over an adjacency and through any filters.
//	next hop                f ← r, f
//	    A next-hop address is resolved by any one of its longest matches in the main RIB.
//	generated route         r ← {r}, c
//	    An aggregate or a conditional default route needs its statement and any one route that activates it.
//	leaked route
//	    A route leaked from another VRF, or to or from EVPN, needs the original, both VRFs and their policy.
//	received route          r ← m
//	    A route from a BGP peer needs the message that brought it and a usable next hop.
//	BGP aggregate
//	    An aggregate in the BGP RIB needs the BGP process and an active aggregate statement.
//	originated route        r ← f, c
//	    A local BGP route is a main RIB route that a network or redistribute statement takes in.
//	BGP import              m ← m, e, {c}
//	    An imported BGP message needs the message that the peer sent and the import clauses that it matched.
//	BGP export              m ← r, e, {c}
//	    An exported BGP message needs its route, the session and the export clauses that it matched.
//	external announcement
//	    An announcement from outside the snapshot needs only the session that receives it.
//	BGP session             e ← {c}; e ← {c}, {p}
//	    A BGP session needs both peer statements, and a direct link or a connection that either side opens.
//	tested export
//	    A tested announcement is any one message for its prefix that the export policy lets out.
//	tested policy
//	    A route that a test put through a policy covers the clauses that it matched, whatever the verdict.
//	refusal
//	    A route that BGP kept out points to the clause that denied it, or to all clauses if none matched.
//	marking
//	    No-export or no-advertise needs the clause that set it, and each peer that bound that or sent it on.
//	absence
//	    A route that is absent needs, on each way from a router that has it, any one of the refusals there.
//	IGP advertisement       m ← r; m ← f, e, {c}
//	    An IGP advertises a route that it originates or has learned, whichever has the metric that was seen.
//	IGP adjacency           e ← {c}
//	    An IGP adjacency needs a link, and the IGP running on both its ends.
//	IGP interface
//	    An interface runs an IGP through the process and the statements that enable it there.
//	OSPF summary
//	    An OSPF area range needs its statement and any one route of the area that lies within it.
//	OSPF area
//	    A router is in the backbone, or in another area, through any one of its interfaces there.
//	connection
//	    A connection needs the interface with its source address, and any one path in each direction.
//	path                    p ← {f}, {a}
//	    A packet's path needs each of its hops and the links between them.
//	hop
//	    A hop needs its interfaces, its routes, and the ACL, NAT and policy routing lines that matched.
//	ACL entry               a ← {c}
//	    An ACL's verdict on a packet comes from the entries that the packet matched.
package ifg
