package question

import (
	"cmp"
	"net/netip"
	"slices"
	"strings"

	"github.com/tidwall/gjson"

	"bfcov/ifg"
	"bfcov/internal/ipv4"
)

// A Track is a condition that routes or policies depend on. It watches one of Interface, Prefix and
// Target, or else all of Parts.
type Track struct {
	// Name is the model's, and Written the one in the text.
	Name, Written string
	VRF           string
	Negate        bool

	Interface      string
	Prefix         netip.Prefix
	RIB            ifg.RIB
	Protocols      []ifg.Protocol
	Source, Target netip.Addr
	Parts          []Track
}

// Tracks reads the node's tracks. One that refers to another has that as a part.
func (n Node) Tracks() []Track {
	return membersOf(n.members["trackingGroups"], func(name string, method gjson.Result) Track {
		return n.track(name, method, nil)
	})
}

// track reads a method. open holds the tracks being read, which a reference must not re-enter.
func (n Node) track(name string, method gjson.Result, open []string) Track {
	t := Track{
		Name:    name,
		Written: strings.TrimPrefix(name, "~CONDITION~"),
		VRF:     cmp.Or(method.Get("vrf").Str, method.Get("sourceVrf").Str),
	}
	part := func(method gjson.Result) Track { return n.track(name, method, open) }
	switch shortClass(method.Get("class").Str) {
	case "TrackInterface":
		t.Interface = method.Get("trackedInterface").Str
	case "TrackRoute":
		t.Prefix = ipv4.Prefix(method.Get("prefix").Str)
		t.Protocols = listOf(method.Get("protocols"), func(p gjson.Result) ifg.Protocol { return ifg.Protocol(p.Str) })
		if method.Get("ribType").Str == "BGP" {
			t.RIB = ifg.BGPRIB
		}
	case "TrackReachability":
		t.Source = ipv4.Address(method.Get("sourceIp").Str)
		t.Target = ipv4.Address(method.Get("destinationIp").Str)
	case "NegatedTrackMethod":
		t.Negate = true
		t.Parts = []Track{part(method.Get("trackMethod"))}
	case "TrackAll":
		t.Parts = listOf(method.Get("conjuncts"), part)
	case "TrackMethodReference":
		if id := method.Get("id").Str; !slices.Contains(open, id) {
			t.Parts = []Track{n.track(id, n.members["trackingGroups"].Map()[id], append(open, id))}
		}
	}
	return t
}
