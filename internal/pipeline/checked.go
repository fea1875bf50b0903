package pipeline

// This file adds the checked lines to a run that knows what some tests assert.

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"bfcov/collector"
	"bfcov/ifg"
	"bfcov/internal/assertion"
	"bfcov/internal/locate"
	"bfcov/internal/report"
)

// A checker finds the lines that assertions need.
type checker interface {
	Absences([]assertion.Check) []ifg.Fact
	Find(context.Context, []collector.Asserter) ([][]assertion.Finding, error)
}

// addAbsences makes tested facts of the routes that tests search a table for, and must not find.
func (s *readSuite) addAbsences(c checker, tests []SuiteTest) {
	for _, test := range tests {
		if test.Assertions == nil || test.Outcome == report.Skipped {
			continue
		}
		if facts := c.Absences(test.Assertions.Checks); len(facts) > 0 {
			absent := collector.Test{Name: "absent for " + test.Name, Covers: collector.CoversSpace, Facts: facts}
			s.add(absent, []string{test.Name})
		}
	}
}

// checkedLines is what some tests check.
type checkedLines struct {
	asserters []collector.Asserter
	findings  [][]assertion.Finding
	// sets holds what reruns found out about each test.
	sets map[string]*assertion.Set
}

// findChecked returns nil if no test's assertions are known.
func findChecked(ctx context.Context, c checker, suite *readSuite, tests []SuiteTest) (*checkedLines, error) {
	lines := &checkedLines{asserters: suite.listing, sets: map[string]*assertion.Set{}}
	for _, test := range tests {
		if test.Assertions != nil {
			asserter := collector.Asserter{Name: test.Name, Checks: test.Assertions.Checks}
			lines.asserters = append(lines.asserters, asserter)
			lines.sets[test.Name] = test.Assertions
		}
	}
	if len(lines.asserters) == 0 {
		return nil, nil
	}
	var err error
	lines.findings, err = c.Find(ctx, lines.asserters)
	return lines, err
}

// describeChecks adds the lines to a document whose tests are sorted by name.
func (r *Result) describeChecks(doc *report.Document, x Exclusions) {
	c := r.checked
	doc.Checks = []report.Check{}
	for i, asserter := range c.asserters {
		index, _ := slices.BinarySearchFunc(doc.Tests, asserter.Name, func(t report.Test, name string) int {
			return cmp.Compare(t.Name, name)
		})
		test := &doc.Tests[index]
		test.Assertions = report.Listed
		if set := c.sets[asserter.Name]; set != nil {
			test.Assertions, test.Reason = set.Status, set.Reason
		}
		for _, f := range c.findings[i] {
			check := report.Check{Test: index, At: f.At, What: f.What, File: f.File, Lines: f.Lines}
			doc.Checks = append(doc.Checks, check)
		}
	}
	excluded := FileGlob(x.Files)
	for i, file := range r.Network.Files() {
		if !excluded(file.Path) {
			doc.Files[i].Settings = notExcluded(file, r.outlook()[file.Path].Settings)
		}
	}
}

func notExcluded(file *collector.File, settings []int) []int {
	directives := locate.ReadDirectives(file.Lines, func(line int) bool { return file.Reasons[line-1] == "" })
	return slices.DeleteFunc(slices.Clone(settings), func(line int) bool { return directives.Off[line] })
}

// Hints returns what a test would have to assert to check each line of a file, where that is known.
func (r *Result) Hints(path string) map[int]string {
	if !r.Asserted.KnowsAssertions() {
		return nil
	}
	return r.outlook()[path].Hints
}

// AdoptChecks takes the checked lines from an earlier run on the same configurations.
func (r *Result) AdoptChecks(earlier *report.Document) error {
	if !earlier.KnowsAssertions() {
		return report.ErrNoAssertions
	}
	if err := r.Document.SameFiles(earlier); err != nil {
		return fmt.Errorf("it is not of this snapshot: %w", err)
	}
	r.Asserted = earlier
	return nil
}

// onlyAbsences reports whether some facts are all of routes that are absent.
func onlyAbsences(facts []ifg.Fact) bool {
	isOther := func(fact ifg.Fact) bool {
		_, isAbsence := fact.(*ifg.Absence)
		return !isAbsence
	}
	return len(facts) > 0 && !slices.ContainsFunc(facts, isOther)
}
