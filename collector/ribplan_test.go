package collector_test

import (
	"net/netip"
	"strings"
	"testing"

	"bfcov/collector"
	"bfcov/internal/scenario"
)

func TestPlans(t *testing.T) {
	network, err := collector.Load(t.Context(), scenario.Replay(t, scenario.FatTreeRecording(false)))
	scenario.Must(t, err)
	var nodes []string
	for _, file := range network.Files() {
		nodes = append(nodes, file.Node)
	}
	var leaves []netip.Prefix
	for third := byte(18); third < 36; third++ {
		leaves = append(leaves, netip.PrefixFrom(netip.AddrFrom4([4]byte{10, 0, third, 0}), 24))
	}
	var links []netip.Prefix
	for last := byte(0); last < 216; last += 2 {
		links = append(links, netip.PrefixFrom(netip.AddrFrom4([4]byte{100, 64, 0, last}), 31))
	}
	for name, c := range map[string]struct {
		wanted  []netip.Prefix
		fetched string
		nodes   []string
		want    string
	}{
		"a few prefixes are asked one by one": {leaves[:2], "0.0.0.0/0", nil, "EXACT 10.0.18.0/24, EXACT 10.0.19.0/24"},
		"many are asked as a range":           {leaves, "0.0.0.0/0", nil, "LONGER_PREFIXES 10.0.0.0/18"},
		"a default route stays out of it": {
			append(leaves[:18:18], netip.MustParsePrefix("0.0.0.0/0")), "0.0.0.0/0", nil, "EXACT 0.0.0.0/0, LONGER_PREFIXES 10.0.0.0/18",
		},
		"a range is not fetched again":                  {leaves, "10.0.24.0/21", nodes, "LONGER_PREFIXES 10.0.16.0/21, LONGER_PREFIXES 10.0.32.0/22"},
		"the nodes that lack a whole RIB get one range": {leaves, "0.0.0.0/0", nodes[5:], "LONGER_PREFIXES 10.0.0.0/18"},
		"a range of many rows is halved":                {links, "0.0.0.0/0", nil, "LONGER_PREFIXES 100.64.0.0/25, LONGER_PREFIXES 100.64.0.128/25"},
	} {
		if got := strings.Join(network.Plan(c.wanted, netip.MustParsePrefix(c.fetched), c.nodes...), ", "); got != c.want {
			t.Errorf("%s: got %s, want %s", name, got, c.want)
		}
	}
}
