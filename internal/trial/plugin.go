package trial

// This file speaks with the pytest plugin, whose side is python/bfcov/_trial.py.

import (
	"cmp"
	"encoding/json"
	"errors"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"

	"bfcov/internal/report"
)

// A Measure says what the plugin is to find out about the tests.
type Measure string

// The measures, from the cheapest.
const (
	Nothing Measure = ""
	Reach   Measure = "reach"
	Checked Measure = "checked"
)

type plan struct {
	Measure Measure `json:"measure"`
	// First names the tests to run before the others.
	First []string `json:"first"`
}

// write also clears the folder of what an earlier run has left.
func (p plan) write(dir string) error {
	if err := errors.Join(os.RemoveAll(dir), os.Mkdir(dir, 0o700)); err != nil {
		return err
	}
	data, _ := json.Marshal(p) // strings always encode
	return os.WriteFile(filepath.Join(dir, "plan.json"), data, 0o600)
}

// A record is what the plugin saw. It is zero if there was none.
type record struct {
	Ran    []string `json:"ran"`
	Failed []string `json:"failed"`
	// Uploaded has the name and the CRC of each file that was sent to Batfish.
	Uploaded []string `json:"uploaded"`
	// Trouble is the verdict of a run that failed for another reason than a test's.
	Trouble Verdict `json:"trouble"`
}

// readRecords joins those of all processes. One that was killed while it wrote has none.
func readRecords(dir string) (all record) {
	entries, _ := os.ReadDir(dir)
	for _, entry := range entries {
		if !strings.HasPrefix(entry.Name(), "record-") {
			continue
		}
		var r record
		data, _ := os.ReadFile(filepath.Join(dir, entry.Name()))
		if json.Unmarshal(data, &r) == nil {
			all.Ran = append(all.Ran, r.Ran...)
			all.Failed = append(all.Failed, r.Failed...)
			all.Uploaded = append(all.Uploaded, r.Uploaded...)
			all.Trouble = cmp.Or(all.Trouble, r.Trouble)
		}
	}
	return all
}

// readReports returns one for each snapshot that was measured whole.
func readReports(dir string) (reports []*report.Report) {
	top := filepath.Join(dir, "report")
	folders := []string{top}
	entries, _ := os.ReadDir(top)
	for _, entry := range entries {
		if entry.IsDir() {
			folders = append(folders, filepath.Join(top, entry.Name()))
		}
	}
	for _, folder := range folders {
		if r, err := report.Read(folder); err == nil && !r.Incomplete {
			reports = append(reports, r)
		}
	}
	return reports
}

// onlyPytest matches a command in which nothing runs before pytest, or beside it.
var onlyPytest = regexp.MustCompile(`^ *([\w./-]*/)?(pytest|python[\d.]*( -\w)* -m pytest)( [\w '"=:./,\[\]-]*)?$`)

// mayFork holds if the plugin may keep one pytest, and fork it for each run. Only on Linux can a fork
// safely use all the libraries that its parent has loaded.
func mayFork(command string) bool { return runtime.GOOS == "linux" && onlyPytest.MatchString(command) }
