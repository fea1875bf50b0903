package ifg

// This file has the steps of a spread within one device, and those through a policy.

import "slices"

// A refuser is a [Simulator] that can tell why a policy denies a route.
type refuser interface {
	Refusals(PolicyInput) (refusals [][]*Element, lifted Outcome, err error)
}

// holders returns the routes that a VRF really has for the prefix.
func (s *spread) holders(vrf *VRF) (all []*holding) {
	for _, rib := range vrf.ribs() {
		for _, r := range s.routes(rib, vrf, s.prefix, Exact) {
			all = append(all, s.holder(r))
			all = append(all, s.igpHolders(r)...)
		}
	}
	return all
}

func (s *spread) holder(r *Route) *holding {
	h := &holding{table: table{vrf: r.VRF, rib: r.RIB}, route: *r}
	if r.RIB == MainRIB {
		h.route.Attributes = s.attributesOf(r)
		return h
	}
	h.markedBy = []Fact{marking{r}}
	h.fromClient = slices.ContainsFunc(s.internalSessions(r.VRF), func(from *Session) bool {
		return from.carried(r) && from.Peer.family(r.RIB).Client
	})
	return h
}

// attributesOf returns what policies see of a route in the main RIB. Batfish shows it only in the BGP RIB.
func (s *spread) attributesOf(r *Route) Attributes {
	if r.Protocol.Family() != BGP {
		return Attributes{}
	}
	for _, entry := range installedAs(s.routes(BGPRIB, r.VRF, r.Prefix, Exact), r) {
		return entry.Attributes
	}
	return Attributes{}
}

// passOn offers a route to each table that takes routes from its own.
func (s *spread) passOn(h *holding) {
	switch {
	case h.process != nil:
		s.flood(h)
		return
	case h.rib == MainRIB:
		s.originate(h)
		s.redistribute(h)
	case h.rib == BGPRIB:
		s.install(h)
		s.advertise(h)
	default:
		s.advertise(h)
	}
	for _, leak := range s.leaks[h.vrf] {
		s.leak(h, leak)
	}
}

// A crossing is a route after some policies, with what would have to be lifted to get it there.
type crossing struct {
	route    Route
	refusals []refusal
	markedBy []Fact
	via      []Fact
}

func (h *holding) leaving() crossing {
	c := crossing{route: h.route, markedBy: h.markedBy}
	if h.vrf == nil { // it is in no table, and so is no fact of its own
		c.via = slices.Clip(h.via)
	}
	return c
}

func (c *crossing) into(t table) *holding {
	return &holding{table: t, route: c.route, markedBy: c.markedBy, via: c.via}
}

func (c *crossing) refuse(by []Fact) { c.refusals = append(c.refusals, refusal{facts: by}) }

// cross takes a route through a policy, which some statements bind. It reports false if nothing in
// the configuration would let the route through, as for a protocol that is not redistributed.
func (s *spread) cross(c *crossing, input PolicyInput, binding []*Element) bool {
	if input.Policy == "" {
		return true
	}
	simulator, able := s.simulator.(refuser)
	if !able {
		s.gap("the simulator cannot tell why a policy denies a route")
		return false
	}
	input.Route = c.route
	if !s.fillTracks(&input) {
		return false
	}
	refusals, lifted, err := simulator.Refusals(input)
	if !s.ok(err) || !lifted.Permit {
		return false
	}
	for _, elements := range refusals {
		if suppressed := len(ofKinds(elements, KindAggregate)) > 0; !suppressed { // an aggregate needs no binding
			elements = slices.Concat(elements, binding)
		}
		c.refusals = append(c.refusals, refusal{s.withPolicy(facts(elements), &input), lifted.Doubt})
	}
	if gainsMark(&c.route, &lifted.Route) {
		c.markedBy = s.withPolicy(facts(slices.Concat(lifted.Config, binding)), &input)
	}
	c.route = lifted.Route
	return true
}

func ofKinds(elements []*Element, kinds ...Kind) []*Element {
	return filter(elements, func(e *Element) bool { return slices.Contains(kinds, e.Kind) })
}

// originate takes a route of the main RIB into BGP.
func (s *spread) originate(h *holding) {
	bgp, device := h.vrf.BGP, h.vrf.Device
	family := h.route.Protocol.Family()
	if bgp == nil || family == BGP {
		return
	}
	if device.ExportsMainRIB {
		s.advertise(h)
	}
	binding := slices.Concat(
		device.Elements[Key{Kind: KindRedistribute, VRF: h.vrf.Name, Protocol: BGP, Name: string(family)}],
		device.Elements[Key{Kind: KindNetwork, VRF: h.vrf.Name, Protocol: BGP, Name: s.prefix.String()}],
	)
	for _, policy := range bgp.OriginationPolicies {
		c := h.leaving()
		if s.cross(&c, PolicyInput{Device: device, Policy: policy, Into: BGP}, binding) {
			c.route.Protocol = "bgp"
			s.offer(h, c.into(table{vrf: h.vrf, rib: BGPRIB}), c.refusals)
		}
	}
}

// install takes a route that BGP has learned into the main RIB.
func (s *spread) install(h *holding) {
	madeHere := !h.route.ReceivedFrom.IsValid() && h.route.NextHop.VRF == "" && h.route.NextHop.VNI == 0
	if madeHere {
		return
	}
	c := h.leaving()
	input := PolicyInput{Device: h.vrf.Device, Policy: h.vrf.BGP.TableMap}
	if s.cross(&c, input, ofKinds(h.vrf.BGP.Config, KindBGPProcess)) {
		s.offer(h, c.into(table{vrf: h.vrf}), c.refusals)
	}
}

// A leakInto is a leak, with the VRF that it leads to.
type leakInto struct {
	*Leak
	to *VRF
}

func leaksBySource(domain []*VRF) map[*VRF][]leakInto {
	leaks := map[*VRF][]leakInto{}
	for _, vrf := range domain {
		for _, leak := range vrf.Leaks {
			leaks[leak.From] = append(leaks[leak.From], leakInto{leak, vrf})
		}
	}
	return leaks
}

// takes reports whether the leak is for such a route. One that has been leaked is not leaked again.
func (l *Leak) takes(r *Route) bool {
	ofFamily := l.Family == "" || l.Family == r.Protocol.Family()
	ofPeer := l.Peer == nil || l.Peer.Address.Contains(r.ReceivedFrom)
	leakedBefore := r.RIB == BGPRIB && (r.NextHop.VRF != "" || r.NextHop.VNI != 0)
	return l.Source == r.RIB && ofFamily && ofPeer && !leakedBefore
}

func (s *spread) leak(h *holding, leak leakInto) {
	c := h.leaving()
	input := PolicyInput{Device: h.vrf.Device, Policy: leak.Policy}
	if !leak.takes(&h.route) || !s.cross(&c, input, ofKinds(leak.Config, KindVRF, KindRedistribute, KindObject)) {
		return
	}
	if leak.Target == EVPNRIB {
		// Its route targets are not known, and they decide where it would go.
		if h.before+len(c.refusals) > 0 {
			s.gap("%s: bfcov cannot tell where it would go in EVPN from %s", s.prefix, h.vrf)
		}
		return
	}
	if leak.Source == BGPRIB && leak.Target == BGPRIB {
		c.route.NextHop = NextHop{VRF: h.vrf.Name}
	}
	s.offer(h, c.into(table{vrf: leak.to, rib: leak.Target}), c.refusals)
}

// offerFromOutsideRIBs starts the ways of external announcements and generated defaults.
func (s *spread) offerFromOutsideRIBs(vrf *VRF) {
	for _, process := range vrf.IGPs {
		for _, g := range filter(generatedFor(s.prefix, process.Defaults), s.active) {
			s.redistributeInto(process, &holding{route: g.route(), via: []Fact{g}}, g.Config)
		}
	}
	if vrf.BGP == nil {
		return
	}
	for _, a := range vrf.BGP.Announcements[s.prefix] {
		if !a.Imported {
			s.receive(&holding{}, crossing{route: a.Route}, a.Session, BGPRIB)
		}
	}
	for _, session := range s.internalSessions(vrf) {
		for _, g := range filter(generatedFor(s.prefix, session.Peer.Defaults), s.active) {
			for _, p := range s.attributed(g, vrf.Device) {
				s.send(&holding{route: p.route, via: []Fact{g}}, session)
			}
		}
	}
}
