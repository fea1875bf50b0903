package walker

// This file builds policies of what none of our configurations makes Batfish produce.

import (
	"encoding/json"
	"fmt"
	"net/netip"
	"slices"
	"testing"

	"github.com/tidwall/gjson"

	"bfcov/ifg"
	"bfcov/internal/question"
	"bfcov/internal/scenario"
)

type (
	object = map[string]any
	block  = []object
)

// is builds an expression of a class, from the names and values of its members in turn.
func is(class string, members ...any) object {
	e := object{"class": "org.batfish." + class}
	for member := range slices.Chunk(members, 2) {
		e[member[0].(string)] = member[1]
	}
	return e
}

func do(kind string) object        { return is("StaticStatement", "type", kind) }
func always(kind string) object    { return is("StaticBooleanExpr", "type", kind) }
func literal(value int) object     { return is("LiteralLong", "value", value) }
func calling(policy string) object { return is("CallExpr", "calledPolicyName", policy) }
func setMetric(value int) object   { return is("SetMetric", "metric", literal(value)) }

func provided(guard object, then ...object) object {
	return is("If", "guard", guard, "trueStatements", then)
}

func accepting(guard object) object { return provided(guard, do("ExitAccept")) }

func compares(comparator string, value int) object {
	return is("IntComparison", "comparator", comparator, "expr", literal(value))
}

// build makes a device with a body as its policy ~P, and some policies for that to call.
func build(t *testing.T, body ...object) (*Policy, *ifg.Device) {
	t.Helper()
	bodies := map[string]block{
		"~P":      body,
		"YES":     {do("ReturnTrue")},
		"NO":      {do("ReturnFalse")},
		"PASS":    {do("FallThrough")},
		"ACCEPT":  {do("ExitAccept")},
		"REJECT":  {do("ExitReject")},
		"LOCAL":   {do("SetLocalDefaultActionAccept"), do("ReturnLocalDefaultAction")},
		"EMPTY":   {},
		"~PREFIX": {accepting(inTens)},
	}
	definitions := object{}
	for name, statements := range bodies {
		definitions[name] = object{"statements": statements}
	}
	model, err := json.Marshal(object{"routingPolicies": definitions})
	scenario.Must(t, err)
	address := []netip.Prefix{netip.MustParsePrefix("10.0.0.1/24")}
	device := &ifg.Device{Name: "r", Interfaces: map[string]*ifg.Interface{"e0": {Addresses: address}}}
	return New(device, question.NodeOf(gjson.ParseBytes(model).Map()), nil).Policy("~P"), device
}

var inTens = is("MatchPrefixSet",
	"prefix", is("DestinationNetwork"),
	"prefixSet", is("ExplicitPrefixSet", "prefixSpace", []string{"10.0.0.0/8:8-32"}))

func walkBuilt(t *testing.T, input ifg.PolicyInput, body ...object) []ifg.Outcome {
	t.Helper()
	policy, device := build(t, body...)
	input.Device = device
	input.Policy = "~P"
	return policy.Walk(nil, &input)
}

// verdicts writes a 1 for each outcome that permits, and a 0 for each that does not.
func verdicts(outcomes []ifg.Outcome) string {
	var text []byte
	for _, outcome := range outcomes {
		text = append(text, '0')
		if outcome.Permit {
			text[len(text)-1] = '1'
		}
	}
	return string(text)
}

func TestControlFlow(t *testing.T) {
	chain := func(class string, policies ...string) object {
		var calls block
		for _, policy := range policies {
			calls = append(calls, calling(policy))
		}
		return provided(is(class, "subroutines", calls), do("ReturnTrue"))
	}
	defaultYes := is("SetDefaultPolicy", "defaultPolicy", "YES")
	call := func(policy string) object { return is("CallStatement", "calledPolicyName", policy) }
	for name, c := range map[string]struct {
		body block
		want string
	}{
		"nothing":                  {nil, "0"},
		"a default taken back":     {block{do("SetDefaultActionAccept"), do("SetDefaultActionReject")}, "0"},
		"a local default":          {block{accepting(calling("LOCAL"))}, "1"},
		"a callee's local default": {block{provided(calling("LOCAL"), do("ReturnLocalDefaultAction"))}, "0"},
		"a local default taken back": {
			block{do("SetLocalDefaultActionAccept"), do("SetLocalDefaultActionReject"), do("ReturnLocalDefaultAction")},
			"0",
		},
		"a callee's default": {block{do("SetDefaultActionAccept"),
			provided(calling("EMPTY"), do("ExitReject"))}, "0"},
		"a return":               {block{do("SetDefaultActionAccept"), do("Return")}, "0"},
		"suppressed":             {block{do("Suppress"), do("ExitAccept")}, "0"},
		"unsuppressed":           {block{do("Suppress"), do("Unsuppress"), do("ExitAccept")}, "1"},
		"true":                   {block{accepting(always("True"))}, "1"},
		"false":                  {block{accepting(always("False"))}, "0"},
		"an undefined callee":    {block{accepting(calling("MISSING"))}, "0"},
		"a loop of calls":        {block{accepting(calling("~P"))}, "0"},
		"after a call":           {block{provided(calling("YES")), accepting(always("CallExprContext"))}, "0"},
		"after a call statement": {block{call("YES"), accepting(always("CallStatementContext"))}, "0"},
		"an exit in a condition": {block{provided(calling("ACCEPT"), do("ExitReject"))}, "1"},
		"an exit under a not":    {block{provided(is("Not", "expr", calling("ACCEPT")))}, "1"},
		"an exit in a conjunction": {
			block{provided(is("Conjunction", "conjuncts", block{calling("ACCEPT"), calling("NO")}))}, "1",
		},
		"a chain that all accept":     {block{chain("ConjunctionChain", "YES", "PASS", "YES")}, "1"},
		"a chain that one rejects":    {block{chain("ConjunctionChain", "YES", "NO", "YES")}, "0"},
		"a chain that one exits":      {block{chain("ConjunctionChain", "ACCEPT", "NO")}, "1"},
		"a chain that falls through":  {block{defaultYes, chain("ConjunctionChain", "PASS")}, "1"},
		"a chain of nothing":          {block{defaultYes, chain("ConjunctionChain")}, "1"},
		"a chain with no default":     {block{chain("ConjunctionChain", "YES", "PASS")}, "0"},
		"the first that decides":      {block{defaultYes, chain("FirstMatchChain", "PASS", "NO", "YES")}, "0"},
		"an exit before the decision": {block{chain("FirstMatchChain", "REJECT", "YES")}, "0"},
	} {
		equal(t, name, verdicts(walkBuilt(t, ifg.PolicyInput{}, c.body...)), c.want)
	}
}

func TestByPrefixNeedsTheDecidingConditionOfTheOutermostPolicy(t *testing.T) {
	for name, c := range map[string]struct {
		body block
		want bool
	}{
		"in a disjunction": {block{accepting(is("Disjunction", "disjuncts", block{always("True"), inTens}))}, true},
		"in a callee":      {block{provided(calling("~PREFIX"))}, false},
		"after a call":     {block{provided(calling("YES")), accepting(inTens)}, true},
		"not deciding":     {block{provided(inTens, setMetric(1)), do("ExitAccept")}, false},
	} {
		equal(t, name, walkBuilt(t, ifg.PolicyInput{Route: bgpRoute("10.0.0.0/8")}, c.body...)[0].ByPrefix, c.want)
	}
}

func TestConditions(t *testing.T) {
	metric := func(comparator string) object {
		return is("MatchMetric", "comparator", comparator, "metric", literal(5))
	}
	sessionType := func(types ...string) object { return is("MatchBgpSessionType", "types", types) }
	localPref := is("MatchLocalPreference", "comparator", "LE", "metric", literal(100))
	sourceLength := func(lengths string) object {
		return is("MatchLocalRouteSourcePrefixLength", "matchLength", lengths)
	}
	with := func(attributes ifg.Attributes) ifg.PolicyInput {
		return ifg.PolicyInput{Route: ifg.Route{Attributes: attributes}}
	}
	of := func(route ifg.Route) ifg.PolicyInput { return ifg.PolicyInput{Route: route} }
	metrics := []ifg.PolicyInput{of(ifg.Route{Metric: 4}), of(ifg.Route{Metric: 5}), of(ifg.Route{Metric: 6})}
	sessions := []ifg.PolicyInput{{}, {Session: internal}, {Session: external}}
	locals := []ifg.PolicyInput{of(mainRoute("local", "10.0.0.1/32")), of(mainRoute("local", "10.0.0.2/32"))}
	for _, c := range []struct {
		condition object
		inputs    []ifg.PolicyInput
		want      string
	}{
		{metric("LT"), metrics, "100"},
		{metric("LE"), metrics, "110"},
		{metric("EQ"), metrics, "010"},
		{metric("GE"), metrics, "011"},
		{metric("GT"), metrics, "001"},
		{sessionType("IBGP"), sessions, "010"},
		{sessionType("EBGP"), sessions, "001"},
		{sessionType("IBGP_UNNUMBERED", "EBGP_SINGLEHOP"), sessions, "011"},
		{sourceLength("24-30"), locals, "10"},
		{sourceLength("25-30"), locals, "00"},
		{localPref, []ifg.PolicyInput{{}, of(bgpRoute("10.0.0.0/8"))}, "01"},
		{is("MatchProcessAsn"), []ifg.PolicyInput{{}, of(ifg.Route{Protocol: "eigrp"})}, "01"},
		{
			is("MatchSourceProtocol", "protocols", []string{"static"}),
			[]ifg.PolicyInput{of(ifg.Route{Protocol: "static"}), with(ifg.Attributes{SourceProtocol: "static"})}, "01",
		},
		{
			is("MatchClusterListLength", "comparator", "EQ", "rhs", literal(2)),
			[]ifg.PolicyInput{{}, with(ifg.Attributes{ClusterLength: 2})}, "01",
		},
	} {
		got := ""
		for _, input := range c.inputs {
			got += verdicts(walkBuilt(t, input, accepting(c.condition)))
		}
		equal(t, fmt.Sprint(c.condition), got, c.want)
	}
}

func TestTraitsOfConditions(t *testing.T) {
	for want, condition := range map[Traits]object{
		MatchesIBGP:       is("MatchBgpSessionType", "types", []string{"IBGP"}),
		Prefix:            is("RouteIsClassful"),
		Context:           is("MatchPrefixSet", "prefix", is("Novel")),
		Context | Numbers: is("MatchClusterListLength"),
	} {
		policy, _ := build(t, accepting(condition))
		equal(t, fmt.Sprint(condition), policy.Traits, want)
	}
}

func TestWhichCommunitiesATestSelects(t *testing.T) {
	const given = "1:2 258:1.2.0.3:5 2:1:2 3:1:2 16:1:2 514:65539L:7 65535:65281 770:1:2 large:1:2:3"
	matching := func(regex string, rendering object) object {
		return is("CommunityMatchRegex", "regex", regex, "communityRendering", rendering)
	}
	colons := is("ColonSeparatedRendering")
	named := is("SpecialCasesRendering", "specialCases", object{"65535:65281": "no-export"},
		"fallbackRendering", colons)
	line := func(action string, test object) object { return object{"action": action, "communityMatchExpr": test} }
	lines := block{line("DENY", is("CommunityIs", "community", "1:2")), line("PERMIT", is("AllStandardCommunities"))}
	between := is("LongMatchAll", "exprs", block{compares("GT", 2), compares("LT", 7)})
	halves := is("Uint32HighLowExpr", "highExpr", literal(1), "lowExpr", literal(3))
	global := is("LongComparison", "comparator", "EQ", "expr", halves)
	for _, c := range []struct {
		test object
		want string
	}{
		{is("AllStandardCommunities"), "1:2 65535:65281"},
		{is("AllExtendedCommunities"), "258:1.2.0.3:5 2:1:2 3:1:2 16:1:2 514:65539L:7 770:1:2"},
		{is("AllLargeCommunities"), "large:1:2:3"},
		{is("RouteTargetExtendedCommunities"), "258:1.2.0.3:5 2:1:2 514:65539L:7"},
		{is("SiteOfOriginExtendedCommunities"), "3:1:2"},
		{is("VpnDistinguisherExtendedCommunities"), "16:1:2"},
		{is("ExtendedCommunityGlobalAdministratorMatch", "expr", global), "514:65539L:7"},
		{is("ExtendedCommunityGlobalAdministratorHighMatch", "expr", compares("EQ", 258)), "258:1.2.0.3:5"},
		{is("ExtendedCommunityGlobalAdministratorLowMatch", "expr", compares("EQ", 3)), "258:1.2.0.3:5 514:65539L:7"},
		{is("ExtendedCommunityLocalAdministratorMatch", "expr", between), "258:1.2.0.3:5"},
		{is("CommunityAcl", "lines", lines), "65535:65281"},
		{matching("^1:2", colons), "1:2 large:1:2:3"},
		{matching("^(65538|65537|1)$", is("IntegerValueRendering")), "1:2"},
		{matching("^(no-export|1:2)$", named), "1:2 65535:65281"},
	} {
		selected := is("CommunitySetDifference",
			"initial", is("InputCommunities"), "removalCriterion", is("CommunityNot", "expr", c.test))
		input := ifg.PolicyInput{Route: ifg.Route{Attributes: ifg.Attributes{Communities: given}}}
		got := walkBuilt(t, input, is("SetCommunities", "communitySetExpr", selected))
		equal(t, fmt.Sprint(c.test), got[0].Route.Communities, c.want)
	}
}

func TestCommunitiesAreOrderedByTypeAndThenByValue(t *testing.T) {
	want := []string{"2:3", "2:10", "10:1", "2:1:1", "large:1:2:3", "large:1:2:10", "large:1:10:1"}
	got := slices.SortedFunc(slices.Values(slices.Sorted(slices.Values(want))), compareCommunities)
	equal(t, "the order", fmt.Sprint(got), fmt.Sprint(want))
}

func TestASNumbersThatDependOnTheSession(t *testing.T) {
	for _, c := range []struct {
		as         object
		imports    bool
		path, want string
	}{
		{is("LocalAs"), true, "7", "1 7"},
		{is("RemoteAs"), false, "7", "2 7"},
		{is("LastAs"), false, "{7,8} 9", "7 {7,8} 9"},
		{is("LastAs"), true, "", "1"},
		{is("AutoAs"), true, "7", "7 7"},
		{is("AutoAs"), true, "", "2"},
		{is("AutoAs"), false, "7", "1 7"},
		{is("AsnValue", "as", is("ExplicitAs", "as", 5)), false, "7", "5 7"},
	} {
		input := ifg.PolicyInput{Session: external, Import: c.imports}
		input.Route.ASPath = c.path
		got := walkBuilt(t, input, is("PrependAsPath", "expr", is("LiteralAsList", "list", block{c.as})))
		equal(t, fmt.Sprintf("%+v", c), got[0].Route.ASPath, c.want)
	}
}

func TestADefaultTagGivesWayToOneThatWasSet(t *testing.T) {
	explicit := func(tag int) object { return is("SetTag", "tag", literal(tag)) }
	byDefault := func(tag int) object { return is("SetDefaultTag", "tag", literal(tag)) }
	for want, body := range map[int64]block{
		1: {explicit(1), byDefault(9), byDefault(9)},
		2: {byDefault(9), explicit(2)},
		3: {byDefault(9), byDefault(3)},
		4: {explicit(9), explicit(4)},
	} {
		equal(t, "the tag", walkBuilt(t, ifg.PolicyInput{}, body...)[0].Route.Tag, want)
	}
}

func TestOnlyOSPFStartsFromNoMetric(t *testing.T) {
	for into, want := range map[ifg.Family]int64{ifg.OSPF: 0, ifg.BGP: 7} {
		input := ifg.PolicyInput{Route: ifg.Route{Metric: 7}, Into: into}
		equal(t, string(into), walkBuilt(t, input)[0].Route.Metric, want)
	}
	input := ifg.PolicyInput{Route: ifg.Route{Metric: 7}, Into: ifg.OSPF}
	equal(t, "the IGP's cost", walkBuilt(t, input, is("SetMetric", "metric", is("IgpCost")))[0].Route.Metric, 7)
}

func TestARouteThatIsAlreadyBGPKeepsItsAttributes(t *testing.T) {
	for _, route := range []ifg.Route{{RIB: ifg.BGPRIB}, {Attributes: ifg.Attributes{Origin: "egp"}}} {
		equal(t, "the route", walkBuilt(t, ifg.PolicyInput{Route: route, Into: ifg.BGP})[0].Route, route)
	}
}

func TestALaterClauseSeesWhatWasSetOnlyThroughIntermediateAttributes(t *testing.T) {
	read := do("SetReadIntermediateBgpAttributes")
	write := do("SetWriteIntermediateBgpAttributes")
	stop := do("UnsetWriteIntermediateBgpAttributes")
	seen := accepting(is("MatchMetric", "comparator", "EQ", "metric", literal(5)))
	for name, c := range map[string]struct {
		into ifg.Family
		body block
		want string
	}{
		"into BGP":          {ifg.BGP, block{read, write, setMetric(5), write, seen}, "1"},
		"for a verdict":     {"", block{read, write, setMetric(5), seen}, "1"},
		"into OSPF":         {ifg.OSPF, block{read, write, setMetric(5), seen}, "0"},
		"not read":          {ifg.BGP, block{write, setMetric(5), seen}, "0"},
		"not written":       {ifg.BGP, block{read, setMetric(5), seen}, "0"},
		"no longer written": {ifg.BGP, block{read, write, stop, setMetric(5), seen}, "0"},
		"as of a BGP route": {ifg.BGP, block{read, accepting(is("MatchLocalPreference"))}, "1"},
	} {
		equal(t, name, verdicts(walkBuilt(t, ifg.PolicyInput{Into: c.into}, c.body...)), c.want)
	}
}

func TestAnEnvironmentRunsItsStatementsAroundTheCondition(t *testing.T) {
	for kind, want := range map[string]string{"True": "1 1 2 3", "False": "0 1 2 0"} {
		got := walkBuilt(t, ifg.PolicyInput{}, accepting(is("WithEnvironmentExpr",
			"expr", always(kind),
			"preStatements", block{setMetric(1), is("SetTag", "tag", literal(1))},
			"postStatements", block{is("SetTag", "tag", literal(2))},
			"postTrueStatements", block{is("SetWeight", "weight", literal(3))})))
		r := got[0].Route
		equal(t, kind, fmt.Sprint(verdicts(got), " ", r.Metric, r.Tag, r.Weight), want)
	}
}

func TestWhatIsNotUnderstoodIsTakenBothWays(t *testing.T) {
	communities := func(set, test object) object {
		return is("MatchCommunities", "communitySetExpr", set, "communitySetMatchExpr", test)
	}
	having := func(test object) object { return communities(is("InputCommunities"), is("HasCommunity", "expr", test)) }
	path := func(test object) object { return is("MatchAsPath", "asPathMatchExpr", test) }
	novel := is("Novel")
	for _, c := range []struct {
		condition      object
		verdicts, what string
	}{
		{novel, "01", "Novel"},
		{is("Disjunction", "disjuncts", block{novel, is("Alien")}), "011", "Alien, Novel"},
		{is("Conjunction", "conjuncts", block{novel, novel}), "001", "Novel"},
		{is("MatchPrefixSet", "prefix", novel), "01", "Novel"},
		{is("MatchPrefixSet", "prefix", is("IpPrefix", "ip", novel)), "01", "IpPrefix"},
		{path(novel), "01", "Novel"},
		{path(is("AsPathMatchRegex", "regex", "(")), "01", "the regular expression ("},
		{communities(is("InputCommunities"), novel), "01", "Novel"},
		{communities(novel, is("HasSize", "expr", compares("EQ", 0))), "11", "Novel"},
		{having(novel), "011", "Novel"},
		{having(is("OpaqueExtendedCommunities")), "01", "OpaqueExtendedCommunities"},
	} {
		input := ifg.PolicyInput{Route: bgpRoute("10.0.0.0/8")}
		input.Route.Communities = "1:1 2:1:1"
		got := walkBuilt(t, input, accepting(c.condition))
		subject := fmt.Sprint(c.condition)
		equal(t, subject, verdicts(got), c.verdicts)
		equal(t, subject, got[0].Doubt, "policy ~P on r depends on what bfcov cannot evaluate: "+c.what)
	}
}

func TestAWalkAddsAtMost64Outcomes(t *testing.T) {
	for doubts, want := range map[int]int{5: 32, 7: 64} {
		var body block
		for i := range doubts {
			prepend := is("PrependAsPath", "expr", is("LiteralAsList", "list", block{literal(i)}))
			body = append(body, provided(is("Novel"), prepend))
		}
		policy, device := build(t, body...)
		outcomes := policy.Walk(make([]ifg.Outcome, 3), &ifg.PolicyInput{Device: device})
		paths := map[string]bool{}
		for _, outcome := range outcomes[3:] {
			paths[outcome.Route.ASPath] = true
		}
		equal(t, "outcomes", len(outcomes), 3+want)
		equal(t, "distinct outcomes", len(paths), want)
	}
}
