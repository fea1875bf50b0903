package ifg

import (
	"maps"
	"slices"
	"strings"
)

var trackRule = &rule[*Track]{
	name:  "track",
	doc:   "A track needs its own lines and what it watches, unless it succeeds because that is absent.",
	infer: inferTrack,
}

func inferTrack(in *inference, t *Track) {
	in.need(facts(t.Config)...)
	switch {
	case t.Negate:
	case t.Interface != nil:
		in.need(t.Interface)
	case t.Prefix.IsValid():
		in.anyOf(each(in.trackedRoutes(t)))
	case t.Target.IsValid():
		if probe, ok := in.probe(t); ok {
			in.need(probe)
		} else {
			in.gap("no interface to send the probe to %s from", t.Target)
		}
	default:
		in.need(facts(t.Parts)...)
	}
}

func (in *inference) trackedRoutes(t *Track) []*Route {
	return filter(in.routes(t.RIB, t.VRF, t.Prefix, Exact), func(r *Route) bool {
		return len(t.Protocols) == 0 || slices.Contains(t.Protocols, r.Protocol)
	})
}

// probe is the ping with which a track tests reachability.
func (in *inference) probe(t *Track) (Connection, bool) {
	ping := Connection{From: in.prober(t), Source: t.Source, Destination: t.Target, Protocol: "ICMP"}
	if ping.From == nil {
		return Connection{}, false
	}
	if !ping.Source.IsValid() {
		ping.Source = ping.From.Addresses[0].Addr()
	}
	return ping, true
}

// prober returns the interface with the track's source address, or else the one by which the probe leaves.
func (in *inference) prober(t *Track) *Interface {
	if t.Source.IsValid() {
		return t.VRF.Device.owner(t.Source, t.VRF)
	}
	const deepest = 10 // as in Batfish's FIB
	hop := nextHop{vrf: t.VRF, ip: t.Target}
	for range deepest {
		if attached, _ := t.VRF.attached(hop.ip); attached != nil {
			return attached
		}
		resolvers := in.resolvers(hop)
		if len(resolvers) == 0 {
			break
		}
		route := resolvers[0].route
		if out := t.VRF.Device.Interfaces[route.NextHop.Interface]; out != nil && len(out.Addresses) > 0 {
			return out
		}
		next, recursive := route.recursive()
		if !recursive {
			break
		}
		hop = next
	}
	return nil
}

func (in *inference) succeeds(t *Track) bool {
	var up bool
	switch {
	case t.Interface != nil:
		up = t.Interface.Active
	case t.Prefix.IsValid():
		up = len(in.trackedRoutes(t)) > 0
	case t.Target.IsValid():
		probe, ok := in.probe(t)
		up = ok && in.connects(probe)
	default:
		up = len(filter(t.Parts, in.succeeds)) == len(t.Parts)
	}
	return up != t.Negate
}

// successfulTracks gives the Tracks of a PolicyInput. Only BGP's policies can test a track.
func (in *inference) successfulTracks(vrf *VRF) string {
	if vrf == nil || vrf.BGP == nil || len(vrf.BGP.Tracks) == 0 {
		return ""
	}
	var names strings.Builder
	for _, name := range slices.Sorted(maps.Keys(vrf.Device.Tracks)) {
		if slices.Contains(vrf.BGP.Tracks, name) && in.succeeds(vrf.Device.Tracks[name]) {
			names.WriteString(name + "\n")
		}
	}
	return names.String()
}
