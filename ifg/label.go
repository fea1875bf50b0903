package ifg

import (
	"runtime"
	"sync/atomic"

	"bfcov/internal/tasks"
)

// A Label says how an element contributes to the tested facts.
type Label uint8

// The labels, in rising order.
const (
	Uncovered Label = iota
	// Weak elements contribute, but every tested fact could do without them.
	Weak
	// Strong elements are necessary for at least one tested fact.
	Strong
)

// Labels returns the label of every element in the graph; all others are Uncovered.
func (g *Graph) Labels() map[*Element]Label { return g.labels(defaultBudget) }

func (g *Graph) labels(limit budget) map[*Element]Label {
	// What a tested fact reaches through no disjunction is strong, and needs no variable.
	strong := make([]bool, len(g.nodes))
	var choices []id
	g.walk(g.tested, func(n id) bool {
		if g.nodes[n].disjunctive {
			choices = append(choices, n)
		} else {
			strong[n] = true
		}
		return !g.nodes[n].disjunctive
	})
	p := newPredicates(g, choices, func(n id) bool { return !strong[n] && g.element(n) != nil })
	for _, n := range p.necessary(choices, limit) {
		strong[n] = true
	}

	labels := map[*Element]Label{}
	for n := range g.nodes {
		e := g.element(id(n))
		if e == nil {
			continue
		}
		labels[e] = Weak
		if strong[n] {
			labels[e] = Strong
		}
	}
	return labels
}

// Covered returns the elements behind each group of tested facts.
func (g *Graph) Covered(groups [][]Fact) [][]*Element {
	covered := make([][]*Element, len(groups))
	var next atomic.Int32
	var workers tasks.WaitGroup
	for range min(runtime.GOMAXPROCS(0), len(groups)) {
		workers.Go(func() {
			// One array of marks serves all groups, so that a small group costs little in a large graph.
			marks := make([]int32, len(g.nodes))
			for mark := next.Add(1); int(mark) <= len(groups); mark = next.Add(1) {
				covered[mark-1] = g.elementsBehind(g.lookup(groups[mark-1]), marks, mark)
			}
		})
	}
	workers.Wait()
	return covered
}

func (g *Graph) elementsBehind(stack []id, marks []int32, mark int32) (elements []*Element) {
	for len(stack) > 0 {
		n := pop(&stack)
		if marks[n] == mark {
			continue
		}
		marks[n] = mark
		if e := g.element(n); e != nil {
			elements = append(elements, e)
		}
		stack = append(stack, g.parents(n)...)
	}
	return elements
}
