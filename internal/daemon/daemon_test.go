package daemon

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"log/slog"
	"maps"
	"net"
	"net/http"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"go.yaml.in/yaml/v3"

	"bfcov/batfish"
	"bfcov/internal/pipeline"
	"bfcov/internal/playback"
	"bfcov/internal/report"
	"bfcov/internal/scenario"
	"bfcov/internal/store"
)

const campus = "/v1/networks/campus/snapshots/current"

type running struct {
	t    *testing.T
	url  string
	stop func()
}

// start runs a daemon that, unless told otherwise, updates coverage only on request.
func start(t *testing.T, batfishURL, dir string, config Config) *running {
	t.Helper()
	var err error
	config.Client, err = batfish.NewClient(batfish.Config{URL: batfishURL})
	scenario.Must(t, err)
	config.Store, err = store.Open(dir)
	scenario.Must(t, err)
	config.Log, config.Poll, config.Quiet = slog.New(slog.DiscardHandler), 5*time.Millisecond, cmp.Or(config.Quiet, time.Hour)
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	scenario.Must(t, err)
	ctx, cancel := context.WithCancel(context.Background())
	done := make(chan error)
	go func() { done <- Run(ctx, listener, config) }()
	stop := sync.OnceFunc(func() {
		cancel()
		scenario.Must(t, <-done)
		scenario.Must(t, config.Store.Close())
	})
	t.Cleanup(stop)
	return &running{t, "http://" + listener.Addr().String(), stop}
}

func (d *running) call(method, path, body string, headers ...string) (int, string) {
	request, _ := http.NewRequest(method, d.url+path, strings.NewReader(body))
	for pair := range slices.Chunk(headers, 2) {
		if request.Header.Set(pair[0], pair[1]); pair[0] == "Host" {
			request.Host = pair[1]
		}
	}
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		return 0, err.Error()
	}
	defer func() { _ = response.Body.Close() }()
	text, _ := io.ReadAll(response.Body)
	return response.StatusCode, string(text)
}

func (d *running) want(status int, method, path, body string, headers ...string) string {
	d.t.Helper()
	got, text := d.call(method, path, body, headers...)
	if got != status {
		d.t.Errorf("%s %s %v: got %d %s, want %d", method, path, headers, got, text, status)
	}
	return text
}

func (d *running) coverage() *report.Document {
	d.t.Helper()
	var doc report.Document
	scenario.Must(d.t, json.Unmarshal([]byte(d.want(200, "GET", campus+"/coverage", "")), &doc))
	return &doc
}

// await polls a route that does no work until it shows some text.
func (d *running) await(path, text string) {
	d.t.Helper()
	for deadline := time.Now().Add(time.Minute); ; time.Sleep(5 * time.Millisecond) {
		if _, got := d.call("GET", path, ""); strings.Contains(got, text) {
			return
		} else if time.Now().After(deadline) {
			d.t.Fatalf("%s never showed %s, only %s", path, text, got)
		}
	}
}

const snapshots = "/v1/networks/campus/snapshots"

func direct(t *testing.T, url string) string {
	client, err := batfish.NewClient(batfish.Config{URL: url})
	scenario.Must(t, err)
	snapshot, err := client.Open(t.Context(), "", "")
	scenario.Must(t, err)
	result, err := pipeline.Run(t.Context(), snapshot, pipeline.Options{})
	scenario.Must(t, err)
	var text bytes.Buffer
	scenario.Must(t, result.Document.WriteJSON(&text))
	return text.String()
}

func TestCoverageOutlivesRestartsAndDeletion(t *testing.T) {
	server, dir := playback.Campus(t), t.TempDir()
	want := direct(t, server.URL)
	d := start(t, server.URL, dir, Config{})
	d.await(snapshots, `"questions":5,"current":false`)
	d.stop()
	server.Restart()

	d = start(t, server.URL, dir, Config{Quiet: time.Millisecond})
	d.await(snapshots, `"current":true`)
	server.Delete(playback.Snapshot)
	d.await(snapshots, `"deleted":true`)
	d.stop()

	d = start(t, server.URL, dir, Config{})
	if got := d.want(200, "GET", campus+"/coverage", ""); got != want {
		t.Errorf("the daemon gives\n%s\nand a direct run\n%s", got, want)
	}
	d.await(campus+"/report", "route-map FROM-OLD-ISP")
	d.await("/metrics", `bfcov_lines{label="dead",network="campus"}`)
	d.want(409, "POST", campus+"/reset", "")
}

func TestDeletedBeforeItWasTraced(t *testing.T) {
	server := playback.Start(t)
	d := start(t, server.URL, t.TempDir(), Config{})
	server.Ask(1)
	first := d.coverage()
	server.Ask(4)
	d.await(snapshots, `"questions":5`)
	server.Delete(playback.Snapshot)
	doc := d.coverage()
	if first.Incomplete || !doc.Incomplete || doc.Summary != first.Summary || len(doc.Gaps) != 5 {
		t.Errorf("got %+v, incomplete %v, gaps %v; want %+v with the snapshot and 4 questions as gaps", doc.Summary, doc.Incomplete, doc.Gaps, first.Summary)
	}

	server.Ask(1) // a new snapshot of the same name
	if again := d.coverage(); again.Incomplete || len(again.Questions) != 1 {
		t.Errorf("the new snapshot has %d questions, incomplete %v", len(again.Questions), again.Incomplete)
	}
}

func TestRetention(t *testing.T) {
	server := playback.Campus(t)
	d := start(t, server.URL, t.TempDir(), Config{Retention: time.Nanosecond})
	d.await("/v1/networks", `["campus"]`)
	server.Delete("")
	d.await("/v1/networks", `[]`)
	d.want(404, "GET", campus+"/coverage", "")
}

func TestPostingAndReset(t *testing.T) {
	server := playback.Campus(t)
	d := start(t, server.URL, t.TempDir(), Config{})
	contents := server.Contents()
	routes := strings.TrimPrefix(contents[slices.IndexFunc(contents, func(name string) bool { return strings.Contains(name, "__routes") })], "campus/")
	d.want(204, "POST", campus+"/tests", `{"tests": [{"name": "default route", "outcome": "failed", "questions": ["`+routes+`"]}]}`)
	doc := d.coverage()
	if i := slices.IndexFunc(doc.Tests, func(test report.Test) bool { return test.Name == "default route" }); i < 0 || doc.Tests[i].Covered == 0 || len(doc.Tests) != 5 || len(doc.Suspects) == 0 {
		t.Errorf("got tests %v and %d suspects", doc.Tests, len(doc.Suspects))
	}

	d.want(204, "POST", campus+"/reset", "")
	d.want(204, "POST", campus+"/tested?name=lab", "node;type;name\ndc;interface;Loopback0\n")
	if doc = d.coverage(); doc.Summary.Strong != 2 || len(doc.Tests) != 1 || doc.Tests[0].Name != "lab" {
		t.Errorf("got %+v by %v, want the 2 lines of Loopback0 by lab", doc.Summary, doc.Tests)
	}

	d.want(400, "POST", campus+"/tested", "node,network\ndc,10.0.0.300/8\n")
	d.want(400, "POST", campus+"/tests", `{"test": []}`)
	d.want(400, "POST", campus+"/tests", `{"tests": [{"name": "x", "tested": [`+strings.Repeat("[", 1e6))
	d.want(413, "POST", campus+"/tested", strings.Repeat(" ", maxBody+1))
	d.want(400, "GET", campus+"/report?format=pdf", "")
	d.want(404, "POST", snapshots+"/other/reset", "")
}

func TestAsksNothingWhileTestsRun(t *testing.T) {
	playback.Faulty(t)
	server := playback.Campus(t)
	var busy atomic.Bool
	var polls, asked atomic.Int32
	busy.Store(true)
	server.Inject(func(w http.ResponseWriter, r *http.Request, next http.Handler) {
		if r.Method == http.MethodPut {
			asked.Add(1)
		} else if r.Method == http.MethodGet && strings.HasSuffix(r.URL.Path, "/work") && busy.Load() {
			polls.Add(1)
			_, _ = io.WriteString(w, `[{"workitem": {"id": "a-test-of-the-user"}}]`)
			return
		}
		next.ServeHTTP(w, r)
	})
	const quiet = time.Second
	d := start(t, server.URL, t.TempDir(), Config{Quiet: quiet})
	d.await(snapshots, `"questions":5`)
	time.Sleep(2 * quiet)
	if asked.Load() > 0 || polls.Load() == 0 {
		t.Errorf("asked %d questions in %d polls that found Batfish busy", asked.Load(), polls.Load())
	}
	busy.Store(false)
	d.await(snapshots, `"current":true`)
}

func TestEightClientsAtOnce(t *testing.T) {
	server := playback.Campus(t)
	d := start(t, server.URL, t.TempDir(), Config{Quiet: time.Millisecond})
	var clients sync.WaitGroup
	for i := range 8 {
		clients.Go(func() {
			name := fmt.Sprint("client-", i)
			d.want(204, "POST", campus+"/tested?name="+name, `[{"node": "dc", "interface": "Loopback0"}]`)
			if text := d.want(200, "GET", campus+"/coverage", ""); !strings.Contains(text, name) || !strings.Contains(text, `"incomplete": false`) {
				t.Errorf("%s does not see its own post in a complete report", name)
			}
			d.want(200, "GET", "/metrics", "")
		})
	}
	clients.Wait()
	if got := len(d.coverage().Tests); got != 5+8 {
		t.Errorf("got %d tests, want 13", got)
	}
}

func TestAccess(t *testing.T) {
	d := start(t, playback.Start(t).URL, t.TempDir(), Config{Token: "secret", Hosts: []string{"bfcov"}})
	const auth, bearer = "Authorization", "Bearer secret"
	d.want(200, "GET", "/healthz", "")
	d.want(401, "GET", "/v1/networks", "")
	d.want(401, "GET", "/metrics", "", auth, "Bearer wrong")
	d.want(200, "GET", "/v1/networks", "", auth, bearer)
	d.want(200, "GET", "/v1/networks", "", auth, "Basic dXNlcjpzZWNyZXQ=")
	d.want(200, "GET", "/v1/networks", "", auth, bearer, "Host", "bfcov:9990")
	d.want(403, "GET", "/v1/networks", "", auth, bearer, "Host", "localhost.example.com")
	d.want(403, "POST", campus+"/reset", "", auth, bearer, "Sec-Fetch-Site", "cross-site")
}

func TestOpenAPIHasEveryRoute(t *testing.T) {
	var spec struct{ Paths map[string]map[string]any }
	scenario.Must(t, yaml.Unmarshal(openAPI, &spec))
	var described []string
	for path, methods := range spec.Paths {
		for method := range methods {
			if method != "parameters" {
				described = append(described, strings.ToUpper(method)+" "+path)
			}
		}
	}
	if slices.Sort(described); !slices.Equal(described, slices.Sorted(maps.Keys((&daemon{}).routes()))) {
		t.Errorf("openapi.yaml describes %v", described)
	}
}
