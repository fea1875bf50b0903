package playback

import (
	"archive/zip"
	"bytes"
	"crypto/rand"
	"encoding/json"
	"fmt"
	"net/http"
	"strings"

	"github.com/rogpeppe/go-internal/txtar"

	"bfcov/batfish"
	"bfcov/internal/scenario"
)

// A Loaded is one of the small networks in testdata/networks, as a test suite has it in Batfish.
type Loaded struct {
	Client   *batfish.Client
	Snapshot *batfish.Snapshot
	// Files holds what was uploaded, by path.
	Files map[string][]byte

	server *Batfish
	name   string
}

// Load loads testdata/networks/NAME.txtar as the snapshot "current" of the network "test-NAME".
// Each of extraArgs is written name=value.
func (b *Batfish) Load(name string, extraArgs ...string) *Loaded {
	b.t.Helper()
	archive, err := txtar.ParseFile(testdata("networks", name+".txtar"))
	scenario.Must(b.t, err)
	l := &Loaded{Files: map[string][]byte{}, server: b, name: "test-" + name}
	var upload bytes.Buffer
	zipped := zip.NewWriter(&upload)
	for _, file := range archive.Files {
		l.Files[file.Name] = file.Data
		entry, err := zipped.Create("snapshot/" + file.Name)
		scenario.Must(b.t, err)
		_, err = entry.Write(file.Data)
		scenario.Must(b.t, err)
	}
	scenario.Must(b.t, zipped.Close())

	b.deleteUpstream(l.name)
	b.do(request{Method: http.MethodPost, URL: "/v2/networks?name=" + l.name})
	b.do(request{http.MethodPost, l.path("snapshots", Snapshot), octetStream, upload.Bytes()})
	parse := map[string]string{"si": "", "sv": ""}
	for _, arg := range extraArgs {
		key, value, _ := strings.Cut(arg, "=")
		parse[key] = value
	}
	l.work(parse)

	l.Client, err = batfish.NewClient(batfish.Config{URL: b.URL})
	scenario.Must(b.t, err)
	l.Snapshot, err = l.Client.Open(b.t.Context(), l.name, Snapshot)
	scenario.Must(b.t, err)
	return l
}

// Ask asks questions as Pybatfish does, by filling in Batfish's templates. Each is the name of a
// template and then any parameters as JSON, like `routes {"nodes": "r1"}`.
func (l *Loaded) Ask(questions ...string) {
	t := l.server.t
	t.Helper()
	var templates map[string]string
	listed := l.server.do(request{Method: http.MethodGet, URL: "/v2/question_templates"})
	scenario.Must(t, json.Unmarshal(listed, &templates))
	for _, question := range questions {
		kind, params, _ := strings.Cut(question, " ")
		name := "__" + kind + "_" + newID()
		definition, err := fillTemplate(templates[strings.ToLower(kind)], name, params)
		if err != nil {
			t.Fatalf("%s: %v", question, err)
		}
		l.server.do(request{http.MethodPut, l.path("questions", name), octetStream, definition})
		l.work(map[string]string{"answer": "", "questionname": name})
	}
}

// PutAddress makes the reference book "book", whose address group "group" holds one address.
func (l *Loaded) PutAddress(address string) {
	l.server.t.Helper()
	const book = `{"name": "book", "addressGroups": [{"name": "group", "addresses": [%q]}]}`
	l.server.do(request{http.MethodPut, l.path("referencelibrary", "book"), jsonType, fmt.Appendf(nil, book, address)})
}

func (l *Loaded) path(parts ...string) string {
	return "/v2/networks/" + l.name + "/" + strings.Join(parts, "/")
}

func (l *Loaded) work(params map[string]string) {
	l.server.t.Helper()
	params["testrig"] = Snapshot
	item, err := json.Marshal(map[string]any{
		"id": newID(), "containerName": l.name, "testrigName": Snapshot, "requestParams": params,
	})
	scenario.Must(l.server.t, err)
	l.server.do(request{http.MethodPost, l.path("work"), jsonType, item})
}

func fillTemplate(template, name, params string) ([]byte, error) {
	var question, values map[string]any
	if err := json.Unmarshal([]byte(template), &question); err != nil {
		return nil, fmt.Errorf("there is no such template: %w", err)
	}
	if params != "" {
		if err := json.Unmarshal([]byte(params), &values); err != nil {
			return nil, err
		}
	}
	instance, _ := question["instance"].(map[string]any)
	instance["instanceName"] = name
	variables, _ := instance["variables"].(map[string]any)
	for key, value := range values {
		variable, known := variables[key].(map[string]any)
		if !known {
			return nil, fmt.Errorf("there is no parameter %s", key)
		}
		variable["value"] = value
	}
	return json.Marshal(question)
}

// newID returns a UUID.
func newID() string {
	var id [16]byte
	_, _ = rand.Read(id[:]) // never fails
	return fmt.Sprintf("%x-%x-%x-%x-%x", id[:4], id[4:6], id[6:8], id[8:10], id[10:])
}
