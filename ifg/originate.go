package ifg

var originatedRule = &rule[*Route]{
	name:    "originated route",
	formula: "r ← f, c",
	doc:     "A local BGP route is a main RIB route that a network or redistribute statement takes in.",
	when: func(r *Route) bool {
		return r.RIB == BGPRIB && r.VRF.BGP != nil
	},
	infer: inferOriginated,
}

func inferOriginated(in *inference, r *Route) {
	in.need(facts(r.VRF.BGP.Config)...)
	origins := prefer(in.bgpOrigins(r), func(o origin) bool {
		return o.route.Origin == r.Origin && o.route.Communities == r.Communities
	})
	origins = prefer(origins, func(o origin) bool { return o.route.NextHop.IP == r.NextHop.IP })

	var c choice
	for _, o := range origins {
		all := in.via(o.passage)
		if o.source != nil {
			all = append(all, o.source)
		}
		c = append(c, r.VRF.Device.withStatement(o.key(r), all)...)
	}
	in.oneOf(c, "no network or redistribute statement takes in a %s route for it", r.SourceProtocol)
}

// An origin is one way for a local route to enter BGP. Its source is the route of the main RIB, if it needs one.
type origin struct {
	passage
	source *Route
}

// key names the statement by which the route enters.
func (o origin) key(r *Route) Key {
	if o.byPrefix {
		return Key{Kind: KindNetwork, VRF: r.VRF.Name, Protocol: BGP, Name: r.Prefix.String()}
	}
	return Key{Kind: KindRedistribute, VRF: r.VRF.Name, Protocol: BGP, Name: string(r.SourceProtocol.Family())}
}

func (in *inference) bgpOrigins(r *Route) []origin {
	if origins := in.unconditionalOrigins(r); len(origins) > 0 {
		return origins
	}
	return in.mainRIBOrigins(r)
}

// unconditionalOrigins are by network statements that need no route in the main RIB. Batfish gives
// their routes the source protocol kernel.
func (in *inference) unconditionalOrigins(r *Route) []origin {
	policy := r.VRF.BGP.NetworkPolicy
	if r.SourceProtocol != "kernel" || policy == "" {
		return nil
	}
	phantom := Route{VRF: r.VRF, Prefix: r.Prefix, Protocol: r.SourceProtocol, Tag: NoTag}
	var origins []origin
	for _, p := range in.pass(&PolicyInput{Device: r.VRF.Device, Policy: policy, Route: phantom, Into: BGP}) {
		origins = append(origins, origin{passage: p})
	}
	return origins
}

func (in *inference) mainRIBOrigins(r *Route) []origin {
	sources, err := in.network.RoutesFrom(r.SourceProtocol, r.VRF, r.Prefix)
	in.ok(err)
	var origins []origin
	for _, source := range sources {
		for _, policy := range r.VRF.BGP.OriginationPolicies {
			for _, p := range in.passEntry(policy, source, BGP) {
				origins = append(origins, origin{p, source})
			}
		}
	}
	return origins
}

// withStatement returns the choice of adding any one of the statements with a key to some facts.
func (d *Device) withStatement(key Key, all []Fact) choice {
	statements := d.Find(key)
	if d.ExportsMainRIB {
		// Routes leave the main RIB by export policy alone, so a missing statement is no gap.
		statements = d.Elements[key]
	}
	if len(statements) == 0 {
		return choice{all}
	}
	var c choice
	for _, statement := range statements {
		c.add(append([]Fact{statement}, all...)...)
	}
	return c
}
