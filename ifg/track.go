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
	ping := Connection{From: t.prober(), Source: t.Source, Destination: t.Target, Protocol: "ICMP"}
	if ping.From == nil {
		return Connection{}, false
	}
	if !ping.Source.IsValid() {
		ping.Source = ping.From.Addresses[0].Addr()
	}
	return ping, true
}

// prober returns the interface with the track's source address. If the track names none, it is the
// one on the target's subnet, or else the first with an address.
func (t *Track) prober() *Interface {
	if t.Source.IsValid() {
		return t.VRF.Device.owner(t.Source, t.VRF)
	}
	if attached, _ := t.VRF.attached(t.Target); attached != nil {
		return attached
	}
	for _, iface := range t.VRF.Interfaces {
		if iface.Active && len(iface.Addresses) > 0 {
			return iface
		}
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
		probe, ok := t.probe()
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
