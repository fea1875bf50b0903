package report

import (
	"strings"
	"testing"
)

func TestPercentIsExactAtTheEnds(t *testing.T) {
	for want, share := range map[string][2]int{
		"0.0%": {0, 9}, "0.1%": {1, 100000}, "66.7%": {2, 3}, "99.9%": {99999, 100000}, "100.0%": {9, 9}, "n/a": {0, 0},
	} {
		equal(t, "percent", Percent(share[0], share[1]), want)
	}
}

func TestPrintableKeepsTabsAndLetters(t *testing.T) {
	equal(t, "text", Printable("é\t\n\x1b\u009b\u202e→"), "é\t\ufffd\ufffd\ufffd\ufffd→")
}

func TestPlural(t *testing.T) {
	for count, want := range []string{"0 gaps", "1 gap", "2 gaps"} {
		equal(t, "words", Plural(count, "gap"), want)
	}
}

func TestRanges(t *testing.T) {
	for want, lines := range map[string][]int{
		"": nil, "4": {4}, "4-5": {4, 5}, "1,3-5,7,9-10": {1, 3, 4, 5, 7, 9, 10},
	} {
		equal(t, "ranges", Ranges(lines), want)
	}
}

func TestCodeIsSafeInATable(t *testing.T) {
	longest := strings.Repeat("é", 160)
	for text, want := range map[string]string{
		"a":           "`a`",
		"":            "`  `",
		"a|b":         "`a\\|b`",
		`a\|b`:        "`a\\ \\|b`",
		"a\nb":        "`a\ufffdb`",
		"`a":          "`` `a ``",
		"a``":         "``` a`` ```",
		longest:       "`" + longest + "`",
		longest + "x": "`" + longest + "…`",
	} {
		equal(t, text, Code(text), want)
	}
}

func TestATableShowsFortyRows(t *testing.T) {
	rows := numbered(41, func(number string) []string { return []string{"x", number} })
	equal(t, "one row", Table([]string{"A", "B:"}, rows[:1]), "| A | B |\n|---|--:|\n| x | 00 |\n")
	for count, want := range map[int]string{40: "", 41: "\n…and 1 more.\n"} {
		_, rest, found := strings.Cut(Table([]string{"A", "B"}, rows[:count]), "| x | 39 |\n")
		if !found || rest != want {
			t.Errorf("a table of %d rows ends with %q, want %q", count, rest, want)
		}
	}
}

func TestTheCaveatPutsIncompletenessFirst(t *testing.T) {
	for want, doc := range map[string]*Document{
		"": {},

		"\nThere are gaps (1), so coverage may be higher than shown.\n": {Gaps: []Gap{{}}},
		"\n**Incomplete:** some questions could not be traced.\n":       {Gaps: []Gap{{}}, Incomplete: true},
	} {
		equal(t, "caveat", doc.Caveat(), want)
	}
}

func TestMarkdownHasNoColumnOfRulesWithoutARule(t *testing.T) {
	got := gapTable([]Gap{{Subject: "s", Reason: "r"}}, nil)
	equal(t, "table", got, "| Gap | Reason |\n|---|---|\n| `s` | `r` |\n")
}
