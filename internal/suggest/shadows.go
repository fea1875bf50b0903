package suggest

import (
	"context"
	"fmt"
	"slices"

	"bfcov/collector"
	"bfcov/ifg"
	"bfcov/internal/scratch"
)

// findShadowingClauses searches a copy of the policies that has only the unreached clauses. A route
// that reaches one there shows, in the real policy, which clause takes it first.
func (s *suggester) findShadowingClauses(ctx context.Context, unreached []*ifg.Element) error {
	if len(unreached) == 0 {
		return nil
	}
	byName := map[onNode]*ifg.Element{}
	affected := map[onNode]bool{}
	for _, e := range unreached {
		byName[onNode{e.Node, e.Name}] = e
		affected[policyOf(e)] = true
	}
	inTheWay := func(e *ifg.Element) bool {
		return e.Kind == ifg.KindClause && affected[policyOf(e)] && byName[onNode{e.Node, e.Name}] == nil
	}
	policies := policiesOf(unreached)
	if err := s.searchWithout(ctx, inTheWay, policies); err != nil {
		return err
	}
	meantFor := map[*witness][]*ifg.Element{}
	for _, w := range witnessesOf(policies) {
		meantFor[w] = clausesOf(w)
	}
	if err := s.try(ctx, policies); err != nil {
		return err
	}
	for _, w := range witnessesOf(policies) {
		taken := clausesOf(w)
		for _, twin := range meantFor[w] {
			e := byName[onNode{twin.Node, twin.Name}]
			if e == nil || len(taken) == 0 || slices.Contains(taken, e) {
				continue
			}
			last := taken[len(taken)-1]
			by := fmt.Sprintf("%s (%s:%d)", last.Name, last.File, last.Anchor())
			s.why[e] = Leftover{Reason: shadowed, ShadowedBy: by}
		}
	}
	return nil
}

// searchWithout finds the policies' witnesses in a copy of the snapshot that lacks some elements.
func (s *suggester) searchWithout(ctx context.Context, doomed func(*ifg.Element) bool, policies []*policy) error {
	files, err := scratch.Read(ctx, s.snapshot)
	if err != nil {
		return err
	}
	copied, remove, err := files.Load(ctx, s.client, files.Without(s.Network, doomed))
	if err != nil {
		return err
	}
	defer remove()
	network, err := collector.Load(ctx, copied)
	if err != nil {
		return err
	}
	return search(ctx, copied, network, policies)
}

func witnessesOf(policies []*policy) (all []*witness) {
	for _, p := range policies {
		all = append(all, p.witnesses...)
	}
	return all
}

func clausesOf(w *witness) (clauses []*ifg.Element) {
	for _, fact := range w.facts {
		if e, ok := fact.(*ifg.Element); ok && e.Kind == ifg.KindClause && len(e.Lines) > 0 {
			clauses = append(clauses, e)
		}
	}
	return clauses
}
