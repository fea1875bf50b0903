package report

import (
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
	"unicode/utf8"
)

// WriteSummary writes the figures for a terminal.
func (d *Document) WriteSummary(w io.Writer) error {
	width := len("Element type")
	for _, file := range d.Files {
		width = max(width, utf8.RuneCountInString(file.Path))
	}
	for _, t := range d.Types {
		width = max(width, len(t.Type))
	}
	out := &printer{w: w}
	d.writeChecked(out)
	const columns = "%-*s %7v %7v %7v %10v %7v %9v\n"
	heading := func(title string) {
		out.printf(columns, width, title, "Lines", "Strong", "Weak", "Uncovered", "Dead", "Coverage")
	}
	row := func(name string, c Counts) {
		out.printf(columns, width, Printable(name), c.Considered, c.Strong, c.Weak, c.Uncovered, c.Dead, c.percent())
	}
	heading("File")
	for i := range d.Files {
		row(d.Files[i].Path, d.Files[i].Counts())
	}
	out.printf("\n")
	heading("Element type")
	for _, t := range d.Types {
		row(t.Type, t.Counts)
	}
	out.printf("\n")
	total := d.Summary
	row("Total", total)
	out.printf("\nConfiguration coverage: %s (%d of %s, by %s)\n",
		total.percent(), total.Covered(), Plural(total.Considered, "line"), Plural(len(d.Questions), "question"))
	d.writeQuestions(out)
	if !d.KnowsAssertions() {
		out.printf("Checked lines:          not known without %s\n", rerunFlag)
	}
	out.printf("Data-plane coverage:    %s\n", d.DataPlane)
	if text := notConsidered(d.NotConsidered); text != "" {
		out.printf("Not considered:         %s\n", text)
	}
	d.writeGaps(out)
	d.writeSuspects(out)
	return out.err
}

func (d *Document) writeQuestions(out *printer) {
	var broad, idle, unfiltered []string
	for _, q := range d.Questions {
		kind, _, _ := strings.Cut(Printable(q.Name), "(")
		if q.Broad {
			broad = append(broad, kind)
		} else if q.Covers == "nothing" {
			idle = append(idle, kind)
		} else if q.NoFilter {
			unfiltered = append(unfiltered, Printable(q.Name))
		}
	}
	kinds := func(all []string) string {
		distinct := slices.Compact(slices.Sorted(slices.Values(all)))
		return Plural(len(all), "question") + " (" + strings.Join(distinct, ", ") + ")"
	}
	if len(broad) > 0 {
		share := Percent(d.WithoutBroad, d.Summary.Considered)
		out.printf("Without broad ones:     %s; %s fetched in bulk.\n", share, kinds(broad))
	}
	if mostlyBroad := 2*d.WithoutBroad < d.Summary.Covered(); mostlyBroad && !d.KnowsAssertions() {
		const advice = "Most of the figure comes from those, so it overstates what the tests would notice."
		out.printf("                        %s\n", advice)
	}
	const shown = 10
	for _, name := range unfiltered[:min(shown, len(unfiltered))] {
		out.printf("No filter put to test:  %s finds absent what no filter keeps out\n", name)
	}
	if len(idle) > 0 {
		out.printf("Covering nothing:       %s\n", kinds(idle))
	}
}

func (d *Document) writeGaps(out *printer) {
	const shown = 10
	if d.Incomplete {
		out.printf("\nINCOMPLETE: some questions could not be traced.\n")
	}
	if len(d.Gaps) > 0 {
		out.printf("\n%s, so coverage may be higher than shown:\n", Plural(len(d.Gaps), "gap"))
	}
	var rules []Rule
	for _, gap := range d.Gaps[:min(shown, len(d.Gaps))] {
		rule := d.GapRules[gap.Key()]
		rules = append(rules, rule)
		out.printf("  %s\n", Printable(gap.Subject+": "+gap.Reason+rule.Tag()))
	}
	if len(d.Gaps) > shown {
		out.printf("  and %d more in coverage.json\n", len(d.Gaps)-shown)
	}
	for _, line := range Legend(rules) {
		out.printf("%s\n", line)
	}
}

func (p DataPlane) String() string {
	switch {
	case p.Tested == nil:
		return "not known"
	case p.Total != nil:
		return fmt.Sprintf("%s (%d of %d main RIB entries)", Percent(*p.Tested, *p.Total), *p.Tested, *p.Total)
	case *p.Tested == 0:
		return "0.0% (no main RIB entry is tested)"
	}
	const missing = "the share needs every RIB row, which --data-plane fetches"
	return fmt.Sprintf("%d main RIB entries tested; %s", *p.Tested, missing)
}

func notConsidered(byReason map[string]int) string {
	total := 0
	var parts []string
	for _, reason := range slices.Sorted(maps.Keys(byReason)) {
		total += byReason[reason]
		parts = append(parts, fmt.Sprintf("%d %s", byReason[reason], reason))
	}
	if total == 0 {
		return ""
	}
	return fmt.Sprintf("%s (%s)", Plural(total, "line"), strings.Join(parts, ", "))
}
