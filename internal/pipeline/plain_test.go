package pipeline_test

import (
	"testing"

	"bfcov/batfish"
	"bfcov/internal/pipeline"
	"bfcov/internal/scenario"
)

// agree covers the fat-tree by both paths.
func agree(t *testing.T, open func(plain bool) *batfish.Snapshot) {
	t.Helper()
	tuned, got := cover(t, open(false), pipeline.Options{})
	plain, want := cover(t, open(true), pipeline.Options{Plain: true})
	if got != want {
		t.Errorf("the tuned path gave %+v and the plain one %+v", tuned.Document.Summary, plain.Document.Summary)
	}
	total := plain.Document.Summary
	if min(total.Strong, total.Weak, total.Uncovered) == 0 || len(plain.Document.Gaps) > 0 {
		t.Errorf("want all three labels and no gap, got %+v and %v", total, plain.Document.Gaps)
	}
	if tuned.Graph.Len() >= plain.Graph.Len() {
		t.Errorf("no hop was shared: the graphs have %d and %d nodes", tuned.Graph.Len(), plain.Graph.Len())
	}
}

func TestTheTunedPathAgreesWithThePlainOne(t *testing.T) {
	agree(t, func(plain bool) *batfish.Snapshot { return scenario.Replay(t, scenario.FatTreeRecording(plain)) })
}

func TestLiveFatTree(t *testing.T) {
	address := scenario.Live(t)
	client, err := batfish.NewClient(batfish.Config{URL: address})
	scenario.Must(t, err)
	s, network := scenario.FatTree(t), scenario.Network(t, address)
	s.Ask(t, address, network)
	snapshots := map[bool]*batfish.Snapshot{}
	agree(t, func(plain bool) *batfish.Snapshot {
		snapshots[plain], err = client.Open(t.Context(), network, s.Name)
		scenario.Must(t, err)
		snapshots[plain].Record()
		return snapshots[plain]
	})
	for plain, snapshot := range snapshots {
		scenario.Save(t, snapshot, scenario.FatTreeRecording(plain))
	}
}
