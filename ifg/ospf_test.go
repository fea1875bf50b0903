package ifg

import "testing"

func TestARouterIsInAnAreaThroughAnyInterfaceThere(t *testing.T) {
	l, r1 := newLab(t), igpRouter("r1", OSPF)
	core, one, two := enable(r1, "10.0.0.1/24", 1), enable(r1, "10.1.0.1/24", 1), enable(r1, "10.2.0.1/24", 1)
	one.Area, two.Area = "1", "2"
	l.expect(area{r1, true}, core)
	l.expect(area{r1, false}, anyOf{one, two})
}

func TestAnInterAreaAdvertisementNeedsABorderRouter(t *testing.T) {
	l, r1 := newLab(t), igpRouter("r1", OSPF)
	own := enable(r1, "192.0.2.1/24", 5)
	n := l.join(r1, igpRouter("r2", OSPF), 1)
	learned := l.learn(n, "ospf", 7)
	own.Area, n.local.Area = "1", "1"
	into := func(name string, metric int64) advertisement {
		return advertisement{r1, cidr(lan), "ospfIA", metric, name}
	}
	l.expect(into(backbone, 5), own)
	l.expect(into("2", 5), own, area{r1, true})
	l.expect(into(backbone, 7), learned)
	l.expect(into("2", 7), learned, area{r1, true})
	l.expect(into("1", 7), learned)

	// A route within an area needs no border, whatever the areas.
	l.expect(advertisement{r1, cidr(lan), "ospf", 5, "2"}, own)
	l.expect(advertisement{r1, cidr(lan), "ospf", 7, "2"}, learned)
}

func TestASummaryIsAdvertisedIntoOtherAreas(t *testing.T) {
	l, r1 := newLab(t), igpRouter("r1", OSPF)
	s := &Summary{Process: r1, Prefix: cidr(lan), Area: "1"}
	r1.Summaries = []*Summary{s, {Process: r1, Prefix: cidr("10.0.0.0/8"), Area: "1"}}
	l.expect(advertised(r1, "ospfIA", 9), s)
	l.expect(advertised(r1, "ospf", 9), noOrigin)

	s.Area = backbone
	l.expect(advertised(r1, "ospfIA", 9), noOrigin)

	// Its discard route does not come from an interface with the same prefix.
	enable(r1, "192.0.2.1/24", 0)
	l.expect(l.route(MainRIB, r1.VRF, "ospfIS", lan, NextHop{}), s, area{r1, false})
}

func TestASummaryNeedsAnyOneRouteOfItsArea(t *testing.T) {
	l, r1 := newLab(t), igpRouter("r1", OSPF)
	s := &Summary{Process: r1, Prefix: cidr(lan), Area: backbone, Config: lines("range")}
	enable(r1, "192.0.2.1/23", 1)
	enable(r1, "192.0.2.1/25", 1).Area = "1"
	inside, outside := l.join(r1, igpRouter("r2", OSPF), 1), l.join(r1, igpRouter("r3", OSPF), 1)
	outside.local.Area = "1"
	l.learn(outside, "ospf", 1)
	l.learn(inside, "ospfIA", 1)
	l.expect(s, s.Config[0], gap("no route of the area lies within it"))
	l.expect(s, s.Config[0], anyOf{enable(r1, "192.0.2.1/24", 1), l.learn(inside, "ospf", 1)})
}

func TestABorderRouterGivesAStubAreaADefault(t *testing.T) {
	l, r1 := newLab(t), igpRouter("r1", OSPF)
	stub, plain := enable(r1, "10.1.0.1/24", 1), enable(r1, "10.2.0.1/24", 1)
	stub.Area, stub.Stub, plain.Area = "1", true, "2"
	everything := cidr("0.0.0.0/0")
	l.expect(advertisement{r1, everything, "ospfIA", 1, "1"}, noOrigin)

	enable(r1, "10.0.0.1/24", 1)
	l.expect(advertisement{r1, everything, "ospfIA", 1, "1"}, area{r1, true})
	l.expect(advertisement{r1, everything, "ospfIA", 1, "2"}, noOrigin)
	l.expect(advertisement{r1, everything, "ospf", 1, "1"}, noOrigin)
	l.expect(advertisement{r1, cidr(lan), "ospfIA", 1, "1"}, noOrigin)
}
