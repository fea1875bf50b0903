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
	d := &diagram{levels: map[id]int{}, limit: limit}
	values, components, ok := d.survey(p, root)
	if !ok {
		return nil, false
	}
	bdd, err := rudd.New(max(1, len(d.variables)), rudd.Nodesize(8*len(values)), rudd.Cachesize(4*len(values)))
	if err != nil {
		return nil, false
	}
	d.bdd = bdd
	for _, value := range values {
		*value = d.bdd.True()
	}
	for _, i := range slices.Sorted(maps.Keys(components)) {
		solve(p, p.components[i], d, func(n id) *rudd.Node { return values[n] })
		if d.overflow {
			return nil, false
		}
	}
	d.root = *values[root]
	return d, true
}

// survey numbers the variables behind a root. It returns a place for the predicate of each node on
// the way, and the components to solve, unless the budget runs out.
func (d *diagram) survey(p *predicates, root id) (values map[id]*rudd.Node, components map[int32]bool, ok bool) {
	values = map[id]*rudd.Node{}
	components = map[int32]bool{}
	// Depth-first order keeps the variables of one alternative next to each other.
	for stack := []id{root}; len(stack) > 0; {
		n := pop(&stack)
		if values[n] != nil {
			continue
		}
		d.limit.steps--
		if d.limit.steps < 0 || len(d.variables) > d.limit.variables {
			return nil, nil, false
		}
		values[n] = new(rudd.Node)
		if p.constant[n] && !p.components[p.of[n]].cyclic {
			continue
		}
		components[p.of[n]] = true
		if p.variable(n) {
			d.levels[n] = len(d.variables)
			d.variables = append(d.variables, n)
		}
		stack = append(stack, p.parents(n)...)
	}
	return values, components, true
}

// necessary is the cofactor test: x is necessary if the predicate cannot hold without it.
func (d *diagram) necessary() []id {
	defer runtime.KeepAlive(d)
	var found []id
	for level, n := range d.variables {
		lacking := d.keep(d.bdd.NIthvar(level))
		holdsWithout := d.keep(d.bdd.And(d.root, lacking))
		if d.equal(holdsWithout, d.bdd.False()) {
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
		restricted := d.keep(d.bdd.And(d.root, d.keep(literal)))
		return d.keep(d.bdd.Exist(restricted, d.keep(d.bdd.Makeset([]int{level}))))
	}
	holdsWith := cofactor(d.bdd.Ithvar(level))
	failsWithout := d.keep(d.bdd.Not(cofactor(d.bdd.NIthvar(level))))
	return d.fewestFalse(d.keep(d.bdd.And(holdsWith, failsWithout)))
}

// fewestFalse returns the fewest variables to make false for a predicate to hold, if it ever does.
func (d *diagram) fewestFalse(predicate rudd.Node) ([]id, bool) {
	const falseLeaf, trueLeaf = 0, 1 // as rudd numbers them
	type branch struct{ level, low, high int }
	branches := map[int]branch{}
	zeros := map[int]int{falseLeaf: len(d.variables) + 1, trueLeaf: 0}
	err := d.bdd.Allnodes(func(n, level, low, high int) error {
		branches[n] = branch{level, low, high}
		return nil
	}, predicate)
	if err != nil || *predicate == falseLeaf {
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
	for n := *predicate; n != trueLeaf; {
		if b := branches[n]; fewest(b.high) == fewest(n) {
			n = b.high
		} else {
			cut = append(cut, d.variables[b.level])
			n = b.low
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
	count := func(_, _, _, _ int) error {
		size++
		return nil
	}
	if result == nil || d.bdd.Allnodes(count, result) != nil {
		d.overflow = true
		return a
	}
	d.limit.steps -= size
	d.overflow = size > d.limit.size || d.limit.steps < 0
	return result
}
