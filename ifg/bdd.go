package ifg

import (
	"maps"
	"runtime"
	"slices"

	"github.com/dalzilio/rudd"
)

// A budget bounds the work spent on BDDs, whose size can explode on fat-trees.
type budget struct {
	// variables and size bound one BDD.
	variables, size int
	// steps bounds the graph nodes and BDD nodes visited for all BDDs together.
	steps int
}

var defaultBudget = budget{variables: 400, size: 2000, steps: 300_000}

// A diagram is the predicate of one node as a BDD. This file is all that touches rudd, which is not
// safe for concurrent use and whose finalizers race with its caller unless every node is kept alive.
type diagram struct {
	bdd       *rudd.BDD
	root      rudd.Node
	variables []id
	levels    map[id]int
	alive     []rudd.Node
	limit     *budget
	overflow  bool
}

// diagram builds the predicate of a node, unless the budget does not allow it.
func (p *predicates) diagram(root id, limit *budget) (*diagram, bool) {
	// Depth-first order keeps the variables of one alternative next to each other.
	d := &diagram{levels: map[id]int{}, limit: limit}
	values, components := map[id]*rudd.Node{}, map[int32]bool{}
	for stack := []id{root}; len(stack) > 0; {
		n := stack[len(stack)-1]
		if stack = stack[:len(stack)-1]; values[n] != nil {
			continue
		}
		if limit.steps--; limit.steps < 0 || len(d.variables) > limit.variables {
			return nil, false
		}
		if values[n] = new(rudd.Node); p.constant[n] && !p.components[p.of[n]].cyclic {
			continue
		}
		if components[p.of[n]] = true; p.variable(n) {
			d.levels[n], d.variables = len(d.variables), append(d.variables, n)
		}
		stack = append(stack, p.parents(n)...)
	}

	var err error
	if d.bdd, err = rudd.New(max(1, len(d.variables)), rudd.Nodesize(8*len(values)), rudd.Cachesize(4*len(values))); err != nil {
		return nil, false
	}
	for _, value := range values {
		*value = d.bdd.True()
	}
	for _, i := range slices.Sorted(maps.Keys(components)) {
		if solve(p, p.components[i], d, func(n id) *rudd.Node { return values[n] }); d.overflow {
			return nil, false
		}
	}
	d.root = *values[root]
	return d, true
}

// necessary is the cofactor test: x is necessary if the predicate cannot hold without it.
func (d *diagram) necessary() []id {
	defer runtime.KeepAlive(d)
	var found []id
	for level, n := range d.variables {
		if d.equal(d.keep(d.bdd.And(d.root, d.keep(d.bdd.NIthvar(level)))), d.bdd.False()) {
			found = append(found, n)
		}
	}
	return found
}

// cut returns the fewest other variables to make false so that the predicate holds just when x does.
func (d *diagram) cut(x id) ([]id, bool) {
	defer runtime.KeepAlive(d)
	level, appears := d.levels[x]
	if !appears {
		return nil, false
	}
	cofactor := func(literal rudd.Node) rudd.Node {
		return d.keep(d.bdd.Exist(d.keep(d.bdd.And(d.root, d.keep(literal))), d.keep(d.bdd.Makeset([]int{level}))))
	}
	decisive := d.keep(d.bdd.And(cofactor(d.bdd.Ithvar(level)), d.keep(d.bdd.Not(cofactor(d.bdd.NIthvar(level))))))
	// rudd numbers the false leaf 0 and the true leaf 1.
	type branch struct{ level, low, high int }
	branches, zeros := map[int]branch{}, map[int]int{0: len(d.variables) + 1, 1: 0}
	err := d.bdd.Allnodes(func(n, level, low, high int) error {
		branches[n] = branch{level, low, high}
		return nil
	}, decisive)
	if err != nil || *decisive == 0 {
		return nil, false
	}
	var fewest func(n int) int
	fewest = func(n int) int {
		if _, known := zeros[n]; !known {
			zeros[n] = min(fewest(branches[n].high), 1+fewest(branches[n].low))
		}
		return zeros[n]
	}
	var cut []id
	for n := *decisive; n > 1; {
		if b := branches[n]; fewest(b.high) == fewest(n) {
			n = b.high
		} else {
			cut, n = append(cut, d.variables[b.level]), b.low
		}
	}
	return cut, true
}

func (d *diagram) keep(n rudd.Node) rudd.Node {
	d.alive = append(d.alive, n)
	return n
}

func (d *diagram) constant(v bool) rudd.Node    { return d.bdd.From(v) }
func (d *diagram) variable(n id) rudd.Node      { return d.keep(d.bdd.Ithvar(d.levels[n])) }
func (d *diagram) and(a, b rudd.Node) rudd.Node { return d.apply(a, b, rudd.OPand) }
func (d *diagram) or(a, b rudd.Node) rudd.Node  { return d.apply(a, b, rudd.OPor) }
func (d *diagram) equal(a, b rudd.Node) bool    { return d.overflow || d.bdd.Equal(a, b) }

// apply combines two predicates and charges the result to the budget, since rudd has no limit of
// its own that works. After an overflow it does nothing.
func (d *diagram) apply(a, b rudd.Node, op rudd.Operator) rudd.Node {
	if d.overflow {
		return a
	}
	result := d.keep(d.bdd.Apply(a, b, op))
	size := 0
	if result == nil || d.bdd.Allnodes(func(_, _, _, _ int) error { size++; return nil }, result) != nil {
		d.overflow = true
		return a
	}
	d.limit.steps -= size
	d.overflow = size > d.limit.size || d.limit.steps < 0
	return result
}
