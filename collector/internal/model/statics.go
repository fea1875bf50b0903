package model

// This file has the routes that a device makes by itself: static and generated ones.

import (
	"net/netip"
	"slices"

	"bfcov/ifg"
	"bfcov/internal/locate"
	"bfcov/internal/question"
)

func (d *Device) buildStatics(vrf *ifg.VRF, routes []question.StaticRoute) {
	statements := map[netip.Prefix][]*locate.Item{}
	sharedDefaults := map[string]*locate.Item{}
	for _, it := range d.items[ifg.KindStaticRoute] {
		if it.Name == locate.Defaults {
			sharedDefaults[it.VRF] = it
		}
		prefix := writtenRoute(it).Prefix
		statements[prefix] = append(statements[prefix], it)
	}
	vrf.Statics = map[netip.Prefix][]*ifg.StaticRoute{}
	for _, route := range routes {
		static := &ifg.StaticRoute{NextHop: route.NextHop, Admin: route.Admin, Track: route.Track}
		for _, it := range giving(route, vrf, statements[route.Prefix]) {
			defaults := d.Elements[ifg.Key{Kind: ifg.KindStaticRoute, VRF: it.VRF, Name: locate.Defaults}]
			use(d.element[it], slices.Concat(vrf.Config, defaults))
			static.Config = append(static.Config, d.element[it])
			static.Direct = d.dialect.StaticsAreDirect && !resolves(it, sharedDefaults[it.VRF])
		}
		if len(static.Config) == 0 {
			static.Config = d.Find(ifg.Key{Kind: ifg.KindStaticRoute, Name: route.Prefix.String()})
		}
		vrf.Statics[route.Prefix] = append(vrf.Statics[route.Prefix], static)
	}
}

// resolves reports whether a next hop, its route or the defaults, which may be nil, ask for recursion.
// Batfish keeps that out of its model.
func resolves(it, defaults *locate.Item) bool {
	asks := func(it *locate.Item) bool { return it != nil && locate.Has(it, locate.Resolve{}) }
	return asks(it) || asks(defaults) || slices.ContainsFunc(it.Uses, asks)
}

func writtenRoute(it *locate.Item) locate.StaticRoute {
	route, _ := locate.First[locate.StaticRoute](it)
	return route
}

// giving picks, among the statements for a prefix, those that give a static route.
func giving(route question.StaticRoute, vrf *ifg.VRF, statements []*locate.Item) []*locate.Item {
	return narrow(statements,
		// Only a rib-group puts a statement's route into another VRF.
		func(it *locate.Item) bool { return it.VRF == vrf.Name },
		func(it *locate.Item) bool { return writtenRoute(it).NextHop.IP == route.NextHop.IP },
		func(it *locate.Item) bool { return writtenRoute(it).NextHop.Interface == route.NextHop.Interface },
		func(it *locate.Item) bool { return writtenRoute(it).Distance == route.Admin },
		func(it *locate.Item) bool { return writtenRoute(it).Tracked == (route.Track != "") },
	)
}

func use(e *ifg.Element, others []*ifg.Element) {
	for _, other := range others {
		if !slices.Contains(e.Uses, other) {
			e.Uses = append(e.Uses, other)
		}
	}
}

// buildAggregates reads the routes that are generated in the main RIB.
func (d *Device) buildAggregates(vrf *ifg.VRF, routes []question.GeneratedRoute) {
	for _, route := range routes {
		vrf.Generated = append(vrf.Generated, generatedRoute(vrf, route, d.aggregateConfig(vrf, route.Prefix)))
	}
}

// aggregateConfig finds the statement under BGP, or else that of no protocol.
func (d *Device) aggregateConfig(vrf *ifg.VRF, prefix netip.Prefix) []*ifg.Element {
	key := ifg.Key{Kind: ifg.KindAggregate, VRF: vrf.Name, Protocol: ifg.BGP, Name: prefix.String()}
	if found := d.Elements[key]; found != nil {
		return slices.Concat(found, d.bgpConfig(vrf))
	}
	key.Protocol = ""
	defaults := d.Elements[ifg.Key{Kind: ifg.KindAggregate, VRF: vrf.Name, Name: locate.Defaults}]
	return slices.Concat(d.Find(key), defaults, vrf.Config)
}

func generatedRoute(vrf *ifg.VRF, route question.GeneratedRoute, config []*ifg.Element) *ifg.GeneratedRoute {
	g := &ifg.GeneratedRoute{
		VRF:              vrf,
		Prefix:           route.Prefix,
		Config:           config,
		GenerationPolicy: route.GenerationPolicy,
		AttributePolicy:  route.AttributePolicy,
		Suppresses:       route.Suppresses,
	}
	if g.GenerationPolicy != "" {
		g.Contributors = g.Prefix
	}
	return g
}
