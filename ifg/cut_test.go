package ifg

import (
	"math/bits"
	"math/rand/v2"
	"testing"
)

func TestCutsAgainstTruthTables(t *testing.T) {
	found := map[bool]int{}
	for seed := range uint64(3000) {
		g, elements := randomGraph(rand.New(rand.NewPCG(seed, 7)), false)
		p := newPredicates(g, g.tested, func(n id) bool { return int(n) < elements })
		// decisive reports whether, with a set of others gone, some tested fact stands or falls by x.
		decisive := func(x id, gone int) bool {
			with := derivable(g, func(n id) bool { return gone>>n&1 == 0 })
			lacking := derivable(g, func(n id) bool { return gone>>n&1 == 0 && n != x })
			return with[g.tested[0]] && !lacking[g.tested[0]] || with[g.tested[1]] && !lacking[g.tested[1]]
		}
		x, fewest := id(seed)%id(elements), -1
		for gone := range 1 << elements {
			if size := bits.OnesCount(uint(gone)); decisive(x, gone) && (fewest < 0 || size < fewest) {
				fewest = size
			}
		}
		for exact, limit := range map[bool]budget{true: cutBudget, false: {}} {
			cut := p.cut(x, limit)
			if cut == nil {
				if exact && fewest >= 0 {
					t.Errorf("seed %d: no cut, but one of %d exists", seed, fewest)
				}
				continue
			}
			gone := 0
			for _, e := range cut.With {
				gone |= 1 << (e.Name[0] - '0')
			}
			if !decisive(x, gone) || exact && len(cut.With) != fewest {
				t.Errorf("seed %d, exact %v: got %v, and the smallest cut has %d", seed, exact, cut.With, fewest)
			}
			found[exact] += min(len(cut.With), 1)
		}
	}
	if found[true] < 100 || found[false] < 100 {
		t.Errorf("too few graphs had a cut: %v", found)
	}
}
