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
	} else if line < 1 || line > len(file.Lines) {
		return nil, fmt.Errorf("%s has lines 1 to %d", file.Path, len(file.Lines))
	}
	x := &Line{File: file.Path, Line: line, Text: strings.TrimSpace(result.Source(file)[line-1]), Chain: []Step{}, Tests: []string{}}
	owners := report.Owners(result.Document.ElementsByFile()[file.Path])[line]
	if owners == nil {
		x.Label, x.Reason = "not considered", notConsidered[file.Reasons[line-1]]
		return x, nil
	}
	for _, test := range report.TestsOf(owners) {
		x.Tests = append(x.Tests, result.Document.Tests[test].Name)
	}
	var best *ifg.Element
	chains := result.Chains()
	for _, e := range result.Network.Elements() {
		if e.File != file.Path || !slices.Contains(e.Lines, line) {
			continue
		}
		var chain []Step
		if result.Labels[e] != ifg.Uncovered {
			chain = follow(chains, e)
		}
		if best == nil || result.Labels[e] > result.Labels[best] || result.Labels[e] == result.Labels[best] && (len(chain) < len(x.Chain) || best.Dead && !e.Dead) {
			best, x.Chain = e, append(x.Chain[:0], chain...)
		}
	}
	x.conclude(result, best)
	return x, nil
}

func findFile(files []*collector.File, name string) (*collector.File, error) {
	name = path.Clean(strings.ReplaceAll(name, `\`, "/"))
	var matches []string
	var found *collector.File
	for _, f := range files {
		if f.Path == name || strings.HasSuffix(name, "/"+f.Path) {
			return f, nil
		} else if strings.HasSuffix(f.Path, "/"+name) || strings.EqualFold(f.Node, name) {
			found, matches = f, append(matches, f.Path)
		}
	}
	if len(matches) > 1 {
		return nil, fmt.Errorf("%s may be any of %s", name, strings.Join(matches, ", "))
	} else if found == nil {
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

func (x *Line) conclude(result *pipeline.Result, e *ifg.Element) {
	switch {
	case result.Labels[e] == ifg.Strong:
		x.Label, x.Reason = string(report.Strong), "a tested fact cannot do without it"
		if slices.ContainsFunc(x.Chain, func(step Step) bool { return step.Optional }) {
			x.Reason += ", although the shortest chain has alternatives"
		}
	case result.Labels[e] == ifg.Weak:
		x.Label, x.Reason = string(report.Weak), "it contributes, but every tested fact has an alternative"
		if cut := result.Graph.Cut(e); cut != nil {
			x.Cut = &Cut{Fact: cut.Fact.String(), Smallest: cut.Smallest}
			for _, other := range cut.With {
				x.Cut.With = append(x.Cut.With, pipeline.Mention(other))
			}
		}
	case e.Dead:
		x.Label, x.Reason = string(report.Dead), "nothing in use names "+e.String()+users(result, e, "; it is named only by ")
	default:
		x.Label, x.Reason = string(report.Uncovered), fmt.Sprintf(whyUncovered(e.Kind), e)+users(result, e, "; it would count with ")
		if gaps := len(result.Document.Gaps); gaps > 0 {
			x.Reason += "; the report has " + report.Plural(gaps, "gap") + ", which may hide a use"
		}
	}
}

// users names some of the elements that use one.
func users(result *pipeline.Result, used *ifg.Element, introduction string) string {
	const shown = 3
	var names []string
	for _, e := range result.Network.Elements() {
		if slices.Contains(e.Uses, used) {
			names = append(names, located(pipeline.Mention(e)))
		}
	}
	if len(names) == 0 {
		return ""
	} else if len(names) > shown {
		names = append(names[:shown], fmt.Sprint(len(names)-shown, " more"))
	}
	return introduction + strings.Join(names, ", ")
}

func whyUncovered(kind ifg.Kind) string {
	switch kind {
	case ifg.KindClause:
		return "no tested route matches %s, and passing over a clause does not count"
	case ifg.KindPrefixList, ifg.KindCommunityList, ifg.KindASPathList:
		return "no tested route matches a clause through %s"
	case ifg.KindACLEntry, ifg.KindNATRule:
		return "no tested packet matches %s"
	case ifg.KindBGPPeer, ifg.KindPeerGroup:
		return "no tested route crosses a session of %s, and no test checks one"
	case ifg.KindNetwork, ifg.KindAggregate, ifg.KindRedistribute, ifg.KindDefaultOriginate, ifg.KindStaticRoute:
		return "no tested route or flow comes from %s"
	}
	return "no tested route, flow or session rests on %s"
}

var notConsidered = map[string]string{
	"blank": "it is blank", "comment": "it is a comment", "syntax": "it only opens or closes a block", "inactive": "it is deactivated",
	"ipv6": "Batfish does not model IPv6", "unrecognized": "Batfish could not parse it",
	"unmodelled": "it has no bearing on the routes and flows that Batfish computes", "": "it is excluded by a setting or a comment",
}
