package suggest

import (
	"context"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"bfcov/collector"
	"bfcov/ifg"
	"bfcov/internal/scratch"
)

const shadowed = "shadowed"

// explainRest lists each target that the plan does not cover, with the reason.
func (s *suggester) explainRest(ctx context.Context, plan *Plan, candidates []*Test, done map[*ifg.Element]bool) error {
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
		} else if rest = append(rest, e); e.Kind == ifg.KindClause && s.why[e].Reason == "" && s.unsearchable(e) == "" {
			unreached = append(unreached, e)
		}
	}
	if err := s.findShadowingClauses(ctx, unreached); err != nil {
		return err
	}
	for _, e := range rest {
		left := s.why[e]
		if left.Element = e; left.Reason == "" {
			left.Reason = s.generalReason(e, used[e])
		}
		plan.Rest = append(plan.Rest, left)
	}
	return nil
}

// findShadowingClauses searches a copy of the policies that has only the unreached clauses. A route
// that reaches one there shows, in the real policy, which clause takes it first.
func (s *suggester) findShadowingClauses(ctx context.Context, unreached []*ifg.Element) error {
	if len(unreached) == 0 {
		return nil
	}
	files, err := scratch.Read(ctx, s.snapshot)
	if err != nil {
		return err
	}
	byName, affected := map[[2]string]*ifg.Element{}, map[[2]string]bool{}
	for _, e := range unreached {
		byName[[2]string{e.Node, e.Name}], affected[[2]string{e.Node, e.List}] = e, true
	}
	copied, remove, err := files.Load(ctx, s.client, files.Without(s.Network, func(e *ifg.Element) bool {
		return e.Kind == ifg.KindClause && affected[[2]string{e.Node, e.List}] && byName[[2]string{e.Node, e.Name}] == nil
	}))
	if err != nil {
		return err
	}
	defer remove()
	network, err := collector.Load(ctx, copied)
	if err != nil {
		return err
	}
	policies := policiesOf(unreached)
	if err := search(ctx, copied, network, policies); err != nil {
		return err
	}
	meantFor := map[*witness][]*ifg.Element{}
	for _, p := range policies {
		for _, w := range p.witnesses {
			meantFor[w] = clausesOf(w)
		}
	}
	if err := s.try(ctx, policies); err != nil {
		return err
	}
	for _, p := range policies {
		for _, w := range p.witnesses {
			taken := clausesOf(w)
			for _, twin := range meantFor[w] {
				if e := byName[[2]string{twin.Node, twin.Name}]; e != nil && len(taken) > 0 && !slices.Contains(taken, e) {
					last := taken[len(taken)-1]
					s.why[e] = Leftover{Reason: shadowed, ShadowedBy: fmt.Sprintf("%s (%s:%d)", last.Name, last.File, last.Anchor())}
				}
			}
		}
	}
	return nil
}

func clausesOf(w *witness) (clauses []*ifg.Element) {
	for _, fact := range w.facts {
		if e, ok := fact.(*ifg.Element); ok && e.Kind == ifg.KindClause && len(e.Lines) > 0 {
			clauses = append(clauses, e)
		}
	}
	return clauses
}

var (
	ipv6Condition   = regexp.MustCompile(`inet6|ipv6|[0-9a-f]*::[0-9a-f:]*/\d`)
	sourceCondition = regexp.MustCompile(`\b(source-protocol|protocol \[? ?(direct|static|local|ospf|isis|rip|aggregate)|match interface|from interface)`)
)

// unsearchable says, from a clause's text, why no IPv4 BGP route can match it.
func (s *suggester) unsearchable(e *ifg.Element) string {
	files := s.Network.Files()
	file := files[slices.IndexFunc(files, func(f *collector.File) bool { return f.Path == e.File })]
	var text strings.Builder
	// Its IPv6 lines are not considered, and lie between those that are.
	for number := e.Anchor(); number <= e.Lines[len(e.Lines)-1]; number++ {
		if file.Reasons[number-1] == "ipv6" || slices.Contains(e.Lines, number) {
			text.WriteString(file.Lines[number-1] + "\n")
		}
	}
	if ipv6Condition.MatchString(text.String()) {
		return "it is for IPv6, which Batfish does not model"
	} else if sourceCondition.MatchString(text.String()) {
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
