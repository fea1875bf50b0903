package ifg

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"
)

// randomGraph has its elements first. With cyclic set, a node may depend on any other.
func randomGraph(rng *rand.Rand, cyclic bool) (g *Graph, elements int) {
	g = &Graph{}
	elements = 2 + rng.IntN(7)
	size := elements + 2 + rng.IntN(12)
	for n := range size {
		var fact Fact
		var chosen []id
		var disjunctive bool
		parents := 1 + rng.IntN(3)
		if n < elements {
			fact = &Element{Name: fmt.Sprint(n)}
			parents = min(n, rng.IntN(4)/3)
		} else {
			disjunctive = rng.IntN(2) == 0
		}
		for range parents {
			if cyclic && n >= elements && rng.IntN(4) == 0 {
				chosen = append(chosen, id(rng.IntN(size)))
			} else {
				chosen = append(chosen, id(rng.IntN(n)))
			}
		}
		g.add(fact, disjunctive, chosen...)
	}
	g.tested = []id{id(size - 1), id(elements + rng.IntN(size-elements))}
	return g, elements
}

// derivable evaluates the graph for one row of the truth table, by plain iteration from false.
func derivable(g *Graph, present func(id) bool) []bool {
	holds := make([]bool, len(g.nodes))
	held := func(n id) bool { return holds[n] }
	lost := func(n id) bool { return !holds[n] }
	for range g.nodes {
		for n := range id(len(g.nodes)) {
			if g.nodes[n].disjunctive {
				holds[n] = slices.ContainsFunc(g.parents(n), held)
			} else {
				holds[n] = (g.facts[n] == nil || present(n)) && !slices.ContainsFunc(g.parents(n), lost)
			}
		}
	}
	return holds
}

// byTruthTable calls an element strong if some tested fact is false in every row that lacks it.
func byTruthTable(g *Graph, elements int) map[id]Label {
	labels := map[id]Label{}
	g.walk(g.tested, func(n id) bool {
		if int(n) < elements {
			labels[n] = Weak
		}
		return true
	})
	for _, tested := range g.tested {
		dispensable := 0
		for row := range 1 << elements {
			if derivable(g, func(n id) bool { return row>>n&1 == 1 })[tested] {
				dispensable |= ^row
			}
		}
		for n := range labels {
			if dispensable>>n&1 == 0 {
				labels[n] = Strong
			}
		}
	}
	return labels
}

var labellers = map[string]budget{
	"BDD":                 {variables: 100, size: 1 << 20, steps: 1 << 30},
	"sets":                {},
	"budget runs out":     {variables: 100, size: 1 << 20, steps: 25},
	"one BDD is too big":  {variables: 100, size: 2, steps: 1 << 30},
	"too many variables ": {variables: 2, size: 1 << 20, steps: 1 << 30},
}

func TestLabellersAgreeWithTruthTables(t *testing.T) {
	seen := map[Label]int{}
	for seed := range uint64(1500) {
		g, elements := randomGraph(rand.New(rand.NewPCG(seed, 1)), seed%2 == 0)
		if slices.Contains(derivable(g, func(id) bool { return true }), false) {
			continue // a cycle that rests on nothing has no truth table; see the next test
		}
		want := byTruthTable(g, elements)
		for name, limit := range labellers {
			got := g.labels(limit)
			for n, label := range want {
				seen[label]++
				if got[g.element(n)] != label {
					t.Fatalf("seed %d, %s: element %d is %d, want %d", seed, name, n, got[g.element(n)], label)
				}
			}
		}
	}
	if seen[Weak] < 1000 || seen[Strong] < 1000 {
		t.Errorf("the graphs are too uniform to test much: %v", seen)
	}
}

func TestLabellersAgreeOnAnyCycle(t *testing.T) {
	for seed := range uint64(1500) {
		g, _ := randomGraph(rand.New(rand.NewPCG(seed, 2)), true)
		if bdd, sets := g.labels(labellers["BDD"]), g.labels(labellers["sets"]); !maps.Equal(bdd, sets) {
			t.Fatalf("seed %d: BDDs give %v and sets %v", seed, bdd, sets)
		}
	}
}

func TestASessionOverItsOwnRouteKeepsItsAlternatives(t *testing.T) {
	peer, left, right := &Element{Name: "peer"}, &Element{Name: "left"}, &Element{Name: "right"}
	g := &Graph{tested: []id{6}}
	for _, e := range []*Element{peer, left, right} {
		g.add(e, false)
	}
	g.add(nil, true, 1, 2)
	g.add(nil, false, 0, 3, 5) // the session
	g.add(nil, false, 4)       // the route that carries it
	g.add(nil, true, 4, 5)
	want := map[*Element]Label{peer: Strong, left: Weak, right: Weak}
	for name, limit := range labellers {
		if got := g.labels(limit); !maps.Equal(got, want) {
			t.Errorf("%s: got %v, want %v", name, got, want)
		}
	}
}

// With every a before every b, the BDD of (a1 b1 or a2 b2 or ...) has 2^n nodes.
func TestABadVariableOrderFallsBackToSets(t *testing.T) {
	const pairs = 40
	g := &Graph{}
	var first, alternatives []id
	shared := g.add(&Element{Name: "shared"}, false)
	for i := range 2 * pairs {
		if n := g.add(&Element{Name: fmt.Sprint(i)}, false); i < pairs {
			first = append(first, n)
		} else {
			alternatives = append(alternatives, g.add(nil, false, shared, first[i-pairs], n))
		}
	}
	alternatives = append(alternatives, g.add(nil, false, append(first, shared)...))
	root := g.add(nil, true, alternatives...)
	g.tested = []id{root}

	limit := defaultBudget
	p := newPredicates(g, g.tested, func(n id) bool { return g.element(n) != nil })
	if _, ok := p.diagram(root, &limit); ok {
		t.Error("the BDD stayed within its budget")
	}
	runtime.GC() // rudd's finalizers run now, and the race detector watches them
	for e, label := range g.Labels() {
		if (label == Strong) != (e.Name == "shared") {
			t.Errorf("%s is %d", e.Name, label)
		}
	}
}

func TestADiagramIsGivenUpAtEitherLimit(t *testing.T) {
	bundle, _, _, _ := diamond()
	g := newLab(t).build(bundle)
	p := newPredicates(g, g.tested, func(n id) bool { return g.element(n) != nil })
	for limit, want := range map[budget]bool{
		{variables: 100, size: 1 << 20, steps: 1 << 30}: true,
		{variables: 1, size: 1 << 20, steps: 1 << 30}:   false,
		{variables: 100, size: 1 << 20, steps: 1}:       false,
	} {
		if _, built := p.diagram(g.tested[0], &limit); built != want {
			t.Errorf("within %+v it is built: %v", limit, built)
		}
	}
}
