package pipeline_test

import (
	"maps"
	"slices"
	"testing"

	"bfcov/ifg"
	"bfcov/internal/pipeline"
	"bfcov/internal/report"
)

// chain follows an element's steps to the tested fact.
func chain(details *report.Details, file, kind, name string) (steps []report.Step) {
	for i := details.Chains[report.ElementKey(file, kind, name)]; i >= 0; i = details.Steps[i].Next {
		step := details.Steps[i]
		step.Next = 0
		steps = append(steps, step)
	}
	return steps
}

func TestEachCoveredElementHasAChain(t *testing.T) {
	details := run(t, "change-gate", pipeline.Options{}).Report().Details
	equal(t, "the chains", slices.Sorted(maps.Keys(details.Chains)), []string{
		report.ElementKey("configs/juno.conf", "static-route", "10.1.0.0/16"),
		report.ElementKey("configs/r1.cfg", "acl-entry", "OUTSIDE: 10 deny tcp any any eq telnet"),
		report.ElementKey("configs/r1.cfg", "static-route", "10.1.0.0/16 Null0"),
		report.ElementKey("configs/wide.cfg", "static-route", "10.1.0.0/16 Null0"),
	})
	line := report.Mention{Text: "static-route 10.1.0.0/16 Null0 on r1", File: "configs/r1.cfg", Line: 13}
	route := report.Mention{Text: "static route 10.1.0.0/16 via discard on r1"}
	want := []report.Step{{Mention: line}, {Mention: route, With: []report.Mention{line}}}
	equal(t, "a chain", chain(details, "configs/r1.cfg", "static-route", "10.1.0.0/16 Null0"), want)
	equal(t, "vetted", details.Vetted, true)
}

func TestStepsNameTheirElementsAndSessions(t *testing.T) {
	details := run(t, "lists", pipeline.Options{}).Report().Details
	equal(t, "links", details.Links, [][2]string{{"giver", "taker"}})

	steps := chain(details, "configs/giver.cfg", "bgp-peer", "198.18.0.2")
	const session = "BGP session between giver (198.18.0.1) and taker (198.18.0.2)"
	equal(t, "the second step", steps[1].Text, session)
	equal(t, "what the third needs", steps[2].With, []report.Mention{{Text: session}})
	clause := chain(details, "configs/taker.cfg", "policy-clause", "FROM-GIVER 10")[0]
	equal(t, "what an element needs", clause.With, nil)
}

func TestChainsThatMeetShareTheirSteps(t *testing.T) {
	result := run(t, "lists", pipeline.Options{})
	chains := result.Chains()
	for _, e := range result.Considered {
		first := chains.From(e)
		equal(t, "the fact of a step", chains.Facts[first], ifg.Fact(e))
	}
	seen := map[ifg.Fact]bool{}
	for _, fact := range chains.Facts {
		seen[fact] = true
	}
	equal(t, "the number of steps", len(chains.Steps), len(seen))
}

func TestAWeakElementsChainHasAnOptionalStep(t *testing.T) {
	whole := run(t, "bgp-filtered-session", pipeline.Options{}).Report()
	isOptional := func(step report.Step) bool { return step.Optional }
	weak := elements(whole.Document, func(e report.Element) bool { return e.Label == report.Weak })
	optional := elements(whole.Document, func(e report.Element) bool {
		return e.Label == report.Weak && slices.ContainsFunc(chain(whole.Details, e.File, e.Type, e.Name), isOptional)
	})
	if len(weak) == 0 || !slices.Equal(optional, weak) {
		t.Errorf("of the weak elements %q, these pass an optional step: %q", weak, optional)
	}
}

func TestAnElementWithNoLinesIsMentionedWithNoPlace(t *testing.T) {
	e := &ifg.Element{Kind: ifg.KindStaticRoute, Name: "n", Node: "r1", File: "configs/r1.cfg"}
	equal(t, "the mention", pipeline.Mention(e), report.Mention{Text: "static-route n on r1"})
}
