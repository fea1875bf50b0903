package mutate

// This file judges what has changed since a commit, by undoing each change alone.

import (
	"context"
	"errors"
	"slices"

	"bfcov/internal/diff"
	"bfcov/internal/suggest"
	"bfcov/internal/trial"
	"bfcov/internal/undo"
)

// A Review is a job on the changes since a git ref.
type Review struct {
	Job
	Ref string
	// Settings is the settings file in use, if any. Excluded tells the files of the snapshot to leave out.
	Settings string
	Excluded func(file string) bool
	// Slips is the most slips to try on an added line.
	Slips int
}

// RunReview undoes each change, and runs the suite. It returns a result with [ErrBatfishGone] too.
func RunReview(ctx context.Context, review Review) (*Result, error) {
	q := newInquiry(review.Job)
	defer q.close()
	changes, err := q.Folder.Since(ctx, review.Ref, review.Settings)
	if err != nil {
		return nil, err
	}
	all, files := review.sortOut(changes)
	if len(files) == 0 {
		return q.result(all), nil
	}
	q.Progress("Reading the changes", 0, 0)
	var remove func()
	q.inspector, remove, err = newInspector(ctx, q.Workers[0].Client, q.Folder.Files)
	if err != nil {
		return nil, err
	}
	defer remove()
	var mutants []*Mutant
	for _, file := range files {
		mutants = append(mutants, q.undoings(file)...)
	}
	mutants, err = q.judgeChanges(ctx, mutants, review.Slips)
	if err != nil && !errors.Is(err, ErrBatfishGone) {
		return nil, err
	}
	var tests string
	if err == nil {
		tests, err = q.suggestTests(ctx, mutants)
	}
	result := q.result(append(all, mutants...))
	result.Tests = tests
	return result, err
}

// sortOut returns a verdict for each file that is not to be looked into, and the other files.
func (r Review) sortOut(changes *diff.Changes) (ruled []*Mutant, rest []diff.Change) {
	for _, file := range changes.Files {
		m := fileMutant(file)
		wasExcluded := !changes.Exclusions && (file.OldPath == "" || r.Excluded(file.OldPath))
		switch {
		case wasExcluded && r.Excluded(m.File):
			m.give(excluded)
		case file.Unseen != "":
			m.Verdict, m.Reason = untracked, file.Unseen
		default:
			rest = append(rest, file)
			continue
		}
		ruled = append(ruled, m)
	}
	return ruled, rest
}

// judgeChanges returns the mutants, and those that it has added to them.
func (q *inquiry) judgeChanges(ctx context.Context, mutants []*Mutant, slips int) ([]*Mutant, error) {
	isPending := func(m *Mutant) bool { return m.Verdict == "" }
	inspected := !slices.ContainsFunc(mutants, func(m *Mutant) bool { return !m.restyles })
	if inspected {
		err := q.inspector.inspect(ctx, mutants)
		if err != nil || !slices.ContainsFunc(mutants, isPending) {
			return mutants, err
		}
	}
	if err := q.open(); err != nil {
		return nil, err
	}
	if err := q.begin(ctx, mutants); err != nil {
		return nil, err
	}
	joined, err := q.joinHarmless(ctx, mutants)
	if err != nil {
		return nil, err
	}
	mutants = append(mutants, joined...)
	if err := q.try(ctx, "Undoing each change", mutants); err != nil {
		return nil, err
	}
	lines, err := q.trySlips(ctx, mutants, slips)
	if err != nil {
		return nil, err
	}
	err = q.end(ctx)
	for _, line := range lines {
		mutants = append(mutants, line.worst())
	}
	return mutants, err
}

// joinHarmless undoes together the changes of a file that do nothing alone, since each may stand in for another.
// It returns the mutants for which that does something.
func (q *inquiry) joinHarmless(ctx context.Context, mutants []*Mutant) (joined []*Mutant, err error) {
	var files []*versions
	harmless := map[*versions][]*undo.Change{}
	for _, m := range mutants {
		if m.Verdict == sameModel && m.undone != nil {
			harmless[m.versions] = append(harmless[m.versions], m.undone)
			if len(harmless[m.versions]) == 2 {
				files = append(files, m.versions)
			}
		}
	}
	for _, file := range files {
		joined = append(joined, file.undoing(undo.Together(harmless[file])))
	}
	err = q.inspector.inspect(ctx, joined)
	return slices.DeleteFunc(joined, func(m *Mutant) bool { return m.Verdict == sameModel }), err
}

// suggestTests gives each survivor a test that would notice it, and returns them all as one file.
func (q *inquiry) suggestTests(ctx context.Context, mutants []*Mutant) (string, error) {
	survivors := slices.DeleteFunc(slices.Clone(mutants), func(m *Mutant) bool { return m.Verdict != trial.Unnoticed })
	all := &suggest.Plan{Aim: "notice"}
	comparer := suggest.NewComparer(q.inspector.snapshot, q.mask)
	for i, m := range survivors {
		q.Progress("Finding tests that would notice", i, len(survivors))
		test, err := q.testFor(ctx, comparer, m)
		if err != nil {
			return "", err
		}
		if test == nil {
			continue
		}
		all.Tests = append(all.Tests, test)
		m.Asserts = test.Asserts()
		m.Test, err = (&suggest.Plan{Aim: all.Aim, Tests: []*suggest.Test{test}}).Python()
		if err != nil {
			return "", err
		}
	}
	if len(all.Tests) == 0 {
		return "", nil
	}
	return all.Python()
}

// testFor returns nil if it finds none.
func (q *inquiry) testFor(ctx context.Context, comparer *suggest.Comparer, m *Mutant) (*suggest.Test, error) {
	edits := m.edits()
	mutant, remove, err := q.inspector.snapshot.Beside(ctx, edits.Apply(q.inspector.files))
	if err != nil {
		return nil, err
	}
	defer remove()
	// A batch can show a difference that the whole network does not have.
	same, err := q.inspector.sameNetwork(ctx, mutant, edits)
	if same {
		m.give(sameModel)
	}
	if same || err != nil {
		return nil, err
	}
	return comparer.Notice(ctx, mutant, m.Place())
}
