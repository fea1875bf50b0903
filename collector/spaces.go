package collector

// This file covers what decides a whole space of routes, packets or flows. An empty answer shows
// none of it, so the complementary question is asked, and its witnesses count as tested.

import (
	"context"
	"maps"
	"slices"

	"bfcov/batfish"
	"bfcov/internal/tasks"
)

// as turns the test's question into one of another class, keeping only some parameters.
func (r *reading) as(class string, keep ...string) batfish.Query {
	query := batfish.Query{Class: class, Params: r.with(nil).Params}
	maps.DeleteFunc(query.Params, func(key string, _ any) bool { return !slices.Contains(keep, key) })
	return query
}

// askEach asks a question once for each value of a parameter.
func (r *reading) askEach(ctx context.Context, query batfish.Query, param string, values ...string) error {
	group, ctx := tasks.WithContext(ctx)
	group.SetLimit(4)
	for _, value := range values {
		variant := batfish.Query{Class: query.Class, Params: maps.Clone(query.Params)}
		variant.Params[param] = value
		group.Go(func() error { return r.ask(ctx, value, variant, r.take) })
	}
	return group.Wait()
}

// anyStatus serves a test that asks for the sessions that are down, and expects none.
func anyStatus(ctx context.Context, r *reading) error {
	return r.ask(ctx, "any status", r.with(map[string]any{"status": nil, "statuses": nil}), r.take)
}

// witnessRoutes takes a route down each path that the input space has through the policies.
func witnessRoutes(ctx context.Context, r *reading) error {
	query := r.as("minesweeper.question.searchroutepolicies.SearchRoutePoliciesQuestion", "nodes", "policies", "inputConstraints", "direction")
	if query.Params["pathOption"] = "per_path"; r.param("policy") != "" {
		query.Params["policies"] = r.param("policy")
	}
	return r.askEach(ctx, query, "action", "permit", "deny")
}

// witnessFlows takes, from each start, one flow of the space that succeeds and one that fails.
func witnessFlows(ctx context.Context, r *reading) error {
	query := r.as("question.specifiers.SpecifiersReachabilityQuestion", "headers", "ignoreFilters", "invertSearch", "maxTraces")
	query.Params["pathConstraints"] = r.startOnly()
	return r.askEach(ctx, query, "actions", "success", "failure")
}

// witnessRoundTrips also asks one way, since a flow that never arrives has no round trip.
func witnessRoundTrips(ctx context.Context, r *reading) error {
	query := r.with(map[string]any{"pathConstraints": r.startOnly()})
	if err := r.askEach(ctx, query, "returnFlowType", "SUCCESS", "FAILURE"); err != nil || r.rows > 0 {
		return err
	}
	r.kind.row = (*reading).flow
	return witnessFlows(ctx, r)
}

// startOnly drops the constraints on where flows go: those that go elsewhere decide the answer too.
func (r *reading) startOnly() map[string]any {
	constraints, _ := r.query.Params["pathConstraints"].(map[string]any)
	return map[string]any{"startLocation": constraints["startLocation"]}
}
