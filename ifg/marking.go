package ifg

import (
	"slices"
	"strings"
)

// The well-known communities that keep BGP from passing a route on.
const (
	noExport    = "65535:65281"
	noAdvertise = "65535:65282"
)

func hasCommunity(r *Route, community string) bool {
	return slices.Contains(strings.Fields(r.Communities), community)
}

func isMarked(r *Route) bool { return hasCommunity(r, noExport) || hasCommunity(r, noAdvertise) }

func gainsMark(before, after *Route) bool { return isMarked(after) && !isMarked(before) }

// withholds reports whether a route's communities keep it off the session.
func (s *Session) withholds(r *Route) bool {
	leavesAS := s.External() && !s.withinConfederation()
	return hasCommunity(r, noAdvertise) || leavesAS && hasCommunity(r, noExport)
}

// A marking is the fact that a BGP route has one of those communities.
type marking struct{ route *Route }

func (m marking) String() string { return "community that holds back " + m.route.String() }

var markingRule = &rule[marking]{
	name:  "marking",
	doc:   "No-export or no-advertise needs the clause that set it, and each peer that bound that or sent it on.",
	infer: inferMarking,
}

func inferMarking(in *inference, m marking) {
	r := m.route
	if !r.ReceivedFrom.IsValid() {
		in.needOriginMarks(r)
		return
	}
	var c choice
	for _, s := range filter(in.internalSessions(r.VRF), func(s *Session) bool { return s.carried(r) }) {
		for _, offer := range in.offers(s.Reverse, r.RIB, r.Prefix, bestRoutes) {
			c = append(c, in.sentMarks(offer)...)
		}
	}
	for _, a := range r.VRF.BGP.Announcements[r.Prefix] {
		if a.Session.RemoteIP == r.ReceivedFrom {
			c = append(c, in.importMarks(a.Session.importInput(r.RIB, &a.Route), nil)...)
		}
	}
	in.oneOf(c, "no policy on its way sets the community")
}

// sentMarks returns the ways in which a message arrives marked.
func (in *inference) sentMarks(m exported) (c choice) {
	source := m.route()
	for _, sent := range in.export(m) {
		bySender := facts(m.session.Peer.statements())
		if route, isRoute := m.source.(*Route); isRoute && isMarked(route) {
			bySender = append(bySender, marking{route})
		} else {
			bySender = in.via(sent, bySender...)
		}
		wire := m.session.onWire(source, sent.route)
		c = append(c, in.importMarks(m.session.Reverse.importInput(wire.RIB, &wire), bySender)...)
	}
	return c
}

// importMarks returns the ways in which a route is marked after an import policy. bySender is what
// the mark needs if it came with one.
func (in *inference) importMarks(input PolicyInput, bySender []Fact) (c choice) {
	for _, p := range in.pass(&input) {
		if gainsMark(&input.Route, &p.route) {
			c.add(in.via(p, facts(input.Session.Peer.statements())...)...)
		} else if isMarked(&p.route) {
			c.add(bySender...)
		}
	}
	return c
}

// needOriginMarks is for a route that was marked as it was made.
func (in *inference) needOriginMarks(r *Route) {
	var c choice
	for _, g := range generatedFor(r.Prefix, r.VRF.BGP.Aggregates) {
		for _, p := range in.attributed(g, r.VRF.Device) {
			c.add(in.via(p, facts(g.Config)...)...)
		}
	}
	if in.anyOf(c) {
		return
	}
	for _, o := range filter(in.bgpOrigins(r), func(o origin) bool { return isMarked(&o.route) }) {
		c = append(c, r.VRF.Device.withStatement(o.key(r), in.via(o.passage))...)
	}
	in.oneOf(c, "no policy on its way sets the community")
}
