package collector_test

import (
	"errors"
	"fmt"
	"net/netip"
	"slices"
	"strings"
	"testing"

	"github.com/tidwall/gjson"

	"bfcov/batfish"
	"bfcov/collector"
	"bfcov/ifg"
	"bfcov/internal/scenario"
)

// A fixture is a recording, loaded.
type fixture struct {
	*collector.Network
	snapshot  *batfish.Snapshot
	questions []batfish.Question
}

func loadFile(t *testing.T, recording string) fixture {
	t.Helper()
	snapshot := scenario.Replay(t, recording)
	network, err := collector.Load(t.Context(), snapshot)
	scenario.Must(t, err)
	questions, err := snapshot.Questions(t.Context(), nil)
	scenario.Must(t, err)
	return fixture{network, snapshot, questions}
}

func load(t *testing.T, name string) fixture {
	t.Helper()
	return loadFile(t, scenario.Load(t, name).Recording())
}

func (f fixture) vrf(node string) *ifg.VRF { return f.Device(node).VRFs[ifg.DefaultVRF] }

// firstRow returns the first question of a name, and the first row of its answer.
func (f fixture) firstRow(t *testing.T, call string) (batfish.Question, gjson.Result) {
	t.Helper()
	named := func(q batfish.Question) bool { return strings.HasPrefix(collector.QuestionName(q), call) }
	q := f.questions[slices.IndexFunc(f.questions, named)]
	var rows []gjson.Result
	scenario.Must(t, f.snapshot.Answer(t.Context(), q, gjson.ParseBytes, func(row gjson.Result) error {
		rows = append(rows, row)
		return nil
	}))
	return q, rows[0]
}

// fetched looks something up, and again after a fetch if it is pending.
func fetched[T any](t *testing.T, f fixture, lookup func() (T, error)) T {
	t.Helper()
	found, err := lookup()
	if errors.Is(err, ifg.ErrPending) {
		scenario.Must(t, f.Fetch(t.Context()))
		found, err = lookup()
	}
	scenario.Must(t, err)
	return found
}

func prints(t *testing.T, what string, value any, want string) {
	t.Helper()
	if got := fmt.Sprint(value); got != want {
		t.Errorf("%s:\n got %s\nwant %s", what, got, want)
	}
}

func TestANetworkHasItsFilesDevicesAndLinks(t *testing.T) {
	f := load(t, "bgp-policies")
	var paths []string
	for _, file := range f.Files() {
		paths = append(paths, file.Path)
	}
	prints(t, "files", paths, "[configs/depot.cfg configs/hub.cfg configs/shop.cfg]")
	prints(t, "a device", f.Device("hub").Name, "hub")
	prints(t, "there is no such device", f.Device("mars") == nil, "true")
	prints(t, "links", f.Links(), "[[depot hub] [hub shop]]")
	prints(t, "the model's name", f.Model(f.Device("hub"))["name"], "hub")
}

func TestSplittingListsAddsTheirEntries(t *testing.T) {
	f := load(t, "bgp-policies")
	shared := func() (names []string) {
		for _, e := range f.Elements() {
			if strings.HasPrefix(e.Name, "SHARED") {
				names = append(names, e.Name)
			}
		}
		return names
	}
	prints(t, "whole", shared(), "[SHARED]")
	f.SplitLists()
	prints(t, "split", shared(), "[SHARED permit 100.64.0.0/10 le 24 SHARED permit 0.0.0.0/0]")
}

func TestLookupsOfRoutes(t *testing.T) {
	f := load(t, "bgp-policies")
	prefix := netip.MustParsePrefix("100.64.1.0/24")
	covering := fetched(t, f, func() ([]*ifg.Route, error) {
		return f.Routes(ifg.MainRIB, f.vrf("shop"), prefix, ifg.Covering)
	})
	prints(t, "covering", covering,
		"[bgp route 100.64.1.0/24 via 172.16.0.5 on shop bgp route 0.0.0.0/0 via 172.16.0.5 on shop]")
	for protocol, want := range map[ifg.Protocol]string{
		"connected": "[connected route 100.64.1.0/24 via Loopback1 on depot]",
		"static":    "[]",
	} {
		routes := fetched(t, f, func() ([]*ifg.Route, error) { return f.RoutesFrom(protocol, f.vrf("depot"), prefix) })
		prints(t, string(protocol), routes, want)
	}
	size, err := f.MainRIBSize(t.Context())
	scenario.Must(t, err)
	prints(t, "size", size, "18")
	prints(t, "cheap", f.MainRIBIsCheap(), "true")
}

func TestBackupsAreApartFromTheBestRoutes(t *testing.T) {
	f := loadFile(t, "internal/tested/testdata/hops.bfcov")
	backups := fetched(t, f, func() ([]*ifg.Route, error) {
		return f.Backups(ifg.BGPRIB, f.vrf("near"), netip.MustParsePrefix("10.7.0.0/16"))
	})
	prints(t, "backups", backups, "[bgp route 10.7.0.0/16 via 10.0.1.2 in the BGP RIB on near]")
}

func TestLookupsOfEdges(t *testing.T) {
	f := load(t, "bgp-policies")
	sessions := fetched(t, f, func() ([]*ifg.Session, error) { return f.Sessions(f.vrf("shop")) })
	prints(t, "sessions", sessions, "[BGP session between shop (172.16.0.6) and hub (172.16.0.5)]")

	f = load(t, "igp-chain")
	local := f.Device("old").Interfaces["GigabitEthernet0/0"].IGPs[0]
	neighbors := fetched(t, f, func() ([]*ifg.IGPInterface, error) { return f.Neighbors(local) })
	prints(t, "neighbours", neighbors[0].Interface, "interface GigabitEthernet0/0 on join")

	f = load(t, "switching")
	left := f.Device("left").Interfaces["Vlan30"]
	right := f.Device("right").Interfaces["GigabitEthernet0/0"]
	bridges := fetched(t, f, func() ([][]ifg.Fact, error) { return f.Bridges(left, right) })
	prints(t, "bridges", bridges, "[[vlan 30 on left interface GigabitEthernet0/0 on left "+
		"interface Ethernet1 on bridge vlan 30,40 on bridge interface Ethernet2 on bridge]]")
}

func TestTheReadersOfRows(t *testing.T) {
	f := load(t, "flows")
	const entry = "[acl-entry 101: permit tcp any object-group FARM eq 443 on lone]"
	q, row := f.firstRow(t, "testFilters")
	prints(t, "matched", f.Matched(f.Device("lone"), row), entry)
	facts, err := f.Facts(q.Query(), row)
	scenario.Must(t, err)
	prints(t, "facts", facts, entry)

	_, row = f.firstRow(t, "traceroute(headers={dstIps=10.66.0.1}")
	paths, err := f.Paths(row.Get("Flow"), row.Get("Traces"))
	scenario.Must(t, err)
	prints(t, "paths", paths, "[path from 10.1.0.1 to 10.66.0.1 over entry (NULL_ROUTED)]")

	f = loadFile(t, "internal/asked/testdata/lab.bfcov")
	_, row = f.firstRow(t, "testRoutePolicies")
	prints(t, "traced", f.Traced(f.Device("r1"), row.Get("Trace")), "[policy-clause IN 10 on r1]")
	prints(t, "the route", f.BGPRoute(row.Get("Input_Route")).Prefix, "10.66.0.0/16")
}

// The recording has no EVPN routes but those of the answer.
func TestPlainTakesNoAnswerAsComplete(t *testing.T) {
	for plain, want := range map[bool]error{false: nil, true: ifg.ErrPending} {
		f := loadFile(t, "internal/asked/testdata/lab.bfcov")
		if plain {
			f.Plain()
		}
		q, _ := f.firstRow(t, "evpnRib")
		_, err := f.Tests(t.Context(), []batfish.Question{q}, func(int, int) {})
		scenario.Must(t, err)
		_, err = f.Routes(ifg.EVPNRIB, f.vrf("v1"), netip.MustParsePrefix("10.82.0.0/24"), ifg.Exact)
		if err != want {
			t.Errorf("with plain %t, the lookup gave %v", plain, err)
		}
	}
}

func TestKeepAnswerReadsTheAnswer(t *testing.T) {
	f := load(t, "bgp-policies")
	q := f.questions[0]
	scenario.Must(t, collector.KeepAnswer(t.Context(), f.snapshot, q))
	q.Name = "another"
	if err := collector.KeepAnswer(t.Context(), f.snapshot, q); !errors.Is(err, batfish.ErrNoAnswer) {
		t.Errorf("a question with no answer gave %v", err)
	}
}

func TestATestedFileHasItsRowsAndWarnings(t *testing.T) {
	file, err := collector.ReadTested("seen", []byte("Node,Interface\nr1,Loopback0"))
	scenario.Must(t, err)
	prints(t, "rows", fmt.Sprintf("%s", file.Rows()), `[{"interface":"Loopback0","node":"r1"}]`)

	file, err = collector.ReadTested("seen", []byte("[]"))
	scenario.Must(t, err)
	prints(t, "warnings", file.Warnings(), "[seen has no rows]")

	_, err = collector.ReadTested("seen", nil)
	prints(t, "the error", err, "seen: it is neither JSON nor CSV with a known header")
}

func TestTheWaysToCountAreNamedAsReportsHaveThem(t *testing.T) {
	all := []collector.Covers{
		collector.CoversRows, collector.CoversSpace, collector.CoversNothing, collector.CoversUnknown,
	}
	prints(t, "names", all, "[rows space nothing unknown]")
}
