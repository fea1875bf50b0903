package scenario

import (
	"maps"
	"slices"
	"strings"
	"testing"

	"bfcov/internal/report"
)

// Check compares a document with the marks and the gaps. A line with no mark must not be considered.
func (s *Scenario) Check(t testing.TB, doc *report.Document) {
	t.Helper()
	s.checkLabels(t, doc.Files)
	s.checkGaps(t, doc.Gaps)
}

func (s *Scenario) checkLabels(t testing.TB, files []report.File) {
	t.Helper()
	labels := map[string]map[int]report.Label{}
	for _, file := range files {
		labels[file.Path] = file.Labels()
		for _, line := range slices.Sorted(maps.Keys(labels[file.Path])) {
			if line < 1 || line > len(s.Lines[file.Path]) {
				t.Errorf("%s:%d has a label, and is not in the scenario", file.Path, line)
			}
		}
	}
	for _, file := range slices.Sorted(maps.Keys(s.Lines)) {
		for i, text := range s.Lines[file] {
			got := labels[file][i+1]
			want := s.Labels[file][i+1]
			if got != want {
				t.Errorf("%s:%d `%s` is %q, want %q", file, i+1, strings.TrimSpace(text), got, want)
			}
		}
	}
}

// checkGaps pairs each gap with one header that has its whole text.
func (s *Scenario) checkGaps(t testing.TB, gaps []report.Gap) {
	t.Helper()
	unmatched := slices.Clone(s.Gaps)
	for _, gap := range gaps {
		text := gap.Subject + ": " + gap.Reason
		i := slices.Index(unmatched, text)
		if i < 0 {
			t.Errorf("unexpected gap: %s", text)
			continue
		}
		unmatched = slices.Delete(unmatched, i, i+1)
	}
	for _, text := range unmatched {
		t.Errorf("no gap has the whole text %q", text)
	}
}
