package batfish_test

import (
	"context"
	"encoding/pem"
	"errors"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/tidwall/gjson"

	"bfcov/batfish"
	"bfcov/internal/playback"
	"bfcov/internal/scenario"
)

var defaultRoutes = batfish.Query{
	Class:  "question.routes.RoutesQuestion",
	Params: map[string]any{"nodes": "dc", "network": "0.0.0.0/0"},
}

func open(t *testing.T, config batfish.Config) *batfish.Snapshot {
	t.Helper()
	client, err := batfish.NewClient(config)
	scenario.Must(t, err)
	snapshot, err := client.Open(t.Context(), "", "")
	scenario.Must(t, err)
	return snapshot
}

func nextHops(ctx context.Context, snapshot *batfish.Snapshot) (hops []string, err error) {
	err = snapshot.Ask(ctx, defaultRoutes, func(row gjson.Result) error {
		hops = append(hops, row.Get("Next_Hop.ip").Str)
		return nil
	})
	slices.Sort(hops)
	return hops, err
}

func wantError(t *testing.T, err error, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if err == nil || !strings.Contains(err.Error(), part) {
			t.Errorf("got error %v, want one with %q", err, part)
		}
	}
}

func TestAskLeavesNoTrace(t *testing.T) {
	server := playback.Campus(t)
	before := server.Contents()
	snapshot := open(t, batfish.Config{URL: server.URL})
	hops, err := nextHops(t.Context(), snapshot)
	if want := []string{"10.0.3.1", "10.0.4.1"}; err != nil || !slices.Equal(hops, want) {
		t.Errorf("got %v and %v, want %v", hops, err, want)
	}
	if after := server.Contents(); !slices.Equal(after, before) {
		t.Errorf("Batfish held %v and now holds %v", before, after)
	}
	questions, err := snapshot.Questions(t.Context(), nil)
	scenario.Must(t, err)
	if len(questions) != 5 || questions[0].Query().Params["network"] != "0.0.0.0/0" {
		t.Errorf("got %d questions, starting with %v; want the suite's 5", len(questions), questions[0].Query())
	}
}

func TestQuestionCancelledOnItsWayIsStillDeleted(t *testing.T) {
	playback.Faulty(t)
	server := playback.Campus(t)
	before, snapshot := server.Contents(), open(t, batfish.Config{URL: server.URL})
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	stored := make(chan struct{})
	server.Inject(func(w http.ResponseWriter, r *http.Request, next http.Handler) {
		if r.Method == http.MethodPut {
			defer close(stored)
			cancel()
			time.Sleep(100 * time.Millisecond)
		}
		next.ServeHTTP(w, r)
	})
	_, err := nextHops(ctx, snapshot)
	<-stored
	if after := server.Contents(); err == nil || !slices.Equal(after, before) {
		t.Errorf("got %v, and Batfish holds %v", err, after)
	}
}

// lagging is a Batfish whose work ends after three polls, while its status never says so.
func lagging(t *testing.T, endedTask string) playback.Fault {
	var polls atomic.Int32 // that the running work has left
	return func(w http.ResponseWriter, r *http.Request, next http.Handler) {
		switch {
		case r.Method == http.MethodPost && polls.Swap(3) > 0:
			t.Error("a question was queued behind another")
			next.ServeHTTP(w, r)
		case strings.Contains(r.URL.Path, "/work/"):
			task := endedTask
			if polls.Add(-1) > 0 && task != "null" {
				task = `{"status": "InProgress"}`
			}
			_, _ = io.WriteString(w, `{"workstatuscode": "ASSIGNED", "task": `+task+"}")
		case r.Method == http.MethodHead && polls.Load() > 0:
			w.WriteHeader(http.StatusNotFound)
		default:
			next.ServeHTTP(w, r)
		}
	}
}

// Batfish's status lags behind the end of work by up to 0.1 s.
func TestQuestionsTakeTurnsAndEndAheadOfTheirStatus(t *testing.T) {
	playback.Faulty(t)
	tasks := map[string]string{"by the answer": "null", "by the task": `{"status": "TerminatedNormally"}`}
	for name, task := range tasks {
		t.Run(name, func(t *testing.T) {
			server := playback.Campus(t)
			snapshot := open(t, batfish.Config{URL: server.URL, Timeout: time.Minute})
			for range 50 { // enough for one quick reply, even on a busy machine
				scenario.Must(t, snapshot.Unchanged(t.Context()))
			}
			server.Inject(lagging(t, task))
			var askers sync.WaitGroup
			for range 4 {
				askers.Go(func() {
					if hops, err := nextHops(t.Context(), snapshot); err != nil || len(hops) != 2 {
						t.Errorf("got %v and %v", hops, err)
					}
				})
			}
			askers.Wait()
		})
	}
}

func TestFailedQuestionGivesItsCause(t *testing.T) {
	snapshot := open(t, batfish.Config{URL: playback.Campus(t).URL})
	query := batfish.Query{
		Class:  "question.traceroute.TracerouteQuestion",
		Params: map[string]any{"startLocation": "nowhere", "headers": map[string]any{"dstIps": "1.1.1.1"}},
	}
	err := snapshot.Ask(t.Context(), query, func(gjson.Result) error { return nil })
	if !errors.Is(err, batfish.ErrNoAnswer) || err.Error() != "Found no active locations matching nowhere" {
		t.Errorf("got %q", err)
	}
}

func TestUnknownNamesListTheKnown(t *testing.T) {
	client, err := batfish.NewClient(batfish.Config{URL: playback.Campus(t).URL})
	scenario.Must(t, err)
	_, err = client.Open(t.Context(), "campos", "")
	wantError(t, err, `"campos"`, "it has campus")
	_, err = client.Open(t.Context(), "campus", "old")
	wantError(t, err, `"old"`, "it has campus/current")
}

func TestUnchangedNoticesDeletionAndOverwriting(t *testing.T) {
	server := playback.Campus(t)
	snapshot := open(t, batfish.Config{URL: server.URL})
	scenario.Must(t, snapshot.Unchanged(t.Context()))
	server.Delete(playback.Snapshot)
	wantError(t, snapshot.Unchanged(t.Context()), "was deleted")
	server.Ask(0)
	wantError(t, snapshot.Unchanged(t.Context()), "was overwritten")
}

func TestTLSAndAPIKey(t *testing.T) {
	server := playback.Campus(t)
	secure := httptest.NewTLSServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.Header.Get("X-Batfish-Apikey") != "right" {
			http.Error(w, "Authorizer: key is not valid", http.StatusUnauthorized)
			return
		}
		server.ServeHTTP(w, r)
	}))
	defer secure.Close()
	authority := filepath.Join(t.TempDir(), "ca.pem")
	certificate := pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: secure.Certificate().Raw})
	scenario.Must(t, os.WriteFile(authority, certificate, 0o600))

	for want, config := range map[string]batfish.Config{
		"certificate":         {URL: secure.URL, APIKey: "right"},
		"refused the API key": {URL: secure.URL, APIKey: "wrong", CAFile: authority},
	} {
		client, err := batfish.NewClient(config)
		scenario.Must(t, err)
		_, err = client.Open(t.Context(), "", "")
		wantError(t, err, want, secure.URL)
	}
	for _, config := range []batfish.Config{
		{URL: secure.URL, APIKey: "right", CAFile: authority},
		{URL: secure.URL, APIKey: "right", Insecure: true},
	} {
		if got := open(t, config).String(); got != "campus/current" {
			t.Errorf("opened %s", got)
		}
	}
}

type memory struct{ sync.Map }

func (m *memory) Put(key string, value []byte) error {
	m.Store(key, value)
	return nil
}

func (m *memory) Get(key string) ([]byte, error) {
	value, _ := m.Load(key)
	data, _ := value.([]byte)
	return data, nil
}

func TestMemoryOutlivesTheSnapshot(t *testing.T) {
	server := playback.Campus(t)
	snapshot := open(t, batfish.Config{URL: server.URL})
	snapshot.Use(&memory{})
	read := func() string {
		file, err := snapshot.File(t.Context(), "configs/dc.cfg")
		scenario.Must(t, err)
		text := string(file)
		scenario.Must(t, snapshot.Table(t.Context(), "default", defaultRoutes, func(row gjson.Result) error {
			text += row.Raw
			return nil
		}))
		return text
	}
	first := read()
	server.Delete(playback.Snapshot)
	second := read()
	if second != first || !strings.Contains(first, "hostname dc") || !strings.Contains(first, "ospfE2") {
		t.Errorf("read\n%s\nand then\n%s", first, second)
	}
}
