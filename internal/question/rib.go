package question

// This file has the questions about RIBs.

import (
	"net/netip"
	"slices"
	"strings"

	"bfcov/batfish"
	"bfcov/ifg"
	"bfcov/internal/ipv4"
)

// A Scope is a set of prefixes.
type Scope struct {
	Prefix netip.Prefix
	Match  ifg.Match
}

// WholeRIB is the scope of all prefixes.
var WholeRIB = Scope{ipv4.Everything, ifg.Within}

var matchNames = []string{ifg.Exact: "EXACT", ifg.Within: "LONGER_PREFIXES", ifg.Covering: "SHORTER_PREFIXES"}

// String is also how recordings name the scope.
func (s Scope) String() string { return matchNames[s.Match] + " " + s.Prefix.String() }

// Holds reports whether a prefix is in the scope.
func (s Scope) Holds(prefix netip.Prefix) bool {
	switch s.Match {
	case ifg.Within:
		return s.Prefix.Overlaps(prefix) && s.Prefix.Bits() <= prefix.Bits()
	case ifg.Covering:
		return s.Prefix.Overlaps(prefix) && s.Prefix.Bits() >= prefix.Bits()
	}
	return s.Prefix == prefix
}

// ScopeOf reads the two words of [Scope.String].
func ScopeOf(match, prefix string) (Scope, bool) {
	index := slices.Index(matchNames, match)
	return Scope{ipv4.Prefix(prefix), ifg.Match(index)}, index >= 0
}

// Routes asks for a part of a RIB.
type Routes struct {
	RIB ifg.RIB
	Scope
	// Nodes and Protocols are empty for all.
	Nodes, Protocols []string
	// Backups asks for the routes that are not the best.
	Backups bool
}

// Query returns the question.
func (q Routes) Query() batfish.Query {
	params := map[string]any{"rib": q.RIB.String(), "prefixMatchType": matchNames[q.Match]}
	if q.Scope != WholeRIB {
		params["network"] = q.Prefix.String()
	}
	if len(q.Nodes) > 0 {
		params["nodes"] = batfish.AnyOf(q.Nodes...)
	}
	if len(q.Protocols) > 0 {
		params["protocols"] = strings.Join(q.Protocols, ",")
	}
	if q.Backups {
		params["bgpRouteStatus"] = "BACKUP"
	}
	return batfish.Query{Class: "question.routes.RoutesQuestion", Params: params}
}

// A RouteRow is an entry of a RIB. The route's VRF is for the caller to set.
type RouteRow struct {
	Node, VRF string
	Route     *ifg.Route
}

// Route reads a row of routes, bgpRib or evpnRib; its columns tell which.
func (r Row) Route() RouteRow {
	route := &ifg.Route{Tag: ifg.NoTag}
	node, vrf := decodeRoute(r.json, route)
	return RouteRow{node, vrf, route}
}

// LongestMatch reads a row of lpmRoutes, which names a prefix but not its routes.
func (r Row) LongestMatch() netip.Prefix { return ipv4.Prefix(r.json.Get("Network").Str) }
