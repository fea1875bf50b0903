package report

import (
	"slices"
	"strings"
	"testing"
)

func TestASharedLineCountsOnceWithItsBestLabel(t *testing.T) {
	doc := &Document{Files: []File{{Path: "a"}}, Tests: make([]Test, 2), Elements: []Element{
		{File: "a", Type: "acl-entry", Lines: []int{1, 2, 5}, Label: Dead},
		{File: "a", Type: "acl-entry", Lines: []int{1, 3, 6}, Label: Weak, Tests: []int{1}, BroadOnly: true},
		{File: "a", Type: "acl-entry", Lines: []int{1, 4}, Label: Strong, Tests: []int{0, 1}},
		{File: "a", Type: "acl-entry", Lines: []int{5, 6}, Label: Uncovered},
	}}
	doc.Tally()
	counts := Counts{Considered: 6, Strong: 2, Weak: 2, Uncovered: 1, Dead: 1}
	equal(t, "summary", doc.Summary, counts)
	equal(t, "the file's counts", doc.Files[0].Counts(), counts)
	equal(t, "types", doc.Types, []Type{{Type: "acl-entry", Elements: 4, CoveredElements: 2, Counts: counts}})
	equal(t, "labels", doc.Files[0].Labels(),
		map[int]Label{1: Strong, 2: Dead, 3: Weak, 4: Strong, 5: Uncovered, 6: Weak})
	equal(t, "tests", doc.Tests, []Test{{Covered: 2}, {Covered: 4, Unique: 2}})
	equal(t, "without broad questions", doc.WithoutBroad, 2)
}

func TestTallyingAgainChangesNothing(t *testing.T) {
	r := sample()
	r.Tally()
	equal(t, "report", r, sample())
}

func TestTallySortsAndDropsRepeats(t *testing.T) {
	elements := []Element{
		{File: "a", Lines: []int{1}, Type: "a", Name: "y"},
		{File: "a", Lines: []int{1}, Type: "a", Name: "z"},
		{File: "a", Lines: []int{1}, Type: "b", Name: "a"},
		{File: "a", Lines: []int{2}, Type: "a", Name: "a"},
		{File: "b", Lines: []int{1}, Type: "a", Name: "a"},
	}
	gaps := []Gap{{"a", "y", "y"}, {"a", "y", "z"}, {"a", "z", "a"}, {"b", "a", "a"}}
	doc := &Document{Elements: slices.Clone(elements), Gaps: slices.Concat(gaps, gaps)}
	doc.Warnings = []string{"b", "a", "b"}
	slices.Reverse(doc.Elements)
	slices.Reverse(doc.Gaps)
	doc.Tally()
	equal(t, "elements", doc.Elements, elements)
	equal(t, "gaps", doc.Gaps, gaps)
	equal(t, "warnings", doc.Warnings, []string{"a", "b"})
}

func TestNotConsiderCountsAndListsLines(t *testing.T) {
	f := File{NotConsidered: map[string]int{}}
	f.NotConsider("comment")
	equal(t, "with no lines", f, File{NotConsidered: map[string]int{}})
	f.NotConsider("blank", 1)
	f.NotConsider("blank", 4, 5)
	equal(t, "counts", f.NotConsidered, map[string]int{"blank": 3})
	equal(t, "lines", f.NotConsideredLines, map[string][]int{"blank": {1, 4, 5}})
}

func TestDigestIsOfTheLinesJoined(t *testing.T) {
	// printf 'a\nb' | sha256sum
	equal(t, "digest", Digest([]string{"a", "b"}), "7e18f737311b2dc3b2f269dd78396b0351f14fb66efa879f768cb23181883c78")
}

func TestOnlyUnvettedSourcesAreMasked(t *testing.T) {
	for _, vetted := range []bool{false, true} {
		d := &Details{Vetted: vetted, Sources: map[string][]string{"a": {"enable secret hunter2"}}}
		d.Vet()
		equal(t, "the secret shows", strings.Contains(d.Sources["a"][0], "hunter2"), vetted)
		equal(t, "vetted", d.Vetted, true)
	}
	(*Details)(nil).Vet()
}

func TestDropSkippedTakesBackWhatOnlySkippedTestsCover(t *testing.T) {
	doc := &Document{
		Files: []File{{Path: "a"}},
		Tests: []Test{{Name: "ran"}, {Name: "late", Outcome: Skipped}, {Name: "idle", Outcome: Skipped}},
		Elements: []Element{
			{File: "a", Lines: []int{1}, Label: Strong, Tests: []int{0, 1}},
			{File: "a", Lines: []int{2}, Label: Weak, Tests: []int{1}, BroadOnly: true},
			{File: "a", Lines: []int{3}, Label: Dead},
		},
	}
	doc.DropSkipped()
	equal(t, "elements", doc.Elements, []Element{
		{File: "a", Lines: []int{1}, Label: Strong, Tests: []int{0}},
		{File: "a", Lines: []int{2}, Label: Uncovered, Tests: []int{}},
		{File: "a", Lines: []int{3}, Label: Dead, Tests: []int{}},
	})
	equal(t, "summary", doc.Summary, Counts{Considered: 3, Strong: 1, Uncovered: 1, Dead: 1})
	const reason = "it was traced before it was skipped; its own lines no longer count, " +
		"but one that it shares may be weak and shown as strong"
	equal(t, "gaps", doc.Gaps, []Gap{{"question", "late", reason}})
}

func TestOnlyATestThatPassedOrMayHaveVouches(t *testing.T) {
	vouches := map[string]bool{"passed": true, "": true, "failed": false, "error": false, Skipped: false}
	for outcome, want := range vouches {
		doc := &Document{Tests: []Test{{Outcome: "failed"}, {Outcome: outcome}, {Outcome: "passed"}}}
		equal(t, outcome, doc.Vouched([]int{0, 1}), want)
	}
}
