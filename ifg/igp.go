package ifg

import (
	"fmt"
	"net/netip"
	"slices"
	"strings"
)

// An IGPProcess is one OSPF, IS-IS, EIGRP or RIP process.
type IGPProcess struct {
	VRF        *VRF
	Family     Family
	ID         string
	Config     []*Element
	Interfaces []*IGPInterface
	// ExportPolicy redistributes routes of the main RIB.
	ExportPolicy string
	Defaults     []*GeneratedRoute
	Summaries    []*Summary
	// Attached is set for an IS-IS router of both levels, which gives level 1 a default route.
	Attached bool
}

// An IGPInterface is, as a fact, an interface that takes part in an IGP.
type IGPInterface struct {
	Interface *Interface
	Process   *IGPProcess
	// Config holds the statements that enable the IGP on it and configure it or its area.
	Config []*Element
	// Prefixes are what it advertises.
	Prefixes []netip.Prefix
	// Cost is added to the metric of a route received on it. It is unknownMetric for EIGRP.
	Cost int64
	Area string
	// Stub is set in an OSPF area that gets a default route from its border routers.
	Stub                       bool
	ImportPolicy, ExportPolicy string
}

func (i *IGPInterface) String() string { return fmt.Sprintf("%s on %s", i.Process.Family, i.Interface) }

// An Adjacency is, as a fact, two IGP neighbours that see each other.
type Adjacency struct{ A, B *IGPInterface }

func newAdjacency(a, b *IGPInterface) Adjacency {
	if b.Interface.before(a.Interface) {
		return Adjacency{b, a}
	}
	return Adjacency{a, b}
}

func (a Adjacency) String() string {
	return fmt.Sprintf("%s adjacency between %s and %s", a.A.Process.Family, a.A.Interface, a.B.Interface)
}

var igpInterfaceRule = &rule[*IGPInterface]{
	name:  "IGP interface",
	doc:   "An interface runs an IGP through the process and the statements that enable it there.",
	infer: inferIGPInterface,
}

func inferIGPInterface(in *inference, i *IGPInterface) {
	in.need(i.Interface)
	in.need(facts(i.Process.Config)...)
	in.need(facts(i.Config)...)
}

var adjacencyRule = &rule[Adjacency]{
	name:    "IGP adjacency",
	formula: "e ← {c}",
	doc:     "An IGP adjacency needs a link, and the IGP running on both its ends.",
	infer:   inferAdjacency,
}

func inferAdjacency(in *inference, a Adjacency) {
	in.need(a.A, a.B, newLink(a.A.Interface, a.B.Interface))
}

const unknownMetric = -1

// An advertisement is what an IGP process tells its neighbours about a prefix.
type advertisement struct {
	process *IGPProcess
	prefix  netip.Prefix
	// protocol and metric are those that the receiver's route implies.
	protocol Protocol
	metric   int64
	// area is the OSPF area into which it is sent.
	area string
}

func (a advertisement) String() string {
	return fmt.Sprintf("%s advertisement of %s by %s", a.process.Family, a.prefix, a.process.VRF)
}

// A neighbor is the far end of an adjacency.
type neighbor struct{ local, remote *IGPInterface }

func (in *inference) neighbors(process *IGPProcess) []neighbor {
	var all []neighbor
	for _, local := range process.Interfaces {
		remotes, err := in.network.Neighbors(local)
		in.ok(err)
		for _, remote := range remotes {
			all = append(all, neighbor{local, remote})
		}
	}
	return all
}

// nextHops returns the neighbours of a process that a route points to.
func (in *inference) nextHops(process *IGPProcess, r *Route) []neighbor {
	neighbors := filter(in.neighbors(process), func(n neighbor) bool {
		return r.NextHop.Interface == "" || r.NextHop.Interface == n.local.Interface.Name
	})
	exact := filter(neighbors, func(n neighbor) bool { return n.remote.Interface.has(r.NextHop.IP) })
	if len(exact) == 0 && r.NextHop.Interface != "" {
		return neighbors // an unnumbered link has no address of its own
	}
	return exact
}

var mainFromIGPRule = &rule[*Route]{
	name:    "IGP route",
	formula: "f ← r ← m, e",
	doc:     "An IGP route comes from its next hop's advertisement, over an adjacency and through any filters.",
	when:    inMainRIB(OSPF, ISIS, EIGRP, RIP),
	infer:   inferMainFromIGP,
}

// inferMainFromIGP takes two steps at once, since Batfish shows no IGP RIB.
func inferMainFromIGP(in *inference, r *Route) {
	var c, own choice
	for _, process := range filter(r.VRF.IGPs, func(p *IGPProcess) bool { return p.Family == r.Protocol.Family() }) {
		for _, n := range in.nextHops(process, r) {
			c = append(c, in.receive(n, *r)...)
		}
	}
	if in.settled(c) || in.settled(in.leaked(r)) {
		return
	}
	// A router also installs some of what it originates, such as a summary's discard route.
	for _, process := range filter(r.VRF.IGPs, func(p *IGPProcess) bool { return p.Family == r.Protocol.Family() }) {
		for _, o := range in.origins(advertisement{process: process, prefix: r.Prefix, protocol: r.Protocol}) {
			own.add(o.facts...)
		}
	}
	in.oneOf(own, "its next hop is not a neighbour in %s", r.Protocol.Family())
}

// receive returns the ways in which a route comes from a neighbour, through the filters of both ends.
func (in *inference) receive(n neighbor, r Route) choice {
	sent := advertisement{n.remote.Process, r.Prefix, r.Protocol, r.Metric, n.remote.Area}
	if r.Metric == unknownMetric || n.local.Cost == unknownMetric {
		sent.metric = unknownMetric
	} else if r.Protocol != "ospfE2" {
		sent.metric -= n.local.Cost
	}
	through := func(i *IGPInterface, policy string) []passage {
		r.VRF = i.Interface.VRF
		// The route did arrive, so a filter that seems to refuse it is an error in the simulation.
		passages := in.pass(PolicyInput{Device: r.VRF.Device, Policy: policy, Route: r, Import: i == n.local})
		if len(passages) == 0 && r.Metric != unknownMetric {
			in.gap("policy %s on %s does not permit it in simulation", policy, r.VRF.Device.Name)
		}
		return slices.Concat(passages, []passage{{}})[:max(1, len(passages))]
	}
	var c choice
	for _, out := range through(n.remote, n.remote.ExportPolicy) {
		for _, into := range through(n.local, n.local.ImportPolicy) {
			c.add(in.via(into, in.via(out, newAdjacency(n.local, n.remote), sent)...)...)
		}
	}
	return c
}

// A source is one way for a process to come by a prefix.
type source struct {
	facts  []Fact
	metric int64
}

var advertisementRule = &rule[advertisement]{
	name:    "IGP advertisement",
	formula: "m ← r; m ← f, e, {c}",
	doc:     "An IGP advertises a route that it originates or has learned, whichever has the metric that was seen.",
	infer:   inferAdvertisement,
}

// inferAdvertisement takes equal-cost routes as alternatives.
func inferAdvertisement(in *inference, a advertisement) {
	learned, origins := in.learned(a), in.origins(a)
	sources := filter(slices.Concat(origins, learned), func(s source) bool { return s.metric == a.metric && s.metric != unknownMetric })
	if len(sources) == 0 {
		if sources = learned; len(sources) == 0 {
			sources = origins
		}
	}
	var c choice
	for _, s := range sources {
		c.add(s.facts...)
	}
	if !in.settled(c) {
		in.oneOf(in.shadowed(a), "no router that it can reach originates the prefix")
	}
}

// learned returns the routes in the main RIB that the process got from its own neighbours.
func (in *inference) learned(a advertisement) []source {
	var sources []source
	for _, r := range in.routes(MainRIB, a.process.VRF, a.prefix, Exact) {
		if r.Protocol.Family() != a.process.Family || r.Protocol.external() != a.protocol.external() {
			continue
		}
		if hops := in.nextHops(a.process, r); len(hops) > 0 {
			all := []Fact{r}
			if a.protocol == "ospfIA" && hops[0].local.Area != a.area {
				all = append(all, a.process.border(a.area, hops[0].local.Area)...)
			}
			sources = append(sources, source{all, r.Metric})
		}
	}
	return sources
}

// origins returns the ways in which the process itself brings a prefix into the IGP.
func (in *inference) origins(a advertisement) []source {
	if a.protocol.external() {
		return in.redistributed(a)
	}
	process := a.process
	var sources []source
	for _, i := range process.Interfaces {
		if !slices.Contains(i.Prefixes, a.prefix) || a.protocol == "ospfIS" {
			continue
		}
		all := []Fact{i}
		if a.protocol == "ospfIA" {
			all = append(all, process.border(a.area, i.Area)...)
		}
		sources = append(sources, source{all, i.Cost})
	}
	for _, s := range process.Summaries {
		if s.Prefix == a.prefix && s.Area != a.area && a.protocol != "ospf" {
			sources = append(sources, source{append(process.border(a.area, s.Area), s), a.metric})
		}
	}
	if a.prefix.Bits() == 0 && a.protocol == "ospfIA" && process.givesDefault(a.area) {
		sources = append(sources, source{process.border(a.area), a.metric})
	}
	if a.prefix.Bits() == 0 && a.protocol == "isisL1" && process.Attached {
		sources = append(sources, source{facts(process.Config), 0})
	}
	return sources
}

// redistributed returns the routes that the process takes in through its export policy (m ← f, e, {c}).
func (in *inference) redistributed(a advertisement) []source {
	process, vrf := a.process, a.process.VRF
	if process.ExportPolicy == "" {
		return nil
	}
	var sources []source
	add := func(p passage, ways choice) {
		// Only an OSPF policy decides the type of the route that results.
		if process.Family != OSPF || p.route.Protocol == a.protocol {
			for _, all := range ways {
				sources = append(sources, source{slices.Concat(all, facts(process.Config)), p.route.Metric})
			}
		}
	}
	for _, r := range in.routes(MainRIB, vrf, a.prefix, Exact) {
		if r.Protocol.Family() == process.Family && len(in.nextHops(process, r)) > 0 {
			continue
		}
		from := r.Protocol.Family()
		if from == Aggregate { // "redistribute bgp" takes BGP's aggregates too
			from = BGP
		}
		key := Key{Kind: KindRedistribute, VRF: vrf.Name, Protocol: process.Family, Name: strings.TrimSpace(process.ID + " " + string(from))}
		for _, p := range in.passEntry(process.ExportPolicy, r, process.Family) {
			add(p, vrf.Device.withStatement(key, in.via(p, r)))
		}
	}
	for _, g := range process.Defaults {
		if g.Prefix != a.prefix || g.Contributors.IsValid() && len(in.contributors(g)) == 0 {
			continue
		}
		for _, p := range in.pass(PolicyInput{Device: vrf.Device, Policy: process.ExportPolicy, Route: g.route(), Into: process.Family}) {
			add(p, choice{in.via(p, g)})
		}
	}
	return sources
}
