package explain

import (
	"fmt"
	"strings"
	"testing"

	"bfcov/internal/report"
)

// afterVerdict returns the prose of a line without its first two lines.
func afterVerdict(x *Line) string { return strings.SplitN(x.Prose(), "\n", 3)[2] }

func TestProseListsTenTests(t *testing.T) {
	x, ten := &Line{}, "\nCovered by:\n"
	for i := range 10 {
		x.Tests = append(x.Tests, fmt.Sprint(i))
		ten += fmt.Sprintf("  %d\n", i)
	}
	equal(t, afterVerdict(x), ten)

	x.Tests = append(x.Tests, "one too many")
	equal(t, afterVerdict(x), ten+"  and 1 more, which --format json lists\n")
}

func TestProseSaysWhenACutIsMissingOrMayNotBeTheSmallest(t *testing.T) {
	x := &Line{Label: "weak"}
	equal(t, afterVerdict(x),
		"\nNo set of other elements was found whose removal would make a tested fact depend on it.\n")

	x.Cut = &Cut{Fact: "route", With: []report.Mention{{Text: "a"}}}
	equal(t, afterVerdict(x), "\nThe tested route would be lost if it went along with 1 other element"+
		" (none can be spared, but a smaller set may exist):\n  a\n")
}

func TestTextFromASnapshotIsEscaped(t *testing.T) {
	x := &Line{File: "f", Line: 1, Text: "\x1b\"&\\%s", Label: "dead", Reason: "why"}
	equal(t, x.Prose(), "f:1  \ufffd\"&\\%s\nis dead: why.\n")
	equal(t, x.DOT(), "digraph bfcov {\n  n1 [label=\"\ufffd"+`\"&amp;\\%s is dead (f:1)", shape=box];`+"\n}\n")
}
