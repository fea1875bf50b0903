// Package verify has Batfish check a coverage result: with every uncovered line deleted, each tested
// route and flow should still be there.
package verify

import (
	"context"
	"slices"
	"strings"

	"bfcov/batfish"
	"bfcov/collector"
	"bfcov/ifg"
	"bfcov/internal/pipeline"
	"bfcov/internal/scratch"
)

// A Finding is a tested fact that is not there once the uncovered lines are gone.
type Finding struct {
	Fact string
	// Instead says what is there in its place.
	Instead string
}

// A Result sorts the tested routes and flows by what became of them.
type Result struct {
	Checked int
	// Lost facts needed a line that bfcov calls uncovered. Displaced ones only gave way to a
	// competitor that an uncovered filter had kept out, which coverage does not count.
	Lost, Displaced []Finding
}

// A change is what became of a fact.
type change struct {
	fact    ifg.Fact
	instead string
	// competitor is set if what is there instead may have been kept out by a filter.
	competitor bool
}

// Run checks a result in scratch snapshots, which it removes again.
func Run(
	ctx context.Context, client *batfish.Client, snapshot *batfish.Snapshot, coverage *pipeline.Result,
	stage func(string),
) (*Result, error) {
	facts := routesAndPaths(coverage.Tests)
	result := &Result{Checked: len(facts)}
	if len(facts) == 0 {
		return result, nil
	}
	files, err := scratch.Read(ctx, snapshot)
	if err != nil {
		return nil, err
	}
	if err := files.Check(ctx, client); err != nil {
		return nil, err
	}
	changesWithout := func(doomed func(*ifg.Element) bool, facts []ifg.Fact) ([]change, error) {
		copied, remove, err := files.Load(ctx, client, files.Without(coverage.Network, doomed))
		if err != nil {
			return nil, err
		}
		defer remove()
		return changesIn(ctx, copied, coverage.Network, facts)
	}
	uncovered := func(e *ifg.Element) bool { return coverage.Labels[e] == ifg.Uncovered }

	stage("Recomputing without the uncovered lines")
	changes, err := changesWithout(uncovered, facts)
	if err != nil {
		return nil, err
	}
	// A fact was only displaced if it comes back along with the filters.
	var suspects []ifg.Fact
	for _, c := range changes {
		if c.competitor {
			suspects = append(suspects, c.fact)
		}
	}
	var still []change
	if len(suspects) > 0 {
		stage("Recomputing with the uncovered filters put back")
		unfiltered := func(e *ifg.Element) bool { return uncovered(e) && !slices.Contains(filterKinds, e.Kind) }
		still, err = changesWithout(unfiltered, suspects)
		if err != nil {
			return nil, err
		}
	}
	result.sort(changes, still)
	return result, nil
}

// routesAndPaths returns each tested route and path once.
func routesAndPaths(tests []collector.Test) (facts []ifg.Fact) {
	seen := map[ifg.Fact]bool{}
	for _, test := range tests {
		for _, fact := range test.Facts {
			switch fact.(type) {
			case *ifg.Route, *ifg.Path:
				if !seen[fact] {
					seen[fact] = true
					facts = append(facts, fact)
				}
			}
		}
	}
	return facts
}

// filterKinds can keep a route or a packet out. An aggregate can by suppressing what it covers.
var filterKinds = []ifg.Kind{
	ifg.KindClause, ifg.KindPrefixList, ifg.KindCommunityList, ifg.KindASPathList,
	ifg.KindACLEntry, ifg.KindObject, ifg.KindAggregate,
}

func (r *Result) sort(changes, still []change) {
	missing := map[ifg.Fact]bool{}
	for _, c := range still {
		missing[c.fact] = true
	}
	for _, c := range changes {
		finding := Finding{Fact: c.fact.String(), Instead: c.instead}
		if c.competitor && !missing[c.fact] {
			r.Displaced = append(r.Displaced, finding)
		} else {
			r.Lost = append(r.Lost, finding)
		}
	}
	for _, findings := range [][]Finding{r.Lost, r.Displaced} {
		slices.SortFunc(findings, func(a, b Finding) int { return strings.Compare(a.Fact, b.Fact) })
	}
}

func changesIn(
	ctx context.Context, snapshot *batfish.Snapshot, original *collector.Network, facts []ifg.Fact,
) ([]change, error) {
	sliced, err := collector.Load(ctx, snapshot)
	if err != nil {
		return nil, err
	}
	var routes []*ifg.Route
	var paths []*ifg.Path
	for _, fact := range facts {
		if route, ok := fact.(*ifg.Route); ok {
			routes = append(routes, route)
		} else {
			paths = append(paths, fact.(*ifg.Path))
		}
	}
	changedRoutes, err := compareRoutes(ctx, original, sliced, routes)
	if err != nil {
		return nil, err
	}
	changedPaths, err := comparePaths(ctx, snapshot, sliced, paths)
	return append(changedRoutes, changedPaths...), err
}

// namesake returns the VRF of another network that has some names, or nil.
func namesake(network *collector.Network, node, vrf string) *ifg.VRF {
	if device := network.Device(node); device != nil {
		return device.VRFs[vrf]
	}
	return nil
}
