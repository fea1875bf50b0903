// Package rib holds the routes that have been read of a snapshot, and fetches the rest in as few
// and as small questions as it can.
package rib

import (
	"context"
	"fmt"
	"net/netip"
	"slices"
	"sync/atomic"

	"bfcov/collector/internal/model"
	"bfcov/ifg"
	"bfcov/internal/question"
	"bfcov/internal/tasks"
)

// RIBs answers lookups as an [ifg.Network] does. An entry is always the same pointer.
type RIBs struct {
	network *model.Network
	planner *planner
	// best is indexed by the RIB, and so is backups, which has none for the main one.
	best, backups [3]*store
	configured    *store
	// testedWhole is set once a test has fetched every main RIB.
	testedWhole atomic.Bool
}

// New returns RIBs that hold what the snapshot has recorded, if anything.
func New(snapshot Snapshot, network *model.Network) (*RIBs, error) {
	return newRIBs(recorded{snapshot}, network)
}

func newRIBs(from source, network *model.Network) (*RIBs, error) {
	r := &RIBs{network: network, planner: newPlanner(network)}
	add := func(p part, t tables) *store { return newStore(p, t, from, r.planner) }
	for _, rib := range []ifg.RIB{ifg.MainRIB, ifg.BGPRIB, ifg.EVPNRIB} {
		r.best[rib] = add(part{rib: rib}, newTables(network))
		if rib != ifg.MainRIB {
			r.backups[rib] = add(part{rib, backupRoutes}, newTables(network))
		}
	}
	r.configured = add(part{ifg.MainRIB, configuredRoutes}, r.best[ifg.MainRIB].tables)
	for _, s := range r.stores() {
		if err := from.recall(s.part, s.addRow, s.learn); err != nil {
			return nil, fmt.Errorf("reading the recorded %s RIB: %w", s.rib, err)
		}
	}
	return r, nil
}

func (r *RIBs) stores() []*store {
	return slices.Concat(r.best[:], r.backups[ifg.BGPRIB:], []*store{r.configured})
}

// Plain has every RIB fetched whole, to check the plans against.
func (r *RIBs) Plain() { r.planner.plain = true }

// Routes returns the best routes of a VRF, ordered by prefix.
func (r *RIBs) Routes(rib ifg.RIB, vrf *ifg.VRF, prefix netip.Prefix, match ifg.Match) ([]*ifg.Route, error) {
	return r.best[rib].lookup(vrf, scope{Prefix: prefix, Match: match})
}

// Backups returns the BGP or EVPN routes for a prefix that are not the best.
func (r *RIBs) Backups(rib ifg.RIB, vrf *ifg.VRF, prefix netip.Prefix) ([]*ifg.Route, error) {
	return r.backups[rib].lookup(vrf, exactly(prefix))
}

// RoutesFrom returns the routes of one protocol that a main RIB has for a prefix.
func (r *RIBs) RoutesFrom(protocol ifg.Protocol, vrf *ifg.VRF, prefix netip.Prefix) ([]*ifg.Route, error) {
	s := r.best[ifg.MainRIB]
	configured := slices.Contains(configuredProtocols, string(protocol))
	if configured && !r.planner.fetchesWhole() && !s.has(want{exactly(prefix), vrf.Device.Name}) {
		s = r.configured
	}
	routes, err := s.lookup(vrf, exactly(prefix))
	otherProtocol := func(route *ifg.Route) bool { return route.Protocol != protocol }
	return slices.DeleteFunc(slices.Clone(routes), otherProtocol), err
}

// Fetch gets what lookups have queued.
func (r *RIBs) Fetch(ctx context.Context) error {
	group, ctx := tasks.WithContext(ctx)
	for _, s := range r.stores() {
		group.Go(func() error { return s.fetch(ctx) })
	}
	return group.Wait()
}

// Add keeps a route that came by other means, and returns the one pointer that stands for it.
func (r *RIBs) Add(route *ifg.Route) *ifg.Route {
	if route.Backup {
		return r.backups[route.RIB].tables.add(route)
	}
	return r.best[route.RIB].tables.add(route)
}

// AddRow is [RIBs.Add] for a row of a test's answer.
func (r *RIBs) AddRow(row question.RouteRow) (*ifg.Route, error) {
	route, err := routeOf(r.network, row)
	if err != nil {
		return nil, err
	}
	return r.Add(route), nil
}

func routeOf(network *model.Network, row question.RouteRow) (*ifg.Route, error) {
	if !row.Route.Prefix.IsValid() {
		return nil, fmt.Errorf("a route on %s has no valid Network", row.Node)
	}
	vrf, err := network.VRF(row.Node, row.VRF)
	row.Route.VRF = vrf
	return row.Route, err
}

// LearnOn notes that all best routes of some nodes in a scope have been added, so that they are not
// fetched again.
func (r *RIBs) LearnOn(nodes []string, rib ifg.RIB, complete question.Scope) {
	r.best[rib].learn(complete, nodes...)
}

// LearnEverywhere is [RIBs.LearnOn] for all nodes.
func (r *RIBs) LearnEverywhere(rib ifg.RIB, complete question.Scope) {
	r.best[rib].learn(complete, allNodes)
	if rib == ifg.MainRIB && complete == question.WholeRIB {
		r.testedWhole.Store(true)
	}
}

// MainIsCheap reports whether [RIBs.MainSize] costs little: the RIB is small, or a test has fetched it.
func (r *RIBs) MainIsCheap() bool { return r.planner.mostRows() <= cheapRows || r.testedWhole.Load() }

// MainSize returns the number of entries in all main RIBs, fetching those not yet seen.
func (r *RIBs) MainSize(ctx context.Context) (int, error) {
	s := r.best[ifg.MainRIB]
	for _, node := range r.network.Nodes {
		if w := (want{question.WholeRIB, node}); !s.has(w) {
			_ = s.queue(w) // a failure shows below
		}
	}
	if err := s.fetch(ctx); err != nil {
		return 0, err
	}
	for _, node := range r.network.Nodes {
		if err := s.failed[want{question.WholeRIB, node}]; err != nil {
			return 0, err
		}
	}
	return s.tables.size(), nil
}
