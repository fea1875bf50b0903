package pipeline

import (
	"context"
	"net/netip"
	"slices"

	"bfcov/collector"
	"bfcov/ifg"
	"bfcov/internal/question"
)

var (
	originations = []ifg.Kind{
		ifg.KindNetwork, ifg.KindAggregate, ifg.KindStaticRoute, ifg.KindRedistribute, ifg.KindDefaultOriginate,
	}
	unrouted = []string{"NO_ROUTE", "NULL_ROUTED", "LOOP", "NEIGHBOR_UNREACHABLE"}
)

// nearMisses returns, for each question of a failing test, elements that it does not cover but that
// may be why it failed. A fault often takes its own line out of a test's coverage: the route is
// gone, or the clause no longer matches.
func nearMisses(ctx context.Context, r *Result, simulator ifg.Simulator, suite *readSuite) ([][]*ifg.Element, error) {
	near := make([][]*ifg.Element, len(suite.tests))
	failed := func(name string) bool { return suite.outcomes[name] == "failed" }
	for i, test := range suite.tests {
		if !slices.ContainsFunc(suite.askers[i], failed) {
			continue
		}
		prefix := soughtPrefix(test)
		refusing, err := refusingElements(ctx, r.Network, simulator, prefix)
		if err != nil {
			return nil, err
		}
		matched := slices.Concat(elementsBehind(r.Graph, test.Facts), refusing)
		near[i] = append(refusing, passedOver(r.Network.Elements(), matched)...)
		if prefix.IsValid() || slices.ContainsFunc(test.Facts, foundNoWay) {
			near[i] = append(near[i], r.unusedOrigins()...)
		}
	}
	return near, nil
}

func elementsBehind(graph *ifg.Graph, facts []ifg.Fact) []*ifg.Element {
	return graph.Covered([][]ifg.Fact{facts})[0]
}

// soughtPrefix returns the prefix that a question asked for, or else one that is not valid.
func soughtPrefix(test collector.Test) netip.Prefix {
	if len(test.Asked) == 0 {
		return netip.Prefix{}
	}
	return question.AskedOf(test.Asked[0].Query()).Network()
}

func foundNoWay(fact ifg.Fact) bool {
	path, ok := fact.(*ifg.Path)
	return ok && slices.Contains(unrouted, path.Disposition)
}

// refusingElements returns the live elements by which BGP keeps a prefix out of any VRF.
func refusingElements(
	ctx context.Context, network *collector.Network, simulator ifg.Simulator, prefix netip.Prefix,
) ([]*ifg.Element, error) {
	if !prefix.IsValid() {
		return nil, nil
	}
	var refusals []ifg.Fact
	for _, file := range network.Files() {
		for _, vrf := range network.Device(file.Node).VRFs {
			if vrf.BGP != nil {
				refusals = append(refusals, ifg.Refusals{VRF: vrf, Prefix: prefix})
			}
		}
	}
	graph, err := ifg.Build(ctx, network, simulator, refusals, nil)
	if err != nil {
		return nil, err
	}
	return slices.DeleteFunc(elementsBehind(graph, refusals), func(e *ifg.Element) bool { return e.Dead }), nil
}

// unusedOrigins returns the uncovered elements that could give rise to a route.
func (r *Result) unusedOrigins() (unused []*ifg.Element) {
	for _, e := range r.Network.Elements() {
		if slices.Contains(originations, e.Kind) && r.Labels[e] == ifg.Uncovered {
			unused = append(unused, e)
		}
	}
	return unused
}

// passedOver returns the clauses and entries that come before some that matched, with their lists.
func passedOver(all, matched []*ifg.Element) (passed []*ifg.Element) {
	type list struct {
		file, name string
		kind       ifg.Kind
	}
	listOf := func(e *ifg.Element) list { return list{file: e.File, name: e.List, kind: e.Kind} }
	last := map[list]int{}
	for _, e := range matched {
		isOrdered := e.Kind == ifg.KindClause || e.Kind == ifg.KindACLEntry
		if isOrdered && len(e.Lines) > 0 {
			last[listOf(e)] = max(last[listOf(e)], e.Anchor())
		}
	}
	for _, e := range all {
		if e.Anchor() < last[listOf(e)] {
			passed = append(passed, e)
			passed = append(passed, e.Uses...)
		}
	}
	return passed
}
