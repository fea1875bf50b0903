package ifg

import (
	"context"
	"errors"
	"net/netip"
)

// ErrPending is returned by a lookup that has been queued. The builder calls Fetch and repeats the
// lookup, so that one question to Batfish serves a whole wave of the graph. Any other error from a
// lookup becomes a gap.
var ErrPending = errors.New("not fetched yet")

// A Match says how the prefixes of the routes wanted relate to the prefix given.
type Match uint8

// Within and Covering include the prefix itself.
const (
	Exact Match = iota
	Within
	Covering
)

// A Network is the stable state of a network. Lookups are made concurrently, but never during Fetch.
type Network interface {
	// Routes returns the best routes, and Backups the other BGP or EVPN routes for a prefix.
	Routes(rib RIB, vrf *VRF, prefix netip.Prefix, match Match) ([]*Route, error)
	Backups(rib RIB, vrf *VRF, prefix netip.Prefix) ([]*Route, error)
	// RoutesFrom returns the main RIB's routes of one protocol, which may cost less than all of them.
	RoutesFrom(protocol Protocol, vrf *VRF, prefix netip.Prefix) ([]*Route, error)
	// Sessions returns the established BGP sessions of a VRF, seen from its side.
	Sessions(vrf *VRF) ([]*Session, error)
	// Neighbors returns the interfaces with which an interface has an IGP adjacency.
	Neighbors(iface *IGPInterface) ([]*IGPInterface, error)
	// Bridges returns the ways in which layer 2 joins two adjacent interfaces, each as the switch
	// ports and VLANs on the way. It returns none if the wiring is unknown or direct.
	Bridges(a, b *Interface) ([][]Fact, error)
	// Fetch gets what the lookups since the last Fetch have queued.
	Fetch(ctx context.Context) error
}

// A Simulator answers what the stable state does not show. It is called like a [Network].
type Simulator interface {
	// Policy appends what a routing policy does. There are several outcomes if it cannot tell.
	Policy([]Outcome, PolicyInput) ([]Outcome, error)
	// KeepsPath reports whether a policy is sure to leave every AS path as it is.
	KeepsPath(device *Device, policy string) bool
	Filter(FilterInput) (Verdict, error)
	// Connect returns the paths on which a connection's packets arrive, each way.
	Connect(Connection) (forward, reverse []*Path, err error)
	Fetch(ctx context.Context) error
}

// A PolicyInput is a route put through a routing policy.
type PolicyInput struct {
	Device *Device
	Policy string
	Route  Route
	// Into is the protocol of the route that results. It is empty if only the verdict matters.
	Into   Family
	Import bool
	// Session is the BGP session on which the policy runs, seen from Device, if there is one.
	Session *Session
	// Tracks holds the device's tracks that succeed, each followed by a newline.
	Tracks string
	// Traced is set if a test has already seen Batfish's trace, so only what it omits is wanted.
	Traced bool
}

func (p PolicyInput) String() string {
	return "policy " + p.Policy + " on " + p.Device.Name + " applied to " + p.Route.Prefix.String()
}

// An Outcome is one way through a routing policy.
type Outcome struct {
	Permit bool
	Route  Route
	// Config holds the clauses that matched, and the lists that matched outside any clause.
	Config []*Element
	// Tracks names the tracks whose success was relied on.
	Tracks []string
	// ByPrefix is set if Batfish's own glue let the route in for its prefix, as it does for a
	// network statement, and not for its protocol.
	ByPrefix bool
	// Doubt says why this outcome is one of several.
	Doubt string
}

// A FilterInput is a packet put through an ACL.
type FilterInput struct {
	Device *Device
	Filter string
	// Headers describes the packet in a form that only the Simulator reads.
	Headers string
	// In is nil for a packet that the device itself sends.
	In *Interface
}

func (f FilterInput) String() string { return "filter " + f.Filter + " on " + f.Device.Name }

// A Verdict is what an ACL does with a packet. An implicit deny has no entries.
type Verdict struct {
	Permit  bool
	Entries []*Element
}
