package ifg

import (
	"hash/maphash"
	"slices"
)

// A Gap is a fact that could not be traced in full.
type Gap struct {
	Fact   Fact
	Reason string
}

// A Graph is the part of the information flow graph behind some tested facts. It may have cycles.
// Once built it is safe for concurrent use.
type Graph struct {
	// facts is nil for the nodes that spell out a choice. It is apart from nodes and edges, so that
	// the garbage collector can skip those.
	facts []Fact
	nodes []node
	edges []id
	// index is a hash table of the nodes that have facts. A map would hold each fact again, in
	// three times the space, and could not have its hashing done by other goroutines.
	index  []entry
	tested []id
	gaps   []Gap
}

type id int32

// A node rests on its parents, which are a range of the edges. It needs all of them, or any one if it
// is disjunctive.
type node struct {
	first, count uint32
	disjunctive  bool
}

// An entry is a place in the index. Its hash is 0 only if it is empty.
type entry struct {
	hash uint32
	node id
}

const absent id = -1

var seed = maphash.MakeSeed()

// Gaps returns the facts that could not be traced in full.
func (g *Graph) Gaps() []Gap { return g.gaps }

// Len returns the number of nodes.
func (g *Graph) Len() int { return len(g.nodes) }

func (g *Graph) parents(n id) []id {
	first, end := g.nodes[n].first, g.nodes[n].first+g.nodes[n].count
	return g.edges[first:end:end]
}

func (g *Graph) element(n id) *Element {
	e, _ := g.facts[n].(*Element)
	return e
}

// add makes a node that is not in the index.
func (g *Graph) add(fact Fact, disjunctive bool, parents ...id) id {
	n := id(len(g.nodes))
	g.facts = append(roomy(g.facts, 1), fact)
	g.nodes = append(roomy(g.nodes, 1), node{disjunctive: disjunctive})
	g.setParents(n, parents)
	return n
}

func (g *Graph) setParents(n id, parents []id) {
	g.nodes[n].first, g.nodes[n].count = uint32(len(g.edges)), uint32(len(parents))
	g.edges = append(roomy(g.edges, len(parents)), parents...)
}

// roomy doubles a full slice. append would add only a quarter, and so copy five times as much.
func roomy[T any](items []T, more int) []T {
	if len(items)+more <= cap(items) {
		return items
	}
	return append(make([]T, 0, 2*(len(items)+more)), items...)
}

// find returns a fact's entry, whose node is absent if the graph lacks the fact.
func (g *Graph) find(fact Fact) entry {
	hash := max(1, uint32(maphash.Comparable(seed, fact)))
	if len(g.index) > 0 {
		if found := g.place(fact, hash); found.hash != 0 {
			return *found
		}
	}
	return entry{hash, absent}
}

// place returns where a fact is in the index, or else where it belongs.
func (g *Graph) place(fact Fact, hash uint32) *entry {
	mask := uint32(len(g.index) - 1)
	for i := hash; ; i++ {
		e := &g.index[i&mask]
		if e.hash == 0 || e.hash == hash && g.facts[e.node] == fact {
			return e
		}
	}
}

// reserve keeps the index at most three quarters full when it has this many more nodes.
func (g *Graph) reserve(more int) {
	size := max(len(g.index), 64)
	for 3*size < 4*(len(g.nodes)+more) {
		size *= 2
	}
	if size == len(g.index) {
		return
	}
	old := g.index
	g.index = make([]entry, size)
	for _, e := range old {
		if e.hash != 0 {
			i := int(e.hash) & (size - 1)
			for g.index[i].hash != 0 {
				i = (i + 1) & (size - 1)
			}
			g.index[i] = e
		}
	}
}

// lookup returns the nodes of those facts that the graph has.
func (g *Graph) lookup(all []Fact) []id {
	ids := make([]id, len(all))
	for i, fact := range all {
		ids[i] = g.find(fact).node
	}
	return slices.DeleteFunc(ids, func(n id) bool { return n == absent })
}

// walk visits the roots and their ancestors once each, and goes past a node if visit returns true.
func (g *Graph) walk(roots []id, visit func(id) bool) {
	seen := make([]bool, len(g.nodes))
	for stack := slices.Clone(roots); len(stack) > 0; {
		n := pop(&stack)
		if seen[n] {
			continue
		}
		seen[n] = true
		if visit(n) {
			stack = append(stack, g.parents(n)...)
		}
	}
}
