package report

import (
	"strings"
	"testing"
)

// ranked returns a document in which tests 0 and 1 failed, 2 and 3 passed, and 4 had an error.
func ranked(elements ...Element) *Document {
	doc := &Document{Elements: elements}
	for _, outcome := range []string{"failed", "failed", "passed", "passed", "error"} {
		doc.Tests = append(doc.Tests, Test{Outcome: outcome})
	}
	doc.rankSuspects()
	return doc
}

func TestSuspectsAreScoredByOchiai(t *testing.T) {
	doc := ranked(
		Element{Tests: []int{0, 2, 3}},
		Element{Tests: []int{0, 1, 4}},
		Element{Tests: []int{2, 4}, NearMisses: []int{3}},
		Element{Tests: []int{0}, NearMisses: []int{0}},
		Element{Tests: []int{0, 2}, NearMisses: []int{1}},
		Element{Tests: []int{0, 1, 2, 3}},
	)
	equal(t, "suspects", doc.Suspects, []Suspect{
		{Element: 1, Failed: 2, Score: 1},
		{Element: 4, Failed: 2, Passed: 1, Score: 0.816},
		{Element: 3, Failed: 1, Score: 0.707},
		{Element: 5, Failed: 2, Passed: 2, Score: 0.707},
		{Element: 0, Failed: 1, Passed: 2, Score: 0.408},
	})
}

func TestAmongEqualSuspectsWhatDecidesComesFirst(t *testing.T) {
	var elements []Element
	for _, kind := range []string{
		"interface", "bgp-process", "policy-clause", "igp-statement", "igp-process", "bgp-peer", "bgp-peer-group",
	} {
		elements = append(elements, Element{Type: kind, Tests: []int{0}})
	}
	var got []string
	for _, s := range ranked(elements...).Suspects {
		got = append(got, elements[s.Element].Type)
	}
	equal(t, "order", got, []string{
		"policy-clause", "igp-statement", "bgp-peer", "bgp-peer-group", "interface", "igp-process", "bgp-process",
	})
}

func TestTwentySuspectsAreKeptAndFiveShown(t *testing.T) {
	doc := ranked(numbered(21, func(number string) Element { return Element{Name: number, Tests: []int{0}} })...)
	equal(t, "kept", len(doc.Suspects), 20)
	equal(t, "shown", strings.Count(after(t, doc, "Suspects"), "(1 failed, 0 passed)"), 5)
}

func TestAScoreIsRoundedToTheNearest(t *testing.T) {
	doc := &Document{Tests: []Test{{Outcome: "failed"}}, Elements: []Element{{Tests: []int{0}}}}
	for test := 1; test <= 6; test++ {
		doc.Tests = append(doc.Tests, Test{Outcome: "passed"})
		doc.Elements[0].Tests = append(doc.Elements[0].Tests, test)
	}
	doc.rankSuspects()
	equal(t, "1/√7", doc.Suspects[0].Score, 0.378)
}
