package main

import (
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/go-resty/resty/v2"

	"bfcov/internal/report"
	"bfcov/internal/scenario"
)

func readDocument(t *testing.T, dir string) *report.Document {
	t.Helper()
	var doc report.Document
	scenario.Must(t, json.Unmarshal([]byte(readText(t, dir, "coverage.json")), &doc))
	return &doc
}

// labelOf returns the label of the one line of an example's file that has some text.
func labelOf(t *testing.T, doc *report.Document, file, text string) report.Label {
	t.Helper()
	lines := strings.Split(readText(t, scenario.Root("examples", "campus", "snapshot", file)), "\n")
	for i, f := range doc.Files {
		for n, line := range lines {
			if f.Path == file && strings.TrimSpace(line) == text {
				return doc.Files[i].Labels()[n+1]
			}
		}
	}
	t.Fatalf("%s has no line %q", file, text)
	return ""
}

func TestDemoShowsAllFourLabels(t *testing.T) {
	out := t.TempDir()
	stdout, _ := bfcov(t, 0, "demo", "--out", out)
	doc := readDocument(t, out)
	for _, want := range []struct {
		file, text string
		label      report.Label
	}{
		{"configs/edge.cfg", "20 deny tcp any any eq telnet", report.Strong},
		{"configs/dc.cfg", "network 198.51.100.64/26", report.Weak},
		{"configs/edge.cfg", "route-map FROM-BACKUP permit 20", report.Uncovered},
		{"configs/edge.cfg", "route-map FROM-OLD-ISP permit 10", report.Dead},
	} {
		if got := labelOf(t, doc, want.file, want.text); got != want.label {
			t.Errorf("%q is %q, want %q", want.text, got, want.label)
		}
	}
	if len(doc.Gaps) > 0 || len(doc.Tests) != 5 {
		t.Errorf("got gaps %v and %d tests, want none and 5", doc.Gaps, len(doc.Tests))
	}
	share := report.Percent(doc.Summary.Covered(), doc.Summary.Considered)
	contains(t, stdout, "configs/core1.conf", "policy-clause", "Configuration coverage: "+share, "main RIB entries",
		`Reached, and not checked: configs/edge.cfg:58, "set local-preference 200"`)
}

func TestDemoIsOfTheExampleAsItStands(t *testing.T) {
	snapshot := scenario.Replay(t, "demo.bfcov")
	paths, err := snapshot.Files(t.Context())
	scenario.Must(t, err)
	for _, path := range paths {
		recorded, err := snapshot.File(t.Context(), path)
		scenario.Must(t, err)
		if string(recorded) != readText(t, scenario.Root("examples", "campus", "snapshot", path)) {
			t.Errorf("%s has changed since it was recorded; run scripts/record", path)
		}
	}
}

func TestGenhtmlAgrees(t *testing.T) {
	if _, err := exec.LookPath("genhtml"); err != nil && os.Getenv("CI") == "" {
		t.Skip("genhtml is not installed")
	}
	out := t.TempDir()
	bfcov(t, 0, "demo", "--out", out)
	pages := filepath.Join(out, "genhtml")
	genhtml := exec.Command("genhtml", "--output-directory", pages, filepath.Join(out, "lcov.info"))
	genhtml.Dir = scenario.Root()
	output, err := genhtml.CombinedOutput()
	if err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
	total := readDocument(t, out).Summary
	contains(t, string(output), fmt.Sprintf("(%d of %d lines)", total.Covered(), total.Considered))
}

// keepTests stands between the plugin and the binary, and copies the file that says what the tests assert.
const keepTests = `#!/bin/sh
for argument; do
	case $argument in --tests=*) cp "${argument#--tests=}" "$KEPT" ;; esac
done
exec bfcov "$@"
`

func TestLiveDemo(t *testing.T) {
	address := scenario.Live(t)
	suite := scenario.Root("examples", "campus")
	live, replayed := t.TempDir(), t.TempDir()
	recording, tests := filepath.Join(live, "demo.bfcov"), filepath.Join(live, "demo.json")
	if scenario.Rerecording() {
		recording, tests = "demo.bfcov", scenario.Root("cmd", "bfcov", "demo.json")
	}
	t.Cleanup(func() { deleteNetwork(t, address, "campus") })
	keeper := filepath.Join(live, "keeper")
	scenario.Must(t, os.WriteFile(keeper, []byte(keepTests), 0o755))
	pytest := exec.Command("python3", "-m", "pytest", "-q", "-p", "no:cacheprovider",
		"--bfcov-checked", "--bfcov-out="+t.TempDir(), "--rootdir=.")
	pytest.Dir = suite
	pytest.Env = append(os.Environ(), "BFCOV_BINARY="+keeper, "KEPT="+tests)
	if output, err := pytest.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
	source := []string{"--batfish", address, "--network", "campus", "--snapshot", "current"}
	bfcov(t, 0, append([]string{"report", "--out", live, "--record", recording, "--tests", tests}, source...)...)
	bfcov(t, 0, "report", "--replay", recording, "--tests", tests, "--out", replayed)
	if readText(t, live, "coverage.json") != readText(t, replayed, "coverage.json") {
		t.Error("the replay differs from the live run")
	}
	stdout, _ := bfcov(t, 0, append([]string{"verify"}, source...)...)
	contains(t, stdout, "0 lost, 0 displaced")
}

// deleteNetwork makes room for the tests that record the same network.
func deleteNetwork(t *testing.T, address, name string) {
	_, err := resty.New().R().SetHeader("X-Batfish-Version", "0").Delete(address + "/v2/networks/" + name)
	scenario.Must(t, err)
}
