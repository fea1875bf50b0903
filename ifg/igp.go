package ifg

import (
	"fmt"
	"net/netip"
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
	Stub bool
	// NoSummaries is set in one that gets no route of another area either.
	NoSummaries                bool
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
	family := r.Protocol.Family()
	processes := filter(r.VRF.IGPs, func(p *IGPProcess) bool { return p.Family == family })
	var received choice
	for _, process := range processes {
		for _, n := range in.nextHops(process, r) {
			received = append(received, in.receive(n, r)...)
		}
	}
	if in.settled(received) || in.settled(in.leaked(r)) {
		return
	}
	// A router also installs some of what it originates, such as a summary's discard route.
	var own choice
	for _, process := range processes {
		for _, o := range in.origins(advertisement{process: process, prefix: r.Prefix, protocol: r.Protocol}) {
			own.add(o.facts...)
		}
	}
	in.oneOf(own, "its next hop is not a neighbour in %s", family)
}

// receive returns the ways in which a route comes from a neighbour, through the filters of both ends.
func (in *inference) receive(n neighbor, r *Route) choice {
	sent := advertisement{n.remote.Process, r.Prefix, r.Protocol, n.sentMetric(r), n.remote.Area}
	through := func(i *IGPInterface, policy string) []passage {
		vrf := i.Interface.VRF
		input := PolicyInput{Device: vrf.Device, Policy: policy, Route: *r, Import: i == n.local}
		input.Route.VRF = vrf
		if passages := in.pass(&input); len(passages) > 0 {
			return passages
		}
		// The route did arrive, so a filter that seems to refuse it is an error in the simulation.
		if r.Metric != unknownMetric {
			in.gap("policy %s on %s does not permit it in simulation", policy, vrf.Device.Name)
		}
		return []passage{{}}
	}
	var c choice
	for _, out := range through(n.remote, n.remote.ExportPolicy) {
		for _, into := range through(n.local, n.local.ImportPolicy) {
			exported := in.via(out, newAdjacency(n.local, n.remote), sent)
			c.add(in.via(into, exported...)...)
		}
	}
	return c
}

// sentMetric returns the metric that a route had when the neighbour advertised it.
func (n neighbor) sentMetric(r *Route) int64 {
	switch {
	case r.Metric == unknownMetric || n.local.Cost == unknownMetric:
		return unknownMetric
	case r.Protocol == "ospfE2": // links add nothing to a type 2 metric
		return r.Metric
	}
	return r.Metric - n.local.Cost
}
