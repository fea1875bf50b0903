package ifg

import (
	"net/netip"
	"testing"
)

func TestAConnectedRouteComesFromItsInterface(t *testing.T) {
	l, r1 := newLab(t), router("r1")
	eth := addInterface(r1, "eth", "192.0.2.1/24")
	for _, protocol := range []Protocol{"connected", "local", "hmm"} {
		l.expect(l.route(MainRIB, r1, protocol, lan, outOf(eth)), eth)
	}
}

func TestADiscardingLocalRouteComesFromAnInterfaceThatIsDown(t *testing.T) {
	l, r1 := newLab(t), router("r1")
	down := addInterface(r1, "down", "192.0.2.1/24")
	down.Active = false
	addInterface(r1, "other", "192.0.2.2/24").Active = false
	addInterface(r1, "up", "192.0.2.1/24")
	local := l.route(MainRIB, r1, "local", "192.0.2.1/32", NextHop{})
	l.expect(local, down.Config[0])

	local.NextHop.Interface = "unknown"
	l.expect(local, gap("no interface of the VRF has this address"))
}

func TestAMainRouteMayBeLeakedFromAnotherVRF(t *testing.T) {
	for protocol, unexplained := range map[Protocol]gap{
		"connected": "no interface of the VRF has this address",
		"static":    "the VRF has no such static route",
		"bgp":       "the BGP RIB has no entry for it",
		"ospf":      "its next hop is not a neighbour in ospf",
	} {
		l, r1 := newLab(t), router("r1")
		blue := addVRF(r1.Device, "blue")
		hop := outOf(addInterface(blue, "eth"))
		original := l.route(MainRIB, blue, protocol, lan, hop)
		l.route(MainRIB, blue, protocol, lan, via("10.9.9.9"))
		l.route(MainRIB, blue, "rip", lan, hop)
		copied := l.route(MainRIB, r1, protocol, lan, hop)
		l.expect(copied, unexplained)

		leak := &Leak{From: blue, Policy: "LEAK", Config: lines("leak")}
		r1.Leaks = []*Leak{leak}
		clause := l.permit("LEAK")
		l.expect(copied, original, leak.Config[0], clause)

		leak.Family = protocol.Family()
		l.expect(copied, original, leak.Config[0], clause)

		leak.Family = RIP
		l.expect(copied, unexplained)

		leak.Family, leak.Target = "", BGPRIB
		l.expect(copied, unexplained)

		leak.Target = MainRIB
		l.deny("LEAK")
		l.expect(copied, unexplained)
	}
}

func TestALeakOfOnePeersRoutesFallsBackOnBackups(t *testing.T) {
	l, r1 := newLab(t), router("r1")
	blue := addVRF(r1.Device, "blue")
	r1.Leaks = []*Leak{{From: blue, Source: BGPRIB, Peer: &Peer{Address: cidr("10.0.0.2/32")}}}
	received := func(from, hop string) *Route {
		r := l.route(BGPRIB, blue, "bgp", lan, via(hop))
		r.ReceivedFrom = ip(from)
		return r
	}
	received("10.0.0.6", "10.0.0.2")
	received("10.0.0.2", "10.0.0.6")
	backup := received("10.0.0.2", "10.0.0.2")
	backup.Backup = true
	copied := l.route(MainRIB, r1, "bgp", lan, via("10.0.0.2"))
	l.expect(copied, backup)
	l.expectFailure("backups", copied)

	best := received("10.0.0.2", "10.0.0.2")
	l.expect(copied, best)
	l.expectWaves(copied, "bgp routes for 192.0.2.0/24 on r1 (VRF blue)")
}

func TestAStaticRouteNeedsItsStatementAndItsTrack(t *testing.T) {
	l, r1 := newLab(t), router("r1")
	near := &StaticRoute{Admin: 1, Config: lines("near")}
	floating := &StaticRoute{Admin: 200, Config: lines("floating")}
	elsewhere := &StaticRoute{Admin: 1, NextHop: via("10.0.0.2"), Config: lines("elsewhere")}
	r1.Statics = map[netip.Prefix][]*StaticRoute{cidr(lan): {near, floating, elsewhere}}
	r := l.route(MainRIB, r1, "static", lan, NextHop{})
	l.expect(r, anyOf{near.Config[0], floating.Config[0]})

	r.Admin = 1
	l.expect(r, near.Config[0])

	track := &Track{VRF: r1}
	r1.Device.Tracks["7"] = track
	near.Track = "7"
	near.Config = append(near.Config, line("near again"))
	l.expect(r, anyOf{allOf{near.Config[0], track}, allOf{near.Config[1], track}})
}

func TestAStaticRouteNeedsAUsableNextHop(t *testing.T) {
	l, r1 := newLab(t), router("r1")
	eth, blue := addInterface(r1, "eth"), addVRF(r1.Device, "blue")
	gateway := ip("10.0.0.2")
	for hop, want := range map[NextHop][]Fact{
		{IP: gateway}:                   {nextHop{vrf: r1, ip: gateway}},
		via("192.0.2.9"):                {nextHop{vrf: r1, ip: ip("192.0.2.9"), own: cidr(lan)}},
		{Interface: "eth"}:              {eth},
		{IP: gateway, Interface: "eth"}: {eth},
		{IP: gateway, VRF: "blue"}:      {blue.Config[0]},
		{IP: gateway, VNI: 10}:          {},
	} {
		static := &StaticRoute{NextHop: hop, Config: lines("static")}
		r1.Statics = map[netip.Prefix][]*StaticRoute{cidr(lan): {static}}
		l.expect(l.route(MainRIB, r1, "static", lan, hop), append(want, static.Config[0])...)
	}
}

func TestAnInstalledBGPRouteComesFromItsEntryThroughTheTableMap(t *testing.T) {
	l, r1 := newLab(t), speaker("r1", "1.1.1.1")
	hop := via("10.0.0.2")
	installed := l.route(MainRIB, r1, "bgp", lan, hop)
	l.route(BGPRIB, r1, "ibgp", lan, hop)
	l.route(BGPRIB, r1, "bgp", lan, via("10.0.0.6"))
	l.expect(installed, gap("the BGP RIB has no entry for it"))

	entry, twin := l.route(BGPRIB, r1, "bgp", lan, hop), l.route(BGPRIB, r1, "bgp", lan, hop)
	l.expect(installed, anyOf{entry, twin})

	twin.Metric = 5
	r1.BGP.TableMap = "TABLE"
	l.expect(installed, entry, l.permit("TABLE"))
	l.expectInput(PolicyInput{Device: r1.Device, Policy: "TABLE", Route: *entry})

	// No leak is looked for until the BGP RIB is known to lack the route.
	r1.Leaks = []*Leak{{From: addVRF(r1.Device, "blue")}}
	l.route(MainRIB, r1.Leaks[0].From, "bgp", lan, hop)
	l.expectFailure("bgp routes", installed)
	l.expectWaves(installed, "bgp routes for 192.0.2.0/24 on r1", "policy TABLE")
}

func TestAnInstalledAggregateComesFromAGeneratedRouteOrElseFromBGP(t *testing.T) {
	l, r1 := newLab(t), speaker("r1", "1.1.1.1")
	installed := l.route(MainRIB, r1, "aggregate", lan, NextHop{})
	entry := l.route(BGPRIB, r1, "aggregate", lan, NextHop{})
	generated := &GeneratedRoute{VRF: r1, Prefix: cidr("10.0.0.0/8")}
	r1.Generated = []*GeneratedRoute{generated}
	l.expect(installed, entry)

	generated.Prefix = cidr(lan)
	l.expect(installed, generated)

	installed.Protocol, entry.Protocol = "bgp", "bgp"
	l.expect(installed, entry)
}

func TestANextHopIsResolvedByAnyLongestMatch(t *testing.T) {
	l, r1 := newLab(t), router("r1")
	hop := nextHop{vrf: r1, ip: ip("10.0.0.2")}
	l.expect(hop, gap("no route in the main RIB resolves it"))

	l.route(MainRIB, r1, "static", "0.0.0.0/0", NextHop{})
	left := l.route(MainRIB, r1, "ospf", "10.0.0.0/16", via("10.1.0.1"))
	right := l.route(MainRIB, r1, "ospf", "10.0.0.0/16", via("10.2.0.1"))
	l.expect(hop, anyOf{left, right})
	l.expectFailure("main routes", hop)
	l.expectWaves(hop, "main routes covering 10.0.0.2/32 on r1")
}

func TestANextHopOnASubnetIsLookedForThereFirst(t *testing.T) {
	l, r1 := newLab(t), router("r1")
	eth := addInterface(r1, "eth", "10.0.0.1/24")
	hop := nextHop{vrf: r1, ip: ip("10.0.0.2")}
	const subnet = "main routes within 10.0.0.0/24 on r1"
	l.route(MainRIB, r1, "local", "10.0.0.1/32", outOf(eth))
	l.expectWaves(hop, subnet, "main routes covering 10.0.0.2/32 on r1")

	connected := l.route(MainRIB, r1, "connected", "10.0.0.0/24", outOf(eth))
	r1.ResolutionPolicy = "NOT-FOR-CONNECTED"
	l.expect(hop, connected)
	l.expectWaves(hop, subnet)
}

func TestARouteDoesNotResolveItself(t *testing.T) {
	l, r1 := newLab(t), router("r1")
	shorter := l.route(MainRIB, r1, "static", "0.0.0.0/0", NextHop{})
	samePrefix := l.route(MainRIB, r1, "static", lan, NextHop{})
	hop := nextHop{vrf: r1, ip: ip("192.0.2.9"), own: cidr(lan)}
	l.expect(hop, shorter)

	hop.bgp = true
	l.expect(hop, samePrefix)

	samePrefix.Protocol = "ibgp"
	l.expect(hop, shorter)
}

func TestAResolutionPolicyPassesOverRoutes(t *testing.T) {
	l, r1 := newLab(t), speaker("r1", "1.1.1.1")
	longer := l.route(MainRIB, r1, "static", "10.0.0.0/24", NextHop{})
	shorter := l.route(MainRIB, r1, "ospf", "10.0.0.0/8", NextHop{})
	r1.ResolutionPolicy, r1.BGP.ResolutionPolicy = "IGP-ONLY", "FOR-BGP"
	igpOnly := l.permitOnly("IGP-ONLY", func(r Route) bool { return r.Protocol == "ospf" })
	forBGP := l.permit("FOR-BGP")
	l.expect(nextHop{vrf: r1, ip: ip("10.0.0.2")}, shorter, igpOnly)

	ofBGP := nextHop{vrf: r1, ip: ip("10.0.0.2"), bgp: true}
	l.expect(ofBGP, longer, forBGP)

	// Finding the shorter route's attributes would be a wasted question.
	shorter.Protocol = "bgp"
	l.expectWaves(ofBGP, "main routes covering 10.0.0.2/32 on r1", "policy FOR-BGP")
}

func TestAPacketsNextHopKeepsTheResolutionsThatItMayHaveTaken(t *testing.T) {
	l, r1 := newLab(t), router("r1")
	out, other := addInterface(r1, "out", "10.1.0.1/24"), addInterface(r1, "other", "10.2.0.1/24")
	gateway := ip("10.1.0.2")
	resolver := func(hop NextHop) *Route { return l.route(MainRIB, r1, "static", "10.0.0.0/24", hop) }
	byInterface := resolver(outOf(out))
	byGateway := resolver(NextHop{IP: gateway})
	byBoth := resolver(NextHop{IP: gateway, Interface: "out"})
	deeper := resolver(via("9.9.9.9"))
	resolver(outOf(other))
	resolver(via("10.2.0.2"))
	resolver(NextHop{IP: ip("9.9.9.9"), Interface: "out"})

	hop := nextHop{vrf: r1, ip: ip("10.0.0.2"), out: out, gateway: gateway}
	deeperHop := nextHop{vrf: r1, ip: ip("9.9.9.9"), out: out, gateway: gateway}
	l.expect(hop, anyOf{byInterface, byGateway, byBoth, allOf{deeper, deeperHop}})
}

func TestAnAggregateNeedsAnyOneLongerRoute(t *testing.T) {
	l, r1 := newLab(t), router("r1")
	g := &GeneratedRoute{VRF: r1, Prefix: cidr(lan), Config: lines("aggregate")}
	l.expect(g, g.Config[0])

	g.Contributors = g.Prefix
	l.route(MainRIB, r1, "static", lan, NextHop{})
	l.expect(g, g.Config[0], gap("no route activates it"))

	low := l.route(MainRIB, r1, "static", "192.0.2.0/25", NextHop{})
	high := l.route(MainRIB, r1, "ospf", "192.0.2.128/25", NextHop{})
	l.expect(g, g.Config[0], anyOf{low, high})

	g.GenerationPolicy = "STATICS"
	statics := l.permitOnly("STATICS", func(r Route) bool { return r.Protocol == "static" })
	l.expect(g, g.Config[0], low, statics)

	g.FromBGP, g.GenerationPolicy = true, ""
	l.expect(g, g.Config[0], l.route(BGPRIB, r1, "bgp", "192.0.2.0/26", NextHop{}))
}

func TestAConditionalDefaultMayComeFromAnotherDefault(t *testing.T) {
	l, r1 := newLab(t), router("r1")
	g := &GeneratedRoute{VRF: r1, Prefix: cidr("0.0.0.0/0"), Contributors: cidr("0.0.0.0/0")}
	static := l.route(MainRIB, r1, "static", "0.0.0.0/0", NextHop{})
	l.route(MainRIB, r1, "aggregate", "0.0.0.0/0", NextHop{})
	l.expect(g, gap("no route activates it"))

	g.GenerationPolicy = "IF"
	l.expect(g, static, l.permit("IF"))
}

func TestAGeneratedRouteNeedsTheClausesThatGiveItsAttributes(t *testing.T) {
	l, r1 := newLab(t), router("r1")
	g := &GeneratedRoute{VRF: r1, Prefix: cidr(lan), AttributePolicy: "PAINT"}
	l.expect(g, l.permit("PAINT"))

	seen := Route{VRF: r1, Prefix: cidr(lan), Protocol: "aggregate", Tag: NoTag}
	seen.Attributes = Attributes{Origin: "incomplete", SourceProtocol: "aggregate", LocalPref: 100}
	l.expectInput(PolicyInput{Device: r1.Device, Policy: "PAINT", Route: seen, Into: BGP})
}
