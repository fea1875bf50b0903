package pipeline_test

import (
	"cmp"
	"os"
	"testing"

	"bfcov/internal/pipeline"
	"bfcov/internal/scenario"
)

// BenchmarkReplay is bfcov's own share of a run, on the recording that BFCOV_REPLAY names or else the demo's.
func BenchmarkReplay(b *testing.B) {
	for b.Loop() {
		snapshot := scenario.Replay(b, cmp.Or(os.Getenv("BFCOV_REPLAY"), scenario.Root("cmd", "bfcov", "demo.bfcov")))
		result, err := pipeline.Run(b.Context(), snapshot, pipeline.Options{})
		scenario.Must(b, err)
		b.ReportMetric(float64(result.Graph.Len()), "nodes")
	}
}
