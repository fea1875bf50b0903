package walker

// This file compiles tests on one community.

import (
	"cmp"
	"fmt"
	"net/netip"
	"slices"
	"strconv"
	"strings"

	"bfcov/internal/ipv4"
	"bfcov/internal/question"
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
	if ip, err := netip.ParseAddr(text); err == nil {
		return int64(ipv4.Number(ip))
	}
	value, _ := strconv.ParseInt(text, 0, 64) // "large" counts as 0
	return value
}

// compareCommunities orders by type, and then by the last two fields.
func compareCommunities(a, b string) int {
	last := min(typeOf(a), typeOf(b))
	return cmp.Or(
		cmp.Compare(typeOf(a), typeOf(b)),
		cmp.Compare(field(a, last-1), field(b, last-1)),
		cmp.Compare(field(a, last), field(b, last)),
	)
}

func routeTarget(global, local int64) string {
	if global > 0xffff {
		return fmt.Sprintf("514:%dL:%d", global, local)
	}
	return fmt.Sprintf("2:%d:%d", global, local)
}

// communityKinds holds the tests that take no argument.
var communityKinds = map[string]test[string]{
	"AllStandardCommunities":              ofType(standard, anyCommunity),
	"AllExtendedCommunities":              ofType(extended, anyCommunity),
	"AllLargeCommunities":                 ofType(large, anyCommunity),
	"RouteTargetExtendedCommunities":      ofSubtype(0x02),
	"SiteOfOriginExtendedCommunities":     ofSubtype(0x03),
	"VpnDistinguisherExtendedCommunities": ofSubtype(0x10),
	"OpaqueExtendedCommunities":           ofType(extended, unknownTest[string]("OpaqueExtendedCommunities")),
}

func anyCommunity(*run, string) bool { return true }

func ofType(kind int, holds test[string]) test[string] {
	return func(r *run, community string) bool { return typeOf(community) == kind && holds(r, community) }
}

// ofSubtype tests an extended community whose administrator is an AS or an address.
func ofSubtype(subtype int64) test[string] {
	return ofType(extended, func(_ *run, community string) bool {
		kind := field(community, 0)
		return kind&0xff == subtype && kind>>8 <= 2
	})
}

// A communityPart is some bits of a field of one type of community.
type communityPart struct {
	kind, field, shift int
	mask               int64
}

const allBits = -1

// communityParts holds the tests on a number within a community.
var communityParts = map[string]communityPart{
	"StandardCommunityHighMatch":                    {standard, 0, 0, allBits},
	"StandardCommunityLowMatch":                     {standard, 1, 0, allBits},
	"ExtendedCommunityGlobalAdministratorMatch":     {extended, 1, 0, allBits},
	"ExtendedCommunityGlobalAdministratorHighMatch": {extended, 1, 16, allBits},
	"ExtendedCommunityGlobalAdministratorLowMatch":  {extended, 1, 0, 0xffff},
	"ExtendedCommunityLocalAdministratorMatch":      {extended, 2, 0, allBits},
}

func (p communityPart) test(holds test[int64]) test[string] {
	return ofType(p.kind, func(r *run, community string) bool {
		return holds(r, field(community, p.field)>>p.shift&p.mask)
	})
}

func (c *compiler) communityTest(e expr) test[string] {
	if kind, ok := communityKinds[e.Class]; ok {
		return kind
	}
	if part, ok := communityParts[e.Class]; ok {
		return part.test(c.numberTest(e.Operand()))
	}
	switch e.Class {
	case "CommunityIs":
		want := e.Word()
		return func(_ *run, community string) bool { return community == want }
	case "CommunityIn":
		set := c.communitySet(e.Subject())
		return func(r *run, community string) bool { return slices.Contains(set(r), community) }
	case "CommunityAcl":
		return acl(e.Lines(), func(line expr) test[string] { return c.communityTest(line.Test()) })
	case "CommunityMatchAll":
		return all(e.Operands(), c.communityTest)
	case "CommunityMatchAny":
		return some(e.Operands(), c.communityTest)
	case "CommunityNot":
		return not(c.communityTest(e.Operand()))
	case "CommunityMatchExprReference":
		return c.communityTest(c.definition(question.CommunityMatchExprs, e.Name()).Expr())
	case "CommunityMatchRegex":
		matches := regex(e.Word())
		render := rendering(e.Rendering())
		return func(r *run, community string) bool { return matches(r, render(community)) }
	}
	return unknownTest[string](e.Class)
}

// rendering compiles the way a community is written for a regular expression to match.
func rendering(e expr) func(string) string {
	switch e.Class {
	case "SpecialCasesRendering":
		special := e.SpecialCases()
		fallback := rendering(e.Rendering())
		return func(community string) string { return cmp.Or(special[community], fallback(community)) }
	case "IntegerValueRendering":
		return asInteger
	}
	return withColons
}

func asInteger(community string) string {
	if typeOf(community) != standard {
		return ""
	}
	return strconv.FormatInt(field(community, 0)<<16|field(community, 1), 10)
}

func withColons(community string) string {
	if typeOf(community) == extended {
		return ""
	}
	return strings.TrimPrefix(community, "large:")
}
