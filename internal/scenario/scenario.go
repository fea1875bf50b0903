// Package scenario gives tests small networks whose lines are marked with the labels they must get,
// along with what a real Batfish answered for them. CONTRIBUTING.md describes the files.
package scenario

import (
	"bytes"
	"crypto/rand"
	"fmt"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/txtar"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"bfcov/batfish"
	"bfcov/collector"
	"bfcov/internal/report"
)

// A Scenario is a snapshot, the questions that test it, and the coverage they must give.
type Scenario struct {
	Name string
	// Asks holds Pybatfish questions, and Gaps a part of the text of each gap expected.
	Asks, Gaps []string
	// Displaced is the number of facts that bfcov verify must find displaced.
	Displaced int
	Files     map[string][]byte
	Lines     map[string][]string
	Labels    map[string]map[int]report.Label
	Tested    []*collector.TestedFile
}

var marks = map[byte]report.Label{'S': report.Strong, 'W': report.Weak, 'U': report.Uncovered, 'D': report.Dead}

// Root returns a path within the repository.
func Root(path ...string) string {
	_, here, _, _ := runtime.Caller(0)
	return filepath.Join(append([]string{filepath.Dir(here), "..", ".."}, path...)...)
}

func path(name string) string { return Root("internal", "scenario", "testdata", name) }

// All returns every scenario.
func All(t testing.TB) []*Scenario {
	t.Helper()
	files, err := filepath.Glob(path("*.txtar"))
	if err != nil || len(files) == 0 {
		t.Fatalf("no scenarios: %v", err)
	}
	var all []*Scenario
	for _, file := range files {
		all = append(all, Load(t, strings.TrimSuffix(filepath.Base(file), ".txtar")))
	}
	return all
}

// Load reads a scenario.
func Load(t testing.TB, name string) *Scenario {
	t.Helper()
	archive, err := txtar.ParseFile(path(name + ".txtar"))
	Must(t, err)
	s := &Scenario{Name: name, Files: map[string][]byte{}, Lines: map[string][]string{}, Labels: map[string]map[int]report.Label{}}
	savedAs := map[string]string{}
	for line := range strings.Lines(string(archive.Comment)) {
		switch key, value, _ := strings.Cut(strings.TrimSpace(line), ": "); key {
		case "ask":
			s.Asks = append(s.Asks, value)
		case "gap":
			s.Gaps = append(s.Gaps, value)
		case "displaced":
			_, err = fmt.Sscan(value, &s.Displaced)
			Must(t, err)
		case "saved-as":
			encoding, file, _ := strings.Cut(value, " ")
			savedAs[file] = encoding
		}
	}
	for _, file := range archive.Files {
		s.Labels[file.Name] = map[int]report.Label{}
		for line := range strings.Lines(string(file.Data)) {
			s.Lines[file.Name] = append(s.Lines[file.Name], strings.TrimSuffix(line[min(2, len(line)):], "\n"))
			if label, ok := marks[line[0]]; ok {
				s.Labels[file.Name][len(s.Lines[file.Name])] = label
			}
		}
		data := encode(t, strings.Join(s.Lines[file.Name], "\n")+"\n", savedAs[file.Name])
		if !strings.HasPrefix(file.Name, "tested.") {
			s.Files[file.Name] = data
			continue
		}
		tested, err := collector.ReadTested(file.Name, data)
		Must(t, err)
		s.Tested = append(s.Tested, tested)
	}
	return s
}

func encode(t testing.TB, text, savedAs string) []byte {
	var err error
	switch savedAs {
	case "crlf":
		text = strings.ReplaceAll(text, "\n", "\r\n")
	case "bom":
		text = "\ufeff" + text
	case "utf-16":
		text, err = unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(strings.ReplaceAll(text, "\n", "\r\n"))
	case "latin-1":
		text, err = charmap.ISO8859_1.NewEncoder().String(text)
	}
	Must(t, err)
	return []byte(text)
}

// Must ends a test on an error.
func Must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// Recording returns the path of the scenario's recording.
func (s *Scenario) Recording() string { return path(s.Name + ".bfcov") }

// Oldest is the oldest Batfish that bfcov supports.
const Oldest = "2025.07.07"

// RecordingOf is Recording for a version of Batfish. The oldest has recordings of its own.
func (s *Scenario) RecordingOf(version string) string {
	if strings.HasPrefix(version, Oldest) {
		return path(filepath.Join(Oldest, s.Name+".bfcov"))
	}
	return s.Recording()
}

// Replay opens a recording.
func Replay(t testing.TB, file string) *batfish.Snapshot {
	t.Helper()
	data, err := os.ReadFile(file)
	Must(t, err)
	snapshot, err := batfish.Replay(bytes.NewReader(data))
	Must(t, err)
	return snapshot
}

// Check compares a document with the marks. A line with no mark must not be considered.
func (s *Scenario) Check(t testing.TB, doc *report.Document) {
	t.Helper()
	got := map[string]map[int]report.Label{}
	for i := range doc.Files {
		got[doc.Files[i].Path] = doc.Files[i].Labels()
	}
	for file, lines := range s.Lines {
		for i, text := range lines {
			if have, want := got[file][i+1], s.Labels[file][i+1]; have != want {
				t.Errorf("%s:%d `%s` is %q, want %q", file, i+1, strings.TrimSpace(text), have, want)
			}
		}
	}
	matched := map[string]bool{}
	for _, gap := range doc.Gaps {
		text, expected := gap.Subject+": "+gap.Reason, false
		for _, want := range s.Gaps {
			if strings.Contains(text, want) {
				expected, matched[want] = true, true
			}
		}
		if !expected {
			t.Errorf("unexpected gap: %s", text)
		}
	}
	for _, want := range s.Gaps {
		if !matched[want] {
			t.Errorf("no gap says %q", want)
		}
	}
}

// Live returns the address of a running Batfish, or skips the test.
func Live(t testing.TB) string {
	t.Helper()
	address := os.Getenv("BFCOV_BATFISH")
	if address == "" {
		t.Skip("set BFCOV_BATFISH to run against a live Batfish")
	}
	return address
}

// Rerecording reports whether live tests should replace the recordings.
func Rerecording() bool { return os.Getenv("BFCOV_RERECORD") != "" }

// Network returns a name for a network in a live Batfish, and deletes it after the test.
func Network(t testing.TB, address string) string {
	network := "bfcov-test-" + strings.ToLower(rand.Text()[:8])
	t.Cleanup(func() {
		request, err := http.NewRequest(http.MethodDelete, address+"/v2/networks/"+network, nil)
		Must(t, err)
		request.Header.Set("X-Batfish-Apikey", strings.Repeat("0", 32))
		request.Header.Set("X-Batfish-Version", "0")
		response, err := http.DefaultClient.Do(request)
		Must(t, err)
		Must(t, response.Body.Close())
	})
	return network
}

// Dir writes the scenario's snapshot into a new folder.
func (s *Scenario) Dir(t testing.TB) string {
	t.Helper()
	dir := filepath.Join(t.TempDir(), "snapshot")
	for name, data := range s.Files {
		Must(t, os.MkdirAll(filepath.Dir(filepath.Join(dir, name)), 0o755))
		Must(t, os.WriteFile(filepath.Join(dir, name), data, 0o644))
	}
	return dir
}

// Ask loads the snapshot into a network of a live Batfish and asks its questions, with Pybatfish as
// a user would.
func (s *Scenario) Ask(t testing.TB, address, network string) {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), "python3", Root("scripts", "ask.py"), address, network, s.Name, s.Dir(t))
	cmd.Stdin = strings.NewReader(strings.Join(s.Asks, "\n"))
	if output, err := cmd.CombinedOutput(); err != nil {
		t.Fatalf("asking with Pybatfish: %v\n%s", err, output)
	}
}
