package mutate

// This file mutates the whole network in a folder.

import (
	"bytes"
	"context"
	"errors"
	"slices"

	"bfcov/batfish"
	"bfcov/ifg"
	"bfcov/internal/pipeline"
	"bfcov/internal/report"
	"bfcov/internal/scratch"
	"bfcov/internal/trial"
)

// A Cover finds the elements of a snapshot.
type Cover func(*batfish.Snapshot) (*pipeline.Result, error)

// RunFolder is [Run] for a suite that loads its own folder. It mutates the elements that the plugin finds
// covered, or with no plugin all that are not dead. It returns a result with [ErrBatfishGone] too.
func RunFolder(ctx context.Context, job Job, cover Cover) (*Result, error) {
	q := newInquiry(job)
	defer q.close()
	var remove func()
	var err error
	q.inspector, remove, err = newInspector(ctx, q.Workers[0].Client, q.Folder.Files)
	if err != nil {
		return nil, err
	}
	defer remove()
	coverage, err := cover(q.inspector.snapshot)
	if err == nil {
		err = q.open()
	}
	if err != nil {
		return nil, err
	}
	q.Progress("Running the suite on the unchanged snapshot", 0, 0)
	if err := q.suite.Start(ctx, trial.Checked, len(q.Workers)); err != nil {
		return nil, err
	}
	measured := reportOn(q.Folder.Files, q.suite.Reports...)
	q.guide = newGuide(measured)
	labelAs(coverage, measured)
	mutants := mutantsOf(coverage, q.Wanted, q.Seed)
	for _, m := range mutants {
		m.inFolder(q.Folder.Files, coverage)
	}
	if err := q.tryInTurn(ctx, mutants); err != nil {
		return nil, err
	}
	err = q.end(ctx)
	if err != nil && !errors.Is(err, ErrBatfishGone) {
		return nil, err
	}
	return q.result(mutants), err
}

// tryInTurn inspects no more mutants than the limit and the budget may let it try.
func (q *inquiry) tryInTurn(ctx context.Context, mutants []*Mutant) error {
	for turn := range slices.Chunk(mutants, max(batchFiles/5, 2*len(q.Workers))) {
		if q.spent() || slices.ContainsFunc(q.suite.Workers, (*trial.Worker).Gone) {
			for _, m := range turn {
				m.give(untried)
			}
			continue
		}
		if err := q.inspector.inspect(ctx, turn); err != nil {
			return err
		}
		if err := q.try(ctx, "Judging mutants", turn); err != nil {
			return err
		}
	}
	return nil
}

// labelAs calls covered the elements that a report does, or with nil all that are live.
func labelAs(coverage *pipeline.Result, measured *report.Report) {
	type name struct{ file, kind, name string }
	covered := map[name]bool{}
	if measured != nil {
		for _, e := range measured.Elements {
			covered[name{e.File, e.Type, e.Name}] = e.Label.Covered()
		}
	}
	for _, e := range coverage.Considered {
		coverage.Labels[e] = ifg.Uncovered
		if covered[name{e.File, string(e.Kind), e.Name}] || measured == nil && !e.Dead {
			coverage.Labels[e] = ifg.Strong
		}
	}
}

// inFolder has a mutant of an element change nothing else in the user's files.
func (m *Mutant) inFolder(files scratch.Files, coverage *pipeline.Result) {
	m.EndLine = m.Line
	m.lines, m.near = []int{m.Line}, m.element.Lines
	m.edits = func() trial.Edits {
		edits := trial.Edits{}
		for name, text := range m.apply(files, coverage.Network) {
			if name == m.File {
				text = scratch.AsWritten(text, files[name], m.source.Format)
			}
			if !bytes.Equal(text, files[name]) {
				edits[name] = text
			}
		}
		return edits
	}
}
