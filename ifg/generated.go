package ifg

import "net/netip"

var generatedRule = &rule[*GeneratedRoute]{
	name:    "generated route",
	formula: "r ← {r}, c",
	doc:     "An aggregate or a conditional default route needs its statement and any one route that activates it.",
	infer:   inferGenerated,
}

func inferGenerated(in *inference, g *GeneratedRoute) {
	in.need(facts(g.Config)...)
	if g.AttributePolicy != "" {
		var c choice
		for _, p := range in.attributed(g, g.VRF.Device) {
			c.add(in.via(p)...)
		}
		in.anyOf(c)
	}
	if g.Contributors.IsValid() {
		in.oneOf(in.contributors(g), "no route activates it")
	}
}

// attributed puts a generated route through the policy that gives it its attributes.
func (in *inference) attributed(g *GeneratedRoute, device *Device) []passage {
	return in.pass(&PolicyInput{Device: device, Policy: g.AttributePolicy, Route: g.route(), Into: BGP})
}

func generatedFor(prefix netip.Prefix, all []*GeneratedRoute) []*GeneratedRoute {
	return filter(all, func(g *GeneratedRoute) bool { return g.Prefix == prefix })
}

// active reports whether a generated route has a contributor, or needs none.
func (in *inference) active(g *GeneratedRoute) bool {
	return !g.Contributors.IsValid() || len(in.contributors(g)) > 0
}

// contributors returns the ways in which a route activates a generated one.
func (in *inference) contributors(g *GeneratedRoute) choice {
	rib := MainRIB
	if g.FromBGP {
		rib = BGPRIB
	}
	// An aggregate needs a longer prefix, but a default route may be generated from another default.
	var c choice
	for _, r := range in.routes(rib, g.VRF, g.Contributors, Within) {
		mayBeAnotherDefault := g.Prefix.Bits() == 0 && g.GenerationPolicy != "" && r.Protocol.Family() != Aggregate
		if r.Prefix != g.Prefix || mayBeAnotherDefault {
			c = append(c, in.admit(g.GenerationPolicy, r)...)
		}
	}
	return c
}

// route is the generated route as a policy sees it.
func (g *GeneratedRoute) route() Route {
	const protocol = Protocol(Aggregate)
	return Route{
		VRF: g.VRF, Prefix: g.Prefix, Protocol: protocol, Tag: NoTag,
		Attributes: Attributes{Origin: "incomplete", SourceProtocol: protocol, LocalPref: defaultLocalPref},
	}
}
