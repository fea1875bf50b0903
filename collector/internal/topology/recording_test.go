package topology_test

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"sync"
	"testing"

	"bfcov/batfish"
	"bfcov/collector/internal/gap"
	"bfcov/collector/internal/model"
	"bfcov/collector/internal/topology"
	"bfcov/ifg"
	"bfcov/internal/question"
	"bfcov/internal/scenario"
)

const recording = "testdata/network.bfcov"

// written returns the network in testdata, with a mesh of switches beside it.
func written(t *testing.T) *scenario.Scenario {
	t.Helper()
	s := scenario.Unmarked(t, "testdata/network.txtar")
	cables := string(s.Files["cables"])
	delete(s.Files, "cables")
	cables += addMesh(s.Files)
	s.Files["batfish/layer1_topology.json"] = layer1(cables)
	return s
}

// addMesh adds switches that are each joined to all others, and returns their cables.
func addMesh(files map[string][]byte) (cables string) {
	const size = 9
	const config = "!RANCID-CONTENT-TYPE: arista\nhostname mesh%d\n" +
		"interface Vlan1\ninterface Ethernet1-%d\n switchport\n"
	for i := 1; i <= size; i++ {
		files[fmt.Sprintf("configs/mesh%d.cfg", i)] = fmt.Appendf(nil, config, i, size)
		for j := 1; j < i; j++ {
			cables += fmt.Sprintf("mesh%[1]d Ethernet%[2]d mesh%[2]d Ethernet%[1]d\n", i, j)
		}
	}
	return cables
}

func layer1(cables string) []byte {
	const edge = `{"node1": {"hostname": %q, "interfaceName": %q}, "node2": {"hostname": %q, "interfaceName": %q}}`
	var edges []string
	for cable := range strings.Lines(cables) {
		words := strings.Fields(cable)
		edges = append(edges, fmt.Sprintf(edge, words[0], words[1], words[2], words[3]))
	}
	return []byte(`{"edges": [` + strings.Join(edges, ",\n") + `]}`)
}

func TestLiveTopologyIsAsRecorded(t *testing.T) {
	snapshot := written(t).Record(t)
	live := open(t, snapshot).overview()
	scenario.Save(t, snapshot, recording)
	expect(t, "the replay", replay(t).overview(), live...)
}

// A fixture is a topology over a snapshot that notes the tables asked for, and can spoil them.
type fixture struct {
	*topology.Topology
	t        *testing.T
	network  *model.Network
	snapshot *batfish.Snapshot
	// failure, if set, is the outcome of every table. dropped tells which rows to lose.
	failure error
	dropped func(question.Row) bool

	mu    sync.Mutex
	asked []string
}

func open(t *testing.T, snapshot *batfish.Snapshot) *fixture {
	t.Helper()
	network, err := model.Load(t.Context(), snapshot, &gap.List{})
	scenario.Must(t, err)
	f := &fixture{t: t, network: network, snapshot: snapshot}
	f.Topology = topology.New(f, network)
	return f
}

func replay(t *testing.T) *fixture {
	t.Helper()
	return open(t, written(t).Replay(t, recording))
}

func replayScenario(t *testing.T, name string) *fixture {
	t.Helper()
	s := scenario.Load(t, name)
	return open(t, s.Replay(t, s.Recording()))
}

func (f *fixture) Table(ctx context.Context, name string, query batfish.Query, each batfish.RowFunc) error {
	f.mu.Lock()
	f.asked = append(f.asked, name)
	f.mu.Unlock()
	if f.failure != nil {
		return f.failure
	}
	return f.snapshot.Table(ctx, name, query, question.Each(func(row question.Row) error {
		if f.dropped != nil && f.dropped(row) {
			return nil
		}
		return each(row.JSON())
	}))
}

// overview needs every table.
func (f *fixture) overview() []string {
	return slices.Concat(
		f.sessions("west"),
		f.neighbors("west GigabitEthernet0/0"),
		f.bridges("hosts Ethernet1.10", "hosts Ethernet2"),
	)
}

// iface takes a node and a name.
func (f *fixture) iface(text string) *ifg.Interface {
	node, name, _ := strings.Cut(text, " ")
	return f.network.Devices[node].Interfaces[name]
}

// fetched repeats a lookup once what it needs is there.
func fetched[T any](f *fixture, lookup func() (T, error)) T {
	f.t.Helper()
	_, _ = lookup() // it only queues the table
	scenario.Must(f.t, f.Fetch(f.t.Context()))
	value, err := lookup()
	scenario.Must(f.t, err)
	return value
}

// sessions describes those of a node, VRF by VRF.
func (f *fixture) sessions(node string) []string {
	f.t.Helper()
	side := func(s *ifg.Session) string {
		if s == nil {
			return "none"
		}
		const format = "%s peer %s: %s AS%d to %s AS%d"
		return fmt.Sprintf(format, s.Peer.VRF, s.Peer.Address, s.LocalIP, s.LocalAS, s.RemoteIP, s.RemoteAS)
	}
	var all []string
	for _, vrf := range f.network.Devices[node].OrderedVRFs {
		for _, s := range fetched(f, func() ([]*ifg.Session, error) { return f.Sessions(vrf) }) {
			all = append(all, side(s), "  "+side(s.Reverse))
			if s.Reverse != nil && s.Reverse.Reverse != s {
				f.t.Errorf("%s is not the reverse of its reverse", s)
			}
		}
	}
	return all
}

func (f *fixture) neighbors(iface string) []string {
	f.t.Helper()
	var all []string
	for _, local := range f.iface(iface).IGPs {
		found := fetched(f, func() ([]*ifg.IGPInterface, error) { return f.Neighbors(local) })
		all = append(all, fmt.Sprint(local.Process.Family, " ", found))
	}
	return all
}

func (f *fixture) bridges(a, b string) []string {
	f.t.Helper()
	var all []string
	for _, way := range fetched(f, func() ([][]ifg.Fact, error) { return f.Bridges(f.iface(a), f.iface(b)) }) {
		var steps []string
		for _, fact := range way {
			steps = append(steps, strings.TrimPrefix(fact.String(), "interface "))
		}
		all = append(all, strings.Join(steps, ", "))
	}
	return all
}

func expect(t *testing.T, what string, got []string, want ...string) {
	t.Helper()
	if !slices.Equal(got, want) {
		t.Errorf("%s: got\n%s\nwant\n%s", what, strings.Join(got, "\n"), strings.Join(want, "\n"))
	}
}
