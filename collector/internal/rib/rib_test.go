package rib

import (
	"errors"
	"fmt"
	"net/netip"
	"slices"
	"strings"
	"testing"

	"bfcov/batfish"
	"bfcov/ifg"
	"bfcov/internal/question"
)

var lan = cidr("10.1.0.0/24")

func fetch(t *testing.T, r *RIBs) {
	t.Helper()
	if err := r.Fetch(t.Context()); err != nil {
		t.Fatal(err)
	}
}

func expectError(t *testing.T, err error, want string) {
	t.Helper()
	if err == nil || err.Error() != want {
		t.Errorf("got the error %v, want %s", err, want)
	}
}

func TestConfiguredRoutesAreFetchedWithoutTheRest(t *testing.T) {
	o := newOracle(2)
	r := o.ribs(t, many)
	_, _ = r.RoutesFrom("static", o.vrf(0), lan)
	fetch(t, r)
	o.expectQuestions(t, "main EXACT 10.1.0.0/24 from connected/local/static")

	if _, err := r.RoutesFrom("ospf", o.vrf(0), lan); !errors.Is(err, ifg.ErrPending) {
		t.Errorf("an answer with only some protocols was taken as complete: %v", err)
	}
	_, _ = r.RoutesFrom("ospf", o.vrf(0), many[0])
	fetch(t, r)
	o.expectQuestions(t, "main EXACT 10.1.0.0/24, main EXACT 100.0.0.0/32")

	if _, err := r.RoutesFrom("static", o.vrf(1), many[0]); err != nil {
		t.Errorf("the routes of all protocols did not serve for one: %v", err)
	}
}

func TestAVRFWithoutBGPHasOnlyAMainRIB(t *testing.T) {
	o := newOracle(1)
	o.vrf(0).BGP = nil
	r := o.ribs(t, many)
	for rib, want := range map[ifg.RIB]error{ifg.MainRIB: ifg.ErrPending, ifg.BGPRIB: nil, ifg.EVPNRIB: nil} {
		if routes, err := r.Routes(rib, o.vrf(0), lan, ifg.Exact); routes != nil || !errors.Is(err, want) {
			t.Errorf("%s: got %v and %v", rib, routes, err)
		}
	}
}

func TestWhatIsKnownIsNotAskedAgain(t *testing.T) {
	for _, c := range []struct {
		known  []scope
		wanted scope
		want   bool
	}{
		{[]scope{exactly(lan)}, exactly(lan), true},
		{[]scope{within(lan)}, exactly(lan), true},
		{[]scope{within(lan)}, within(cidr("10.1.0.0/25")), true},
		{[]scope{within(lan)}, within(cidr("10.1.0.0/23")), false},
		{[]scope{within(lan)}, covering(lan), false},
		{[]scope{question.WholeRIB}, covering(lan), true},
		{[]scope{within(lan), covering(lan)}, covering(cidr("10.1.0.9/32")), true},
		{[]scope{within(lan), covering(cidr("10.1.0.9/32"))}, covering(cidr("10.1.0.9/32")), true},
		{[]scope{within(lan), covering(cidr("10.1.0.0/16"))}, covering(cidr("10.1.0.9/32")), false},
	} {
		o := newOracle(1)
		r := o.ribs(t, many)
		for _, known := range c.known {
			r.LearnOn(o.network.Nodes, ifg.MainRIB, known)
		}
		if _, err := r.Routes(ifg.MainRIB, o.vrf(0), c.wanted.Prefix, c.wanted.Match); (err == nil) != c.want {
			t.Errorf("%s with %s known: got %v", c.wanted, c.known, err)
		}
	}
}

func TestAQuestionThatBatfishFailsFailsOnlyItsLookups(t *testing.T) {
	o := newOracle(1)
	o.fault = func(q question.Routes) error {
		if q.Prefix == lan {
			return fmt.Errorf("it threw: %w", batfish.ErrNoAnswer)
		}
		return nil
	}
	r := o.ribs(t, many)
	look := func(prefix netip.Prefix) error {
		_, err := r.Routes(ifg.BGPRIB, o.vrf(0), prefix, ifg.Exact)
		return err
	}
	_ = look(lan)
	_ = look(many[0])
	fetch(t, r)
	o.expectQuestions(t, "bgp EXACT 10.1.0.0/24, bgp EXACT 100.0.0.0/32")
	if err := look(many[0]); err != nil {
		t.Error(err)
	}
	expectError(t, look(lan), "reading 10.1.0.0/24 from the bgp RIB of r000: it threw: "+batfish.ErrNoAnswer.Error())
	fetch(t, r)
	o.expectQuestions(t, "")
}

func TestAnyOtherErrorEndsTheFetch(t *testing.T) {
	lost := errors.New("connection lost")
	o := newOracle(1)
	o.fault = func(question.Routes) error { return lost }
	r := o.ribs(t, many)
	_, _ = r.Backups(ifg.EVPNRIB, o.vrf(0), lan)
	if err := r.Fetch(t.Context()); !errors.Is(err, lost) {
		t.Errorf("got %v", err)
	}
	if _, err := r.MainSize(t.Context()); !errors.Is(err, lost) {
		t.Errorf("the size gave %v", err)
	}
}

func TestMainSizeFetchesOnlyTheNodesNotSeen(t *testing.T) {
	o := newOracle(3)
	r := o.ribs(t, many)
	r.LearnOn([]string{"r000"}, ifg.MainRIB, question.WholeRIB)
	o.fault = func(question.Routes) error { return batfish.ErrNoAnswer }
	if size, err := r.MainSize(t.Context()); !errors.Is(err, batfish.ErrNoAnswer) {
		t.Errorf("got %d and %v from RIBs that could not be read", size, err)
	}
	o.expectQuestions(t, "main LONGER_PREFIXES 0.0.0.0/0 on 2 from r001")
}

func TestMainIsCheapIfSmallOrTestedWhole(t *testing.T) {
	if !newOracle(25).ribs(t, many[:2000]).MainIsCheap() {
		t.Error("50,000 rows are not cheap")
	}
	r := newOracle(25).ribs(t, many[:2001])
	r.LearnEverywhere(ifg.BGPRIB, question.WholeRIB)
	r.LearnEverywhere(ifg.MainRIB, within(lan))
	if r.MainIsCheap() {
		t.Error("more rows are cheap, though no test fetched them")
	}
	r.LearnEverywhere(ifg.MainRIB, question.WholeRIB)
	if !r.MainIsCheap() {
		t.Error("rows that a test fetched are not cheap")
	}
}

func TestAnEntryIsOnePointer(t *testing.T) {
	o := newOracle(2)
	r := o.ribs(t, many)
	add := func(change func(*ifg.Route)) *ifg.Route {
		route := &ifg.Route{VRF: o.vrf(0), RIB: ifg.BGPRIB, Prefix: lan, Tag: ifg.NoTag}
		change(route)
		return r.Add(route)
	}
	var entries []*ifg.Route
	for name, change := range map[string]func(*ifg.Route){
		"nothing":       func(*ifg.Route) {},
		"node":          func(route *ifg.Route) { route.VRF = o.vrf(1) },
		"RIB":           func(route *ifg.Route) { route.RIB = ifg.EVPNRIB },
		"status":        func(route *ifg.Route) { route.Backup = true },
		"prefix":        func(route *ifg.Route) { route.Prefix = many[0] },
		"protocol":      func(route *ifg.Route) { route.Protocol = "ibgp" },
		"next hop":      func(route *ifg.Route) { route.NextHop.IP = lan.Addr() },
		"interface":     func(route *ifg.Route) { route.NextHop.Interface = "e1" },
		"next VRF":      func(route *ifg.Route) { route.NextHop.VRF = "red" },
		"VNI":           func(route *ifg.Route) { route.NextHop.VNI = 7 },
		"metric":        func(route *ifg.Route) { route.Metric = 7 },
		"distance":      func(route *ifg.Route) { route.Admin = 7 },
		"BGP attribute": func(route *ifg.Route) { route.LocalPref = 7 },
	} {
		first := add(change)
		if slices.Contains(entries, first) || add(change) != first {
			t.Errorf("the route that differs in %s is not one entry of its own", name)
		}
		entries = append(entries, first)
	}
}

func TestAnEntryFirstSeenInATraceGainsItsTag(t *testing.T) {
	o := newOracle(1)
	r := o.ribs(t, many)
	entry := r.Add(&ifg.Route{VRF: o.vrf(0), Prefix: lan, Tag: ifg.NoTag})
	for _, tag := range []int64{5, ifg.NoTag} {
		if got := r.Add(&ifg.Route{VRF: o.vrf(0), Prefix: lan, Tag: tag}); got != entry || got.Tag != 5 {
			t.Errorf("after the tag %d, got %+v", tag, got)
		}
	}
}

func TestRowsThatFitNoTableAreErrors(t *testing.T) {
	r := newOracle(1).ribs(t, many)
	_, err := r.AddRow(question.RouteRow{Node: "r000", VRF: "default", Route: &ifg.Route{}})
	expectError(t, err, "a route on r000 has no valid Network")
	_, err = r.AddRow(question.RouteRow{Node: "r000", VRF: "red", Route: &ifg.Route{Prefix: lan}})
	expectError(t, err, "the model has no VRF red on r000")

	o := newOracle(1)
	o.routes = []ifg.Route{{VRF: &ifg.VRF{Device: o.vrf(0).Device, Name: "red"}, Prefix: lan}}
	if _, err := o.ribs(t, many).MainSize(t.Context()); err == nil || !strings.Contains(err.Error(), "no VRF red") {
		t.Errorf("a fetched row gave %v", err)
	}
}
