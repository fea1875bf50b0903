package topology_test

import (
	"regexp"
	"slices"
	"strings"
	"testing"
)

func TestBridgesFindsEachWayThroughLayer2(t *testing.T) {
	f := replay(t)
	for name, c := range map[string]struct {
		from, to string
		want     []string
	}{
		"both ways round the ring": {"hosts Ethernet1.10", "hosts Ethernet2", []string{
			"Ethernet1 on a, vlan 10 on a, Ethernet4 on a, ge-0/0/0.0 on c, vlan TEN on c, ge-0/0/1.0 on c, " +
				"Ethernet4 on b, Ethernet5 on b",
			"Ethernet1 on a, vlan 10 on a, Port-Channel1 on a, Port-Channel1 on b, Ethernet5 on b",
		}},
		"a native VLAN": {"hosts Ethernet1", "hosts Ethernet4", []string{"Ethernet1 on a, Ethernet5 on a"}},
		"between VLAN interfaces": {
			"a Vlan20", "b Vlan20", []string{"Port-Channel1 on a, Port-Channel1 on b, vlan 20 on b"}},
		"to a subinterface":         {"a Vlan20", "hosts Ethernet1.20", []string{"Ethernet1 on a"}},
		"to one with another tag":   {"a Vlan20", "hosts Ethernet1.10", nil},
		"to another VLAN":           {"a Vlan20", "b Vlan30", nil},
		"a tag that is not allowed": {"hosts Ethernet1.30", "b Vlan30", nil},
		"into a port that is down":  {"hosts Ethernet3", "hosts Ethernet2", nil},
		"out of one":                {"hosts Ethernet2", "hosts Ethernet3", nil},
		"one cable":                 {"west GigabitEthernet0/0.1", "east GigabitEthernet0/0.1", nil},
	} {
		expect(t, name, f.bridges(c.from, c.to), c.want...)
	}
}

func TestASnapshotWithNoCablesHasNoBridges(t *testing.T) {
	f := replay(t)
	f.network.Wired = false
	expect(t, "ways", f.bridges("a Vlan20", "b Vlan20"))
	expect(t, "asked", f.asked)
}

func TestASearchThatIsCutShortFailsOnlyIfItFoundNothing(t *testing.T) {
	f := replay(t)
	ways := f.bridges("hosts Ethernet5", "mesh9 Vlan1")
	if len(ways) == 0 || !strings.HasSuffix(ways[0], " on mesh9") {
		t.Errorf("got %d ways into the mesh", len(ways))
	}
	got := outcome(count(f.Bridges(f.iface("hosts Ethernet5"), f.iface("hosts Ethernet2"))))
	expect(t, "out of the mesh", got, "0 the layer 2 network between them is too meshed to search")
}

func TestNoWayComesToASwitchTwice(t *testing.T) {
	switches := regexp.MustCompile(`mesh\d+`)
	for _, way := range replay(t).bridges("hosts Ethernet5", "mesh9 Vlan1") {
		visits := slices.Compact(switches.FindAllString(way, -1))
		if distinct := slices.Compact(slices.Sorted(slices.Values(visits))); len(distinct) < len(visits) {
			t.Fatalf("it goes by %s", way)
		}
	}
}
