package collector

import (
	"errors"
	"fmt"
	"net/netip"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"bfcov/ifg"
)

// somePrefix draws from few addresses, so that prefixes nest and share ranges.
var somePrefix = rapid.Custom(func(t *rapid.T) netip.Prefix {
	first := rapid.SampledFrom([]byte{0, 8, 10, 10, 10, 10, 11, 32, 64, 96, 128, 160, 172, 192}).Draw(t, "first")
	address := [4]byte{first, rapid.ByteRange(0, 2).Draw(t, "second"), rapid.ByteRange(0, 3).Draw(t, "third"), rapid.ByteRange(0, 15).Draw(t, "last")}
	length := rapid.SampledFrom([]int{32, 32, 32, 30, 24, 24, 23, 16, 14, 8, 7, 6, 1, 0}).Draw(t, "length")
	return netip.PrefixFrom(netip.AddrFrom4(address), length).Masked()
})

func (s scope) holds(prefix netip.Prefix) bool {
	switch s.match {
	case ifg.Within:
		return s.prefix.Overlaps(prefix) && prefix.Bits() >= s.prefix.Bits()
	case ifg.Covering:
		return s.prefix.Overlaps(prefix) && prefix.Bits() <= s.prefix.Bits()
	}
	return prefix == s.prefix
}

// A wholeRIBs is the oracle: every node's prefixes, in a list.
type wholeRIBs struct {
	*ribStore
	prefixes map[string][]netip.Prefix
}

func (w wholeRIBs) vrf(node string) *ifg.VRF { return w.network.devices[node].VRFs[ifg.DefaultVRF] }

func (w wholeRIBs) find(wanted want) []netip.Prefix {
	return slices.DeleteFunc(slices.Clone(w.prefixes[wanted.node]), func(p netip.Prefix) bool { return !wanted.holds(p) })
}

// answer does what a question to Batfish would.
func (w wholeRIBs) answer(r ribRequest) {
	nodes, learned := r.nodes, r.nodes
	if len(nodes) == 0 {
		nodes, learned = w.network.nodes(), []string{allNodes}
	}
	for _, node := range nodes {
		for _, prefix := range w.find(want{r.scope, node}) {
			w.tables.add(&ifg.Route{VRF: w.vrf(node), Prefix: prefix})
		}
	}
	w.learn(r.scope, learned...)
}

func drawRIBs(t *rapid.T) wholeRIBs {
	n := &Network{devices: map[string]*device{}}
	w := wholeRIBs{prefixes: map[string][]netip.Prefix{}}
	for i := range rapid.IntRange(1, 6).Draw(t, "nodes") {
		d := &ifg.Device{Name: fmt.Sprint("r", i)}
		d.VRFs = map[string]*ifg.VRF{ifg.DefaultVRF: {Device: d, Name: ifg.DefaultVRF, BGP: &ifg.BGPProcess{}}}
		n.devices[d.Name] = &device{Device: d}
		w.prefixes[d.Name] = rapid.SliceOfNDistinct(somePrefix, 0, 40, rapid.ID).Draw(t, "routes")
		slices.SortFunc(w.prefixes[d.Name], netip.Prefix.Compare)
	}
	// What the model mentions only sets the costs, and so which plan is chosen.
	var mentioned []netip.Prefix
	crowded := rapid.SampledFrom([]byte{10, 100}).Draw(t, "crowded range")
	for i := range rapid.SampledFrom([]int{2200, 5000}).Draw(t, "mentioned") {
		mentioned = append(mentioned, netip.PrefixFrom(netip.AddrFrom4([4]byte{crowded, byte(i % 3), byte(i / 256), byte(i)}), 32))
	}
	n.prefixes = func() []netip.Prefix { return mentioned }
	w.ribStore = &ribStore{
		network: n, rib: rapid.SampledFrom([]ifg.RIB{ifg.MainRIB, ifg.BGPRIB}).Draw(t, "rib"), tables: n.newTables(),
		known: map[string]*scopeSet{}, wanted: map[scope]map[string]bool{},
	}
	return w
}

func TestEveryLookupEqualsThatOnTheWholeRIB(t *testing.T) {
	for range 10 { // each is 100 networks
		rapid.Check(t, checkLookups)
	}
}

func checkLookups(t *rapid.T) {
	w := drawRIBs(t)
	someNode := rapid.SampledFrom(w.network.nodes())
	someMatch := rapid.SampledFrom([]ifg.Match{ifg.Exact, ifg.Within, ifg.Covering})
	// Tests' own answers are kept, whatever their scope.
	for range rapid.IntRange(0, 3).Draw(t, "answers") {
		w.answer(ribRequest{scope{somePrefix.Draw(t, "asked"), someMatch.Draw(t, "match")}, rapid.SliceOfN(someNode, 0, 2).Draw(t, "of")})
	}
	for range rapid.IntRange(1, 3).Draw(t, "waves") {
		var wave []want
		matches := rapid.SampledFrom(rapid.SliceOfN(someMatch, 1, 2).Draw(t, "matches"))
		for range rapid.SampledFrom([]int{1, 5, 12, 40}).Draw(t, "lookups") {
			wave = append(wave, want{scope{somePrefix.Draw(t, "prefix"), matches.Draw(t, "match")}, someNode.Draw(t, "node")})
		}
		w.check(t, wave, ifg.ErrPending)
		for _, request := range w.plan(w.wanted) {
			w.answer(request)
		}
		clear(w.wanted)
		w.check(t, wave, nil)
	}
}

func (w wholeRIBs) check(t *rapid.T, wave []want, allowed error) {
	for _, wanted := range wave {
		routes, err := w.lookup(w.vrf(wanted.node), wanted.prefix, wanted.match)
		if err != nil && errors.Is(err, allowed) {
			continue
		}
		var got []netip.Prefix
		for _, route := range routes {
			got = append(got, route.Prefix)
		}
		slices.SortFunc(got, netip.Prefix.Compare)
		if whole := w.find(wanted); err != nil || !slices.Equal(got, whole) {
			t.Fatalf("%s %s on %s gives %v and %v; the whole RIB has %v", matchNames[wanted.match], wanted.prefix, wanted.node, got, err, whole)
		}
	}
}
