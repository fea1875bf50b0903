package rib

import (
	"context"
	"errors"
	"maps"
	"net/netip"
	"slices"

	"bfcov/batfish"
	"bfcov/ifg"
)

// Prefetch fetches the BGP routes that tracing is sure to need for some tested facts, while others
// are still being read. It calls needed for each such prefix, and returns once tested is closed and
// drained.
func (r *RIBs) Prefetch(ctx context.Context, tested <-chan []ifg.Fact, needed func()) error {
	if r.planner.fetchesWhole() {
		return nil
	}
	s := r.best[ifg.BGPRIB]
	everyNode := map[string]bool{}
	for _, node := range r.network.Nodes {
		everyNode[node] = true
	}
	seen := map[netip.Prefix]bool{}
	wanted := wants{}
	for more := true; more; {
		var facts []ifg.Fact
		facts, more = <-tested
		for route := range ifg.MainRoutes(facts) {
			if !seen[route.Prefix] && route.Protocol.Family() == ifg.BGP {
				seen[route.Prefix] = true
				wanted[exactly(route.Prefix)] = everyNode
				needed()
			}
		}
		if len(tested) > 0 {
			continue
		}
		err := s.fetchAhead(ctx, wanted, more)
		if errors.Is(err, batfish.ErrNoAnswer) { // it is asked again when it is needed, and becomes a gap then
			return nil
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// fetchAhead lets a single prefix wait while more may come, in case they make it part of a range.
func (s *store) fetchAhead(ctx context.Context, wanted wants, more bool) error {
	maps.DeleteFunc(wanted, func(one scope, _ map[string]bool) bool { return s.knowsEverywhere(one) })
	canWait := func(r request) bool { return more && r.Match == ifg.Exact }
	return s.askAll(ctx, slices.DeleteFunc(s.plan(wanted), canWait))
}
