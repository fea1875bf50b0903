package walker

// This file compiles sets of communities, and tests on a whole set.

import (
	"fmt"
	"slices"
	"strings"

	"bfcov/ifg"
	"bfcov/internal/question"
)

func (c *compiler) matchCommunities(e expr) statement {
	set := c.communitySet(e.Subject())
	holds := c.setTest(e.Test())
	condition := when(func(r *run) bool { return holds(r, set(r)) })
	return c.listed(e.Test().Name(), condition, ifg.KindCommunityList)
}

// A communitySet gives sorted communities.
type communitySet func(*run) []string

func (c *compiler) communitySet(e expr) communitySet {
	c.has(Communities)
	switch e.Class {
	case "InputCommunities":
		return func(r *run) []string { return strings.Fields(r.visible().Communities) }
	case "LiteralCommunitySet":
		return literalSet(e.Words())
	case "CommunitySetReference":
		return literalSet(c.definition(question.CommunitySets, e.Name()).Communities())
	case "CommunitySetExprReference":
		return c.communitySet(c.definition(question.CommunitySetExprs, e.Name()).Expr())
	case "CommunitySetDifference":
		return difference(c.communitySet(e.Subject()), c.communityTest(e.Test()))
	case "CommunitySetUnion", "CommunityExprsSet":
		return union(compileAll(e.Operands(), c.communitySet))
	case "StandardCommunityHighLowExprs":
		high, low := c.halves(e)
		return func(r *run) []string { return []string{fmt.Sprintf("%d:%d", high(r), low(r))} }
	case "RouteTargetExtendedCommunityExpr":
		global, local := c.halves(e)
		return func(r *run) []string { return []string{routeTarget(global(r), local(r))} }
	}
	class := e.Class
	return func(r *run) []string {
		r.guess(class)
		return nil
	}
}

func literalSet(communities []string) communitySet {
	slices.Sort(communities)
	return func(*run) []string { return communities }
}

func difference(initial communitySet, removes test[string]) communitySet {
	return func(r *run) []string {
		return slices.DeleteFunc(slices.Clone(initial(r)), func(community string) bool { return removes(r, community) })
	}
}

func union(parts []communitySet) communitySet {
	return func(r *run) []string {
		var all []string
		for _, part := range parts {
			all = append(all, part(r)...)
		}
		slices.Sort(all)
		return slices.Compact(all)
	}
}

func (c *compiler) setLine(line expr) test[[]string] { return c.setTest(line.Test()) }

// setTest compiles a test on all of a route's communities.
func (c *compiler) setTest(e expr) test[[]string] {
	switch e.Class {
	case "CommunitySetAcl":
		return acl(e.Lines(), c.setLine)
	case "CommunitySetMatchAll":
		return all(e.Operands(), c.setTest)
	case "CommunitySetMatchAny":
		return some(e.Operands(), c.setTest)
	case "CommunitySetNot":
		return not(c.setTest(e.Operand()))
	case "CommunitySetMatchExprReference":
		return c.setTest(c.definition(question.CommunitySetMatchExprs, e.Name()).Expr())
	case "HasCommunity":
		holds := c.communityTest(e.Operand())
		return func(r *run, set []string) bool {
			return slices.ContainsFunc(set, func(community string) bool { return holds(r, community) })
		}
	case "HasSize":
		holds := c.numberTest(e.Operand())
		return func(r *run, set []string) bool { return holds(r, int64(len(set))) }
	case "CommunitySetMatchRegex":
		return setRegex(regex(e.Word()), rendering(e.Rendering().Rendering()))
	}
	return unknownTest[[]string](e.Class)
}

// setRegex matches the communities as one text, in the order of their values.
func setRegex(matches test[string], render func(string) string) test[[]string] {
	return func(r *run, set []string) bool {
		ordered := slices.SortedFunc(slices.Values(set), compareCommunities)
		for i, community := range ordered {
			ordered[i] = render(community)
		}
		return matches(r, strings.Join(ordered, " "))
	}
}
