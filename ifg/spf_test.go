package ifg

import "testing"

// A fork is a lab in which r1 has two neighbours, and no OSPF route for lan in its main RIB.
type fork struct {
	*lab
	r1          *IGPProcess
	left, right neighbor
}

func newFork(t *testing.T, leftCost, rightCost int64) *fork {
	f := &fork{lab: newLab(t), r1: igpRouter("r1", OSPF)}
	f.left = f.join(f.r1, igpRouter("left", OSPF), leftCost)
	f.right = f.join(f.r1, igpRouter("right", OSPF), rightCost)
	return f
}

// expectFrom checks from which neighbours r1 has what it advertises: left, right or both.
func (f *fork) expectFrom(side string, protocol Protocol, metric int64) {
	f.t.Helper()
	left, right := heard(f.left, protocol, unknownMetric), heard(f.right, protocol, unknownMetric)
	want := map[string][]Fact{"left": left, "right": right, "both": {anyOf{left, right}}}
	f.expect(advertised(f.r1, protocol, metric), want[side]...)
}

// The costs of each side are those of r1's link, and of what follows it.
var forkCosts = []struct {
	left, right [2]int64
	want        string
}{
	{[2]int64{1, 1}, [2]int64{1, 2}, "left"},
	{[2]int64{1, 9}, [2]int64{5, 1}, "right"},
	{[2]int64{9, 1}, [2]int64{1, 5}, "right"},
	{[2]int64{1, 4}, [2]int64{3, 2}, "both"},
	{[2]int64{unknownMetric, 2}, [2]int64{2, 1}, "both"},
}

func TestAShadowedRouteFollowsTheShortestPaths(t *testing.T) {
	for _, c := range forkCosts {
		f := newFork(t, c.left[0], c.right[0])
		meeting, origin := igpRouter("meeting", OSPF), igpRouter("origin", OSPF)
		f.join(f.left.remote.Process, meeting, c.left[1])
		f.join(f.right.remote.Process, meeting, c.right[1])
		f.join(meeting, origin, 1)
		f.expect(advertised(f.r1, "ospf", 7), noOrigin)

		enable(origin, "192.0.2.1/24", 1)
		f.expectFrom(c.want, "ospf", 7)
	}
}

func TestAShadowedRouteComesFromTheNearestOrigins(t *testing.T) {
	for _, c := range forkCosts {
		f := newFork(t, c.left[0], c.right[0])
		enable(f.left.remote.Process, "192.0.2.1/24", c.left[1])
		enable(f.right.remote.Process, "192.0.2.2/24", c.right[1])
		f.expectFrom(c.want, "ospf", 7)
	}
}

func TestAnOriginOfUnknownCostAddsNothingToTheDistance(t *testing.T) {
	f := newFork(t, 2, 1)
	enable(f.left.remote.Process, "192.0.2.1/24", unknownMetric)
	enable(f.right.remote.Process, "192.0.2.2/24", 1)
	f.expectFrom("both", "ospf", 7)
}

func TestANeighbourThatLeadsToTwoOriginsCountsOnce(t *testing.T) {
	f := newFork(t, 1, 1)
	for _, name := range []string{"a", "b"} {
		origin := igpRouter(name, OSPF)
		enable(origin, "192.0.2.1/24", 1)
		f.join(f.left.remote.Process, origin, 1)
	}
	f.expectFrom("left", "ospf", 7)
}

func TestAShadowedType2RouteComesFromTheOriginWithItsMetric(t *testing.T) {
	f := newFork(t, 1, 5)
	f.permit("OUT", func(r *Route) { r.Protocol = "ospfE2" })
	for n, metric := range map[neighbor]int64{f.left: 30, f.right: 20} {
		n.remote.Process.ExportPolicy = "OUT"
		f.route(MainRIB, n.remote.Process.VRF, "static", lan, NextHop{}).Metric = metric
	}
	f.expectFrom("right", "ospfE2", 20)
	f.expectFrom("left", "ospfE2", unknownMetric)
}

func TestShortestPathsAreNotSoughtUntilTheMainRIBIsKnown(t *testing.T) {
	f := newFork(t, 1, 1)
	f.learn(f.left, "ospf", 7)
	f.expectWaves(advertised(f.r1, "ospf", 7), "main routes for 192.0.2.0/24 on r1", "neighbours of r1")
}
