package topology_test

import (
	"errors"
	"fmt"
	"testing"

	"bfcov/batfish"
	"bfcov/ifg"
	"bfcov/internal/question"
	"bfcov/internal/scenario"
)

// lookups holds one for each of three tables. Each returns how much it found.
var lookups = map[string]struct {
	what string
	run  func(*fixture) (int, error)
}{
	"bgpSessionStatus": {"the BGP sessions", func(f *fixture) (int, error) {
		return count(f.Sessions(f.network.Devices["west"].VRFs["RED"]))
	}},
	"ospfEdges": {"the ospf edges", func(f *fixture) (int, error) {
		return count(f.Neighbors(f.iface("west GigabitEthernet0/0").IGPs[0]))
	}},
	"layer1Edges": {"the layer1 edges", func(f *fixture) (int, error) {
		return count(f.Bridges(f.iface("hosts Ethernet1"), f.iface("hosts Ethernet4")))
	}},
}

func count[T any](found []T, err error) (int, error) { return len(found), err }

func outcome(found int, err error) []string { return []string{fmt.Sprint(found, err)} }

func TestATableIsFetchedOnceAndOnlyWhenWanted(t *testing.T) {
	for table, lookup := range lookups {
		f := replay(t)
		scenario.Must(t, f.Fetch(t.Context()))
		expect(t, "before the fetch", outcome(lookup.run(f)), outcome(0, ifg.ErrPending)...)
		expect(t, "asked unwanted", f.asked)
		for range 2 {
			scenario.Must(t, f.Fetch(t.Context()))
			expect(t, table, outcome(lookup.run(f)), "1 <nil>")
		}
		expect(t, "asked", f.asked, table)
	}
}

func TestSessionsCanBeFetchedAhead(t *testing.T) {
	f := replay(t)
	scenario.Must(t, f.FetchSessions(t.Context()))
	expect(t, "the first lookup", outcome(lookups["bgpSessionStatus"].run(f)), "1 <nil>")
}

func TestATableWithNoAnswerFailsOnlyItsLookups(t *testing.T) {
	for table, lookup := range lookups {
		f := replay(t)
		f.failure = batfish.ErrNoAnswer
		expect(t, "before the fetch", outcome(lookup.run(f)), outcome(0, ifg.ErrPending)...)
		scenario.Must(t, f.Fetch(t.Context()))
		scenario.Must(t, f.Fetch(t.Context()))
		expect(t, table, outcome(lookup.run(f)), fmt.Sprintf("0 reading %s: %v", lookup.what, f.failure))
		expect(t, "asked", f.asked, table)
	}
}

func TestAnyOtherFailureFailsTheFetchAndIsTriedAgain(t *testing.T) {
	for table, lookup := range lookups {
		f := replay(t)
		f.failure = errors.New("the connection broke")
		expect(t, "before the fetch", outcome(lookup.run(f)), outcome(0, ifg.ErrPending)...)
		if err := f.Fetch(t.Context()); !errors.Is(err, f.failure) {
			t.Errorf("%s: the fetch gave %v", table, err)
		}
		f.failure = nil
		scenario.Must(t, f.Fetch(t.Context()))
		expect(t, table, outcome(lookup.run(f)), "1 <nil>")
	}
}

var westSessions = []string{
	"west (VRF BLUE) peer 10.1.0.2/32: 10.1.0.1 AS65001 to 10.1.0.2 AS65002",
	"  east (VRF BLUE) peer 10.1.0.1/32: 10.1.0.2 AS65002 to 10.1.0.1 AS65001",
	"west (VRF RED) peer 10.1.0.2/32: 10.1.0.1 AS65001 to 10.1.0.2 AS65002",
	"  east (VRF RED) peer 10.1.0.1/32: 10.1.0.2 AS65002 to 10.1.0.1 AS65001",
	"west peer 10.2.0.2/32: 10.2.0.1 AS65001 to 10.2.0.2 AS65002",
	"  east (VRF SPARE) peer 10.2.0.1/32: 10.2.0.2 AS65002 to 10.2.0.1 AS65001",
	"west peer 172.16.0.2/32: 172.16.0.1 AS65001 to 172.16.0.2 AS65002",
	"  east peer 172.16.0.0/24: 172.16.0.2 AS65002 to 172.16.0.1 AS65001",
}

func TestEachSessionHasItsReverseThoughVRFsShareAddresses(t *testing.T) {
	expect(t, "sessions", replay(t).sessions("west"), westSessions...)
}

func TestASideThatIsNotListedIsMadeFromTheOther(t *testing.T) {
	f := replay(t)
	f.dropped = func(row question.Row) bool { return row.Session().Node == "east" }
	expect(t, "the listed side", f.sessions("west"), westSessions...)
	expect(t, "the other side", f.sessions("east"), replay(t).sessions("east")...)
}

func TestASessionHasNoReverseWhereTheModelHasNoPeer(t *testing.T) {
	for name, spoil := range map[string]func(*fixture){
		"no BGP": func(f *fixture) {
			for _, vrf := range f.network.Devices["east"].VRFs {
				vrf.BGP = nil
			}
		},
		"no device": func(f *fixture) {
			f.dropped = func(row question.Row) bool { return row.Session().Node == "east" }
			delete(f.network.Devices, "east")
		},
	} {
		f := replay(t)
		spoil(f)
		expect(t, name, f.sessions("west")[:2], westSessions[0], "  none")
	}
}

func TestASessionInAnUnknownVRFIsAnError(t *testing.T) {
	f := replay(t)
	delete(f.network.Devices["east"].VRFs, "RED")
	got := fmt.Sprint(f.FetchSessions(t.Context()))
	expect(t, "the error", []string{got}, "reading the BGP sessions: the model has no VRF RED on east")
}

func TestAnUnnumberedSessionHasOneAddressAtBothEnds(t *testing.T) {
	expect(t, "sessions", replayScenario(t, "bgp-peers").sessions("rack"),
		"rack peer 169.254.0.1/32: 169.254.0.1 AS64701 to 169.254.0.1 AS64702",
		"  row peer 169.254.0.1/32: 169.254.0.1 AS64702 to 169.254.0.1 AS64701")
}

func TestNeighborsAreOfTheSameIGP(t *testing.T) {
	f := replay(t)
	expect(t, "with every IGP", f.neighbors("west GigabitEthernet0/0"),
		"ospf [ospf on interface GigabitEthernet0/0 on east]",
		"eigrp [eigrp on interface GigabitEthernet0/0 on east]",
		"isis [isis on interface GigabitEthernet0/0 on east]",
		"rip [rip on interface GigabitEthernet0/0 on east]")
	expect(t, "with none at the far end", f.neighbors("west GigabitEthernet0/1"), "ospf []", "isis []")
}

func TestNeighborsAreInTheSameAreaAndInTheModel(t *testing.T) {
	for name, spoil := range map[string]func(*fixture){
		"another area": func(f *fixture) { f.iface("east GigabitEthernet0/0").IGPs[0].Area = "1" },
		"no device":    func(f *fixture) { delete(f.network.Devices, "east") },
	} {
		f := replay(t)
		spoil(f)
		expect(t, name, f.neighbors("west GigabitEthernet0/0")[:1], "ospf []")
	}
}

func TestAnEdgeThatIsListedOneWayLeadsBothWays(t *testing.T) {
	for _, node := range []string{"west", "east"} {
		f := replay(t)
		f.dropped = func(row question.Row) bool {
			near, _ := row.Edge()
			return near.Node == node
		}
		got := f.neighbors("west GigabitEthernet0/0")[:1]
		expect(t, "without those of "+node, got, "ospf [ospf on interface GigabitEthernet0/0 on east]")
	}
}
