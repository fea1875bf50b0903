package report

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
)

// differing returns the paths of the files that two documents do not have alike.
func differing(a, b *Document) []string {
	digests := map[string]string{}
	for _, f := range a.Files {
		digests[f.Path] = f.SHA256
	}
	for _, f := range b.Files {
		if digest, shared := digests[f.Path]; shared && digest == f.SHA256 {
			delete(digests, f.Path)
		} else {
			digests[f.Path] = f.SHA256
		}
	}
	return slices.Sorted(maps.Keys(digests))
}

// Merge adds another report of the same configurations. An element is strong if it is in either,
// since strong means necessary for some tested fact.
func (r *Report) Merge(other *Report) error {
	const shown = 10
	if paths := differing(r.Document, other.Document); len(paths) > shown {
		return fmt.Errorf("their configurations differ in %s and %d more", strings.Join(paths[:shown], ", "), len(paths)-shown)
	} else if paths != nil {
		return fmt.Errorf("their configurations differ in %s", strings.Join(paths, ", "))
	} else if !slices.EqualFunc(r.Elements, other.Elements, func(a, b Element) bool { return a.key() == b.key() && slices.Equal(a.Lines, b.Lines) }) {
		return errors.New("they consider different elements; were they made with other exclusions, another granularity or another bfcov?")
	}
	ours, theirs := r.mergeTests(other.Tests)
	for i := range r.Elements {
		e, twin := &r.Elements[i], other.Elements[i]
		narrow := e.Label.Covered() && !e.BroadOnly || twin.Label.Covered() && !twin.BroadOnly
		e.NearMisses = union(renumber(e.NearMisses, ours), renumber(twin.NearMisses, theirs))
		e.Label = bestLabel([]*Element{e, &twin})
		e.Tests, e.BroadOnly = union(renumber(e.Tests, ours), renumber(twin.Tests, theirs)), e.Label.Covered() && !narrow
	}
	r.mergeQuestions(other.Questions, ours, theirs)
	r.Incomplete, r.Gaps = r.Incomplete || other.Incomplete, slices.Concat(r.Gaps, other.Gaps)
	r.Warnings = slices.Concat(r.Warnings, other.Warnings)
	for i, file := range other.Files[:min(len(other.Files), len(r.Files))] {
		if r.Files[i].Path == file.Path && r.Files[i].NotConsideredLines == nil {
			r.Files[i].NotConsideredLines = file.NotConsideredLines
		}
	}
	// Counts of RIB entries do not say which entries both have.
	r.DataPlane = DataPlane{}
	r.GapRules = r.gapRules().with(other.gapRules())
	r.mergeDetails(other.Details)
	if r.Details != nil {
		r.Details.GapRules = r.GapRules
	}
	r.Tally()
	return nil
}

func (e *Element) key() string { return ElementKey(e.File, e.Type, e.Name) }

var outcomeRank = map[string]int{"skipped": 1, "passed": 2, "error": 3, "failed": 4}

// mergeTests returns the new index of each test of either side.
func (d *Document) mergeTests(added []Test) (ours, theirs []int) {
	outcomes := map[string]string{}
	for _, test := range slices.Concat(d.Tests, added) {
		if outcomeRank[test.Outcome] >= outcomeRank[outcomes[test.Name]] {
			outcomes[test.Name] = test.Outcome
		}
	}
	names := slices.Sorted(maps.Keys(outcomes))
	indexes := func(tests []Test) (all []int) {
		for _, test := range tests {
			index, _ := slices.BinarySearch(names, test.Name)
			all = append(all, index)
		}
		return all
	}
	ours, theirs, d.Tests = indexes(d.Tests), indexes(added), nil
	for _, name := range names {
		d.Tests = append(d.Tests, Test{Name: name, Outcome: outcomes[name]})
	}
	return ours, theirs
}

func (d *Document) mergeQuestions(added []Question, ours, theirs []int) {
	byName := map[string]Question{}
	add := func(questions []Question, indexes []int) {
		for _, q := range questions {
			known := byName[q.Name]
			byName[q.Name] = Question{q.Name, cmp.Or(known.Covers, q.Covers), known.Broad || q.Broad, max(known.Facts, q.Facts), union(known.Tests, renumber(q.Tests, indexes))}
		}
	}
	add(d.Questions, ours)
	add(added, theirs)
	d.Questions = slices.SortedFunc(maps.Values(byName), func(a, b Question) int { return strings.Compare(a.Name, b.Name) })
}

func (r *Report) mergeDetails(added *Details) {
	if r.Details == nil || added == nil {
		r.Details = cmp.Or(r.Details, added)
		return
	}
	offset := len(r.Details.Steps)
	for _, step := range added.Steps {
		if step.Next >= 0 {
			step.Next += offset
		}
		r.Details.Steps = append(r.Details.Steps, step)
	}
	chains := map[string]int{}
	for key, first := range added.Chains {
		chains[key] = first + offset
	}
	maps.Copy(chains, r.Details.Chains)
	r.Details.Chains = chains
}

func renumber(tests, indexes []int) []int {
	renumbered := make([]int, len(tests))
	for i, test := range tests {
		renumbered[i] = indexes[test]
	}
	return renumbered
}

func union(a, b []int) []int {
	return slices.Compact(slices.Sorted(slices.Values(slices.Concat(a, b))))
}
