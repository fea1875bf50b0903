package simulate

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"net/netip"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/tidwall/gjson"

	"bfcov/batfish"
	"bfcov/collector"
	"bfcov/ifg"
	"bfcov/internal/scenario"
)

const zooRecording = "testdata/policy-zoo.bfcov"

func generatedRoutes(count int) []map[string]any {
	rng := rand.New(rand.NewPCG(7, 7))
	pick := func(options ...string) string { return options[rng.IntN(len(options))] }
	some := func(options ...string) []string {
		return slices.DeleteFunc(options, func(string) bool { return rng.IntN(5) < 3 })
	}
	var routes []map[string]any
	for range count {
		routes = append(routes, routeJSON(ifg.Route{
			Prefix:   netip.MustParsePrefix(pick("10.1.0.0/16", "10.1.2.0/24", "10.1.2.128/25", "10.9.9.0/30", "172.20.3.0/24", "8.8.0.0/16", "0.0.0.0/0")),
			Protocol: "bgp", NextHop: ifg.NextHop{IP: netip.MustParseAddr(pick("192.0.2.1", "192.0.2.2"))},
			Metric: 10 * rng.Int64N(3), Tag: []int64{ifg.NoTag, 0, 4, 9}[rng.IntN(4)],
			Attributes: ifg.Attributes{
				ASPath:      strings.Join(append(some("100", "200", "666", "64600"), pick("300", "400", "{5,300}")), " "),
				Communities: strings.Join(some("1:1", "2:2", "2:30", "3:3", "large:1:2:3"), " "),
				Origin:      "igp", LocalPref: 100 * uint32(1+rng.IntN(2)),
			},
		}))
	}
	return routes
}

func compareWalker(t *testing.T, snapshot *batfish.Snapshot) {
	network, err := collector.Load(t.Context(), snapshot)
	scenario.Must(t, err)
	s := New(snapshot, network)
	query := batfish.Query{Class: "question.testroutepolicies.TestRoutePoliciesQuestion", Params: map[string]any{
		"policies": "ZOO", "direction": "IN", "inputRoutes": generatedRoutes(150),
	}}
	clauses := func(elements []*ifg.Element) (names []string) {
		for _, e := range elements {
			names = append(names, e.Name)
		}
		slices.Sort(names)
		return slices.Compact(names)
	}
	verdicts, matched := map[string]bool{}, map[*ifg.Element]bool{}
	scenario.Must(t, snapshot.Table(t.Context(), "generated routes", query, func(row gjson.Result) error {
		device, want := network.Device(row.Get("Node.name").Str), s.readPolicyRow(row)
		outcomes := s.walker(device).Policy("ZOO").Walk(nil, &ifg.PolicyInput{Device: device, Policy: "ZOO", Route: want.input, Into: ifg.BGP, Import: true})
		got := outcomes[0]
		if len(outcomes) > 1 || got.Permit != want.permit || want.permit && got.Route != want.output {
			t.Errorf("%s on %+v\n got %+v\nwant %v %+v", device.Name, want.input, outcomes, want.permit, want.output)
		}
		if traced := clauses(network.Traced(device, want.trace)); !s.walker(device).Untraced() && !slices.Equal(clauses(got.Config), traced) {
			t.Errorf("%s on %+v: matched %v, want %v", device.Name, want.input, clauses(got.Config), traced)
		}
		verdicts[fmt.Sprint(device.Name, want.permit)] = true
		for _, e := range got.Config {
			matched[e] = true
		}
		return nil
	}))
	if len(verdicts) != 12 {
		t.Errorf("not each of the six vendors both permits and denies: %v", verdicts)
	}
	for _, e := range network.Elements() {
		if e.Kind == ifg.KindClause && !matched[e] {
			t.Errorf("no generated route reaches %s", e)
		}
	}
}

func TestWalkerAgreesWithBatfish(t *testing.T) { compareWalker(t, scenario.Replay(t, zooRecording)) }

func TestLiveWalkerAgreesWithBatfish(t *testing.T) {
	client, err := batfish.NewClient(batfish.Config{URL: scenario.Live(t)})
	scenario.Must(t, err)
	snapshot, remove, err := client.Scratch(t.Context(), scenario.Load(t, "policy-zoo").Files)
	scenario.Must(t, err)
	defer remove()
	snapshot.Record()
	compareWalker(t, snapshot)
	if scenario.Rerecording() {
		var recording bytes.Buffer
		scenario.Must(t, snapshot.Save(&recording))
		scenario.Must(t, os.WriteFile(zooRecording, recording.Bytes(), 0o644))
	}
}
