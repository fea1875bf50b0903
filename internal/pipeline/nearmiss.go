package pipeline

import (
	"context"
	"net/netip"
	"slices"

	"bfcov/collector"
	"bfcov/ifg"
)

var (
	originations = []ifg.Kind{ifg.KindNetwork, ifg.KindAggregate, ifg.KindStaticRoute, ifg.KindRedistribute, ifg.KindDefaultOriginate}
	unrouted     = []string{"NO_ROUTE", "NULL_ROUTED", "LOOP", "NEIGHBOR_UNREACHABLE"}
)

// nearMisses returns, for each question of a failing test, elements that it does not cover but that
// may be why it failed. A fault often takes its own line out of a test's coverage: the route is
// gone, or the clause no longer matches.
func nearMisses(ctx context.Context, result *Result, simulator ifg.Simulator, suite *readSuite) (map[int][]*ifg.Element, error) {
	near := map[int][]*ifg.Element{}
	for i, test := range suite.tests {
		if !slices.ContainsFunc(suite.askers[i], func(name string) bool { return suite.outcomes[name] == "failed" }) {
			continue
		}
		verdicts := result.Graph.Covered([][]ifg.Fact{test.Facts})[0]
		prefixes, lost := sought(test)
		refusals := refusalsOf(result.Network, prefixes)
		graph, err := ifg.Build(ctx, result.Network, simulator, refusals, nil)
		if err != nil {
			return nil, err
		}
		near[i] = slices.DeleteFunc(graph.Covered([][]ifg.Fact{refusals})[0], func(e *ifg.Element) bool { return e.Dead })
		near[i] = append(near[i], passedOver(result.Network, slices.Concat(verdicts, near[i]))...)
		for _, e := range result.Network.Elements() {
			if (lost || prefixes != nil) && slices.Contains(originations, e.Kind) && result.Labels[e] == ifg.Uncovered {
				near[i] = append(near[i], e)
			}
		}
	}
	return near, nil
}

// sought returns the prefixes that a question asked for, and whether one of its flows found no way.
func sought(test collector.Test) (prefixes []netip.Prefix, lost bool) {
	if len(test.Asked) > 0 {
		network, _ := test.Asked[0].Query().Params["network"].(string)
		if prefix, err := netip.ParsePrefix(network); err == nil {
			prefixes = append(prefixes, prefix.Masked())
		}
	}
	return prefixes, slices.ContainsFunc(test.Facts, func(fact ifg.Fact) bool {
		path, ok := fact.(*ifg.Path)
		return ok && slices.Contains(unrouted, path.Disposition)
	})
}

func refusalsOf(network *collector.Network, prefixes []netip.Prefix) (facts []ifg.Fact) {
	for _, file := range network.Files() {
		for _, vrf := range network.Device(file.Node).VRFs {
			for i := 0; i < len(prefixes) && vrf.BGP != nil; i++ {
				facts = append(facts, ifg.Refusals{VRF: vrf, Prefix: prefixes[i]})
			}
		}
	}
	return facts
}

// passedOver returns the clauses and entries that come before some that matched, with their lists.
func passedOver(network *collector.Network, matched []*ifg.Element) (passed []*ifg.Element) {
	listOf := func(e *ifg.Element) [3]string { return [3]string{e.File, string(e.Kind), e.List} }
	last := map[[3]string]int{}
	for _, e := range matched {
		if (e.Kind == ifg.KindClause || e.Kind == ifg.KindACLEntry) && len(e.Lines) > 0 {
			last[listOf(e)] = max(last[listOf(e)], e.Anchor())
		}
	}
	for _, e := range network.Elements() {
		if e.Anchor() < last[listOf(e)] {
			passed = append(append(passed, e), e.Uses...)
		}
	}
	return passed
}
