package pipeline_test

import (
	"slices"
	"strings"
	"testing"

	"bfcov/internal/pipeline"
	"bfcov/internal/report"
)

func TestGlobs(t *testing.T) {
	for _, c := range []struct {
		patterns       []string
		text           string
		fits, fileFits bool
	}{
		{nil, "", false, false},
		{[]string{"lab-*"}, "LAB-1.cfg", true, true},
		{[]string{"lab-*"}, "lab-", true, true},
		{[]string{"lab-*"}, "my-lab-1", false, false},
		{[]string{"lab-*"}, "configs/lab-1", false, true},
		{[]string{"configs/*"}, "configs/a/b", true, true},
		{[]string{"r?"}, "r1", true, true},
		{[]string{"r?"}, "r", false, false},
		{[]string{"r?"}, "r12", false, false},
		{[]string{"r.("}, "r1(", false, false},
		{[]string{"a", "b"}, "b", true, true},
		{[]string{"a", "b"}, "ab", false, false},
		{[]string{"caf\xe9"}, "café", true, true},
	} {
		got := []bool{pipeline.Glob(c.patterns)(c.text), pipeline.FileGlob(c.patterns)(c.text)}
		equal(t, strings.Join(c.patterns, ",")+" on "+c.text, got, []bool{c.fits, c.fileFits})
	}
}

func TestCheckType(t *testing.T) {
	equal(t, "a type", pipeline.CheckType("static-route"), nil)
	message := pipeline.CheckType("route").Error()
	listsTypes := strings.Contains(message, " static-route ") && !strings.ContainsAny(message, "[]")
	if !strings.HasPrefix(message, `there is no element type "route"; the types are `) || !listsTypes {
		t.Errorf("got %q", message)
	}
}

func TestExclusions(t *testing.T) {
	const neverOn = `configs/r1.cfg:25: "bfcov: off" has no "bfcov: on", ` +
		`so it excludes the rest of the file, to line 27`
	// Comments in r1.cfg exclude its lines 23, 24, 26 and 27 in any case.
	type lines = map[string][]int
	for name, c := range map[string]struct {
		exclude  pipeline.Exclusions
		want     lines
		elements int
		warnings []string
	}{
		"comments alone": {want: lines{}, elements: 13},
		"a file": {
			exclude: pipeline.Exclusions{Files: []string{"WIDE.*"}},
			want:    lines{"wide": {3, 4, 5, 6}}, elements: 10,
		},
		"a file that is no device": {
			exclude: pipeline.Exclusions{Files: []string{"hosts/*"}},
			want:    lines{}, elements: 13,
		},
		"a type": {
			exclude: pipeline.Exclusions{Types: []string{"static-route"}},
			want:    lines{"juno": {2}, "r1": {13, 14}, "wide": {5, 6}}, elements: 8,
		},
		"a route by its prefix": {
			exclude: pipeline.Exclusions{Names: []string{"10.2.0.0/16"}},
			want:    lines{"r1": {14}}, elements: 12,
		},
		"entries by their list": {
			exclude: pipeline.Exclusions{Names: []string{"outside"}},
			want:    lines{"r1": {18, 19, 20, 21}}, elements: 9,
		},
		"one entry, which leaves the line that it shares": {
			exclude: pipeline.Exclusions{Names: []string{"OUTSIDE: 20 *"}},
			want:    lines{"r1": {20}}, elements: 12,
		},
		"nothing that is there": {
			exclude: pipeline.Exclusions{Files: []string{"a"}, Types: []string{"bgp-peer"}, Names: []string{"b"}},
			want:    lines{}, elements: 13,
			warnings: []string{
				`exclude-files has "a", which matches nothing`,
				`exclude-names has "b", which matches nothing`,
				`exclude-types has "bgp-peer", which matches nothing`,
			},
		},
	} {
		result := run(t, "change-gate", pipeline.Options{Exclude: c.exclude})
		doc := result.Document
		got := lines{}
		for _, file := range doc.Files {
			if excluded := file.NotConsideredLines[report.Excluded]; excluded != nil {
				got[file.Node] = excluded
			}
		}
		c.want["r1"] = append(c.want["r1"], 23, 24, 26, 27)
		equal(t, name, got, c.want)
		equal(t, name+", elements", []int{len(doc.Elements), len(result.Considered)}, []int{c.elements, c.elements})
		slices.Sort(doc.Warnings)
		equal(t, name+", warnings", doc.Warnings, append([]string{neverOn}, c.warnings...))
	}
}
