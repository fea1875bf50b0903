package collector

import (
	"cmp"
	"context"
	"errors"
	"maps"
	"net/netip"
	"slices"
	"strings"
	"sync"

	"bfcov/batfish"
	"bfcov/ifg"
	"bfcov/internal/tasks"
)

// prefetch fetches what tracing is sure to need for the tested BGP routes, while other tests'
// answers are still being read. It returns once tested is closed and drained.
func (n *Network) prefetch(ctx context.Context, tested <-chan []ifg.Fact) error {
	store, seen := n.ribs[ifg.BGPRIB], map[netip.Prefix]bool{}
	wanted, everyNode := map[scope]map[string]bool{}, map[string]bool{}
	for name := range n.devices {
		everyNode[name] = true
	}
	sessions := tasks.NewGroup()
	askSessions := sync.OnceFunc(func() { sessions.Go(func() error { return n.sessions.fetch(ctx) }) })
	var err error
	for more := true; more && err == nil; {
		var facts []ifg.Fact
		facts, more = <-tested
		for r := range ifg.MainRoutes(facts) {
			if !seen[r.Prefix] && r.Protocol.Family() == ifg.BGP {
				seen[r.Prefix], wanted[scope{r.Prefix, ifg.Exact}] = true, everyNode
				askSessions()
			}
		}
		if len(tested) > 0 {
			continue
		}
		maps.DeleteFunc(wanted, func(s scope, _ map[string]bool) bool { return store.knowsEverywhere(s) })
		// A single prefix waits, in case later answers make it part of a range.
		err = store.askAll(ctx, slices.DeleteFunc(store.plan(wanted), func(r ribRequest) bool { return more && r.match == ifg.Exact }))
	}
	if errors.Is(err, batfish.ErrNoAnswer) { // it is asked again when it is needed, and becomes a gap then
		err = nil
	}
	return cmp.Or(err, sessions.Wait())
}

func readsBGPRIB(q batfish.Question) bool {
	rib, _ := q.Query().Params["rib"].(string)
	return strings.EqualFold(rib, ifg.BGPRIB.String())
}
