package mutate

import (
	"cmp"
	"fmt"
	"path"
	"path/filepath"
	"slices"

	"bfcov/internal/trial"
)

// A Result holds mutants by file and line.
type Result struct {
	// Mutants holds those that were judged.
	Mutants []*Mutant `json:"mutants"`
	// Untried counts those left by the limit or the budget.
	Untried int `json:"untried"`
	// Unasked names the suite's questions that cannot be asked of a copy.
	Unasked []string `json:"unasked"`

	// The rest is only of a run on a folder. Unjudged fails a gate, and LeftOut is in no share.
	Unjudged []*Mutant `json:"unjudged,omitzero"`
	LeftOut  []*Mutant `json:"left_out,omitzero"`
	// Tests is a pytest file that would notice the survivors, or is empty.
	Tests string `json:"-"`
}

// The files that a run may leave in its folder for output.
const (
	JournalFile     = "mutants.journal"
	ResultFile      = "mutants.json"
	MarkdownFile    = "mutants.md"
	AnnotationsFile = "github-annotations.txt"
	CodeQualityFile = "gl-code-quality-report.json"
	// TestsFile has a name that pytest does not collect: its tests count only once someone has adopted them.
	TestsFile = "suggested_tests.py"
)

// Outputs lists them, but for the journal.
var Outputs = []string{ResultFile, MarkdownFile, AnnotationsFile, CodeQualityFile, TestsFile}

// ownFiles lists what must not be in the copy. The folder for output may be the user's own.
func (q *inquiry) ownFiles() []string {
	files := []string{q.Journal}
	for _, name := range slices.Concat(Outputs, []string{"coverage.json", "index.html", "lcov.info"}) {
		files = append(files, filepath.Join(q.Out, name))
	}
	return files
}

func byPlace(a, b *Mutant) int {
	return cmp.Or(cmp.Compare(a.File, b.File), a.Line-b.Line, cmp.Compare(a.key(), b.key()))
}

func (q *inquiry) result(mutants []*Mutant) *Result {
	r := &Result{Mutants: []*Mutant{}, Unasked: []string{}, Unjudged: []*Mutant{}, LeftOut: []*Mutant{}}
	slices.SortStableFunc(mutants, func(a, b *Mutant) int { return cmp.Or(cmp.Compare(a.File, b.File), a.Line-b.Line) })
	for _, m := range mutants {
		m.Path = path.Join(q.Folder.Root, m.File)
		m.Element, m.Reason = q.mask(m.Element), q.mask(m.Reason)
		if !m.restyles || m.Verdict != sameModel {
			r.add(m)
		}
	}
	return r
}

// add puts a mutant into the list for its verdict.
func (r *Result) add(m *Mutant) {
	switch m.Verdict {
	case trial.Noticed, trial.Unnoticed:
		r.Mutants = append(r.Mutants, m)
	case sameModel, excluded:
		r.LeftOut = append(r.LeftOut, m)
	default:
		r.Unjudged = append(r.Unjudged, m)
	}
	if m.Verdict == untried {
		r.Untried++
	}
}

// Survivors returns the mutants that were judged, and that nothing noticed.
func (r *Result) Survivors() []*Mutant {
	return slices.DeleteFunc(slices.Clone(r.Mutants), func(m *Mutant) bool { return m.NoticedBy != "" })
}

// Place returns the mutant's file in the snapshot, and its lines.
func (m *Mutant) Place() string {
	if m.EndLine > m.Line {
		return fmt.Sprintf("%s:%d-%d", m.File, m.Line, m.EndLine)
	}
	return fmt.Sprintf("%s:%d", m.File, m.Line)
}

// IsSlip tells a mutant of an added line from a change that was undone.
func (m *Mutant) IsSlip() bool { return m.Change != undoing }
