package ifg

// Basis returns what a fact rests on directly: all of some facts, and one alternative of each choice.
func (g *Graph) Basis(fact Fact) (all []Fact, choices [][][]Fact) {
	n := g.find(fact).node
	if n == absent {
		return nil, nil
	}
	for _, parent := range g.parents(n) {
		if !g.nodes[parent].disjunctive {
			all = append(all, g.facts[parent])
			continue
		}
		var c choice
		for _, alternative := range g.parents(parent) {
			c.add(g.conjuncts(alternative)...)
		}
		choices = append(choices, c)
	}
	return all, choices
}

func (g *Graph) conjuncts(n id) []Fact {
	if g.facts[n] != nil {
		return []Fact{g.facts[n]}
	}
	var all []Fact
	for _, parent := range g.parents(n) {
		all = append(all, g.facts[parent])
	}
	return all
}

// Chains returns a function that gives the next fact on a shortest chain from a fact to a tested
// one, or nil at the tested fact, and whether that next fact has alternatives to it.
func (g *Graph) Chains() func(Fact) (next Fact, optional bool) {
	toward := g.toward(g.tested)
	return func(fact Fact) (Fact, bool) {
		n := g.find(fact).node
		if n == absent || toward[n] == n || toward[n] == unreached {
			return nil, false
		}
		optional := false
		for n = toward[n]; g.facts[n] == nil; n = toward[n] {
			optional = true
		}
		return g.facts[n], optional
	}
}

const unreached id = -1

// toward gives, for each node, the child by which a breadth-first search from the roots reaches it.
// The nodes that spell out a choice add nothing to a chain's length. A root has itself.
func (g *Graph) toward(roots []id) []id {
	toward := make([]id, len(g.nodes))
	for n := range toward {
		toward[n] = unreached
	}
	var queue []id
	var reach func(n, from id)
	reach = func(n, from id) {
		if toward[n] != unreached {
			return
		}
		toward[n] = from
		if g.facts[n] != nil {
			queue = append(queue, n)
			return
		}
		for _, parent := range g.parents(n) {
			reach(parent, n)
		}
	}
	for _, root := range roots {
		reach(root, root)
	}
	for i := 0; i < len(queue); i++ {
		for _, parent := range g.parents(queue[i]) {
			reach(parent, queue[i])
		}
	}
	return toward
}
