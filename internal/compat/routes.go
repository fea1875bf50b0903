package compat

import (
	"bufio"
	"compress/gzip"
	"encoding/json"
	"io"
	"net/http"
	"net/http/httptest"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/tidwall/gjson"
	"go.yaml.in/yaml/v3"

	"bfcov/internal/scenario"
)

const anyPort = "127.0.0.1:0"

// storedSnapshot fills a route with the names in the version 1 store.
var storedSnapshot = strings.NewReplacer("{network}", "folded-traces", "{snapshot}", "diamond")

// routes describes what a running daemon says in openapi.yaml, and what it then does serve.
func (tr tree) routes(t testing.TB) string {
	t.Helper()
	address := tr.serve(t)
	_, spec := call(t, http.MethodGet, address+"/openapi.yaml")
	p, routes := specPromises(t, spec)
	slices.Sort(routes) // each GET comes before a POST can change the store
	for _, route := range routes {
		method, path, _ := strings.Cut(route, " ")
		status, body := call(t, method, address+storedSnapshot.Replace(path))
		if status != http.StatusNotFound && status != http.StatusMethodNotAllowed {
			p.add(route, "is served")
		}
		if status == http.StatusOK && gjson.Valid(body) {
			p.addFields(route+" sends body", gjson.Parse(body))
		}
	}
	return p.String()
}

func specPromises(t testing.TB, spec string) (p promises, routes []string) {
	t.Helper()
	var decoded any
	scenario.Must(t, yaml.Unmarshal([]byte(spec), &decoded))
	encoded, err := json.Marshal(decoded)
	scenario.Must(t, err)
	root := gjson.ParseBytes(encoded)
	request := schemaReader{promises: &p, root: root, reads: true}
	response := schemaReader{promises: &p, root: root, writes: true}
	for path, item := range root.Get("paths").Map() {
		for method, operation := range item.Map() {
			if !operation.IsObject() {
				continue
			}
			route := strings.ToUpper(method) + " " + path
			routes = append(routes, route)
			p.add(route)
			request.parameters(route, item)
			request.parameters(route, operation)
			request.body(route, "takes", operation.Get("requestBody"))
			for status, reply := range operation.Get("responses").Map() {
				p.add(route, "answers", status)
				response.body(route, "answers "+status, reply)
			}
		}
	}
	return p, routes
}

func (r schemaReader) parameters(route string, owner gjson.Result) {
	for _, parameter := range owner.Get("parameters").Array() {
		parameter = r.followed(parameter)
		name := parameter.Get("in").Str + " parameter " + parameter.Get("name").Str
		r.describe(route+" "+name, parameter.Get("schema"))
		if parameter.Get("required").Bool() {
			r.constraint(route, "the "+name)
		}
	}
}

func (r schemaReader) body(route, verb string, body gjson.Result) {
	body = r.followed(body)
	for mediaType, content := range body.Get("content").Map() {
		r.describe(route+" "+verb+" "+mediaType+" body", content.Get("schema"))
	}
	if body.Get("required").Bool() {
		r.constraint(route, "a body")
	}
}

func (r schemaReader) followed(object gjson.Result) gjson.Result {
	if reference, ok := object.Map()["$ref"]; ok {
		return resolve(r.root, reference.Str)
	}
	return object
}

// serve runs the daemon on the version 1 store, and returns its address.
func (tr tree) serve(t testing.TB) string {
	t.Helper()
	variables := []string{"BFCOV_DATA=" + storeFolder(t)}
	daemon := tr.command(t, variables, "serve", "--listen", anyPort, "--batfish", emptyBatfish(t))
	stderr, err := daemon.StderrPipe()
	scenario.Must(t, err)
	scenario.Must(t, daemon.Start())
	t.Cleanup(func() { _ = daemon.Wait() }) // the end of the test kills it

	log := bufio.NewScanner(stderr)
	for log.Scan() {
		if address := gjson.Get(log.Text(), "address"); address.Exists() {
			return "http://" + address.Str
		}
		t.Log(log.Text())
	}
	t.Fatal("the daemon did not start")
	return ""
}

// storeFolder unpacks the version 1 store.
func storeFolder(t testing.TB) string {
	t.Helper()
	unzipped, err := gzip.NewReader(strings.NewReader(read(t, testdata("version1", "bfcov.db.gz"))))
	scenario.Must(t, err)
	data, err := io.ReadAll(unzipped)
	scenario.Must(t, err)
	dir := t.TempDir()
	write(t, filepath.Join(dir, "bfcov.db"), string(data))
	return dir
}

// emptyBatfish returns the address of a server that lists nothing.
func emptyBatfish(t testing.TB) string {
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		_, _ = io.WriteString(w, "[]") // the client has gone
	}))
	t.Cleanup(server.Close)
	return server.URL
}

func call(t testing.TB, method, url string) (status int, body string) {
	t.Helper()
	request, err := http.NewRequestWithContext(t.Context(), method, url, nil)
	scenario.Must(t, err)
	response, err := http.DefaultClient.Do(request)
	scenario.Must(t, err)
	data, err := io.ReadAll(response.Body)
	scenario.Must(t, err)
	scenario.Must(t, response.Body.Close())
	return response.StatusCode, string(data)
}
