package ifg

import (
	"fmt"
	"maps"
	"net/netip"
	"slices"
	"strings"
)

// An Absence is the tested fact that a RIB of some VRFs has no route for a prefix. As a fact it is
// identified by its address.
type Absence struct {
	VRFs   []*VRF
	RIB    RIB
	Prefix netip.Prefix
	// Match says which prefixes are missing, in relation to Prefix.
	Match Match
	// Family, if set, limits it to the routes of one protocol family.
	Family Family
}

func (a *Absence) String() string {
	const shown = 3
	var places []string
	for _, vrf := range a.VRFs[:min(shown, len(a.VRFs))] {
		places = append(places, vrf.String())
	}
	if len(a.VRFs) > shown {
		places = append(places, fmt.Sprintf("%d more", len(a.VRFs)-shown))
	}
	routes := strings.TrimSpace(string(a.Family) + " routes")
	relation := [...]string{Exact: "for", Within: "within", Covering: "that cover"}[a.Match]
	table := [...]string{"", " in the BGP RIB", " in the EVPN RIB"}[a.RIB]
	return fmt.Sprintf("absence of %s %s %s%s on %s", routes, relation, a.Prefix, table, strings.Join(places, ", "))
}

var absenceRule = &rule[*Absence]{
	name:  "absence",
	doc:   "A route that is absent needs, on each way from a router that has it, any one of the refusals there.",
	infer: inferAbsence,
}

func inferAbsence(in *inference, a *Absence) {
	const mostPrefixes = 1000
	domain := in.routingDomain(a.VRFs, true)
	prefixes := in.knownPrefixes(domain, a)
	if in.waiting || in.failed {
		return
	}
	if len(prefixes) > mostPrefixes {
		in.gap("other routers have %d such prefixes, and only the first %d were followed", len(prefixes), mostPrefixes)
		prefixes = prefixes[:mostPrefixes]
	}
	for _, prefix := range prefixes {
		for _, way := range in.spread(domain, prefix, a) {
			in.needAnyRefusal(way, prefix)
		}
	}
}

// needAnyRefusal takes the refusals on one way. One that is not understood is an alternative that
// needs nothing, so that it makes no other strong.
func (in *inference) needAnyRefusal(way []refusal, prefix netip.Prefix) {
	var c choice
	for _, r := range way {
		c.add(r.facts...)
		if r.doubt != "" {
			in.gap("%s: %s", prefix, r.doubt)
		}
	}
	in.anyOf(c)
}

// routingDomain returns some VRFs, and all from which routes can come to them.
func (in *inference) routingDomain(start []*VRF, withLeaks bool) []*VRF {
	var domain []*VRF
	seen := map[*VRF]bool{}
	add := func(vrf *VRF) {
		if !seen[vrf] {
			seen[vrf] = true
			domain = append(domain, vrf)
		}
	}
	for _, vrf := range start {
		add(vrf)
	}
	for i := 0; i < len(domain); i++ {
		for _, s := range in.internalSessions(domain[i]) {
			add(s.Reverse.Peer.VRF)
		}
		for _, process := range domain[i].IGPs {
			for _, n := range in.neighbors(process) {
				add(n.remote.Process.VRF)
			}
		}
		for _, leak := range domain[i].Leaks {
			if withLeaks {
				add(leak.From)
			}
		}
	}
	return domain
}

// internalSessions returns those of a VRF whose other side is in the snapshot.
func (in *inference) internalSessions(vrf *VRF) []*Session {
	if vrf.BGP == nil {
		return nil
	}
	sessions, err := in.network.Sessions(vrf)
	in.ok(err)
	return filter(sessions, func(s *Session) bool { return s.Reverse != nil })
}

// knownPrefixes returns the absent prefixes that a router has, makes up or is offered.
func (in *inference) knownPrefixes(domain []*VRF, a *Absence) []netip.Prefix {
	if in.waiting { // the domain is yet to grow, and its routes are best fetched at once
		return nil
	}
	known := map[netip.Prefix]bool{}
	for _, vrf := range domain {
		for _, rib := range vrf.ribs() {
			for _, r := range in.routes(rib, vrf, a.Prefix, a.Match) {
				known[r.Prefix] = true
			}
		}
		for _, prefix := range vrf.prefixesOutsideRIBs() {
			if a.Match.relates(prefix, a.Prefix) {
				known[prefix] = true
			}
		}
	}
	return slices.SortedFunc(maps.Keys(known), netip.Prefix.Compare)
}

// ribs returns those that the VRF uses.
func (v *VRF) ribs() []RIB {
	if v.BGP == nil {
		return []RIB{MainRIB}
	}
	if slices.ContainsFunc(v.BGP.Peers, func(p *Peer) bool { return p.speaks(EVPNRIB) }) {
		return []RIB{MainRIB, BGPRIB, EVPNRIB}
	}
	return []RIB{MainRIB, BGPRIB}
}

// prefixesOutsideRIBs returns those of the VRF's external announcements and generated defaults.
func (v *VRF) prefixesOutsideRIBs() (prefixes []netip.Prefix) {
	var defaults []*GeneratedRoute
	for _, process := range v.IGPs {
		defaults = append(defaults, process.Defaults...)
	}
	if v.BGP != nil {
		prefixes = slices.Collect(maps.Keys(v.BGP.Announcements))
		for _, peer := range v.BGP.Peers {
			defaults = append(defaults, peer.Defaults...)
		}
	}
	for _, g := range defaults {
		prefixes = append(prefixes, g.Prefix)
	}
	return prefixes
}

// relates reports whether a route's prefix is one of those wanted.
func (m Match) relates(route, given netip.Prefix) bool {
	switch m {
	case Within:
		return given.Contains(route.Addr()) && given.Bits() <= route.Bits()
	case Covering:
		return Within.relates(given, route)
	}
	return route == given
}
