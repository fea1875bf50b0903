package ifg

import "slices"

// predicates describes the nodes behind some roots as monotone Boolean functions of elements. A node
// is the conjunction or disjunction of its parents; an element is that and its own variable.
//
// Around a cycle, a node holds only if it can be derived without assuming itself. Where even all
// elements together derive nothing, as for a session over a route that it carries, the nodes of the
// cycle hold unless something outside the cycle fails.
type predicates struct {
	*Graph
	variable func(id) bool
	// components holds the strongly connected components, parents first.
	components []component
	// of gives each node's index in components.
	of []int32
	// constant marks the nodes that hold with every variable false.
	constant []bool
}

type component struct {
	nodes  []id
	cyclic bool
	// circular marks a cycle that holds only by assuming itself.
	circular bool
}

// An algebra represents monotone predicates.
type algebra[T any] interface {
	constant(bool) T
	variable(id) T
	and(a, b T) T
	or(a, b T) T
	equal(a, b T) bool
}

func newPredicates(g *Graph, roots []id, variable func(id) bool) *predicates {
	p := &predicates{Graph: g, variable: variable, of: make([]int32, len(g.nodes))}
	p.findComponents(roots)
	holds := make([]bool, len(g.nodes))
	for i := range p.components {
		c := &p.components[i]
		solve(p, *c, booleans(true), slot(holds))
		c.circular = slices.ContainsFunc(c.nodes, func(n id) bool { return !holds[n] })
		if c.circular {
			solve(p, *c, booleans(true), slot(holds))
		}
	}
	p.constant = holds
	for _, c := range p.components {
		solve(p, c, booleans(false), slot(p.constant))
	}
	return p
}

func slot[T any](values []T) func(id) *T { return func(n id) *T { return &values[n] } }

// solve computes the predicates of a component from those of its parents.
func solve[T any](p *predicates, c component, a algebra[T], at func(id) *T) {
	if c.cyclic {
		for _, n := range c.nodes {
			*at(n) = a.constant(c.circular)
		}
	}
	for changed := true; changed; {
		changed = false
		for _, n := range c.nodes {
			value, combine := a.constant(true), a.and
			if p.nodes[n].disjunctive {
				value, combine = a.constant(false), a.or
			} else if p.variable(n) {
				value = a.variable(n)
			}
			for _, parent := range p.parents(n) {
				value = combine(value, *at(parent))
			}
			changed = changed || c.cyclic && !a.equal(value, *at(n))
			*at(n) = value
		}
	}
}

// booleans evaluates predicates with every variable set to one value.
type booleans bool

func (booleans) constant(v bool) bool { return v }
func (b booleans) variable(id) bool   { return bool(b) }
func (booleans) and(a, b bool) bool   { return a && b }
func (booleans) or(a, b bool) bool    { return a || b }
func (booleans) equal(a, b bool) bool { return a == b }

// necessary returns the variables without which at least one of the roots fails. It uses a BDD for
// each root while the budget lasts, and the set form for the others.
func (p *predicates) necessary(roots []id, limit budget) []id {
	var found, rest []id
	for _, root := range roots {
		if p.constant[root] {
			continue
		}
		if f, ok := p.diagram(root, &limit); ok {
			found = append(found, f.necessary()...)
		} else {
			rest = append(rest, root)
		}
	}
	return append(found, p.needs(rest)...)
}

// findComponents is Tarjan's algorithm, with an explicit stack because chains of facts are long.
func (p *predicates) findComponents(roots []id) {
	const done = 1<<31 - 1
	type frame struct {
		node  id
		order int32
		next  int
	}
	low := make([]int32, len(p.nodes))
	var open, closed []id
	var frames []frame
	count := int32(0)
	enter := func(n id) {
		count++
		low[n] = count
		open = append(open, n)
		frames = append(frames, frame{node: n, order: count})
	}
	// closeComponent makes a component of first and the nodes that were opened after it.
	closeComponent := func(first id) {
		start := len(closed)
		for n := absent; n != first; {
			n = pop(&open)
			low[n] = done
			p.of[n] = int32(len(p.components))
			closed = append(closed, n)
		}
		members := slices.Clip(closed[start:])
		cyclic := len(members) > 1 || slices.Contains(p.parents(first), first)
		p.components = append(p.components, component{nodes: members, cyclic: cyclic})
	}
	for _, root := range roots {
		if low[root] == 0 {
			enter(root)
		}
		for len(frames) > 0 {
			f := &frames[len(frames)-1]
			parents := p.parents(f.node)
			if f.next < len(parents) {
				if parent := parents[f.next]; low[parent] == 0 {
					enter(parent)
				} else {
					low[f.node] = min(low[f.node], low[parent])
					f.next++
				}
				continue
			}
			finished := pop(&frames)
			if low[finished.node] == finished.order {
				closeComponent(finished.node)
			}
		}
	}
}
