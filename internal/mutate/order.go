package mutate

// This file guesses which tests will notice a mutant.

import (
	"slices"

	"bfcov/internal/report"
	"bfcov/internal/textfile"
	"bfcov/internal/trial"
)

// It takes about this many mutants to win back the time of a measure.
const (
	worthReach   = 2
	worthChecked = 4
)

// reportOn returns the first report that is of some files as they are, or nil.
func reportOn(files map[string][]byte, reports ...*report.Report) *report.Report {
	isOther := func(f report.File) bool { return report.Digest(textfile.Lines(files[f.Path])) != f.SHA256 }
	for _, r := range reports {
		if r != nil && len(r.Files) > 0 && !slices.ContainsFunc(r.Files, isOther) {
			return r
		}
	}
	return nil
}

// measureFor says what is worth measuring for some mutants, given an earlier report or nil.
func measureFor(mutants int, earlier *report.Report) trial.Measure {
	switch {
	case mutants >= worthChecked && (earlier == nil || !earlier.KnowsAssertions()):
		return trial.Checked
	case mutants >= worthReach && earlier == nil:
		return trial.Reach
	}
	return trial.Nothing
}

type place struct {
	file string
	line int
}

// A guide knows the tests that check each line, and those that reach it. The zero value knows none.
type guide struct {
	tests           []report.Test
	checks, reaches map[place][]int
}

func newGuide(r *report.Report) guide {
	if r == nil {
		return guide{}
	}
	g := guide{tests: r.Tests, checks: map[place][]int{}, reaches: map[place][]int{}}
	for _, check := range r.Checks {
		for _, line := range check.Lines {
			g.checks[place{check.File, line}] = append(g.checks[place{check.File, line}], check.Test)
		}
	}
	for _, e := range r.Elements {
		for _, line := range e.Lines {
			g.reaches[place{e.File, line}] = append(g.reaches[place{e.File, line}], e.Tests...)
		}
	}
	return g
}

// first returns the tests that check a mutant's lines, then those that check its element or list, then those
// that reach that.
func (g guide) first(m *Mutant) (names []string) {
	seen := map[int]bool{}
	add := func(byLine map[place][]int, lines []int) {
		var tests []int
		for _, line := range lines {
			for _, test := range byLine[place{m.File, line}] {
				if !seen[test] {
					seen[test] = true
					tests = append(tests, test)
				}
			}
		}
		slices.Sort(tests)
		for _, test := range tests {
			names = append(names, g.tests[test].Name)
		}
	}
	add(g.checks, m.lines)
	add(g.checks, m.near)
	add(g.reaches, m.near)
	return names
}
