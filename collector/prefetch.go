package collector

import (
	"context"
	"errors"
	"net/netip"
	"slices"
	"strings"

	"bfcov/batfish"
	"bfcov/ifg"
)

// prefetch fetches what tracing is sure to need for the tested BGP routes, while other tests'
// answers are still being read. It returns once tested is closed and drained.
func (n *Network) prefetch(ctx context.Context, tested <-chan []ifg.Fact) error {
	store, seen := n.ribs[ifg.BGPRIB], map[netip.Prefix]bool{}
	for facts := range tested {
		for len(tested) > 0 {
			facts = append(slices.Clip(facts), <-tested...)
		}
		wanted := map[scope]map[string]bool{}
		for r := range ifg.MainRoutes(facts) {
			if r.Protocol.Family() == ifg.BGP && !seen[r.Prefix] && !store.knows(want{scope{r.Prefix, ifg.Exact}, r.VRF.Device.Name}) {
				seen[r.Prefix], wanted[scope{r.Prefix, ifg.Exact}] = true, nil
			}
		}
		if len(wanted) == 0 {
			continue
		}
		everyNode := map[string]bool{}
		for name := range n.devices {
			everyNode[name] = true
		}
		for s := range wanted {
			wanted[s] = everyNode
		}
		sessions := make(chan error, 1)
		go func() { sessions <- n.sessions.fetch(ctx) }()
		// A question that fails here is asked again when it is needed, and becomes a gap then.
		if err := store.askAll(ctx, wanted); !errors.Is(err, batfish.ErrNoAnswer) && err != nil {
			return errors.Join(err, <-sessions)
		} else if err := <-sessions; err != nil {
			return err
		}
	}
	return nil
}

func readsBGPRIB(q batfish.Question) bool {
	rib, _ := q.Query().Params["rib"].(string)
	return strings.EqualFold(rib, ifg.BGPRIB.String())
}
