package question_test

import (
	"encoding/json"
	"strings"
	"testing"

	"bfcov/batfish"
	"bfcov/internal/question"
	"bfcov/internal/scenario"
)

func asked(t *testing.T, params string) question.Asked {
	t.Helper()
	query := batfish.Query{Class: "question.Some"}
	scenario.Must(t, json.Unmarshal([]byte(params), &query.Params))
	return question.AskedOf(query)
}

func TestWhatAQuestionAboutRoutesSelects(t *testing.T) {
	// Each is the RIB, the network, whether it reads whole tables and whether it is on all nodes.
	for params, want := range map[string]string{
		`{}`: "[main, invalid Prefix, true, true]",
		`{"rib":"BGP","network":"10.1.2.3/8","nodes":".*"}`:            "[bgp, 10.0.0.0/8, false, true]",
		`{"rib":"evpn","network":"0.0.0.0/0","nodes":"a"}`:             "[evpn, 0.0.0.0/0, false, false]",
		`{"network":"0.0.0.0/0","prefixMatchType":"LONGER_PREFIXES"}`:  "[main, 0.0.0.0/0, true, true]",
		`{"network":"10.0.0.0/8","prefixMatchType":"LONGER_PREFIXES"}`: "[main, 10.0.0.0/8, false, true]",
	} {
		a := asked(t, params)
		expect(t, list(a.RIB(), a.Network(), a.ReadsWholeTables(), a.OnAllNodes()), want)
	}
}

func TestAFilteredAnswerIsNotComplete(t *testing.T) {
	for params, want := range map[string]string{
		`"nodes":"a"`:                              "LONGER_PREFIXES 0.0.0.0/0",
		`"network":"10.1.0.0/8"`:                   "EXACT 10.0.0.0/8",
		`"protocols":"all","vrfs":".*"`:            "LONGER_PREFIXES 0.0.0.0/0",
		`"protocols":"bgp"`:                        "",
		`"vrfs":"RED"`:                             "",
		`"bgpRouteStatus":"BACKUP"`:                "",
		`"exclusions":[]`:                          "",
		`"prefixMatchType":"LONGEST_PREFIX_MATCH"`: "",
	} {
		got := ""
		if scope, complete := asked(t, `{"prefixMatchType":"EXACT",`+params+"}").CompleteScope(); complete {
			got = scope.String()
		}
		expect(t, list(params, got), brief(list(params, want)))
	}
}

func TestOtherParameters(t *testing.T) {
	read := func(a question.Asked) []any {
		return list(a.Exports(), a.EdgeType(), a.Action(), a.IgnoresComposites())
	}
	expect(t, read(asked(t, `{"direction":"in","ignoreComposites":false}`)), "[false, layer3, , false]")
	given := asked(t, `{"direction":"OUT","edgeType":"OSPF","action":"deny","ignoreComposites":true}`)
	expect(t, read(given), "[true, ospf, deny, true]")
	a := asked(t, `{"a":".*","b":"/.*/","c":{},"d":null,"e":"r1","f":{"dstIps":"a"}}`)
	expect(t, mapped(strings.Fields("a b c d e f g"), a.Narrows), "[false, false, false, false, true, true, false]")
}

func TestKindsOfRecordedQuestions(t *testing.T) {
	kind := func(q batfish.Question) []any {
		a := question.AskedOf(q.Query())
		_, wraps := a.Inner()
		return list(a.Kind(), a.WithinDevices(), wraps, question.HasMadeUpName(q), question.Name(q))
	}
	onEachVersion(t, "change-gate", func(r recording) {
		r.expect(kind(r.question(0)), "[RoutesQuestion, false, false, true, routes(network=10.1.0.0/16)]")
		r.expect(kind(r.question(1)), `
			[TestFiltersQuestion, true, false, true, testFilters(filters=OUTSIDE, headers={applications=[telnet],
			dstIps=10.1.0.1, srcIps=192.0.2.1}, nodes=r1)]`)
	})
	onEachVersion(t, "lists", func(r recording) {
		r.expect(kind(r.question(1)), `
			[TestRoutePoliciesQuestion, true, false, true, testRoutePolicies(direction=in,
			inputRoutes=[{asPath=[[64611]], communities=[64601:2], localPreference=0, metric=0,
			network=198.19.0.0/16, originType=igp, originatorIp=1.1.1.1, protocol=bgp, tag=0, weight=0}],
			nodes=taker, policies=TAGGED)]`)
		r.expect(question.Name(r.question(3)), "snmpCommunityClients(community=…)")
	})
}

func TestFilterTableWrapsAQuestion(t *testing.T) {
	outer := asked(t, `{"innerQuestion":{"class":"org.batfish.question.Inner","nodes":"a"}}`)
	for range 2 { // reading it must not change it
		inner, ok := outer.Inner()
		expect(t, list(ok, written(t, inner.Alone())), `[true, question.Inner {"nodes":"a"}]`)
	}
}

func TestFollowUpsKeepOnlyWhatDefinesTheSpace(t *testing.T) {
	variants := func(all []question.Variant) []string {
		return mapped(all, func(v question.Variant) string { return v.Name + ": " + written(t, v.Query) })
	}
	sessions := asked(t, `{"differential":true,"nodes":"n","status":"s","statuses":"s"}`)
	expect(t, written(t, sessions.AnyStatus()), `question.Some {"nodes":"n"}`)
	expect(t, written(t, sessions.Alone()), `question.Some {"nodes":"n", "status":"s", "statuses":"s"}`)

	policies := asked(t, `{"nodes":"n","policies":"p","inputConstraints":1,"outputConstraints":2,"direction":"d"}`)
	expect(t, variants(policies.PolicyPaths()), `
		[permit: minesweeper.question.searchroutepolicies.SearchRoutePoliciesQuestion {"action":"permit",
		"direction":"d", "inputConstraints":1, "nodes":"n", "pathOption":"per_path", "policies":"p"}, deny:
		minesweeper.question.searchroutepolicies.SearchRoutePoliciesQuestion {"action":"deny", "direction":"d",
		"inputConstraints":1, "nodes":"n", "pathOption":"per_path", "policies":"p"}]`)
	expect(t, asked(t, `{"policy":"compared"}`).PolicyPaths()[0].Query.Params["policies"], "compared")

	flows := asked(t, `{"differential":true,"headers":1,"ignoreFilters":2,"invertSearch":3,"maxTraces":4,"other":5,
		"pathConstraints":{"startLocation":"s","endLocation":"e"}}`)
	expect(t, variants(flows.Flows()), `
		[success: question.specifiers.SpecifiersReachabilityQuestion {"actions":"success", "headers":1,
		"ignoreFilters":2, "invertSearch":3, "maxTraces":4, "pathConstraints":{"startLocation":"s"}}, failure:
		question.specifiers.SpecifiersReachabilityQuestion {"actions":"failure", "headers":1, "ignoreFilters":2,
		"invertSearch":3, "maxTraces":4, "pathConstraints":{"startLocation":"s"}}]`)
	expect(t, variants(flows.RoundTrips()), `
		[SUCCESS: question.Some {"headers":1, "ignoreFilters":2, "invertSearch":3, "maxTraces":4, "other":5,
		"pathConstraints":{"startLocation":"s"}, "returnFlowType":"SUCCESS"}, FAILURE: question.Some {"headers":1,
		"ignoreFilters":2, "invertSearch":3, "maxTraces":4, "other":5, "pathConstraints":{"startLocation":"s"},
		"returnFlowType":"FAILURE"}]`)

	filters := asked(t, `{"nodes":"n","filters":"f","headers":1,"action":"a","startLocation":"s","invertSearch":false}`)
	expect(t, written(t, filters.LinesOfSpace()), `
		question.findmatchingfilterlines.FindMatchingFilterLinesQuestion {"filters":"f", "headers":1,
		"ignoreComposites":false, "nodes":"n"}`)
	expect(t, written(t, filters.SameLines()),
		`question.findmatchingfilterlines.FindMatchingFilterLinesQuestion {"action":"a", "headers":1}`)
	expect(t, written(t, filters.SearchOfSpace()), `
		question.searchfilters.SearchFiltersQuestion {"filters":"f", "headers":1, "invertSearch":false, "nodes":"n",
		"startLocation":"s"}`)
	inverted := asked(t, `{"headers":1,"invertSearch":true,"ignoreComposites":true}`)
	expect(t, written(t, inverted.LinesOfSpace()),
		`question.findmatchingfilterlines.FindMatchingFilterLinesQuestion {"ignoreComposites":true}`)
}

func TestName(t *testing.T) {
	named := func(variables string) batfish.Question {
		return batfish.Question{Name: "mine", Definition: []byte(`{"instance":{"variables":{` + variables + `}}}`)}
	}
	q := named(`"z":{"value":"EXACT"},"prefixMatchType":{"value":"LONGER_PREFIXES"},"all":{"value":".*"},"none":{},
		"h":{"value":{"class":"C","y":[2,null,1],"x":false,"empty":{"list":[]}}}`)
	q.Reference = "before"
	expect(t, question.Name(q),
		"mine(h={x=false, y=[2, 1]}, prefixMatchType=LONGER_PREFIXES, z=EXACT, reference_snapshot=before)")
	expect(t, question.HasMadeUpName(q), "false")

	start := strings.Repeat("x", 237)
	ending := func(end string) string {
		return strings.Replace(question.Name(named(`"a":{"value":"`+start+end+`"}`)), start, "*", 1)
	}
	expect(t, ending("y"), "mine(a=*y)")
	expect(t, ending("yz"), "mine(a=*y… #6d5b573c58b1)")
	expect(t, ending("é"), "mine(a=*… #42942e48ad81)")
}
