package verify

import (
	"context"
	"fmt"
	"slices"

	"bfcov/collector"
	"bfcov/ifg"
	"bfcov/internal/wave"
)

func compareRoutes(ctx context.Context, original, sliced *collector.Network, routes []*ifg.Route) ([]change, error) {
	var changes []change
	compare := func(route *ifg.Route) error {
		c, err := compareRoute(original, sliced, route)
		if err == nil && c != nil {
			changes = append(changes, *c)
		}
		return err
	}
	err := wave.Each(ctx, routes, compare, sliced, original)
	return changes, err
}

// sameAs ignores metrics and router IDs, which follow from lines that the route does not need.
func sameAs(tested *ifg.Route) func(*ifg.Route) bool {
	return func(r *ifg.Route) bool {
		return r.Protocol == tested.Protocol && r.NextHop == tested.NextHop && r.ASPath == tested.ASPath
	}
}

func compareRoute(original, sliced *collector.Network, tested *ifg.Route) (*change, error) {
	now, err := routesInPlaceOf(sliced, tested)
	if err != nil || slices.ContainsFunc(now, sameAs(tested)) {
		return nil, err
	}
	if len(now) == 0 {
		return &change{fact: tested, instead: "no route for the prefix"}, nil
	}
	// A route that ranks lower, or that had already lost to the tested one, took over and did not push in.
	rival := now[0]
	c := &change{fact: tested, instead: fmt.Sprintf("%s via %s", rival.Protocol, rival.NextHop)}
	bothBGP := tested.Protocol.Family() == ifg.BGP && rival.Protocol.Family() == ifg.BGP
	if !bothBGP {
		c.competitor = mayOutrank(rival, tested)
		return c, nil
	}
	losers, err := original.Backups(max(tested.RIB, ifg.BGPRIB), tested.VRF, tested.Prefix)
	c.competitor = !slices.ContainsFunc(losers, func(r *ifg.Route) bool { return r.NextHop == rival.NextHop })
	return c, err
}

// routesInPlaceOf returns the routes for a tested route's prefix, with the backups if it was one.
func routesInPlaceOf(sliced *collector.Network, tested *ifg.Route) ([]*ifg.Route, error) {
	vrf := namesake(sliced, tested.VRF.Device.Name, tested.VRF.Name)
	if vrf == nil {
		return nil, nil
	}
	best, err := sliced.Routes(tested.RIB, vrf, tested.Prefix, ifg.Exact)
	if err != nil || !tested.Backup {
		return best, err
	}
	backups, err := sliced.Backups(tested.RIB, vrf, tested.Prefix)
	return slices.Concat(best, backups), err
}

// mayOutrank compares by distance and then by metric. Metrics of different protocols say nothing.
func mayOutrank(rival, tested *ifg.Route) bool {
	if rival.Admin != tested.Admin {
		return rival.Admin < tested.Admin
	}
	return rival.Protocol != tested.Protocol || rival.Metric < tested.Metric
}
