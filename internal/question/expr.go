package question

import (
	"math"
	"net/netip"
	"slices"
	"strings"

	"github.com/tidwall/gjson"
)

// An Expr is a statement or an expression of Batfish's policy language, or a line of a list. Its
// class says which of the methods apply; the others give zero values.
type Expr struct {
	// Class is the last part of its Java class, such as MatchPrefixSet.
	Class   string
	members map[string]gjson.Result
}

func exprOf(value gjson.Result) Expr {
	members := value.Map()
	return Expr{shortClass(members["class"].Str), members}
}

// first returns the one of some members that the expression has. Classes name alike things unalike.
func (e Expr) first(names ...string) gjson.Result {
	for _, name := range names {
		if value, ok := e.members[name]; ok {
			return value
		}
	}
	return gjson.Result{}
}

func (e Expr) child(names ...string) Expr      { return exprOf(e.first(names...)) }
func (e Expr) children(names ...string) []Expr { return listOf(e.first(names...), exprOf) }

// Name returns the policy, list, track or VRF that it refers to.
func (e Expr) Name() string {
	return e.first("name", "calledPolicyName", "defaultPolicy", "trackName", "sourceVrf").Str
}

// Word returns its one constant: the type of a static statement or condition, a regular expression,
// a community, an OSPF metric type, or a range of lengths.
func (e Expr) Word() string {
	return e.first("type", "regex", "community", "metricType", "matchLength").Str
}

// Words returns its constants: protocols, peers, interfaces, types of session or communities.
func (e Expr) Words() []string {
	return stringsOf(e.first("protocols", "peers", "interfaces", "types", "communitySet"))
}

// Operand returns the one expression that it wraps.
func (e Expr) Operand() Expr { return e.child("expr") }

// Operands returns the expressions that it joins.
func (e Expr) Operands() []Expr {
	return e.children("conjuncts", "disjuncts", "subroutines", "exprs", "list")
}

// Subject returns what a match looks at, or what a statement sets or takes from.
func (e Expr) Subject() Expr {
	return e.child("prefix", "ip", "asPathExpr", "communitySetExpr", "initial")
}

// Test returns what a match, a line or a removal holds its subject to.
func (e Expr) Test() Expr {
	return e.child("prefixSet", "asPathMatchExpr", "communitySetMatchExpr", "communityMatchExpr",
		"removalCriterion", "comparison")
}

// Quantity returns the number that it sets, compares with or repeats by.
func (e Expr) Quantity() Expr {
	return e.child("metric", "tag", "localPreference", "weight", "rhs", "prefixLength", "number", "as")
}

// Comparator returns EQ, GE, GT, LE or LT.
func (e Expr) Comparator() string { return e.first("comparator", "cmp").Str }

// Literal returns the value of a constant number or AS.
func (e Expr) Literal() int64 { return e.first("value", "as").Int() }

// Change returns what an increment or a decrement adds.
func (e Expr) Change() int64 { return e.members["addend"].Int() - e.members["subtrahend"].Int() }

// Halves returns the two numbers of which a community or a long number is made.
func (e Expr) Halves() (high, low Expr) {
	return e.child("highExpr", "gaExpr"), e.child("lowExpr", "laExpr")
}

// Lines returns the lines of a list, of which the first that matches decides.
func (e Expr) Lines() []Expr { return e.children("lines") }

// Permits reports the action of a line.
func (e Expr) Permits() bool { return e.members["action"].Str == permit }

// If reads a conditional statement.
func (e Expr) If() (guard Expr, then, otherwise []Expr) {
	return e.child("guard"), e.children("trueStatements"), e.children("falseStatements")
}

// Clause reads a statement that shows in a trace.
func (e Expr) Clause() (Trace, []Expr) {
	return Trace{e.members["traceElement"]}, e.children("innerStatements")
}

// Environment returns the statements around a condition: before it, after it, and after it holds.
func (e Expr) Environment() (before, after, afterTrue []Expr) {
	return e.children("preStatements"), e.children("postStatements"), e.children("postTrueStatements")
}

// Origin returns the origin that a statement sets.
func (e Expr) Origin() string { return e.members["originType"].Get("originType").Str }

// NextHop returns the first address of a constant next hop.
func (e Expr) NextHop() netip.Addr {
	ip, _ := netip.ParseAddr(e.members["ips"].Get("0").Str) // a discard has none
	return ip
}

// Rendering returns how communities are written for a regular expression, or the way to fall back on.
func (e Expr) Rendering() Expr { return e.child("communityRendering", "fallbackRendering") }

// SpecialCases returns the communities that a rendering writes by name.
func (e Expr) SpecialCases() map[string]string {
	cases := map[string]string{}
	for community, name := range e.members["specialCases"].Map() {
		cases[community] = name.Str
	}
	return cases
}

// PrefixRanges reads an explicit set of prefixes.
func (e Expr) PrefixRanges() []PrefixRange {
	return listOf(e.members["prefixSpace"], func(entry gjson.Result) PrefixRange {
		prefix, lengths, ranged := strings.Cut(entry.Str, ":")
		if !ranged {
			_, lengths, _ = strings.Cut(prefix, "/")
		}
		r := prefixRangeOf(prefix, lengths)
		r.Permit = true
		return r
	})
}

// An ASRange holds both of its ends.
type ASRange struct{ First, Last int64 }

// ASRanges returns the ranges that consecutive hops of a path must be in, and whether those hops
// must start and end the path.
func (e Expr) ASRanges() (all []ASRange, atStart, atEnd bool) {
	all = listOf(e.members["asRanges"], func(r gjson.Result) ASRange {
		return ASRange{rangeEnd(r, "lower", 0, +1), rangeEnd(r, "upper", math.MaxUint32, -1)}
	})
	return all, e.members["anchorStart"].Bool(), e.members["anchorEnd"].Bool()
}

func rangeEnd(r gjson.Result, side string, unbounded, inwards int64) int64 {
	end := r.Get(side + "Endpoint")
	switch {
	case !end.Exists():
		return unbounded
	case r.Get(side+"BoundType").Str == "OPEN":
		return end.Int() + inwards
	}
	return end.Int()
}

// Mentions returns the names that a condition refers to, and whether it negates anything, at any depth.
func (e Expr) Mentions() (names []string, negates bool) {
	negates = e.Class == "Not"
	if name, ok := e.members["name"]; ok {
		names = []string{name.Str}
	}
	for _, member := range e.members {
		for _, item := range member.Array() {
			if item.IsObject() {
				inner, innerNegates := exprOf(item).Mentions()
				names = slices.Concat(names, inner)
				negates = negates || innerNegates
			}
		}
	}
	return names, negates
}
