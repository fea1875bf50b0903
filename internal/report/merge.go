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
	if err := mergeable(r.Document, other.Document); err != nil {
		return err
	}
	ours, theirs := r.mergeTests(other.Tests)
	for i := range r.Elements {
		r.Elements[i].merge(&other.Elements[i], ours, theirs)
	}
	r.mergeQuestions(other.Questions, ours, theirs)
	r.mergeFiles(other.Files)
	r.mergeChecks(other.Document, ours, theirs)
	r.Incomplete = r.Incomplete || other.Incomplete
	r.Gaps = slices.Concat(r.Gaps, other.Gaps)
	r.GapRules = r.gapRules().with(other.gapRules())
	r.Warnings = slices.Concat(r.Warnings, other.Warnings)
	// Counts of RIB entries do not say which entries both have.
	r.DataPlane = DataPlane{}
	r.mergeDetails(other.Details)
	if r.Details != nil {
		r.Details.GapRules = r.GapRules
	}
	r.Tally()
	return nil
}

// SameFiles returns an error unless another document is of the same configurations.
func (d *Document) SameFiles(other *Document) error {
	const shown = 10
	paths := differing(d, other)
	if len(paths) > shown {
		first := strings.Join(paths[:shown], ", ")
		return fmt.Errorf("their configurations differ in %s and %d more", first, len(paths)-shown)
	}
	if len(paths) > 0 {
		return fmt.Errorf("their configurations differ in %s", strings.Join(paths, ", "))
	}
	return nil
}

// mergeable says why two documents cannot be merged, if they cannot.
func mergeable(a, b *Document) error {
	if err := a.SameFiles(b); err != nil {
		return err
	}
	same := func(a, b Element) bool { return a.key() == b.key() && slices.Equal(a.Lines, b.Lines) }
	if !slices.EqualFunc(a.Elements, b.Elements, same) {
		return errors.New("they consider different elements; " +
			"were they made with other exclusions, another granularity or another bfcov?")
	}
	return nil
}

// merge adds what another report says of the element. ours and theirs give each side's tests their new indexes.
func (e *Element) merge(twin *Element, ours, theirs []int) {
	narrow := e.narrowlyCovered() || twin.narrowlyCovered()
	e.Label = bestLabel([]*Element{e, twin})
	e.BroadOnly = e.Label.Covered() && !narrow
	e.Tests = union(renumber(e.Tests, ours), renumber(twin.Tests, theirs))
	e.NearMisses = union(renumber(e.NearMisses, ours), renumber(twin.NearMisses, theirs))
}

// mergeFiles fills in the lines that are not considered, which the first release did not list.
func (d *Document) mergeFiles(others []File) {
	for i := range min(len(d.Files), len(others)) {
		file, twin := &d.Files[i], &others[i]
		if file.Path == twin.Path && file.NotConsideredLines == nil {
			file.NotConsideredLines = twin.NotConsideredLines
		}
	}
}

func (e *Element) key() string { return ElementKey(e.File, e.Type, e.Name) }

var outcomeRank = map[string]int{"skipped": 1, "passed": 2, "error": 3, "failed": 4}

var assertionsRank = map[string]int{Listed: 1, "complete": 2, "sampled": 3, "not rerun": 4, "unstable": 5}

// joined keeps the worse of what two reports say of a test.
func (t Test) joined(other Test) Test {
	if outcomeRank[other.Outcome] > outcomeRank[t.Outcome] {
		t.Outcome = other.Outcome
	}
	if assertionsRank[other.Assertions] > assertionsRank[t.Assertions] {
		t.Assertions, t.Reason = other.Assertions, other.Reason
	}
	return t
}

// mergeTests returns the new index of each test of either side.
func (d *Document) mergeTests(added []Test) (ours, theirs []int) {
	merged := map[string]Test{}
	for _, test := range slices.Concat(d.Tests, added) {
		merged[test.Name] = test.joined(merged[test.Name])
	}
	names := slices.Sorted(maps.Keys(merged))
	indexes := func(tests []Test) (all []int) {
		for _, test := range tests {
			index, _ := slices.BinarySearch(names, test.Name)
			all = append(all, index)
		}
		return all
	}
	ours, theirs = indexes(d.Tests), indexes(added)
	d.Tests = nil
	for _, name := range names {
		d.Tests = append(d.Tests, merged[name])
	}
	return ours, theirs
}

func (d *Document) mergeQuestions(added []Question, ours, theirs []int) {
	byName := map[string]Question{}
	add := func(questions []Question, indexes []int) {
		for _, q := range questions {
			known := byName[q.Name]
			byName[q.Name] = Question{
				Name:     q.Name,
				Covers:   cmp.Or(known.Covers, q.Covers),
				Broad:    known.Broad || q.Broad,
				NoFilter: known.NoFilter || q.NoFilter,
				Facts:    max(known.Facts, q.Facts),
				Tests:    union(known.Tests, renumber(q.Tests, indexes)),
			}
		}
	}
	add(d.Questions, ours)
	add(added, theirs)
	d.Questions = slices.SortedFunc(maps.Values(byName), func(a, b Question) int {
		return strings.Compare(a.Name, b.Name)
	})
}

func (r *Report) mergeDetails(added *Details) {
	if r.Details == nil || added == nil {
		r.Details = cmp.Or(r.Details, added)
		return
	}
	if r.Details.Hints == nil {
		r.Details.Hints = added.Hints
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
