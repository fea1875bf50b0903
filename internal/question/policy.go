package question

// This file has the questions about routing policies.

import (
	"encoding/json"
	"maps"
	"net/netip"
	"slices"
	"strings"

	"github.com/tidwall/gjson"

	"bfcov/batfish"
	"bfcov/ifg"
)

const (
	testPoliciesClass   = "question.testroutepolicies.TestRoutePoliciesQuestion"
	searchPoliciesClass = "minesweeper.question.searchroutepolicies.SearchRoutePoliciesQuestion"
)

// Actions holds what a policy can do with a route, for [SearchPolicies].
var Actions = []string{"permit", "deny"}

// SearchPolicies asks for a route down each path through some import policies that ends in an action.
func SearchPolicies(node string, policies []string, action string) batfish.Query {
	return batfish.Query{Class: searchPoliciesClass, Params: map[string]any{
		"nodes":      batfish.AnyOf(node),
		"policies":   batfish.AnyOf(policies...),
		"direction":  "IN",
		"action":     action,
		"pathOption": "per_path",
	}}
}

// TestPolicies asks what every policy does with every route, on every node.
type TestPolicies struct {
	Nodes, Policies []string
	Routes          []InputRoute
	Import          bool
	// Session is the zero value for policies that do not read it.
	Session SessionProperties
}

// SessionProperties describe the BGP session on which a policy runs.
type SessionProperties struct {
	LocalAS  uint32     `json:"localAs"`
	RemoteAS uint32     `json:"remoteAs"`
	LocalIP  netip.Addr `json:"localIp"`
	RemoteIP netip.Addr `json:"remoteIp"`
}

// Query returns the question.
func (q TestPolicies) Query() batfish.Query {
	// No policy reads or writes the path ID, so it tells which input a row is for.
	routes := make([]InputRoute, len(q.Routes))
	for i, route := range q.Routes {
		routes[i] = maps.Clone(route)
		routes[i]["pathId"] = i + 1
	}
	params := map[string]any{
		"nodes":       batfish.AnyOf(q.Nodes...),
		"policies":    batfish.AnyOf(q.Policies...),
		"inputRoutes": routes,
		"direction":   "OUT",
	}
	if q.Import {
		params["direction"] = "IN"
	}
	if q.Session != (SessionProperties{}) {
		params["bgpSessionProperties"] = q.Session
	}
	return batfish.Query{Class: testPoliciesClass, Params: params}
}

// A PolicyCase says which policy a row is about, and which of the routes of a [TestPolicies].
type PolicyCase struct {
	Node, Policy string
	Route        int
}

// PolicyCase reads no more of a row than that, since most rows of a batch are not wanted.
func (r Row) PolicyCase() PolicyCase {
	return PolicyCase{
		Node:   r.json.Get("Node.name").Str,
		Policy: r.json.Get("Policy_Name").Str,
		Route:  int(r.json.Get("Input_Route.pathId").Int()) - 1,
	}
}

// A PolicyResult is what a policy did with a route. It keeps nothing else of its row.
type PolicyResult struct {
	Policy        string
	Permit        bool
	Input, Output ifg.Route
	Trace         Trace
}

// PolicyResult reads a row of testRoutePolicies or searchRoutePolicies.
func (r Row) PolicyResult() PolicyResult {
	columns := r.json.Map()
	return PolicyResult{
		Policy: Intern(columns["Policy_Name"].Str),
		Permit: columns["Action"].Str == permit,
		Input:  BGPRoute(columns["Input_Route"]),
		Output: BGPRoute(columns["Output_Route"]),
		Trace:  Trace{gjson.Parse(strings.Clone(columns["Trace"].Raw))},
	}
}

const permit = "PERMIT"

// Action returns PERMIT or DENY, from a row about a policy or a filter.
func (r Row) Action() string { return r.json.Get("Action").Str }

// A Change gives a field of a route or a packet a new value.
type Change struct{ Field, Old, New string }

func changeOf(diff gjson.Result) Change {
	return Change{diff.Get("fieldName").Str, diff.Get("oldValue").Str, diff.Get("newValue").Str}
}

// RouteChanges returns what a policy changed.
func (r Row) RouteChanges() []Change { return listOf(r.json.Get("Difference.diffs"), changeOf) }

// An InputRoute is a route as testRoutePolicies takes it.
type InputRoute map[string]any

// InputOf encodes a route.
func InputOf(r ifg.Route) InputRoute {
	path := []any{}
	for hop := range strings.FieldsSeq(r.ASPath) {
		path = append(path, map[string]any{
			"asns":          json.RawMessage("[" + strings.Trim(hop, "{}()[]") + "]"),
			"confederation": hop[0] == '(' || hop[0] == '[',
		})
	}
	var communities []string // null for none, as in the keys of stored recordings
	communities = append(communities, strings.Fields(r.Communities)...)
	route := InputRoute{
		"network":         r.Prefix,
		"protocol":        r.Protocol,
		"originType":      r.Origin,
		"originatorIp":    "0.0.0.0",
		"asPath":          path,
		"communities":     communities,
		"metric":          r.Metric,
		"tag":             r.Tag,
		"localPreference": r.LocalPref,
		"weight":          r.Weight,
	}
	if r.SourceProtocol != "" {
		route["srcProtocol"] = r.SourceProtocol
	}
	if r.NextHop.IP.IsValid() {
		route["nextHopIp"] = r.NextHop.IP
	}
	return route
}

// JSON is equal for equal routes. Recordings use it as a key.
func (r InputRoute) JSON() string { return encode(r) }

func encode(value any) string {
	text, _ := json.Marshal(value) // this package puts in only what encodes
	return string(text)
}

// usualInput holds the fields that Pybatfish can send besides the network, with their defaults.
var usualInput = map[string]string{
	"asPath":          "[]",
	"communities":     "[]",
	"localPreference": "100",
	"metric":          "0",
	"nextHopIp":       `"0.0.0.1"`,
	"originatorIp":    `"0.0.0.0"`,
	"originType":      `"egp"`,
	"protocol":        `"bgp"`,
	"tag":             "0",
	"weight":          "0",
}

// UsualInput returns the route that Pybatfish makes of a network alone.
func UsualInput(network string) InputRoute {
	route := InputRoute{"network": network}
	for name, value := range usualInput {
		route[name] = json.RawMessage(value)
	}
	return route
}

// SendableInput returns as much of a row's input route as Pybatfish can send.
func (r Row) SendableInput() InputRoute {
	route := InputRoute{"communities": []any{}}
	input := r.json.Get("Input_Route")
	for name, value := range input.Map() {
		sendable := name == "network" || usualInput[name] != ""
		if sendable && value.Type != gjson.Null {
			route[name] = json.RawMessage(value.Raw)
		}
	}
	path := []json.RawMessage{}
	for _, set := range listOf(input.Get("asPath"), asSetOf) {
		path = append(path, json.RawMessage("["+strings.Join(set.numbers, ",")+"]"))
	}
	route["asPath"] = path
	return route
}

// An Argument is a keyword argument for Pybatfish.
type Argument struct{ Name, Value string }

// Arguments returns a route's network, and the fields in which it differs from [UsualInput], as JSON.
func (r InputRoute) Arguments() (network string, others []Argument) {
	for _, name := range slices.Sorted(maps.Keys(usualInput)) {
		if value := encode(r[name]); value != usualInput[name] {
			others = append(others, Argument{name, value})
		}
	}
	return encode(r["network"]), others
}
