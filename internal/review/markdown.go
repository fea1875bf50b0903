// Package review writes what a run of mutants on a pull request has found, for the reviewer and the CI system.
package review

import (
	"fmt"
	"strings"

	"bfcov/internal/mutate"
	"bfcov/internal/report"
)

// These bounds keep the Markdown under the 64 KB of a GitHub comment.
const (
	diffLines   = 14
	lineLength  = 160
	cellLength  = 100
	detailBytes = 22_000
)

// Markdown returns the comment for a pull request.
func Markdown(r *mutate.Result) string {
	survivors := r.Survivors()
	text := "## Would a test catch this change?\n\n" + Headline(r) + "\n"
	text += table("Not judged", r.Unjudged, "Why", func(m *mutate.Mutant) string { return m.Reason })
	if len(survivors) > 0 {
		text += "\n### Not noticed\n" + details(survivors)
	}
	text += table("Left out of the share", r.LeftOut, "Why", func(m *mutate.Mutant) string { return m.Reason })
	var noticed []*mutate.Mutant
	for _, m := range r.Mutants {
		if m.NoticedBy != "" {
			noticed = append(noticed, m)
		}
	}
	text += table("Noticed", noticed, "By", func(m *mutate.Mutant) string { return m.NoticedBy })
	// GitHub's runner takes this for a command anywhere in a line of a log.
	return strings.ReplaceAll(text, "##[", "## [")
}

// Headline sums a result up in a sentence or two.
func Headline(r *mutate.Result) string {
	judged := len(r.Mutants)
	noticed := judged - len(r.Survivors())
	text := fmt.Sprintf("Tests noticed %d of %s (%s).", noticed, report.Plural(judged, "change"),
		report.Percent(noticed, judged))
	if judged == 0 {
		text = "There is no change that a test could notice."
	}
	if judged == 0 && len(r.Unjudged) > 0 {
		text = "No change was put to the tests."
	}
	if len(r.Unjudged) > 0 {
		text += fmt.Sprintf(" %s could not be judged.", report.Plural(len(r.Unjudged), "change"))
	}
	return text
}

func placeOf(m *mutate.Mutant) string { return m.Path + strings.TrimPrefix(m.Place(), m.File) }

// subjectOf is the mutant's element, or else its first line.
func subjectOf(m *mutate.Mutant) string {
	for _, text := range []string{m.Element, m.Before} {
		if text != "" {
			return text
		}
	}
	return m.After
}

func table(title string, mutants []*mutate.Mutant, heading string, cell func(*mutate.Mutant) string) string {
	if len(mutants) == 0 {
		return ""
	}
	rows := make([][]string, len(mutants))
	for i, m := range mutants {
		what := short(subjectOf(m))
		if m.IsSlip() {
			what = "slips in " + short(m.Before)
		}
		rows[i] = []string{short(placeOf(m)), what, short(cell(m))}
	}
	return "\n### " + title + "\n\n" + report.Table([]string{"Where", "What", heading}, rows)
}

func short(text string) string { return report.Code(cut(text, cellLength)) }

func cut(text string, length int) string {
	if runes := []rune(text); len(runes) > length {
		return string(runes[:length]) + "…"
	}
	return text
}

func details(survivors []*mutate.Mutant) (text string) {
	for i, m := range survivors {
		next := detail(m)
		if len(text)+len(next) > detailBytes {
			return text + fmt.Sprintf("\n…and %d more, in %s.\n", len(survivors)-i, mutate.ResultFile)
		}
		text += next
	}
	return text
}

func detail(m *mutate.Mutant) string {
	text := fmt.Sprintf("\nAt %s, %s. %s\n", report.Code(placeOf(m)), report.Code(subjectOf(m)), finding(m))
	if len(m.Diff) > 0 {
		text += "\n" + fenced(m.Diff)
	}
	if m.Asserts == "" {
		return text + "\nbfcov found no question whose answer shows it.\n"
	}
	return text + fmt.Sprintf("\nA test would notice it by asserting %s. It is %s in `%s`.\n",
		report.Code(m.Asserts), report.Code(m.Place()), mutate.TestsFile)
}

func finding(m *mutate.Mutant) string {
	if m.IsSlip() {
		return "The tests still pass with this slip."
	}
	return "The tests still pass without this change."
}

func fenced(diff []string) string {
	var body strings.Builder
	for _, line := range diff[:min(len(diff), diffLines)] {
		body.WriteString(report.Printable(cut(line, lineLength)) + "\n")
	}
	if len(diff) > diffLines {
		body.WriteString("@@ and more @@\n")
	}
	// No line can close it, since each starts with a sign.
	return "```diff\n" + body.String() + "```\n"
}
