package report

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
)

// These bounds keep Markdown under the 64 KB of a GitHub comment.
const (
	MarkdownRows = 40
	markdownCell = 160
)

// Code writes text as a Markdown code span that is safe in a table, whatever the text holds.
func Code(text string) string {
	if runes := []rune(text); len(runes) > markdownCell {
		text = string(runes[:markdownCell]) + "…"
	}
	// A backslash could undo the escape of a bar after it.
	text = strings.NewReplacer(`\|`, `\ \|`, "|", `\|`).Replace(Printable(text))
	fence := "`"
	for strings.Contains(text, fence) {
		fence += "`"
	}
	if fence != "`" || text == "" {
		text = " " + text + " "
	}
	return fence + text + fence
}

// Table writes a Markdown table of the first MarkdownRows rows. A heading that ends in a colon is aligned right.
func Table(headings []string, rows [][]string) string {
	var top, rule strings.Builder
	for _, heading := range headings {
		name, right := strings.CutSuffix(heading, ":")
		top.WriteString("| " + name + " ")
		if right {
			rule.WriteString("|--:")
		} else {
			rule.WriteString("|---")
		}
	}
	lines := []string{top.String() + "|", rule.String() + "|"}
	for _, row := range rows[:min(len(rows), MarkdownRows)] {
		lines = append(lines, "| "+strings.Join(row, " | ")+" |")
	}
	if len(rows) > MarkdownRows {
		lines = append(lines, fmt.Sprintf("\n…and %d more.", len(rows)-MarkdownRows))
	}
	return strings.Join(lines, "\n") + "\n"
}

// List writes a table of one column after a blank line, or nothing if there are no items.
func List(heading string, items []string) string {
	if len(items) == 0 {
		return ""
	}
	rows := make([][]string, len(items))
	for i, item := range items {
		rows[i] = []string{Code(item)}
	}
	return "\n" + Table([]string{heading}, rows)
}

// Caveat says in Markdown why the figures may be too low, if they may.
func (d *Document) Caveat() string {
	if d.Incomplete {
		return "\n**Incomplete:** some questions could not be traced.\n"
	}
	if len(d.Gaps) > 0 {
		return "\nThere are gaps (" + fmt.Sprint(len(d.Gaps)) + "), so coverage may be higher than shown.\n"
	}
	return ""
}

func writeMarkdown(w io.Writer, r *Report) error {
	out := &printer{w: w}
	total := r.Summary
	out.printf("## Configuration coverage: %s\n\n", total.percent())
	out.printf("%d of %s: ", total.Covered(), Plural(total.Considered, "line"))
	out.printf("%d strong, %d weak, %d uncovered, %d dead. ", total.Strong, total.Weak, total.Uncovered, total.Dead)
	out.printf("Data plane: %s.\n", r.DataPlane)
	if r.WithoutBroad < total.Covered() {
		out.printf("Without the broad questions: %s.\n", Percent(r.WithoutBroad, total.Considered))
	}
	if r.KnowsAssertions() {
		out.printf("\n**Checked: %s** (%d of %d considered lines and settings, without which a test would fail).\n",
			total.checkedPercent(), total.Checked.Lines, total.Checkable.Lines)
	}
	out.printf("%s", r.Caveat())
	var types, files [][]string
	for _, t := range r.Types {
		types = append(types, countsRow(t.Type, t.Counts))
	}
	out.printf("\n%s", countsTable("Element type", types))
	mostUncoveredFirst := func(a, b File) int { return cmp.Compare(len(b.Uncovered), len(a.Uncovered)) }
	for _, f := range slices.SortedStableFunc(slices.Values(r.Files), mostUncoveredFirst) {
		files = append(files, countsRow(r.RepositoryPath(f.Path), f.Counts()))
	}
	out.printf("\n%s", countsTable("File, most uncovered first", files))
	if len(r.Gaps) > 0 {
		out.printf("\n%s", gapTable(r.Gaps, r.gapRules()))
	}
	out.printf("%s", List("Warning", r.Warnings))
	return out.err
}

func countsTable(heading string, rows [][]string) string {
	return Table([]string{heading, "Coverage:", "Strong:", "Weak:", "Uncovered:", "Dead:"}, rows)
}

func countsRow(name string, c Counts) []string {
	row := []string{Code(name), c.percent()}
	for _, count := range []int{c.Strong, c.Weak, c.Uncovered, c.Dead} {
		row = append(row, strconv.Itoa(count))
	}
	return row
}

// gapTable has a column of rules only if a rule raised some gap.
func gapTable(gaps []Gap, rules GapRules) string {
	headings := []string{"Gap", "Reason"}
	if len(rules) > 0 {
		headings = append(headings, "Rule")
	}
	var rows [][]string
	for _, gap := range gaps {
		row := []string{Code(gap.Subject), Code(gap.Reason), ""}
		if rule, raised := rules[gap.Key()]; raised {
			row[2] = Code(rule.Name + ": " + rule.Doc)
		}
		rows = append(rows, row[:len(headings)])
	}
	return Table(headings, rows)
}
