package ifg

import (
	"fmt"
	"net/netip"
	"slices"
)

// A nextHop is the resolution of a next-hop address in the main RIB.
type nextHop struct {
	vrf *VRF
	ip  netip.Addr
	// own is the prefix of the route being resolved if it contains ip; a route cannot resolve itself.
	own netip.Prefix
	bgp bool
	// direct is set if only a connected route will do.
	direct bool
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
	if r.Protocol.Family() == Static {
		isDirect := func(s *StaticRoute) bool { return s.NextHop == r.NextHop && s.Admin == r.Admin && s.Direct }
		n.direct = slices.ContainsFunc(r.VRF.Statics[r.Prefix], isDirect)
	}
	return n, n.ip.IsValid() && r.NextHop.Interface == "" && r.NextHop.VRF == "" && r.NextHop.VNI == 0
}

// nextHopFacts returns what must hold for a route's next hop to be usable.
func (r *Route) nextHopFacts() []Fact {
	device := r.VRF.Device
	if n, ok := r.recursive(); ok {
		return []Fact{n}
	}
	if iface := device.Interfaces[r.NextHop.Interface]; iface != nil {
		return []Fact{iface}
	}
	if vrf := device.VRFs[r.NextHop.VRF]; vrf != nil {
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
		resolvers = prefer(resolvers, func(r resolver) bool { return n.mayHaveTaken(r.route) })
	}
	var c choice
	for _, r := range resolvers {
		c.add(append(r.route.forwarding(n.out, n.gateway), r.through...)...)
	}
	in.oneOf(c, "no route in the main RIB resolves it")
}

// mayHaveTaken is false for an equal-cost route that plainly leads elsewhere than the packet went.
func (n nextHop) mayHaveTaken(r *Route) bool {
	hop := r.NextHop
	_, recursive := r.recursive()
	attached, _ := n.vrf.attached(hop.IP)
	if recursive && attached == nil { // it is too soon to tell
		return true
	}
	sameInterface := hop.Interface == "" || hop.Interface == n.out.Name
	sameGateway := !hop.IP.IsValid() || hop.IP == n.gateway
	return sameInterface && sameGateway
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

// A resolver is a route that resolves a next hop, with the clauses that allow it to.
type resolver struct {
	route   *Route
	through []Fact
}

// matches returns the routes of the main RIB that contain a next hop, longest first.
func (in *inference) matches(n nextHop) []*Route {
	contains := func(r *Route) bool {
		// A BGP route may rest on another protocol's route for its own prefix.
		return r.Prefix.Contains(n.ip) && (r.Prefix != n.own || n.bgp && r.Protocol.Family() != BGP)
	}
	var matches []*Route
	if _, subnet := n.vrf.attached(n.ip); subnet.IsValid() {
		// Nothing shorter than a connected subnet can win, and subnets batch better than addresses.
		matches = filter(in.routes(MainRIB, n.vrf, subnet, Within), contains)
	}
	if len(matches) == 0 && !in.waiting {
		host := netip.PrefixFrom(n.ip, n.ip.BitLen())
		matches = filter(in.routes(MainRIB, n.vrf, host, Covering), contains)
	}
	slices.SortStableFunc(matches, func(a, b *Route) int { return b.Prefix.Bits() - a.Prefix.Bits() })
	return matches
}

// resolvers returns the longest matches that the resolution policy permits.
func (in *inference) resolvers(n nextHop) []resolver {
	policy := n.vrf.ResolutionPolicy
	if n.bgp && n.vrf.BGP != nil {
		policy = n.vrf.BGP.ResolutionPolicy
	}
	var resolvers []resolver
	for _, r := range in.matches(n) {
		outmatched := len(resolvers) > 0 && r.Prefix != resolvers[0].route.Prefix
		if outmatched || in.waiting {
			break
		}
		if r.Protocol.Family() == Connected {
			resolvers = append(resolvers, resolver{route: r})
			continue
		}
		if n.direct {
			continue
		}
		for _, p := range in.passEntry(policy, r, "") {
			resolvers = append(resolvers, resolver{r, in.via(p)})
		}
	}
	return resolvers
}
