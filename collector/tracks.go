package collector

import (
	"cmp"
	"slices"
	"strings"

	"github.com/tidwall/gjson"

	"bfcov/ifg"
)

func (d *device) buildTracks() {
	d.Tracks = map[string]*ifg.Track{}
	members(d.model["trackingGroups"], func(name string, method gjson.Result) {
		d.Tracks[name] = d.track(name, method, nil)
	})
}

// track reads a track method. open holds the tracks being read, which a reference must not re-enter.
func (d *device) track(name string, method gjson.Result, open []string) *ifg.Track {
	t := &ifg.Track{
		Name:   name,
		VRF:    cmp.Or(d.VRFs[method.Get("vrf").Str], d.VRFs[method.Get("sourceVrf").Str], d.VRFs[ifg.DefaultVRF]),
		Config: d.named(ifg.KindObject, "track "+strings.TrimPrefix(name, "~CONDITION~")),
	}
	switch class := method.Get("class").Str; class[strings.LastIndexByte(class, '.')+1:] {
	case "TrackInterface":
		t.Interface = d.Interfaces[method.Get("trackedInterface").Str]
		t.Negate = t.Interface == nil
	case "TrackRoute":
		if t.Prefix = prefixOf(method.Get("prefix").Str); method.Get("ribType").Str == "BGP" {
			t.RIB = ifg.BGPRIB
		}
		for _, protocol := range stringsOf(method.Get("protocols")) {
			t.Protocols = append(t.Protocols, ifg.Protocol(protocol))
		}
	case "TrackReachability":
		t.Source, t.Target = address(method.Get("sourceIp").Str), address(method.Get("destinationIp").Str)
	case "NegatedTrackMethod":
		t.Negate, t.Parts = true, []*ifg.Track{d.track(name, method.Get("trackMethod"), open)}
	case "TrackAll":
		for _, part := range method.Get("conjuncts").Array() {
			t.Parts = append(t.Parts, d.track(name, part, open))
		}
	case "TrackMethodReference":
		if id := method.Get("id").Str; !slices.Contains(open, id) {
			t.Parts = []*ifg.Track{d.track(id, d.model["trackingGroups"].Map()[id], append(open, id))}
		}
	}
	return t
}
