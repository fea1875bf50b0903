// Package checked finds the lines that a test would miss, from what its verdict depends on. It is an
// estimate of what deleting each line would do, made from the graph and from what each line sets.
package checked

import (
	"context"
	"errors"
	"fmt"

	"bfcov/batfish"
	"bfcov/collector/internal/asked"
	"bfcov/collector/internal/gap"
	"bfcov/collector/internal/state"
	"bfcov/ifg"
	"bfcov/internal/assertion"
	"bfcov/internal/question"
	"bfcov/internal/wave"
)

// A Simulator can also tell which parts of a policy make a difference.
type Simulator interface {
	ifg.Simulator
	Decisive(
		input ifg.PolicyInput, differs func(was, is *ifg.Outcome) bool,
	) (outcome ifg.Outcome, matched, failed []*ifg.Element, err error)
	Matching(input ifg.PolicyInput, list *ifg.Element) []*ifg.Element
}

// A Test is what one test asserts.
type Test struct {
	Name   string
	Checks []assertion.Check
	// Facts are asserted outright, as by a file of tested facts.
	Facts []ifg.Fact
	// Columns names what is asserted of each route among them, as its table does. If FailsOver is
	// set, each fact may come by any way, and a route by any with the same next hop.
	Columns   []string
	FailsOver bool
}

// A Finder finds the checked lines of one snapshot.
type Finder struct {
	*state.State
	network   ifg.Network
	text      *text
	simulator Simulator
	// questions holds the snapshot's by their names in Batfish, and covering those that count by theirs.
	questions map[string]batfish.Question
	covering  map[string]asked.Test
	decisions map[decisionKey]decision
	// inheritances caches [need.inheritance].
	inheritances map[*ifg.Element][]int
}

// New takes the snapshot's questions, and what those that count cover.
func New(
	s *state.State, network ifg.Network, simulator Simulator, questions []batfish.Question, tests []asked.Test,
) *Finder {
	f := &Finder{
		State: s, network: network, text: newText(s.Model), simulator: simulator,
		questions: map[string]batfish.Question{}, covering: map[string]asked.Test{},
		decisions: map[decisionKey]decision{}, inheritances: map[*ifg.Element][]int{},
	}
	for _, q := range questions {
		f.questions[q.Name] = q
	}
	for _, test := range tests {
		f.covering[test.Name] = test
	}
	return f
}

// A demand is one assertion on its way to lines.
type demand struct {
	test     int
	what, at string
	// anyOf holds the facts of which one must hold. It is empty if the lines follow from the row alone.
	anyOf []ifg.Fact
	// failsOver and alike are those of [ifg.Demand].
	failsOver bool
	alike     func(*ifg.Route) bool
	// collect takes the facts that all of those need.
	collect func(n *need, necessary []ifg.Fact)
}

// Find returns what each test checks. What it cannot account for is a gap.
func (f *Finder) Find(ctx context.Context, tests []Test) ([][]assertion.Finding, error) {
	demands, err := f.demands(ctx, tests)
	if err != nil {
		return nil, err
	}
	sets := make([]ifg.Demand, len(demands))
	for i, d := range demands {
		sets[i] = ifg.Demand{AnyOf: d.anyOf, FailsOver: d.failsOver, Alike: d.alike}
	}
	necessary, gaps, err := ifg.Necessary(ctx, f.network, f.simulator, sets)
	if err != nil {
		return nil, err
	}
	for _, g := range gaps {
		f.Gaps.Add(gap.Fact, g.Fact.String(), "%s", g.Reason)
	}
	needs := make([]*need, len(demands))
	err = wave.Each(ctx, indexesOf(demands), func(i int) error {
		found := necessary[i]
		needs[i] = &need{Finder: f, lines: lineSet{}, avoidable: found.Avoidable, unnoticed: found.Unnoticed}
		demands[i].collect(needs[i], found.Facts)
		return f.orGap(needs[i].err, tests[demands[i].test].Name)
	}, f.State, f.simulator)
	if err != nil {
		return nil, err
	}
	findings := make([][]assertion.Finding, len(tests))
	for i, d := range demands {
		found := f.text.findings(needs[i].lines, needs[i].ofRow, d.what, d.at)
		findings[d.test] = append(findings[d.test], found...)
	}
	return findings, nil
}

func indexesOf[T any](items []T) []int {
	indexes := make([]int, len(items))
	for i := range indexes {
		indexes[i] = i
	}
	return indexes
}

// orGap passes on only the error that asks for a fetch.
func (f *Finder) orGap(err error, test string) error {
	if err != nil && !errors.Is(err, ifg.ErrPending) {
		f.Gaps.Add(gap.Question, test, "%v", err)
		return nil
	}
	return err
}

func (f *Finder) demands(ctx context.Context, tests []Test) (all []demand, err error) {
	for i, test := range tests {
		byCheck := make([][]demand, len(test.Checks))
		err := wave.Each(ctx, indexesOf(test.Checks), func(j int) (err error) {
			byCheck[j], err = f.demandsOf(test.Checks[j])
			return f.orGap(err, test.Name)
		}, f.State)
		if err != nil {
			return nil, err
		}
		for _, demands := range append(byCheck, f.absenceDemands(test.Checks), listed(test)) {
			for _, d := range demands {
				d.test = i
				all = append(all, d)
			}
		}
	}
	return all, nil
}

// listed makes the demands of facts that a test names outright.
func listed(test Test) (demands []demand) {
	for _, fact := range test.Facts {
		d := present(fact)
		d.what, d.failsOver = "a tested fact", test.FailsOver
		if e, isElement := fact.(*ifg.Element); isElement {
			d.anyOf = nil
			d.collect = func(n *need, _ []ifg.Fact) { n.whole(e) }
		}
		if r, isRoute := fact.(*ifg.Route); isRoute && test.FailsOver {
			d = itself([]*ifg.Route{r})
		}
		demands = append(demands, d)
	}
	for _, column := range test.Columns {
		demands = append(demands, routeCells(only[*ifg.Route](test.Facts), column, nil)...)
	}
	return demands
}

func (f *Finder) demandsOf(c assertion.Check) ([]demand, error) {
	q, known := f.questions[c.Question]
	if !known {
		return nil, errors.New("it checks the answer to a question that Batfish does not list")
	}
	if c.Absent != nil {
		return nil, nil // those of one test are followed together
	}
	a := &answer{Finder: f, question: q, check: c}
	demands, err := a.demands()
	if err != nil {
		return nil, fmt.Errorf("%s: %w", a.what(), err)
	}
	for i := range demands {
		demands[i].what, demands[i].at = a.what(), c.At
	}
	return demands, nil
}

// askedOf looks through filterTable, whose rows are those of another question.
func askedOf(q batfish.Question) question.Asked {
	asked := question.AskedOf(q.Query())
	if inner, filtered := asked.Inner(); filtered {
		return inner
	}
	return asked
}
