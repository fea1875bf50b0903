package pipeline_test

import (
	"bytes"
	"testing"

	"bfcov/batfish"
	"bfcov/internal/pipeline"
	"bfcov/internal/scenario"
	"bfcov/internal/verify"
)

func cover(t *testing.T, snapshot *batfish.Snapshot, options pipeline.Options) (*pipeline.Result, string) {
	t.Helper()
	result, err := pipeline.Run(t.Context(), snapshot, options)
	scenario.Must(t, err)
	var text bytes.Buffer
	scenario.Must(t, result.Document.WriteJSON(&text))
	return result, text.String()
}

func TestScenarios(t *testing.T) {
	for _, s := range scenario.All(t) {
		t.Run(s.Name, func(t *testing.T) {
			t.Parallel()
			options := pipeline.Options{Tested: s.Tested}
			result, first := cover(t, s.Replay(t, s.Recording()), options)
			s.Check(t, result.Document)
			if _, second := cover(t, scenario.Replay(t, s.Recording()), options); first != second {
				t.Error("two runs on the same input gave different coverage.json")
			}
		})
	}
}

func TestScenariosOnTheOldestBatfish(t *testing.T) {
	for _, s := range scenario.All(t) {
		t.Run(s.Name, func(t *testing.T) {
			t.Parallel()
			snapshot := s.Replay(t, s.RecordingOf(scenario.Oldest))
			result, _ := cover(t, snapshot, pipeline.Options{Tested: s.Tested})
			s.Check(t, result.Document)
		})
	}
}

// TestLiveScenarios also has Batfish judge the marks, by deleting the uncovered lines.
func TestLiveScenarios(t *testing.T) {
	address := scenario.Live(t)
	client, err := batfish.NewClient(batfish.Config{URL: address})
	scenario.Must(t, err)
	version, err := client.Version(t.Context())
	scenario.Must(t, err)
	for _, s := range scenario.All(t) {
		t.Run(s.Name, func(t *testing.T) {
			t.Parallel()
			network := scenario.Network(t, address)
			s.Ask(t, address, network)
			snapshot, err := client.Open(t.Context(), network, s.Name)
			scenario.Must(t, err)
			snapshot.Record()
			options := pipeline.Options{Tested: s.Tested}
			result, live := cover(t, snapshot, options)
			s.Check(t, result.Document)

			replay, err := batfish.Replay(scenario.Save(t, snapshot, s.RecordingOf(version)))
			scenario.Must(t, err)
			if _, replayed := cover(t, replay, options); replayed != live {
				t.Errorf("the replay gave\n%s\nand the live run\n%s", replayed, live)
			}

			fresh, err := client.Open(t.Context(), network, s.Name)
			scenario.Must(t, err)
			if _, plain := cover(t, fresh, pipeline.Options{Tested: s.Tested, Plain: true}); plain != live {
				t.Errorf("the plain path gave\n%s\nand the tuned one\n%s", plain, live)
			}

			verdict, err := verify.Run(t.Context(), client, snapshot, result, func(string) {})
			scenario.Must(t, err)
			if len(verdict.Lost) > 0 || len(verdict.Displaced) != s.Displaced {
				t.Errorf("without the uncovered lines, lost %v and displaced %v; want none and %d",
					verdict.Lost, verdict.Displaced, s.Displaced)
			}
		})
	}
}
