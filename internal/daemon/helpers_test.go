package daemon

import (
	"bytes"
	"context"
	"encoding/json"
	"io"
	"log/slog"
	"net"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"bfcov/batfish"
	"bfcov/internal/playback"
	"bfcov/internal/report"
	"bfcov/internal/scenario"
	"bfcov/internal/store"
)

const (
	snapshots = "/v1/networks/campus/snapshots"
	campus    = snapshots + "/current"
	loopback  = `{"node": "dc", "interface": "Loopback0"}`
	// campusCovered is the number of lines that the example's whole suite covers.
	campusCovered = 99
)

// A user calls a daemon's API.
type user struct {
	t   *testing.T
	url string
}

func (u user) call(method, path, body string, headers ...string) (status int, header http.Header, text string) {
	request, _ := http.NewRequest(method, u.url+path, strings.NewReader(body))
	for pair := range slices.Chunk(headers, 2) {
		request.Header.Set(pair[0], pair[1])
	}
	request.Host = request.Header.Get("Host")
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		return 0, nil, err.Error()
	}
	defer func() { _ = response.Body.Close() }()
	data, _ := io.ReadAll(response.Body)
	return response.StatusCode, response.Header, string(data)
}

func (u user) want(status int, method, path, body string, headers ...string) string {
	u.t.Helper()
	got, _, text := u.call(method, path, body, headers...)
	if got != status {
		u.t.Errorf("%s %s %v: got %d %s, want %d", method, path, headers, got, text, status)
	}
	return text
}

func (u user) shows(path string, parts ...string) {
	u.t.Helper()
	contains(u.t, u.want(200, "GET", path, ""), parts...)
}

func (u user) document() *report.Document {
	u.t.Helper()
	var doc report.Document
	scenario.Must(u.t, json.Unmarshal([]byte(u.want(200, "GET", campus+"/coverage", "")), &doc))
	return &doc
}

// await polls a route that does no work until it shows some text.
func (u user) await(path, text string) {
	u.t.Helper()
	deadline := time.Now().Add(time.Minute)
	for {
		_, _, got := u.call("GET", path, "")
		if strings.Contains(got, text) {
			return
		}
		if time.Now().After(deadline) {
			u.t.Fatalf("%s never showed %s, only %s", path, text, got)
		}
		time.Sleep(5 * time.Millisecond)
	}
}

func contains(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("%q is missing from:\n%s", part, text)
		}
	}
}

func connect(t *testing.T, server *playback.Batfish, dir string, config Config) Config {
	t.Helper()
	var err error
	config.Client, err = batfish.NewClient(batfish.Config{URL: server.URL})
	scenario.Must(t, err)
	config.Store, err = store.Open(dir)
	scenario.Must(t, err)
	config.Log = slog.New(slog.DiscardHandler)
	t.Cleanup(func() { scenario.Must(t, config.Store.Close()) })
	return config
}

// A running daemon has all its goroutines.
type running struct {
	user
	stop func()
}

func start(t *testing.T, server *playback.Batfish, dir string, config Config) running {
	t.Helper()
	config = connect(t, server, dir, config)
	config.Poll = 5 * time.Millisecond
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	scenario.Must(t, err)
	ctx, cancel := context.WithCancel(context.Background())
	done := make(chan error)
	go func() { done <- Run(ctx, listener, config) }()
	stop := sync.OnceFunc(func() {
		http.DefaultClient.CloseIdleConnections() // a server that stops waits for those that were never used
		cancel()
		scenario.Must(t, <-done)
		scenario.Must(t, config.Store.Close())
	})
	t.Cleanup(stop)
	return running{user{t, "http://" + listener.Addr().String()}, stop}
}

// A stepped daemon serves its API, but looks and updates only when the test says so. So no test races with it.
type stepped struct {
	*daemon
	user
	logged *bytes.Buffer
}

func byHand(t *testing.T, server *playback.Batfish, config Config) stepped {
	t.Helper()
	logged := &bytes.Buffer{}
	config = connect(t, server, t.TempDir(), config)
	config.Log = slog.New(slog.NewTextHandler(logged, &slog.HandlerOptions{Level: slog.LevelDebug}))
	d := newDaemon(config)
	api := httptest.NewServer(d.handler())
	t.Cleanup(api.Close)
	return stepped{d, user{t, api.URL}, logged}
}

// watching returns a daemon that has saved the questions of the example's whole suite.
func watching(t *testing.T, config Config) (stepped, *playback.Batfish) {
	t.Helper()
	server := playback.Campus(t)
	d := byHand(t, server, config)
	d.look()
	return d, server
}

func (d stepped) look() {
	d.t.Helper()
	scenario.Must(d.t, d.sweep(d.t.Context()))
}

func (d stepped) catchUp() {
	d.t.Helper()
	scenario.Must(d.t, d.updateStale(d.t.Context()))
}

func (d stepped) stored() []store.Info {
	d.t.Helper()
	stored, err := d.Store.List()
	scenario.Must(d.t, err)
	return stored
}

func (d stepped) newest() store.Record { return d.Store.Record(d.stored()[0].ID) }

// progress is the part of a snapshot's info that tells how far the daemon is with it.
type progress struct{ questions, revision, reported, unfinished int }

func (d stepped) wantProgress(want ...progress) {
	d.t.Helper()
	var got []progress
	for _, info := range d.stored() {
		got = append(got, progress{info.Questions, info.Revision, info.Reported, info.Unfinished})
	}
	if !slices.Equal(got, want) {
		d.t.Errorf("the store has %+v, want %+v", got, want)
	}
}

// A route picks out some requests to Batfish, by their method and the end of their path.
type route struct{ method, suffix string }

var (
	uploads      = route{method: http.MethodPut}
	reads        = route{method: http.MethodGet}
	answers      = route{http.MethodGet, "/answer"}
	workInHand   = route{http.MethodGet, "/work"}
	workFinished = route{http.MethodGet, "/completed_work"}
)

// A trap counts the requests of a route, and hands them to its fault, if it has one.
func trap(t *testing.T, server *playback.Batfish, at route, fault playback.Fault) *atomic.Int32 {
	t.Helper()
	playback.Faulty(t)
	var count atomic.Int32
	server.Inject(func(w http.ResponseWriter, r *http.Request, next http.Handler) {
		caught := r.Method == at.method && strings.HasSuffix(r.URL.Path, at.suffix)
		if caught {
			count.Add(1)
		}
		if caught && fault != nil {
			fault(w, r, next)
			return
		}
		next.ServeHTTP(w, r)
	})
	return &count
}

func failWith(status int) playback.Fault {
	return func(w http.ResponseWriter, _ *http.Request, _ http.Handler) { w.WriteHeader(status) }
}

// refuse is a failure that the client does not retry.
var refuse = failWith(http.StatusForbidden)

func busy(w http.ResponseWriter, _ *http.Request, _ http.Handler) {
	_, _ = io.WriteString(w, `[{"workitem": {"id": "a-test-of-the-user"}}]`)
}

// first does something before the first request is served.
func first(do func()) playback.Fault {
	once := sync.OnceFunc(do)
	return func(w http.ResponseWriter, r *http.Request, next http.Handler) {
		once()
		next.ServeHTTP(w, r)
	}
}

// replaceSnapshot runs the example's suite again, which makes a new snapshot of the same name.
func replaceSnapshot(server *playback.Batfish) {
	server.Delete(playback.Snapshot)
	server.Ask(5)
}
