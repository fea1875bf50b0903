// Package collector turns Batfish's answers into what the graph is built from: devices and their
// elements with lines, RIBs and edges fetched on demand, and the facts that tests examined.
package collector

import (
	"context"
	"net/netip"

	"bfcov/batfish"
	"bfcov/collector/internal/gap"
	"bfcov/collector/internal/model"
	"bfcov/collector/internal/state"
	"bfcov/ifg"
)

type (
	// A Gap is a file or a question that bfcov could not account for. It has a Kind, which is
	// "file", "question" or "fact", a Subject and a Reason.
	Gap = gap.Gap
	// A File is a device's configuration file: its Path in the snapshot, its Node, Batfish's name
	// for its Format, its Lines, and for each of those the Reasons why it is not considered.
	File = model.File
)

// A Network is a snapshot's model and stable state. It implements [ifg.Network].
type Network struct{ state *state.State }

// Load reads a snapshot's files and model. It needs no data plane.
func Load(ctx context.Context, snapshot *batfish.Snapshot) (*Network, error) {
	loaded, err := state.Load(ctx, snapshot)
	if err != nil {
		return nil, err
	}
	return &Network{loaded}, nil
}

// Plain turns off the shortcuts in fetching routes and reading traces, to check them against.
func (n *Network) Plain() { n.state.TakeNoShortcuts() }

// SplitLists makes each entry of a prefix, community or AS-path list an element of its own, which
// counts only when a route matches it. Call it before any facts are read.
func (n *Network) SplitLists() { n.state.Model.SplitLists() }

// Gaps returns the gaps met so far, in no particular order.
func (n *Network) Gaps() []Gap { return n.state.Gaps.All() }

// Files returns the devices' files, sorted by path.
func (n *Network) Files() []*File { return n.state.Model.Files }

// Elements returns every element that has lines.
func (n *Network) Elements() []*ifg.Element { return n.state.Model.Elements }

// Device returns the device with a name, or nil.
func (n *Network) Device(name string) *ifg.Device {
	if d := n.state.Model.Devices[name]; d != nil {
		return d.Device
	}
	return nil
}

// Links returns the pairs of devices that share a subnet. It asks Batfish nothing.
func (n *Network) Links() [][2]string { return n.state.Model.Links() }

// Routes returns the best routes of a VRF, ordered by prefix.
func (n *Network) Routes(rib ifg.RIB, vrf *ifg.VRF, prefix netip.Prefix, match ifg.Match) ([]*ifg.Route, error) {
	return n.state.RIBs.Routes(rib, vrf, prefix, match)
}

// RoutesFrom returns the routes of one protocol that a main RIB has for a prefix.
func (n *Network) RoutesFrom(protocol ifg.Protocol, vrf *ifg.VRF, prefix netip.Prefix) ([]*ifg.Route, error) {
	return n.state.RIBs.RoutesFrom(protocol, vrf, prefix)
}

// Backups returns the BGP or EVPN routes for a prefix that are not the best.
func (n *Network) Backups(rib ifg.RIB, vrf *ifg.VRF, prefix netip.Prefix) ([]*ifg.Route, error) {
	return n.state.RIBs.Backups(rib, vrf, prefix)
}

// Sessions returns the established BGP sessions of a VRF.
func (n *Network) Sessions(vrf *ifg.VRF) ([]*ifg.Session, error) {
	return n.state.Topology.Sessions(vrf)
}

// Neighbors returns the far ends of an interface's adjacencies in its IGP.
func (n *Network) Neighbors(local *ifg.IGPInterface) ([]*ifg.IGPInterface, error) {
	return n.state.Topology.Neighbors(local)
}

// Bridges follows the cabling and the VLANs from one interface to another.
func (n *Network) Bridges(a, b *ifg.Interface) ([][]ifg.Fact, error) {
	return n.state.Topology.Bridges(a, b)
}

// Fetch gets the routes and edges that lookups have queued.
func (n *Network) Fetch(ctx context.Context) error { return n.state.Fetch(ctx) }

// MainRIBSize returns the number of entries in all main RIBs, fetching those not yet seen.
func (n *Network) MainRIBSize(ctx context.Context) (int, error) { return n.state.RIBs.MainSize(ctx) }

// MainRIBIsCheap reports whether [Network.MainRIBSize] costs little: the RIB is small, or a test
// has already fetched it.
func (n *Network) MainRIBIsCheap() bool { return n.state.RIBs.MainIsCheap() }
