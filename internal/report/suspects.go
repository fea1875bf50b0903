package report

import (
	"cmp"
	"math"
	"slices"
)

const mostSuspects = 20

// A Suspect is an element that failing tests cover, or nearly do.
type Suspect struct {
	// Element is an index into the document's elements.
	Element int `json:"element"`
	// Failed and Passed count the tests that cover it.
	Failed int     `json:"failed"`
	Passed int     `json:"passed"`
	Score  float64 `json:"score"`
}

// suspicion orders the types among equal scores. What decides about routes and packets is more
// often wrong than what merely carries them.
var suspicion = []string{"bgp-process", "igp-process", "interface", "bgp-peer-group", "bgp-peer", "igp-statement"}

// rankSuspects scores elements with the Ochiai coefficient, which is 1 for one that all failing
// tests cover and no passing test does.
func (d *Document) rankSuspects() {
	failing := 0
	for _, test := range d.Tests {
		if test.Outcome == "failed" {
			failing++
		}
	}
	d.Suspects = []Suspect{}
	if failing == 0 {
		return
	}
	for i := range d.Elements {
		failed, passed := d.outcomes(&d.Elements[i])
		if failed > 0 {
			thousandths := 1000 * float64(failed) / math.Sqrt(float64(failing*(failed+passed)))
			score := math.Round(thousandths) / 1000
			d.Suspects = append(d.Suspects, Suspect{Element: i, Failed: failed, Passed: passed, Score: score})
		}
	}
	prior := func(s Suspect) int {
		if i := slices.Index(suspicion, d.Elements[s.Element].Type); i >= 0 {
			return i
		}
		return len(suspicion)
	}
	slices.SortStableFunc(d.Suspects, func(a, b Suspect) int {
		return cmp.Or(cmp.Compare(b.Score, a.Score), prior(b)-prior(a))
	})
	d.Suspects = d.Suspects[:min(len(d.Suspects), mostSuspects)]
}

// outcomes counts the tests that cover an element. A failing test also counts if it nearly does.
func (d *Document) outcomes(e *Element) (failed, passed int) {
	for _, test := range e.Tests {
		switch d.Tests[test].Outcome {
		case "failed":
			failed++
		case "passed":
			passed++
		}
	}
	for _, test := range e.NearMisses {
		if d.Tests[test].Outcome == "failed" && !slices.Contains(e.Tests, test) {
			failed++
		}
	}
	return failed, passed
}

func (d *Document) writeSuspects(out *printer) {
	const shown = 5
	if len(d.Suspects) > 0 {
		out.printf("\nSuspects, covered by failing tests more than by passing ones:\n")
	}
	for _, s := range d.Suspects[:min(shown, len(d.Suspects))] {
		e := d.Elements[s.Element]
		place := Printable(e.File) + ":" + Ranges(e.Lines)
		name := e.Type + " " + Printable(e.Name)
		out.printf("  %.2f  %s  %s (%d failed, %d passed)\n", s.Score, place, name, s.Failed, s.Passed)
	}
}
