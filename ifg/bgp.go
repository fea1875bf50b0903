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
	// Client is set for a client of a route reflector.
	Client bool
	// AllowsOwnAS is set if a route is taken in though its path has the local AS.
	AllowsOwnAS bool
}

func (p *Peer) family(rib RIB) AddressFamily {
	if rib == EVPNRIB {
		return p.EVPN
	}
	return p.Unicast
}

const defaultLocalPref = 100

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
	aggregates := generatedFor(r.Prefix, slices.Concat(r.VRF.BGP.Aggregates, r.VRF.Generated))
	in.oneOf(each(aggregates), "the BGP process has no such aggregate")
}
