package question

// This file has the questions that compare two snapshots, and compares two versions of a node.

import (
	"regexp"
	"slices"

	"github.com/tidwall/gjson"

	"bfcov/batfish"
)

func differential(class string, params map[string]any) batfish.Query {
	params["differential"] = true
	return batfish.Query{Class: class, Params: params}
}

// Compare asks for packets that the filters permit in only one snapshot.
func (f Filters) Compare() batfish.Query {
	return f.Narrow(differential(searchFiltersClass, map[string]any{"action": "permit"}))
}

// ComparedPacket reads a row of [Filters.Compare] or [CompareReachability], or of a search in one snapshot.
func (r Row) ComparedPacket() Flow { return Flow{r.json.Get("Flow")} }

// ComparePolicy asks for routes that a policy treats otherwise in the two snapshots.
func ComparePolicy(node, policy string) batfish.Query {
	const class = "minesweeper.question.compareroutepolicies.CompareRoutePoliciesQuestion"
	return differential(class, map[string]any{"nodes": batfish.AnyOf(node), "policy": Exact(policy)})
}

// CompareReachability asks for flows that arrive in only one snapshot.
func CompareReachability() batfish.Query {
	const class = "question.differentialreachability.DifferentialReachabilityQuestion"
	return differential(class, map[string]any{"maxTraces": 1})
}

// A Difference is a place in a node's model, and what one version has there.
type Difference struct {
	// Path holds keys and indexes. Value is in the types of encoding/json, and nil if there is none.
	Path  []any
	Value any
}

// unshown matches the members that hold a secret or its hash, or that say where a thing is written.
var unshown = regexp.MustCompile(`(?i)secret|passw|key|snmp|users|credential|vendorStructureId|traceElement`)

// DifferenceFrom returns the first place at which the row's node differs from another's.
func (r Row) DifferenceFrom(other Row) (Difference, bool) { return differ(r.json, other.json, nil) }

func differ(ours, theirs gjson.Result, path []any) (Difference, bool) {
	switch {
	case ours.Raw == theirs.Raw:
		return Difference{}, false
	case ours.IsObject() && (theirs.IsObject() || theirs.Type == gjson.Null):
		return differInMembers(ours, theirs, path)
	case ours.IsArray() && slices.ContainsFunc(ours.Array(), gjson.Result.IsObject):
		return differInItems(ours.Array(), theirs.Array(), path)
	}
	return Difference{path, ours.Value()}, ours.Type != gjson.Null || theirs.Type != gjson.Null
}

func differInMembers(ours, theirs gjson.Result, path []any) (Difference, bool) {
	mine, others := ours.Map(), theirs.Map()
	for _, name := range slices.Concat(namesOf(ours), namesOf(theirs)) {
		if unshown.MatchString(name) {
			continue
		}
		if d, found := differ(mine[name], others[name], append(slices.Clip(path), name)); found {
			return d, true
		}
	}
	return Difference{}, false
}

func differInItems(ours, theirs []gjson.Result, path []any) (Difference, bool) {
	padding := make([]gjson.Result, max(len(ours), len(theirs)))
	ours = append(ours, padding...)
	theirs = append(theirs, padding...)
	for i := range padding {
		if d, found := differ(ours[i], theirs[i], append(slices.Clip(path), float64(i))); found {
			return d, true
		}
	}
	return Difference{}, false
}

// ChangedFilters names the filters that both versions of a node have, and that may differ.
func (n Node) ChangedFilters(other Node) []string {
	if n.members["ipSpaces"].Raw != other.members["ipSpaces"].Raw {
		return n.FilterNames()
	}
	return changedMembers(n.members["ipAccessLists"], other.members["ipAccessLists"], false)
}

// FirstChangedLine returns the index at which two versions of a filter part.
func (n Node) FirstChangedLine(other Node, filter string) int {
	path := gjson.Escape(filter) + ".lines"
	ours, theirs := n.members["ipAccessLists"].Get(path).Array(), other.members["ipAccessLists"].Get(path).Array()
	index := 0
	for index < min(len(ours), len(theirs)) && ours[index].Raw == theirs[index].Raw {
		index++
	}
	return index
}

// policyInputs are the members of a node that its policies refer to.
var policyInputs = []string{
	"routeFilterLists", "asPathAccessLists", "asPathMatchExprs",
	"communitySets", "communityMatchExprs", "communitySetMatchExprs",
}

// ChangedPolicies is the same for its routing policies.
func (n Node) ChangedPolicies(other Node) []string {
	listChanged := slices.ContainsFunc(policyInputs, func(name string) bool {
		return n.members[name].Raw != other.members[name].Raw
	})
	return changedMembers(n.members[string(RoutingPolicies)], other.members[string(RoutingPolicies)], listChanged)
}

func changedMembers(ours, theirs gjson.Result, all bool) []string {
	mine, others := ours.Map(), theirs.Map()
	return slices.DeleteFunc(namesOf(ours), func(name string) bool {
		return !others[name].Exists() || !all && mine[name].Raw == others[name].Raw
	})
}
