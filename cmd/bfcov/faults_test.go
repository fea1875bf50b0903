package main

import (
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

	"github.com/tidwall/gjson"

	"bfcov/internal/playback"
	"bfcov/internal/scenario"
)

func live(server *playback.Batfish, command, out string, more ...string) []string {
	return append([]string{command, "--batfish", server.URL, "--out", out}, more...)
}

// on applies a fault to the requests whose method and path contain some text, the first few times.
func on(text string, times int32, fault playback.Fault) playback.Fault {
	method, path, _ := strings.Cut(text, " ")
	var met atomic.Int32
	return func(w http.ResponseWriter, r *http.Request, next http.Handler) {
		if r.Method == method && strings.Contains(r.URL.Path, path) && met.Add(1) <= times {
			fault(w, r, next)
		} else {
			next.ServeHTTP(w, r)
		}
	}
}

func status(code int) playback.Fault {
	return func(w http.ResponseWriter, _ *http.Request, _ http.Handler) { http.Error(w, "injected", code) }
}

func rewrite(change func(string) string) playback.Fault { return playback.Rewrite("", change) }

func after(act func()) playback.Fault {
	return func(w http.ResponseWriter, r *http.Request, next http.Handler) {
		next.ServeHTTP(w, r)
		act()
	}
}

func hang(_ http.ResponseWriter, r *http.Request, _ http.Handler) { <-r.Context().Done() }

const always = 1 << 30

// Whatever Batfish does, the run gives the right report or an error that names the cause, and the
// earlier report stays.
func TestBatfishMisbehaving(t *testing.T) {
	playback.Faulty(t)
	saying := func(text string) playback.Fault { return rewrite(func(string) string { return text }) }
	halved := rewrite(func(s string) string { return s[:len(s)/2] })
	failed := saying(`{"status": "FAILURE", "answerElements": [{"answer": ` +
		`["java.lang.IllegalStateException: no luck", "  at org.batfish.Somewhere"]}]}`)
	deleteSnapshot := func(b *playback.Batfish) { b.Delete(playback.Snapshot) }
	overwrite := func(b *playback.Batfish) {
		deleteSnapshot(b)
		b.Ask(0)
	}
	for name, c := range map[string]struct {
		fault playback.Fault
		// event, if not nil, happens once bfcov has queued its first work.
		event func(*playback.Batfish)
		// want is part of the error, or "" if the run must succeed.
		want string
	}{
		"wrong key":    {fault: on("GET /", always, status(401)), want: "refused the API key"},
		"not Batfish":  {fault: on("GET /", always, saying("<html>")), want: "is it Batfish's port?"},
		"passing 503":  {fault: on("GET /answer", 2, status(503))},
		"lasting 500":  {fault: on("GET /answer", always, status(500)), want: "answered HTTP 500: injected"},
		"slow":         {fault: on("GET /answer", always, hang), want: "no answer within the timeout of 3s"},
		"cut answer":   {fault: on("GET /answer", always, halved), want: "cut or malformed"},
		"empty answer": {fault: on("GET /answer", always, saying("{}")), want: "cut or malformed"},
		"work refused": {fault: on("POST /work", 1, status(500)), want: "answered HTTP 500"},
		"restarted":    {event: (*playback.Batfish).Restart, want: "was it restarted?"},
		"deleted":      {event: deleteSnapshot, want: "campus/current was deleted"},
		"overwritten":  {event: overwrite, want: "campus/current was overwritten"},
		"failed model": {
			fault: on("GET /answer", always, failed),
			want:  "reading the model of snapshot campus/current: no luck\n",
		},
		"no convergence": {
			fault: noConvergence,
			want:  "could not compute the data plane of snapshot campus/current: Looping iteration pattern",
		},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			server, out := playback.Campus(t), t.TempDir()
			bfcov(t, 0, live(server, "report", out)...)
			earlier, contents := readText(t, out, "coverage.json"), server.Contents()
			server.Inject(c.fault)
			if c.event != nil {
				server.Inject(on("POST /work", 1, after(func() { c.event(server) })))
			}
			_, stderr := bfcov(t, min(len(c.want), 1), live(server, "report", out, "--timeout=3s")...)
			contains(t, stderr, c.want)
			if readText(t, out, "coverage.json") != earlier {
				t.Error("the report changed")
			}
			if left := server.Contents(); !slices.Equal(left, contents) {
				t.Errorf("Batfish is left with %v", left)
			}
		})
	}
}

func noConvergence(w http.ResponseWriter, r *http.Request, next http.Handler) {
	switch {
	case strings.Contains(r.URL.Path, "/work/bfc0"):
		_, _ = io.WriteString(w, `{"workstatuscode": "TERMINATEDABNORMALLY"}`)
	case strings.HasSuffix(r.URL.Path, "/snapshots/current"):
		rewrite(func(s string) string {
			return `{"initializationMetadata": {"currentStatus": "DATAPLANING_FAIL", ` +
				`"errMessage": "org.batfish.common.BdpOscillationException: Looping iteration pattern"},` + s[1:]
		})(w, r, next)
	case strings.Contains(r.URL.Path, "/questions/__bfcov") && strings.HasSuffix(r.URL.Path, "/answer"):
		http.NotFound(w, r)
	default:
		next.ServeHTTP(w, r)
	}
}

func TestNoBatfishNamesTheAddress(t *testing.T) {
	gone := httptest.NewServer(nil)
	gone.Close()
	for _, command := range []string{"report", "doctor"} {
		_, stderr := bfcov(t, 1, command, "--batfish", gone.URL)
		contains(t, stderr, "cannot reach Batfish at "+gone.URL)
	}
}

func TestWorkIsNeverQueuedTwice(t *testing.T) {
	playback.Faulty(t)
	server := playback.Campus(t)
	var queued sync.Map
	server.Inject(on("POST /work", always, func(w http.ResponseWriter, r *http.Request, next http.Handler) {
		body, _ := io.ReadAll(r.Body)
		if _, twice := queued.LoadOrStore(gjson.GetBytes(body, "requestParams.questionname").Str, true); twice {
			t.Errorf("queued again: %s", body)
		}
		r.Body = io.NopCloser(strings.NewReader(string(body)))
		next.ServeHTTP(httptest.NewRecorder(), r)
		http.Error(w, "the reply was lost", http.StatusBadGateway)
	}))
	stdout, _ := bfcov(t, 0, live(server, "report", t.TempDir(), "--strict")...)
	contains(t, stdout, "coverage: 72.8%")
}

func TestRunGoesOnWithoutFileParseStatus(t *testing.T) {
	playback.Faulty(t)
	server := playback.Campus(t)
	server.Inject(playback.FailAnswers("FileParseStatusQuestion"))
	stdout, _ := bfcov(t, 0, live(server, "report", t.TempDir(), "--strict")...)
	contains(t, stdout, "coverage: 72.8%")
}

func TestLostAndReusedQuestionsAreGaps(t *testing.T) {
	playback.Faulty(t)
	server := playback.Campus(t)
	server.Inject(func(w http.ResponseWriter, r *http.Request, next http.Handler) {
		switch {
		case strings.HasSuffix(r.URL.Path, "/theirs/answer"), strings.Contains(r.URL.Path, "/mine"):
			http.NotFound(w, r)
		case strings.HasSuffix(r.URL.Path, "/theirs"):
			_, _ = io.WriteString(w, `{"class": "org.batfish.question.traceroute.TracerouteQuestion"}`)
		case strings.Contains(r.URL.Path, "/work/"):
			rewrite(func(s string) string {
				name := gjson.Get(s, "workitem.requestParams.questionname").Str
				if strings.HasPrefix(name, "__test") {
					return strings.ReplaceAll(s, name, "mine")
				}
				if strings.HasPrefix(name, "__traceroute") {
					return strings.ReplaceAll(s, name, "theirs")
				}
				return s
			})(w, r, next)
		default:
			next.ServeHTTP(w, r)
		}
	})
	stdout, _ := bfcov(t, 2, live(server, "report", t.TempDir(), "--strict")...)
	contains(t, stdout, "Batfish no longer has the answer",
		"mine: the name was used more than once", "deleted from Batfish before bfcov read it")
}

func TestTwoRunsIntoOneFolder(t *testing.T) {
	out := t.TempDir()
	for range 10 {
		var runs sync.WaitGroup
		for _, recording := range []string{"demo.bfcov", scenario.Load(t, "lists").Recording()} {
			runs.Go(func() {
				run(t.Context(), []string{"report", "--replay", recording, "--out", out}, io.Discard, io.Discard)
			})
		}
		runs.Wait()
		first := readDocument(t, out).Files[0].Path
		contains(t, readText(t, out, "lcov.info"), first)
		contains(t, readText(t, out, "index.html"), first)
	}
}

func TestDoctor(t *testing.T) {
	server := playback.Start(t)
	stdout, _ := bfcov(t, 0, "doctor", "--batfish", server.URL)
	contains(t, stdout, "has 0 snapshots", "nothing to cover")
	server.Ask(5)
	stdout, _ = bfcov(t, 0, "doctor", "--batfish", server.URL)
	contains(t, stdout, "campus/current has", "4 files (ARISTA, CISCO_IOS", "asked it 5 questions")
}

func TestPlainAndCachedRunsGiveTheSameReport(t *testing.T) {
	server, out, cache := playback.Campus(t), t.TempDir(), t.TempDir()
	bfcov(t, 0, live(server, "report", out)...)
	want := readText(t, out, "coverage.json")
	same := func(flag string) string {
		_, stderr := bfcov(t, 0, live(server, "report", out, flag, "--timings")...)
		if readText(t, out, "coverage.json") != want {
			t.Errorf("%s gives another report", flag)
		}
		return stderr
	}
	same("--plain")
	same("--cache=" + cache)
	server.Delete(playback.Snapshot)
	server.Ask(5)
	contains(t, same("--cache="+cache), "; 0 questions")

	entries, _ := filepath.Glob(filepath.Join(cache, "*.bfcov"))
	scenario.Must(t, os.Truncate(entries[0], 2000))
	contains(t, same("--cache="+cache), "Ignoring the cache")
}
