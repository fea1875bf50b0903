package ifg

import "net/netip"

// Refusals is, as a fact, the BGP messages for a prefix that a policy keeps out of a VRF. It is no
// part of coverage: it finds suspects for a route that a failing test missed.
//
// Deprecated: for bfcov's own use.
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

func inferRefusal(in *inference, r Refusals) {
	for _, a := range r.VRF.BGP.Announcements[r.Prefix] {
		in.needDenial(a.Session.importInput(BGPRIB, &a.Route))
	}
	sessions, err := in.network.Sessions(r.VRF)
	in.ok(err)
	for _, s := range sessions {
		if s.Reverse == nil {
			continue
		}
		for _, m := range in.offers(s.Reverse, BGPRIB, r.Prefix, bestRoutes) {
			source := m.route()
			in.needDenial(m.session.exportInput(&source))
			in.deliver(m, &source, in.needDenial)
		}
	}
}

// needDenial needs the clauses by which a policy denies a route, if it does. An implicit deny has
// none, and stands for every clause of the device, of which the caller keeps the likely ones.
func (in *inference) needDenial(input PolicyInput) {
	if input.Policy == "" {
		return
	}
	outcomes := in.simulate(&input)
	if len(outcomes) == 0 || outcomes[0].Permit {
		return
	}
	if clauses := outcomes[0].Config; len(clauses) > 0 {
		in.need(facts(clauses)...)
		return
	}
	for key, elements := range input.Device.Elements {
		if key.Kind == KindClause {
			in.need(facts(elements)...)
		}
	}
}
