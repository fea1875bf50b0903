package ifg

import (
	"fmt"
	"slices"
	"strings"
)

// imported is the message, after the import policy, that gave a BGP or EVPN route.
type imported struct{ route *Route }

func (m imported) String() string {
	return fmt.Sprintf("BGP message for %s as imported by %s", m.route.Prefix, m.route.VRF)
}

// An Announcement is a message from a peer outside the snapshot.
type Announcement struct {
	Session *Session
	Route   Route
	// Imported is set if Route is what the import policy made of it.
	Imported bool
}

func (a *Announcement) String() string {
	s := a.Session
	return fmt.Sprintf("external announcement of %s from %s to %s", a.Route.Prefix, s.RemoteIP, s.Peer.VRF)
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
		return a.route.Origin == r.Origin &&
			samePath(a.route.ASPath, r.ASPath) &&
			sameCommunities(a.route.Communities, r.Communities)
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
	if simulated == shown {
		return true
	}
	return strings.Contains(simulated, "(") && strings.NewReplacer("(", "", ")", "").Replace(simulated) == shown
}

// arrivals simulates the messages for a route's prefix from the peer that it was received from.
// The result is valid until the next call.
func (in *inference) arrivals(r *Route, from selection) []arrival {
	in.arrived = in.arrived[:0]
	sessions, err := in.network.Sessions(r.VRF)
	in.ok(err)
	for _, s := range sessions {
		if s.carried(r) {
			in.arriveFromPeer(s.Reverse, r, from)
		}
	}
	if r.VRF.BGP != nil && from != backupRoutes {
		in.arriveFromOutside(r)
	}
	return in.arrived
}

func (in *inference) arriveFromPeer(sender *Session, r *Route, from selection) {
	for _, m := range in.offers(sender, r.RIB, r.Prefix, from) {
		if from == likelyRoutes && in.rulesOut(m, r) {
			continue
		}
		source := m.route()
		if source.Distinguisher == r.Distinguisher && !sender.reflectsBack(source) {
			in.deliver(m, &source, func(input PolicyInput) { in.arrive(m, &input) })
		}
	}
}

func (in *inference) arriveFromOutside(r *Route) {
	for _, a := range r.VRF.BGP.Announcements[r.Prefix] {
		if a.Session.RemoteIP != r.ReceivedFrom {
			continue
		}
		if a.Imported {
			in.arrived = append(in.arrived, arrival{passage{route: a.Route}, a})
			continue
		}
		input := a.Session.importInput(r.RIB, &a.Route)
		in.arrive(a, &input)
	}
}

// arrive notes each way in which a message gets through the import policy.
func (in *inference) arrive(message Fact, input *PolicyInput) {
	for _, p := range in.pass(input) {
		in.arrived = append(in.arrived, arrival{p, message})
	}
}

// rulesOut reports whether a message cannot arrive with a route's AS path. It spares simulating
// all but one of the sender's equal-cost routes.
func (in *inference) rulesOut(m exported, r *Route) bool {
	source, isRoute := m.source.(*Route)
	if !isRoute || strings.HasSuffix(r.ASPath, source.ASPath) {
		return false
	}
	// The source's path is not the end of the route's. That rules it out unless something rewrites paths.
	sender, receiver := m.session.Peer, m.session.Reverse.Peer
	inConfederation := strings.Contains(source.ASPath, "(")
	return sender.onlyPrepends() && !inConfederation &&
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
		speaksEVPN := s.Peer.EVPN.ExportPolicy != "" && s.Reverse.Peer.EVPN.ExportPolicy != ""
		return speaksEVPN && s.External() == (r.Protocol == "bgp")
	case s.Peer.Interface != nil && r.NextHop.Interface != "":
		return r.NextHop.Interface == s.Peer.Interface.Name
	}
	return s.RemoteIP == r.ReceivedFrom
}
