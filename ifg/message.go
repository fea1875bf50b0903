package ifg

import (
	"fmt"
	"net/netip"
)

// exported is the message that a route, or a generated default, gives on a session.
type exported struct {
	// session is the sender's view.
	session *Session
	source  Fact
}

func (m exported) String() string {
	s := m.session
	return fmt.Sprintf("BGP message for %s as exported by %s to %s", m.route().Prefix, s.Peer.VRF, s.remote())
}

func (m exported) route() Route {
	if g, ok := m.source.(*GeneratedRoute); ok {
		return g.route()
	}
	return *m.source.(*Route)
}

// A selection says which of a peer's routes to simulate.
type selection uint8

const (
	// likelyRoutes are the best routes, less those whose AS path rules them out.
	likelyRoutes selection = iota
	bestRoutes
	backupRoutes
)

// offers returns the messages that the sending side of a session would export for a prefix if its
// policy allowed.
func (in *inference) offers(s *Session, rib RIB, prefix netip.Prefix, from selection) []exported {
	vrf := s.Peer.VRF
	backups := from == backupRoutes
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
		installed := in.routes(MainRIB, vrf, prefix, Exact)
		others := filter(installed, func(r *Route) bool { return r.Protocol.Family() != BGP })
		// A BGP route that has lost to another protocol's is sent only with advertise-inactive.
		if from == likelyRoutes && len(others) > 0 && len(others) == len(installed) {
			offers = filter(offers, func(m exported) bool { return !m.route().ReceivedFrom.IsValid() })
		}
		for _, r := range others {
			offers = append(offers, exported{s, r})
		}
	}
	for _, g := range s.Peer.Defaults {
		if g.Prefix == prefix && in.active(g) {
			offers = append(offers, exported{s, g})
		}
	}
	return offers
}

// export returns the ways in which a message gets through the sender's export policy.
func (in *inference) export(m exported) []passage {
	send := func(source *Route) []passage {
		input := m.session.exportInput(source)
		return in.pass(&input)
	}
	g, generated := m.source.(*GeneratedRoute)
	if !generated {
		return send(m.source.(*Route))
	}
	var passages []passage
	for _, source := range in.attributed(g, m.session.Peer.VRF.Device) {
		passages = append(passages, send(&source.route)...)
	}
	return passages
}

// deliver takes a message through the sender's export policy and over the wire. It calls receive
// with what the receiver's import policy is then given. source is the message's route.
func (in *inference) deliver(m exported, source *Route, receive func(PolicyInput)) {
	for _, sent := range in.export(m) {
		wire := m.session.onWire(*source, sent.route)
		receive(m.session.Reverse.importInput(wire.RIB, &wire))
	}
}

// exportInput is what the session's export policy is given for a route.
func (s *Session) exportInput(source *Route) PolicyInput {
	policy := s.Peer.family(source.RIB).ExportPolicy
	return PolicyInput{Device: s.Peer.VRF.Device, Policy: policy, Route: *source, Into: BGP, Session: s}
}

// importInput is what the session's import policy is given for a route that arrives for a RIB.
func (s *Session) importInput(rib RIB, wire *Route) (input PolicyInput) {
	policy := s.Peer.family(rib).ImportPolicy
	input = PolicyInput{Device: s.Peer.VRF.Device, Policy: policy, Route: *wire, Into: BGP, Import: true, Session: s}
	input.Route.VRF = s.Peer.VRF
	return input
}
