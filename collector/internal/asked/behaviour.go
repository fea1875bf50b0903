package asked

// This file reads the rows that show what the network does: routes, flows and policies' verdicts.

import (
	"maps"
	"slices"

	"bfcov/collector/internal/state"
	"bfcov/ifg"
	"bfcov/internal/question"
)

func route(r *reading, row question.Row) error {
	entry, err := r.RIBs.AddRow(row.Route())
	if err == nil {
		r.add(entry)
	}
	return err
}

// keepRoutes notes which part of a RIB a test's answer holds whole, so that it is not fetched again.
func keepRoutes(r *reading) {
	scope, complete := r.asked.CompleteScope()
	switch {
	case r.Plain || !complete:
	case r.asked.OnAllNodes():
		r.RIBs.LearnEverywhere(r.asked.RIB(), scope)
	default:
		r.RIBs.LearnOn(slices.Collect(maps.Keys(r.Nodes)), r.asked.RIB(), scope)
	}
}

func longestMatch(r *reading, row question.Row) error {
	vrf, err := r.vrf(row)
	if err != nil {
		return err
	}
	prefix := row.LongestMatch()
	r.later(func(s *state.State) ([]ifg.Fact, error) {
		routes, err := s.RIBs.Routes(r.asked.RIB(), vrf, prefix, ifg.Exact)
		return state.Facts(routes), err
	})
	return nil
}

func flow(r *reading, row question.Row) error {
	if r.traces == nil {
		r.traces = r.Traces.Answer()
	}
	return r.addPaths(r.traces.Paths(row))
}

func roundTrip(r *reading, row question.Row) error {
	forward, reverse := row.RoundTrip()
	err := r.addPaths(r.Traces.Paths(forward))
	if err != nil || !reverse.Flow.Exists() {
		return err
	}
	return r.addPaths(r.Traces.Paths(reverse))
}

func (r *reading) addPaths(paths []*ifg.Path, err error) error {
	ignoresFilters := r.asked.IgnoresFilters()
	for _, path := range paths {
		if ignoresFilters {
			path = withoutFilters(path)
		}
		r.add(path)
	}
	return err
}

// withoutFilters drops the verdicts that a trace shows though they decided nothing. Other paths share its hops.
func withoutFilters(path *ifg.Path) *ifg.Path {
	bare := *path
	bare.Hops = nil
	for _, shared := range path.Hops {
		hop := *shared
		hop.Filters = nil
		bare.Hops = append(bare.Hops, &hop)
	}
	return &bare
}

func policy(r *reading, row question.Row) error {
	d, err := r.device(row)
	if err != nil {
		return err
	}
	r.keepIfWitness(row)
	result := row.PolicyResult()
	r.addElements(d.Traced(result.Trace))
	r.addElements(d.ComposersOf(result.Policy))
	// A trace shows no list entry, and no list that a generated policy applies directly.
	traceOmitsSome := r.Model.ListsSplit || question.Generated(result.Policy) || !d.Node.TracesPolicies()
	if traceOmitsSome {
		r.add(ifg.PolicyInput{
			Device: d.Device,
			Policy: result.Policy,
			Route:  result.Input,
			Into:   ifg.BGP,
			Import: !r.asked.Exports(),
			Traced: true,
		})
	}
	return nil
}
