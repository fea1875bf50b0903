// Package report holds the coverage document, and writes it in each output format.
package report

import (
	"crypto/sha256"
	"fmt"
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
	// Checks is nil if it is not known what any test asserts.
	Checks []Check `json:"checks,omitzero"`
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
	// Checked is a part of Checkable, which adds the settings to the considered lines. Only a summary has them.
	Checked   Figure `json:"checked,omitzero"`
	Checkable Figure `json:"checkable,omitzero"`
}

// Covered is the number of strong and weak lines.
func (c Counts) Covered() int { return c.Strong + c.Weak }

func (c Counts) percent() string { return Percent(c.Covered(), c.Considered) }

// labels returns the counts of the labels alone.
func (c Counts) labels() Counts {
	c.Checked, c.Checkable = Figure{}, Figure{}
	return c
}

// Add counts some lines.
func (c *Counts) Add(label Label, lines int) {
	c.Considered += lines
	switch label {
	case Strong:
		c.Strong += lines
	case Weak:
		c.Weak += lines
	case Uncovered:
		c.Uncovered += lines
	case Dead:
		c.Dead += lines
	}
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
	SHA256    string `json:"sha256"`
	Strong    []int  `json:"strong"`
	Weak      []int  `json:"weak"`
	Uncovered []int  `json:"uncovered"`
	Dead      []int  `json:"dead"`
	// Checked is nil if assertions are not known. Settings holds the lines that are not considered, and can be checked.
	Checked       []int          `json:"checked,omitzero"`
	Settings      []int          `json:"settings,omitempty"`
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
	c := Counts{Strong: len(f.Strong), Weak: len(f.Weak), Uncovered: len(f.Uncovered), Dead: len(f.Dead)}
	c.Considered = c.Covered() + c.Uncovered + c.Dead
	return c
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
	// NoFilter is set if it finds routes absent, and nothing in the configuration keeps them out.
	NoFilter bool `json:"no_filter,omitempty"`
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
	// Assertions says how far they are known: complete, sampled, unstable, not rerun or listed. Reason
	// says why for a test that is unstable or was not rerun.
	Assertions string `json:"assertions,omitempty"`
	Reason     string `json:"reason,omitempty"`
	Checked    Figure `json:"checked,omitzero"`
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

// narrowlyCovered reports whether a question that is not broad covers the element.
func (e *Element) narrowlyCovered() bool { return e.Label.Covered() && !e.BroadOnly }

// A Gap is something that bfcov could not account for.
type Gap struct {
	Kind    string `json:"kind"`
	Subject string `json:"subject"`
	Reason  string `json:"reason"`
}
