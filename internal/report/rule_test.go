package report_test

import (
	"strings"
	"testing"

	"bfcov/collector"
	"bfcov/ifg"
	"bfcov/internal/pipeline"
	"bfcov/internal/report"
	"bfcov/internal/scenario"
)

func TestARunShowsTheRuleOfAGapButKeepsItOutOfTheJSON(t *testing.T) {
	const neverSent = `{"announcements": [{"node": "gate", "peer": "172.16.9.2", "prefix": "100.99.0.0/16"}]}`
	tested, err := collector.ReadTested("tested.json", []byte(neverSent))
	scenario.Must(t, err)
	snapshot := scenario.Replay(t, scenario.Load(t, "bgp-aggregate").Recording())
	result, err := pipeline.Run(t.Context(), snapshot, pipeline.Options{Tested: []*collector.TestedFile{tested}})
	scenario.Must(t, err)
	name, doc := ifg.RuleFor(ifg.Export{})

	var terminal strings.Builder
	scenario.Must(t, result.Document.WriteSummary(&terminal))
	if !strings.Contains(terminal.String(), name+": "+doc) {
		t.Errorf("the rule %s is missing from\n%s", name, &terminal)
	}
	for formatName, want := range map[string]bool{"markdown": true, "html": true, "json": false} {
		format, err := report.FormatCalled(formatName)
		scenario.Must(t, err)
		var text strings.Builder
		scenario.Must(t, format.Write(&text, result.Report()))
		if got := strings.Contains(text.String(), doc); got != want {
			t.Errorf("%s has the rule's doc: %v", formatName, got)
		}
	}
}
