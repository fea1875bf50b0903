package question_test

// Tapes and users' recordings hold the questions, and some of their parts as keys, so the text is pinned.

import (
	"encoding/json"
	"net/netip"
	"strings"
	"testing"

	"bfcov/batfish"
	"bfcov/ifg"
	"bfcov/internal/ipv4"
	"bfcov/internal/question"
	"bfcov/internal/scenario"
)

// written returns a query's class and then its parameters as JSON, with a space after each comma.
func written(t *testing.T, query batfish.Query) string {
	t.Helper()
	params, err := json.Marshal(query.Params)
	scenario.Must(t, err)
	return query.Class + " " + spaced(string(params))
}

// spaced lets the JSON that a test expects be wrapped.
func spaced(json string) string { return strings.ReplaceAll(json, `,"`, `, "`) }

func TestQueriesAboutTheSnapshot(t *testing.T) {
	expect(t, written(t, question.Model), "question.VIModelQuestionPlugin$VIModelQuestion null")
	expect(t, written(t, question.ParseStatuses), "question.initialization.FileParseStatusQuestion null")
	expect(t, written(t, question.ParseWarnings), "question.initialization.ParseWarningQuestion null")
	expect(t, written(t, question.DefinedStructures), "question.definedstructures.DefinedStructuresQuestion null")
	expect(t, written(t, question.ReferencedStructures),
		"question.referencedstructures.ReferencedStructuresQuestion null")
	expect(t, written(t, question.EstablishedSessions),
		`question.bgpsessionstatus.BgpSessionStatusQuestion {"status":"ESTABLISHED"}`)
	expect(t, written(t, question.Cabling.Query()), `question.edges.EdgesQuestion {"edgeType":"user_provided_layer1"}`)
	expect(t, list(question.Layer1, question.Layer3, question.BGPEdges, question.VXLANEdges),
		"[layer1, layer3, bgp, vxlan]")
	expect(t, list(question.OSPFEdges, question.ISISEdges, question.EIGRPEdges), "[ospf, isis, eigrp]")
}

func TestQueriesAboutRoutes(t *testing.T) {
	expect(t, written(t, question.Routes{Scope: question.WholeRIB}.Query()),
		`question.routes.RoutesQuestion {"prefixMatchType":"LONGER_PREFIXES", "rib":"main"}`)
	narrow := question.Routes{
		RIB:       ifg.BGPRIB,
		Scope:     question.Scope{Prefix: ipv4.Everything, Match: ifg.Covering},
		Nodes:     []string{"a.b"},
		Protocols: []string{"bgp"},
		Backups:   true,
	}
	expect(t, written(t, narrow.Query()), `
		question.routes.RoutesQuestion {"bgpRouteStatus":"BACKUP", "network":"0.0.0.0/0", "nodes":"/^(a\\.b)$/",
		"prefixMatchType":"SHORTER_PREFIXES", "protocols":"bgp", "rib":"bgp"}`)
	narrow.Protocols = []string{"bgp", "ospf"}
	expect(t, narrow.Query().Params["protocols"], "bgp,ospf")
}

func TestAScopeIsReadFromItsName(t *testing.T) {
	for match, name := range map[ifg.Match]string{
		ifg.Exact: "EXACT", ifg.Within: "LONGER_PREFIXES", ifg.Covering: "SHORTER_PREFIXES",
	} {
		scope, ok := question.ScopeOf(name, "10.0.0.0/8")
		expect(t, list(scope.String(), scope.Match == match, ok), "["+name+" 10.0.0.0/8, true, true]")
	}
	_, ok := question.ScopeOf("LONGEST_PREFIX_MATCH", "10.0.0.0/8")
	expect(t, ok, "false")
}

func TestQueriesAboutFilters(t *testing.T) {
	filters := question.FiltersNamed([]string{"a", "b"}, []string{"F"})
	expect(t, written(t, filters.Test(`{"dstIps":"1.1.1.1"}`, "a[e0]", "b")), `
		question.testfilters.TestFiltersQuestion {"filters":"/^(F)$/", "headers":{"dstIps":"1.1.1.1"},
		"nodes":"/^(a|b)$/", "startLocation":"a[e0],b"}`)
	expect(t, written(t, filters.Unreachable()),
		`question.filterlinereachability.FilterLineReachabilityQuestion {"filters":"/^(F)$/", "nodes":"/^(a|b)$/"}`)
	search := question.OneFilter("a", "F").Search()
	first := question.FirstMatching(search, 2)
	expect(t, first.Name, "matchLine 2")
	expect(t, written(t, first.Query), `
		question.searchfilters.SearchFiltersQuestion {"action":"matchLine 2", "filters":"/(?-i)^(F)$/",
		"nodes":"/^(a)$/"}`)
	expect(t, written(t, question.WithAnyAction(first.Query)), written(t, search))
	lines := question.WrittenLines([]string{"c"})
	expect(t, written(t, filters.Inside(lines)), `
		question.findmatchingfilterlines.FindMatchingFilterLinesQuestion {"filters":"/^(F)$/",
		"ignoreComposites":false, "nodes":"/^(a|b)$/"}`)
	expect(t, written(t, lines), `
		question.findmatchingfilterlines.FindMatchingFilterLinesQuestion {"ignoreComposites":true,
		"nodes":"/^(c)$/"}`)
}

func TestQueriesAboutPaths(t *testing.T) {
	c := ifg.Connection{Source: ipv4.Address("1.1.1.1"), Destination: ipv4.Address("2.2.2.2"), Protocol: "GRE"}
	query := question.Traceroute{Starts: []string{"a", "b"}, Headers: question.HeadersTo(c.Destination), MostTraces: 3}
	expect(t, written(t, query.Query()), `
		question.traceroute.TracerouteQuestion {"headers":{"dstIps":"2.2.2.2"}, "maxTraces":3,
		"startLocation":"a,b"}`)
	query.RoundTrip = true
	expect(t, query.Query().Class, "question.traceroute.BidirectionalTracerouteQuestion")
	expect(t, question.HeadersOf(c), `{"dstIps":"2.2.2.2","ipProtocols":"GRE","srcIps":"1.1.1.1"}`)
	c.Protocol = "TCP"
	c.Port = 179
	expect(t, question.HeadersOf(c), `{"dstIps":"2.2.2.2","dstPorts":"179","ipProtocols":"TCP","srcIps":"1.1.1.1"}`)
}

func TestQueriesAboutPolicies(t *testing.T) {
	expect(t, written(t, question.SearchPolicies("a", []string{"P", "Q"}, "deny")), `
		minesweeper.question.searchroutepolicies.SearchRoutePoliciesQuestion {"action":"deny", "direction":"IN",
		"nodes":"/^(a)$/", "pathOption":"per_path", "policies":"/^(P|Q)$/"}`)
	query := question.TestPolicies{
		Nodes:    []string{"a"},
		Policies: []string{"P"},
		Routes:   []question.InputRoute{{"tag": 7}, {"tag": 8}},
	}
	expect(t, written(t, query.Query()), `
		question.testroutepolicies.TestRoutePoliciesQuestion {"direction":"OUT", "inputRoutes":[{"pathId":1,
		"tag":7},{"pathId":2, "tag":8}], "nodes":"/^(a)$/", "policies":"/^(P)$/"}`)
	expect(t, query.Routes[0].JSON(), `{"tag":7}`)
	query.Routes = nil
	query.Import = true
	query.Session = question.SessionProperties{
		LocalAS: 1, RemoteAS: 2, LocalIP: ipv4.Address("1.1.1.1"), RemoteIP: ipv4.Address("2.2.2.2"),
	}
	expect(t, written(t, query.Query()), `
		question.testroutepolicies.TestRoutePoliciesQuestion {"bgpSessionProperties":{"localAs":1, "remoteAs":2,
		"localIp":"1.1.1.1", "remoteIp":"2.2.2.2"}, "direction":"IN", "inputRoutes":[], "nodes":"/^(a)$/",
		"policies":"/^(P)$/"}`)
}

func TestTheTextOfAnInputRoute(t *testing.T) {
	route := ifg.Route{Prefix: netip.MustParsePrefix("10.0.0.0/8"), Protocol: "bgp", Tag: ifg.NoTag}
	expect(t, spaced(question.InputOf(route).JSON()), `
		{"asPath":[], "communities":null, "localPreference":0, "metric":0, "network":"10.0.0.0/8", "originType":"",
		"originatorIp":"0.0.0.0", "protocol":"bgp", "tag":-1, "weight":0}`)
	route.Metric = 3
	route.NextHop.IP = ipv4.Address("1.1.1.1")
	route.Attributes = ifg.Attributes{
		ASPath: "1 {2,3} (4) [5,6]", Communities: "1:1 2:2", Origin: "igp", SourceProtocol: "static",
		LocalPref: 4, Weight: 5,
	}
	text := question.InputOf(route).JSON()
	expect(t, spaced(text), `
		{"asPath":[{"asns":[1], "confederation":false},{"asns":[2,3], "confederation":false},{"asns":[4],
		"confederation":true},{"asns":[5,6], "confederation":true}], "communities":["1:1", "2:2"],
		"localPreference":4, "metric":3, "network":"10.0.0.0/8", "nextHopIp":"1.1.1.1", "originType":"igp",
		"originatorIp":"0.0.0.0", "protocol":"bgp", "srcProtocol":"static", "tag":-1, "weight":5}`)
	route.RIB = ifg.BGPRIB
	expect(t, question.BGPRoute(row(text).JSON()), brief(route))
}

func TestArgumentsAreWhatDiffersFromPybatfishsDefaults(t *testing.T) {
	route := question.UsualInput("10.0.0.0/8")
	expect(t, spaced(route.JSON()), `
		{"asPath":[], "communities":[], "localPreference":100, "metric":0, "network":"10.0.0.0/8",
		"nextHopIp":"0.0.0.1", "originType":"egp", "originatorIp":"0.0.0.0", "protocol":"bgp", "tag":0, "weight":0}`)
	expect(t, list(route.Arguments()), `["10.0.0.0/8", []]`)
	route["weight"] = 4
	route["metric"] = 3
	expect(t, list(route.Arguments()), `["10.0.0.0/8", [{Name:metric Value:3}, {Name:weight Value:4}]]`)
	expect(t, row(`{"Input_Route":{"communities":null,"pathId":1,"tag":2}}`).SendableInput().JSON(),
		`{"asPath":[],"communities":[],"tag":2}`)
	expect(t, row(`{"Input_Route":{"asPath":[{"asns":[1,2]},{"asns":[3]}]}}`).SendableInput().JSON(),
		`{"asPath":[[1,2],[3]],"communities":[]}`)
}

func TestSpecifiers(t *testing.T) {
	expect(t, question.Exact("a.b", "C"), `/(?-i)^(a\.b|C)$/`)
	expect(t, question.Among([]string{"web", "other"}, "web"), "web")
	expect(t, question.Among([]string{"101"}, "101"), `"101"`)
	expect(t, question.Among([]string{"web", "WEB"}, "web"), "/(?-i)^(web)$/")
	expect(t, question.Enter("a[e0]"), "@enter(a[e0])")
}

func TestUsesLibrary(t *testing.T) {
	for specifier, want := range map[string]string{
		"@role(a,b)": "true", "@AddressGroup(a,b)": "true", "@interfaceGroup(a,b)": "true", "ref.nodeRole(a,b)": "true",
		"role": "false", "@roles": "false", "pref.role": "false", "@enter(a)": "false",
	} {
		q := batfish.Question{Definition: []byte(`{"headers":{"dstIps":"` + specifier + `"}}`)}
		expect(t, list(specifier, question.UsesLibrary(q)), "["+specifier+", "+want+"]")
	}
}
