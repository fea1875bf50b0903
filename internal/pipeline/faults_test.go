package pipeline_test

import (
	"testing"

	"github.com/rogpeppe/go-internal/txtar"

	"bfcov/batfish"
	"bfcov/internal/pipeline"
	"bfcov/internal/report"
	"bfcov/internal/scenario"
)

const faultsRecording = "testdata/faults.bfcov"

func faults(t *testing.T) *scenario.Scenario {
	t.Helper()
	archive, err := txtar.ParseFile("testdata/faults.txtar")
	scenario.Must(t, err)
	s := &scenario.Scenario{Name: "faults", Files: map[string][]byte{}, Asks: []string{
		`routes(nodes="taker", network="198.18.2.0/24")`,
		`routes(nodes="taker", network="198.18.3.0/24")`,
		`traceroute(startLocation="taker[GigabitEthernet0/0]", headers=HeaderConstraints(dstIps="198.18.2.1"))`,
		`routes(nodes="taker", network="198.18.0.0/30")`,
		`routes(protocols="connected")`,
	}}
	for _, file := range archive.Files {
		s.Files[file.Name] = file.Data
	}
	return s
}

// coverFaults has each of the first three questions fail a test, and the first also the last test.
func coverFaults(t *testing.T, snapshot *batfish.Snapshot) *pipeline.Result {
	t.Helper()
	questions, err := snapshot.Questions(t.Context(), nil)
	scenario.Must(t, err)
	suite := suiteOf(t, `{"tests": [
		{"name": "a", "outcome": "failed", "questions": [%[1]q]},
		{"name": "b", "outcome": "failed", "questions": [%[2]q]},
		{"name": "c", "outcome": "failed", "questions": [%[3]q]},
		{"name": "d", "outcome": "failed", "questions": [%[1]q]}]}`,
		questions[0].Name, questions[1].Name, questions[2].Name)
	result, _ := cover(t, snapshot, pipeline.Options{Suite: suite})
	return result
}

func replayFaults(t *testing.T) *pipeline.Result {
	t.Helper()
	return coverFaults(t, faults(t).Replay(t, faultsRecording))
}

func TestLiveFaults(t *testing.T) {
	address := scenario.Live(t)
	client, err := batfish.NewClient(batfish.Config{URL: address})
	scenario.Must(t, err)
	network := scenario.Network(t, address)
	faults(t).Ask(t, address, network)
	snapshot, err := client.Open(t.Context(), network, "faults")
	scenario.Must(t, err)
	snapshot.Record()
	live := coverFaults(t, snapshot)
	scenario.Save(t, snapshot, faultsRecording)
	equal(t, "the replay", replayFaults(t).Document, live.Document)
}

func TestWhatKeepsARouteAwayIsANearMiss(t *testing.T) {
	missedBy := map[string][]int{}
	for _, e := range replayFaults(t).Document.Elements {
		if len(e.NearMisses) > 0 {
			missedBy[e.Name] = e.NearMisses
		}
	}
	all := []int{0, 1, 2, 3}
	equal(t, "near misses", missedBy, map[string][]int{
		"198.18.2.0/24 Null0": all, "198.18.3.0/24 Null0": all, "bgp static": all,
		"IN 10": {0, 1, 3}, "BLOCKED": {0, 1, 3},
		"IN 20": {1}, "WANTED": {1},
	})
}

func TestWhatOnlyBroadQuestionsCoverIsMarked(t *testing.T) {
	doc := replayFaults(t).Document
	covered := elements(doc, func(e report.Element) bool { return e.Label.Covered() })
	equal(t, "covered", covered, []string{
		"giver GigabitEthernet0/0", "taker GigabitEthernet0/0",
		// These keep out a route that a question sought in vain.
		"taker 198.18.0.1", "taker BLOCKED", "taker WANTED", "taker IN 10", "taker IN 20",
	})
	broadOnly := elements(doc, func(e report.Element) bool { return e.BroadOnly })
	equal(t, "broad only", broadOnly, []string{"giver GigabitEthernet0/0"})
}

func TestEachKindOfCommentExcludesByItself(t *testing.T) {
	files := replayFaults(t).Document.Files
	equal(t, "ignored", files[0].NotConsideredLines[report.Excluded], []int{8})
	equal(t, "turned off", files[1].NotConsideredLines[report.Excluded], []int{6})
}

func TestTheNameOfAnElementIsMasked(t *testing.T) {
	dead := elements(replayFaults(t).Document, func(e report.Element) bool { return e.Label == report.Dead })
	equal(t, "the dead elements", dead, []string{"taker <masked>", "taker SPARE 10"})
}
