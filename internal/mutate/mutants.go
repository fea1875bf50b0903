package mutate

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"

	"bfcov/collector"
	"bfcov/ifg"
	"bfcov/internal/locate"
	"bfcov/internal/pipeline"
	"bfcov/internal/scratch"
	"bfcov/internal/secrets"
	"bfcov/internal/trial"
	"bfcov/internal/undo"
)

// A Mutant is one change to one element.
type Mutant struct {
	File    string `json:"file"`
	Line    int    `json:"line"`
	Element string `json:"element"`
	// Change is delete, flip, value or prefix. In a review it is undo, flip, value or widen.
	Change string `json:"change"`
	// Before and After show the line, with secrets masked. A deletion has no After.
	Before string `json:"before"`
	After  string `json:"after,omitempty"`
	// NoticedBy names what told it from the original. It is empty for a survivor.
	NoticedBy string `json:"noticed_by"`

	// These are only of a run on a folder. Path is the file's in the repository.
	Path    string        `json:"path,omitempty"`
	EndLine int           `json:"end_line,omitempty"`
	Verdict trial.Verdict `json:"verdict,omitempty"`
	Reason  string        `json:"reason,omitempty"`
	Diff    []string      `json:"diff,omitempty"`
	// Test is a pytest file that would notice a survivor, and Asserts says how.
	Asserts string `json:"asserts,omitempty"`
	Test    string `json:"test,omitempty"`
	// ID is a digest of its edits.
	ID string `json:"id,omitempty"`

	edits func() trial.Edits
	// lines are those that it takes away or rewrites, and near those of their elements and lists.
	lines, near []int

	// These are of a mutant of an element.
	element *ifg.Element
	source  *collector.File
	text    string

	// These are of a change that is undone. restyles is set if that is only to comments and spacing, and
	// onlyRestores if it only removed lines.
	versions               *versions
	undone                 *undo.Change
	added                  []*locate.Block
	restyles, onlyRestores bool
}

func (m *Mutant) key() string {
	return cmp.Or(m.ID, fmt.Sprint(m.File, ":", m.Line, " ", m.Element, " ", m.Change))
}

func (m *Mutant) apply(files scratch.Files, network *collector.Network) scratch.Files {
	if m.Change == deletion {
		return files.Without(network, func(e *ifg.Element) bool { return e == m.element })
	}
	lines := slices.Clone(m.source.Lines)
	lines[m.Line-1] = m.text
	return files.With(m.source, lines)
}

const deletion = "delete"

// maskedLike hides of a changed line what is hidden of the original, which was masked within its block.
func maskedLike(changed, original, masked string) string {
	if masked == original {
		return changed
	}
	shown, _, _ := strings.Cut(masked, secrets.Mask)
	words := strings.Fields(changed)
	whole := len(strings.Fields(shown+secrets.Mask)) - 1 // the words before the first that is masked
	return strings.Join(append(words[:min(whole, len(words))], secrets.Mask), " ")
}

// mutantsOf makes up to one mutant with each slip for each wanted element that is covered, in random order.
func mutantsOf(coverage *pipeline.Result, wanted func(*ifg.Element) bool, seed uint64) []*Mutant {
	random := rand.New(rand.NewPCG(seed, 0))
	files := map[string]*collector.File{}
	for _, file := range coverage.Network.Files() {
		files[file.Path] = file
	}
	var mutants []*Mutant
	for _, e := range coverage.Considered {
		if coverage.Labels[e] != ifg.Uncovered && wanted(e) {
			file := files[e.File]
			mutants = append(mutants, target{e, file, coverage.Source(file)}.mutants(random)...)
		}
	}
	random.Shuffle(len(mutants), func(i, j int) { mutants[i], mutants[j] = mutants[j], mutants[i] })
	return mutants
}

// A target is an element to mutate.
type target struct {
	element *ifg.Element
	file    *collector.File
	// masked holds the file's lines as they may be shown.
	masked []string
}

func (t target) mutants(random *rand.Rand) (mutants []*Mutant) {
	e := t.element
	if t.file.Editable() {
		mutants = append(mutants, t.mutant(deletion, e.Anchor(), ""))
	}
	for _, slip := range locate.Slips {
		var choices []*Mutant
		for _, line := range e.Lines[e.Shared:] {
			if text := slip.Make(e.Kind, t.file.Lines[line-1]); text != "" {
				choices = append(choices, t.mutant(slip.Name, line, text))
			}
		}
		if choices != nil {
			mutants = append(mutants, choices[random.IntN(len(choices))])
		}
	}
	return mutants
}

func (t target) mutant(change string, line int, text string) *Mutant {
	m := &Mutant{
		File:    t.element.File,
		Line:    line,
		Element: string(t.element.Kind) + " " + t.element.Name,
		Change:  change,
		Before:  strings.TrimSpace(t.masked[line-1]),
		element: t.element,
		source:  t.file,
		text:    text,
	}
	if text != "" {
		m.After = strings.TrimSpace(maskedLike(text, t.file.Lines[line-1], t.masked[line-1]))
	}
	return m
}
