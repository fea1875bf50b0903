package report

// This file has the figures of checked lines: those without which some passing test would fail.

import (
	"encoding/json"
	"errors"
	"maps"
	"slices"
	"strconv"
)

// A Figure is a number of lines, or is not known and left out.
type Figure struct {
	Lines int
	Known bool
}

// MarshalJSON writes the number.
func (f Figure) MarshalJSON() ([]byte, error) { return []byte(strconv.Itoa(f.Lines)), nil }

// UnmarshalJSON reads the number.
func (f *Figure) UnmarshalJSON(data []byte) error {
	f.Known = true
	return json.Unmarshal(data, &f.Lines)
}

// A Check is some lines of a file that one assertion needs.
type Check struct {
	// Test is the index of the test, and At the place in it that would fail, if that is known.
	Test int    `json:"test"`
	At   string `json:"at,omitempty"`
	// What describes the assertion.
	What  string `json:"what"`
	File  string `json:"file"`
	Lines []int  `json:"lines"`
}

// Listed is the state of the assertions of a test that was not rerun, and lists what it tested.
const Listed = "listed"

// ErrNoAssertions is the error of what needs checked lines, for a report that has none.
var ErrNoAssertions = errors.New("it is not known what the tests assert, so no line is known to be checked; " +
	"run them with pytest --bfcov-checked, or list what they assert with --tested")

// KnowsAssertions reports whether the document has checked lines.
func (d *Document) KnowsAssertions() bool { return d.Checks != nil }

// checkable returns the lines that the share of checked ones is of, in order.
func (f *File) checkable() []int { return union(slices.Collect(maps.Keys(f.Labels())), f.Settings) }

// IsChecked reports whether a line is.
func (f *File) IsChecked(line int) bool {
	_, found := slices.BinarySearch(f.Checked, line)
	return found
}

// ChecksOf returns those that need a line.
func (d *Document) ChecksOf(file string, line int) []Check {
	return slices.DeleteFunc(slices.Clone(d.Checks), func(c Check) bool {
		return c.File != file || !slices.Contains(c.Lines, line)
	})
}

// tallyChecks runs once the files have their labels. It drops what no passing test vouches for, and
// the lines that are not counted.
func (d *Document) tallyChecks() {
	checkable := map[string][]int{}
	for i := range d.Files {
		d.Files[i].Checked = nil
		if d.KnowsAssertions() {
			checkable[d.Files[i].Path] = d.Files[i].checkable()
		}
	}
	if !d.KnowsAssertions() {
		return
	}
	d.Checks = d.joinedChecks(checkable)
	byFile := map[string][]int{}
	byTest := map[int]map[string][]int{}
	for _, c := range d.Checks {
		byFile[c.File] = append(byFile[c.File], c.Lines...)
		if byTest[c.Test] == nil {
			byTest[c.Test] = map[string][]int{}
		}
		byTest[c.Test][c.File] = append(byTest[c.Test][c.File], c.Lines...)
	}
	d.Summary.Checked.Known = true
	d.Summary.Checkable.Known = true
	for i := range d.Files {
		file := &d.Files[i]
		file.Checked = list(union(byFile[file.Path], nil))
		d.Summary.Checked.Lines += len(file.Checked)
		d.Summary.Checkable.Lines += len(checkable[file.Path])
	}
	for i := range d.Tests {
		d.Tests[i].Checked = Figure{Known: d.Tests[i].Assertions != ""}
		for _, lines := range byTest[i] {
			d.Tests[i].Checked.Lines += len(union(lines, nil))
		}
	}
}

// joinedChecks makes one of those that differ only in their lines, and sorts them.
func (d *Document) joinedChecks(checkable map[string][]int) []Check {
	type subject struct {
		test           int
		at, what, file string
	}
	lines := map[subject][]int{}
	for _, c := range d.Checks {
		for _, line := range c.Lines {
			if _, counts := slices.BinarySearch(checkable[c.File], line); counts && d.Vouched([]int{c.Test}) {
				key := subject{c.Test, c.At, c.What, c.File}
				lines[key] = append(lines[key], line)
			}
		}
	}
	joined := []Check{}
	for key, some := range lines {
		joined = append(joined, Check{key.test, key.at, key.what, key.file, union(some, nil)})
	}
	slices.SortFunc(joined, func(a, b Check) int {
		if a.Test != b.Test {
			return a.Test - b.Test
		}
		return slices.Compare([]string{a.At, a.What, a.File}, []string{b.At, b.What, b.File})
	})
	return joined
}

// mergeChecks takes the new index of each test of either side.
func (d *Document) mergeChecks(other *Document, ours, theirs []int) {
	if !d.KnowsAssertions() && !other.KnowsAssertions() {
		return
	}
	merged := []Check{}
	add := func(checks []Check, indexes []int) {
		for _, c := range checks {
			c.Test = indexes[c.Test]
			merged = append(merged, c)
		}
	}
	add(d.Checks, ours)
	add(other.Checks, theirs)
	d.Checks = merged
	for i := range min(len(d.Files), len(other.Files)) {
		if d.Files[i].Path == other.Files[i].Path {
			d.Files[i].Settings = union(d.Files[i].Settings, other.Files[i].Settings)
		}
	}
}

// writeChecked leads the summary.
func (d *Document) writeChecked(out *printer) {
	if !d.KnowsAssertions() {
		return
	}
	total := d.Summary
	out.printf("Checked lines: %s (%d of %d: the considered lines and %s)\n",
		total.checkedPercent(), total.Checked.Lines, total.Checkable.Lines,
		Plural(total.Checkable.Lines-total.Considered, "setting"))
	out.printf("A passing test would fail without them. The figures below are of what the tests reach.\n")
	d.writeTests(out, "checking nothing", func(t Test) bool {
		fullySearched := t.Reason == "" && t.Assertions != "sampled"
		return fullySearched && t.Checked == Figure{Known: true} && (t.Outcome == "passed" || t.Outcome == "")
	})
	d.writeTests(out, "not checking anything, for want of a rerun", func(t Test) bool { return t.Reason != "" })
	d.writeTests(out, "sampled, and so perhaps checking more", func(t Test) bool { return t.Assertions == "sampled" })
	wasRerun := func(t Test) bool { return t.Assertions != "" && t.Assertions != Listed }
	asked := func(q Question) bool { return q.Covers != "nothing" && d.Tests[q.Tests[0]].Assertions == "" }
	if !slices.ContainsFunc(d.Tests, wasRerun) && slices.ContainsFunc(d.Questions, func(q Question) bool {
		return len(q.Tests) > 0 && asked(q)
	}) {
		out.printf("Only listed facts count. What tests assert of their answers is not known without %s.\n", rerunFlag)
	}
	out.printf("\n")
}

const rerunFlag = "pytest --bfcov-checked"

func (c Counts) checkedPercent() string { return Percent(c.Checked.Lines, c.Checkable.Lines) }

func (d *Document) writeTests(out *printer, heading string, fits func(Test) bool) {
	const shown = 10
	tests := slices.DeleteFunc(slices.Clone(d.Tests), func(t Test) bool { return !fits(t) })
	if len(tests) > 0 {
		out.printf("%s %s:\n", Plural(len(tests), "test"), heading)
	}
	for _, t := range tests[:min(shown, len(tests))] {
		if t.Reason != "" {
			t.Name += " (" + t.Assertions + ": " + t.Reason + ")"
		}
		out.printf("  %s\n", Printable(t.Name))
	}
	if len(tests) > shown {
		out.printf("  and %d more in coverage.json\n", len(tests)-shown)
	}
}
