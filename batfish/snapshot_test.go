package batfish_test

import (
	"bytes"
	"errors"
	"io"
	"net/http"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/tidwall/gjson"

	"bfcov/batfish"
	"bfcov/internal/playback"
	"bfcov/internal/scenario"
)

func ignore(gjson.Result) error { return nil }

func connect(t *testing.T, server *playback.Batfish) *batfish.Client {
	t.Helper()
	client, err := batfish.NewClient(batfish.Config{URL: server.URL})
	scenario.Must(t, err)
	return client
}

// replace has the server answer the requests of a method whose path ends in some way.
func replace(server *playback.Batfish, method, suffix string, status int, body string) *atomic.Int32 {
	var hits atomic.Int32
	server.Inject(func(w http.ResponseWriter, r *http.Request, next http.Handler) {
		if r.Method != method || !strings.HasSuffix(r.URL.Path, suffix) {
			next.ServeHTTP(w, r)
			return
		}
		hits.Add(1)
		w.WriteHeader(status)
		_, _ = io.WriteString(w, body)
	})
	return &hits
}

func TestAPreloadedSnapshotAsksForNoTableAgain(t *testing.T) {
	config := batfish.Config{URL: playback.Campus(t).URL}
	first, second := open(t, config), open(t, config)
	wantError(t, first.Save(io.Discard), "not being recorded")
	first.Record()
	scenario.Must(t, first.Table(t.Context(), "default", defaultRoutes, ignore))
	first.Remember("notes", "key", gjson.Parse("7"))
	if cost := first.Cost(); cost.Questions != 1 || cost.Rows != 2 || cost.Waiting <= 0 {
		t.Errorf("one question of two rows cost %+v", cost)
	}
	var file bytes.Buffer
	scenario.Must(t, first.Save(&file))
	replay, err := batfish.Replay(&file)
	scenario.Must(t, err)
	if replay.String() != "campus/current" || !replay.Created.Equal(first.Created) {
		t.Errorf("the replay is of %s, made at %s", replay, replay.Created)
	}

	second.Preload(replay)
	scenario.Must(t, second.Table(t.Context(), "default", defaultRoutes, ignore))
	if note, _ := second.Recall("notes", "key"); second.Cost().Questions != 0 || note.Int() != 7 {
		t.Errorf("it asked %d questions, and recalls %s", second.Cost().Questions, note)
	}
	modes := func(s *batfish.Snapshot) [3]bool { return [3]bool{s.Recording(), s.Recalls(), s.Replaying()} }
	got := [][3]bool{modes(first), modes(second), modes(replay)}
	if want := [][3]bool{{true, false, false}, {true, true, false}, {false, true, true}}; !slices.Equal(got, want) {
		t.Errorf("the modes are %v, want %v", got, want)
	}
}

func TestQuestionsLeaveOutSkippedWorkAndTheirAnswersCanBeRead(t *testing.T) {
	playback.Faulty(t)
	server := playback.Campus(t)
	snapshot := open(t, batfish.Config{URL: server.URL})
	all, err := snapshot.Questions(t.Context(), nil)
	scenario.Must(t, err)
	rest, err := snapshot.Questions(t.Context(), func(work string) bool { return work == all[0].Work })
	if err != nil || len(rest) != len(all)-1 || rest[0].Name != all[1].Name {
		t.Errorf("got %d of %d questions, and %v", len(rest), len(all), err)
	}
	scenario.Must(t, snapshot.Answer(t.Context(), all[0], gjson.ParseBytes, ignore))
	if snapshot.Cost().Rows == 0 {
		t.Error("the answer had no rows")
	}

	replace(server, http.MethodGet, "/answer", http.StatusNotFound, "")
	if err := snapshot.Answer(t.Context(), all[0], gjson.ParseBytes, ignore); !errors.Is(err, batfish.ErrAnswerGone) {
		t.Errorf("a lost answer gave %v", err)
	}
	replace(server, http.MethodGet, "/answer", http.StatusOK, `{"answerElements": [`)
	wantError(t, snapshot.Answer(t.Context(), all[0], gjson.ParseBytes, ignore), "cut or malformed")
	replace(server, http.MethodGet, "/questions/"+all[0].Name, http.StatusNotFound, "")
	again, err := snapshot.Questions(t.Context(), nil)
	if err != nil || again[0].Name != all[0].Name || len(again[0].Definition) > 0 {
		t.Errorf("a deleted question gave %+v and %v", again[0], err)
	}
}

func TestOnlyWhatIsSafeAndMayHelpIsTriedAgain(t *testing.T) {
	playback.Faulty(t)
	server := playback.Campus(t)
	snapshot := open(t, batfish.Config{URL: server.URL})
	for _, c := range []struct {
		method, suffix string
		status         int
		tries          int32
	}{
		{http.MethodGet, "/answer", http.StatusInternalServerError, 3},
		{http.MethodGet, "/answer", http.StatusBadRequest, 1},
		{http.MethodPost, "/work", http.StatusInternalServerError, 1},
	} {
		hits := replace(server, c.method, c.suffix, c.status, "out of order")
		wantError(t, snapshot.Ask(t.Context(), defaultRoutes, ignore), "out of order")
		if hits.Load() != c.tries {
			t.Errorf("%+v was tried %d times", c, hits.Load())
		}
	}
}

func TestASnapshotThatDoesNotParseIsUnusable(t *testing.T) {
	playback.Faulty(t)
	server := playback.Campus(t)
	snapshot := open(t, batfish.Config{URL: server.URL})
	server.Inject(func(w http.ResponseWriter, r *http.Request, next http.Handler) {
		switch {
		case strings.Contains(r.URL.Path, "/work/"):
			_, _ = io.WriteString(w, `{"workstatuscode": "ASSIGNMENTERROR"}`)
		case strings.HasSuffix(r.URL.Path, "/current"):
			_, _ = io.WriteString(w, `{"initializationMetadata": {"currentStatus": "PARSING_FAIL", "errMessage": "x"}}`)
		default:
			next.ServeHTTP(w, r)
		}
	})
	err := snapshot.Ask(t.Context(), defaultRoutes, ignore)
	wantError(t, err, "could not parse snapshot campus/current: x")
	if !errors.Is(err, batfish.ErrUnusable) || errors.Is(err, batfish.ErrNoAnswer) {
		t.Errorf("%v is of the wrong kind", err)
	}
}

func TestBusyIgnoresOurOwnWork(t *testing.T) {
	playback.Faulty(t)
	server := playback.Campus(t)
	for queue, want := range map[string]bool{
		`[]`:                                   false,
		`[{"workitem": {"id": "bfc0bfc0-1"}}]`: false,
		`[{"workitem": {"id": "12345678-1"}}]`: true,
	} {
		replace(server, http.MethodGet, "/work", http.StatusOK, queue)
		if busy, err := connect(t, server).Busy(t.Context(), playback.Network); busy != want || err != nil {
			t.Errorf("%s gave %v and %v", queue, busy, err)
		}
	}
}

func TestFingerprintChangesWithAllThatShapesAnswers(t *testing.T) {
	playback.Faulty(t)
	server := playback.Campus(t)
	fingerprint := func() string {
		text, err := open(t, batfish.Config{URL: server.URL}).Fingerprint(t.Context())
		scenario.Must(t, err)
		return text
	}
	original := fingerprint()
	server.Delete(playback.Snapshot)
	server.Ask(0)
	if fingerprint() != original {
		t.Error("loading the same files again changed it")
	}
	for suffix, body := range map[string]string{
		"/input":            "hostname other",
		"/version":          `{"Batfish": "other"}`,
		"/noderoles":        `{"roleMappings": [1]}`,
		"/referencelibrary": `{"books": [{"name": "b"}]}`,
		"/completed_work":   `[]`,
	} {
		replace(server, http.MethodGet, suffix, http.StatusOK, body)
		if fingerprint() == original {
			t.Errorf("another %s did not change it", suffix)
		}
	}
}

func TestAScratchCopyIsHiddenAndLeavesNothing(t *testing.T) {
	server := playback.Campus(t)
	client, before := connect(t, server), server.Contents()
	original := open(t, batfish.Config{URL: server.URL})
	paths, err := original.Files(t.Context())
	scenario.Must(t, err)
	files := map[string][]byte{}
	for _, path := range paths {
		files[path], err = original.File(t.Context(), path)
		scenario.Must(t, err)
	}
	setup, err := original.Setup(t.Context())
	scenario.Must(t, err)
	copied, remove, err := client.ScratchWith(t.Context(), files, setup)
	scenario.Must(t, err)
	if hops, err := nextHops(t.Context(), copied); err != nil || len(hops) != 2 || !setup.Known() {
		t.Errorf("the copy gave %v and %v", hops, err)
	}
	if listed, err := client.Snapshots(t.Context(), ""); err != nil || len(listed) != 1 {
		t.Errorf("the snapshots are %v, and %v", listed, err)
	}
	remove()
	replace(server, http.MethodPost, "/scratch", http.StatusBadRequest, "not a zip")
	_, _, err = client.Scratch(t.Context(), files)
	wantError(t, err, "loading a scratch snapshot", "not a zip")
	if after := server.Contents(); !slices.Equal(after, before) {
		t.Errorf("Batfish held %v and now holds %v", before, after)
	}
}

func TestAddressesAreCheckedAndShownWithoutCredentials(t *testing.T) {
	for _, address := range []string{"ftp://ann:tulip@host", "http://ann:tulip@", "ann:tulip@ho st"} {
		_, err := batfish.NewClient(batfish.Config{URL: address})
		if err == nil || !strings.Contains(err.Error(), "not a Batfish") || strings.Contains(err.Error(), "tulip") {
			t.Errorf("%s gave %v", address, err)
		}
	}
	bare := strings.TrimPrefix(playback.Campus(t).URL, "http://")
	if got := open(t, batfish.Config{URL: bare + "/v2/"}).String(); got != "campus/current" {
		t.Errorf("opened %s", got)
	}
}

func TestSpecifiersKeepNamesLiteral(t *testing.T) {
	for got, want := range map[string]string{
		batfish.AnyOf("a.b", "Gi0/1"):  `/^(a\.b|Gi0\/1)$/`,
		batfish.Specifier("edge-1.a"):  `edge-1.a`,
		batfish.Specifier(`1"a`):       `"1\"a"`,
		batfish.Location("r", "Gi0/1"): `"r"["Gi0/1"]`,
	} {
		if got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}
