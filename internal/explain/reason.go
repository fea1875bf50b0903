package explain

import (
	"fmt"
	"slices"
	"strings"

	"bfcov/ifg"
	"bfcov/internal/pipeline"
	"bfcov/internal/report"
)

// conclude gives the line the label of its element, and the reason for it.
func (x *Line) conclude(result *pipeline.Result, e *ifg.Element) {
	switch {
	case result.Labels[e] == ifg.Strong:
		x.Label = string(report.Strong)
		x.Reason = "a tested fact cannot do without it"
		if slices.ContainsFunc(x.Chain, func(step Step) bool { return step.Optional }) {
			x.Reason += ", although the shortest chain has alternatives"
		}
	case result.Labels[e] == ifg.Weak:
		x.Label = string(report.Weak)
		x.Reason = "it contributes, but every tested fact has an alternative"
		if cut := result.Graph.Cut(e); cut != nil {
			x.Cut = &Cut{Fact: cut.Fact.String(), Smallest: cut.Smallest}
			for _, other := range cut.With {
				x.Cut.With = append(x.Cut.With, pipeline.Mention(other))
			}
		}
	case e.Dead:
		x.Label = string(report.Dead)
		x.Reason = "nothing in use names " + e.String() + users(result, e, "; it is named only by ")
	default:
		x.Label = string(report.Uncovered)
		x.Reason = fmt.Sprintf(whyUncovered(e.Kind), e) + users(result, e, "; it would count with ")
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
	}
	if len(names) > shown {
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

// notConsidered is keyed by the reason that the locator gives, which is empty for a line that it would count.
var notConsidered = map[string]string{
	"blank":        "it is blank",
	"comment":      "it is a comment",
	"syntax":       "it only opens or closes a block",
	"inactive":     "it is deactivated",
	"ipv6":         "Batfish does not model IPv6",
	"unrecognized": "Batfish could not parse it",
	"unmodelled":   "it has no bearing on the routes and flows that Batfish computes",
	"":             "it is excluded by a setting or a comment",
}
