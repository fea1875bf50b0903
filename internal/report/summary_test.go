package report

import (
	"strings"
	"testing"
)

// after returns the summary of a document from some text on.
func after(t *testing.T, doc *Document, text string) string {
	t.Helper()
	_, rest, _ := strings.Cut(written(t, summaryFormat, &Report{Document: doc}), text)
	return rest
}

func TestTheFirstColumnFitsTheLongestName(t *testing.T) {
	for want, doc := range map[int]*Document{
		12: {Files: []File{{Path: "short"}}},
		20: {Files: []File{{Path: strings.Repeat("é", 20)}}},
		17: {Types: []Type{{Type: "default-originate"}}},
	} {
		summary := written(t, summaryFormat, &Report{Document: doc})
		equal(t, "width", strings.Index(summary, "   Lines"), want)
	}
}

func TestTheSummaryListsTenGapsAndTheirRulesOnce(t *testing.T) {
	gaps := numbered(11, func(number string) Gap { return Gap{Subject: "s", Reason: number} })
	rules := GapRules{gaps[8].Key(): sampleRule, gaps[9].Key(): sampleRule, gaps[10].Key(): {"unseen", "Unseen."}}
	const last = "  s: 08  [rule: next hop]\n  s: 09  [rule: next hop]\n"
	const legend = "\nRules:\n  next hop: An address needs a route.\n"
	equal(t, "ten", after(t, &Document{Gaps: gaps[:10], GapRules: rules}, "07\n"), last+legend)
	equal(t, "eleven", after(t, &Document{Gaps: gaps, GapRules: rules}, "07\n"),
		last+"  and 1 more in coverage.json\n"+legend)
	equal(t, "no rule", after(t, &Document{Gaps: gaps[:1], Incomplete: true}, "not known\n"),
		"\nINCOMPLETE: some questions could not be traced.\n\n1 gap, so coverage may be higher than shown:\n  s: 00\n")
}

func TestTheSummaryNamesEachKindOfIdleQuestionOnce(t *testing.T) {
	doc := &Document{}
	for _, name := range []string{"b(x=1)", "a()", "b(x=2)"} {
		doc.Questions = append(doc.Questions, Question{Name: name, Covers: "nothing"})
	}
	equal(t, "questions", after(t, doc, "by 3 questions)\n"),
		"Covering nothing:       3 questions (a, b)\n"+
			"Checked lines:          not known without pytest --bfcov-checked\nData-plane coverage:    not known\n")
}

func TestDataPlaneInWords(t *testing.T) {
	for want, p := range map[string]DataPlane{
		"not known":                          {Total: new(3)},
		"0.0% (0 of 3 main RIB entries)":     {new(0), new(3)},
		"0.0% (no main RIB entry is tested)": {Tested: new(0)},

		"2 main RIB entries tested; the share needs every RIB row, which --data-plane fetches": {Tested: new(2)},
	} {
		equal(t, "words", p.String(), want)
	}
}
