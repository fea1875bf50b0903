package pipeline_test

import (
	"fmt"
	"strings"
	"testing"

	"bfcov/batfish"
	"bfcov/internal/pipeline"
	"bfcov/internal/scenario"
)

func suiteOf(t *testing.T, format string, args ...any) pipeline.Suite {
	t.Helper()
	suite, err := pipeline.ReadSuite(fmt.Appendf(nil, format, args...))
	scenario.Must(t, err)
	return *suite
}

func TestReadSuite(t *testing.T) {
	got := suiteOf(t, "\ufeff"+`{"tests": [{"name": "a", "outcome": " Failed ", "questions": ["q"]}, {"name": "b"}],
		"ignore": ["r"], "only": true, "settled": true}`)
	tests := []pipeline.SuiteTest{{Name: "a", Outcome: "failed", Questions: []string{"q"}}, {Name: "b"}}
	equal(t, "the suite", got, pipeline.Suite{Tests: tests, Ignore: []string{"r"}, Only: true, Settled: true})
}

func TestReadSuiteRefuses(t *testing.T) {
	for text, want := range map[string]string{
		`[]`:                             "expected JSON like",
		`{"test": []}`:                   `unknown field "test"`,
		`{} {}`:                          "there is more after its first JSON value",
		`{"tests": [{"name": "a"}, {}]}`: "a test has no name",
		`{"tests": [{"name": "a", "outcome": "OK"}]}`: `the outcome of a is "ok", and must be passed, failed, error or`,
	} {
		if _, err := pipeline.ReadSuite([]byte(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", text, err, want)
		}
	}
}

func TestAddReplacesTestsAndJoinKeepsBoth(t *testing.T) {
	const first = `{"tests": [{"name": "a"}, {"name": "b"}], "ignore": ["y", "z"]}`
	other := suiteOf(t, `{"tests": [{"name": "a", "outcome": "error"}], "ignore": ["z", "x"]}`)

	added := suiteOf(t, first)
	added.Add(&other)
	equal(t, "added", added, suiteOf(t, `{"ignore": ["x", "y", "z"],
		"tests": [{"name": "b"}, {"name": "a", "outcome": "error"}]}`))

	joined := suiteOf(t, first)
	joined.Join(&other)
	equal(t, "joined", joined, suiteOf(t, `{"ignore": ["y", "z", "z", "x"],
		"tests": [{"name": "a"}, {"name": "b"}, {"name": "a", "outcome": "error"}]}`))
}

func TestOnlyTakesOneSuiteAndSettledTakesBoth(t *testing.T) {
	for _, c := range []struct{ ours, theirs, either, both bool }{
		{false, false, false, false}, {true, false, true, false}, {false, true, true, false}, {true, true, true, true},
	} {
		other := pipeline.Suite{Only: c.theirs, Settled: c.theirs}
		added := pipeline.Suite{Only: c.ours}
		added.Add(&other)
		joined := pipeline.Suite{Only: c.ours, Settled: c.ours}
		joined.Join(&other)
		equal(t, fmt.Sprint(c), []bool{added.Only, joined.Only, joined.Settled}, []bool{c.either, c.either, c.both})
	}
}

func TestCounted(t *testing.T) {
	questions := []batfish.Question{{Name: "a"}, {Name: "b"}}
	const (
		passed  = `{"name": "p", "outcome": "passed", "questions": ["a"]}`
		skipped = `{"name": "s", "outcome": "skipped", "questions": ["a"]}`
	)
	for _, c := range []struct{ tests, rest, want string }{
		{"", ``, "ab"},
		{"", `, "ignore": ["a"]`, "b"},
		{passed, `, "ignore": ["a"]`, "ab"},
		{passed, `, "only": true`, "a"},
		{skipped, ``, "b"},
		{skipped, `, "only": true`, ""},
		{skipped + "," + passed, ``, "ab"},
	} {
		suite := suiteOf(t, `{"tests": [%s]%s}`, c.tests, c.rest)
		got := ""
		for _, q := range suite.Counted(questions) {
			got += q.Name
		}
		equal(t, c.tests+c.rest, got, c.want)
	}
	equal(t, "the caller's questions", questions, []batfish.Question{{Name: "a"}, {Name: "b"}})
}
