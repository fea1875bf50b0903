package collector

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"runtime"
	"slices"
	"strings"

	"github.com/tidwall/gjson"

	"bfcov/batfish"
	"bfcov/ifg"
	"bfcov/internal/tasks"
)

var errUnplanned = errors.New("bfcov's questions did not fetch it, which is a bug; --plain avoids it")

func (s *ribStore) fetch(ctx context.Context) error {
	wanted := s.wanted
	s.wanted = map[scope]map[string]bool{}
	failure := s.askAll(ctx, s.plan(wanted))
	if failure != nil && !errors.Is(failure, batfish.ErrNoAnswer) {
		return failure
	}
	failure = cmp.Or(failure, errUnplanned)
	for wantedScope, nodes := range wanted {
		for node := range nodes {
			if w := (want{wantedScope, node}); !s.has(w) {
				s.failed[w] = fmt.Errorf("reading %s from the %s RIB of %s: %w", w.prefix, s.rib, node, failure)
			}
		}
	}
	return nil
}

// askAll goes on past a question that Batfish fails, and returns that error last.
func (s *ribStore) askAll(ctx context.Context, requests []ribRequest) error {
	var failure error
	group, ctx := tasks.WithContext(ctx)
	for _, r := range requests {
		group.Go(func() error {
			err := s.ask(ctx, r)
			if errors.Is(err, batfish.ErrNoAnswer) {
				s.mu.Lock()
				defer s.mu.Unlock()
				failure, err = err, nil
			}
			return err
		})
	}
	if err := group.Wait(); err != nil {
		return err
	}
	return failure
}

// A ribRequest is one question. With no nodes it is for all of them.
type ribRequest struct {
	scope
	nodes []string
}

func (s *ribStore) ask(ctx context.Context, r ribRequest) error {
	params := map[string]any{"rib": s.rib.String(), "prefixMatchType": matchNames[r.match]}
	switch s.part {
	case backupRoutes:
		params["bgpRouteStatus"] = "BACKUP"
	case configuredRoutes:
		params["protocols"] = strings.Join(configuredProtocols, ",")
	}
	if r.scope != wholeRIB {
		params["network"] = r.prefix.String()
	}
	nodes := []string{allNodes}
	if len(r.nodes) > 0 {
		nodes, params["nodes"] = r.nodes, batfish.AnyOf(r.nodes...)
	}
	snapshot, scopeName := s.network.snapshot, matchNames[r.match]+" "+r.prefix.String()+" "
	err := snapshot.RememberRows(s.section("routes"), scopeName+strings.Join(nodes, ","), s.addRow, func(each batfish.RowFunc) error {
		return snapshot.Ask(ctx, batfish.Query{Class: "question.routes.RoutesQuestion", Params: params}, each)
	})
	if err != nil {
		return err
	}
	s.learn(r.scope, nodes...)
	for _, node := range nodes {
		snapshot.Remember(s.section("scopes"), scopeName+node, gjson.Parse("true"))
	}
	return nil
}

func (s *ribStore) section(content string) string {
	return strings.TrimSpace(s.rib.String()+" "+string(s.part)) + " " + content
}

func (s *ribStore) addRow(row gjson.Result) error {
	route, err := s.network.routeOfRow(row)
	if err == nil {
		s.tables.add(route)
	}
	return err
}

// recall loads what a recording holds: routes, however they were batched, and the scopes they complete.
func (s *ribStore) recall() error {
	snapshot := s.network.snapshot
	group := tasks.NewGroup()
	group.SetLimit(runtime.GOMAXPROCS(0))
	for _, key := range snapshot.Recalled(s.section("routes")) {
		group.Go(func() error { return snapshot.RecallRows(s.section("routes"), key, s.addRow) })
	}
	if err := group.Wait(); err != nil {
		return fmt.Errorf("reading the recorded %s RIB: %w", s.rib, err)
	}
	for _, key := range snapshot.Recalled(s.section("scopes")) {
		if words := strings.SplitN(key, " ", 3); len(words) == 3 && slices.Contains(matchNames, words[0]) {
			s.learn(scope{prefixOf(words[1]), ifg.Match(slices.Index(matchNames, words[0]))}, words[2])
		}
	}
	return nil
}

// MainRIBSize returns the number of entries in all main RIBs, fetching those not yet seen.
func (n *Network) MainRIBSize(ctx context.Context) (int, error) {
	s := n.ribs[ifg.MainRIB]
	for node := range n.devices {
		if w := (want{wholeRIB, node}); !s.has(w) {
			_ = s.queue(w) // a failure shows below
		}
	}
	if err := s.fetch(ctx); err != nil {
		return 0, err
	}
	for _, node := range n.nodes() {
		if err := s.failed[want{wholeRIB, node}]; err != nil {
			return 0, err
		}
	}
	return s.tables.size(), nil
}
