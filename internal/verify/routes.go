package verify

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"bfcov/collector"
	"bfcov/ifg"
)

func compareRoutes(ctx context.Context, original, sliced *collector.Network, routes []*ifg.Route) ([]change, error) {
	var changes []change
	for len(routes) > 0 {
		var waiting []*ifg.Route
		for _, route := range routes {
			c, err := compareRoute(original, sliced, route)
			if errors.Is(err, ifg.ErrPending) {
				waiting = append(waiting, route)
			} else if err != nil {
				return nil, err
			} else if c != nil {
				changes = append(changes, *c)
			}
		}
		if err := errors.Join(sliced.Fetch(ctx), original.Fetch(ctx)); err != nil {
			return nil, err
		}
		routes = waiting
	}
	return changes, nil
}

// sameAs ignores metrics and router IDs, which follow from lines that the route does not need.
func sameAs(tested *ifg.Route) func(*ifg.Route) bool {
	return func(r *ifg.Route) bool {
		return r.Protocol == tested.Protocol && r.NextHop == tested.NextHop && r.ASPath == tested.ASPath
	}
}

func compareRoute(original, sliced *collector.Network, tested *ifg.Route) (*change, error) {
	var now []*ifg.Route
	if vrf := counterpart(sliced, tested.VRF); vrf != nil {
		var err error
		if now, err = sliced.Routes(tested.RIB, vrf, tested.Prefix, ifg.Exact); err == nil && tested.Backup {
			var backups []*ifg.Route
			backups, err = sliced.Backups(tested.RIB, vrf, tested.Prefix)
			now = slices.Concat(now, backups)
		}
		if err != nil || slices.ContainsFunc(now, sameAs(tested)) {
			return nil, err
		}
	}
	if len(now) == 0 {
		return &change{fact: tested, instead: "no route for the prefix"}, nil
	}
	// A route that ranks lower, or that had already lost to the tested one, took over and did not push in.
	rival := now[0]
	c := &change{tested, fmt.Sprintf("%s via %s", rival.Protocol, rival.NextHop), rival.Admin <= tested.Admin}
	if tested.Protocol.Family() != ifg.BGP || rival.Protocol.Family() != ifg.BGP {
		c.competitor = rival.Admin < tested.Admin || rival.Admin == tested.Admin && (rival.Protocol != tested.Protocol || rival.Metric < tested.Metric)
		return c, nil
	}
	losers, err := original.Backups(max(tested.RIB, ifg.BGPRIB), tested.VRF, tested.Prefix)
	c.competitor = !slices.ContainsFunc(losers, func(r *ifg.Route) bool { return r.NextHop == rival.NextHop })
	return c, err
}
