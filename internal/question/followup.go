package question

// This file turns a test's question into others, which show what its own answer does not.

import (
	"maps"
	"slices"

	"bfcov/batfish"
)

// with returns a question with some parameters changed. A nil value removes one.
func with(query batfish.Query, changes map[string]any) batfish.Query {
	params := map[string]any{}
	maps.Copy(params, query.Params)
	maps.Copy(params, changes)
	maps.DeleteFunc(params, func(_ string, value any) bool { return value == nil })
	return batfish.Query{Class: query.Class, Params: params}
}

// A Variant is one of some questions that differ in one parameter. Its name is that one's value.
type Variant struct {
	Name  string
	Query batfish.Query
}

func variant(query batfish.Query, param, value string) Variant {
	return Variant{value, with(query, map[string]any{param: value})}
}

func variants(query batfish.Query, param string, values ...string) []Variant {
	var all []Variant
	for _, value := range values {
		all = append(all, variant(query, param, value))
	}
	return all
}

// Alone returns the question about this snapshot alone, and not as a comparison.
func (a Asked) Alone() batfish.Query { return with(a.query, map[string]any{"differential": nil}) }

// as returns a question of another class, with only some of the parameters.
func (a Asked) as(class string, keep ...string) batfish.Query {
	params := a.Alone().Params
	maps.DeleteFunc(params, func(name string, _ any) bool { return !slices.Contains(keep, name) })
	return batfish.Query{Class: class, Params: params}
}

// AnyStatus returns a question about sessions that lists them whether they are up or down.
func (a Asked) AnyStatus() batfish.Query {
	return with(a.Alone(), map[string]any{"status": nil, "statuses": nil})
}

// PolicyPaths asks for a route down each path that the input space has through the policies.
func (a Asked) PolicyPaths() []Variant {
	query := a.as(searchPoliciesClass, "nodes", "policies", "inputConstraints", "direction")
	query.Params["pathOption"] = "per_path"
	if policy := a.param("policy"); policy != "" {
		query.Params["policies"] = policy
	}
	return variants(query, "action", Actions...)
}

// Flows asks, from each start, for one flow of the space that succeeds and one that fails.
func (a Asked) Flows() []Variant {
	const class = "question.specifiers.SpecifiersReachabilityQuestion"
	query := a.as(class, "headers", "ignoreFilters", "invertSearch", "maxTraces")
	return variants(with(query, a.startOnly()), "actions", "success", "failure")
}

// RoundTrips is [Asked.Flows] for the replies.
func (a Asked) RoundTrips() []Variant {
	return variants(with(a.Alone(), a.startOnly()), "returnFlowType", "SUCCESS", "FAILURE")
}

// startOnly drops the constraints on where flows go: those that go elsewhere decide the answer too.
func (a Asked) startOnly() map[string]any {
	constraints, _ := a.query.Params["pathConstraints"].(map[string]any)
	return map[string]any{"pathConstraints": map[string]any{"startLocation": constraints["startLocation"]}}
}

// LinesOfSpace asks for the lines of the filters that the question's packets match, first or not.
func (a Asked) LinesOfSpace() batfish.Query {
	find := a.as(findLinesClass, "nodes", "filters", "headers")
	if a.param("invertSearch") == "true" {
		delete(find.Params, "headers")
	}
	find.Params["ignoreComposites"] = a.IgnoresComposites()
	return find
}

// SameLines returns a question that lists lines as this one does, for [Filters.Inside].
func (a Asked) SameLines() batfish.Query { return a.as(findLinesClass, "headers", "action") }

// SearchOfSpace returns a search among the question's packets, for [FirstMatching].
func (a Asked) SearchOfSpace() batfish.Query {
	return a.as(searchFiltersClass, "nodes", "filters", "headers", "startLocation", "invertSearch")
}
