package ifg

// This file has the steps of a spread into, through and out of an IGP.

import "slices"

// igpHolders returns the IGP's own entries for a route that it gave the main RIB.
func (s *spread) igpHolders(r *Route) (all []*holding) {
	for _, process := range r.VRF.IGPs {
		if r.RIB != MainRIB || process.Family != r.Protocol.Family() {
			continue
		}
		for _, n := range s.nextHops(process, r) {
			all = append(all, &holding{table: process.table(), route: *r, area: n.local.Area})
		}
	}
	return all
}

func (p *IGPProcess) table() table { return table{vrf: p.VRF, process: p} }

func (p *IGPProcess) statements() []*Element { return ofKinds(p.Config, KindIGPProcess) }

// redistribute takes a route of the main RIB into each IGP, by its policy or by an interface.
func (s *spread) redistribute(h *holding) {
	family := h.route.Protocol.Family()
	for _, process := range h.vrf.IGPs {
		if family == Connected {
			s.announceSubnet(process, h)
		}
		if family == process.Family && len(s.nextHops(process, &h.route)) > 0 {
			continue
		}
		binding := h.vrf.Device.Elements[process.redistributionOf(family)]
		if len(binding) == 0 {
			binding = process.statements()
		}
		s.redistributeInto(process, h, binding)
	}
}

func (s *spread) announceSubnet(process *IGPProcess, h *holding) {
	for _, i := range process.Interfaces {
		if slices.Contains(i.Prefixes, s.prefix) {
			route := Route{Prefix: s.prefix, Protocol: Protocol(process.Family), Tag: NoTag}
			s.offer(h, &holding{table: process.table(), route: route, area: i.Area, via: []Fact{i}}, nil)
		}
	}
}

// externalProtocols names a redistributed route where the policy does not.
var externalProtocols = map[Family]Protocol{OSPF: "ospfE2", ISIS: "isisEL2", EIGRP: "eigrpEX", RIP: "rip"}

func (s *spread) redistributeInto(process *IGPProcess, h *holding, binding []*Element) {
	c := h.leaving()
	input := PolicyInput{Device: process.VRF.Device, Policy: process.ExportPolicy, Into: process.Family}
	if process.ExportPolicy == "" || !s.cross(&c, input, binding) {
		return
	}
	if c.route.Protocol.Family() != process.Family || !c.route.Protocol.external() {
		c.route.Protocol = externalProtocols[process.Family]
	}
	c.route.Attributes = Attributes{}
	s.offer(h, c.into(process.table()), c.refusals)
}

// flood takes a route of an IGP to the neighbours, and one that it has learned to the main RIB.
func (s *spread) flood(h *holding) {
	for _, n := range s.neighbors(h.process) {
		s.tell(h, n)
	}
	from := h.process.interfaceCalled(h.route.NextHop.Interface)
	if from == nil {
		return
	}
	c := h.leaving()
	// OSPF floods a route whether or not its filter lets it into the main RIB.
	if h.process.Family != OSPF || s.filterIn(&c, from) {
		s.offer(h, c.into(table{vrf: h.vrf}), c.refusals)
	}
}

func (p *IGPProcess) interfaceCalled(name string) *IGPInterface {
	at := slices.IndexFunc(p.Interfaces, func(i *IGPInterface) bool { return i.Interface.Name == name })
	if at < 0 {
		return nil
	}
	return p.Interfaces[at]
}

func (s *spread) filterIn(c *crossing, i *IGPInterface) bool {
	input := PolicyInput{Device: i.Process.VRF.Device, Policy: i.ImportPolicy, Import: true}
	return s.cross(c, input, i.Process.statements())
}

func (s *spread) tell(h *holding, n neighbor) {
	c := h.leaving()
	if h.process.Family == OSPF && !c.enterArea(h, n.local) {
		return
	}
	if !s.cross(&c, PolicyInput{Device: h.vrf.Device, Policy: n.local.ExportPolicy}, h.process.statements()) {
		return
	}
	c.route.VRF = n.remote.Process.VRF
	c.route.NextHop = NextHop{Interface: n.remote.Interface.Name}
	if h.process.Family != OSPF && !s.filterIn(&c, n.remote) {
		return
	}
	to := c.into(n.remote.Process.table())
	to.area = n.remote.Area
	to.via = append(to.via, newAdjacency(n.local, n.remote))
	s.offer(h, to, c.refusals)
}

// enterArea does what OSPF does to a route that it sends out of an interface, and reports whether it
// sends it at all. Routes of other areas cross only a router of the backbone.
func (c *crossing) enterArea(h *holding, out *IGPInterface) bool {
	switch {
	case h.area == out.Area:
		return true
	case h.route.Protocol.external():
		if out.Stub && h.area != "" {
			c.refuse(out.areaStatement())
		}
		return true
	case h.route.Protocol != "ospf" && h.area != backbone, len(area{h.process, true}.interfaces()) == 0:
		return false
	}
	for _, summary := range h.process.Summaries {
		if h.route.Protocol == "ospf" && summary.Area == h.area && Within.relates(h.route.Prefix, summary.Prefix) {
			c.refuse(facts(ofKinds(summary.Config, KindAggregate)))
		}
	}
	if out.NoSummaries {
		c.refuse(out.areaStatement())
	}
	c.route.Protocol = "ospfIA"
	return true
}

func (i *IGPInterface) areaStatement() []Fact {
	return facts(i.Process.VRF.Device.Find(i.Process.key(KindIGPStatement, "area "+i.Area)))
}
