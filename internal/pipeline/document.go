package pipeline

import (
	"cmp"
	"slices"

	"bfcov/collector"
	"bfcov/ifg"
	"bfcov/internal/report"
)

// document describes a result. idle holds the warnings about exclusions.
func document(r *Result, suite *readSuite, dataPlane report.DataPlane, x Exclusions, idle []string) *report.Document {
	doc := &report.Document{DataPlane: dataPlane}
	for _, file := range r.Network.Files() {
		doc.Files = append(doc.Files, describeFile(file))
	}
	doc.Tests, doc.Questions = suite.describe()
	doc.Elements = r.describeElements(suite, doc.Questions)
	doc.Gaps = append(suite.gaps, r.describeGaps()...)
	doc.Warnings = append(suite.warnings, idle...)
	if r.checked != nil {
		r.describeChecks(doc, x)
	}
	r.Considered = x.apply(doc, r.Network)
	r.maskDocument(doc)
	doc.GapRules = r.gapRules()
	doc.Tally()
	return doc
}

// describeElements keeps the network's order. questions are in that of the suite.
func (r *Result) describeElements(suite *readSuite, questions []report.Question) (described []report.Element) {
	groups := make([][]ifg.Fact, len(suite.tests))
	for i, test := range suite.tests {
		groups[i] = test.Facts
	}
	coveredBy := map[*ifg.Element][]int{}
	missedBy := map[*ifg.Element][]int{}
	narrowly := map[*ifg.Element]bool{}
	gaps := map[ifg.Fact]bool{}
	for _, gap := range r.Graph.Gaps() {
		gaps[gap.Fact] = true
	}
	hasGap := func(fact ifg.Fact) bool { return gaps[fact] }
	for i, covered := range r.Graph.Covered(groups) {
		absentAnyway := len(covered) == 0 && onlyAbsences(groups[i])
		questions[i].NoFilter = absentAnyway && !slices.ContainsFunc(groups[i], hasGap)
		for _, e := range covered {
			coveredBy[e] = append(coveredBy[e], questions[i].Tests...)
			narrowly[e] = narrowly[e] || !questions[i].Broad
		}
		for _, e := range suite.near[i] {
			missedBy[e] = append(missedBy[e], questions[i].Tests...)
		}
	}
	for _, e := range r.Network.Elements() {
		described = append(described, report.Element{
			Node: e.Node, Type: string(e.Kind), Name: e.Name, File: e.File, Lines: e.Lines,
			Label:      label(e, r.Labels[e]),
			Tests:      sortedSet(coveredBy[e]),
			NearMisses: sortedSet(missedBy[e]),
			BroadOnly:  r.Labels[e] != ifg.Uncovered && !narrowly[e],
		})
	}
	return described
}

// sortedSet sorts a list in place, and drops its repeats.
func sortedSet[T cmp.Ordered](list []T) []T {
	slices.Sort(list)
	return slices.Compact(list)
}

func (r *Result) describeGaps() (gaps []report.Gap) {
	for _, gap := range r.Network.Gaps() {
		gaps = append(gaps, report.Gap(gap))
	}
	for _, gap := range r.Graph.Gaps() {
		gaps = append(gaps, report.Gap{Kind: "fact", Subject: gap.Fact.String(), Reason: gap.Reason})
	}
	return gaps
}

func label(e *ifg.Element, traced ifg.Label) report.Label {
	switch {
	case traced == ifg.Strong:
		return report.Strong
	case traced == ifg.Weak:
		return report.Weak
	case e.Dead:
		return report.Dead
	}
	return report.Uncovered
}

func describeFile(file *collector.File) report.File {
	described := report.File{
		Path: file.Path, Node: file.Node, Format: file.Format,
		SHA256:        report.Digest(file.Lines),
		NotConsidered: map[string]int{},
	}
	for i, reason := range file.Reasons {
		if reason != "" {
			described.NotConsider(reason, i+1)
		}
	}
	return described
}
