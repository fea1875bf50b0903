package report

import "testing"

// shard returns a report of one element, with some tests.
func shard(e Element, tests ...Test) *Report {
	e.File, e.Lines = "a", []int{1}
	doc := &Document{Files: []File{{Path: "a"}}, Elements: []Element{e}, Tests: tests}
	doc.Tally()
	return &Report{Document: doc}
}

func merged(t *testing.T, r, other *Report) *Report {
	t.Helper()
	must(t, r.Merge(other))
	return r
}

func TestMergeKeepsTheBestLabelAndAnyNarrowCover(t *testing.T) {
	broad := Element{Label: Strong, BroadOnly: true}
	for _, c := range []struct{ a, b, want Element }{
		{Element{Label: Weak}, Element{Label: Strong}, Element{Label: Strong}},
		{Element{Label: Uncovered}, Element{Label: Weak}, Element{Label: Weak}},
		{Element{Label: Uncovered}, Element{Label: Dead}, Element{Label: Uncovered}},
		{broad, Element{Label: Weak}, Element{Label: Strong}},
		{broad, Element{Label: Uncovered}, broad},
		{broad, broad, broad},
	} {
		equal(t, "merged", merged(t, shard(c.a), shard(c.b)).Document, shard(c.want).Document)
		equal(t, "merged the other way", merged(t, shard(c.b), shard(c.a)).Document, shard(c.want).Document)
	}
}

func TestMergeRenumbersTestsAndJoinsQuestions(t *testing.T) {
	r := shard(Element{Label: Strong, Tests: []int{0}, NearMisses: []int{1}}, Test{Name: "d"}, Test{Name: "b"})
	other := shard(Element{Label: Strong, Tests: []int{0, 2}, NearMisses: []int{1}},
		Test{Name: "d"}, Test{Name: "c"}, Test{Name: "a"})
	r.Questions = []Question{{"q", "rows", true, 5, false, []int{1}}, {"r", "rows", false, 1, false, []int{0}}}
	other.Questions = []Question{
		{"r", "space", true, 2, false, []int{0}}, {"q", "space", false, 3, false, []int{2}},
		{"p", "nothing", false, 0, false, []int{1}},
	}
	merged(t, r, other)
	equal(t, "tests", r.Tests, []Test{{Name: "a", Covered: 1}, {Name: "b"}, {Name: "c"}, {Name: "d", Covered: 1}})
	equal(t, "covering", r.Elements[0].Tests, []int{0, 3})
	equal(t, "near misses", r.Elements[0].NearMisses, []int{1, 2})
	equal(t, "questions", r.Questions, []Question{
		{"p", "nothing", false, 0, false, []int{2}}, {"q", "rows", true, 5, false, []int{0, 1}},
		{"r", "rows", true, 2, false, []int{3}},
	})
}

func TestMergeKeepsATestsGravestOutcome(t *testing.T) {
	with := func(outcome string) *Report { return shard(Element{Label: Dead}, Test{Name: "t", Outcome: outcome}) }
	rising := []string{"", "skipped", "passed", "error", "failed"}
	for i, graver := range rising[1:] {
		equal(t, "outcome", merged(t, with(rising[i]), with(graver)).Tests[0].Outcome, graver)
		equal(t, "outcome", merged(t, with(graver), with(rising[i])).Tests[0].Outcome, graver)
	}
}

func TestMergeKeepsTheCaveatsOfBoth(t *testing.T) {
	r, other := sample(), sample()
	added := Gap{Kind: "fact", Subject: "z"}
	other.Incomplete = true
	other.Gaps = append(other.Gaps, added)
	other.Warnings = []string{"z"}
	other.GapRules = GapRules{added.Key(): {Name: "other"}}
	merged(t, r, other)
	equal(t, "incomplete", r.Incomplete, true)
	equal(t, "gaps", r.Gaps, []Gap{ruledGap, added, sample().Gaps[1]})
	equal(t, "warnings", r.Warnings, append(sample().Warnings, "z"))
	equal(t, "data plane", r.DataPlane, DataPlane{})
	rules := GapRules{ruledGap.Key(): sampleRule, added.Key(): {Name: "other"}}
	equal(t, "rules", r.GapRules, rules)
	equal(t, "stored rules", r.Details.GapRules, rules)
	equal(t, "still incomplete", merged(t, r, sample()).Incomplete, true)
}

func TestMergeFillsInTheLinesThatAnOlderReportDoesNotList(t *testing.T) {
	r, other := sample(), sample()
	ours, theirs := map[string][]int{"blank": {4}}, map[string][]int{"blank": {9}}
	r.Files[0].NotConsideredLines = ours
	other.Files[0].NotConsideredLines = theirs
	other.Files[1].NotConsideredLines = theirs
	merged(t, r, other)
	equal(t, "listed", r.Files[0].NotConsideredLines, ours)
	equal(t, "not listed", r.Files[1].NotConsideredLines, theirs)

	r = sample()
	other.Files[0], other.Files[2] = other.Files[2], other.Files[0]
	equal(t, "of another file", merged(t, r, other).Files[2].NotConsideredLines, nil)
}

func TestMergeAppendsTheOthersChains(t *testing.T) {
	r, other := sample(), sample()
	other.Details.Chains["only theirs"] = 1
	merged(t, r, other)
	equal(t, "chains", r.Details.Chains, map[string]int{"configs/r1.cfg\ninterface\neth0": 1, "only theirs": 3})
	var next []int
	for _, step := range r.Details.Steps {
		next = append(next, step.Next)
	}
	equal(t, "next steps", next, []int{-1, 0, -1, 2})
}

func TestMergeKeepsTheDetailsOfEither(t *testing.T) {
	bare := func() *Report {
		r := sample()
		r.Details, r.GapRules = nil, nil
		return r
	}
	equal(t, "theirs", merged(t, bare(), sample()).Details, sample().Details)
	equal(t, "ours", merged(t, sample(), bare()).Details, sample().Details)
}

func TestMergeRefusesOtherConfigurations(t *testing.T) {
	const otherElements = "they consider different elements; were they made with other exclusions"
	const ten = "their configurations differ in 00, 01, 02, 03, 04, 05, 06, 07, 08, 09"
	more := numbered(11, func(number string) File { return File{Path: number} })
	for _, c := range []struct {
		change func(*Report)
		want   string
	}{
		{func(r *Report) { r.Files[0].SHA256 = "new" }, "their configurations differ in configs/r1.cfg"},
		{func(r *Report) { r.Files = r.Files[1:] }, "their configurations differ in configs/r1.cfg"},
		{func(r *Report) { r.Files = append(r.Files, more...) }, ten + " and 1 more"},
		{func(r *Report) { r.Elements[0].Lines = []int{1} }, otherElements},
		{func(r *Report) { r.Elements[0].Name = "new" }, otherElements},
		{func(r *Report) { r.Elements[0].Type = "new" }, otherElements},
		{func(r *Report) { r.Elements = r.Elements[1:] }, otherElements},
	} {
		other := sample()
		c.change(other)
		failsWith(t, sample().Merge(other), c.want)
	}
	other := sample()
	other.Files = append(other.Files, more[:10]...)
	equal(t, "ten files", sample().Merge(other).Error(), ten)
}
