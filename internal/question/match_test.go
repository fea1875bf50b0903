package question_test

import (
	"encoding/json"
	"slices"
	"testing"

	"bfcov/batfish"
	"bfcov/collector"
	"bfcov/internal/playback"
	"bfcov/internal/question"
	"bfcov/internal/scenario"
)

// Each packet is one that some line of some filter matches first, and is put to all three filters.
func TestLinesMatchThePacketsThatBatfishSaysTheyDo(t *testing.T) {
	const mostLines = 11
	snapshot := playback.Start(t).Load("filters").Snapshot
	network, err := collector.Load(t.Context(), snapshot)
	scenario.Must(t, err)
	ask := func(query batfish.Query) (rows []question.Row) {
		scenario.Must(t, snapshot.Ask(t.Context(), query, collect(&rows)))
		return rows
	}
	nodes := []string{"classic", "juno", "nexus"}
	var packets []string
	for index := range mostLines {
		search := question.FirstMatching(question.FiltersNamed(nodes, []string{"MIXED"}).Search(), index)
		for _, row := range ask(search.Query) {
			packets = append(packets, row.FilterVerdict().Flow.Packet().Headers())
		}
	}
	if len(packets) != 21 {
		t.Fatalf("there are packets for %d lines", len(packets))
	}
	for _, packet := range slices.Compact(slices.Sorted(slices.Values(packets))) {
		find := question.WrittenLines(nodes)
		find.Params["headers"] = json.RawMessage(packet)
		want := map[string][]int{}
		for _, row := range ask(find) {
			if line := row.ListedLine(); line.Filter == "MIXED" {
				want[line.Node] = append(want[line.Node], line.Index)
			}
		}
		for _, node := range nodes {
			filter := question.NodeOf(network.Model(network.Device(node))).Filter("MIXED")
			for i, line := range filter.Match(question.ReadHeaders(packet)) {
				listed := slices.Contains(want[node], i)
				if line.Matches == question.Unknown || (line.Matches == question.True) != listed {
					t.Errorf("line %d on %s gives %d for %s; listed: %v", i, node, line.Matches, packet, listed)
				}
			}
		}
	}
}
