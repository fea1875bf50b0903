package ifg

import (
	"fmt"
	"net/netip"
	"slices"
	"strings"
)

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
	learned := in.learned(a)
	origins := in.origins(a)
	sources := filter(slices.Concat(origins, learned), func(s source) bool {
		return s.metric == a.metric && s.metric != unknownMetric
	})
	// If the metric does not tell, a route that was learned is the better guess.
	if len(sources) == 0 {
		sources = learned
	}
	if len(sources) == 0 {
		sources = origins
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
		// ospfIS is the discard route of a summary, which no interface gives.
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
	isDefault := a.prefix.Bits() == 0
	if isDefault && a.protocol == "ospfIA" && process.givesDefault(a.area) {
		sources = append(sources, source{process.border(a.area), a.metric})
	}
	if isDefault && a.protocol == "isisL1" && process.Attached {
		sources = append(sources, source{facts(process.Config), 0})
	}
	return sources
}

// redistributed returns the routes that the process takes in through its export policy.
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
		learned := r.Protocol.Family() == process.Family && len(in.nextHops(process, r)) > 0
		if learned {
			continue
		}
		key := process.statementFor(r)
		for _, p := range in.passEntry(process.ExportPolicy, r, process.Family) {
			add(p, vrf.Device.withStatement(key, in.via(p, r)))
		}
	}
	for _, g := range process.Defaults {
		if g.Prefix != a.prefix || !in.active(g) {
			continue
		}
		input := PolicyInput{Device: vrf.Device, Policy: process.ExportPolicy, Route: g.route(), Into: process.Family}
		for _, p := range in.pass(&input) {
			add(p, choice{in.via(p, g)})
		}
	}
	return sources
}

// statementFor returns the key of the statement that takes a route of the main RIB into the process.
// Where the model has no generated default, default-originate lets the main RIB's own through.
func (p *IGPProcess) statementFor(r *Route) Key {
	originate := p.key(KindDefaultOriginate, "")
	if r.Prefix.Bits() == 0 && p.Defaults == nil && p.VRF.Device.Elements[originate] != nil {
		return originate
	}
	return p.redistributionOf(r.Protocol.Family())
}

// redistributionOf returns the key of the process's redistribute statement for a family of routes.
func (p *IGPProcess) redistributionOf(from Family) Key {
	if from == Aggregate { // "redistribute bgp" takes BGP's aggregates too
		from = BGP
	}
	return p.key(KindRedistribute, string(from))
}

// key names one of the process's statements.
func (p *IGPProcess) key(kind Kind, name string) Key {
	return Key{Kind: kind, VRF: p.VRF.Name, Protocol: p.Family, Name: strings.TrimSpace(p.ID + " " + name)}
}
