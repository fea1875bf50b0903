// Package suggest writes tests for what is still uncovered, or unchecked. It finds candidates, traces
// each as if it were tested, and picks those that add the most lines.
package suggest

import (
	"context"
	"errors"
	"slices"

	"bfcov/batfish"
	"bfcov/ifg"
	"bfcov/internal/pipeline"
	"bfcov/simulate"
)

// Options narrow the suggestions.
type Options struct {
	// Wanted selects the elements to aim for.
	Wanted func(*ifg.Element) bool
	// Unchecked aims at the lines that no test would miss. The coverage must have checked lines.
	Unchecked bool
	// Limit, if not 0, is the most tests to suggest.
	Limit int
	Stage func(string)
}

// A Plan is the suggested tests, and what they leave.
type Plan struct {
	Tests []*Test
	// Live counts the considered lines that are not dead, and Before and After those covered. For
	// unchecked lines they count those that a test could check, and those checked.
	Live, Before, After int
	Rest                []Leftover
	// Aim is "cover", "check" or "notice".
	Aim string
}

// A Test is one set of parameters for a test function.
type Test struct {
	function string
	id       string
	// arguments are Python expressions.
	arguments []string
	facts     []ifg.Fact
	asserts   asserts
	covers    []*ifg.Element
	// gained holds the lines that it adds to the tests before it, by file.
	gained map[string][]int
	gain   int
	// notices, if not empty, is the place of the change that it is for, and claim what it asserts.
	notices, claim string
}

// A Leftover is an element that no suggested test covers.
type Leftover struct {
	Element *ifg.Element
	Reason  string
	// ShadowedBy names what takes every input before the element can.
	ShadowedBy string
}

type line struct {
	file   string
	number int
}

type suggester struct {
	*pipeline.Result
	client   *batfish.Client
	snapshot *batfish.Snapshot
	// targets are the wanted elements that are live and uncovered, and open their lines.
	targets map[*ifg.Element]bool
	open    map[line]bool
	// why holds what the searches found out about the targets that they could not reach.
	why map[*ifg.Element]Leftover
	// unchecked is Options.Unchecked.
	unchecked bool
}

// A source finds one kind of candidate.
type source struct {
	stage string
	find  func(context.Context) ([]*Test, error)
}

// Run makes a plan. It needs a live Batfish, and may load a scratch snapshot, which it removes.
func Run(
	ctx context.Context, client *batfish.Client, snapshot *batfish.Snapshot, coverage *pipeline.Result, options Options,
) (*Plan, error) {
	s := &suggester{Result: coverage, client: client, snapshot: snapshot, why: map[*ifg.Element]Leftover{}}
	if options.Unchecked {
		return s.planChecks(ctx, options)
	}
	uncovered := s.findTargets(options.Wanted)
	candidates, err := s.candidates(ctx, options.Stage)
	if err != nil {
		return nil, err
	}
	options.Stage("Tracing the candidates")
	if err := s.trace(ctx, candidates); err != nil {
		return nil, err
	}
	total := coverage.Document.Summary
	plan := &Plan{
		Tests:  s.choose(candidates, options.Limit),
		Live:   total.Considered - total.Dead,
		Before: total.Covered(),
		After:  total.Covered(),
		Aim:    "cover",
	}
	done := map[*ifg.Element]bool{}
	for _, test := range plan.Tests {
		for _, e := range test.covers {
			done[e] = true
			plan.After += len(take(uncovered, e))
		}
	}
	options.Stage("Finding why the rest cannot be reached")
	return plan, errors.Join(s.explainRest(ctx, plan, candidates, done), snapshot.Unchanged(ctx))
}

func (s *suggester) candidates(ctx context.Context, stage func(string), more ...source) (all []*Test, err error) {
	usual := []source{
		{"Searching policies for witness routes", s.policyTests},
		{"Searching ACLs for witness packets", s.filterTests},
		{"Reading routes", s.routeTests},
		{"Reading sessions", s.sessionTests},
	}
	for _, source := range append(usual, more...) {
		stage(source.stage)
		found, err := source.find(ctx)
		if err != nil {
			return nil, err
		}
		all = append(all, found...)
	}
	return all, nil
}

// findTargets returns all uncovered lines, wanted or not. It goes by the document, which knows the exclusions.
func (s *suggester) findTargets(wanted func(*ifg.Element) bool) map[line]bool {
	uncovered := map[line]bool{}
	for _, file := range s.Document.Files {
		for _, number := range file.Uncovered {
			uncovered[line{file.Path, number}] = true
		}
	}
	s.targets = map[*ifg.Element]bool{}
	s.open = map[line]bool{}
	for _, e := range s.Considered {
		if e.Dead || s.Labels[e] != ifg.Uncovered || !wanted(e) {
			continue
		}
		s.targets[e] = true
		for _, number := range e.Lines {
			if uncovered[line{e.File, number}] {
				s.open[line{e.File, number}] = true
			}
		}
	}
	return uncovered
}

// serves reports whether covering an element covers a target: itself, or a list that it uses.
func (s *suggester) serves(e *ifg.Element) bool {
	isTarget := func(e *ifg.Element) bool { return s.targets[e] }
	return isTarget(e) || !e.Dead && slices.ContainsFunc(e.Uses, isTarget)
}

// take removes an element's lines from a set, and returns those that were in it.
func take(lines map[line]bool, e *ifg.Element) (taken []int) {
	for _, number := range e.Lines {
		if lines[line{e.File, number}] {
			delete(lines, line{e.File, number})
			taken = append(taken, number)
		}
	}
	return taken
}

func (s *suggester) trace(ctx context.Context, candidates []*Test) error {
	groups := make([][]ifg.Fact, len(candidates))
	for i, c := range candidates {
		groups[i] = c.facts
	}
	graph, err := ifg.Build(ctx, s.Network, simulate.New(s.snapshot, s.Network), slices.Concat(groups...), nil)
	if err != nil {
		return err
	}
	alreadyCovered := func(e *ifg.Element) bool { return s.Labels[e] != ifg.Uncovered }
	for i, elements := range graph.Covered(groups) {
		candidates[i].covers = slices.DeleteFunc(elements, alreadyCovered)
	}
	return nil
}
