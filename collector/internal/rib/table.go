package rib

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/gaissmai/bart"

	"bfcov/collector/internal/model"
	"bfcov/ifg"
)

// tables holds the routes of one RIB, with a table for every VRF.
type tables map[*ifg.VRF]*table

type table struct {
	mu     sync.Mutex
	routes *bart.Table[[]*ifg.Route]
	size   int
}

func newTables(network *model.Network) tables {
	all := tables{}
	for _, d := range network.Devices {
		for _, vrf := range d.VRFs {
			all[vrf] = &table{}
		}
	}
	return all
}

// add returns the one pointer that stands for a route.
func (all tables) add(route *ifg.Route) *ifg.Route {
	t := all[route.VRF]
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.routes == nil {
		t.routes = &bart.Table[[]*ifg.Route]{}
	}
	t.routes.Modify(route.Prefix, func(routes []*ifg.Route, _ bool) (_ []*ifg.Route, remove bool) {
		i, found := slices.BinarySearchFunc(routes, route, compareRoutes)
		if !found {
			t.size++
			return slices.Insert(routes, i, route), false
		}
		if route.Tag > routes[i].Tag { // the first sight of it was in a trace
			routes[i].Tag = route.Tag
		}
		route = routes[i]
		return routes, false
	})
	return route
}

// compareRoutes orders the routes of one prefix in one table, and is 0 for the same entry. It
// ignores the tag, which a traceroute leaves out.
func compareRoutes(a, b *ifg.Route) int {
	if order := a.NextHop.IP.Compare(b.NextHop.IP); order != 0 {
		return order
	}
	order := cmp.Or(
		cmp.Compare(a.Protocol, b.Protocol),
		cmp.Compare(a.NextHop.Interface, b.NextHop.Interface),
		cmp.Compare(a.NextHop.VRF, b.NextHop.VRF),
		cmp.Compare(a.NextHop.VNI, b.NextHop.VNI),
		cmp.Compare(a.Metric, b.Metric),
		cmp.Compare(a.Admin, b.Admin),
	)
	if order != 0 || a.Attributes == b.Attributes {
		return order
	}
	return strings.Compare(fmt.Sprint(a.Attributes), fmt.Sprint(b.Attributes))
}

// find must not run during an add.
func (all tables) find(vrf *ifg.VRF, wanted scope) []*ifg.Route {
	routes := all[vrf].routes
	if routes == nil {
		return nil
	}
	if wanted.Match == ifg.Exact {
		found, _ := routes.Get(wanted.Prefix)
		return found
	}
	search := routes.Subnets
	if wanted.Match == ifg.Covering {
		search = routes.Supernets
	}
	var found []*ifg.Route
	for _, some := range search(wanted.Prefix) {
		found = append(found, some...)
	}
	return found
}

func (all tables) size() int {
	size := 0
	for _, t := range all {
		size += t.size
	}
	return size
}
