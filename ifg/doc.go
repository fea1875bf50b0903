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
package ifg
