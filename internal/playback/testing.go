package playback

import (
	"bytes"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"strings"
	"testing"

	"github.com/tidwall/gjson"

	"bfcov/internal/scenario"
)

// The names under which examples/campus loads itself.
const (
	Network  = "campus"
	Snapshot = "current"
)

// Upstream returns the Batfish to record from, or "" if the tape is to be replayed.
func Upstream() string {
	if scenario.Rerecording() {
		return os.Getenv("BFCOV_BATFISH")
	}
	return ""
}

// A Batfish is a server that runs for the length of a test.
type Batfish struct {
	*Server
	URL string
	t   testing.TB
	// next is the index of the suite's next request.
	next int
}

// Start starts an empty Batfish. The test fails if the tape lacks something.
func Start(t testing.TB) *Batfish {
	t.Helper()
	server, err := New(Upstream())
	scenario.Must(t, err)
	listener := httptest.NewServer(server)
	t.Cleanup(func() {
		listener.CloseClientConnections()
		listener.Close()
		scenario.Must(t, server.Close())
		if misses := server.Misses(); len(misses) > 0 {
			t.Errorf("the tape lacks %s; run scripts/record", strings.Join(misses, ", "))
		}
	})
	b := &Batfish{Server: server, URL: listener.URL, t: t}
	if len(server.tape.Suite) == 0 && server.upstream != "" {
		b.captureSuite()
	}
	return b
}

// Campus starts a Batfish on which the suite of examples/campus has run.
func Campus(t testing.TB) *Batfish {
	t.Helper()
	b := Start(t)
	b.Ask(len(b.tape.Suite))
	return b
}

func (b *Batfish) captureSuite() {
	b.deleteUpstream(Network)
	b.capturing = true
	suite := scenario.Root("examples", "campus")
	pytest := exec.Command("python3", "-m", "pytest", "-q", "-p", "no:cacheprovider", suite)
	pytest.Env = append(os.Environ(), "BFCOV_BATFISH="+b.URL)
	if output, err := pytest.CombinedOutput(); err != nil {
		b.t.Fatalf("%v\n%s", err, output)
	}
	b.mu.Lock()
	b.capturing = false
	b.mu.Unlock()
	b.Delete("")
}

// Ask goes on with the suite of examples/campus, for some more questions. It first loads the
// snapshot, if it has not yet.
func (b *Batfish) Ask(questions int) {
	b.t.Helper()
	if b.next == 0 {
		b.deleteUpstream(Network)
	}
	for ; b.next < len(b.tape.Suite); b.next++ {
		r := b.tape.Suite[b.next]
		if r.Method == http.MethodPut {
			if questions <= 0 {
				return
			}
			questions--
		}
		if strings.HasSuffix(r.URL, "/work") {
			id := gjson.GetBytes(r.Body, "id").Str
			r.Body = bytes.Replace(r.Body, []byte(id), []byte(newID()), 1)
		}
		b.do(r)
	}
}

// Delete deletes the snapshot, or with "" the network. The suite then starts over.
func (b *Batfish) Delete(snapshot string) {
	b.t.Helper()
	path := "/v2/networks/" + Network
	b.next = 0
	if snapshot != "" {
		path += "/snapshots/" + snapshot
		b.next = 1 // the first request makes the network
	}
	b.do(request{Method: http.MethodDelete, URL: path})
}

// do goes past any fault, which is meant for bfcov. It returns the body of the reply.
func (b *Batfish) do(r request) []byte {
	b.t.Helper()
	call := httptest.NewRequest(r.Method, r.URL, bytes.NewReader(r.Body))
	call.Header.Set("Content-Type", r.ContentType)
	reply := httptest.NewRecorder()
	b.mux.ServeHTTP(reply, call)
	if reply.Code >= http.StatusMultipleChoices {
		b.t.Errorf("%s %s: %d %s", r.Method, r.URL, reply.Code, reply.Body)
	}
	return reply.Body.Bytes()
}
