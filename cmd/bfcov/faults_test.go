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
	var met atomic.Int32
	return func(w http.ResponseWriter, r *http.Request, next http.Handler) {
		if method, path, _ := strings.Cut(text, " "); r.Method == method && strings.Contains(r.URL.Path+"$", path) && met.Add(1) <= times {
			fault(w, r, next)
		} else {
			next.ServeHTTP(w, r)
		}
	}
}

func status(code int) playback.Fault {
	return func(w http.ResponseWriter, _ *http.Request, _ http.Handler) { http.Error(w, "injected", code) }
}

func rewrite(change func(string) string) playback.Fault {
	return func(w http.ResponseWriter, r *http.Request, next http.Handler) {
		real := httptest.NewRecorder()
		next.ServeHTTP(real, r)
		_, _ = io.WriteString(w, change(real.Body.String()))
	}
}

func after(act func()) playback.Fault {
	return func(w http.ResponseWriter, r *http.Request, next http.Handler) {
		next.ServeHTTP(w, r)
		act()
	}
}

func hang(_ http.ResponseWriter, r *http.Request, _ http.Handler) { <-r.Context().Done() }

const always = 1 << 30

// Whatever Batfish does, the run gives the right report or an error that names the cause, and the earlier report stays.
func TestBatfishMisbehaving(t *testing.T) {
	playback.Faulty(t)
	failed := rewrite(func(string) string {
		return `{"status": "FAILURE", "answerElements": [{"answer": ["java.lang.IllegalStateException: no luck", "  at org.batfish.Somewhere"]}]}`
	})
	for name, c := range map[string]struct {
		fault func(*playback.Batfish) playback.Fault
		// want is part of the error, or "" if the run must succeed.
		want string
	}{
		"wrong key": {func(*playback.Batfish) playback.Fault { return on("GET /", always, status(401)) }, "refused the API key"},
		"not Batfish": {func(*playback.Batfish) playback.Fault {
			return on("GET /", always, rewrite(func(string) string { return "<html>" }))
		}, "is it Batfish's port?"},
		"passing 503": {func(*playback.Batfish) playback.Fault { return on("GET /answer", 2, status(503)) }, ""},
		"lasting 500": {func(*playback.Batfish) playback.Fault { return on("GET /answer", always, status(500)) }, "answered HTTP 500: injected"},
		"slow":        {func(*playback.Batfish) playback.Fault { return on("GET /answer", always, hang) }, "no answer within the timeout of 3s"},
		"cut answer": {func(*playback.Batfish) playback.Fault {
			return on("GET /answer", always, rewrite(func(s string) string { return s[:len(s)/2] }))
		}, "cut or malformed"},
		"empty answer": {func(*playback.Batfish) playback.Fault {
			return on("GET /answer", always, rewrite(func(string) string { return "{}" }))
		}, "cut or malformed"},
		"failed model": {func(*playback.Batfish) playback.Fault { return on("GET /answer", always, failed) }, "reading the model of snapshot campus/current: no luck\n"},
		"work refused": {func(*playback.Batfish) playback.Fault { return on("POST /work", 1, status(500)) }, "answered HTTP 500"},
		"restarted":    {func(b *playback.Batfish) playback.Fault { return on("POST /work", 1, after(b.Restart)) }, "was it restarted?"},
		"deleted": {func(b *playback.Batfish) playback.Fault {
			return on("POST /work", 1, after(func() { b.Delete(playback.Snapshot) }))
		}, "campus/current was deleted"},
		"overwritten": {func(b *playback.Batfish) playback.Fault {
			return on("POST /work", 1, after(func() { b.Delete(playback.Snapshot); b.Ask(0) }))
		}, "campus/current was overwritten"},
		"no convergence": {func(*playback.Batfish) playback.Fault { return noConvergence }, "could not compute the data plane of snapshot campus/current: Looping iteration pattern"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			server, out := playback.Campus(t), t.TempDir()
			bfcov(t, 0, live(server, "report", out)...)
			earlier, contents := readText(t, out, "coverage.json"), server.Contents()
			server.Inject(c.fault(server))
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
			return `{"initializationMetadata": {"currentStatus": "DATAPLANING_FAIL", "errMessage": "org.batfish.common.BdpOscillationException: Looping iteration pattern"},` + s[1:]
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
	server.Inject(on("GET /answer", always, rewrite(func(answer string) string {
		if strings.Contains(answer, "FileParseStatusQuestion") {
			return `{"status": "FAILURE", "answerElements": []}`
		}
		return answer
	})))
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
				} else if strings.HasPrefix(name, "__traceroute") {
					return strings.ReplaceAll(s, name, "theirs")
				}
				return s
			})(w, r, next)
		default:
			next.ServeHTTP(w, r)
		}
	})
	stdout, _ := bfcov(t, 2, live(server, "report", t.TempDir(), "--strict")...)
	contains(t, stdout, "Batfish no longer has the answer", "mine: the name was used more than once", "deleted from Batfish before bfcov read it")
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
