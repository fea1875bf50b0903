package compat

// The files in testdata/version1 were written by the first release, and are never rewritten. In their
// network three paths lead from west to east, which makes rows of traces large enough to be folded.

import (
	"bytes"
	"fmt"
	"maps"
	"net/http"
	"net/http/httptest"
	"slices"
	"testing"
	"time"

	"github.com/tidwall/gjson"

	"bfcov/batfish"
	"bfcov/internal/pipeline"
	"bfcov/internal/report"
	"bfcov/internal/scenario"
	"bfcov/internal/store"
)

// lacks returns the places where a value is not what it was. It may have more fields.
func lacks(path string, got, want gjson.Result) (found []string) {
	switch {
	case want.IsObject() && got.IsObject():
		fields := want.Map()
		for _, name := range slices.Sorted(maps.Keys(fields)) {
			found = append(found, lacks(path+"."+name, got.Map()[name], fields[name])...)
		}
	case want.IsArray() && got.IsArray() && len(got.Array()) == len(want.Array()):
		for i, item := range want.Array() {
			found = append(found, lacks(fmt.Sprintf("%s[%d]", path, i), got.Array()[i], item)...)
		}
	case got.Raw != want.Raw:
		found = append(found, fmt.Sprintf("%s is %s, and was %s", path, got.Raw, want.Raw))
	}
	return found
}

func TestOnlyAddedFieldsPassAsTheSame(t *testing.T) {
	was := gjson.Parse(`{"a":[{"b":1}],"c":[1],"d":null,"e":{}}`)
	now := gjson.Parse(`{"a":[{"b":2,"more":3}],"c":[1,2],"e":{"more":3}}`)
	want := []string{".a[0].b is 2, and was 1", ".c is [1,2], and was [1]", ".d is , and was null"}
	if got := lacks("", now, was); !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func wantVersion1Coverage(t *testing.T, doc *report.Document) {
	t.Helper()
	var text bytes.Buffer
	scenario.Must(t, doc.WriteJSON(&text))
	want := gjson.Parse(read(t, testdata("version1", "coverage.json")))
	for _, difference := range lacks("coverage", gjson.Parse(text.String()), want) {
		t.Error(difference)
	}
}

// wantFoldedRowsCovered checks that a snapshot's answers hold folded rows, and what they cover.
func wantFoldedRowsCovered(t *testing.T, snapshot *batfish.Snapshot, questions []batfish.Question) {
	t.Helper()
	var folded []bool
	for _, q := range questions {
		scenario.Must(t, snapshot.Answer(t.Context(), q, gjson.ParseBytes, func(row gjson.Result) error {
			folded = append(folded, row.Get("Parts").Exists() && !row.Get("Traces").Exists())
			return nil
		}))
	}
	if want := []bool{true, true, false, false}; !slices.Equal(folded, want) {
		t.Errorf("the rows are folded as %v, want %v", folded, want)
	}
	result, err := pipeline.Run(t.Context(), snapshot, pipeline.Options{Questions: questions})
	scenario.Must(t, err)
	wantVersion1Coverage(t, result.Document)
}

func TestAVersion1RecordingGivesTheSameCoverage(t *testing.T) {
	snapshot := scenario.Replay(t, testdata("version1", "diamond.bfcov"))
	questions, err := snapshot.Questions(t.Context(), nil)
	scenario.Must(t, err)
	wantFoldedRowsCovered(t, snapshot, questions)
}

func TestAVersion1ReportOpensWhole(t *testing.T) {
	stored, err := report.Read(testdata("version1", "coverage.json"))
	scenario.Must(t, err)
	wantVersion1Coverage(t, stored.Document)
}

func TestAVersion1StoreGivesTheSameCoverage(t *testing.T) {
	s, err := store.Open(storeFolder(t))
	scenario.Must(t, err)
	t.Cleanup(func() { scenario.Must(t, s.Close()) })
	listed, err := s.List()
	if err != nil || len(listed) != 1 || listed[0].Stale() {
		t.Fatalf("got %+v and %v, want one current snapshot", listed, err)
	}
	record := s.Record(listed[0].ID)
	stored, err := record.Report()
	scenario.Must(t, err)
	wantVersion1Coverage(t, stored.Document)

	// The tests' answers can only come from the store. What it never keeps, such as the RIBs, is preloaded.
	snapshot := openWithNoAnswers(t, listed[0].ID)
	snapshot.Preload(scenario.Replay(t, testdata("version1", "diamond.bfcov")))
	snapshot.Use(record)
	tested, err := record.Tested()
	scenario.Must(t, err)
	wantFoldedRowsCovered(t, snapshot, tested.Asked)
}

// openWithNoAnswers opens a snapshot on a server that knows only that it exists.
func openWithNoAnswers(t *testing.T, id store.ID) *batfish.Snapshot {
	t.Helper()
	metadata := fmt.Sprintf(`{"creationTimestamp": %q}`, id.Created.Format(time.RFC3339Nano))
	snapshots := "/v2/networks/" + id.Network + "/snapshots"
	mux := http.NewServeMux()
	for path, body := range map[string]string{
		"/v2/networks":                fmt.Sprintf(`[{"name": %q}]`, id.Network),
		snapshots:                     fmt.Sprintf(`[{"name": %q, "metadata": %s}]`, id.Snapshot, metadata),
		snapshots + "/" + id.Snapshot: metadata,
	} {
		mux.HandleFunc("GET "+path, func(w http.ResponseWriter, _ *http.Request) { _, _ = fmt.Fprint(w, body) })
	}
	server := httptest.NewServer(mux)
	t.Cleanup(server.Close)
	client, err := batfish.NewClient(batfish.Config{URL: server.URL})
	scenario.Must(t, err)
	snapshot, err := client.Open(t.Context(), id.Network, id.Snapshot)
	scenario.Must(t, err)
	return snapshot
}
