package pipeline

import (
	"fmt"

	"bfcov/ifg"
	"bfcov/internal/report"
	"bfcov/internal/tasks"
)

// Report returns the document with the details that the HTML needs.
func (r *Result) Report() *report.Report {
	details := &report.Details{
		Sources:  map[string][]string{},
		Vetted:   true,
		Hints:    map[string]map[int]string{},
		Chains:   map[string]int{},
		Steps:    []report.Step{},
		GapRules: r.Document.GapRules,
	}
	var aside tasks.WaitGroup
	defer aside.Wait()
	aside.Go(func() {
		details.Links = r.Network.Links()
		for _, file := range r.Network.Files() {
			details.Sources[file.Path] = r.Source(file)
			if hints := r.Hints(file.Path); hints != nil {
				details.Hints[file.Path] = hints
			}
		}
	})
	chains := r.Chains()
	for _, e := range r.Network.Elements() {
		if r.Labels[e] != ifg.Uncovered {
			details.Chains[report.ElementKey(e.File, string(e.Kind), e.Name)] = chains.From(e)
		}
	}
	details.Steps = append(details.Steps, chains.Steps...)
	return &report.Report{Document: r.Document, Details: details}
}

// gapRules finds the rule that raised each gap of the graph, by the gap's text as reports show it.
func (r *Result) gapRules() report.GapRules {
	rules := report.GapRules{}
	for _, gap := range r.Graph.Gaps() {
		shown := report.Gap{Subject: r.Mask(gap.Fact.String()), Reason: r.Mask(gap.Reason)}
		if name, doc := ifg.RuleFor(gap.Fact); name != "" {
			rules[shown.Key()] = report.Rule{Name: name, Doc: doc}
		}
	}
	return rules
}

// Chains collects shortest chains from elements to tested facts. Chains that meet share their steps.
type Chains struct {
	Steps []report.Step
	// Facts holds the fact of each step.
	Facts []ifg.Fact
	graph *ifg.Graph
	next  func(ifg.Fact) (ifg.Fact, bool)
	index map[ifg.Fact]int
}

// Chains starts an empty collection.
func (r *Result) Chains() *Chains {
	return &Chains{graph: r.Graph, next: r.Graph.Chains(), index: map[ifg.Fact]int{}}
}

// From adds the chain that starts at a fact, and returns the index of its first step.
func (c *Chains) From(fact ifg.Fact) int {
	if i, known := c.index[fact]; known {
		return i
	}
	step := report.Step{Mention: Mention(fact), With: c.needs(fact), Next: -1}
	if next, optional := c.next(fact); next != nil {
		step.Next = c.From(next)
		step.Optional = optional
	}
	c.index[fact] = len(c.Steps)
	c.Steps = append(c.Steps, step)
	c.Facts = append(c.Facts, fact)
	return c.index[fact]
}

// needs mentions the elements and sessions on which a fact rests directly.
func (c *Chains) needs(fact ifg.Fact) (mentions []report.Mention) {
	if _, isElement := fact.(*ifg.Element); isElement {
		return nil
	}
	all, _ := c.graph.Basis(fact)
	for _, need := range all {
		switch need.(type) {
		case *ifg.Element, *ifg.Session:
			mentions = append(mentions, Mention(need))
		}
	}
	return mentions
}

// Mention describes a fact, with its place if it is an element.
func Mention(fact ifg.Fact) report.Mention {
	if e, ok := fact.(*ifg.Element); ok && len(e.Lines) > 0 {
		return report.Mention{Text: fmt.Sprint(e), File: e.File, Line: e.Anchor()}
	}
	return report.Mention{Text: fact.String()}
}
