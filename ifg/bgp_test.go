package ifg

import "testing"

// speaker makes a router that runs BGP.
func speaker(name, routerID string) *VRF {
	vrf := router(name)
	vrf.BGP = &BGPProcess{VRF: vrf, Config: lines("router bgp"), RouterID: ip(routerID)}
	return vrf
}

func TestABGPRouteLeakedFromAnotherVRFNeedsTheOriginal(t *testing.T) {
	l, r1 := newLab(t), speaker("r1", "1.1.1.1")
	process := r1.BGP.Config[0]
	blue, red := addVRF(r1.Device, "blue"), addVRF(r1.Device, "red")
	copied := l.route(BGPRIB, r1, "bgp", lan, NextHop{VRF: "blue"})
	r1.Leaks = []*Leak{
		{From: blue, Source: BGPRIB, Target: BGPRIB, Config: lines("import")},
		{From: red, Source: BGPRIB, Target: BGPRIB},
	}
	l.route(BGPRIB, red, "bgp", lan, NextHop{})
	l.route(BGPRIB, blue, "bgp", lan, NextHop{VRF: DefaultVRF})
	l.route(BGPRIB, blue, "bgp", lan, NextHop{}).ReceivedFrom = ip("10.0.0.2")
	l.route(BGPRIB, blue, "bgp", lan, NextHop{}).Backup = true
	l.expect(copied, process, gap("no VRF of the device leaks it"))
	l.expectWaves(copied, "bgp routes for 192.0.2.0/24 on r1 (VRF blue)")

	original := l.route(BGPRIB, blue, "bgp", lan, NextHop{})
	l.route(BGPRIB, blue, "bgp", lan, NextHop{}).ASPath = "7"
	l.route(BGPRIB, blue, "bgp", lan, NextHop{}).Originator = ip("7.7.7.7")
	l.expect(copied, process, original, r1.Leaks[0].Config[0])
}

func TestRoutesPassBetweenAVRFAndEVPN(t *testing.T) {
	l, r1 := newLab(t), router("r1")
	tenant := addVRF(r1.Device, "tenant")
	r1.Leaks = []*Leak{{From: tenant, Source: BGPRIB, Target: EVPNRIB}}
	tenant.Leaks = []*Leak{
		{From: r1, Source: EVPNRIB, Target: BGPRIB},
		{From: addVRF(r1.Device, "other"), Source: BGPRIB, Target: BGPRIB},
	}
	tunnel := NextHop{IP: ip("2.2.2.2"), VNI: 10}
	fromEVPN := l.route(BGPRIB, tenant, "bgp", lan, tunnel)
	l.route(BGPRIB, tenant.Leaks[1].From, "bgp", lan, tunnel)
	l.expect(fromEVPN, l.route(EVPNRIB, r1, "bgp", lan, tunnel))

	intoEVPN := l.route(EVPNRIB, r1, "bgp", lan, NextHop{})
	l.route(BGPRIB, tenant, "bgp", lan, NextHop{}).ASPath = "7"
	l.route(BGPRIB, tenant, "bgp", lan, NextHop{}).Originator = ip("7.7.7.7")
	l.expect(intoEVPN, gap("no VRF of the device leaks it"))
	l.expect(intoEVPN, l.route(BGPRIB, tenant, "bgp", lan, via("10.0.0.2")))
}

func TestAReceivedRouteNeedsItsMessageAndItsNextHop(t *testing.T) {
	l, r1 := newLab(t), speaker("r1", "1.1.1.1")
	r := l.route(BGPRIB, r1, "ibgp", lan, via("10.0.0.2"))
	r.ReceivedFrom = ip("10.0.0.2")
	l.expect(r, imported{r}, nextHop{vrf: r1, ip: ip("10.0.0.2"), bgp: true})

	evpn := l.route(EVPNRIB, r1, "bgp", lan, NextHop{IP: ip("2.2.2.2"), VNI: 10})
	l.expect(evpn, imported{evpn})
}

func TestABGPAggregateNeedsTheProcessAndAStatement(t *testing.T) {
	l, r1 := newLab(t), speaker("r1", "1.1.1.1")
	r := l.route(BGPRIB, r1, "aggregate", lan, NextHop{})
	r1.BGP.Aggregates = []*GeneratedRoute{{VRF: r1, Prefix: cidr("10.0.0.0/8")}}
	l.expect(r, r1.BGP.Config[0], gap("the BGP process has no such aggregate"))

	ofBGP, ofVRF := &GeneratedRoute{VRF: r1, Prefix: cidr(lan)}, &GeneratedRoute{VRF: r1, Prefix: cidr(lan)}
	r1.BGP.Aggregates = append(r1.BGP.Aggregates, ofBGP)
	r1.Generated = []*GeneratedRoute{ofVRF}
	l.expect(r, r1.BGP.Config[0], anyOf{ofBGP, ofVRF})
}

// originating makes a router with a local BGP route for lan, taken in by some policies.
func (l *lab) originating(from Protocol, policies ...string) (r1 *VRF, r *Route, process *Element) {
	r1 = speaker("r1", "1.1.1.1")
	r1.BGP.OriginationPolicies = policies
	r = l.route(BGPRIB, r1, "bgp", lan, NextHop{})
	r.SourceProtocol = from
	return r1, r, r1.BGP.Config[0]
}

func TestARedistributedRouteNeedsItsSourceItsClauseAndItsStatement(t *testing.T) {
	l := newLab(t)
	r1, r, process := l.originating("ospfE2", "IN")
	r1.BGP.NetworkPolicy = "ONLY-FOR-KERNEL-ROUTES"
	clause := l.permit("IN")
	l.expect(r, process, gap("no network or redistribute statement takes in a ospfE2 route for it"))

	source := l.route(MainRIB, r1, "ospfE2", lan, NextHop{})
	l.expect(r, process, source, clause)
	l.expectInput(PolicyInput{Device: r1.Device, Policy: "IN", Route: *source, Into: BGP})
	l.expectFailure("ospfE2 routes", r, process)

	key := Key{Kind: KindRedistribute, Protocol: BGP, Name: "ospf"}
	first, second := addStatement(r1, key), addStatement(r1, key)
	l.expect(r, process, anyOf{allOf{first, source, clause}, allOf{second, source, clause}})
}

func TestARouteLetInForItsPrefixNeedsItsNetworkStatement(t *testing.T) {
	l := newLab(t)
	r1, r, process := l.originating("kernel", "IN")
	addStatement(r1, Key{Kind: KindRedistribute, Protocol: BGP, Name: "kernel"})
	network := addStatement(r1, Key{Kind: KindNetwork, Protocol: BGP, Name: lan})
	source := l.route(MainRIB, r1, "kernel", lan, NextHop{})
	l.always("IN", Outcome{Permit: true, ByPrefix: true})
	l.expect(r, process, network, source)

	r1.BGP.NetworkPolicy = "NETWORKS"
	l.deny("NETWORKS")
	l.expect(r, process, network, source)

	// A statement that needs no route in the main RIB does not rest on one.
	l.always("NETWORKS", Outcome{Permit: true, ByPrefix: true})
	l.expect(r, process, network)
	l.expectInput(PolicyInput{Device: r1.Device, Policy: "NETWORKS", Route: *source, Into: BGP})
}

func TestAMissingStatementIsAGapUnlessExportPoliciesDoItsWork(t *testing.T) {
	l := newLab(t)
	r1, r, process := l.originating("static", "")
	source := l.route(MainRIB, r1, "static", lan, NextHop{})
	r1.Device.Located = true
	const standIn = "redistribute static on r1"
	all, _ := l.build(r).Basis(r)
	if len(all) != 3 || all[1].String() != standIn {
		t.Errorf("got %v, want the process, %s and the source", all, standIn)
	}

	r1.Device.ExportsMainRIB = true
	l.expect(r, process, source)
	l.expect(r, process, source, addStatement(r1, Key{Kind: KindRedistribute, Protocol: BGP, Name: "static"}))
}

func TestTheOriginThatGivesTheRoutesAttributesIsPreferred(t *testing.T) {
	for _, differ := range []func(*Route){
		func(r *Route) { r.Origin = "egp" },
		func(r *Route) { r.Communities = "1:1" },
		func(r *Route) { r.NextHop = via("10.0.0.2") },
	} {
		l := newLab(t)
		r1, r, process := l.originating("static", "OTHER", "SAME", "TWIN")
		source := l.route(MainRIB, r1, "static", lan, NextHop{})
		l.permit("OTHER", differ)
		l.expect(r, process, anyOf{allOf{source, l.permit("SAME")}, allOf{source, l.permit("TWIN")}})
	}
}
