package ifg

import (
	"context"
	"slices"
)

// A Demand is some facts of which one must hold.
//
// Deprecated: for bfcov's own use.
type Demand struct {
	AnyOf []Fact
	// FailsOver is set if the same by another way will do.
	FailsOver bool
	// Alike, if set, picks the routes that could stand for a route with no test noticing. An IGP's have no metric.
	Alike func(*Route) bool
}

// Needs is what a [Demand] comes to.
//
// Deprecated: for bfcov's own use.
type Needs struct {
	// Facts are those without which none of it would hold as it does. They include each
	// [PolicyInput] that a route went through.
	Facts []Fact
	// Avoidable marks those of them that another way does without, and Unnoticed those that one
	// which is alike does.
	Avoidable, Unnoticed map[Fact]bool
}

// Necessary returns the needs of each demand, and the gaps of the graphs behind them.
//
// Deprecated: for bfcov's own use.
func Necessary(ctx context.Context, network Network, simulator Simulator, demands []Demand) ([]Needs, []Gap, error) {
	today, err := solveNeeds(ctx, network, simulator, demands, nil)
	if err != nil {
		return nil, nil, err
	}
	needs := make([]Needs, len(demands))
	// Where equal-cost ways leave no step that is needed, there is none to avoid.
	exposed := make([]Demand, len(demands))
	for i, d := range demands {
		needs[i].Facts = today.of(d.AnyOf...)
		if d.FailsOver && slices.ContainsFunc(needs[i].Facts, mayFailOver) {
			exposed[i] = d
		}
	}
	spreads := &failovers{domains: map[*VRF][]*VRF{}, reaches: map[spreadKey]*reach{}}
	anyWay, err := solveNeeds(ctx, network, simulator, exposed, spreads)
	if err != nil {
		return nil, nil, err
	}
	for i, d := range exposed {
		needs[i].Avoidable = today.avoidable(needs[i].Facts, anyWay.of(d.AnyOf...))
		if d.Alike != nil {
			needs[i].Unnoticed = today.avoidable(needs[i].Facts, anyWay.of(spreads.alike(d)...))
		}
	}
	return needs, slices.Concat(today.gaps, anyWay.gaps), nil
}

func mayFailOver(fact Fact) bool {
	switch fact := fact.(type) {
	case *Session, Adjacency:
		return true
	case *Route:
		return fact.Protocol.Family() == Static
	}
	return false
}

// A solution is a graph with the needs of each node.
type solution struct {
	*builder
	needs []needSet
}

func solveNeeds(
	ctx context.Context, network Network, simulator Simulator, demands []Demand, spreads *failovers,
) (solution, error) {
	var tested []Fact
	for _, d := range demands {
		tested = append(tested, d.AnyOf...)
	}
	b := newBuilder(network, simulator, tested)
	for _, w := range b.workers {
		w.showsPolicies = spreads == nil
		w.failovers = spreads
	}
	if err := b.run(ctx, network, simulator, nil); err != nil {
		return solution{}, err
	}
	// Possible routes are many, and nothing asks which of them are needed.
	isVariable := func(n id) bool {
		_, possible := b.facts[n].(*holding)
		return b.facts[n] != nil && !possible
	}
	return solution{b, newPredicates(b.Graph, b.tested, isVariable).needSets()}, nil
}

// of returns the facts without which none of some holds.
func (s solution) of(anyOf ...Fact) (necessary []Fact) {
	shared := needSet{never: true}
	for _, n := range s.lookup(anyOf) {
		shared = needSets{}.or(shared, s.needs[n])
	}
	for _, n := range shared.variables {
		necessary = append(necessary, s.facts[n])
	}
	return necessary
}

// avoidable returns those of some needs that serve only a step or a device that is not on every way.
// The ways name no more than their steps, so it is not enough that they lack a fact.
func (s solution) avoidable(needed, onEveryWay []Fact) map[Fact]bool {
	if len(onEveryWay) == 0 { // no way is known
		return nil
	}
	kept, nodes := map[Fact]bool{}, map[string]bool{}
	for _, fact := range onEveryWay {
		kept[fact] = true
		if e, isElement := fact.(*Element); isElement {
			nodes[e.Node] = true
		}
	}
	avoidable := map[Fact]bool{}
	for _, fact := range needed {
		if !kept[fact] && offSomeWay(fact, kept, nodes) {
			for _, part := range s.partsOf(fact) {
				avoidable[part] = !kept[part]
			}
		}
	}
	return avoidable
}

func offSomeWay(fact Fact, kept map[Fact]bool, nodes map[string]bool) bool {
	off := func(iface *Interface) bool { return iface == nil || !kept[iface] }
	switch fact := fact.(type) {
	case *Session:
		return !kept[fact.fact()]
	case Adjacency, *Interface, *IGPInterface:
		return true
	case *Route:
		return fact.Protocol.Family() == Static && !kept[actual{fact}]
	case *Element:
		return !nodes[fact.Node]
	case PolicyInput:
		if fact.Session != nil {
			return !kept[fact.Session.fact()]
		}
		return !nodes[fact.Device.Name]
	case *Hop:
		return off(fact.In) && off(fact.Out) && off(fact.Accepted)
	}
	return false
}

// partsOf returns a fact with those that it brings along.
func (s solution) partsOf(fact Fact) []Fact {
	if hop, isHop := fact.(*Hop); isHop { // its routes are judged by their own steps
		return append(facts(hop.Filters), hop)
	}
	return append(s.of(fact), fact)
}

// alike returns the possible routes that are like those of a demand.
func (f *failovers) alike(d Demand) []Fact {
	r, isRoute := d.AnyOf[0].(*Route)
	if !isRoute || f.domains[r.VRF] == nil {
		return nil
	}
	possible := f.reaches[spreadKey{f.domains[r.VRF][0], r.Prefix}].of(r)
	return facts(filter(possible, func(h *holding) bool { return d.Alike(&h.route) }))
}

// withPolicy adds the run of a policy to what a route needs, in a graph that shows those.
func (in *inference) withPolicy(all []Fact, input *PolicyInput) []Fact {
	if !in.showsPolicies {
		return all
	}
	return append(all, *input)
}
