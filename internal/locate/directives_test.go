package locate

import (
	"strings"
	"testing"
)

func TestADirectiveStandsInAComment(t *testing.T) {
	for line, want := range map[string]string{
		"! bfcov: ignore": "ignore", "a; # why, BFCOV:OFF": "off", "/* bfcov: on */": "on",
		" remark bfcov: ignore": "ignore", " description bfcov: off": "off",
		"bfcov: ignore": "", "! bfcov ignore": "", "! bfcov: only": "", "! mybfcov: on": "",
	} {
		same(t, line, Directive(line), want)
	}
}

func TestDirectivesExcludeLinesOrAreMistakes(t *testing.T) {
	const misspelt = `this excludes nothing; write "bfcov: ignore", "bfcov: off" or "bfcov: on"`
	for _, c := range []struct {
		text         string
		ignored, off []int
		mistakes     []Mistake
	}{
		{text: "! bfcov: ignore\n! more\na\nb", ignored: []int{3}},
		{text: "a ! bfcov: ignore\nb", ignored: []int{1}},
		{text: "! bfcov: off\na\n! bfcov: on\nb", off: []int{1, 2}},
		{text: "! checked with bfcov: see the wiki\n! coverage"},
		{text: "a\n! bfcov: on", mistakes: []Mistake{{2, `"bfcov: on" follows no "bfcov: off"`}}},
		{text: "! bfcov: ignore", mistakes: []Mistake{{1, `no considered line follows "bfcov: ignore"`}}},
		{
			text:     "! bfcov: of\n# BFCOV ignore\n! BfCov = on",
			mistakes: []Mistake{{1, misspelt}, {2, misspelt}, {3, misspelt}},
		},
		{
			text: "! bfcov: off\n! bfcov: off\na", off: []int{1, 2, 3},
			mistakes: []Mistake{{1, `"bfcov: off" has no "bfcov: on", so it excludes the rest of the file, to line 3`}},
		},
	} {
		lines := strings.Split(c.text, "\n")
		considered := func(line int) bool { return ReasonOf(lines[line-1]) != Comment }
		want := Directives{Ignored: setOf(c.ignored...), Off: setOf(c.off...), Mistakes: c.mistakes}
		same(t, c.text, ReadDirectives(lines, considered), want)
	}
}
