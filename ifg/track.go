package ifg

import (
	"maps"
	"net/netip"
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
		if probe, ok := t.probe(); ok {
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
func (t *Track) probe() (Connection, bool) {
	from, source := t.VRF.Device.owner(t.Source, t.VRF), t.Source
	if !source.IsValid() {
		if from, _ = t.VRF.attached(t.Target); from == nil {
			if i := slices.IndexFunc(t.VRF.Interfaces, func(i *Interface) bool { return i.Active && len(i.Addresses) > 0 }); i >= 0 {
				from = t.VRF.Interfaces[i]
			}
		}
		if source = (netip.Addr{}); from != nil {
			source = from.Addresses[0].Addr()
		}
	}
	return Connection{From: from, Source: source, Destination: t.Target, Protocol: "ICMP"}, from != nil
}

func (in *inference) succeeds(t *Track) bool {
	var up bool
	switch {
	case t.Interface != nil:
		up = t.Interface.Active
	case t.Prefix.IsValid():
		up = len(in.trackedRoutes(t)) > 0
	case t.Target.IsValid():
		if probe, ok := t.probe(); ok {
			forward, reverse, err := in.simulator.Connect(probe)
			up = in.ok(err) && len(forward) > 0 && len(reverse) > 0
		}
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
