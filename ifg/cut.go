package ifg

import "slices"

// A Cut shows when a weak element matters: with these others gone, a tested fact stands or falls by it.
type Cut struct {
	With []*Element
	Fact Fact
	// Smallest is set if no tested fact has a smaller cut. Otherwise the search was cut short, and
	// it is only known that none of these elements can be spared.
	Smallest bool
}

var cutBudget = budget{variables: 3000, size: 20_000, steps: 2_000_000}

// Cut returns nil if the element makes no difference to any tested fact, whatever else goes.
func (g *Graph) Cut(e *Element) *Cut { return g.cut(e, cutBudget) }

func (g *Graph) cut(e *Element, limit budget) *Cut {
	x := g.find(e).node
	if x == absent {
		return nil
	}
	// Cutting a strong element loses some other fact first, so it is the last resort.
	labels := g.Labels()
	for _, allowed := range []Label{Weak, Strong} {
		p := newPredicates(g, g.tested, func(n id) bool {
			e := g.element(n)
			return e != nil && labels[e] <= allowed
		})
		if cut := p.cut(x, limit); cut != nil {
			return cut
		}
	}
	return nil
}

func (p *predicates) cut(x id, limit budget) *Cut {
	const mostGreedyTries = 3
	var best *Cut
	tooLarge := 0 // counts the tested facts whose BDD is beyond the budget
	for _, root := range p.restingOn(x) {
		var with []id
		var found bool
		if d, ok := p.diagram(root, &limit); ok {
			with, found = d.cut(x)
		} else {
			tooLarge++
			if tooLarge <= mostGreedyTries {
				with, found = p.greedyCut(root, x)
			}
		}
		if found && (best == nil || len(with) < len(best.With)) {
			best = &Cut{Fact: p.facts[root]}
			for _, n := range slices.Sorted(slices.Values(with)) {
				best.With = append(best.With, p.element(n))
			}
		}
	}
	if best != nil {
		best.Smallest = tooLarge == 0 || len(best.With) <= 1
	}
	return best
}

// restingOn returns the tested facts that have x behind them and can fail at all.
func (p *predicates) restingOn(x id) []id {
	behind := make([]bool, len(p.nodes))
	for _, c := range p.components {
		reaches := slices.ContainsFunc(c.nodes, func(n id) bool {
			return n == x || slices.ContainsFunc(p.parents(n), func(parent id) bool { return behind[parent] })
		})
		for _, n := range c.nodes {
			behind[n] = reaches
		}
	}
	return filter(p.tested, func(n id) bool { return behind[n] && !p.constant[n] })
}

// greedyCut keeps one derivation of root through x, removes every other variable, and then puts
// back each that does not let root hold without x.
func (p *predicates) greedyCut(root, x id) ([]id, bool) {
	toward := p.toward([]id{root})
	kept := p.derivation(root, x, toward)
	gone := without{}
	var others []id
	for n := range id(len(p.nodes)) {
		if toward[n] != unreached && p.variable(n) && !kept[n] {
			gone[n] = true
			others = append(others, n)
		}
	}
	cone := newPredicates(p.Graph, []id{root}, p.variable)
	values := make([]bool, len(p.nodes))
	holds := func(withX bool) bool {
		gone[x] = !withX
		for _, c := range cone.components {
			solve(cone, c, gone, slot(values))
		}
		return values[root]
	}
	if !holds(true) || holds(false) {
		return nil, false
	}
	// Most can come back, so try them in halves.
	var restore func(group []id)
	restore = func(group []id) {
		for _, n := range group {
			gone[n] = false
		}
		if !holds(false) {
			return
		}
		for _, n := range group {
			gone[n] = true
		}
		if len(group) > 1 {
			restore(group[:len(group)/2])
			restore(group[len(group)/2:])
		}
	}
	restore(others)
	return filter(others, func(n id) bool { return gone[n] }), true
}

// derivation returns the nodes of one way to derive root. Each choice follows the chain from x if it can.
func (g *Graph) derivation(root, x id, toward []id) map[id]bool {
	onChain := map[id]bool{}
	for n := x; n != root; n = toward[n] {
		onChain[n] = true
	}
	kept := map[id]bool{}
	var derive func(n id)
	derive = func(n id) {
		if kept[n] {
			return
		}
		kept[n] = true
		parents := g.parents(n)
		if g.nodes[n].disjunctive {
			parents = prefer(parents, func(parent id) bool { return onChain[parent] })[:1]
		}
		for _, parent := range parents {
			derive(parent)
		}
	}
	derive(root)
	return kept
}

// without evaluates predicates with some variables false and the rest true.
type without map[id]bool

func (without) constant(v bool) bool { return v }
func (w without) variable(n id) bool { return !w[n] }
func (without) and(a, b bool) bool   { return a && b }
func (without) or(a, b bool) bool    { return a || b }
func (without) equal(a, b bool) bool { return a == b }
