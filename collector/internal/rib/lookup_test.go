package rib

import (
	"context"
	"errors"
	"fmt"
	"net/netip"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"bfcov/ifg"
	"bfcov/internal/question"
)

// somePrefix draws from few addresses, so that prefixes nest and share ranges.
var somePrefix = rapid.Custom(func(t *rapid.T) netip.Prefix {
	address := [4]byte{
		rapid.SampledFrom([]byte{0, 8, 10, 10, 10, 10, 11, 32, 64, 96, 128, 160, 172, 192}).Draw(t, "first"),
		rapid.ByteRange(0, 2).Draw(t, "second"),
		rapid.ByteRange(0, 3).Draw(t, "third"),
		rapid.ByteRange(0, 15).Draw(t, "last"),
	}
	length := rapid.SampledFrom([]int{32, 32, 32, 30, 24, 24, 23, 16, 14, 8, 7, 6, 1, 0}).Draw(t, "length")
	return netip.PrefixFrom(netip.AddrFrom4(address), length).Masked()
})

var (
	someMatch    = rapid.SampledFrom([]ifg.Match{ifg.Exact, ifg.Within, ifg.Covering})
	someProtocol = rapid.SampledFrom([]ifg.Protocol{"connected", "local", "static", "ospf", "bgp"})
	crowdings    = [][]netip.Prefix{many, hosts("10.0.0.0", 2200), hosts("10.0.0.0", 5000), nil}
)

// A world is generated RIBs, of which one is looked into.
type world struct {
	*oracle
	ribs     *RIBs
	rib      ifg.RIB
	someNode *rapid.Generator[int]
}

func drawWorld(t *rapid.T) *world {
	nodes := rapid.IntRange(1, 6).Draw(t, "nodes")
	w := &world{oracle: newOracle(nodes), someNode: rapid.IntRange(0, nodes-1)}
	w.rib = rapid.SampledFrom([]ifg.RIB{ifg.MainRIB, ifg.MainRIB, ifg.BGPRIB, ifg.EVPNRIB}).Draw(t, "rib")
	for i := range rapid.SampledFrom([]int{3, 30, 120}).Draw(t, "routes") {
		w.routes = append(w.routes, ifg.Route{
			VRF:        w.vrf(w.someNode.Draw(t, "node")),
			RIB:        w.rib,
			Prefix:     somePrefix.Draw(t, "prefix"),
			Protocol:   someProtocol.Draw(t, "protocol"),
			Metric:     int64(i), // its name in comparisons
			Attributes: ifg.Attributes{Backup: w.rib != ifg.MainRIB && i%3 == 0},
		})
	}
	w.ribs = w.oracle.ribs(t, crowdings[rapid.IntRange(0, len(crowdings)-1).Draw(t, "crowding")])
	return w
}

// addAnswer does what reading a test's own answer does.
func (w *world) addAnswer(t *rapid.T) {
	selected := scope{Prefix: somePrefix.Draw(t, "asked"), Match: someMatch.Draw(t, "match")}
	q := question.Routes{RIB: w.rib, Scope: selected}
	for _, node := range rapid.SliceOfN(w.someNode, 0, 2).Draw(t, "of") {
		q.Nodes = append(q.Nodes, nodeName(node))
	}
	for _, route := range w.selected(q) {
		if _, err := w.ribs.AddRow(rowOf(route)); err != nil {
			t.Fatal(err)
		}
	}
	if len(q.Nodes) == 0 {
		w.ribs.LearnEverywhere(q.RIB, q.Scope)
	} else {
		w.ribs.LearnOn(q.Nodes, q.RIB, q.Scope)
	}
}

// A lookup is a call of the RIBs, with the question that means the same.
type lookup struct {
	call    func() ([]*ifg.Route, error)
	meaning question.Routes
}

func (w *world) drawLookup(t *rapid.T, matches *rapid.Generator[ifg.Match]) lookup {
	vrf := w.vrf(w.someNode.Draw(t, "node"))
	prefix := somePrefix.Draw(t, "prefix")
	if rapid.Bool().Draw(t, "of a route") {
		route := w.routes[rapid.IntRange(0, len(w.routes)-1).Draw(t, "route")]
		vrf, prefix = route.VRF, route.Prefix
	}
	q := question.Routes{RIB: w.rib, Scope: exactly(prefix), Nodes: []string{vrf.Device.Name}}
	if rapid.IntRange(0, 3).Draw(t, "kind") < 3 {
		q.Match = matches.Draw(t, "match")
		return lookup{func() ([]*ifg.Route, error) { return w.ribs.Routes(w.rib, vrf, prefix, q.Match) }, q}
	}
	if w.rib != ifg.MainRIB {
		q.Backups = true
		return lookup{func() ([]*ifg.Route, error) { return w.ribs.Backups(w.rib, vrf, prefix) }, q}
	}
	protocol := someProtocol.Draw(t, "protocol")
	q.Protocols = []string{string(protocol)}
	return lookup{func() ([]*ifg.Route, error) { return w.ribs.RoutesFrom(protocol, vrf, prefix) }, q}
}

func names(routes []*ifg.Route) []string {
	var all []string
	for _, route := range routes {
		all = append(all, fmt.Sprint(route.Prefix, " #", route.Metric))
	}
	slices.Sort(all)
	return all
}

func (w *world) check(t *rapid.T, wave []lookup, allowed error) {
	for _, l := range wave {
		routes, err := l.call()
		if err != nil && errors.Is(err, allowed) {
			continue
		}
		got := names(routes)
		if whole := names(w.selected(l.meaning)); err != nil || !slices.Equal(got, whole) {
			t.Fatalf("%s on %s gives %v and %v; the whole RIB has %v", l.meaning, l.meaning.Nodes, got, err, whole)
		}
	}
}

func checkLookups(t *rapid.T) {
	w := drawWorld(t)
	for range rapid.IntRange(0, 3).Draw(t, "answers") {
		w.addAnswer(t)
	}
	for range rapid.IntRange(1, 3).Draw(t, "waves") {
		var wave []lookup
		matches := rapid.SampledFrom(rapid.SliceOfN(someMatch, 1, 2).Draw(t, "matches"))
		for range rapid.SampledFrom([]int{1, 5, 12, 40}).Draw(t, "lookups") {
			wave = append(wave, w.drawLookup(t, matches))
		}
		w.check(t, wave, ifg.ErrPending)
		if err := w.ribs.Fetch(context.Background()); err != nil {
			t.Fatal(err)
		}
		w.check(t, wave, nil)
	}
	size, err := w.ribs.MainSize(context.Background())
	whole := len(w.selected(question.Routes{Scope: question.WholeRIB}))
	if err != nil || size != whole {
		t.Fatalf("the main RIBs have %d routes, but got %d and %v", whole, size, err)
	}
}

func TestEveryLookupEqualsThatOnTheWholeRIB(t *testing.T) {
	for range 10 { // each is 100 networks
		rapid.Check(t, checkLookups)
	}
}
