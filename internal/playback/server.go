// Package playback stands in for Batfish in tests. Answers, files, templates and the outcome of work
// come from a tape of a real Batfish. The server itself only keeps the lists of what has been
// uploaded and queued, since clients name those afresh on every run.
package playback

import (
	"cmp"
	"encoding/json"
	"io"
	"maps"
	"net/http"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/tidwall/gjson"
)

// A Server is an [http.Handler].
type Server struct {
	upstream string
	mux      *http.ServeMux

	mu        sync.Mutex
	tape      *tape
	networks  map[string]*network
	work      map[string]*work
	misses    []string
	capturing bool
	fault     Fault
}

type network struct {
	snapshots map[string]*snapshot
	questions map[string][]byte
	books     map[string]json.RawMessage
	// first identifies the first snapshot, from which Batfish infers node roles.
	first string
}

type snapshot struct {
	files     string
	created   time.Time
	completed []map[string]string
	extraArgs string
	// answers holds the tape's key for each question and reference snapshot that was answered.
	answers map[[2]string]string
}

type work struct {
	item json.RawMessage
	key  string
}

// New returns a server that replays the tape or, given a Batfish's address, passes requests on to
// it and records.
func New(upstream string) (*Server, error) {
	t, err := loadTape()
	s := &Server{
		upstream: upstream,
		mux:      http.NewServeMux(),
		tape:     t,
		networks: map[string]*network{},
		work:     map[string]*work{},
	}
	for pattern, handler := range s.routes() {
		s.mux.HandleFunc(pattern, func(w http.ResponseWriter, r *http.Request) { s.serve(w, r, handler) })
	}
	return s, err
}

// Close saves what was recorded, and removes from the real Batfish what was put there.
func (s *Server) Close() error {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.upstream == "" {
		return nil
	}
	for name := range s.networks {
		s.deleteUpstream(name)
	}
	return s.tape.save()
}

// Misses returns the requests that the tape could not answer.
func (s *Server) Misses() []string {
	s.mu.Lock()
	defer s.mu.Unlock()
	return slices.Clone(s.misses)
}

// Inject sets the fault, or with nil removes it.
func (s *Server) Inject(fault Fault) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.fault = fault
}

func (s *Server) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	s.mu.Lock()
	fault := s.fault
	s.mu.Unlock()
	if fault != nil {
		fault(w, r, s.mux)
	} else {
		s.mux.ServeHTTP(w, r)
	}
}

// An exchange is a request being served. A handler sets either key, to answer from the tape, or reply.
type exchange struct {
	*http.Request
	body     []byte
	network  *network
	snapshot *snapshot

	key   string
	reply response
	// own is set for a list, which even while recording must show only what came through this server.
	own bool
	// item is the work item to put into a recorded status.
	item json.RawMessage
}

func (x *exchange) json(value any) {
	body, _ := json.Marshal(value) // maps of strings and times always encode
	x.text(body)
}

func (x *exchange) text(body []byte) {
	x.reply.Body = string(body)
	x.own = true
}

// unknown is the reply about something that did not come through this server.
func (x *exchange) unknown() {
	x.reply.Status = http.StatusNotFound
	x.own = true
}

func (x *exchange) uploadsSnapshot() bool {
	return x.Method == http.MethodPost && x.PathValue("snapshot") != ""
}

func (s *Server) serve(w http.ResponseWriter, r *http.Request, handler func(*exchange)) {
	x := &exchange{Request: r, reply: response{Status: http.StatusOK}}
	x.body, _ = io.ReadAll(r.Body) // a cut body fails in the client too
	original := request{r.Method, r.URL.RequestURI(), r.Header.Get("Content-Type"), x.body}
	s.handle(x, original, handler)

	if s.upstream != "" && !x.own {
		x.reply = s.record(x.key, original)
	} else if x.key != "" {
		x.reply = s.replay(x)
	}
	w.Header().Set("Content-Type", jsonType)
	if x.uploadsSnapshot() || r.URL.Path == "/v2/networks" {
		w.Header().Set("Location", r.URL.Path+"/"+r.URL.Query().Get("name"))
	}
	w.WriteHeader(x.reply.Status)
	_, _ = io.WriteString(w, x.reply.Body) // the client has gone
}

// handle finds the network and the snapshot that a request names, and calls its handler if they are there.
func (s *Server) handle(x *exchange, original request, handler func(*exchange)) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.capturing && x.Method != http.MethodGet {
		s.tape.Suite = append(s.tape.Suite, original)
	}
	x.network = s.networks[x.PathValue("network")]
	if x.network != nil {
		x.snapshot = x.network.snapshots[cmp.Or(x.PathValue("snapshot"), x.URL.Query().Get("snapshot"))]
	}
	lacksNetwork := x.PathValue("network") != "" && x.network == nil
	lacksSnapshot := x.PathValue("snapshot") != "" && x.snapshot == nil && !x.uploadsSnapshot()
	if lacksNetwork || lacksSnapshot {
		x.unknown()
		return
	}
	handler(x)
}

func (s *Server) replay(x *exchange) response {
	s.mu.Lock()
	defer s.mu.Unlock()
	reply, ok := s.tape.Responses[x.key]
	if !ok {
		s.misses = append(s.misses, x.URL.RequestURI())
		return response{http.StatusGone, "the tape does not hold this; run scripts/record"}
	}
	if x.item != nil {
		reply.Body = strings.Replace(reply.Body, gjson.Get(reply.Body, "workitem").Raw, string(x.item), 1)
	}
	return reply
}

// Restart forgets all work, as Batfish does when it restarts. Snapshots and answers stay.
func (s *Server) Restart() {
	s.mu.Lock()
	defer s.mu.Unlock()
	clear(s.work)
	for _, n := range s.networks {
		for _, kept := range n.snapshots {
			kept.completed = nil
		}
	}
}

// Contents lists the networks and, as network/name, the questions that the server holds.
func (s *Server) Contents() []string {
	s.mu.Lock()
	defer s.mu.Unlock()
	all := slices.Collect(maps.Keys(s.networks))
	for name, n := range s.networks {
		for question := range n.questions {
			all = append(all, name+"/"+question)
		}
	}
	slices.Sort(all)
	return all
}
