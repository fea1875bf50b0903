package suggest

// This file aims at the lines that no test would miss. Each counts by itself, and not with its element.

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"strconv"

	"bfcov/batfish"
	"bfcov/collector"
	"bfcov/ifg"
	"bfcov/internal/assertion"
	"bfcov/internal/question"
	"bfcov/simulate"
)

// asserts is what a test's verdict depends on. It must be kept in step with tests.py.tmpl.
type asserts struct {
	// held is set if each of the test's facts must hold, and columns then names what it compares of routes.
	held    bool
	columns []string
	cells   []cell
}

// A cell is one that a test compares.
type cell struct {
	query  *batfish.Query
	row    question.Row
	column string
}

func cellsOf(query *batfish.Query, row question.Row, columns ...string) (cells []cell) {
	for _, column := range columns {
		cells = append(cells, cell{query, row, column})
	}
	return cells
}

// kindSetting stands for the lines of a device that no element has, such as those of NTP.
const kindSetting ifg.Kind = "setting"

func (s *suggester) planChecks(ctx context.Context, options Options) (*Plan, error) {
	s.unchecked = true
	targets, unchecked := s.findUnchecked(options.Wanted)
	candidates, err := s.candidates(ctx, options.Stage, source{"Reading settings", s.settingTests})
	if err != nil {
		return nil, err
	}
	options.Stage("Tracing the candidates")
	if err := s.traceChecks(ctx, candidates, unchecked); err != nil {
		return nil, err
	}
	total := s.Asserted.Summary
	plan := &Plan{
		Tests:  s.choose(candidates, options.Limit),
		Live:   total.Checkable.Lines,
		Before: total.Checked.Lines,
		After:  total.Checked.Lines,
		Aim:    "check",
	}
	for _, test := range plan.Tests {
		for _, statement := range test.covers {
			plan.After += len(take(unchecked, statement))
		}
	}
	plan.Rest = s.uncheckedRest(targets, candidates)
	return plan, s.snapshot.Unchanged(ctx)
}

// findUnchecked returns the targets in order, and all unchecked lines, wanted or not.
func (s *suggester) findUnchecked(wanted func(*ifg.Element) bool) (targets []*ifg.Element, unchecked map[line]bool) {
	unchecked = map[line]bool{}
	elements := slices.Clone(s.Considered)
	for _, file := range s.Asserted.Files {
		for _, number := range slices.Concat(file.Strong, file.Weak, file.Uncovered, file.Dead, file.Settings) {
			if !file.IsChecked(number) {
				unchecked[line{file.Path, number}] = true
			}
		}
		settings := &ifg.Element{Node: file.Node, Kind: kindSetting, Name: "of the device", File: file.Path}
		settings.Lines = file.Settings
		elements = append(elements, settings)
	}
	s.targets = map[*ifg.Element]bool{}
	s.open = map[line]bool{}
	for _, e := range elements {
		if lines := linesIn(unchecked, e); lines != nil && !e.Dead && wanted(e) {
			targets = append(targets, e)
			s.targets[e] = true
			for _, number := range lines {
				s.open[line{e.File, number}] = true
			}
		}
	}
	return targets, unchecked
}

func linesIn(lines map[line]bool, e *ifg.Element) (found []int) {
	for _, number := range e.Lines {
		if lines[line{e.File, number}] {
			found = append(found, number)
		}
	}
	return found
}

// traceChecks gives each candidate the unchecked lines that it would miss, each as an element of its own.
func (s *suggester) traceChecks(ctx context.Context, candidates []*Test, unchecked map[line]bool) error {
	findings, err := s.linesNeeded(ctx, candidates)
	statements := map[line]*ifg.Element{}
	for i, lines := range findings {
		for _, l := range lines {
			if !unchecked[l] {
				continue
			}
			if statements[l] == nil {
				statements[l] = &ifg.Element{File: l.file, Lines: []int{l.number}}
			}
			candidates[i].covers = append(candidates[i].covers, statements[l])
		}
	}
	return err
}

// linesNeeded returns those without which each of some tests would fail.
func (s *suggester) linesNeeded(ctx context.Context, tests []*Test) ([][]line, error) {
	var questions []batfish.Question
	names := map[*batfish.Query]string{}
	asserters := make([]collector.Asserter, len(tests))
	for i, test := range tests {
		asserters[i] = collector.Asserter{Name: test.id, Columns: test.asserts.columns, FailsOver: true}
		if test.asserts.held {
			asserters[i].Facts = test.facts
		}
		for _, c := range test.asserts.cells {
			if names[c.query] == "" {
				names[c.query] = strconv.Itoa(len(names))
				stored, err := question.Stored(*c.query, names[c.query])
				if err != nil {
					return nil, err
				}
				questions = append(questions, stored)
			}
			asserters[i].Checks = append(asserters[i].Checks, assertion.OfCell(names[c.query], c.row.Text(), c.column))
		}
	}
	checker := s.Network.Checker(simulate.New(s.snapshot, s.Network), questions, nil)
	findings, err := checker.Find(ctx, asserters)
	needed := make([][]line, len(findings))
	for i, found := range findings {
		needed[i] = distinctLines(found)
	}
	return needed, err
}

func distinctLines(findings []assertion.Finding) (lines []line) {
	for _, finding := range findings {
		for _, number := range finding.Lines {
			lines = append(lines, line{finding.File, number})
		}
	}
	slices.SortFunc(lines, func(a, b line) int { return cmp.Or(cmp.Compare(a.file, b.file), a.number-b.number) })
	return slices.Compact(lines)
}

// uncheckedRest lists the lines of each target that are still open, with the reason.
func (s *suggester) uncheckedRest(targets []*ifg.Element, candidates []*Test) (rest []Leftover) {
	beyond := map[line]bool{}
	for _, c := range candidates {
		for _, statement := range c.covers {
			beyond[line{statement.File, statement.Lines[0]}] = true
		}
	}
	for _, e := range targets {
		byReason := map[string][]int{}
		for _, number := range take(s.open, e) {
			reason := cmp.Or(s.why[e].Reason, "no test that bfcov can write is known to miss it")
			if beyond[line{e.File, number}] {
				reason = "a test for it is beyond the limit"
			}
			byReason[reason] = append(byReason[reason], number)
		}
		for _, reason := range slices.Sorted(maps.Keys(byReason)) {
			part := &ifg.Element{Node: e.Node, Kind: e.Kind, Name: e.Name, File: e.File, Lines: byReason[reason]}
			rest = append(rest, Leftover{Element: part, Reason: reason, ShadowedBy: s.why[e].ShadowedBy})
		}
	}
	return rest
}
