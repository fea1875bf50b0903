package ifg

import "context"

// Necessary returns, for each set of alternatives, the facts without which none of them holds. They
// include each [PolicyInput] that a route went through. The gaps are those of the graph behind them.
//
// Deprecated: for bfcov's own use.
func Necessary(ctx context.Context, network Network, simulator Simulator, sets [][]Fact) ([][]Fact, []Gap, error) {
	var tested []Fact
	for _, alternatives := range sets {
		tested = append(tested, alternatives...)
	}
	b := newBuilder(network, simulator, tested)
	for _, w := range b.workers {
		w.showsPolicies = true
	}
	if err := b.run(ctx, network, simulator, nil); err != nil {
		return nil, nil, err
	}
	needs := newPredicates(b.Graph, b.tested, func(n id) bool { return b.facts[n] != nil }).needSets()
	necessary := make([][]Fact, len(sets))
	for i, alternatives := range sets {
		shared := needSet{never: true}
		for _, n := range b.lookup(alternatives) {
			shared = needSets{}.or(shared, needs[n])
		}
		for _, n := range shared.variables {
			necessary[i] = append(necessary[i], b.facts[n])
		}
	}
	return necessary, b.gaps, nil
}

// withPolicy adds the run of a policy to what a route needs, in a graph that shows those.
func (in *inference) withPolicy(all []Fact, input *PolicyInput) []Fact {
	if !in.showsPolicies {
		return all
	}
	return append(all, *input)
}
