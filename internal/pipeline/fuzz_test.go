package pipeline_test

import (
	"encoding/json"
	"testing"

	"bfcov/batfish"
	"bfcov/collector"
	"bfcov/internal/pipeline"
	"bfcov/internal/scenario"
)

// Whatever the daemon would store must give a report.
func FuzzSuite(f *testing.F) {
	f.Add(`{"tests": [{"name": "t", "outcome": "failed", "questions": ["q"],
		"tested": [{"node": "r1", "network": "10.1.0.0/16", "via": "Gi0/0"}]}]}`)
	f.Add(`{"tests": [{"name": "t", "tested": [{"node": "r1", "type": "interface", "name": "g0"},
		{"file": "r1", "lines": "1-9"}]}], "only": true}`)
	f.Add(`{"tests": [{"name": "t",
		"tested": [{"node": "r1", "network": "10.1.0.0", "peer": "10.0.0.2", "vrf": "red"}]}],
		"ignore": ["q"]}`)
	recording := scenario.Load(f, "tested-columns").Recording()
	f.Fuzz(func(t *testing.T, text string) {
		suite, err := pipeline.ReadSuite([]byte(text))
		if err != nil {
			return
		}
		cover(t, scenario.Replay(t, recording), pipeline.Options{Suite: *suite})
	})
}

// Anyone who can reach Batfish can upload a question, and the daemon reads it.
func FuzzQuestion(f *testing.F) {
	f.Add(`{"class": "org.batfish.question.routes.RoutesQuestion", "network": "${n}",
		"instance": {"variables": {"n": {"value": "10.0.0.0/8"}}}}`)
	f.Add(`{"class": "FilterTableQuestion",
		"innerQuestion": {"class": "a.SearchFiltersQuestion", "headers": {"dstIps": "@addressGroup(a, ${b})"}}}`)
	recording := scenario.Load(f, "tested-columns").Recording()
	f.Fuzz(func(t *testing.T, definition string) {
		if !json.Valid([]byte(definition)) {
			return
		}
		question := batfish.Question{Name: "q", Definition: json.RawMessage(definition)}
		result, _ := cover(t, scenario.Replay(t, recording), pipeline.Options{Questions: []batfish.Question{question}})
		if result.Tests[0].Covers == collector.CoversUnknown && len(result.Document.Gaps) == 0 {
			t.Error("the question was dropped with no gap")
		}
	})
}
