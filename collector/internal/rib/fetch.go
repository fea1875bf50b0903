package rib

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"bfcov/batfish"
	"bfcov/internal/tasks"
)

var errUnplanned = errors.New("bfcov's questions did not fetch it, which is a bug; --plain avoids it")

// fetch gets what has been queued. What it cannot get fails from then on, so that no lookup waits for ever.
func (s *store) fetch(ctx context.Context) error {
	wanted := s.wanted
	s.wanted = wants{}
	err := s.askAll(ctx, s.plan(wanted))
	if err != nil && !errors.Is(err, batfish.ErrNoAnswer) {
		return err
	}
	cause := cmp.Or(err, errUnplanned)
	for wantedScope, nodes := range wanted {
		for node := range nodes {
			if w := (want{wantedScope, node}); !s.has(w) {
				s.failed[w] = fmt.Errorf("reading %s from the %s RIB of %s: %w", w.Prefix, s.rib, node, cause)
			}
		}
	}
	return nil
}

func (s *store) plan(wanted wants) []request { return s.planner.plan(s.rib, wanted, s.fetchedRanges()) }

// askAll goes on past a question that Batfish fails, and returns that error last.
func (s *store) askAll(ctx context.Context, requests []request) error {
	failures := make([]error, len(requests))
	group, ctx := tasks.WithContext(ctx)
	for i, r := range requests {
		group.Go(func() error {
			err := s.source.ask(ctx, s.part, r, s.addRow)
			if errors.Is(err, batfish.ErrNoAnswer) {
				failures[i] = err
				return nil
			}
			if err == nil {
				s.learn(r.scope, r.nodeNames()...)
			}
			return err
		})
	}
	if err := group.Wait(); err != nil {
		return err
	}
	return cmp.Or(failures...)
}
