package playback

import (
	"bytes"
	"cmp"
	"encoding/json"
	"maps"
	"net/http"
	"slices"
	"strings"
	"time"

	"github.com/tidwall/gjson"
)

func (s *Server) routes() map[string]func(*exchange) {
	const (
		n        = "/v2/networks/{network}"
		snap     = n + "/snapshots/{snapshot}"
		question = n + "/questions/{question}"
	)
	byPath := func(x *exchange) { x.key = x.URL.Path }
	byFiles := func(x *exchange) { x.key = x.snapshot.files + " input " + x.URL.Query().Get("key") }
	return map[string]func(*exchange){
		"GET /v2/version":            byPath,
		"GET /v2/question_templates": byPath,

		"GET /v2/networks":  s.listNetworks,
		"POST /v2/networks": s.createNetwork,
		"GET " + n:          func(x *exchange) { x.json(map[string]string{"name": x.PathValue("network")}) },
		"DELETE " + n:       func(x *exchange) { delete(s.networks, x.PathValue("network")) },

		"GET " + n + "/snapshots":     listSnapshots,
		"POST " + snap:                uploadSnapshot,
		"GET " + snap:                 func(x *exchange) { x.json(x.snapshot.metadata()) },
		"DELETE " + snap:              func(x *exchange) { delete(x.network.snapshots, x.PathValue("snapshot")) },
		"GET " + snap + "/input":      byFiles,
		"GET " + snap + "/input/list": byFiles,

		"PUT " + n + "/referencelibrary/{book}": func(x *exchange) { x.network.books[x.PathValue("book")] = x.body },
		"GET " + n + "/referencelibrary":        listBooks,
		"GET " + n + "/noderoles":               func(x *exchange) { x.key = "node roles " + x.network.first },
		"PUT " + n + "/noderoles":               func(*exchange) {},

		"PUT " + question:             uploadQuestion,
		"DELETE " + question:          func(x *exchange) { delete(x.network.questions, x.PathValue("question")) },
		"GET " + question:             withQuestion((*exchange).text),
		"GET " + question + "/answer": withQuestion(findAnswer),

		"POST " + n + "/work":             s.queue,
		"GET " + n + "/work":              func(x *exchange) { x.json([]any{}) },
		"GET " + snap + "/completed_work": listCompleted,
		"GET " + n + "/work/{work}":       s.withWork(findStatus),
		"GET " + snap + "/worklog/{work}": s.withWork(func(x *exchange, w *work) { x.key = "log " + w.key }),
	}
}

func (s *Server) listNetworks(x *exchange) {
	list := []map[string]string{}
	for _, name := range slices.Sorted(maps.Keys(s.networks)) {
		list = append(list, map[string]string{"name": name})
	}
	x.json(list)
}

func (s *Server) createNetwork(x *exchange) {
	s.networks[x.URL.Query().Get("name")] = &network{
		snapshots: map[string]*snapshot{},
		questions: map[string][]byte{},
		books:     map[string]json.RawMessage{},
	}
}

func uploadSnapshot(x *exchange) {
	uploaded := &snapshot{files: filesDigest(x.body), created: time.Now().UTC(), answers: map[[2]string]string{}}
	x.network.snapshots[x.PathValue("snapshot")] = uploaded
	x.network.first = cmp.Or(x.network.first, uploaded.files)
}

func listBooks(x *exchange) { x.json(map[string]any{"books": x.network.library()}) }

func listCompleted(x *exchange) { x.json(append([]map[string]string{}, x.snapshot.completed...)) }

func findAnswer(x *exchange, _ []byte) {
	key, answered := x.snapshot.answers[[2]string{x.PathValue("question"), x.URL.Query().Get("referenceSnapshot")}]
	if !answered {
		x.reply.Status = http.StatusNotFound
		return
	}
	x.key = "answer " + key
}

func findStatus(x *exchange, w *work) {
	x.key = "status " + w.key
	x.item = w.item
}

func (s *snapshot) metadata() map[string]any { return map[string]any{"creationTimestamp": s.created} }

func listSnapshots(x *exchange) {
	list := []any{}
	for _, name := range slices.Sorted(maps.Keys(x.network.snapshots)) {
		if strings.EqualFold(x.URL.Query().Get("verbose"), "true") {
			list = append(list, map[string]any{"name": name, "metadata": x.network.snapshots[name].metadata()})
		} else {
			list = append(list, name)
		}
	}
	x.json(list)
}

// uploadQuestion loses the answers to an earlier question of the same name, as Batfish does.
func uploadQuestion(x *exchange) {
	name := x.PathValue("question")
	x.network.questions[name] = x.body
	for _, s := range x.network.snapshots {
		maps.DeleteFunc(s.answers, func(asked [2]string, _ string) bool { return asked[0] == name })
	}
}

func (n *network) library() []json.RawMessage {
	books := []json.RawMessage{}
	for _, name := range slices.Sorted(maps.Keys(n.books)) {
		books = append(books, n.books[name])
	}
	return books
}

func withQuestion(handler func(*exchange, []byte)) func(*exchange) {
	return func(x *exchange) {
		definition := x.network.questions[x.PathValue("question")]
		lacksSnapshot := x.snapshot == nil && x.URL.Query().Has("snapshot")
		if definition == nil || lacksSnapshot {
			x.reply.Status = http.StatusNotFound
			return
		}
		handler(x, definition)
	}
}

func (s *Server) withWork(handler func(*exchange, *work)) func(*exchange) {
	return func(x *exchange) {
		if w := s.work[x.PathValue("work")]; w != nil {
			handler(x, w)
		} else {
			x.unknown()
		}
	}
}

// key identifies a question on a snapshot, or with no question the parsing of the snapshot.
func (n *network) key(name, question, reference string) string {
	var parts []string
	for _, name := range []string{name, reference} {
		if s := n.snapshots[name]; s != nil {
			parts = append(parts, s.files+s.extraArgs)
		}
	}
	if definition := n.questions[question]; definition != nil {
		parts = append(parts, questionDigest(definition))
	}
	if bytes.Contains(n.questions[question], []byte("@addressGroup")) {
		books, _ := json.Marshal(n.library()) // they came as JSON
		parts = append(parts, digest(books))
	}
	return strings.Join(parts, " ")
}

func (s *Server) queue(x *exchange) {
	id := gjson.GetBytes(x.body, "id").Str
	params := gjson.GetBytes(x.body, "requestParams").Map()
	target := x.network.snapshots[params["testrig"].Str]
	if target == nil || s.work[id] != nil {
		x.reply.Status = http.StatusBadRequest
		return
	}
	question, reference := params["questionname"].Str, params["deltatestrig"].Str
	kind := "PARSING_DEPENDENT_ANSWERING"
	if question == "" {
		kind = "PARSING"
		target.extraArgs = extraArgs(params)
	}
	s.work[id] = &work{x.body, x.network.key(params["testrig"].Str, question, reference)}
	target.answers[[2]string{question, reference}] = s.work[id].key
	target.completed = append(target.completed, map[string]string{"id": id, "workType": kind})
}

func extraArgs(params map[string]gjson.Result) (text string) {
	for _, name := range slices.Sorted(maps.Keys(params)) {
		if !slices.Contains([]string{"testrig", "si", "sv", "initinfo"}, name) {
			text += "," + name + "=" + params[name].String()
		}
	}
	return text
}
