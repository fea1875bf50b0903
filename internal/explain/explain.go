// Package explain says why a line has its label, and what a route rests on.
package explain

import (
	"fmt"
	"path"
	"slices"
	"strings"

	"bfcov/collector"
	"bfcov/ifg"
	"bfcov/internal/pipeline"
	"bfcov/internal/report"
)

// A Line is the explanation of one line.
type Line struct {
	File string `json:"file"`
	Line int    `json:"line"`
	Text string `json:"text"`
	// Label is strong, weak, uncovered, dead or "not considered".
	Label string `json:"label"`
	// Reason is in words.
	Reason string `json:"reason"`
	// Chain leads from the line's element to a tested fact.
	Chain []Step   `json:"chain"`
	Tests []string `json:"tests"`
	// Checked is nil if it is not known what the tests assert.
	Checked *Checked `json:"checked,omitempty"`
	// Cut is set for a weak line that matters once some others are gone.
	Cut *Cut `json:"cut,omitempty"`
}

// A Step is a fact on a chain. Each but the first follows from the one before it by a rule.
type Step struct {
	report.Step
	Citation
}

// A Cut lists the elements that would have to go along with a weak line for a tested fact to be lost.
type Cut struct {
	With     []report.Mention `json:"with"`
	Fact     string           `json:"fact"`
	Smallest bool             `json:"smallest"`
}

// OfLine explains a line. The file may be named by its path in the snapshot or the repository, its
// own name, or its node.
func OfLine(result *pipeline.Result, name string, line int) (*Line, error) {
	file, err := findFile(result.Network.Files(), name)
	if err != nil {
		return nil, err
	}
	if line < 1 || line > len(file.Lines) {
		return nil, fmt.Errorf("%s has lines 1 to %d", file.Path, len(file.Lines))
	}
	text := strings.TrimSpace(result.Source(file)[line-1])
	x := &Line{File: file.Path, Line: line, Text: text, Chain: []Step{}, Tests: []string{}}
	x.Checked = checkedOf(result, file.Path, line)
	owners := report.Owners(result.Document.ElementsByFile()[file.Path])[line]
	if owners == nil {
		x.Label = "not considered"
		x.Reason = notConsidered[file.Reasons[line-1]]
		return x, nil
	}
	for _, test := range report.TestsOf(owners) {
		x.Tests = append(x.Tests, result.Document.Tests[test].Name)
	}
	best := bestOwner(result, file.Path, line)
	x.Chain = append(x.Chain, best.chain...)
	x.conclude(result, best.element)
	return x, nil
}

// An owner is an element that has the line.
type owner struct {
	element *ifg.Element
	label   ifg.Label
	chain   []Step
}

// betterThan prefers the higher label, and then the shorter chain or the element that is not dead.
func (o owner) betterThan(other owner) bool {
	if o.label != other.label {
		return o.label > other.label
	}
	return len(o.chain) < len(other.chain) || other.element.Dead && !o.element.Dead
}

func bestOwner(result *pipeline.Result, file string, line int) owner {
	var best owner
	chains := result.Chains()
	for _, e := range result.Network.Elements() {
		if e.File != file || !slices.Contains(e.Lines, line) {
			continue
		}
		candidate := owner{element: e, label: result.Labels[e]}
		if candidate.label != ifg.Uncovered {
			candidate.chain = follow(chains, e)
		}
		if best.element == nil || candidate.betterThan(best) {
			best = candidate
		}
	}
	return best
}

func findFile(files []*collector.File, name string) (*collector.File, error) {
	name = path.Clean(strings.ReplaceAll(name, `\`, "/"))
	var matches []string
	var found *collector.File
	for _, f := range files {
		if f.Path == name || strings.HasSuffix(name, "/"+f.Path) {
			return f, nil
		}
		if strings.HasSuffix(f.Path, "/"+name) || strings.EqualFold(f.Node, name) {
			found = f
			matches = append(matches, f.Path)
		}
	}
	if len(matches) > 1 {
		return nil, fmt.Errorf("%s may be any of %s", name, strings.Join(matches, ", "))
	}
	if found == nil {
		return nil, fmt.Errorf("the snapshot has no device file %s", name)
	}
	return found, nil
}

// follow returns an element's chain, with its steps renumbered from 0.
func follow(chains *pipeline.Chains, e *ifg.Element) []Step {
	var chain []Step
	rules := cited{}
	for i := chains.From(e); i >= 0; i = chains.Steps[i].Next {
		step := Step{Step: chains.Steps[i]}
		if len(chain) > 0 {
			previous := chain[len(chain)-1].Mention
			step.With = slices.DeleteFunc(slices.Clone(step.With), func(m report.Mention) bool { return m == previous })
			step.Citation = rules.cite(chains.Facts[i])
		}
		if step.Next >= 0 {
			step.Next = len(chain) + 1
		}
		chain = append(chain, step)
	}
	return chain
}
