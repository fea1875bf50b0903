package ifg

import (
	"slices"
)

func inMainRIB(families ...Family) func(*Route) bool {
	return func(r *Route) bool { return r.RIB == MainRIB && slices.Contains(families, r.Protocol.Family()) }
}

var connectedRule = &rule[*Route]{
	name:    "connected route",
	formula: "r ← c",
	doc:     "A connected, local or host-mobility route comes from the interface that has its subnet.",
	when:    inMainRIB(Connected, "hmm"),
	infer:   inferConnected,
}

func inferConnected(in *inference, r *Route) {
	if iface := r.VRF.Device.Interfaces[r.NextHop.Interface]; iface != nil && iface.VRF == r.VRF {
		in.need(iface)
		return
	}
	// Some devices keep a discarding local route for the address of an interface that is down.
	var down choice
	for _, iface := range r.VRF.Interfaces {
		if !iface.Active && r.NextHop == (NextHop{}) && iface.has(r.Prefix.Addr()) {
			down.add(facts(iface.Config)...)
		}
	}
	if !in.anyOf(down) {
		in.oneOf(in.leaked(r), "no interface of the VRF has this address")
	}
}

var staticRule = &rule[*Route]{
	name:    "static route",
	formula: "r ← c; f ← r, f",
	doc:     "A static route needs its statement, its track if it has one, and a usable next hop.",
	when:    inMainRIB(Static),
	infer:   inferStatic,
}

func inferStatic(in *inference, r *Route) {
	statics := filter(r.VRF.Statics[r.Prefix], func(s *StaticRoute) bool { return s.NextHop == r.NextHop })
	if len(statics) == 0 {
		in.oneOf(in.leaked(r), "the VRF has no such static route")
		return
	}
	var c choice
	for _, static := range prefer(statics, func(s *StaticRoute) bool { return s.Admin == r.Admin }) {
		var track []Fact
		if t := r.VRF.Device.Tracks[static.Track]; t != nil {
			track = []Fact{t}
		}
		for _, statement := range static.Config {
			c.add(append([]Fact{statement}, track...)...)
		}
	}
	in.anyOf(c)
	in.need(r.nextHopFacts()...)
}

var mainFromBGPRule = &rule[*Route]{
	name:    "installed BGP route",
	formula: "f ← r",
	doc:     "A BGP or aggregate route in the main RIB comes from the BGP RIB or from a generated route.",
	when:    inMainRIB(BGP, Aggregate),
	infer:   inferMainFromBGP,
}

func inferMainFromBGP(in *inference, r *Route) {
	if r.Protocol.Family() == Aggregate && in.anyOf(each(generatedFor(r.Prefix, r.VRF.Generated))) {
		return
	}
	var c choice
	if r.VRF.BGP != nil {
		for _, entry := range installedAs(in.routes(BGPRIB, r.VRF, r.Prefix, Exact), r) {
			c = append(c, in.admit(r.VRF.BGP.TableMap, entry)...)
		}
	}
	if !in.settled(c) {
		in.oneOf(in.leaked(r), "the BGP RIB has no entry for it")
	}
}

// installedAs returns the BGP RIB entries that appear in the main RIB as r.
func installedAs(entries []*Route, r *Route) []*Route {
	entries = filter(entries, func(e *Route) bool { return e.Protocol == r.Protocol && e.NextHop == r.NextHop })
	return prefer(entries, func(e *Route) bool { return e.Metric == r.Metric })
}
