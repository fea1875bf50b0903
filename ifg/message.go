package ifg

import (
	"fmt"
	"net/netip"
	"slices"
	"strings"
)

// imported is the message, after the import policy, that gave a BGP or EVPN route.
type imported struct{ route *Route }

func (m imported) String() string {
	return fmt.Sprintf("BGP message for %s as imported by %s", m.route.Prefix, m.route.VRF)
}

// exported is the message that a route, or a generated default, gives on a session.
type exported struct {
	// session is the sender's view.
	session *Session
	source  Fact
}

func (m exported) String() string {
	return fmt.Sprintf("BGP message for %s as exported by %s to %s", m.route().Prefix, m.session.Peer.VRF, m.session.remote())
}

func (s *Session) remote() string {
	if s.Reverse == nil {
		return s.RemoteIP.String()
	}
	return s.Reverse.Peer.VRF.String()
}

func (m exported) route() Route {
	if g, ok := m.source.(*GeneratedRoute); ok {
		return g.route()
	}
	return *m.source.(*Route)
}

// An Announcement is a message from a peer outside the snapshot.
type Announcement struct {
	Session *Session
	Route   Route
	// Imported is set if Route is what the import policy made of it.
	Imported bool
}

func (a *Announcement) String() string {
	return fmt.Sprintf("external announcement of %s from %s to %s", a.Route.Prefix, a.Session.RemoteIP, a.Session.Peer.VRF)
}

var announcementRule = &rule[*Announcement]{
	name:  "external announcement",
	doc:   "An announcement from outside the snapshot needs only the session that receives it.",
	infer: inferAnnouncement,
}

func inferAnnouncement(in *inference, a *Announcement) {
	in.need(a.Session)
}

// An arrival is a message that gets through an import policy.
type arrival struct {
	passage
	message Fact
}

var importRule = &rule[imported]{
	name:    "BGP import",
	formula: "m ← m, e, {c}",
	doc:     "An imported BGP message needs the message that the peer sent and the import clauses that it matched.",
	infer:   inferImport,
}

// inferImport picks the message whose simulation gives the route's attributes.
func inferImport(in *inference, m imported) {
	r := m.route
	same := func(a arrival) bool {
		return samePath(a.route.ASPath, r.ASPath) && a.route.Origin == r.Origin && sameCommunities(a.route.Communities, r.Communities)
	}
	arrivals := in.arrivals(r, likelyRoutes)
	if !slices.ContainsFunc(arrivals, same) && !in.waiting {
		// Add-path and advertise-external send routes that are not the best.
		best := slices.Clone(in.arrivals(r, bestRoutes))
		arrivals = append(best, filter(in.arrivals(r, backupRoutes), same)...)
	}
	if len(arrivals) > 0 && !slices.ContainsFunc(arrivals, same) {
		got := arrivals[0].route
		in.gap("simulation gives AS path [%s], origin %s and communities [%s], but the route has [%s], %s and [%s]",
			got.ASPath, got.Origin, got.Communities, r.ASPath, r.Origin, r.Communities)
	}
	arrivals = prefer(arrivals, same)
	arrivals = prefer(arrivals, func(a arrival) bool { return a.route.Originator == r.Originator })
	arrivals = prefer(arrivals, func(a arrival) bool { return a.route.NextHop.IP == r.NextHop.IP })
	arrivals = prefer(arrivals, func(a arrival) bool { return a.route.ClusterLength == r.ClusterLength })
	arrivals = prefer(arrivals, func(a arrival) bool { return a.route.LocalPref == r.LocalPref })
	arrivals = prefer(arrivals, func(a arrival) bool { return a.route.Metric == r.Metric })
	var c choice
	for _, a := range arrivals {
		c.add(in.via(a.passage, a.message)...)
	}
	in.oneOf(c, "no route of a peer, and no external announcement, gets through the policies to give it")
}

// samePath allows for the older Batfish that does not mark the members of a confederation.
func samePath(simulated, shown string) bool {
	return simulated == shown || strings.Contains(simulated, "(") && strings.NewReplacer("(", "", ")", "").Replace(simulated) == shown
}

// A selection says which of a peer's routes to simulate.
type selection uint8

const (
	// likelyRoutes are the best routes, less those whose AS path rules them out.
	likelyRoutes selection = iota
	bestRoutes
	backupRoutes
)

// arrivals simulates the messages for a route's prefix from the peer that it was received from.
// The result is valid until the next call.
func (in *inference) arrivals(r *Route, from selection) []arrival {
	arrivals, backups := in.arrived[:0], from == backupRoutes
	defer func() { in.arrived = arrivals }()
	receive := func(s *Session, wire Route, message Fact) {
		wire.VRF = r.VRF
		input := PolicyInput{Device: r.VRF.Device, Policy: s.Peer.family(r.RIB).ImportPolicy, Route: wire, Into: BGP, Import: true, Session: s}
		for _, p := range in.pass(input) {
			arrivals = append(arrivals, arrival{p, message})
		}
	}
	sessions, err := in.network.Sessions(r.VRF)
	in.ok(err)
	for _, s := range sessions {
		if !s.carried(r) {
			continue
		}
		for _, m := range in.offers(s.Reverse, r.RIB, r.Prefix, backups) {
			if from == likelyRoutes && in.rulesOut(m, r) {
				continue
			} else if source := m.route(); source.Distinguisher == r.Distinguisher && !s.Reverse.reflectsBack(source) {
				for _, p := range in.export(m) {
					receive(s, s.Reverse.onWire(source, p.route), m)
				}
			}
		}
	}
	if r.VRF.BGP == nil || backups {
		return arrivals
	}
	for _, a := range r.VRF.BGP.Announcements[r.Prefix] {
		if a.Session.RemoteIP == r.ReceivedFrom && a.Imported {
			arrivals = append(arrivals, arrival{passage{route: a.Route}, a})
		} else if a.Session.RemoteIP == r.ReceivedFrom {
			receive(a.Session, a.Route, a)
		}
	}
	return arrivals
}

// rulesOut reports whether a message cannot arrive with a route's AS path. It spares simulating
// all but one of the sender's equal-cost routes.
func (in *inference) rulesOut(m exported, r *Route) bool {
	source, ok := m.source.(*Route)
	sender, receiver := m.session.Peer, m.session.Reverse.Peer
	return ok && !strings.HasSuffix(r.ASPath, source.ASPath) && sender.onlyPrepends() && !strings.Contains(source.ASPath, "(") &&
		in.simulator.KeepsPath(sender.VRF.Device, sender.family(source.RIB).ExportPolicy) &&
		in.simulator.KeepsPath(receiver.VRF.Device, receiver.family(r.RIB).ImportPolicy)
}

// carried reports whether a route may have come over the session. Batfish does not say which peer
// sent an EVPN route, and all unnumbered peers share one address.
func (s *Session) carried(r *Route) bool {
	switch {
	case s.Reverse == nil:
		return false
	case r.RIB == EVPNRIB:
		return s.Peer.EVPN.ExportPolicy != "" && s.Reverse.Peer.EVPN.ExportPolicy != "" && s.External() == (r.Protocol == "bgp")
	case s.Peer.Interface != nil:
		return r.NextHop.Interface == s.Peer.Interface.Name || r.NextHop.Interface == "" && s.RemoteIP == r.ReceivedFrom
	}
	return s.RemoteIP == r.ReceivedFrom
}

// offers returns the messages that the sending side of a session would export for a prefix if its
// policy allowed, from its best routes or else from its backups.
func (in *inference) offers(s *Session, rib RIB, prefix netip.Prefix, backups bool) []exported {
	vrf := s.Peer.VRF
	var offers []exported
	var routes []*Route
	if backups {
		routes = in.backups(rib, vrf, prefix)
	} else {
		routes = in.routes(rib, vrf, prefix, Exact)
	}
	for _, r := range routes {
		offers = append(offers, exported{s, r})
	}
	if rib != BGPRIB || backups {
		return offers
	}
	if vrf.Device.ExportsMainRIB {
		for _, r := range in.routes(MainRIB, vrf, prefix, Exact) {
			if r.Protocol.Family() != BGP {
				offers = append(offers, exported{s, r})
			}
		}
	}
	for _, g := range s.Peer.Defaults {
		if g.Prefix == prefix && (!g.Contributors.IsValid() || len(in.contributors(g)) > 0) {
			offers = append(offers, exported{s, g})
		}
	}
	return offers
}

// export returns the ways in which a message gets through the sender's export policy.
func (in *inference) export(m exported) []passage {
	peer := m.session.Peer
	send := func(source Route) []passage {
		return in.pass(PolicyInput{Device: peer.VRF.Device, Policy: peer.family(source.RIB).ExportPolicy, Route: source, Into: BGP, Session: m.session})
	}
	g, generated := m.source.(*GeneratedRoute)
	if !generated {
		return send(m.route())
	}
	var passages []passage
	for _, source := range in.pass(PolicyInput{Device: peer.VRF.Device, Policy: g.AttributePolicy, Route: g.route(), Into: BGP}) {
		passages = append(passages, send(source.route)...)
	}
	return passages
}

var exportRule = &rule[exported]{
	name:    "BGP export",
	formula: "m ← r, e, {c}",
	doc:     "An exported BGP message needs its route, the session and the export clauses that it matched.",
	infer:   inferExport,
}

func inferExport(in *inference, m exported) {
	in.need(m.source, m.session.fact())
	var c choice
	for _, p := range in.export(m) {
		c.add(in.via(p)...)
	}
	in.anyOf(c)
}

// An Export is the tested fact that a prefix is announced on a session, seen from the sender.
type Export struct {
	Session *Session
	Prefix  netip.Prefix
}

func (e Export) String() string {
	return fmt.Sprintf("announcement of %s by %s to %s", e.Prefix, e.Session.Peer.VRF, e.Session.remote())
}

var testedExportRule = &rule[Export]{
	name:  "tested export",
	doc:   "A tested announcement is any one message for its prefix that the export policy lets out.",
	infer: inferTestedExport,
}

func inferTestedExport(in *inference, e Export) {
	offers := filter(in.offers(e.Session, BGPRIB, e.Prefix, false), func(m exported) bool { return len(in.export(m)) > 0 })
	in.oneOf(each(offers), "the device has no route for the prefix that its export policy permits")
}
