package ifg

import (
	"net/netip"
	"slices"
)

// A BGPProcess is the BGP configuration of one VRF.
type BGPProcess struct {
	VRF      *VRF
	Config   []*Element
	RouterID netip.Addr
	Peers    []*Peer
	// OriginationPolicies take routes from the main RIB, for network and redistribute statements.
	OriginationPolicies []string
	// NetworkPolicy takes the network statements that need no route in the main RIB.
	NetworkPolicy              string
	TableMap, ResolutionPolicy string
	Aggregates                 []*GeneratedRoute
	// Tracks names the tracks that its policies test.
	Tracks []string
	// Announcements come from outside the snapshot.
	Announcements map[netip.Prefix][]*Announcement
}

// A Peer is a configured BGP neighbour.
type Peer struct {
	VRF    *VRF
	Config []*Element
	// Address is a host prefix, or a range for dynamic neighbours. An unnumbered peer has Interface.
	Address   netip.Prefix
	Interface *Interface
	Passive   bool
	LocalAS   uint32
	// Confederation is the AS that the outside sees, or 0.
	Confederation uint32
	// OverridesAS is set if every AS in an exported path is replaced by the local one.
	OverridesAS   bool
	Unicast, EVPN AddressFamily
	// Defaults are generated for this peer alone.
	Defaults []*GeneratedRoute
}

// An AddressFamily holds a peer's settings for one kind of route.
type AddressFamily struct {
	ImportPolicy, ExportPolicy             string
	SendsCommunity, SendsExtendedCommunity bool
}

func (p *Peer) family(rib RIB) AddressFamily {
	if rib == EVPNRIB {
		return p.EVPN
	}
	return p.Unicast
}

const defaultLocalPref = 100

var leakedRule = &rule[*Route]{
	name: "leaked route",
	doc:  "A route leaked from another VRF, or to or from EVPN, needs the original, both VRFs and their policy.",
	when: func(r *Route) bool {
		return r.RIB == BGPRIB && (r.NextHop.VRF != "" || r.NextHop.VNI != 0) || r.RIB == EVPNRIB && r.NextHop == NextHop{}
	},
	infer: inferLeaked,
}

func inferLeaked(in *inference, r *Route) {
	if r.VRF.BGP != nil {
		in.need(facts(r.VRF.BGP.Config)...)
	}
	in.oneOf(in.leaked(r), "no VRF of the device leaks it")
}

var receivedRule = &rule[*Route]{
	name:    "received route",
	formula: "r ← m",
	doc:     "A route from a BGP peer needs the message that brought it and a usable next hop.",
	when: func(r *Route) bool {
		return r.RIB == EVPNRIB || r.RIB == BGPRIB && r.ReceivedFrom.IsValid()
	},
	infer: inferReceived,
}

func inferReceived(in *inference, r *Route) {
	in.need(imported{r})
	in.need(r.nextHopFacts()...)
}

var aggregateRule = &rule[*Route]{
	name: "BGP aggregate",
	doc:  "An aggregate in the BGP RIB needs the BGP process and an active aggregate statement.",
	when: func(r *Route) bool {
		return r.RIB == BGPRIB && r.Protocol.Family() == Aggregate && r.VRF.BGP != nil
	},
	infer: inferAggregate,
}

func inferAggregate(in *inference, r *Route) {
	in.need(facts(r.VRF.BGP.Config)...)
	aggregates := filter(slices.Concat(r.VRF.BGP.Aggregates, r.VRF.Generated), func(g *GeneratedRoute) bool { return g.Prefix == r.Prefix })
	in.oneOf(each(aggregates), "the BGP process has no such aggregate")
}

var originatedRule = &rule[*Route]{
	name:    "originated route",
	formula: "r ← f, c",
	doc:     "A local BGP route is a main RIB route that a network or redistribute statement takes in.",
	when: func(r *Route) bool {
		return r.RIB == BGPRIB && r.VRF.BGP != nil
	},
	infer: inferOriginated,
}

func inferOriginated(in *inference, r *Route) {
	process := r.VRF.BGP
	in.need(facts(process.Config)...)
	type origin struct {
		passage
		source *Route
	}
	var origins []origin
	if r.SourceProtocol == "kernel" && process.NetworkPolicy != "" {
		phantom := Route{VRF: r.VRF, Prefix: r.Prefix, Protocol: r.SourceProtocol, Tag: NoTag}
		for _, p := range in.pass(PolicyInput{Device: r.VRF.Device, Policy: process.NetworkPolicy, Route: phantom, Into: BGP}) {
			origins = append(origins, origin{passage: p})
		}
	}
	if len(origins) == 0 {
		sources, err := in.network.RoutesFrom(r.SourceProtocol, r.VRF, r.Prefix)
		in.ok(err)
		for _, source := range sources {
			for _, policy := range process.OriginationPolicies {
				for _, p := range in.passEntry(policy, source, BGP) {
					origins = append(origins, origin{p, source})
				}
			}
		}
	}
	origins = prefer(origins, func(o origin) bool { return o.route.Origin == r.Origin && o.route.Communities == r.Communities })
	origins = prefer(origins, func(o origin) bool { return o.route.NextHop.IP == r.NextHop.IP })

	var c choice
	for _, o := range origins {
		key := Key{Kind: KindRedistribute, VRF: r.VRF.Name, Protocol: BGP, Name: string(r.SourceProtocol.Family())}
		if o.byPrefix {
			key.Kind, key.Name = KindNetwork, r.Prefix.String()
		}
		all := in.via(o.passage)
		if o.source != nil {
			all = append(all, o.source)
		}
		c = append(c, r.VRF.Device.withStatement(key, all)...)
	}
	in.oneOf(c, "no network or redistribute statement takes in a %s route for it", r.SourceProtocol)
}

// withStatement returns the choice of adding any one of the statements with a key to some facts.
// Junos has no such statements: its export policy does their work.
func (d *Device) withStatement(key Key, all []Fact) choice {
	statements := d.Find(key)
	if d.ExportsMainRIB {
		statements = d.Elements[key]
	}
	if len(statements) == 0 {
		return choice{all}
	}
	var c choice
	for _, statement := range statements {
		c.add(append([]Fact{statement}, all...)...)
	}
	return c
}
