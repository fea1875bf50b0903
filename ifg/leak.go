package ifg

var leakedRule = &rule[*Route]{
	name: "leaked route",
	doc:  "A route leaked from another VRF, or to or from EVPN, needs the original, both VRFs and their policy.",
	when: func(r *Route) bool {
		intoVRF := r.RIB == BGPRIB && (r.NextHop.VRF != "" || r.NextHop.VNI != 0)
		intoEVPN := r.RIB == EVPNRIB && r.NextHop == NextHop{}
		return intoVRF || intoEVPN
	},
	infer: inferLeaked,
}

func inferLeaked(in *inference, r *Route) {
	if r.VRF.BGP != nil {
		in.need(facts(r.VRF.BGP.Config)...)
	}
	in.oneOf(in.leaked(r), "no VRF of the device leaks it")
}

// leaked returns the ways in which a route was copied from another VRF or RIB of its device.
func (in *inference) leaked(r *Route) choice {
	var c choice
	for _, leak := range r.VRF.Leaks {
		if leak.Target != r.RIB || (leak.Family != "" && leak.Family != r.Protocol.Family()) {
			continue
		}
		for _, source := range in.leakSources(leak, r) {
			c = append(c, in.admit(leak.Policy, source, facts(leak.Config)...)...)
		}
	}
	return c
}

func (in *inference) leakSources(leak *Leak, r *Route) []*Route {
	fromAnotherVRF := r.RIB == BGPRIB && r.NextHop.VRF != "" && r.NextHop.VRF != leak.From.Name
	if fromAnotherVRF {
		return nil
	}
	fits := func(s *Route) bool {
		switch {
		case leak.Peer != nil:
			return leak.Peer.Address.Contains(s.ReceivedFrom) && s.NextHop == r.NextHop
		case leak.Source == leak.Target && leak.Source == BGPRIB:
			return r.NextHop.VRF != "" && s.NextHop.VRF != r.VRF.Name && s.ReceivedFrom == r.ReceivedFrom
		case leak.Target == EVPNRIB:
			return s.NextHop.VNI == 0 && s.Originator == r.Originator && s.ASPath == r.ASPath
		}
		return s.Protocol == r.Protocol && s.NextHop == r.NextHop
	}
	sources := filter(in.routes(leak.Source, leak.From, r.Prefix, Exact), fits)
	if len(sources) == 0 && leak.Peer != nil && !in.waiting { // a peer's routes are copied, best or not
		sources = filter(in.backups(leak.Source, leak.From, r.Prefix), fits)
	}
	return prefer(sources, func(s *Route) bool { return s.Originator == r.Originator && s.ASPath == r.ASPath })
}
