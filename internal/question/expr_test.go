package question_test

import (
	"slices"
	"strings"
	"testing"

	"bfcov/internal/question"
)

func TestThePartsOfARecordedPolicy(t *testing.T) {
	onEachVersion(t, "policy-zoo", func(r recording) {
		statements := r.node("junos").Definitions(question.RoutingPolicies)["INNER"].Body().Statements()
		r.expect(statements, "[{Class:If}, {Class:TraceableStatement}, {Class:If}]")
		guard, then, _ := statements[0].If()
		r.expect(list(guard, guard.Subject(), guard.Test(), guard.Test().Name()),
			"[{Class:MatchCommunities}, {Class:InputCommunities}, {Class:CommunitySetMatchExprReference}, PAIR]")
		trace, inner := then[0].Clause()
		r.expect(trace.Links(), "[{Structure:{Type:policy-statement term Name:INNER term A}}]")
		guard, then, otherwise := inner[0].If()
		r.expect(list(guard.Word(), then[0].Word(), otherwise[0].Word()), "[CallExprContext, ReturnTrue, ExitAccept]")

		lines := r.node("ios").Definitions(question.ASPathAccessLists)["1"].Expr().Lines()
		r.expect(mapped(lines, question.Expr.Permits), "[false, true]")
	})
}

func TestClassesNameAlikeThingsUnalike(t *testing.T) {
	const child = `{"class":"a.b$X"}`
	for _, c := range []struct {
		members, value string
		read           func(question.Expr) any
		want           string
	}{
		{"name calledPolicyName defaultPolicy trackName sourceVrf", `"x"`, untyped(question.Expr.Name), "x"},
		{"type regex community metricType matchLength", `"x"`, untyped(question.Expr.Word), "x"},
		{"protocols peers interfaces types communitySet", `["x","y"]`, untyped(question.Expr.Words), "[x, y]"},
		{"expr", child, untyped(question.Expr.Operand), "{Class:X}"},
		{"conjuncts disjuncts subroutines exprs list", "[" + child + "]", untyped(question.Expr.Operands),
			"[{Class:X}]"},
		{"prefix ip asPathExpr communitySetExpr initial", child, untyped(question.Expr.Subject), "{Class:X}"},
		{"prefixSet asPathMatchExpr communitySetMatchExpr", child, untyped(question.Expr.Test), "{Class:X}"},
		{"communityMatchExpr removalCriterion comparison", child, untyped(question.Expr.Test), "{Class:X}"},
		{"metric tag localPreference weight", child, untyped(question.Expr.Quantity), "{Class:X}"},
		{"rhs prefixLength number as", child, untyped(question.Expr.Quantity), "{Class:X}"},
		{"communityRendering fallbackRendering", child, untyped(question.Expr.Rendering), "{Class:X}"},
		{"comparator cmp", `"GE"`, untyped(question.Expr.Comparator), "GE"},
		{"value as", "7", untyped(question.Expr.Literal), "7"},
		{"addend", "7", untyped(question.Expr.Change), "7"},
		{"subtrahend", "7", untyped(question.Expr.Change), "-7"},
		{"originType", `{"originType":"igp"}`, untyped(question.Expr.Origin), "igp"},
		{"ips", `["1.1.1.1","2.2.2.2"]`, untyped(question.Expr.NextHop), "1.1.1.1"},
		{"specialCases", `{"0:0":"internet"}`, untyped(question.Expr.SpecialCases), "map[0:0:internet]"},
		{"highExpr gaExpr", child, halves, "[{Class:X}, {}]"},
		{"lowExpr laExpr", child, halves, "[{}, {Class:X}]"},
		{"preStatements", "[{}]", environment, "[[{}], [], []]"},
		{"postStatements", "[{}]", environment, "[[], [{}], []]"},
		{"postTrueStatements", "[{}]", environment, "[[], [], [{}]]"},
	} {
		for member := range strings.FieldsSeq(c.members) {
			e := definition(`{"` + member + `":` + c.value + "}").Expr()
			expect(t, list(member, c.read(e)), brief(list(member, c.want)))
		}
	}
}

func untyped[T any](read func(question.Expr) T) func(question.Expr) any {
	return func(e question.Expr) any { return read(e) }
}

func halves(e question.Expr) any      { return list(e.Halves()) }
func environment(e question.Expr) any { return list(e.Environment()) }

func TestRangesHoldBothOfTheirEnds(t *testing.T) {
	expect(t, definition(`{"prefixSpace":["0.0.1.0/24","0.0.2.0/23:25-27"]}`).Expr().PrefixRanges(), `
		[{Base:256 Wildcard:255 Shortest:24 Longest:24 Permit:true},
		{Base:512 Wildcard:511 Shortest:25 Longest:27 Permit:true}]`)
	ranges := definition(`{"anchorStart":true,"asRanges":[{},
		{"lowerEndpoint":3,"lowerBoundType":"CLOSED","upperEndpoint":7,"upperBoundType":"OPEN"},
		{"lowerEndpoint":3,"lowerBoundType":"OPEN","upperEndpoint":7,"upperBoundType":"CLOSED"}]}`)
	expect(t, list(ranges.Expr().ASRanges()), "[[{Last:4294967295}, {First:3 Last:6}, {First:4 Last:7}], true, false]")
	expect(t, list(definition(`{"anchorEnd":true}`).Expr().ASRanges()), "[[], false, true]")
}

func TestMentionsLooksAtAnyDepth(t *testing.T) {
	for text, want := range map[string]string{
		`{"class":"a.Not"}`: "[[], true]",
		`{"name":"A","set":{"name":"B"},"comment":"a.Not"}`:                  "[[A, B], false]",
		`{"conjuncts":[{"class":"a.Not","expr":{"name":"A"}},{"name":"B"}]}`: "[[A, B], true]",
	} {
		names, negates := definition(text).Expr().Mentions()
		slices.Sort(names)
		expect(t, list(names, negates), want)
	}
}
