package pipeline

import (
	"slices"

	"bfcov/collector"
	"bfcov/ifg"
	"bfcov/internal/report"
)

func document(result *Result, suite *readSuite, dataPlane report.DataPlane, exclude Exclusions, paths []string) *report.Document {
	network, graph, labels := result.Network, result.Graph, result.Labels
	doc := &report.Document{DataPlane: dataPlane}
	for _, file := range network.Files() {
		doc.Files = append(doc.Files, describeFile(file))
	}
	doc.Tests, doc.Questions = suite.describe()
	doc.Gaps, doc.Warnings = suite.gaps, suite.warnings
	groups := make([][]ifg.Fact, len(suite.tests))
	for i, test := range suite.tests {
		groups[i] = test.Facts
	}
	coveredBy, narrowly := map[*ifg.Element][]int{}, map[*ifg.Element]bool{}
	for i, elements := range graph.Covered(groups) {
		for _, e := range elements {
			coveredBy[e] = append(coveredBy[e], doc.Questions[i].Tests...)
			narrowly[e] = narrowly[e] || !doc.Questions[i].Broad
		}
	}
	missedBy := map[*ifg.Element][]int{}
	for i, elements := range suite.near {
		for _, e := range elements {
			missedBy[e] = append(missedBy[e], doc.Questions[i].Tests...)
		}
	}
	for _, e := range network.Elements() {
		slices.Sort(coveredBy[e])
		slices.Sort(missedBy[e])
		doc.Elements = append(doc.Elements, report.Element{
			Node: e.Node, Type: string(e.Kind), Name: e.Name, File: e.File, Lines: e.Lines, Label: label(e, labels[e]),
			Tests: slices.Compact(coveredBy[e]), NearMisses: slices.Compact(missedBy[e]), BroadOnly: labels[e] != ifg.Uncovered && !narrowly[e],
		})
	}
	for _, gap := range network.Gaps() {
		doc.Gaps = append(doc.Gaps, report.Gap(gap))
	}
	for _, gap := range graph.Gaps() {
		doc.Gaps = append(doc.Gaps, report.Gap{Kind: "fact", Subject: gap.Fact.String(), Reason: gap.Reason})
	}
	doc.Warnings = append(doc.Warnings, exclude.idle(network, paths)...)
	result.Considered = exclude.apply(doc, network)
	result.maskDocument(doc)
	doc.GapRules = result.gapRules()
	doc.Tally()
	return doc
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
	described := report.File{Path: file.Path, Node: file.Node, Format: file.Format, SHA256: report.Digest(file.Lines), NotConsidered: map[string]int{}}
	for i, reason := range file.Reasons {
		if reason != "" {
			described.NotConsider(reason, i+1)
		}
	}
	return described
}
