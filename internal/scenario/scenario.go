// Package scenario gives tests small networks whose lines are marked with the labels they must get,
// along with what a real Batfish answered for them. CONTRIBUTING.md describes the files.
package scenario

import (
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/txtar"

	"bfcov/collector"
	"bfcov/internal/report"
)

// A Scenario is a snapshot, the questions that test it, and the coverage they must give.
type Scenario struct {
	Name string
	// Asks holds Pybatfish questions, and Gaps the whole text of each gap expected.
	Asks, Gaps []string
	// Displaced is the number of facts that bfcov verify must find displaced.
	Displaced int
	Files     map[string][]byte
	Lines     map[string][]string
	Labels    map[string]map[int]report.Label
	Tested    []*collector.TestedFile
}

// Root returns a path within the repository.
func Root(path ...string) string {
	_, here, _, _ := runtime.Caller(0)
	return filepath.Join(append([]string{filepath.Dir(here), "..", ".."}, path...)...)
}

func path(name string) string { return Root("internal", "scenario", "testdata", name) }

// Must ends a test on an error.
func Must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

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

// Load reads a scenario. It refuses one that could not fail.
func Load(t testing.TB, name string) *Scenario {
	t.Helper()
	data, err := os.ReadFile(path(name + ".txtar"))
	Must(t, err)
	s, err := parse(name, data)
	if err != nil {
		t.Fatalf("%s.txtar: %v", name, err)
	}
	return s
}

// Unmarked reads a network that one package keeps for its own tests: a txtar file with no margin.
func Unmarked(t testing.TB, file string) *Scenario {
	t.Helper()
	archive, err := txtar.ParseFile(file)
	Must(t, err)
	s := &Scenario{Name: strings.TrimSuffix(filepath.Base(file), ".txtar"), Files: map[string][]byte{}}
	for _, member := range archive.Files {
		s.Files[member.Name] = member.Data
	}
	return s
}
