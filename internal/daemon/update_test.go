package daemon

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"bfcov/internal/pipeline"
	"bfcov/internal/playback"
	"bfcov/internal/report"
	"bfcov/internal/scenario"
)

var (
	stale   = progress{questions: 5, revision: 2}
	current = progress{questions: 5, revision: 2, reported: 2}
)

// pause makes the last test seem to have run some time ago.
func (d stepped) pause(length time.Duration) { d.lastTest = time.Now().Add(-length) }

func TestCoverageIsUpdatedOnceTestsHavePaused(t *testing.T) {
	d := byHand(t, playback.Campus(t), Config{Quiet: time.Hour})
	d.pause(2 * time.Hour)
	d.look() // new questions end the pause
	d.catchUp()
	d.wantProgress(stale)

	d.pause(50 * time.Minute)
	d.catchUp()
	d.wantProgress(stale)

	d.pause(70 * time.Minute)
	d.look()
	d.catchUp()
	d.wantProgress(current)
	contains(t, d.logged.String(), `msg="coverage updated" network=campus snapshot=current questions=5 covered=99`)

	d.catchUp()
	d.document()
	d.shows("/metrics", `bfcov_updates_total{result="done"} 1`+"\n", "bfcov_update_duration_seconds_count 1\n")
}

func TestNothingIsAskedWhileBatfishWorksOnATest(t *testing.T) {
	d, server := watching(t, Config{Quiet: time.Hour})
	trap(t, server, workInHand, busy)
	d.pause(2 * time.Hour)
	d.look()
	asked := trap(t, server, uploads, nil)
	d.catchUp()
	d.wantProgress(stale)
	if asked.Load() > 0 {
		t.Errorf("it asked %d questions", asked.Load())
	}
}

func TestAnUpdateUnderWayGivesWayToTests(t *testing.T) {
	for name, testsStart := range map[string]func(*testing.T, *playback.Batfish){
		"a question is answered": func(_ *testing.T, server *playback.Batfish) { server.Ask(4) },
		"a question is in hand":  func(t *testing.T, server *playback.Batfish) { trap(t, server, workInHand, busy) },
	} {
		t.Run(name, func(t *testing.T) {
			server := playback.Start(t)
			d := byHand(t, server, Config{})
			server.Ask(1)
			d.look()
			d.Options.Progress = func(stage string, _, _ int) {
				if stage == "Reading the snapshot" {
					testsStart(t, server)
					d.look()
				}
			}
			d.catchUp()
			d.shows("/metrics", `bfcov_updates_total{result="yielded"} 1`+"\n")
			if info := d.stored()[0]; info.Reported != 0 || info.Unfinished != 0 {
				t.Errorf("the update went on: %+v", info)
			}

			// Giving way is no failure, so the next try does not wait.
			d.Options.Progress = nil
			d.catchUp()
			d.shows(snapshots, `"current":true`)
		})
	}
}

func TestASnapshotIsNotCoveredByItsReplacement(t *testing.T) {
	for name, replace := range map[string]func(*testing.T, *playback.Batfish){
		"replaced before the update": func(_ *testing.T, server *playback.Batfish) { replaceSnapshot(server) },
		"deleted before the update":  func(_ *testing.T, server *playback.Batfish) { server.Delete(playback.Snapshot) },
		"replaced during the update": func(t *testing.T, server *playback.Batfish) {
			trap(t, server, uploads, first(func() { replaceSnapshot(server) }))
		},
	} {
		t.Run(name, func(t *testing.T) {
			d, server := watching(t, Config{})
			replace(t, server)
			d.catchUp()
			d.wantProgress(stale)
			if metrics := d.want(200, "GET", "/metrics", ""); strings.Contains(metrics, "bfcov_updates_total{") {
				t.Error("it was counted as an update")
			}
		})
	}
}

func TestWhatIsLeftAloneInTheBackground(t *testing.T) {
	for name, prepare := range map[string]func(stepped, *playback.Batfish){
		"a snapshot with no questions": func(d stepped, server *playback.Batfish) {
			server.Ask(0)
			d.look()
		},
		"a deleted snapshot": func(d stepped, server *playback.Batfish) {
			server.Ask(1)
			d.look()
			server.Delete(playback.Snapshot)
			d.look()
		},
		"a Batfish that is down": func(d stepped, server *playback.Batfish) {
			server.Ask(1)
			d.look()
			d.reachable.Store(false)
		},
	} {
		t.Run(name, func(t *testing.T) {
			server := playback.Start(t)
			d := byHand(t, server, Config{})
			prepare(d, server)
			requests := trap(t, server, reads, nil)
			d.catchUp()
			if requests.Load() > 0 || len(d.stored()) != 1 {
				t.Errorf("it made %d requests about %+v", requests.Load(), d.stored())
			}
		})
	}
}

func TestAFailedUpdateIsRetriedAfterFiveMinutes(t *testing.T) {
	d, _ := watching(t, Config{})
	failure := attempt{d.stored()[0].ID, 2}
	d.failed[failure] = time.Now().Add(-4 * time.Minute)
	d.catchUp()
	d.wantProgress(stale)

	d.failed[failure] = time.Now().Add(-5 * time.Minute)
	d.catchUp()
	d.wantProgress(current)
}

func TestAFailedUpdateIsRetriedWhenSomethingMoreIsTested(t *testing.T) {
	d, server := watching(t, Config{})
	trap(t, server, reads, refuse)
	contains(t, fmt.Sprint(d.updateStale(t.Context())), "covering campus/current: ")
	server.Inject(nil)
	d.catchUp()
	d.wantProgress(stale)

	d.want(204, "POST", campus+"/tested", loopback)
	d.catchUp()
	d.wantProgress(progress{questions: 5, revision: 3, reported: 3})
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
	d, _ := watching(t, Config{Options: pipeline.Options{Progress: progress}})
	contains(t, fmt.Sprint(d.updateStale(t.Context())), "internal error: a bug")
	d.shows("/metrics", `bfcov_updates_total{result="failed"} 1`+"\n")
	contains(t, d.want(503, "GET", campus+"/coverage", ""), "internal error: a bug")
	broken.Store(false)
	if got := d.document().Summary.Covered(); got != campusCovered {
		t.Errorf("afterwards it covers %d lines", got)
	}
}

func TestAnUpdateIsOnRecordAsUnfinishedWhileItRuns(t *testing.T) {
	d, _ := watching(t, Config{})
	scenario.Must(t, d.newest().SetUnfinished(2))
	d.Options.Progress = func(string, int, int) { d.wantProgress(progress{questions: 5, revision: 2, unfinished: 3}) }
	d.catchUp()
	d.wantProgress(current)
}

func TestASnapshotThatKeepsKillingTheDaemonWaitsForARequest(t *testing.T) {
	d, _ := watching(t, Config{})
	scenario.Must(t, d.newest().SetUnfinished(3))
	if err := d.updateStale(t.Context()); !errors.Is(err, errKeepsCrashing) {
		t.Errorf("got %v", err)
	}
	d.shows(snapshots, `"current":false`)
	d.document()
	d.want(204, "POST", campus+"/tested", loopback)
	d.catchUp()
	d.shows(snapshots, `"current":true`)
}

func TestAnUpdateWaitsItsTurnOnlyAsLongAsItIsWanted(t *testing.T) {
	d, _ := watching(t, Config{})
	d.covering <- struct{}{}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := d.update(ctx, d.stored()[0].ID); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestAStoredBadRowIsAGap(t *testing.T) {
	d, _ := watching(t, Config{})
	blank := pipeline.SuiteTest{Name: "blank", Tested: []json.RawMessage{json.RawMessage(blankRow)}}
	scenario.Must(t, d.newest().AddSuite(&pipeline.Suite{Tests: []pipeline.SuiteTest{blank}}))
	d.catchUp()
	d.shows(snapshots, `"current":true`)
	doc := d.document()
	if len(doc.Gaps) != 1 || doc.Gaps[0].Subject != "blank" || doc.Summary.Covered() != campusCovered {
		t.Errorf("got %+v and gaps %v", doc.Summary, doc.Gaps)
	}
}

func TestTheWarningsOfAnUpdateAreLogged(t *testing.T) {
	d, _ := watching(t, Config{Options: pipeline.Options{Exclude: pipeline.Exclusions{Files: []string{"nowhere"}}}})
	warnings := d.document().Warnings
	if len(warnings) != 1 {
		t.Fatalf("got %q", warnings)
	}
	contains(t, d.logged.String(), fmt.Sprintf("level=WARN msg=%q network=campus snapshot=current", warnings[0]))
}

func TestAReportThatCannotBeUpdatedIsMarkedIncomplete(t *testing.T) {
	for reason, lose := range map[string]func(*playback.Batfish){
		"the snapshot was deleted before bfcov could trace it": func(b *playback.Batfish) { b.Delete("") },
		"Batfish cannot be reached to trace it":                func(b *playback.Batfish) { trap(t, b, reads, refuse) },
	} {
		server := playback.Start(t)
		d := byHand(t, server, Config{})
		server.Ask(1)
		before := d.document()
		server.Ask(4)
		d.look()
		lose(server)
		doc := d.document()
		if before.Incomplete || !doc.Incomplete || doc.Summary != before.Summary {
			t.Errorf("got %+v, incomplete %v; want %+v, incomplete", doc.Summary, doc.Incomplete, before.Summary)
		}
		whole := report.Gap{Kind: "snapshot", Subject: "what was last tested on current", Reason: reason}
		if len(doc.Gaps) != 5 || doc.Gaps[4] != whole {
			t.Fatalf("got %v, want 4 questions and the snapshot", doc.Gaps)
		}
		amiss := func(gap report.Gap) bool {
			return gap.Kind != "question" || gap.Reason != reason || gap.Subject == before.Questions[0].Name
		}
		if slices.ContainsFunc(doc.Gaps[:4], amiss) {
			t.Errorf("got %v, want the questions that were not traced", doc.Gaps)
		}
	}
}

func TestANameStandsForItsNewestSnapshot(t *testing.T) {
	d, server := watching(t, Config{})
	server.Delete(playback.Snapshot)
	server.Ask(1)
	if doc := d.document(); doc.Incomplete || len(doc.Questions) != 1 {
		t.Errorf("the new snapshot has %d questions, incomplete %v", len(doc.Questions), doc.Incomplete)
	}
}
