package daemon

import (
	"context"
	"net/http"
	"testing"
	"time"

	"bfcov/internal/playback"
	"bfcov/internal/scenario"
	"bfcov/internal/store"
)

func TestEachQuestionIsSavedOnceWithItsAnswerAndNothingIsAsked(t *testing.T) {
	server := playback.Start(t)
	asked := trap(t, server, uploads, nil)
	d := byHand(t, server, Config{})
	server.Ask(2)
	d.look()
	d.look()
	d.wantProgress(progress{questions: 2, revision: 2})

	server.Ask(3)
	d.look()
	d.wantProgress(progress{questions: 5, revision: 3})
	d.shows("/metrics", "bfcov_questions_saved_total 5\n")
	contains(t, d.logged.String(), `msg="questions saved" network=campus snapshot=current count=3`)
	if asked.Load() != 0 {
		t.Errorf("it asked %d questions", asked.Load())
	}
	tested, err := d.newest().Tested()
	scenario.Must(t, err)
	answer, err := d.newest().Get("answer " + tested.Asked[0].Work)
	if err != nil || answer == nil {
		t.Errorf("the first answer was not kept: %v", err)
	}

	clear(d.watches) // as after a restart
	d.look()
	d.wantProgress(progress{questions: 5, revision: 3})
}

func TestQuestionsAreSavedOnlyOnceBatfishHasHandedThemOver(t *testing.T) {
	metadata := route{http.MethodGet, "/snapshots/current"}
	for name, at := range map[string]route{"work": workFinished, "answers": answers, "metadata": metadata} {
		t.Run(name, func(t *testing.T) {
			server := playback.Campus(t)
			trap(t, server, at, refuse)
			d := byHand(t, server, Config{})
			if d.sweep(t.Context()) == nil {
				t.Error("the failure was not reported")
			}
			d.want(503, "POST", campus+"/reset", "")
			d.wantProgress(progress{revision: 1})

			server.Inject(nil)
			d.look()
			d.wantProgress(progress{questions: 5, revision: 2})
		})
	}
}

func TestAQuestionWhoseAnswerIsGoneIsStillSaved(t *testing.T) {
	server := playback.Campus(t)
	trap(t, server, answers, failWith(http.StatusNotFound))
	d := byHand(t, server, Config{})
	d.look()
	d.wantProgress(progress{questions: 5, revision: 2})
}

func TestTheQuestionsOfAReplacementAreNotSavedAsTheOldSnapshots(t *testing.T) {
	server := playback.Campus(t)
	trap(t, server, workFinished, first(func() { replaceSnapshot(server) }))
	d := byHand(t, server, Config{})
	d.look()
	missedSomething := progress{revision: 2}
	d.wantProgress(missedSomething)

	d.look()
	d.wantProgress(progress{questions: 5, revision: 2}, missedSomething)
}

func TestASnapshotDeletedDuringALookStaysCurrent(t *testing.T) {
	d, server := watching(t, Config{})
	d.catchUp()
	trap(t, server, workFinished, first(func() { server.Delete(playback.Snapshot) }))
	d.look()
	d.wantProgress(progress{questions: 5, revision: 2, reported: 2})
}

func TestADeletedSnapshotIsKeptForTheRetention(t *testing.T) {
	for name, c := range map[string]struct {
		retention, gone time.Duration
		kept            bool
	}{
		"within it":          {time.Hour, 50 * time.Minute, true},
		"past it":            {time.Hour, 70 * time.Minute, false},
		"the shortest":       {time.Nanosecond, time.Second, false},
		"none means forever": {0, 1000 * time.Hour, true},
	} {
		t.Run(name, func(t *testing.T) {
			d, server := watching(t, Config{Retention: c.retention})
			d.shows("/v1/networks", `["campus"]`)
			server.Delete("")
			d.look()
			d.shows(snapshots, `"deleted":true`)
			contains(t, d.logged.String(), `msg="snapshot deleted" network=campus snapshot=current incomplete=true`)
			if len(d.watches) > 0 {
				t.Error("it is still watched")
			}

			scenario.Must(t, d.newest().SetDeleted(time.Now().Add(-c.gone)))
			d.look()
			if c.kept {
				d.want(200, "GET", campus+"/coverage", "")
				return
			}
			d.shows("/v1/networks", `[]`)
			d.want(404, "GET", campus+"/coverage", "")
			contains(t, d.logged.String(), `msg="coverage expired" network=campus snapshot=current`)
		})
	}
}

func TestASnapshotThatIsBackIsNeitherDeletedNorExpired(t *testing.T) {
	d, _ := watching(t, Config{Retention: time.Minute})
	scenario.Must(t, d.newest().SetDeleted(time.Now().Add(-time.Hour)))
	clear(d.watches)
	d.look()
	d.shows(snapshots, `"deleted":false,"questions":5`)
}

func TestOnlyTheChosenNetworkIsWatched(t *testing.T) {
	for network, want := range map[string]struct {
		networks, lab string
	}{
		"":       {`["campus","lab"]`, `"deleted":true`},
		"campus": {`["campus","lab"]`, `"deleted":false`},
		"lab":    {`["lab"]`, `"deleted":true`},
	} {
		d := byHand(t, playback.Campus(t), Config{Network: network})
		scenario.Must(t, d.Store.Record(store.ID{Network: "lab", Snapshot: "old"}).AddQuestions(nil))
		d.look()
		d.shows("/v1/networks", want.networks)
		d.shows("/v1/networks/lab/snapshots", want.lab)
	}
}

func TestAnIdleSnapshotIsLookedAtLessOften(t *testing.T) {
	const poll = time.Hour
	d, server := watching(t, Config{Poll: poll})
	looks := trap(t, server, workFinished, nil)
	w := d.watches[d.stored()[0].ID]
	for _, c := range []struct {
		idle, unseen time.Duration
		looks        int32
	}{
		{9 * time.Minute, 0, 1},
		{10*time.Minute + time.Second, 19*poll + time.Minute, 0},
		{10*time.Minute + time.Second, 20*poll + time.Minute, 1},
	} {
		w.active = time.Now().Add(-c.idle)
		w.looked = time.Now().Add(-c.unseen)
		d.look()
		if got := looks.Swap(0); got != c.looks {
			t.Errorf("idle for %s and unseen for %s, it looked %d times", c.idle, c.unseen, got)
		}
	}
	d.look()
	if looks.Load() != 0 {
		t.Error("it looked again at once")
	}
}

func TestANewQuestionWakesAnIdleSnapshot(t *testing.T) {
	server := playback.Start(t)
	d := byHand(t, server, Config{Poll: time.Hour})
	server.Ask(1)
	d.look()
	d.watches[d.stored()[0].ID].active = time.Time{}
	server.Ask(1)
	d.want(204, "POST", campus+"/tested", loopback) // a request always looks
	server.Ask(1)
	d.look()
	d.shows(snapshots, `"questions":3`)
}

func TestHealthTellsWhetherBatfishIsReachable(t *testing.T) {
	d, server := watching(t, Config{})
	stopping, cancel := context.WithCancel(t.Context())
	cancel()
	if d.sweep(stopping) == nil {
		t.Error("a look went on after its context had ended")
	}
	d.shows("/healthz", `{"batfish_reachable":true,"status":"ok"}`)
	d.shows("/metrics", "bfcov_batfish_up 1\n")

	for _, at := range []route{workInHand, reads} {
		trap(t, server, at, refuse)
		if d.sweep(t.Context()) == nil {
			t.Errorf("the failure of %v was not reported", at)
		}
	}
	d.shows("/healthz", `{"batfish_reachable":false,"status":"ok"}`)
	d.shows("/metrics", "bfcov_batfish_up 0\n")
	d.shows(snapshots, `"deleted":false`)
	d.want(503, "GET", snapshots+"/other/coverage", "")
}
