package asked

// This file covers what decides a whole space of routes, sessions or flows. An empty answer shows
// none of it, so the complementary question is asked, and its witnesses count as tested.

import (
	"context"

	"bfcov/internal/question"
	"bfcov/internal/tasks"
)

func (r *reading) askEach(ctx context.Context, variants []question.Variant) error {
	group, ctx := tasks.WithContext(ctx)
	group.SetLimit(parallelism)
	for _, variant := range variants {
		group.Go(func() error { return r.ask(ctx, variant.Name, variant.Query, r.take) })
	}
	return group.Wait()
}

// unfiltered serves a test that filters a table for the rows that are wrong, and expects none.
func unfiltered(ctx context.Context, r *reading) error {
	return r.ask(ctx, "unfiltered", r.asked.Alone(), r.take)
}

// anyStatus serves a test that asks for the sessions that are down, and expects none.
func anyStatus(ctx context.Context, r *reading) error {
	return r.ask(ctx, "any status", r.asked.AnyStatus(), r.take)
}

func witnessRoutes(ctx context.Context, r *reading) error {
	return r.askEach(ctx, r.asked.PolicyPaths())
}

func witnessFlows(ctx context.Context, r *reading) error { return r.askEach(ctx, r.asked.Flows()) }

// witnessRoundTrips also asks one way, since a flow that never arrives has no round trip.
func witnessRoundTrips(ctx context.Context, r *reading) error {
	err := r.askEach(ctx, r.asked.RoundTrips())
	if err != nil || r.rows > 0 {
		return err
	}
	r.kind.row = flow
	return witnessFlows(ctx, r)
}
