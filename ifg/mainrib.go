package ifg

import (
	"fmt"
	"net/netip"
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
	// Junos keeps a discarding local route for the address of an interface that is down.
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
	if r.Protocol.Family() == Aggregate &&
		in.anyOf(each(filter(r.VRF.Generated, func(g *GeneratedRoute) bool { return g.Prefix == r.Prefix }))) {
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
	if r.NextHop.VRF != "" && r.RIB == BGPRIB && r.NextHop.VRF != leak.From.Name {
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
	if len(sources) == 0 && leak.Peer != nil && !in.waiting { // a rib-group copies what it receives, best or not
		sources = filter(in.backups(leak.Source, leak.From, r.Prefix), fits)
	}
	return prefer(sources, func(s *Route) bool { return s.Originator == r.Originator && s.ASPath == r.ASPath })
}

// A nextHop is the resolution of a next-hop address in the main RIB.
type nextHop struct {
	vrf *VRF
	ip  netip.Addr
	// own is the prefix of the route being resolved if it contains ip; a route cannot resolve itself.
	own netip.Prefix
	bgp bool
	// out and gateway, if set, keep only the resolutions that a packet was seen to take.
	out     *Interface
	gateway netip.Addr
}

func (n nextHop) String() string { return fmt.Sprintf("next hop %s on %s", n.ip, n.vrf) }

// recursive returns the resolution that a route needs, if its next hop is a bare address.
func (r *Route) recursive() (nextHop, bool) {
	n := nextHop{vrf: r.VRF, ip: r.NextHop.IP, bgp: r.Protocol.Family() == BGP}
	if r.Prefix.Contains(n.ip) {
		n.own = r.Prefix
	}
	return n, n.ip.IsValid() && r.NextHop.Interface == "" && r.NextHop.VRF == "" && r.NextHop.VNI == 0
}

// nextHopFacts returns what must hold for a route's next hop to be usable.
func (r *Route) nextHopFacts() []Fact {
	device := r.VRF.Device
	if n, ok := r.recursive(); ok {
		return []Fact{n}
	} else if iface := device.Interfaces[r.NextHop.Interface]; iface != nil {
		return []Fact{iface}
	} else if vrf := device.VRFs[r.NextHop.VRF]; vrf != nil {
		return facts(vrf.Config)
	}
	return nil
}

var nextHopRule = &rule[nextHop]{
	name:    "next hop",
	formula: "f ← r, f",
	doc:     "A next-hop address is resolved by any one of its longest matches in the main RIB.",
	infer:   inferNextHop,
}

func inferNextHop(in *inference, n nextHop) {
	resolvers := in.resolvers(n)
	if n.out != nil {
		// Drop the equal-cost routes that plainly lead elsewhere.
		resolvers = prefer(resolvers, func(r resolver) bool {
			hop := r.route.NextHop
			_, deeper := r.route.recursive()
			if attached, _ := n.vrf.attached(hop.IP); deeper && attached == nil {
				return true
			}
			return (hop.Interface == "" || hop.Interface == n.out.Name) && (!hop.IP.IsValid() || hop.IP == n.gateway)
		})
	}
	var c choice
	for _, r := range resolvers {
		c.add(append(r.route.forwarding(n.out, n.gateway), r.through...)...)
	}
	in.oneOf(c, "no route in the main RIB resolves it")
}

// forwarding returns the facts by which a route sent a packet out of an interface, if one is given.
func (r *Route) forwarding(out *Interface, gateway netip.Addr) []Fact {
	n, recursive := r.recursive()
	if out == nil || !recursive || n.ip == gateway {
		return []Fact{r}
	}
	n.out, n.gateway = out, gateway
	return []Fact{r, n}
}

type resolver struct {
	route   *Route
	through []Fact
}

func (in *inference) resolvers(n nextHop) []resolver {
	var candidates []*Route
	if _, subnet := n.vrf.attached(n.ip); subnet.IsValid() {
		// Nothing shorter than a connected subnet can win, and subnets batch better than addresses.
		candidates = in.routes(MainRIB, n.vrf, subnet, Within)
	}
	contains := func(r *Route) bool {
		// A BGP route may rest on another protocol's route for its own prefix.
		return r.Prefix.Contains(n.ip) && (r.Prefix != n.own || n.bgp && r.Protocol.Family() != BGP)
	}
	if candidates = filter(candidates, contains); len(candidates) == 0 && !in.waiting {
		candidates = filter(in.routes(MainRIB, n.vrf, netip.PrefixFrom(n.ip, n.ip.BitLen()), Covering), contains)
	}
	slices.SortStableFunc(candidates, func(a, b *Route) int { return b.Prefix.Bits() - a.Prefix.Bits() })

	policy := n.vrf.ResolutionPolicy
	if n.bgp && n.vrf.BGP != nil {
		policy = n.vrf.BGP.ResolutionPolicy
	}
	var resolvers []resolver
	for _, r := range candidates {
		if len(resolvers) > 0 && r.Prefix != resolvers[0].route.Prefix || in.waiting {
			break
		}
		if r.Protocol.Family() == Connected {
			resolvers = append(resolvers, resolver{route: r})
			continue
		}
		for _, p := range in.passEntry(policy, r, "") {
			resolvers = append(resolvers, resolver{r, in.via(p)})
		}
	}
	return resolvers
}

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
		for _, p := range in.pass(PolicyInput{Device: g.VRF.Device, Policy: g.AttributePolicy, Route: g.route(), Into: BGP}) {
			c.add(in.via(p)...)
		}
		in.anyOf(c)
	}
	if g.Contributors.IsValid() {
		in.oneOf(in.contributors(g), "no route activates it")
	}
}

func (in *inference) contributors(g *GeneratedRoute) choice {
	rib := MainRIB
	if g.FromBGP {
		rib = BGPRIB
	}
	var c choice
	for _, r := range in.routes(rib, g.VRF, g.Contributors, Within) {
		// A default route may be generated from another default; an aggregate needs a longer prefix.
		itself := r.Prefix == g.Prefix && (r.Protocol.Family() == Aggregate || g.Prefix.Bits() > 0 || g.GenerationPolicy == "")
		if !itself {
			c = append(c, in.admit(g.GenerationPolicy, r)...)
		}
	}
	return c
}

// route is the generated route as a policy sees it.
func (g *GeneratedRoute) route() Route {
	return Route{
		VRF: g.VRF, Prefix: g.Prefix, Protocol: Protocol(Aggregate), Tag: NoTag,
		Attributes: Attributes{Origin: "incomplete", SourceProtocol: Protocol(Aggregate), LocalPref: defaultLocalPref},
	}
}
