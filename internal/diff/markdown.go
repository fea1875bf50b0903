package diff

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"bfcov/internal/report"
)

// mostBytes keeps the text under the 64 KB of a GitHub comment.
const mostBytes = 60_000

// Markdown writes the diff for a pull request, what fails a gate first.
func (d *Diff) Markdown() string {
	sections := []string{
		d.heading(),
		d.checkedTotals(),
		d.totals(),
		d.unjudgedTable(),
		d.untestedTable(),
		report.List("Changed, and not checked", d.unchecked),
		d.lostTable(),
		d.excludedTable(),
		report.List("Deleted", d.deleted),
		report.List("Warning", d.Warnings),
		d.harmlessTable(),
		report.List("Changed, and no input of this snapshot", d.others),
	}
	var text strings.Builder
	for _, section := range sections {
		if text.Len()+len(section) > mostBytes {
			return text.String() + "\nThe rest is too long to show.\n"
		}
		text.WriteString(section)
	}
	return text.String()
}

func percent(c report.Counts) string { return report.Percent(c.Covered(), c.Considered) }

func (d *Diff) heading() string {
	text := "## Configuration coverage: " + percent(d.current.Summary)
	if d.baseline != nil {
		text += " (was " + percent(d.baseline.Summary) + ")"
	}
	return text + "\n" + d.current.Caveat()
}

func (d *Diff) totals() string {
	c := d.Changed
	if c == nil {
		return ""
	}
	text := "\nNo considered line was added or changed.\n"
	if c.Considered > 0 {
		text = fmt.Sprintf("\n**Changed lines: %s covered** (%d of %d: %d strong, %d weak, %d uncovered, %d dead).\n",
			percent(*c), c.Covered(), c.Considered, c.Strong, c.Weak, c.Uncovered, c.Dead)
	}
	removed := 0
	for _, f := range d.findings {
		if f.removed && f.element != nil {
			removed += len(f.lines)
		}
	}
	if removed > 0 {
		text += "That takes in " + report.Plural(removed, "removed line") + ", judged by the baseline.\n"
	}
	if d.Unjudged > 0 {
		text += "**" + report.Plural(d.Unjudged, "change") + " not judged.**\n"
	}
	return text
}

func (f *finding) place() string {
	lines := report.Ranges(slices.Sorted(slices.Values(f.lines)))
	switch {
	case lines == "":
		return f.file
	case f.removed:
		return f.file + ":" + lines + " (removed)"
	}
	return f.file + ":" + lines
}

func (d *Diff) table(v verdict, headings []string, row func(*finding) []string) string {
	var rows [][]string
	for _, f := range d.findings {
		if f.verdict == v {
			rows = append(rows, row(f))
		}
	}
	if rows == nil {
		return ""
	}
	return "\n" + report.Table(headings, rows)
}

func (d *Diff) unjudgedTable() string {
	return d.table(unjudged, []string{"Changed and not judged", "Why"}, func(f *finding) []string {
		return []string{report.Code(f.place()), report.Code(f.reason)}
	})
}

func (d *Diff) harmlessTable() string {
	return d.table(harmless, []string{"Changed and harmless", "Why"}, func(f *finding) []string {
		return []string{report.Code(f.place()), f.reason}
	})
}

func (d *Diff) untestedTable() string {
	return d.table(untested, []string{"Changed and not tested", "Element", "Label"}, func(f *finding) []string {
		return elementRow(f.place(), f.element, f.reason)
	})
}

func elementRow(place string, e *report.Element, label string) []string {
	return []string{report.Code(place), report.Code(e.Type + " " + e.Name), label}
}

func (d *Diff) lostTable() string {
	if d.baseline == nil {
		return ""
	}
	if len(d.Lost) == 0 {
		return "\nNo element lost coverage.\n"
	}
	var rows [][]string
	for _, e := range d.Lost {
		place := d.current.RepositoryPath(e.File) + ":" + report.Ranges(e.Lines)
		rows = append(rows, elementRow(place, e, string(e.Label)))
	}
	table := report.Table([]string{"No longer tested", "Element", "Label"}, rows)
	return "\n**" + report.Plural(len(rows), "element") + " lost coverage.**\n\n" + table
}

func (d *Diff) excludedTable() string {
	var places []string
	for _, file := range slices.Sorted(maps.Keys(d.newlyExcluded)) {
		lines := slices.Sorted(slices.Values(d.newlyExcluded[file]))
		places = append(places, file+":"+report.Ranges(slices.Compact(lines)))
	}
	if d.exclusionsChanged && d.baseline == nil {
		return report.List("Excluded, newly or not: the settings changed", places)
	}
	return report.List("Newly excluded", places)
}
