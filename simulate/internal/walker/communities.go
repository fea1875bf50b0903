package walker

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/tidwall/gjson"

	"bfcov/ifg"
)

// Batfish writes a standard community with one colon, an extended one with two, a large one with three.
const (
	standard = 1 + iota
	extended
	large
)

func typeOf(community string) int { return strings.Count(community, ":") }

// field returns a part of a community as a number.
func field(community string, index int) int64 {
	text := strings.TrimSuffix(strings.Split(community, ":")[index], "L")
	if ip := address(text); ip.IsValid() {
		return int64(number(ip))
	}
	value, _ := strconv.ParseInt(text, 0, 64) // "large" counts as 0
	return value
}

func (c *compiler) matchCommunities(n node) statement {
	set, holds := c.communitySet(parse(n.m["communitySetExpr"])), c.setTest(n.m["communitySetMatchExpr"])
	return c.listed(n.m["communitySetMatchExpr"].Get("name").Str, test(func(r *run) bool { return holds(r, set(r)) }), ifg.KindCommunityList)
}

// communitySet compiles an expression that gives sorted communities.
func (c *compiler) communitySet(n node) func(*run) []string {
	c.has(Communities)
	literal := func(list gjson.Result) func(*run) []string {
		var set []string
		for _, community := range list.Array() {
			set = append(set, community.Str)
		}
		slices.Sort(set)
		return func(*run) []string { return set }
	}
	switch n.class {
	case "InputCommunities":
		return func(r *run) []string { return strings.Fields(r.visible().Communities) }
	case "LiteralCommunitySet":
		return literal(n.m["communitySet"])
	case "CommunitySetReference":
		return literal(c.definition("communitySets", n.m["name"].Str))
	case "CommunitySetExprReference":
		return c.communitySet(parse(c.definition("communitySetExprs", n.m["name"].Str)))
	case "CommunitySetDifference":
		initial, remove := c.communitySet(parse(n.m["initial"])), c.communityTest(n.m["removalCriterion"])
		return func(r *run) []string {
			return slices.DeleteFunc(slices.Clone(initial(r)), func(community string) bool { return remove(r, community) })
		}
	case "CommunitySetUnion", "CommunityExprsSet":
		var parts []func(*run) []string
		for _, part := range n.m["exprs"].Array() {
			parts = append(parts, c.communitySet(parse(part)))
		}
		return func(r *run) []string {
			var union []string
			for _, part := range parts {
				union = append(union, part(r)...)
			}
			slices.Sort(union)
			return slices.Compact(union)
		}
	case "StandardCommunityHighLowExprs":
		high, low := c.number(n.m["highExpr"]), c.number(n.m["lowExpr"])
		return func(r *run) []string { return []string{fmt.Sprintf("%d:%d", high(r), low(r))} }
	case "RouteTargetExtendedCommunityExpr":
		global, local := c.number(n.m["gaExpr"]), c.number(n.m["laExpr"])
		return func(r *run) []string {
			if global(r) > 0xffff {
				return []string{fmt.Sprintf("514:%dL:%d", global(r), local(r))}
			}
			return []string{fmt.Sprintf("2:%d:%d", global(r), local(r))}
		}
	}
	return func(r *run) []string {
		r.guess(n.class)
		return nil
	}
}

// setTest compiles a test on all of a route's communities.
func (c *compiler) setTest(value gjson.Result) func(*run, []string) bool {
	switch n := parse(value); n.class {
	case "CommunitySetAcl":
		return acl(n.m["lines"], func(line gjson.Result) func(*run, []string) bool { return c.setTest(line.Get("communitySetMatchExpr")) })
	case "CommunitySetMatchAll":
		return all(n.m["exprs"], c.setTest)
	case "CommunitySetMatchAny":
		return some(n.m["exprs"], c.setTest)
	case "CommunitySetNot":
		return not(c.setTest(n.m["expr"]))
	case "CommunitySetMatchExprReference":
		return c.setTest(c.definition("communitySetMatchExprs", n.m["name"].Str))
	case "HasCommunity":
		holds := c.communityTest(n.m["expr"])
		return func(r *run, set []string) bool {
			return slices.ContainsFunc(set, func(community string) bool { return holds(r, community) })
		}
	case "HasSize":
		holds := c.numberTest(n.m["expr"])
		return func(r *run, set []string) bool { return holds(r, int64(len(set))) }
	case "CommunitySetMatchRegex":
		matches, render := regex(n.m["regex"].Str), rendering(n.m["communityRendering"].Get("communityRendering"))
		return func(r *run, set []string) bool {
			ordered := slices.SortedFunc(slices.Values(set), func(a, b string) int {
				last := min(typeOf(a), typeOf(b))
				return cmp.Or(typeOf(a)-typeOf(b), cmp.Compare(field(a, last-1), field(b, last-1)), cmp.Compare(field(a, last), field(b, last)))
			})
			for i, community := range ordered {
				ordered[i] = render(community)
			}
			return matches(r, strings.Join(ordered, " "))
		}
	default:
		return unknownTest[[]string](n.class)
	}
}

// communityTest compiles a test on one community.
func (c *compiler) communityTest(value gjson.Result) func(*run, string) bool {
	n := parse(value)
	is := func(kind int, holds func(*run, string) bool) func(*run, string) bool {
		return func(r *run, community string) bool {
			return typeOf(community) == kind && (holds == nil || holds(r, community))
		}
	}
	part := func(kind, index int, shift int, mask int64) func(*run, string) bool {
		holds := c.numberTest(n.m["expr"])
		return is(kind, func(r *run, community string) bool { return holds(r, field(community, index)>>shift&mask) })
	}
	subtype := func(want int64) func(*run, string) bool {
		return is(extended, func(_ *run, community string) bool {
			return field(community, 0)&0xff == want && field(community, 0)>>8 <= 2
		})
	}
	switch n.class {
	case "CommunityIs":
		want := n.m["community"].Str
		return func(_ *run, community string) bool { return community == want }
	case "CommunityIn":
		set := c.communitySet(parse(n.m["communitySetExpr"]))
		return func(r *run, community string) bool { return slices.Contains(set(r), community) }
	case "CommunityAcl":
		return acl(n.m["lines"], func(line gjson.Result) func(*run, string) bool {
			return c.communityTest(line.Get("communityMatchExpr"))
		})
	case "CommunityMatchAll":
		return all(n.m["exprs"], c.communityTest)
	case "CommunityMatchAny":
		return some(n.m["exprs"], c.communityTest)
	case "CommunityNot":
		return not(c.communityTest(n.m["expr"]))
	case "CommunityMatchExprReference":
		return c.communityTest(c.definition("communityMatchExprs", n.m["name"].Str))
	case "CommunityMatchRegex":
		matches, render := regex(n.m["regex"].Str), rendering(n.m["communityRendering"])
		return func(r *run, community string) bool { return matches(r, render(community)) }
	case "AllStandardCommunities":
		return is(standard, nil)
	case "AllExtendedCommunities":
		return is(extended, nil)
	case "AllLargeCommunities":
		return is(large, nil)
	case "RouteTargetExtendedCommunities":
		return subtype(2)
	case "SiteOfOriginExtendedCommunities":
		return subtype(3)
	case "VpnDistinguisherExtendedCommunities":
		return subtype(0x10)
	case "StandardCommunityHighMatch":
		return part(standard, 0, 0, -1)
	case "StandardCommunityLowMatch":
		return part(standard, 1, 0, -1)
	case "ExtendedCommunityGlobalAdministratorMatch":
		return part(extended, 1, 0, -1)
	case "ExtendedCommunityGlobalAdministratorHighMatch":
		return part(extended, 1, 16, -1)
	case "ExtendedCommunityGlobalAdministratorLowMatch":
		return part(extended, 1, 0, 0xffff)
	case "ExtendedCommunityLocalAdministratorMatch":
		return part(extended, 2, 0, -1)
	case "OpaqueExtendedCommunities":
		return is(extended, unknownTest[string](n.class))
	}
	return unknownTest[string](n.class)
}

// rendering compiles the way a community is written for a regular expression to match.
func rendering(value gjson.Result) func(string) string {
	switch n := parse(value); n.class {
	case "SpecialCasesRendering":
		special, fallback := n.m["specialCases"].Map(), rendering(n.m["fallbackRendering"])
		return func(community string) string { return cmp.Or(special[community].Str, fallback(community)) }
	case "IntegerValueRendering":
		return func(community string) string {
			if typeOf(community) != standard {
				return ""
			}
			return strconv.FormatInt(field(community, 0)<<16|field(community, 1), 10)
		}
	}
	return func(community string) string {
		if typeOf(community) == extended {
			return ""
		}
		return strings.TrimPrefix(community, "large:")
	}
}
