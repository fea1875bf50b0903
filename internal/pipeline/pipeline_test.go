package pipeline_test

import (
	"errors"
	"fmt"
	"reflect"
	"slices"
	"testing"

	"bfcov/batfish"
	"bfcov/internal/pipeline"
	"bfcov/internal/playback"
	"bfcov/internal/report"
	"bfcov/internal/scenario"
)

func replay(t *testing.T, name string) *batfish.Snapshot {
	t.Helper()
	return scenario.Replay(t, scenario.Load(t, name).Recording())
}

// run covers the recording of a scenario.
func run(t *testing.T, name string, options pipeline.Options) *pipeline.Result {
	t.Helper()
	result, _ := cover(t, replay(t, name), options)
	return result
}

// asked returns a scenario's questions, in the order of its asks.
func asked(t *testing.T, name string) []batfish.Question {
	t.Helper()
	questions, err := replay(t, name).Questions(t.Context(), nil)
	scenario.Must(t, err)
	return questions
}

// elements names those of a document that pass a test.
func elements(doc *report.Document, passes func(report.Element) bool) (names []string) {
	for _, e := range doc.Elements {
		if passes(e) {
			names = append(names, e.Node+" "+e.Name)
		}
	}
	return names
}

func equal[T any](t *testing.T, what string, got, want T) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Errorf("%s: got %#v, want %#v", what, got, want)
	}
}

func TestAFileIsDescribedByItsTextAndLines(t *testing.T) {
	const path = "configs/juno.conf"
	got := run(t, "change-gate", pipeline.Options{}).Document.Files[0]
	digest := report.Digest(scenario.Load(t, "change-gate").Lines[path])
	equal(t, "the file", []string{got.Path, got.Node, got.Format}, []string{path, "juno", "FLAT_JUNIPER"})
	equal(t, "its digest", got.SHA256, digest)
	equal(t, "other lines", got.NotConsideredLines, map[string][]int{"unmodelled": {1}, "inactive": {3}, "syntax": {4}})
}

func TestEntriesCountOneByOne(t *testing.T) {
	covered := func(e report.Element) bool { return e.Node == "taker" && e.Type == "prefix-list" && e.Label.Covered() }
	whole := run(t, "lists", pipeline.Options{}).Document
	equal(t, "covered whole", elements(whole, covered), []string{"taker OFFERED"})
	split := run(t, "lists", pipeline.Options{Entries: true}).Document
	equal(t, "covered by entry", elements(split, covered), []string{"taker OFFERED permit 198.18.2.0/24"})
}

func TestDataPlaneCounts(t *testing.T) {
	for _, c := range []struct {
		why, scenario string
		want          report.DataPlane
	}{
		{"routes that were read", "change-gate", report.DataPlane{Tested: new(3), Total: new(17)}},
		{"routes that packets took", "flows", report.DataPlane{Tested: new(3), Total: new(21)}},
		{"no test reaches a main RIB", "bgp-aggregate", report.DataPlane{Tested: new(0)}},
	} {
		equal(t, c.why, run(t, c.scenario, pipeline.Options{}).Document.DataPlane, c.want)
	}
}

func TestDataPlaneCountsTheRIBsThatNoTestReaches(t *testing.T) {
	doc := run(t, "change-gate", pipeline.Options{DataPlane: true, Questions: []batfish.Question{}}).Document
	equal(t, "the counts", doc.DataPlane, report.DataPlane{Tested: new(0), Total: new(17)})

	_, err := pipeline.Run(t.Context(), replay(t, "policy-zoo"), pipeline.Options{DataPlane: true})
	if !errors.Is(err, batfish.ErrNoAnswer) {
		t.Errorf("with no RIB in the recording, got %v", err)
	}
}

func TestProgressGoesThroughEachStage(t *testing.T) {
	var stages, first []string
	run(t, "change-gate", pipeline.Options{Progress: func(stage string, done, total int) {
		stages = append(stages, stage)
		first = append(first, fmt.Sprintf("%d of %d", done, total))
	}})
	equal(t, "the first reports", first[:3], []string{"0 of 1", "1 of 2", "2 of 2"})
	want := []string{"Reading the snapshot", "Reading the tests' answers", "Tracing"}
	equal(t, "the stages", slices.Compact(stages), want)
}

func openCampus(t *testing.T) (*playback.Batfish, *batfish.Snapshot) {
	t.Helper()
	playback.Faulty(t)
	server := playback.Campus(t)
	client, err := batfish.NewClient(batfish.Config{URL: server.URL})
	scenario.Must(t, err)
	snapshot, err := client.Open(t.Context(), playback.Network, playback.Snapshot)
	scenario.Must(t, err)
	return server, snapshot
}

func TestASnapshotThatIsDeletedMeanwhileGivesNoResult(t *testing.T) {
	for _, when := range []string{"Reading the snapshot", "Tracing"} {
		server, snapshot := openCampus(t)
		deleted := false
		result, err := pipeline.Run(t.Context(), snapshot, pipeline.Options{Progress: func(stage string, _, _ int) {
			if stage == when && !deleted {
				deleted = true
				server.Delete(playback.Snapshot)
			}
		}})
		if result != nil || !errors.Is(err, batfish.ErrChanged) {
			t.Errorf("deleted at %q: got %v", when, err)
		}
	}
}

func TestARefusalByBatfishGivesNoResult(t *testing.T) {
	for what, request := range map[string]string{
		"the questions":                 "/completed_work$",
		"the files":                     "/input$",
		"whether the snapshot is there": "/snapshots/" + playback.Snapshot + "$",
	} {
		server, snapshot := openCampus(t)
		server.Inject(playback.Refuse(request))
		result, err := pipeline.Run(t.Context(), snapshot, pipeline.Options{})
		if result != nil || err == nil || errors.Is(err, batfish.ErrChanged) {
			t.Errorf("with no word of %s, got %v", what, err)
		}
	}
}
