package report

import (
	"slices"
	"testing"
)

func TestPercentIsExactAtTheEnds(t *testing.T) {
	for want, share := range map[string][2]int{
		"0.0%": {0, 9}, "0.1%": {1, 100000}, "66.7%": {2, 3}, "99.9%": {99999, 100000}, "100.0%": {9, 9}, "n/a": {0, 0},
	} {
		if got := Percent(share[0], share[1]); got != want {
			t.Errorf("%v is %s, want %s", share, got, want)
		}
	}
}

func TestASharedLineCountsOnceWithItsBestLabel(t *testing.T) {
	doc := &Document{Files: []File{{Path: "a"}}, Tests: make([]Test, 2), Elements: []Element{
		{File: "a", Type: "acl-entry", Lines: []int{1, 2}, Label: Dead},
		{File: "a", Type: "acl-entry", Lines: []int{1, 3}, Label: Weak, Tests: []int{0}},
		{File: "a", Type: "acl-entry", Lines: []int{1, 4}, Label: Strong, Tests: []int{1}},
	}}
	doc.Tally()
	if want := (Counts{Considered: 4, Strong: 2, Weak: 1, Dead: 1}); doc.Summary != want || doc.Types[0].Counts != want {
		t.Errorf("got %+v and %+v, want %+v", doc.Summary, doc.Types[0], want)
	}
	if test := doc.Tests[0]; !slices.Equal(doc.Files[0].Strong, []int{1, 4}) || test.Covered != 2 || test.Unique != 1 {
		t.Errorf("got strong lines %v and test %+v", doc.Files[0].Strong, test)
	}
}
