package ifg

import "slices"

// A needSet stands for a predicate by the variables that are necessary to it. For monotone
// predicates this is exact: a conjunction needs what any part needs, a disjunction what all need.
type needSet struct {
	// never marks the false predicate, which needs everything.
	never bool
	// variables is sorted and never modified, so sets can share it.
	variables []id
}

type needSets struct{}

func (needSets) constant(v bool) needSet { return needSet{never: !v} }
func (needSets) variable(n id) needSet   { return needSet{variables: []id{n}} }

func (needSets) equal(a, b needSet) bool {
	return a.never == b.never && slices.Equal(a.variables, b.variables)
}

func (needSets) and(a, b needSet) needSet {
	switch {
	case a.never || len(b.variables) == 0 && !b.never:
		return a
	case b.never || len(a.variables) == 0:
		return b
	}
	union := slices.Concat(a.variables, b.variables)
	slices.Sort(union)
	return needSet{variables: slices.Compact(union)}
}

func (needSets) or(a, b needSet) needSet {
	if a.never {
		return b
	}
	if b.never {
		return a
	}
	return needSet{variables: filter(a.variables, func(n id) bool {
		_, shared := slices.BinarySearch(b.variables, n)
		return shared
	})}
}

// needs returns the variables that are necessary to any of the roots.
func (p *predicates) needs(roots []id) []id {
	if len(roots) == 0 {
		return nil
	}
	sets := p.needSets()
	var found []id
	seen := make([]bool, len(p.nodes))
	for _, root := range roots {
		for _, n := range sets[root].variables {
			if !seen[n] {
				seen[n] = true
				found = append(found, n)
			}
		}
	}
	return found
}

func (p *predicates) needSets() []needSet {
	sets := make([]needSet, len(p.nodes))
	for _, c := range p.components {
		if c.cyclic || !p.constant[c.nodes[0]] {
			solve(p, c, needSets{}, slot(sets))
		}
	}
	return sets
}
