package walker

// This file compiles the conditions that call nothing and name no list.

import (
	"slices"
	"strings"

	"bfcov/ifg"
	"bfcov/internal/ranges"
)

func (c *compiler) match(e expr) func(*run) bool {
	switch e.Class {
	case "StaticBooleanExpr":
		return static(e.Word())
	case "MatchIpv4":
		return static("True")
	case "MatchProcessAsn": // the model does not show the AS, and the caller has chosen the process
		return func(r *run) bool { return r.input.Route.Protocol.Family() == ifg.EIGRP }
	case "MatchProtocol":
		return oneOf(e, func(r *run) string { return string(r.input.Route.Protocol) })
	case "MatchSourceProtocol":
		return oneOf(e, func(r *run) string { return string(r.input.Route.SourceProtocol) })
	case "MatchTag":
		return c.compare(e, func(route *ifg.Route) int64 { return route.Tag })
	case "MatchMetric":
		return c.compare(e, func(route *ifg.Route) int64 { return route.Metric })
	case "MatchLocalPreference":
		holds := c.compare(e, func(route *ifg.Route) int64 { return int64(route.LocalPref) })
		return func(r *run) bool { return r.seesBGP() && holds(r) }
	case "RouteIsClassful":
		c.has(Prefix)
		return func(r *run) bool { return classful(r.input.Route.Prefix) }
	case "MatchPeerAddress":
		c.has(PeerAddress)
		return oneOf(e, func(r *run) string { return r.session().RemoteIP.String() })
	case "MatchBgpSessionType":
		return c.matchSessionType(e.Words())
	}
	c.has(Context)
	return c.matchContext(e)
}

// matchContext compiles the conditions that testRoutePolicies cannot be given the means to decide.
func (c *compiler) matchContext(e expr) func(*run) bool {
	name := e.Name()
	switch e.Class {
	case "MatchInterface":
		return oneOf(e, func(r *run) string { return r.input.Route.NextHop.Interface })
	case "MatchClusterListLength":
		return c.compare(e, func(route *ifg.Route) int64 { return int64(route.ClusterLength) })
	case "MatchSourceVrf":
		return func(r *run) bool { return r.sourceVRF() == name }
	case "MatchLocalRouteSourcePrefixLength":
		lengths := ranges.List(e.Word())
		return func(r *run) bool { return r.sourceLengthIn(lengths) }
	case "TrackSucceeded":
		return func(r *run) bool { return r.reliesOn(name) }
	}
	return unknown(e.Class)
}

// unknown is a condition that the walker takes both ways.
func unknown(what string) func(*run) bool { return func(r *run) bool { return r.guess(what) } }

func static(kind string) func(*run) bool {
	switch kind {
	case "CallExprContext":
		return func(r *run) bool { return r.inCall }
	case "CallStatementContext":
		return func(r *run) bool { return r.inCallStatement }
	}
	return func(*run) bool { return kind == "True" }
}

func oneOf(e expr, get func(*run) string) func(*run) bool {
	allowed := e.Words()
	return func(r *run) bool { return slices.Contains(allowed, get(r)) }
}

func (c *compiler) compare(e expr, get func(*ifg.Route) int64) func(*run) bool {
	c.has(Numbers)
	holds := c.comparison(e.Comparator(), e.Quantity())
	return func(r *run) bool { return holds(r, get(r.visible())) }
}

func (c *compiler) matchSessionType(types []string) func(*run) bool {
	has := func(family string) bool {
		return slices.ContainsFunc(types, func(name string) bool { return strings.HasPrefix(name, family) })
	}
	internal, external := has("IBGP"), has("EBGP")
	if internal {
		c.has(MatchesIBGP)
	}
	if external {
		c.has(MatchesEBGP)
	}
	return func(r *run) bool {
		if r.input.Session == nil {
			return false
		}
		if r.input.Session.External() {
			return external
		}
		return internal
	}
}

// reliesOn reports whether a track succeeds, and notes it if so.
func (r *run) reliesOn(track string) bool {
	up := strings.Contains("\n"+r.input.Tracks, "\n"+track+"\n")
	if up {
		r.tracks = append(r.tracks, track)
	}
	return up
}

// sourceVRF is the VRF that the route first appeared in. A leaked route keeps its interface.
func (r *run) sourceVRF() string {
	route := &r.input.Route
	iface := r.input.Device.Interfaces[route.NextHop.Interface]
	if iface != nil && route.Protocol.Family() == ifg.Connected {
		return iface.VRF.Name
	}
	if route.VRF != nil {
		return route.VRF.Name
	}
	return ""
}

// sourceLengthIn tests the length of the subnet whose address gave a local route.
func (r *run) sourceLengthIn(lengths ranges.List) bool {
	for _, iface := range r.input.Device.Interfaces {
		for _, address := range iface.Addresses {
			if address.Addr() == r.input.Route.Prefix.Addr() && lengths.Has(address.Bits()) {
				return true
			}
		}
	}
	return false
}
