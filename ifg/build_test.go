package ifg

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"reflect"
	"slices"
	"testing"
)

// A faultyLab has its own way of fetching.
type faultyLab struct {
	*lab
	fetch func() error
}

func (f faultyLab) Fetch(context.Context) error { return f.fetch() }

func waitingFact(l *lab, name string) Fact {
	l.lazy = true
	return FilterInput{Device: &Device{Name: "r1"}, Filter: name}
}

func TestBuildFetchesOnceForAWholeWaveAndReportsProgress(t *testing.T) {
	l := newLab(t)
	l.filters["A"] = Verdict{Entries: lines("entry")}
	twice := waitingFact(l, "A")
	tested := []Fact{twice, waitingFact(l, "B"), twice, line("plain")}
	fetches := 0
	network := faultyLab{l, func() error {
		fetches++
		return nil
	}}
	var steps [][2]int
	g, err := Build(t.Context(), network, l, tested, func(done, known int) {
		steps = append(steps, [2]int{done, known})
	})
	if err != nil {
		t.Fatal(err)
	}
	if want := [][2]int{{1, 3}, {3, 4}, {4, 4}}; fetches != 1 || g.Len() != 4 || !slices.Equal(steps, want) {
		t.Errorf("got %d fetches, %d nodes and progress %v; want 1, 4 and %v", fetches, g.Len(), steps, want)
	}
}

func TestBuildEndsWhenAFetchFails(t *testing.T) {
	l, down := newLab(t), errors.New("down")
	broken := faultyLab{l, func() error { return down }}
	if _, err := Build(t.Context(), broken, l, []Fact{waitingFact(l, "A")}, nil); !errors.Is(err, down) {
		t.Errorf("the network's error became %v", err)
	}
	if _, err := Build(t.Context(), l, broken, []Fact{waitingFact(l, "B")}, nil); !errors.Is(err, down) {
		t.Errorf("the simulator's error became %v", err)
	}
}

func TestBuildEndsWhenCancelled(t *testing.T) {
	l, cause := newLab(t), errors.New("enough")
	ctx, cancel := context.WithCancelCause(t.Context())
	cancel(cause)
	if _, err := Build(ctx, l, l, []Fact{line("a")}, nil); !errors.Is(err, cause) {
		t.Errorf("got %v", err)
	}
}

func TestBuildGivesUpOnALookupThatIsNeverAnswered(t *testing.T) {
	l, fetches := newLab(t), 0
	deaf := faultyLab{l, func() error { return nil }}
	counting := faultyLab{l, func() error {
		fetches++
		return nil
	}}
	_, err := Build(t.Context(), deaf, counting, []Fact{waitingFact(l, "A")}, nil)
	if fmt.Sprint(err) != "tracing is stuck on filter A on r1" || fetches != 51 {
		t.Errorf("got %v after %d fetches", err, fetches)
	}
}

func TestBuildGoesOnForAsLongAsWavesMakeProgress(t *testing.T) {
	const waves = 60
	l, r1 := newLab(t), router("r1")
	for i := range waves {
		l.route(MainRIB, r1, "static", fmt.Sprintf("10.0.%d.0/24", i), via(fmt.Sprintf("10.0.%d.1", i+1)))
	}
	l.lazy = true
	first := nextHop{vrf: r1, ip: ip("10.0.0.1"), out: addInterface(r1, "eth")}
	if got := l.build(first).Len(); got != 2*waves+1 {
		t.Errorf("got %d nodes, want each route and each next hop", got)
	}
}

func TestALargeGraphHoldsEachFactOnceAndInOrder(t *testing.T) {
	const size = 10_000 // more than one step takes
	root, shared := line("root"), line("shared")
	for i := range size {
		e := line(fmt.Sprint(i))
		e.Uses = []*Element{shared, line("own"), shared}
		root.Uses = append(root.Uses, e)
	}
	g := newLab(t).build(root)
	if all, _ := g.Basis(root); g.Len() != 2*size+2 || !slices.Equal(all, facts(root.Uses)) {
		t.Fatalf("got %d nodes, and %d under the root", g.Len(), len(all))
	}
	for _, e := range root.Uses {
		if all, _ := g.Basis(e); !slices.Equal(all, facts(e.Uses[:2])) {
			t.Fatalf("%s rests on %v", e, all)
		}
	}
}

// diamond returns a tested interface that needs one of two members, which share a parent.
func diamond() (bundle, left, right, parent *Interface) {
	r1 := router("r1")
	bundle, parent = addInterface(r1, "bundle"), addInterface(r1, "parent")
	left, right = addInterface(r1, "left"), addInterface(r1, "right")
	bundle.Members = []*Interface{left, right}
	left.Parent, right.Parent = parent, parent
	return bundle, left, right, parent
}

func TestWhatEveryAlternativeNeedsIsStrong(t *testing.T) {
	bundle, left, right, parent := diamond()
	want := map[*Element]Label{
		bundle.Config[0]: Strong, parent.Config[0]: Strong, left.Config[0]: Weak, right.Config[0]: Weak,
	}
	if got := newLab(t).build(bundle).Labels(); !maps.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestCoveredGivesTheElementsBehindEachGroup(t *testing.T) {
	bundle, left, right, parent := diamond()
	groups := [][]Fact{{bundle}, {left, line("not in the graph")}, nil, {parent, right}}
	want := [][]*Interface{{bundle, left, right, parent}, {left, parent}, nil, {right, parent}}
	covered := newLab(t).build(bundle).Covered(groups)
	for i, interfaces := range want {
		var elements []Fact
		for _, iface := range interfaces {
			elements = append(elements, iface.Config[0])
		}
		seen := labels{}
		if got := seen.of(facts(covered[i])); !slices.Equal(got, seen.of(elements)) {
			t.Errorf("group %d covers %v, want %v", i, got, elements)
		}
	}
}

func TestChainsTakeTheShortestWayToATestedFact(t *testing.T) {
	bundle, left, right, parent := diamond()
	bundle.Carrier = addInterface(bundle.VRF, "carrier")
	bundle.Carrier.Parent = right
	next := newLab(t).build(bundle).Chains()
	for _, c := range []struct {
		from, to Fact
		optional bool
	}{
		{parent.Config[0], parent, false},
		{parent, left, false},
		{left, bundle, true},
		{right, bundle, true}, // the choice is not a step, so this is shorter than by the carrier
		{bundle, nil, false},
		{line("not in the graph"), nil, false},
	} {
		if to, optional := next(c.from); to != c.to || optional != c.optional {
			t.Errorf("from %s got %v and %v, want %v and %v", c.from, to, optional, c.to, c.optional)
		}
	}
}

func TestAFactOutsideTheGraphHasNoBasis(t *testing.T) {
	bundle, left, _, _ := diamond()
	if all, choices := newLab(t).build(left).Basis(bundle); all != nil || choices != nil {
		t.Errorf("got %v and %v", all, choices)
	}
}

func TestCutPrefersWeakElements(t *testing.T) {
	l := newLab(t)
	bundle, left, right, parent := diamond()
	want := &Cut{With: right.Config, Fact: bundle, Smallest: true}
	for _, tested := range [][]Fact{{bundle}, {bundle, right}} {
		if got := l.build(tested...).Cut(left.Config[0]); !reflect.DeepEqual(got, want) {
			t.Errorf("with %v tested, got %+v, want %+v", tested, got, want)
		}
	}

	// The strong parent alone would do, but is not needed.
	third := addInterface(bundle.VRF, "third")
	bundle.Members = append(bundle.Members, third)
	want.With = []*Element{left.Config[0], right.Config[0]}
	g := l.build(bundle, parent)
	if got := g.Cut(third.Config[0]); !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, want %+v", got, want)
	}
	want.Smallest = false
	if got := g.cut(third.Config[0], budget{}); !reflect.DeepEqual(got, want) {
		t.Errorf("with no BDD, got %+v, want %+v", got, want)
	}
}

func TestAnElementThatNeverMattersHasNoCut(t *testing.T) {
	bundle, left, right, _ := diamond()
	left.Parent = right
	g := newLab(t).build(bundle)
	for _, e := range []*Element{left.Config[0], line("not in the graph")} {
		if cut := g.Cut(e); cut != nil {
			t.Errorf("%s has the cut %+v", e, cut)
		}
	}
}

func TestAGreedyCutHasNothingToSpare(t *testing.T) {
	bundle, left, right, _ := diamond()
	first, second := addInterface(bundle.VRF, "first"), addInterface(bundle.VRF, "second")
	right.Members = []*Interface{first, second}
	// The smallest cut is right alone, but that is the first to be put back.
	want := &Cut{With: slices.Concat(first.Config, second.Config), Fact: bundle}
	if got := newLab(t).build(bundle).cut(left.Config[0], budget{}); !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, want %+v", got, want)
	}
}

func TestOnlyThreeFactsAreCutGreedily(t *testing.T) {
	first, left, right, _ := diamond()
	wide := []*Interface{left, right, addInterface(first.VRF, "third")}
	var tested []Fact
	for i, members := range [][]*Interface{wide, wide, wide, {left, right}} {
		bundle := addInterface(first.VRF, fmt.Sprint("bundle", i))
		bundle.Members = members
		tested = append(tested, bundle)
	}
	for skipped, want := range []int{2, 1} {
		if got := newLab(t).build(tested[skipped:]...).cut(left.Config[0], budget{}); len(got.With) != want {
			t.Errorf("of %d facts, got %+v, want %d elements", len(tested)-skipped, got, want)
		}
	}
}
