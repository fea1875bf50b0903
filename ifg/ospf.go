package ifg

import (
	"fmt"
	"net/netip"
	"slices"
)

const backbone = "0"

// A Summary is, as a fact, an OSPF area range that is active.
type Summary struct {
	Process *IGPProcess
	Prefix  netip.Prefix
	Area    string
	Config  []*Element
}

func (s *Summary) String() string {
	return fmt.Sprintf("summary %s of area %s on %s", s.Prefix, s.Area, s.Process.VRF)
}

var summaryRule = &rule[*Summary]{
	name:  "OSPF summary",
	doc:   "An OSPF area range needs its statement and any one route of the area that lies within it.",
	infer: inferSummary,
}

func inferSummary(in *inference, s *Summary) {
	in.need(facts(s.Config)...)
	within := func(p netip.Prefix) bool { return s.Prefix.Contains(p.Addr()) && p.Bits() >= s.Prefix.Bits() }
	c := each(filter(s.Process.Interfaces, func(i *IGPInterface) bool {
		return i.Area == s.Area && slices.ContainsFunc(i.Prefixes, within)
	}))
	inArea := func(n neighbor) bool { return n.local.Area == s.Area }
	for _, r := range in.routes(MainRIB, s.Process.VRF, s.Prefix, Within) {
		if r.Protocol == "ospf" && slices.ContainsFunc(in.nextHops(s.Process, r), inArea) {
			c.add(r)
		}
	}
	in.oneOf(c, "no route of the area lies within it")
}

// An area is the fact that a process has an interface in the backbone, or one outside it.
type area struct {
	process  *IGPProcess
	backbone bool
}

func (a area) String() string {
	if a.backbone {
		return fmt.Sprintf("%s being in OSPF area 0", a.process.VRF)
	}
	return fmt.Sprintf("%s being in an OSPF area other than 0", a.process.VRF)
}

func (a area) interfaces() []*IGPInterface {
	return filter(a.process.Interfaces, func(i *IGPInterface) bool { return (i.Area == backbone) == a.backbone })
}

var areaRule = &rule[area]{
	name:  "OSPF area",
	doc:   "A router is in the backbone, or in another area, through any one of its interfaces there.",
	infer: inferArea,
}

func inferArea(in *inference, a area) {
	in.anyOf(each(a.interfaces()))
}

// border returns what else makes the process an area border router, given that it is known to be in
// some areas. An empty name stands for none.
func (p *IGPProcess) border(known ...string) []Fact {
	var missing []Fact
	if !slices.Contains(known, backbone) {
		missing = append(missing, area{p, true})
	}
	if !slices.ContainsFunc(known, func(name string) bool { return name != backbone && name != "" }) {
		missing = append(missing, area{p, false})
	}
	return missing
}

// givesDefault reports whether the process is a border router of a stub area.
func (p *IGPProcess) givesDefault(into string) bool {
	return len(area{p, true}.interfaces()) > 0 &&
		slices.ContainsFunc(p.Interfaces, func(i *IGPInterface) bool { return i.Stub && i.Area == into })
}
