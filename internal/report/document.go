// Package report holds the coverage document, and writes it in each output format.
package report

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"maps"
	"slices"
	"strings"
)

// Schema is the version of coverage.json.
const Schema = 1

// A Label is what a report says of a line or an element.
type Label string

// The labels.
const (
	Strong    Label = "strong"
	Weak      Label = "weak"
	Uncovered Label = "uncovered"
	Dead      Label = "dead"
)

// rank orders the labels. A line with several owners has the best label among them.
var rank = map[Label]int{Dead: 1, Uncovered: 2, Weak: 3, Strong: 4}

// Covered reports whether a test exercises what has the label.
func (l Label) Covered() bool { return l == Strong || l == Weak }

// A Document is coverage.json. Its elements are the source of all line figures; [Document.Tally]
// derives the rest.
type Document struct {
	Schema int `json:"schema"`
	// Incomplete is set if the snapshot was gone before all its questions were traced.
	Incomplete bool   `json:"incomplete"`
	Summary    Counts `json:"summary"`
	// WithoutBroad counts the lines that stay covered without the broad questions.
	WithoutBroad int `json:"covered_without_broad"`
	// NotConsidered counts the other lines by reason.
	NotConsidered map[string]int `json:"not_considered"`
	DataPlane     DataPlane      `json:"data_plane"`
	Types         []Type         `json:"types"`
	Files         []File         `json:"files"`
	Tests         []Test         `json:"tests"`
	Questions     []Question     `json:"questions"`
	Elements      []Element      `json:"elements"`
	Gaps          []Gap          `json:"gaps"`
	Suspects      []Suspect      `json:"suspects"`
	// Warnings are about input that did nothing, or more than it seems to.
	Warnings []string `json:"warnings,omitempty"`
	// GapRules is no part of coverage.json. It is stored with the [Details].
	GapRules GapRules `json:"-"`
}

// Counts are numbers of lines.
type Counts struct {
	Considered int `json:"considered"`
	Strong     int `json:"strong"`
	Weak       int `json:"weak"`
	Uncovered  int `json:"uncovered"`
	Dead       int `json:"dead"`
}

// Covered is the number of strong and weak lines.
func (c Counts) Covered() int { return c.Strong + c.Weak }

// Add counts some lines.
func (c *Counts) Add(label Label, lines int) {
	c.Considered += lines
	*map[Label]*int{Strong: &c.Strong, Weak: &c.Weak, Uncovered: &c.Uncovered, Dead: &c.Dead}[label] += lines
}

// DataPlane counts the entries of the main RIBs. Total is nil if they were not counted, and both
// are in a merged report.
type DataPlane struct {
	Tested *int `json:"tested"`
	Total  *int `json:"total"`
}

// A Type sums up the elements of one type.
type Type struct {
	Type            string `json:"type"`
	Elements        int    `json:"elements"`
	CoveredElements int    `json:"covered_elements"`
	Counts
}

// A File lists the lines with each label.
type File struct {
	Path   string `json:"path"`
	Node   string `json:"node"`
	Format string `json:"format"`
	// SHA256 is of the text, whatever its encoding and line ends.
	SHA256        string         `json:"sha256"`
	Strong        []int          `json:"strong"`
	Weak          []int          `json:"weak"`
	Uncovered     []int          `json:"uncovered"`
	Dead          []int          `json:"dead"`
	NotConsidered map[string]int `json:"not_considered"`
	// NotConsideredLines lists those lines by reason. The first release's reports lack it.
	NotConsideredLines map[string][]int `json:"not_considered_lines,omitempty"`
}

// Excluded is the one reason for not considering a line that is not the locator's.
const Excluded = "excluded"

// NotConsider notes the reason why some lines are not considered.
func (f *File) NotConsider(reason string, lines ...int) {
	if len(lines) == 0 {
		return
	}
	if f.NotConsideredLines == nil {
		f.NotConsideredLines = map[string][]int{}
	}
	f.NotConsidered[reason] += len(lines)
	f.NotConsideredLines[reason] = append(f.NotConsideredLines[reason], lines...)
}

// Digest returns the SHA256 of a file's lines.
func Digest(lines []string) string {
	return fmt.Sprintf("%x", sha256.Sum256([]byte(strings.Join(lines, "\n"))))
}

// Counts returns the file's figures.
func (f *File) Counts() Counts {
	return Counts{len(f.Strong) + len(f.Weak) + len(f.Uncovered) + len(f.Dead), len(f.Strong), len(f.Weak), len(f.Uncovered), len(f.Dead)}
}

func (f *File) lists() map[Label]*[]int {
	return map[Label]*[]int{Strong: &f.Strong, Weak: &f.Weak, Uncovered: &f.Uncovered, Dead: &f.Dead}
}

// Labels returns the label of each considered line.
func (f *File) Labels() map[int]Label {
	labels := map[int]Label{}
	for label, lines := range f.lists() {
		for _, line := range *lines {
			labels[line] = label
		}
	}
	return labels
}

// A Question is one that tests asked, or a set of facts that they list.
type Question struct {
	Name string `json:"name"`
	// Covers is rows, space, nothing or unknown.
	Covers string `json:"covers"`
	Broad  bool   `json:"broad"`
	Facts  int    `json:"facts"`
	// Tests holds the indexes of the tests that asked it.
	Tests []int `json:"tests"`
}

// A Test is a test or a fixture. A question that none is known to have asked is a test by itself.
type Test struct {
	Name string `json:"name"`
	// Outcome is passed, failed, error or skipped, if known.
	Outcome string `json:"outcome,omitempty"`
	// Covered counts the lines it covers, and Unique those that no other test does.
	Covered int `json:"covered"`
	Unique  int `json:"unique"`
}

// An Element is a piece of configuration that is covered as a whole.
type Element struct {
	Node  string `json:"node"`
	Type  string `json:"type"`
	Name  string `json:"name"`
	File  string `json:"file"`
	Lines []int  `json:"lines"`
	Label Label  `json:"label"`
	// Tests holds the indexes of the tests that cover it.
	Tests []int `json:"tests"`
	// NearMisses holds the indexes of the tests whose failure it may have caused without being covered.
	NearMisses []int `json:"near_misses,omitempty"`
	// BroadOnly is set if it is covered, and only by broad questions.
	BroadOnly bool `json:"broad_only,omitempty"`
}

// A Gap is something that bfcov could not account for.
type Gap struct {
	Kind    string `json:"kind"`
	Subject string `json:"subject"`
	Reason  string `json:"reason"`
}

// Tally sorts the document and derives its figures from its elements.
func (d *Document) Tally() {
	d.Schema = Schema
	slices.SortStableFunc(d.Elements, func(a, b Element) int {
		return cmp.Or(cmp.Compare(a.File, b.File), slices.Compare(a.Lines, b.Lines), cmp.Compare(a.Type, b.Type), cmp.Compare(a.Name, b.Name))
	})
	slices.SortFunc(d.Gaps, func(a, b Gap) int {
		return cmp.Or(cmp.Compare(a.Kind, b.Kind), cmp.Compare(a.Subject, b.Subject), cmp.Compare(a.Reason, b.Reason))
	})
	d.Gaps = slices.Compact(d.Gaps)
	slices.Sort(d.Warnings)
	d.Warnings = slices.Compact(d.Warnings)
	for i := range d.Tests {
		d.Tests[i].Covered, d.Tests[i].Unique = 0, 0
	}
	byFile := d.ElementsByFile()
	types := map[string]*Type{}
	d.Summary, d.WithoutBroad, d.NotConsidered = Counts{}, 0, map[string]int{}
	for i := range d.Files {
		file := &d.Files[i]
		d.tallyFile(file, byFile[file.Path])
		tallyTypes(types, byFile[file.Path])
		for reason, count := range file.NotConsidered {
			d.NotConsidered[reason] += count
		}
	}
	d.Types = nil
	for _, name := range slices.Sorted(maps.Keys(types)) {
		d.Types = append(d.Types, *types[name])
	}
	d.Types, d.Files, d.Tests, d.Elements, d.Gaps = list(d.Types), list(d.Files), list(d.Tests), list(d.Elements), list(d.Gaps)
	d.Questions = list(d.Questions)
	d.rankSuspects()
}

// list makes an empty slice encode as [].
func list[T any](items []T) []T {
	if items == nil {
		return []T{}
	}
	return items
}

// ElementsByFile returns the elements of each file.
func (d *Document) ElementsByFile() map[string][]*Element {
	byFile := map[string][]*Element{}
	for i := range d.Elements {
		byFile[d.Elements[i].File] = append(byFile[d.Elements[i].File], &d.Elements[i])
	}
	return byFile
}

// Owners returns the elements that own each line.
func Owners(elements []*Element) map[int][]*Element {
	owners := map[int][]*Element{}
	for _, e := range elements {
		for _, line := range e.Lines {
			owners[line] = append(owners[line], e)
		}
	}
	return owners
}

func bestLabel(owners []*Element) Label {
	return slices.MaxFunc(owners, func(a, b *Element) int { return rank[a.Label] - rank[b.Label] }).Label
}

// TestsOf returns the tests that cover any of a line's owners.
func TestsOf(owners []*Element) []int {
	if len(owners) == 1 {
		return owners[0].Tests
	}
	var tests []int
	for _, e := range owners {
		tests = append(tests, e.Tests...)
	}
	slices.Sort(tests)
	return slices.Compact(tests)
}

func (d *Document) tallyFile(file *File, elements []*Element) {
	lists := file.lists()
	for _, lines := range lists {
		*lines = []int{}
	}
	owners := Owners(elements)
	for _, line := range slices.Sorted(maps.Keys(owners)) {
		lines := lists[bestLabel(owners[line])]
		*lines = append(*lines, line)
		if slices.ContainsFunc(owners[line], func(e *Element) bool { return e.Label.Covered() && !e.BroadOnly }) {
			d.WithoutBroad++
		}
		tests := TestsOf(owners[line])
		for _, test := range tests {
			if d.Tests[test].Covered++; len(tests) == 1 {
				d.Tests[test].Unique++
			}
		}
	}
	for label, lines := range lists {
		d.Summary.Add(label, len(*lines))
	}
}

func tallyTypes(types map[string]*Type, elements []*Element) {
	byType := map[string][]*Element{}
	for _, e := range elements {
		byType[e.Type], e.Tests = append(byType[e.Type], e), list(e.Tests)
	}
	for name, all := range byType {
		if types[name] == nil {
			types[name] = &Type{Type: name}
		}
		for _, e := range all {
			if types[name].Elements++; e.Label.Covered() {
				types[name].CoveredElements++
			}
		}
		lines := map[Label]int{}
		for _, owners := range Owners(all) {
			lines[bestLabel(owners)]++
		}
		for label, count := range lines {
			types[name].Add(label, count)
		}
	}
}
