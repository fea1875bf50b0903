package ifg

// This file has the rules of a graph in which routes fail over. There a route rests on any way by
// which its prefix could come, and not only on those by which it does.

import (
	"net/netip"
	"slices"
	"sync"
)

// failovers holds the spreads that follow a prefix from its origins, with no refusal lifted.
type failovers struct {
	mu      sync.Mutex
	domains map[*VRF][]*VRF
	reaches map[spreadKey]*reach
}

// A reach is where a prefix could get to, and where from.
type reach struct {
	holdings map[table][]*holding
	origins  map[*VRF]bool
}

// of returns what a route's table could hold for its prefix.
func (r *reach) of(route *Route) []*holding {
	if r == nil {
		return nil
	}
	return r.holdings[table{vrf: route.VRF, rib: route.RIB}]
}

// A spreadKey names a routing domain by the VRF from which it was found.
type spreadKey struct {
	domain *VRF
	prefix netip.Prefix
}

// actual is a route as it is, with no other in its place.
type actual struct{ route *Route }

func (a actual) String() string { return a.route.String() }

func (h *holding) String() string {
	return "possible route for " + h.route.Prefix.String() + " in " + h.table.String()
}

// inferHolding needs any one of the ways by which a route could come.
func inferHolding(in *inference, h *holding) {
	var c choice
	for _, st := range h.entries {
		ip := st.nextHop.ip
		if !ip.IsValid() {
			c.add(st.via...)
		} else if len(in.resolvers(st.nextHop)) > 0 {
			c.add(append(slices.Clone(st.via), st.nextHop)...)
		}
	}
	if !in.anyOf(c) {
		in.need(h) // what needs only itself never holds
	}
}

// failsOver infers a fact by these rules, and reports whether one is for it.
func (in *inference) failsOver(fact Fact) bool {
	switch fact := fact.(type) {
	case *Route:
		if fact.RIB == EVPNRIB || fact.Protocol.Family() == Connected {
			return false
		}
		return in.settled(each(in.reachOf(fact).of(fact)))
	case actual:
		in.apply(fact.route)
		return true
	case *holding:
		inferHolding(in, fact)
		return true
	case *Path:
		inferDetours(in, fact)
		return true
	}
	return false
}

// reachOf returns that of a route's prefix, or nil while data is missing.
func (in *inference) reachOf(r *Route) *reach {
	f := in.failovers
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.domains[r.VRF] == nil {
		domain := in.routingDomain([]*VRF{r.VRF}, false) // a leaked route counts as an origin
		if in.waiting || in.failed {
			return nil
		}
		for _, vrf := range domain {
			f.domains[vrf] = domain
		}
	}
	domain := f.domains[r.VRF]
	key := spreadKey{domain[0], r.Prefix}
	if f.reaches[key] == nil {
		found := in.spreadFromOrigins(domain, r.Prefix)
		if in.waiting || in.failed {
			return nil
		}
		f.reaches[key] = found
	}
	return f.reaches[key]
}

func (in *inference) spreadFromOrigins(domain []*VRF, prefix netip.Prefix) *reach {
	s := newSpread(in, prefix, &Absence{})
	s.byTable = map[table][]*holding{}
	var origins []*holding
	for _, vrf := range domain {
		s.domain[vrf] = true
		origins = append(origins, s.origins(vrf)...)
	}
	if in.waiting {
		return nil
	}
	found := &reach{holdings: s.byTable, origins: map[*VRF]bool{}}
	for _, h := range origins {
		found.origins[h.vrf] = true
		s.offer(&holding{}, h, nil)
	}
	for _, vrf := range domain {
		s.offerFromOutsideRIBs(vrf)
	}
	for st, ok := s.queue.pop(); ok; st, ok = s.queue.pop() {
		s.admit(st)
	}
	return found
}

// origins returns the routes of a VRF that no session or adjacency gave it, and its floating static routes.
func (s *spread) origins(vrf *VRF) (all []*holding) {
	for _, rib := range vrf.ribs() {
		for _, r := range s.routes(rib, vrf, s.prefix, Exact) {
			if rib != EVPNRIB && !s.wasLearned(r) {
				h := s.holder(r)
				h.via = []Fact{actual{r}}
				all = append(all, h)
			}
		}
	}
	for _, static := range vrf.Statics[s.prefix] {
		beats := func(r *Route) bool { return r.Admin < static.Admin }
		if slices.ContainsFunc(s.routes(MainRIB, vrf, s.prefix, Exact), beats) {
			all = append(all, floating(vrf, s.prefix, static))
		}
	}
	return all
}

func floating(vrf *VRF, prefix netip.Prefix, static *StaticRoute) *holding {
	route := Route{VRF: vrf, Prefix: prefix, Protocol: "static", NextHop: static.NextHop, Tag: NoTag}
	h := &holding{table: table{vrf: vrf}, route: route, via: facts(static.Config)}
	if iface := vrf.Device.Interfaces[route.NextHop.Interface]; iface != nil {
		h.via = append(h.via, iface)
	}
	return h
}

func (s *spread) wasLearned(r *Route) bool {
	if r.RIB == BGPRIB {
		return slices.ContainsFunc(s.internalSessions(r.VRF), func(from *Session) bool { return from.carried(r) })
	}
	return r.Protocol.Family() == BGP || len(s.igpHolders(r)) > 0
}

// admit adds a step to the holding that stands for its route.
func (s *spread) admit(st *step) {
	const mostHoldings = 32
	to := st.to
	st.via = to.via
	if st.from.vrf != nil {
		st.via = append(slices.Clone(st.via), st.from)
	}
	// A route that BGP has received is resolved as it is installed, and one that is in use already is.
	if _, inUse := firstOf(to.via).(actual); to.table == (table{vrf: to.vrf}) && !inUse {
		st.nextHop, _ = to.route.recursive()
	}
	st.to = s.standingFor(to)
	if st.to == nil {
		if len(s.byTable[to.table]) == mostHoldings {
			return
		}
		st.to = to
		s.byTable[to.table] = append(s.byTable[to.table], to)
		s.passOn(to)
	}
	st.to.entries = append(st.to.entries, st)
}

// standingFor returns nil for a route that needs a holding of its own. A table has one for each
// route that it really has, and two more of each variety: one alone would close the ways back
// through the routers in its AS path.
func (s *spread) standingFor(h *holding) *holding {
	var spares []*holding
	for _, known := range s.byTable[h.table] {
		if known.variety() != h.variety() || known.route.LocalPref != h.route.LocalPref {
			continue
		}
		if sameWay(&known.route, &h.route) {
			return known
		}
		if !s.isReal(known) {
			spares = append(spares, known)
		}
	}
	if len(spares) < 2 || s.isReal(h) {
		return nil
	}
	return spares[1]
}

func (s *spread) isReal(h *holding) bool {
	return slices.ContainsFunc(s.routes(h.rib, h.vrf, s.prefix, Exact), func(r *Route) bool {
		return r.SharesNextHop(&h.route) && (r.RIB == MainRIB || r.ASPath == h.route.ASPath)
	})
}

func sameWay(a, b *Route) bool {
	return a.NextHop == b.NextHop && a.ASPath == b.ASPath && a.Metric == b.Metric
}

// SharesNextHop reports whether a route leaves as a possible one would, which may lack a part of its next hop.
//
// Deprecated: for bfcov's own use.
func (r *Route) SharesNextHop(possible *Route) bool {
	if possible.NextHop.IP.IsValid() {
		return r.NextHop.IP == possible.NextHop.IP
	}
	return r.NextHop.Interface == possible.NextHop.Interface
}

func firstOf(all []Fact) Fact {
	if len(all) == 0 {
		return nil
	}
	return all[0]
}

// inferDetours lets a packet that follows a learned route go by any way to where that comes from.
func inferDetours(in *inference, p *Path) {
	var following netip.Prefix
	for i, hop := range p.Hops {
		route := hop.route()
		if !following.IsValid() && i > 0 && hop.In != nil && p.Hops[i-1].Out != nil {
			in.need(newLink(p.Hops[i-1].Out, hop.In))
		}
		isLearned := route != nil && slices.Contains([]Family{BGP, OSPF, ISIS, EIGRP, RIP}, route.Protocol.Family())
		onTheWay := route != nil && route.Prefix == following
		if !following.IsValid() && hop.In != nil {
			in.need(hop.In)
		}
		switch {
		case onTheWay && isLearned:
			continue
		case isLearned:
			in.need(route)
			following = route.Prefix
			continue
		case !onTheWay || in.isSoleOrigin(route):
			rest := *hop
			rest.In = nil
			inferHop(in, &rest)
		}
		following = netip.Prefix{}
	}
}

// isSoleOrigin reports whether no other VRF has a route of its own for a route's prefix.
func (in *inference) isSoleOrigin(r *Route) bool {
	all := in.reachOf(r)
	return all == nil || len(all.origins) < 2
}

// route returns one by which the packet left, or nil.
func (h *Hop) route() *Route {
	if len(h.Lookups) == 0 || len(h.Lookups[0].Routes) == 0 {
		return nil
	}
	return h.Lookups[0].Routes[0]
}
