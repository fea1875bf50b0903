package question

// This file reads which routes a question looked for, which matters when it found none.

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"strings"

	"bfcov/batfish"
	"bfcov/ifg"
	"bfcov/internal/ipv4"
)

// Sought is the routes that routes, bgpRib, evpnRib or lpmRoutes looks for.
type Sought struct {
	Scope
	// Family is empty for routes of any protocol.
	Family ifg.Family
	InVRF  func(name string) bool
}

// SoughtRoutes returns nil if they are not such that a filter could keep them away.
func (a Asked) SoughtRoutes() (*Sought, error) {
	family, err := a.family()
	if err != nil {
		return nil, err
	}
	onlyBackups := strings.EqualFold(a.param("bgpRouteStatus"), "backup")
	if onlyBackups || family == ifg.Static || family == ifg.Connected || family == ifg.Aggregate {
		return nil, nil
	}
	if a.query.Params["exclusions"] != nil {
		return nil, errors.New("it has exclusions")
	}
	vrfs, err := regexp.Compile("^(?:" + cmp.Or(a.param("vrfs"), ".*") + ")$")
	if err != nil {
		return nil, fmt.Errorf("its vrfs are %q", a.param("vrfs"))
	}
	return &Sought{Scope: a.soughtScope(), Family: family, InVRF: vrfs.MatchString}, nil
}

func (a Asked) soughtScope() Scope {
	if ip := ipv4.Address(a.param("ip")); ip.IsValid() {
		return Scope{ipv4.Host(ip), ifg.Covering}
	}
	if a.param("network") == "" {
		return WholeRIB
	}
	match := strings.ToUpper(cmp.Or(a.param("prefixMatchType"), matchNames[ifg.Exact]))
	if scope, known := ScopeOf(match, a.Network().String()); known {
		return scope
	}
	return Scope{a.Network(), ifg.Covering} // there is no longest match only if there is no shorter prefix
}

// wholeFamilies holds the protocol specifiers that select all of one family, or a part that no filter touches.
var wholeFamilies = map[string]ifg.Family{
	"": "", "all": "",
	"bgp": ifg.BGP, "ospf": ifg.OSPF, "isis": ifg.ISIS, "eigrp": ifg.EIGRP, "rip": ifg.RIP,
	"static": ifg.Static, "connected": ifg.Connected, "local": ifg.Connected, "aggregate": ifg.Aggregate,
}

func (a Asked) family() (ifg.Family, error) {
	family, known := wholeFamilies[strings.ToLower(strings.TrimSpace(a.param("protocols")))]
	if !known {
		return "", fmt.Errorf("its protocols are %q, and not one whole family", a.param("protocols"))
	}
	return family, nil
}

// NodeSpecifier returns the question's nodes as the test wrote them.
func (a Asked) NodeSpecifier() string { return a.param("nodes") }

// SelectedNodes returns a question with a row for each of them.
func (a Asked) SelectedNodes() batfish.Query {
	query := a.as("question.nodeproperties.NodePropertiesQuestion", "nodes")
	query.Params["properties"] = "Configuration_Format"
	return query
}
