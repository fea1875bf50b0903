package diff

import (
	"fmt"
	"strings"
	"testing"

	"bfcov/internal/scenario"
)

// hunk takes its lines as words.
func hunk(oldStart, newStart int, removed, added string) Hunk {
	h := Hunk{OldStart: oldStart, NewStart: newStart}
	h.Removed = append(h.Removed, strings.Fields(removed)...)
	h.Added = append(h.Added, strings.Fields(added)...)
	return h
}

func TestTheOldTextIsRebuiltFromTheNewAndTheHunks(t *testing.T) {
	change := Change{Hunks: []Hunk{hunk(1, 1, "", "a"), hunk(2, 3, "x y", "c"), hunk(6, 6, "z", "")}}
	now := []string{"a", "b", " c\u00e9 ", "d", "e"} // a patch may be saved in another encoding
	scenario.Must(t, change.setText(now))
	same(t, change.Old, "b", "x", "y", "d", "e", "z")
	same(t, change.New, now...)

	var kept []string
	for was, is := range change.kept() {
		kept = append(kept, fmt.Sprint(was, ">", is))
	}
	same(t, kept, "1>2", "4>4", "5>5")
}

func TestHunksThatDoNotFitTheTextAreRefused(t *testing.T) {
	for name, hunks := range map[string][]Hunk{
		"another line":       {hunk(1, 1, "", "b")},
		"past the end":       {hunk(2, 2, "", "b c")},
		"overlapping":        {hunk(1, 1, "", "a b"), hunk(1, 2, "", "b")},
		"a wrong old number": {hunk(1, 2, "", "b")},
	} {
		change := Change{Hunks: hunks}
		if change.setText([]string{"a", "b"}) == nil || change.Whole {
			t.Errorf("%s: got %+v", name, change)
		}
	}
}

func TestEssenceKeepsOnlyVisibleASCII(t *testing.T) {
	if got := essence("\t! a~\u00a0\u00e9\r"); got != "!a~" {
		t.Errorf("got %q", got)
	}
}
