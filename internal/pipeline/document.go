package pipeline

import (
	"crypto/sha256"
	"encoding/hex"
	"strings"

	"bfcov/collector"
	"bfcov/ifg"
	"bfcov/internal/report"
)

func document(network *collector.Network, tests []collector.Test, graph *ifg.Graph, dataPlane report.DataPlane) *report.Document {
	doc := &report.Document{DataPlane: dataPlane}
	for _, file := range network.Files() {
		doc.Files = append(doc.Files, describeFile(file))
	}
	groups := make([][]ifg.Fact, len(tests))
	for i, test := range tests {
		groups[i], doc.Tests = test.Facts, append(doc.Tests, report.Test{Name: test.Name, Facts: len(test.Facts)})
	}
	coveredBy := map[*ifg.Element][]int{}
	for test, elements := range graph.Covered(groups) {
		for _, e := range elements {
			coveredBy[e] = append(coveredBy[e], test)
		}
	}
	labels := graph.Labels()
	for _, e := range network.Elements() {
		doc.Elements = append(doc.Elements, report.Element{
			Node: e.Node, Type: string(e.Kind), Name: e.Name, File: e.File, Lines: e.Lines, Label: label(e, labels[e]), Tests: coveredBy[e],
		})
	}
	for _, gap := range network.Gaps() {
		doc.Gaps = append(doc.Gaps, report.Gap(gap))
	}
	for _, gap := range graph.Gaps() {
		doc.Gaps = append(doc.Gaps, report.Gap{Kind: "fact", Subject: gap.Fact.String(), Reason: gap.Reason})
	}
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
	sum := sha256.Sum256([]byte(strings.Join(file.Lines, "\n")))
	described := report.File{Path: file.Path, Node: file.Node, Format: file.Format, SHA256: hex.EncodeToString(sum[:]), NotConsidered: map[string]int{}}
	for _, reason := range file.Reasons {
		if reason != "" {
			described.NotConsidered[reason]++
		}
	}
	return described
}
