package suggest

import (
	"context"
	"slices"
	"strings"

	"bfcov/collector"
	"bfcov/ifg"
	"bfcov/internal/locate"
)

const shadowed = "shadowed"

// explainRest lists each target that the plan does not cover, with the reason.
func (s *suggester) explainRest(
	ctx context.Context, plan *Plan, candidates []*Test, done map[*ifg.Element]bool,
) error {
	for _, c := range candidates {
		for _, e := range c.covers {
			s.why[e] = Leftover{Reason: "a test for it is beyond the limit, or would add no line"}
		}
	}
	var rest, unreached []*ifg.Element
	used := map[*ifg.Element]bool{}
	for _, e := range s.Network.Elements() {
		for _, list := range e.Uses {
			used[list] = used[list] || !e.Dead
		}
		if !s.targets[e] || done[e] {
			continue
		}
		rest = append(rest, e)
		if e.Kind == ifg.KindClause && s.why[e].Reason == "" && s.unsearchable(e) == "" {
			unreached = append(unreached, e)
		}
	}
	if err := s.findShadowingClauses(ctx, unreached); err != nil {
		return err
	}
	for _, e := range rest {
		left := s.why[e]
		left.Element = e
		if left.Reason == "" {
			left.Reason = s.generalReason(e, used[e])
		}
		plan.Rest = append(plan.Rest, left)
	}
	return nil
}

// unsearchable says, from a clause's text, why no IPv4 BGP route can match it.
func (s *suggester) unsearchable(e *ifg.Element) string {
	files := s.Network.Files()
	file := files[slices.IndexFunc(files, func(f *collector.File) bool { return f.Path == e.File })]
	var text strings.Builder
	// Its IPv6 lines are not considered, and lie between those that are.
	for number := e.Anchor(); number <= e.Lines[len(e.Lines)-1]; number++ {
		if file.Reasons[number-1] == string(locate.IPv6) || slices.Contains(e.Lines, number) {
			text.WriteString(file.Lines[number-1] + "\n")
		}
	}
	if locate.NeedsIPv6(text.String()) {
		return "it is for IPv6, which Batfish does not model"
	}
	if locate.NeedsOtherProtocol(text.String()) {
		return "it needs a route that is not BGP, and no route in the network today passes it"
	}
	return ""
}

func (s *suggester) generalReason(e *ifg.Element, used bool) string {
	switch e.Kind {
	case ifg.KindClause:
		if reason := s.unsearchable(e); reason != "" {
			return reason
		}
		return "no route that Batfish can construct matches its conditions"
	case ifg.KindPrefixList, ifg.KindCommunityList, ifg.KindASPathList, ifg.KindObject:
		if used {
			return "no test can reach what uses it"
		}
		return "only settings that Batfish does not model use it"
	case ifg.KindACLEntry, ifg.KindNATRule, ifg.KindZone:
		return "no packet that reaches it was found"
	case ifg.KindBGPPeer, ifg.KindPeerGroup:
		return "it has no established session, and no route comes from it"
	}
	return "no route or session in the network today rests on it"
}
