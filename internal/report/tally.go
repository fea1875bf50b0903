package report

import (
	"cmp"
	"maps"
	"slices"
)

// Tally sorts the document and derives its figures from its elements.
func (d *Document) Tally() {
	d.Schema = Schema
	d.sort()
	d.resetFigures()
	byFile := d.ElementsByFile()
	types := map[string]*Type{}
	for i := range d.Files {
		file := &d.Files[i]
		d.tallyFile(file, byFile[file.Path])
		tallyTypes(types, byFile[file.Path])
		for reason, count := range file.NotConsidered {
			d.NotConsidered[reason] += count
		}
	}
	for _, name := range slices.Sorted(maps.Keys(types)) {
		d.Types = append(d.Types, *types[name])
	}
	d.Files = list(d.Files)
	d.Tests = list(d.Tests)
	d.Questions = list(d.Questions)
	d.Elements = list(d.Elements)
	d.Gaps = list(d.Gaps)
	d.tallyChecks()
	d.rankSuspects()
}

// sort also drops repeated gaps and warnings.
func (d *Document) sort() {
	slices.SortStableFunc(d.Elements, func(a, b Element) int {
		byPlace := cmp.Or(cmp.Compare(a.File, b.File), slices.Compare(a.Lines, b.Lines))
		return cmp.Or(byPlace, cmp.Compare(a.Type, b.Type), cmp.Compare(a.Name, b.Name))
	})
	slices.SortFunc(d.Gaps, func(a, b Gap) int {
		return cmp.Or(cmp.Compare(a.Kind, b.Kind), cmp.Compare(a.Subject, b.Subject), cmp.Compare(a.Reason, b.Reason))
	})
	d.Gaps = slices.Compact(d.Gaps)
	slices.Sort(d.Warnings)
	d.Warnings = slices.Compact(d.Warnings)
}

func (d *Document) resetFigures() {
	d.Summary = Counts{}
	d.WithoutBroad = 0
	d.NotConsidered = map[string]int{}
	d.Types = []Type{}
	for i := range d.Tests {
		d.Tests[i].Covered, d.Tests[i].Unique = 0, 0
	}
}

// list makes an empty slice encode as [].
func list[T any](items []T) []T {
	if items == nil {
		return []T{}
	}
	return items
}

// ElementsByFile returns the elements of each file.
func (d *Document) ElementsByFile() map[string][]*Element {
	byFile := map[string][]*Element{}
	for i := range d.Elements {
		byFile[d.Elements[i].File] = append(byFile[d.Elements[i].File], &d.Elements[i])
	}
	return byFile
}

// Owners returns the elements that own each line.
func Owners(elements []*Element) map[int][]*Element {
	owners := map[int][]*Element{}
	for _, e := range elements {
		for _, line := range e.Lines {
			owners[line] = append(owners[line], e)
		}
	}
	return owners
}

func bestLabel(owners []*Element) Label {
	return slices.MaxFunc(owners, func(a, b *Element) int { return rank[a.Label] - rank[b.Label] }).Label
}

// TestsOf returns the tests that cover any of a line's owners.
func TestsOf(owners []*Element) []int {
	if len(owners) == 1 {
		return owners[0].Tests
	}
	var tests []int
	for _, e := range owners {
		tests = append(tests, e.Tests...)
	}
	slices.Sort(tests)
	return slices.Compact(tests)
}

func (d *Document) tallyFile(file *File, elements []*Element) {
	lists := file.lists()
	for _, lines := range lists {
		*lines = []int{}
	}
	owners := Owners(elements)
	for _, line := range slices.Sorted(maps.Keys(owners)) {
		lines := lists[bestLabel(owners[line])]
		*lines = append(*lines, line)
		if slices.ContainsFunc(owners[line], (*Element).narrowlyCovered) {
			d.WithoutBroad++
		}
		tests := TestsOf(owners[line])
		for _, test := range tests {
			d.Tests[test].Covered++
			if len(tests) == 1 {
				d.Tests[test].Unique++
			}
		}
	}
	for label, lines := range lists {
		d.Summary.Add(label, len(*lines))
	}
}

func tallyTypes(types map[string]*Type, elements []*Element) {
	byType := map[string][]*Element{}
	for _, e := range elements {
		byType[e.Type] = append(byType[e.Type], e)
		e.Tests = list(e.Tests)
	}
	for name, all := range byType {
		if types[name] == nil {
			types[name] = &Type{Type: name}
		}
		for _, e := range all {
			types[name].Elements++
			if e.Label.Covered() {
				types[name].CoveredElements++
			}
		}
		lines := map[Label]int{}
		for _, owners := range Owners(all) {
			lines[bestLabel(owners)]++
		}
		for label, count := range lines {
			types[name].Add(label, count)
		}
	}
}
