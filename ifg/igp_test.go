package ifg

import (
	"fmt"
	"net/netip"
	"testing"
)

// igpRouter makes a router with one IGP process.
func igpRouter(name string, family Family) *IGPProcess {
	vrf := router(name)
	vrf.IGPs = []*IGPProcess{{VRF: vrf, Family: family, ID: "1", Config: lines("router " + name)}}
	return vrf.IGPs[0]
}

// enable runs the process on a new interface in the backbone, which advertises its subnet.
func enable(p *IGPProcess, address string, cost int64) *IGPInterface {
	name := fmt.Sprint("eth", len(p.Interfaces))
	i := &IGPInterface{
		Interface: addInterface(p.VRF, name, address), Process: p, Config: lines("network " + address),
		Prefixes: []netip.Prefix{cidr(address).Masked()}, Cost: cost, Area: backbone,
	}
	p.Interfaces = append(p.Interfaces, i)
	return i
}

// join makes two processes neighbours over a new link, and returns it as the first sees it.
func (l *lab) join(a, b *IGPProcess, cost int64) neighbor {
	subnet := fmt.Sprint("10.0.", len(l.neighbors)/2)
	n := neighbor{enable(a, subnet+".1/24", cost), enable(b, subnet+".2/24", cost)}
	l.neighbors[n.local] = []*IGPInterface{n.remote}
	l.neighbors[n.remote] = []*IGPInterface{n.local}
	return n
}

// learn gives a router a route for lan through a neighbour.
func (l *lab) learn(n neighbor, protocol Protocol, metric int64) *Route {
	hop := NextHop{IP: n.remote.Interface.Addresses[0].Addr(), Interface: n.local.Interface.Name}
	r := l.route(MainRIB, n.local.Process.VRF, protocol, lan, hop)
	r.Metric = metric
	return r
}

// advertised is an advertisement of lan into the backbone.
func advertised(p *IGPProcess, protocol Protocol, metric int64) advertisement {
	return advertisement{p, cidr(lan), protocol, metric, backbone}
}

// heard is what it takes to hear of lan from a neighbour, with no filters.
func heard(n neighbor, protocol Protocol, metric int64) allOf {
	return allOf{newAdjacency(n.local, n.remote), advertised(n.remote.Process, protocol, metric)}
}

const noOrigin gap = "no router that it can reach originates the prefix"

func TestAnAdjacencyNeedsTheIGPOnBothEndsOfALink(t *testing.T) {
	l := newLab(t)
	n := l.join(igpRouter("r1", OSPF), igpRouter("r2", OSPF), 1)
	a, b := n.local, n.remote
	if newAdjacency(a, b) != (Adjacency{a, b}) || newAdjacency(b, a) != (Adjacency{a, b}) {
		t.Error("the ends are not in the order of their devices")
	}
	l.expect(Adjacency{a, b}, a, b, link{a.Interface, b.Interface})
	l.expect(a, a.Interface, a.Config[0], a.Process.Config[0])
}

func TestAnIGPRouteComesFromItsNextHopAtTheMetricLessTheLinksCost(t *testing.T) {
	for _, c := range []struct {
		protocol   Protocol
		cost, sent int64
	}{
		{"ospf", 10, 20}, {"ospfE1", 10, 20}, {"ospfE2", 10, 30}, {"isisL2", 10, 20}, {"rip", 1, 29},
		{"eigrp", unknownMetric, unknownMetric},
	} {
		l, family := newLab(t), c.protocol.Family()
		n := l.join(igpRouter("r1", family), igpRouter("r2", family), c.cost)
		r := l.learn(n, c.protocol, 30)
		l.expect(r, heard(n, c.protocol, c.sent)...)
		l.expectFailure("neighbours", r)
	}
}

func TestTheNextHopPicksTheNeighbour(t *testing.T) {
	l, r1 := newLab(t), igpRouter("r1", OSPF)
	n, other := l.join(r1, igpRouter("r2", OSPF), 1), l.join(r1, igpRouter("r3", OSPF), 1)
	l.neighbors[n.local] = append(l.neighbors[n.local], other.remote)
	r := l.learn(n, "ospf", 3)
	l.expect(r, heard(n, "ospf", 2)...)

	r.NextHop.Interface = ""
	l.expect(r, heard(n, "ospf", 2)...)

	r.NextHop = via("169.254.0.1")
	l.expect(r, gap("its next hop is not a neighbour in ospf"))

	r.NextHop.Interface = other.local.Interface.Name
	l.expect(r, heard(other, "ospf", 2)...)

	r.Protocol = "rip"
	enable(r1, "192.0.2.1/24", 1)
	l.expect(r, gap("its next hop is not a neighbour in rip"))
}

func TestAnIGPRouteGoesThroughTheFiltersOfBothEnds(t *testing.T) {
	l := newLab(t)
	n := l.join(igpRouter("r1", OSPF), igpRouter("r2", OSPF), 1)
	r := l.learn(n, "ospf", 3)
	n.remote.ExportPolicy, n.local.ImportPolicy = "OUT", "IN"
	out := l.permit("OUT")
	l.expect(r, append(heard(n, "ospf", 2), out, l.permit("IN"))...)
	atSender := *r
	atSender.VRF = n.remote.Process.VRF
	l.expectInput(PolicyInput{Device: atSender.VRF.Device, Policy: "OUT", Route: atSender})
	l.expectInput(PolicyInput{Device: r.VRF.Device, Policy: "IN", Route: *r, Import: true})

	l.deny("IN")
	l.expect(r, append(heard(n, "ospf", 2), out, gap("policy IN on r1 does not permit it in simulation"))...)

	// Without its metric, the route is too vague for a refusal to mean anything.
	r.Metric = unknownMetric
	l.expect(r, append(heard(n, "ospf", unknownMetric), out)...)
}

func TestARouterInstallsTheDiscardRouteOfItsOwnSummary(t *testing.T) {
	l, r1 := newLab(t), igpRouter("r1", OSPF)
	r1.Summaries = []*Summary{{Process: r1, Prefix: cidr(lan), Area: "1"}}
	l.expect(l.route(MainRIB, r1.VRF, "ospfIS", lan, NextHop{}), r1.Summaries[0], area{r1, true})
}

func TestAnAdvertisementComesFromWhateverHasItsMetric(t *testing.T) {
	l, r1 := newLab(t), igpRouter("r1", OSPF)
	l.expect(advertised(r1, "ospf", 5), noOrigin)

	own := enable(r1, "192.0.2.1/24", 5)
	l.expect(advertised(r1, "ospf", 99), own)

	n := l.join(r1, igpRouter("r2", OSPF), 1)
	equal, dearer := l.learn(n, "ospf", 5), l.learn(n, "ospf", 7)
	l.learn(n, "ospfE2", 5)
	l.learn(n, "static", 5)
	l.route(MainRIB, r1.VRF, "ospf", lan, via("9.9.9.9")).Metric = 5
	l.expect(advertised(r1, "ospf", 5), anyOf{own, equal})
	l.expect(advertised(r1, "ospf", 7), dearer)
	l.expect(advertised(r1, "ospf", 99), anyOf{equal, dearer})

	own.Cost = unknownMetric
	l.expect(advertised(r1, "ospf", unknownMetric), anyOf{equal, dearer})
}

func TestAnISISRouterOfBothLevelsGivesLevel1ADefault(t *testing.T) {
	l, r1 := newLab(t), igpRouter("r1", ISIS)
	a := advertisement{process: r1, prefix: cidr("0.0.0.0/0"), protocol: "isisL1"}
	l.expect(a, noOrigin)

	r1.Attached = true
	l.expect(a, r1.Config[0])
	l.expect(advertised(r1, "isisL1", 0), noOrigin)

	a.protocol = "isisL2"
	l.expect(a, noOrigin)
}

func TestAnExternalAdvertisementComesFromRedistribution(t *testing.T) {
	l, r1 := newLab(t), igpRouter("r1", OSPF)
	vrf, a := r1.VRF, advertised(r1, "ospfE2", 20)
	l.route(MainRIB, vrf, "ospfE2", lan, NextHop{}).Metric = 99 // from another process
	static := l.route(MainRIB, vrf, "static", lan, NextHop{})
	l.expect(a, noOrigin)

	r1.ExportPolicy = "OUT"
	clause := l.permit("OUT", func(r *Route) { r.Protocol, r.Metric = "ospfE2", r.Metric+20 })
	statement := addStatement(vrf, Key{Kind: KindRedistribute, Protocol: OSPF, Name: "1 static"})
	l.expect(a, static, clause, statement, r1.Config[0])
	l.expectInput(PolicyInput{Device: vrf.Device, Policy: "OUT", Route: *static, Into: OSPF})
	l.expect(advertised(r1, "ospfE1", 20), noOrigin)

	aggregate := l.route(MainRIB, vrf, "aggregate", lan, NextHop{})
	aggregate.Metric = 5
	ofBGP := addStatement(vrf, Key{Kind: KindRedistribute, Protocol: OSPF, Name: "1 bgp"})
	l.expect(advertised(r1, "ospfE2", 25), aggregate, clause, ofBGP, r1.Config[0])
}

func TestAProcessRedistributesOnlyTheRoutesOfOtherProcesses(t *testing.T) {
	l, r1 := newLab(t), igpRouter("r1", EIGRP)
	r1.ID, r1.ExportPolicy = "", "OUT"
	clause := l.permit("OUT")
	r := l.learn(l.join(r1, igpRouter("r2", EIGRP), 1), "eigrp", 0)
	a := advertised(r1, "eigrpEX", 0)
	l.expect(a, noOrigin)

	r.Protocol = "static"
	l.expect(a, r, clause, r1.Config[0])

	r.Protocol, r.NextHop = "eigrp", via("9.9.9.9")
	statement := addStatement(r1.VRF, Key{Kind: KindRedistribute, Protocol: EIGRP, Name: "eigrp"})
	l.expect(a, r, clause, statement, r1.Config[0])
}

func TestAnIGPAdvertisesItsDefaultWhileTheConditionHolds(t *testing.T) {
	l, r1 := newLab(t), igpRouter("r1", OSPF)
	g := &GeneratedRoute{VRF: r1.VRF, Prefix: cidr("0.0.0.0/0")}
	r1.ExportPolicy = "OUT"
	r1.Defaults = []*GeneratedRoute{g, {VRF: r1.VRF, Prefix: cidr(lan)}}
	clause := l.permit("OUT", func(r *Route) { r.Protocol = "ospfE2" })
	a := advertisement{process: r1, prefix: g.Prefix, protocol: "ospfE2"}
	l.expect(a, g, clause, r1.Config[0])
	l.expectInput(PolicyInput{Device: r1.VRF.Device, Policy: "OUT", Route: g.route(), Into: OSPF})

	g.Contributors = cidr(lan)
	l.expect(a, noOrigin)

	l.route(MainRIB, r1.VRF, "static", lan, NextHop{})
	l.expect(a, g, clause, r1.Config[0])
}
