package rib

import (
	"context"
	"fmt"
	"runtime"
	"strings"

	"bfcov/batfish"
	"bfcov/internal/question"
	"bfcov/internal/tasks"
)

// A request is one question. With no nodes it is for all of them.
type request struct {
	scope
	nodes []string
}

func (r request) nodeNames() []string {
	if len(r.nodes) == 0 {
		return []string{allNodes}
	}
	return r.nodes
}

func (r request) question(p part) question.Routes {
	q := question.Routes{RIB: p.rib, Scope: r.scope, Nodes: r.nodes, Backups: p.only == backupRoutes}
	if p.only == configuredRoutes {
		q.Protocols = configuredProtocols
	}
	return q
}

// A source gives the routes of a part of a RIB.
type source interface {
	ask(ctx context.Context, p part, r request, add func(question.RouteRow) error) error
	// recall gives the routes that an earlier run fetched, and then the scopes that they complete.
	recall(p part, add func(question.RouteRow) error, learn func(complete scope, nodes ...string)) error
}

// A Snapshot is what RIBs need of a [batfish.Snapshot].
type Snapshot interface {
	Ask(ctx context.Context, query batfish.Query, each batfish.RowFunc) error
	question.Notebook
}

// recorded is the source that asks a snapshot. It records routes apart from the scopes that they
// complete, so that a recording serves however they were batched.
type recorded struct{ snapshot Snapshot }

func (p part) section(content string) string {
	return strings.TrimSpace(p.rib.String()+" "+p.only) + " " + content
}

func (r request) keyFor(nodes string) string { return fmt.Sprint(r.scope, " ", nodes) }

func routeRows(add func(question.RouteRow) error) batfish.RowFunc {
	return question.Each(func(row question.Row) error { return add(row.Route()) })
}

func (s recorded) ask(ctx context.Context, p part, r request, add func(question.RouteRow) error) error {
	ask := func(each batfish.RowFunc) error { return s.snapshot.Ask(ctx, r.question(p).Query(), each) }
	key := r.keyFor(strings.Join(r.nodeNames(), ","))
	if err := s.snapshot.RememberRows(p.section("routes"), key, routeRows(add), ask); err != nil {
		return err
	}
	for _, node := range r.nodeNames() {
		s.snapshot.Remember(p.section("scopes"), r.keyFor(node), question.Mark.JSON())
	}
	return nil
}

func (s recorded) recall(p part, add func(question.RouteRow) error, learn func(scope, ...string)) error {
	group := tasks.NewGroup()
	group.SetLimit(runtime.GOMAXPROCS(0))
	for _, key := range s.snapshot.Recalled(p.section("routes")) {
		group.Go(func() error { return s.snapshot.RecallRows(p.section("routes"), key, routeRows(add)) })
	}
	if err := group.Wait(); err != nil {
		return err
	}
	for _, key := range s.snapshot.Recalled(p.section("scopes")) {
		match, rest, _ := strings.Cut(key, " ")
		prefix, node, hasNode := strings.Cut(rest, " ")
		if complete, ok := question.ScopeOf(match, prefix); ok && hasNode {
			learn(complete, node)
		}
	}
	return nil
}
