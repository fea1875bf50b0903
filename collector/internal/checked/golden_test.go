package checked_test

import (
	"encoding/json"
	"flag"
	"fmt"
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/diff"
	"github.com/tidwall/gjson"

	"bfcov/batfish"
	"bfcov/internal/assertion"
	"bfcov/internal/pipeline"
	"bfcov/internal/playback"
	"bfcov/internal/report"
	"bfcov/internal/scenario"
)

var update = flag.Bool("update", false, "rewrite the golden files")

// TestEachAssertionChecksItsLines reads testdata/NETWORK.golden. A line at the margin there is a
// question, then after bars some text that its checked rows hold, a column, and items of that cell.
// With no column it checks that one of the rows is there, or that there are none. Under it stands
// what comes of that.
func TestEachAssertionChecksItsLines(t *testing.T) {
	for _, network := range []string{"keepout", "filters", "flows", "rivals", "settings"} {
		t.Run(network, func(t *testing.T) {
			path := "testdata/" + network + ".golden"
			want, err := os.ReadFile(path)
			scenario.Must(t, err)
			loaded := playback.Start(t).Load(network)
			var got strings.Builder
			for line := range strings.Lines(string(want)) {
				if !strings.HasPrefix(line, " ") {
					got.WriteString(line + outcome(t, loaded, strings.TrimSpace(line)))
				}
			}
			if *update {
				scenario.Must(t, os.WriteFile(path, []byte(got.String()), 0o644))
			} else if changes := diff.Diff(path, want, "got", []byte(got.String())); changes != nil {
				t.Errorf("%s\nIf that is right, run the test with -update.", changes)
			}
		})
	}
}

func outcome(t *testing.T, loaded *playback.Loaded, line string) string {
	if line == "" || line[0] == '#' {
		return ""
	}
	fields := strings.Split(line+" |  |  | ", " | ")
	asked := map[string]bool{}
	for _, q := range questionsOf(t, loaded.Snapshot) {
		asked[q.Work] = true
	}
	loaded.Ask(fields[0])
	questions, err := loaded.Snapshot.Questions(t.Context(), func(work string) bool { return asked[work] })
	scenario.Must(t, err)
	check := checkOf(t, loaded.Snapshot, questions[0], fields[1], strings.TrimSpace(fields[2]))
	if values := strings.Fields(fields[3]); len(values) > 0 {
		check.Values = values
	}
	test := pipeline.SuiteTest{Name: "test", Assertions: &assertion.Set{Checks: []assertion.Check{check}}}
	options := pipeline.Options{Questions: questions, Suite: pipeline.Suite{Tests: []pipeline.SuiteTest{test}}}
	result, err := pipeline.Run(t.Context(), loaded.Snapshot, options)
	scenario.Must(t, err)
	return describe(result.Document, loaded, check)
}

func questionsOf(t *testing.T, snapshot *batfish.Snapshot) []batfish.Question {
	questions, err := snapshot.Questions(t.Context(), nil)
	scenario.Must(t, err)
	return questions
}

func checkOf(t *testing.T, snapshot *batfish.Snapshot, q batfish.Question, holding, column string) assertion.Check {
	check := assertion.Check{Question: q.Name, Column: column}
	if words := strings.Fields(holding); len(words) >= 3 && words[0] == "lacks" {
		const route = `{"node": %q, "vrf": "default", "network": %q, "longer": %v}`
		absent := fmt.Sprintf(route, words[1], words[2], len(words) > 3)
		scenario.Must(t, json.Unmarshal([]byte(absent), &check.Absent))
		return check
	}
	check.Empty = true
	scenario.Must(t, snapshot.Answer(t.Context(), q, gjson.ParseBytes, func(row gjson.Result) error {
		check.Empty = false
		if strings.Contains(row.Raw, strings.TrimSpace(holding)) {
			check.Rows = append(check.Rows, json.RawMessage(row.Raw))
		}
		return nil
	}))
	if !check.Empty && (len(check.Rows) == 0 || column != "" && len(check.Rows) > 1) {
		t.Fatalf("%d rows of %s hold %s", len(check.Rows), q.Name, holding)
	}
	return check
}

var aboutRoutes = regexp.MustCompile(`^__(routes|bgpRib|lpmRoutes)_`)

// describe lists the checked lines and the gaps and, for an absent route, what is covered.
func describe(doc *report.Document, loaded *playback.Loaded, check assertion.Check) string {
	var text strings.Builder
	for _, q := range doc.Questions {
		if q.NoFilter {
			text.WriteString("  no filter is put to the test\n")
		}
	}
	for _, e := range doc.Elements {
		if check.Empty && aboutRoutes.MatchString(check.Question) && e.Label.Covered() {
			fmt.Fprintf(&text, "  %s: %s %s on %s\n", e.Label, e.Type, e.Name, e.Node)
		}
	}
	for _, file := range doc.Files {
		lines := strings.Split(string(loaded.Files[file.Path]), "\n")
		for _, line := range file.Checked {
			fmt.Fprintf(&text, "  ✓ %s: %s\n", file.Node, strings.TrimSpace(lines[line-1]))
		}
	}
	for _, gap := range doc.Gaps {
		fmt.Fprintf(&text, "  gap: %s: %s\n", gap.Subject, gap.Reason)
	}
	return text.String()
}
