package ifg

import "net/netip"

// Refusals is, as a fact, the BGP messages for a prefix that a policy keeps out of a VRF. It is no
// part of coverage: it finds suspects for a route that a failing test missed.
type Refusals struct {
	VRF    *VRF
	Prefix netip.Prefix
}

func (r Refusals) String() string {
	return "refusals of " + r.Prefix.String() + " on the way to " + r.VRF.String()
}

var refusalRule = &rule[Refusals]{
	name:  "refusal",
	doc:   "A route that BGP kept out points to the clause that denied it, or to all clauses if none matched.",
	infer: inferRefusal,
}

// inferRefusal blames every clause of the device for an implicit deny. The caller keeps the likely ones.
func inferRefusal(in *inference, r Refusals) {
	refused := func(input PolicyInput) {
		if input.Policy == "" {
			return
		}
		outcomes := in.simulate(&input)
		if len(outcomes) == 0 || outcomes[0].Permit {
			return
		}
		in.need(facts(outcomes[0].Config)...)
		for key, elements := range input.Device.Elements {
			if len(outcomes[0].Config) == 0 && key.Kind == KindClause {
				in.need(facts(elements)...)
			}
		}
	}
	receive := func(s *Session, wire Route) {
		wire.VRF = r.VRF
		refused(PolicyInput{Device: r.VRF.Device, Policy: s.Peer.Unicast.ImportPolicy, Route: wire, Into: BGP, Import: true, Session: s})
	}
	for _, a := range r.VRF.BGP.Announcements[r.Prefix] {
		receive(a.Session, a.Route)
	}
	sessions, err := in.network.Sessions(r.VRF)
	in.ok(err)
	for _, s := range filter(sessions, func(s *Session) bool { return s.Reverse != nil }) {
		sender := s.Reverse
		for _, m := range in.offers(sender, BGPRIB, r.Prefix, false) {
			refused(PolicyInput{Device: sender.Peer.VRF.Device, Policy: sender.Peer.Unicast.ExportPolicy, Route: m.route(), Into: BGP, Session: sender})
			for _, p := range in.export(m) {
				receive(s, sender.onWire(m.route(), p.route))
			}
		}
	}
}
