package suggest

import (
	"cmp"
	"context"
	"errors"
	"maps"
	"net/netip"
	"slices"
	"strings"

	"bfcov/batfish"
	"bfcov/collector"
	"bfcov/ifg"
	"bfcov/internal/question"
	"bfcov/internal/tasks"
)

// Questions take this many policies at once. A test question runs each one's routes through all.
const (
	policiesPerSearch = 40
	policiesPerTest   = 12
)

// A policy is a routing policy with routes that exercise it.
type policy struct {
	node, name string
	witnesses  []*witness
	// needsSession is set if Batfish cannot run it without BGP session properties.
	needsSession bool
	// failure is why Batfish could not search or run it.
	failure error
}

// A witness is a route, and a row that shows what the policy does with it.
type witness struct {
	// route has only what Pybatfish can send.
	route question.InputRoute
	row   question.Row
	facts []ifg.Fact
	// query is the test question that gave the row, once it has been tried.
	query *batfish.Query
}

// An onNode is a name that is unique on its node.
type onNode struct{ node, name string }

func policyOf(clause *ifg.Element) onNode { return onNode{clause.Node, clause.List} }

// policiesOf returns the policies that have some clauses, sorted.
func policiesOf(clauses []*ifg.Element) []*policy {
	byName := map[onNode]*policy{}
	for _, e := range clauses {
		byName[policyOf(e)] = &policy{node: e.Node, name: e.List}
	}
	return slices.SortedFunc(maps.Values(byName), func(a, b *policy) int {
		return cmp.Or(cmp.Compare(a.node, b.node), cmp.Compare(a.name, b.name))
	})
}

// A batchFunc asks about some policies of one node.
type batchFunc func(context.Context, []*policy) error

// inHalves tries a batch that fails again in halves, since one policy that Batfish throws on fails
// a whole question.
func inHalves(ctx context.Context, batch []*policy, ask batchFunc) error {
	err := ask(ctx, batch)
	if !errors.Is(err, batfish.ErrNoAnswer) {
		return err
	}
	if len(batch) == 1 {
		batch[0].failure = err
		batch[0].witnesses = nil
		return nil
	}
	half := len(batch) / 2
	if err := inHalves(ctx, batch[:half], ask); err != nil {
		return err
	}
	return inHalves(ctx, batch[half:], ask)
}

// inBatches calls ask for policies of one node at a time.
func inBatches(ctx context.Context, policies []*policy, size int, ask batchFunc) error {
	group, ctx := tasks.WithContext(ctx)
	group.SetLimit(3)
	for len(policies) > 0 {
		end := 1
		for end < min(size, len(policies)) && policies[end].node == policies[0].node {
			end++
		}
		batch := policies[:end]
		policies = policies[end:]
		group.Go(func() error { return inHalves(ctx, batch, ask) })
	}
	return group.Wait()
}

func namesOf(batch []*policy) []string {
	names := make([]string, len(batch))
	for i, p := range batch {
		names[i] = p.name
	}
	return names
}

// search finds a route for each path through the policies, and keeps the first to reach each clause.
func search(ctx context.Context, snapshot *batfish.Snapshot, network *collector.Network, policies []*policy) error {
	return inBatches(ctx, policies, policiesPerSearch, func(ctx context.Context, batch []*policy) error {
		found := map[string][]*witness{}
		for _, action := range question.Actions {
			query := question.SearchPolicies(batch[0].node, namesOf(batch), action)
			err := snapshot.Ask(ctx, query, question.Each(func(row question.Row) error {
				facts, err := network.Facts(query, row.JSON())
				name := row.PolicyCase().Policy
				found[name] = append(found[name], &witness{route: row.SendableInput(), row: row, facts: facts})
				return err
			}))
			if err != nil {
				return err
			}
		}
		for _, p := range batch {
			p.witnesses = needed(found[p.name])
		}
		return nil
	})
}

// needed drops the witnesses that reach nothing new. The shortest traces go first, so that each
// route is about as few clauses as it can be.
func needed(witnesses []*witness) []*witness {
	slices.SortFunc(witnesses, func(a, b *witness) int {
		return cmp.Or(len(a.facts)-len(b.facts), strings.Compare(a.row.Text(), b.row.Text()))
	})
	seen := map[ifg.Fact]bool{}
	return slices.DeleteFunc(witnesses, func(w *witness) bool {
		before := len(seen)
		for _, fact := range w.facts {
			seen[fact] = true
		}
		return len(seen) == before
	})
}

// anySession is given to the policies that read their session. SESSION in the file is the same.
var anySession = question.SessionProperties{
	LocalAS:  64496,
	RemoteAS: 64497,
	LocalIP:  netip.MustParseAddr("192.0.2.1"),
	RemoteIP: netip.MustParseAddr("192.0.2.2"),
}

// try runs the witnesses as a test would, and replaces their rows and facts with what that gives.
func (s *suggester) try(ctx context.Context, policies []*policy) error {
	policies = slices.DeleteFunc(slices.Clone(policies), func(p *policy) bool { return len(p.witnesses) == 0 })
	return inBatches(ctx, policies, policiesPerTest, func(ctx context.Context, batch []*policy) error {
		err := s.tryBatch(ctx, batch)
		if errors.Is(err, batfish.ErrNoAnswer) && len(batch) == 1 {
			batch[0].needsSession = true
			return s.tryBatch(ctx, batch)
		}
		return err
	})
}

func (s *suggester) tryBatch(ctx context.Context, batch []*policy) error {
	q := question.TestPolicies{Nodes: []string{batch[0].node}, Policies: namesOf(batch), Import: true}
	if batch[0].needsSession {
		q.Session = anySession
	}
	wanted := map[question.PolicyCase]*witness{}
	for _, p := range batch {
		for _, w := range p.witnesses {
			wanted[question.PolicyCase{Node: p.node, Policy: p.name, Route: len(q.Routes)}] = w
			q.Routes = append(q.Routes, w.route)
		}
	}
	query := q.Query()
	return s.snapshot.Ask(ctx, query, question.Each(func(row question.Row) (err error) {
		if w := wanted[row.PolicyCase()]; w != nil {
			w.row, w.query = row, &query
			w.facts, err = s.Network.Facts(query, row.JSON())
		}
		return err
	}))
}
