package question

// This file reads the parameters of a test's question.

import (
	"cmp"
	"fmt"
	"maps"
	"net/netip"
	"slices"
	"strings"

	"bfcov/batfish"
	"bfcov/ifg"
	"bfcov/internal/ipv4"
)

// An Asked is a question that a test asked, with its variables filled in.
type Asked struct{ query batfish.Query }

// AskedOf wraps a question.
func AskedOf(query batfish.Query) Asked { return Asked{query} }

// Query returns the question.
func (a Asked) Query() batfish.Query { return a.query }

// Kind returns the last part of the question's class, such as RoutesQuestion.
func (a Asked) Kind() string { return shortClass(a.query.Class) }

// Inner returns the question of which filterTable passes on some rows, if this is filterTable.
func (a Asked) Inner() (Asked, bool) {
	inner, ok := a.query.Params["innerQuestion"].(map[string]any)
	class, _ := inner["class"].(string)
	params := maps.Clone(inner)
	delete(params, "class")
	return Asked{batfish.Query{Class: strings.TrimPrefix(class, "org.batfish."), Params: params}}, ok
}

func (a Asked) param(name string) string {
	if value := a.query.Params[name]; value != nil {
		return fmt.Sprint(value)
	}
	return ""
}

// Narrows reports whether a parameter has a value that selects less than all.
func (a Asked) Narrows(name string) bool {
	return !slices.Contains([]string{"", ".*", "/.*/", "map[]"}, a.param(name))
}

// WithinDevices reports whether only the configuration of the nodes in its rows can change the answer.
func (a Asked) WithinDevices() bool {
	return a.query.Class == testPoliciesClass || a.query.Class == testFiltersClass
}

// RIB returns the RIB that a question about routes reads.
func (a Asked) RIB() ifg.RIB {
	switch strings.ToLower(a.param("rib")) {
	case "bgp":
		return ifg.BGPRIB
	case "evpn":
		return ifg.EVPNRIB
	}
	return ifg.MainRIB
}

// Network returns the prefix that a question about routes names. It is invalid if there is none.
func (a Asked) Network() netip.Prefix { return ipv4.Prefix(a.param("network")).Masked() }

// ReadsWholeTables reports whether a question about routes is for every prefix.
func (a Asked) ReadsWholeTables() bool {
	network := a.param("network")
	return network == "" || network == ipv4.Everything.String() && a.param("prefixMatchType") == matchNames[ifg.Within]
}

// CompleteScope returns the prefixes for which an answer about routes holds every best route of its
// nodes. It reports false if the question leaves some out.
func (a Asked) CompleteScope() (Scope, bool) {
	scope, known := ScopeOf(a.param("prefixMatchType"), a.Network().String())
	if a.param("network") == "" {
		scope = WholeRIB
	}
	unfiltered := a.isOrLacks("protocols", "all") &&
		a.isOrLacks("vrfs", ".*") &&
		a.param("bgpRouteStatus") == "" &&
		a.query.Params["exclusions"] == nil
	return scope, known && unfiltered
}

// NarrowsProtocols reports whether a question about routes leaves out those of some protocol.
func (a Asked) NarrowsProtocols() bool { return !a.isOrLacks("protocols", "all") }

// OnlyBest reports whether a question about BGP routes leaves out the backups.
func (a Asked) OnlyBest() bool {
	return strings.EqualFold(cmp.Or(a.param("bgpRouteStatus"), "best"), "best")
}

// OnAllNodes reports whether the question surely selects every node.
func (a Asked) OnAllNodes() bool { return a.isOrLacks("nodes", ".*") }

func (a Asked) isOrLacks(name, value string) bool {
	return a.param(name) == "" || a.param(name) == value
}

// Exports reports whether a question runs its policies as on export.
func (a Asked) Exports() bool { return strings.EqualFold(a.param("direction"), "out") }

// IgnoresFilters reports whether a question about flows lets every packet through every ACL.
func (a Asked) IgnoresFilters() bool { return a.param("ignoreFilters") == "true" }

// EdgeType returns the type that a question about edges is for.
func (a Asked) EdgeType() EdgeType {
	if a.param("edgeType") == "" {
		return Layer3
	}
	return EdgeType(strings.ToLower(a.param("edgeType")))
}

// Action returns what a search of filters looks for, or "".
func (a Asked) Action() string { return a.param("action") }

// IgnoresComposites reports whether a comparison of filters was told to leave out the generated
// ones. A search always takes them in.
func (a Asked) IgnoresComposites() bool { return a.param("ignoreComposites") == "true" }

// ListsOnlyUnreachable reports whether a question is for the sessions that are set up alike on both
// sides, and still do not come up.
func (a Asked) ListsOnlyUnreachable() bool {
	return strings.EqualFold(a.param("status"), "NOT_ESTABLISHED")
}
