package review

// This file puts findings on the lines of a pull request.

import (
	"fmt"
	"strings"

	"bfcov/internal/mutate"
	"bfcov/internal/report"
	"bfcov/internal/trial"
)

// findings returns the mutants that a reviewer should look at. CI systems show only the first few.
func findings(r *mutate.Result) []*mutate.Mutant { return append(r.Survivors(), r.Unjudged...) }

func message(m *mutate.Mutant) string {
	if m.Verdict != trial.Unnoticed {
		return "This change could not be judged: " + m.Reason + "."
	}
	text := finding(m)
	if m.IsSlip() {
		text = fmt.Sprintf("The tests still pass with %q here.", m.After)
	}
	if m.Asserts != "" {
		text += " A test would notice it by asserting " + m.Asserts + "."
	}
	return text
}

var (
	escapeMessage  = strings.NewReplacer("%", "%25", "\r", "%0D", "\n", "%0A").Replace
	escapeProperty = strings.NewReplacer("%", "%25", "\r", "%0D", "\n", "%0A", ":", "%3A", ",", "%2C").Replace
)

// Annotations returns workflow commands for GitHub Actions.
func Annotations(r *mutate.Result) string {
	var text strings.Builder
	for _, m := range findings(r) {
		level := "error"
		if m.Verdict == trial.Unnoticed {
			level = "warning"
		}
		fmt.Fprintf(&text, "::%s file=%s,line=%d,endLine=%d,title=bfcov%%3A %s::%s\n",
			level, escapeProperty(report.Printable(m.Path)), m.Line, m.EndLine, m.Verdict,
			escapeMessage(report.Printable(message(m))))
	}
	return text.String()
}

// An Issue is an entry of GitLab's Code Quality report.
type Issue struct {
	Description string `json:"description"`
	CheckName   string `json:"check_name"`
	Fingerprint string `json:"fingerprint"`
	Severity    string `json:"severity"`
	Location    struct {
		Path  string `json:"path"`
		Lines struct {
			Begin int `json:"begin"`
			End   int `json:"end"`
		} `json:"lines"`
	} `json:"location"`
}

// CodeQuality returns that report.
func CodeQuality(r *mutate.Result) []Issue {
	issues := []Issue{}
	seen := map[string]int{}
	for _, m := range findings(r) {
		issue := Issue{Description: message(m), CheckName: "bfcov/" + string(m.Verdict), Severity: "critical"}
		if m.Verdict == trial.Unnoticed {
			issue.Severity = "major"
		}
		// It has no line number, so that a finding is the same one after a rebase.
		what := report.Digest([]string{m.Path, issue.CheckName, m.Element, m.Before, m.After})
		seen[what]++
		issue.Fingerprint = report.Digest([]string{what, fmt.Sprint(seen[what])})
		issue.Location.Path = m.Path
		issue.Location.Lines.Begin, issue.Location.Lines.End = m.Line, m.EndLine
		issues = append(issues, issue)
	}
	return issues
}
