package report

import (
	"flag"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
)

var update = flag.Bool("update", false, "rewrite the golden files")

var (
	ruledGap   = Gap{Kind: "fact", Subject: "next hop 10.0.0.2 on r1", Reason: "no route resolves it"}
	sampleRule = Rule{Name: "next hop", Doc: "An address needs a route."}
)

// sample returns a small report with something of everything.
func sample() *Report {
	const first, second = "configs/r1.cfg", "configs/r&d <lab>.cfg"
	doc := &Document{
		DataPlane: DataPlane{Tested: new(1), Total: new(3)},
		Files: []File{
			{Path: first, Node: "r1", SHA256: "1", NotConsidered: map[string]int{"blank": 2, "comment": 1}},
			{Path: "configs/empty.cfg", SHA256: "2", NotConsidered: map[string]int{"blank": 1}},
			{Path: second, Node: "lab", SHA256: "3"},
		},
		Tests: []Test{{Name: "test_a", Outcome: "passed"}, {Name: "test_b", Outcome: "failed"}},
		Questions: []Question{
			{Name: "bgpRib()", Covers: "rows", Broad: true, Facts: 9, Tests: []int{0}},
			{Name: "fileParseStatus()", Covers: "nothing", Tests: []int{0}},
			{Name: "routes(nodes=r1)", Covers: "rows", Facts: 1, Tests: []int{1}},
		},
		Elements: []Element{
			{File: first, Type: "interface", Name: "eth0", Lines: []int{1, 2, 3, 5}, Label: Strong, Tests: []int{0, 1}},
			{File: first, Type: "bgp-peer", Name: "a", Lines: []int{6, 7}, Label: Weak, Tests: []int{0}},
			{File: first, Type: "interface", Name: "eth1", Lines: []int{8}, Label: Dead},
			{File: second, Type: "bgp-peer", Name: "b", Lines: []int{1, 2, 3}, Label: Uncovered, NearMisses: []int{1}},
		},
		Gaps:     []Gap{{Kind: "file", Subject: "configs/notes.txt", Reason: "it is no device"}, ruledGap},
		GapRules: GapRules{ruledGap.Key(): sampleRule},
		Warnings: []string{"a pattern | matches nothing"},
	}
	doc.Elements[1].BroadOnly = true
	doc.Tally()
	details := &Details{
		Sources:  map[string][]string{first: {"description </script><!--"}},
		Chains:   map[string]int{doc.Elements[1].key(): 1},
		Steps:    []Step{{Mention: Mention{Text: "route"}, Next: -1}, {Mention: Mention{Text: "eth0"}, Next: 0}},
		GapRules: doc.GapRules,
	}
	return &Report{Document: doc, Details: details, PathPrefix: "snapshot"}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func equal[T any](t *testing.T, what string, got, want T) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Errorf("%s: got\n%+v\nwant\n%+v", what, got, want)
	}
}

func failsWith(t *testing.T, err error, want string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("got the error %v, want one with %q", err, want)
	}
}

func summaryFormat(w io.Writer, r *Report) error { return r.WriteSummary(w) }

func written(t *testing.T, write func(io.Writer, *Report) error, r *Report) string {
	t.Helper()
	var text strings.Builder
	must(t, write(&text, r))
	return text.String()
}

func golden(t *testing.T, name, got string) {
	t.Helper()
	path := filepath.Join("testdata", name+".golden")
	if *update {
		must(t, os.WriteFile(path, []byte(got), 0o644))
	}
	want, err := os.ReadFile(path)
	must(t, err)
	equal(t, name, got, string(want))
}

// numbered makes some items, each from its number in two digits.
func numbered[T any](count int, item func(number string) T) []T {
	var items []T
	for i := range count {
		items = append(items, item(fmt.Sprintf("%02d", i)))
	}
	return items
}
