package main

import (
	"encoding/json"
	"encoding/xml"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/santhosh-tekuri/jsonschema/v6"

	"bfcov/internal/scenario"
)

const allFormats = "--format=json,lcov,html,cobertura,markdown"

func validate(t *testing.T, dir string) {
	t.Helper()
	schema, err := jsonschema.NewCompiler().Compile(scenario.Root("docs", "coverage.schema.json"))
	scenario.Must(t, err)
	document, err := jsonschema.UnmarshalJSON(strings.NewReader(readText(t, dir, "coverage.json")))
	scenario.Must(t, err)
	scenario.Must(t, schema.Validate(document))
}

func TestEveryScenarioFitsTheSchema(t *testing.T) {
	for _, s := range scenario.All(t) {
		args, out := replay(t, s.Name)
		bfcov(t, 0, args...)
		validate(t, out)
	}
}

func outputs(t *testing.T, dir string) string {
	t.Helper()
	paths, err := filepath.Glob(filepath.Join(dir, "[a-z]*"))
	if err != nil || len(paths) != 5 {
		t.Fatalf("found %v, %v", paths, err)
	}
	var all string
	for _, path := range paths {
		all += readText(t, path)
	}
	return all
}

func TestSecretsAreMaskedUnlessAskedFor(t *testing.T) {
	args, out := replay(t, "lists", allFormats)
	shown, _ := bfcov(t, 0, args...)
	shown += outputs(t, out)
	for _, format := range []string{"text", "json", "dot"} {
		stdout, _ := bfcov(t, 0, "explain", "giver:20", "--format", format, args[1], args[2])
		contains(t, stdout, "password", "masked")
		shown += stdout
	}
	if i := strings.Index(shown, "s3cr"); i >= 0 {
		t.Errorf("a secret shows: %s", shown[max(0, i-60):i+20])
	}
	bfcov(t, 0, append(args, "--show-secrets")...)
	contains(t, readText(t, out, "index.html"), "password s3cr-session")
}

func TestNamesStayText(t *testing.T) {
	const hostile = "</script><b>`|`\x1b[2J\n\"&"
	test := map[string]any{"name": hostile, "questions": []string{"unheard of"}}
	suite, _ := json.Marshal(map[string]any{"tests": []any{test}})
	tests := writeText(t, "tests.json", string(suite))
	args, out := replay(t, "lists", allFormats, "--tests", tests, "--path-prefix", `a"<&>`)
	if stdout, _ := bfcov(t, 0, args...); strings.Contains(stdout, "\x1b") {
		t.Error("an escape sequence reaches the terminal")
	}
	if page := readText(t, out, "index.html"); strings.Count(page, "</script>") != 2 || strings.Contains(page, "<img") {
		t.Error("markup reaches the page")
	}
	contains(t, readText(t, out, "summary.md"), "| `` </script><b>`\\|`\uFFFD[2J\uFFFD\"& `` |")
	var cobertura struct {
		Classes []struct {
			File string `xml:"filename,attr"`
		} `xml:"packages>package>classes>class"`
	}
	scenario.Must(t, xml.Unmarshal([]byte(readText(t, out, "cobertura.xml")), &cobertura))
	if got := cobertura.Classes[0].File; got != `a"<&>/configs/giver.cfg` {
		t.Errorf("Cobertura names %q", got)
	}
	dot, _ := bfcov(t, 0, "explain", "giver:6", "--format=dot", args[1], args[2])
	contains(t, dot, `\"quoted\" is strong`)
}

func TestGranularityEntry(t *testing.T) {
	args, out := replay(t, "lists", "--granularity", "entry")
	bfcov(t, 0, args...)
	notCovered := map[string][]int{
		"configs/taker.cfg": {9, 10, 12, 13, 15},
		"configs/juno.conf": {11},
		"configs/giver.cfg": {11, 17},
	}
	for _, file := range readDocument(t, out).Files {
		want := notCovered[file.Path]
		if got := append(file.Uncovered, file.Dead...); !slices.Equal(got, want) {
			t.Errorf("%s has %v not covered, want %v", file.Path, got, want)
		}
	}
}

// shard reports on some of the demo's questions, by their positions.
func shard(t *testing.T, positions ...int) string {
	t.Helper()
	questions, err := scenario.Replay(t, "demo.bfcov").Questions(t.Context(), nil)
	scenario.Must(t, err)
	var ignored []string
	for i, q := range questions {
		if !slices.Contains(positions, i) {
			ignored = append(ignored, q.Name)
		}
	}
	suite, _ := json.Marshal(map[string]any{"ignore": ignored})
	out := t.TempDir()
	bfcov(t, 0, demo(t, "--out", out, "--tests", writeText(t, "tests.json", string(suite)))...)
	return out
}

func TestMergedShardsEqualTheWhole(t *testing.T) {
	out := t.TempDir()
	bfcov(t, 0, "merge", "--out", out, shard(t, 1, 4), filepath.Join(shard(t, 0, 1), "coverage.json"), shard(t, 2, 3))
	validate(t, out)
	merged, whole := readDocument(t, out), readDocument(t, shard(t, 0, 1, 2, 3, 4))
	whole.DataPlane.Tested, whole.DataPlane.Total = nil, nil
	got, _ := json.Marshal(merged)
	if want, _ := json.Marshal(whole); string(got) != string(want) {
		t.Errorf("merged\n%s\nwhole\n%s", got, want)
	}
	contains(t, readText(t, out, "index.html"), "hostname edge", "as imported by edge")
}

func TestMergeRefusesOtherConfigurations(t *testing.T) {
	ours := shard(t, 0)
	digest := readDocument(t, ours).Files[2].SHA256
	other := strings.Replace(readText(t, ours, "coverage.json"), digest, strings.Repeat("0", 64), 1)
	edited := writeText(t, "coverage.json", other)
	_, stderr := bfcov(t, 1, "merge", "--out", t.TempDir(), ours, edited)
	contains(t, stderr, "differ in configs/dc.cfg\n")
}
