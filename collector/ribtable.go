package collector

import (
	"net/netip"
	"slices"
	"sync"

	"github.com/gaissmai/bart"

	"bfcov/ifg"
)

// ribTables holds the routes of one RIB, with a table for every VRF.
type ribTables map[*ifg.VRF]*ribTable

type ribTable struct {
	mu     sync.Mutex
	routes *bart.Table[[]*ifg.Route]
	size   int
}

func (n *Network) newTables() ribTables {
	tables := ribTables{}
	for _, d := range n.devices {
		for _, vrf := range d.VRFs {
			tables[vrf] = &ribTable{}
		}
	}
	return tables
}

// add returns the one pointer that stands for a route.
func (tables ribTables) add(route *ifg.Route) *ifg.Route {
	t := tables[route.VRF]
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
		} else if route.Tag > routes[i].Tag {
			routes[i].Tag = route.Tag
		}
		route = routes[i]
		return routes, false
	})
	return route
}

// find must not run during an add.
func (tables ribTables) find(vrf *ifg.VRF, prefix netip.Prefix, match ifg.Match) (found []*ifg.Route) {
	table := tables[vrf].routes
	if table == nil {
		return nil
	} else if match == ifg.Exact {
		found, _ = table.Get(prefix)
		return found
	}
	search := table.Subnets
	if match == ifg.Covering {
		search = table.Supernets
	}
	for _, routes := range search(prefix) {
		found = append(found, routes...)
	}
	return found
}

func (tables ribTables) size() (routes int) {
	for _, t := range tables {
		routes += t.size
	}
	return routes
}
