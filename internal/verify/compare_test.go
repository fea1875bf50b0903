package verify

import (
	"net/netip"
	"reflect"
	"strings"
	"testing"

	"bfcov/ifg"
)

// pathOf makes a path of hops that are written like "in>device>out".
func pathOf(disposition string, hops ...string) *ifg.Path {
	named := func(name string) *ifg.Interface {
		if name == "" {
			return nil
		}
		return &ifg.Interface{Name: name}
	}
	path := &ifg.Path{Disposition: disposition}
	for _, hop := range hops {
		parts := strings.Split(hop, ">")
		device := &ifg.Device{Name: parts[1]}
		path.Hops = append(path.Hops, &ifg.Hop{In: named(parts[0]), Device: device, Out: named(parts[2])})
	}
	return path
}

func TestAPathMustKeepItsHopsAndOutcome(t *testing.T) {
	const first, second = ">a>e0", "e1>b>"
	for name, c := range map[string]struct {
		was        string
		now        *ifg.Path
		instead    string
		competitor bool
	}{
		"the same":             {"ACCEPTED", pathOf("ACCEPTED", first, second), "", false},
		"another way to leave": {"DELIVERED_TO_SUBNET", pathOf("EXITS_NETWORK", first, second), "", false},
		"a third and a fourth": {"INSUFFICIENT_INFO", pathOf("NEIGHBOR_UNREACHABLE", first, second), "", false},

		"another device":   {"ACCEPTED", pathOf("ACCEPTED", first, "e1>c>"), "ACCEPTED at c", true},
		"another way in":   {"ACCEPTED", pathOf("ACCEPTED", first, "e2>b>"), "ACCEPTED at b", true},
		"another way out":  {"ACCEPTED", pathOf("ACCEPTED", ">a>e2", second), "ACCEPTED at b", true},
		"another outcome":  {"ACCEPTED", pathOf("NULL_ROUTED", first, second), "NULL_ROUTED at b", true},
		"let through":      {"DENIED_IN", pathOf("ACCEPTED", first, second), "ACCEPTED at b", true},
		"denied further":   {"DENIED_IN", pathOf("DENIED_OUT", first, second), "DENIED_OUT at b", true},
		"no route earlier": {"NO_ROUTE", pathOf("NO_ROUTE", first), "NO_ROUTE at a", true},

		"newly denied":   {"ACCEPTED", pathOf("DENIED_OUT", first), "DENIED_OUT at a", false},
		"newly unrouted": {"ACCEPTED", pathOf("NO_ROUTE", first), "NO_ROUTE at a", false},
	} {
		tested := pathOf(c.was, first, second)
		var want *change
		if c.instead != "" {
			want = &change{tested, c.instead, c.competitor}
		}
		if got := comparePath(tested, []*ifg.Path{c.now}); !reflect.DeepEqual(got, want) {
			t.Errorf("%s: got %+v, want %+v", name, got, want)
		}
	}
}

func TestAPathMayBeAnyOfSeveral(t *testing.T) {
	now := []*ifg.Path{pathOf("ACCEPTED", ">a>"), pathOf("ACCEPTED", ">b>")}
	if got := comparePath(pathOf("ACCEPTED", ">b>"), now); got != nil {
		t.Errorf("got %+v", got)
	}
}

func TestWhatMakesARouteTheSame(t *testing.T) {
	tested := ifg.Route{Protocol: "bgp", NextHop: ifg.NextHop{Interface: "e0"}, Attributes: ifg.Attributes{ASPath: "1"}}
	for name, c := range map[string]struct {
		edit func(*ifg.Route)
		same bool
	}{
		"metric":    {func(r *ifg.Route) { r.Metric = 7 }, true},
		"router ID": {func(r *ifg.Route) { r.Originator = netip.MustParseAddr("10.0.0.1") }, true},
		"protocol":  {func(r *ifg.Route) { r.Protocol = "ibgp" }, false},
		"next hop":  {func(r *ifg.Route) { r.NextHop.Interface = "e1" }, false},
		"AS path":   {func(r *ifg.Route) { r.ASPath = "1 2" }, false},
	} {
		other := tested
		c.edit(&other)
		if got := sameAs(&tested)(&other); got != c.same {
			t.Errorf("with another %s, it is the same: %v", name, got)
		}
	}
}

func TestOnlyARouteThatRanksHigherPushesIn(t *testing.T) {
	tested := &ifg.Route{Protocol: "ospf", Admin: 110, Metric: 20}
	for rival, want := range map[ifg.Route]bool{
		{Protocol: "bgp", Admin: 109, Metric: 30}:    true,
		{Protocol: "bgp", Admin: 111, Metric: 10}:    false,
		{Protocol: "ospfIA", Admin: 110, Metric: 30}: true,
		{Protocol: "ospf", Admin: 110, Metric: 19}:   true,
		{Protocol: "ospf", Admin: 110, Metric: 20}:   false,
		{Protocol: "ospf", Admin: 110, Metric: 21}:   false,
	} {
		if got := mayOutrank(&rival, tested); got != want {
			t.Errorf("%s at distance %d and metric %d: got %v", rival.Protocol, rival.Admin, rival.Metric, got)
		}
	}
}

func TestPacketsShareAQuestionOnlyIfNothingReadsTheirHeaders(t *testing.T) {
	for name, c := range map[string]struct {
		hop  ifg.Hop
		want string
	}{
		"plain forwarding": {ifg.Hop{}, "10.0.0.1"},
		"a filter":         {ifg.Hop{Filters: []ifg.FilterInput{{}}}, "headers"},
		"NAT":              {ifg.Hop{Translations: []ifg.Translation{{}}}, "headers"},
		"a packet policy":  {ifg.Hop{PacketPolicy: &ifg.FilterInput{}}, "headers"},
	} {
		destination := netip.MustParseAddr("10.0.0.1")
		path := &ifg.Path{Headers: "headers", Destination: destination, Hops: []*ifg.Hop{{}, &c.hop}}
		if got := questionKey(path); got != c.want {
			t.Errorf("%s: got %q, want %q", name, got, c.want)
		}
	}
}
