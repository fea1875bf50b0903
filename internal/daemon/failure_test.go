package daemon

import (
	"encoding/json"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"bfcov/internal/pipeline"
	"bfcov/internal/playback"
	"bfcov/internal/scenario"
	"bfcov/internal/store"
)

const blankRow = `{"node": "dc", "network": "\u2003"}`

// seen returns the folder of a daemon that has saved the example's questions, after a change to its record.
func seen(t *testing.T, batfishURL string, change func(store.Record) error) string {
	t.Helper()
	dir := t.TempDir()
	d := start(t, batfishURL, dir, Config{})
	d.await(snapshots, `"questions":5`)
	d.stop()
	s, err := store.Open(dir)
	scenario.Must(t, err)
	stored, err := s.List()
	scenario.Must(t, err)
	scenario.Must(t, change(s.Record(stored[0].ID)))
	scenario.Must(t, s.Close())
	return dir
}

func TestABadRowIsRefusedBeforeItIsStored(t *testing.T) {
	d := start(t, playback.Campus(t).URL, t.TempDir(), Config{})
	d.want(400, "POST", campus+"/tests", `{"tests": [{"name": "blank", "tested": [`+blankRow+`]}]}`)
	d.want(400, "POST", campus+"/tested", blankRow)
	if doc := d.coverage(); len(doc.Tests) != 5 || len(doc.Gaps) > 0 {
		t.Errorf("got tests %v and gaps %v", doc.Tests, doc.Gaps)
	}
}

func TestAStoredBadRowIsAGap(t *testing.T) {
	server := playback.Campus(t)
	suite := &pipeline.Suite{Tests: []pipeline.SuiteTest{{Name: "blank", Tested: []json.RawMessage{json.RawMessage(blankRow)}}}}
	dir := seen(t, server.URL, func(record store.Record) error { return record.AddSuite(suite) })
	d := start(t, server.URL, dir, Config{Quiet: time.Millisecond})
	d.await(snapshots, `"current":true`)
	if doc := d.coverage(); len(doc.Gaps) != 1 || doc.Gaps[0].Subject != "blank" || doc.Summary.Covered() != 99 {
		t.Errorf("got %+v and gaps %v", doc.Summary, doc.Gaps)
	}
}

func TestAPanicFailsOneUpdate(t *testing.T) {
	var broken atomic.Bool
	broken.Store(true)
	// Progress is called from the pipeline's own goroutines.
	progress := func(stage string, _, _ int) {
		if broken.Load() && strings.Contains(stage, "answers") {
			panic("a bug")
		}
	}
	d := start(t, playback.Campus(t).URL, t.TempDir(), Config{Quiet: time.Millisecond, Options: pipeline.Options{Progress: progress}})
	d.await("/metrics", `bfcov_updates_total{result="failed"} 1`)
	if text := d.want(503, "GET", campus+"/coverage", ""); !strings.Contains(text, "internal error: a bug") {
		t.Errorf("got %s", text)
	}
	broken.Store(false)
	if got := d.coverage().Summary.Covered(); got != 99 {
		t.Errorf("afterwards it covers %d lines", got)
	}
}
