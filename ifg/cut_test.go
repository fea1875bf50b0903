package ifg

import (
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"
)

// decisive reports whether, with a set of others gone, some tested fact stands or falls by x.
func decisive(g *Graph, x id, gone int) bool {
	with := derivable(g, func(n id) bool { return gone>>n&1 == 0 })
	lacking := derivable(g, func(n id) bool { return gone>>n&1 == 0 && n != x })
	return slices.ContainsFunc(g.tested, func(n id) bool { return with[n] && !lacking[n] })
}

// smallestCut tries every set of elements. It returns -1 if x never matters.
func smallestCut(g *Graph, x id, elements int) int {
	fewest := -1
	for gone := range 1 << elements {
		size := bits.OnesCount(uint(gone))
		if (fewest < 0 || size < fewest) && decisive(g, x, gone) {
			fewest = size
		}
	}
	return fewest
}

// setOf has a bit for each element of a cut in a random graph, whose names are their nodes.
func setOf(cut *Cut) (gone int) {
	for _, e := range cut.With {
		gone |= 1 << (e.Name[0] - '0')
	}
	return gone
}

// eachRandomCut calls check with the cut of one element in each of many graphs.
func eachRandomCut(t *testing.T, limit budget, check func(p *predicates, x id, elements int, cut *Cut) bool) {
	t.Helper()
	found := 0
	for seed := range uint64(3000) {
		g, elements := randomGraph(rand.New(rand.NewPCG(seed, 7)), false)
		p := newPredicates(g, g.tested, func(n id) bool { return int(n) < elements })
		x := id(seed) % id(elements)
		cut := p.cut(x, limit)
		if !check(p, x, elements, cut) {
			t.Errorf("seed %d: got %+v, and the smallest cut has %d", seed, cut, smallestCut(g, x, elements))
		}
		if cut != nil && len(cut.With) > 0 {
			found++
		}
	}
	if found < 100 {
		t.Errorf("only %d graphs had a cut", found)
	}
}

func TestCutsByBDDAreTheSmallest(t *testing.T) {
	eachRandomCut(t, cutBudget, func(p *predicates, x id, elements int, cut *Cut) bool {
		fewest := smallestCut(p.Graph, x, elements)
		if cut == nil {
			return fewest < 0
		}
		return cut.Smallest && len(cut.With) == fewest && decisive(p.Graph, x, setOf(cut))
	})
}

func TestGreedyCutsAreDecisive(t *testing.T) {
	eachRandomCut(t, budget{}, func(p *predicates, x id, _ int, cut *Cut) bool {
		return cut == nil || decisive(p.Graph, x, setOf(cut)) && cut.Smallest == (len(cut.With) <= 1)
	})
}
