package report

import (
	"strings"
	"testing"
)

// checkedSample has a setting, a check by a test that failed, and one of a line that does not count.
func checkedSample() *Report {
	r := sample()
	const path = "configs/r1.cfg"
	for i := range r.Files {
		if r.Files[i].Path == path {
			r.Files[i].Settings = []int{10, 11}
		}
	}
	r.Tests[0].Assertions = "complete"
	r.Tests = append(r.Tests,
		Test{Name: "test_c", Outcome: "passed", Assertions: "complete"},
		Test{Name: "test_d", Outcome: "passed", Assertions: "unstable", Reason: "a rerun fails"},
		Test{Name: "test_e", Outcome: "passed", Assertions: "sampled"},
		Test{Name: "test_f", Outcome: "passed", Assertions: "sampled"})
	r.Checks = []Check{
		{Test: 0, What: "a route", File: path, Lines: []int{2, 99}},
		{Test: 0, What: "a route", File: path, Lines: []int{1}},
		{Test: 1, What: "a session", File: path, Lines: []int{6}},
		{Test: 4, What: "a server", File: path, Lines: []int{1, 10}},
	}
	r.Tally()
	return r
}

func TestOnlyPassingTestsCheckAndOnlyLinesThatCount(t *testing.T) {
	r := checkedSample()
	equal(t, "checks", r.Checks, []Check{
		{Test: 0, What: "a route", File: "configs/r1.cfg", Lines: []int{1, 2}},
		{Test: 4, What: "a server", File: "configs/r1.cfg", Lines: []int{1, 10}},
	})
	equal(t, "checked", r.Summary.Checked, Figure{Lines: 3, Known: true})
	equal(t, "checkable", r.Summary.Checkable.Lines, r.Summary.Considered+2)
	equal(t, "by test", []Figure{r.Tests[0].Checked, r.Tests[1].Checked}, []Figure{{2, true}, {}})
}

func TestTheSummaryLeadsWithCheckedLines(t *testing.T) {
	lead, _, _ := strings.Cut(written(t, summaryFormat, checkedSample()), "\n\n")
	equal(t, "lead", lead, `Checked lines: 25.0% (3 of 12: the considered lines and 2 settings)
A passing test would fail without them. The figures below are of what the tests reach.
1 test checking nothing:
  test_c
1 test not checking anything, for want of a rerun:
  test_d (unstable: a rerun fails)
2 tests sampled, and so perhaps checking more:
  test_e
  test_f`)
}

func TestTheSummaryWarnsOfAFigureThatIsMostlyBroad(t *testing.T) {
	r := sample()
	warns := func() bool { return strings.Contains(written(t, summaryFormat, r), "overstates") }
	equal(t, "a third is broad", warns(), false)
	for i := range r.Elements {
		r.Elements[i].BroadOnly = r.Elements[i].Label.Covered()
	}
	r.Tally()
	equal(t, "all is broad", warns(), true)
}
