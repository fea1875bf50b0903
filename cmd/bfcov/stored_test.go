package main

import (
	"testing"

	"bfcov/internal/report"
)

// The files in testdata/version1 were written by the first release, and are never rewritten.
func TestVersion1FilesOpenWhole(t *testing.T) {
	want := report.Counts{Considered: 136, Strong: 92, Weak: 7, Uncovered: 33, Dead: 4}
	for _, args := range [][]string{
		{"report", "--replay", "testdata/version1/campus.bfcov"},
		{"merge", "testdata/version1/coverage.json"},
	} {
		out := t.TempDir()
		bfcov(t, 0, append(args, "--out", out, "--strict")...)
		doc := readDocument(t, out)
		if doc.Summary != want || len(doc.Tests) != 5 {
			t.Errorf("%s gives %+v by %d tests", args[0], doc.Summary, len(doc.Tests))
		}
	}
}
