package pipeline_test

import (
	"slices"
	"testing"

	"bfcov/batfish"
	"bfcov/collector"
	"bfcov/internal/pipeline"
	"bfcov/internal/report"
	"bfcov/internal/scenario"
)

// routesQuestion is the first that the scenario change-gate asks.
const routesQuestion = "routes(network=10.1.0.0/16)"

func coveredBy(doc *report.Document, tests ...int) []string {
	return elements(doc, func(e report.Element) bool { return slices.Equal(e.Tests, tests) })
}

func checked(lines int) report.Figure { return report.Figure{Lines: lines, Known: true} }

// gapsOfTests leaves out those that the scenario's files give.
func gapsOfTests(doc *report.Document) []report.Gap {
	return slices.DeleteFunc(slices.Clone(doc.Gaps), func(gap report.Gap) bool { return gap.Kind == "file" })
}

func TestEachTestIsCreditedWithWhatItAsked(t *testing.T) {
	filters := asked(t, "change-gate")[1].Name
	suite := suiteOf(t, `{"tests": [
		{"name": "z", "outcome": "passed", "questions": [%[1]q, %[1]q]},
		{"name": "a", "outcome": "error", "questions": [%[1]q], "tested": [{"node": "r1", "lines": "19"}]},
		{"name": "b", "tested": [{"node": "wide", "interface": "Loopback0"}]},
		{"name": "c", "outcome": "skipped", "tested": [{"node": "wide", "network": "10.7.0.0/16"}]}]}`, filters)
	result := run(t, "change-gate", pipeline.Options{Suite: suite})
	doc := result.Document

	equal(t, "tests", doc.Tests, []report.Test{
		{Name: "a", Outcome: "error", Covered: 2, Assertions: report.Listed, Checked: checked(0)},
		{Name: "b", Covered: 2, Unique: 2, Assertions: report.Listed, Checked: checked(2)},
		{Name: "c", Outcome: "skipped"},
		{Name: routesQuestion, Covered: 3, Unique: 3},
		{Name: "z", Outcome: "passed", Covered: 2},
	})
	equal(t, "questions", doc.Questions, []report.Question{
		{Name: routesQuestion, Covers: "rows", Facts: 3, Tests: []int{3}},
		{Name: result.Tests[1].Name, Covers: "rows", Facts: 1, Tests: []int{0, 4}},
		{Name: "tested by a", Covers: "rows", Facts: 1, Tests: []int{0}},
		{Name: "tested by b", Covers: "rows", Facts: 1, Tests: []int{1}},
	})
	equal(t, "covered by a and z", coveredBy(doc, 0, 4), []string{"r1 OUTSIDE: 10 deny tcp any any eq telnet"})
	equal(t, "covered by b", coveredBy(doc, 1), []string{"wide Loopback0"})
	equal(t, "gaps", gapsOfTests(doc), []report.Gap{})
}

func TestAnIgnoredQuestionCoversNothing(t *testing.T) {
	suite := suiteOf(t, `{"ignore": [%q]}`, asked(t, "change-gate")[1].Name)
	doc := run(t, "change-gate", pipeline.Options{Suite: suite}).Document
	equal(t, "tests", doc.Tests, []report.Test{{Name: routesQuestion, Covered: 3, Unique: 3}})
}

func TestATestedFileIsATestAndMayWarn(t *testing.T) {
	file, err := collector.ReadTested("seen.json", []byte(`[{"node": "wide", "interface": "Loopback0"}]`))
	scenario.Must(t, err)
	empty, err := collector.ReadTested("none.csv", []byte("node,network\n"))
	scenario.Must(t, err)
	options := pipeline.Options{Questions: []batfish.Question{}, Tested: []*collector.TestedFile{file, empty}}
	doc := run(t, "change-gate", options).Document
	equal(t, "tests", doc.Tests, []report.Test{
		{Name: "none.csv", Assertions: report.Listed, Checked: checked(0)},
		{Name: "seen.json", Covered: 2, Unique: 2, Assertions: report.Listed, Checked: checked(2)},
	})
	if !slices.Contains(doc.Warnings, empty.Warnings()[0]) {
		t.Errorf("got the warnings %q", doc.Warnings)
	}
}

func TestWhatATestClaimsInVainIsAGap(t *testing.T) {
	suite := suiteOf(t, `{"tests": [
		{"name": "forgotten", "questions": ["gone"]},
		{"name": "skipped", "outcome": "skipped", "questions": ["gone too"], "tested": [7]},
		{"name": "garbled", "tested": [7]}]}`)
	_, unreadable := suite.Tests[2].TestedFile()
	const unlisted = "Batfish does not list a question that it asked; was Batfish restarted?"
	equal(t, "gaps", gapsOfTests(run(t, "change-gate", pipeline.Options{Suite: suite}).Document), []report.Gap{
		{Kind: "fact", Subject: "garbled", Reason: unreadable.Error()},
		{Kind: "question", Subject: "forgotten", Reason: unlisted},
	})
}

func TestInASettledSuiteTheLastAnswerStandsForAll(t *testing.T) {
	last := asked(t, "change-gate")[0]
	earlier := last
	earlier.Name = "__routes_00000000-0000-0000-0000-000000000000"
	for settled, want := range map[bool][]batfish.Question{false: {earlier, last}, true: {last}} {
		suite := suiteOf(t, `{"tests": [{"name": "a", "questions": [%q]}, {"name": "b", "questions": [%q]}]}`,
			earlier.Name, last.Name)
		suite.Settled = settled
		result := run(t, "change-gate", pipeline.Options{Suite: suite, Questions: []batfish.Question{earlier, last}})
		equal(t, "the questions read", result.Tests[0].Asked, want)
		equal(t, "the tests credited", result.Document.Questions[0].Tests, []int{0, 1})
	}
}
