package walker

// This file holds the walker to what testRoutePolicies answered.

import (
	"fmt"
	"math/rand/v2"
	"net/netip"
	"regexp"
	"slices"
	"strings"
	"testing"

	"bfcov/batfish"
	"bfcov/ifg"
	"bfcov/internal/question"
	"bfcov/internal/scenario"
)

const (
	zooRecording      = "testdata/policy-zoo.bfcov"
	policiesRecording = "testdata/policies.bfcov"
)

func TestTheZooAgreesWithBatfish(t *testing.T) { compareZoo(t, scenario.Replay(t, zooRecording)) }

func TestLiveTheZooAgreesWithBatfish(t *testing.T) {
	snapshot := live(t, scenario.Load(t, "policy-zoo").Files)
	compareZoo(t, snapshot)
	scenario.Save(t, snapshot, zooRecording)
}

func TestEachPolicyAgreesWithBatfish(t *testing.T) {
	comparePolicies(t, scenario.Replay(t, policiesRecording))
}

func TestLiveEachPolicyAgreesWithBatfish(t *testing.T) {
	snapshot := live(t, policyFiles(t))
	comparePolicies(t, snapshot)
	scenario.Save(t, snapshot, policiesRecording)
}

func TestTheRecordingIsOfThePoliciesAsTheyStand(t *testing.T) {
	snapshot := scenario.Replay(t, policiesRecording)
	for name, want := range policyFiles(t) {
		got, err := snapshot.File(t.Context(), name)
		scenario.Must(t, err)
		equal(t, name, string(got), string(want))
	}
}

func policyFiles(t *testing.T) map[string][]byte {
	return scenario.Unmarked(t, "testdata/policies.txtar").Files
}

func live(t *testing.T, files map[string][]byte) *batfish.Snapshot {
	client, err := batfish.NewClient(batfish.Config{URL: scenario.Live(t)})
	scenario.Must(t, err)
	snapshot, remove, err := client.Scratch(t.Context(), files)
	scenario.Must(t, err)
	t.Cleanup(remove)
	snapshot.Record()
	return snapshot
}

func compareZoo(t *testing.T, snapshot *batfish.Snapshot) {
	n := load(t, snapshot, zooNodes)
	query := question.TestPolicies{
		Nodes:    zooNodes,
		Policies: []string{"ZOO"},
		Routes:   generatedRoutes(150),
		Import:   true,
	}
	verdicts := map[string]bool{}
	matched := map[*ifg.Element]bool{}
	each := question.Every(func(row question.Row) {
		got := n.compare(t, row, ifg.PolicyInput{Import: true})
		verdicts[fmt.Sprint(row.Node(), got.Permit)] = true
		for _, e := range got.Config {
			matched[e] = true
		}
	})
	scenario.Must(t, snapshot.Table(t.Context(), "generated routes", query.Query(), each))
	if len(verdicts) != 2*len(query.Nodes) {
		t.Errorf("not each vendor both permits and denies: %v", verdicts)
	}
	for _, e := range n.Elements() {
		if e.Kind == ifg.KindClause && !matched[e] {
			t.Errorf("no generated route reaches %s", e)
		}
	}
}

func generatedRoutes(count int) []question.InputRoute {
	rng := rand.New(rand.NewPCG(7, 7))
	pick := func(options string) string {
		words := strings.Fields(options)
		return words[rng.IntN(len(words))]
	}
	some := func(options string) []string {
		return slices.DeleteFunc(strings.Fields(options), func(string) bool { return rng.IntN(5) < 3 })
	}
	const prefixes = "10.1.0.0/16 10.1.2.0/24 10.1.2.128/25 10.9.9.0/30 172.20.3.0/24 8.8.0.0/16 0.0.0.0/0"
	var routes []question.InputRoute
	for range count {
		r := bgpRoute(pick(prefixes))
		r.NextHop.IP = netip.MustParseAddr(pick("192.0.2.1 192.0.2.2"))
		r.Metric = 10 * rng.Int64N(3)
		r.Tag = []int64{ifg.NoTag, 0, 4, 9}[rng.IntN(4)]
		r.ASPath = strings.Join(append(some("100 200 666 64600"), pick("300 400 {5,300}")), " ")
		r.Communities = strings.Join(some("1:1 2:2 2:30 3:3 large:1:2:3"), " ")
		r.LocalPref = 100 * uint32(1+rng.IntN(2))
		routes = append(routes, question.InputOf(r))
	}
	return routes
}

// chosenRoutes lie on both sides of the conditions in policies.txtar.
func chosenRoutes() []question.InputRoute {
	var routes []question.InputRoute
	for i, c := range []struct{ prefix, path, communities string }{
		{"10.1.0.0/16", "", ""},
		{"10.1.2.0/24", "300", "1:1"},
		{"10.1.3.0/24", "100 300", "1:1 2:2"},
		{"10.1.2.128/25", "100 100 400", "1:1 2:2 3:3"},
		{"10.2.0.0/15", "100 200 666 300", "10:1 2:2 2:30"},
		{"11.1.0.0/16", "7 200 666 8", "2:3"},
		{"172.16.0.0/12", "7 666 200", "2:31 3:2"},
		{"172.20.3.0/24", "199 301", "1:3 4:3"},
		{"172.20.3.128/25", "7 100 399", "3:30"},
		{"172.32.0.0/16", "300 400", "2:1:1"},
		{"0.0.0.0/0", "7 299", "2:1:2 3:1:1"},
		{"8.8.0.0/16", "7 {5,300}", "1:1 large:1:2:3"},
		{"8.8.8.0/24", "(65001) 7 8", "large:1:5:5"},
		{"8.0.0.0/8", "[65001,65002] 7 8 9", "large:2:2:3"},
		{"192.0.2.0/24", "64511 64512 65534 65535", "65535:65281"},
		{"10.0.0.0/8", "4199999999 4200000000 4294967294 4294967295", "1:1 258:1.2.3.4:5 514:70000L:1"},
		{"10.3.0.0/16", "200", "2:2"},
	} {
		r := bgpRoute(c.prefix)
		r.ASPath = c.path
		r.Communities = c.communities
		r.NextHop.IP = netip.AddrFrom4([4]byte{192, 0, 2, byte(1 + i%5)})
		r.Metric = []int64{0, 10, 20}[i%3]
		r.Tag = []int64{0, 4, 9, 9}[i%4]
		r.LocalPref = []uint32{100, 200}[i%2]
		routes = append(routes, question.InputOf(r))
	}
	return routes
}

// compared matches the policies that Batfish is asked about: ours, and its own around a peer.
var compared = regexp.MustCompile(`^P-|PEER_..PORT`)

func comparePolicies(t *testing.T, snapshot *batfish.Snapshot) {
	n := load(t, snapshot, policyNodes)
	for name, input := range map[string]ifg.PolicyInput{
		"external import": {Import: true, Session: external},
		"internal export": {Session: internal},
	} {
		s := input.Session
		session := question.SessionProperties{
			LocalAS: s.LocalAS, RemoteAS: s.RemoteAS, LocalIP: s.LocalIP, RemoteIP: s.RemoteIP,
		}
		query := question.TestPolicies{
			Nodes: policyNodes, Routes: chosenRoutes(), Import: input.Import, Session: session,
		}.Query()
		query.Params["policies"] = "/" + compared.String() + "/"
		rows := 0
		each := question.Every(func(row question.Row) {
			n.compare(t, row, input)
			rows++
		})
		scenario.Must(t, snapshot.Table(t.Context(), name, query, each))
		equal(t, "the rows of "+name, rows, n.count(compared)*len(chosenRoutes()))
	}
}

// compare walks the route of a row, and expects the row's verdict, route and clauses.
func (n network) compare(t *testing.T, row question.Row, input ifg.PolicyInput) ifg.Outcome {
	t.Helper()
	want := row.PolicyResult()
	input.Route = want.Input
	input.Into = ifg.BGP
	got := n.only(t, row.Node()+" "+want.Policy, input)
	subject := fmt.Sprintf("%s on %s for route %d", want.Policy, row.Node(), row.PolicyCase().Route)
	equal(t, subject+": verdict", got.Permit, want.Permit)
	if want.Permit {
		equal(t, subject+": route", got.Route, want.Output)
	}
	if !n.walkers[row.Node()].Untraced() {
		traced := n.Traced(n.Device(row.Node()), want.Trace.JSON())
		equal(t, subject+": clauses", clauses(got.Config), clauses(traced))
	}
	return got
}

func clauses(elements []*ifg.Element) string {
	return names(slices.DeleteFunc(slices.Clone(elements), isSet))
}
