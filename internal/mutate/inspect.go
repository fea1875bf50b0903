package mutate

// This file asks Batfish what it makes of a mutant, before any test is run on it.

import (
	"context"
	"errors"
	"maps"
	"slices"
	"strings"

	"bfcov/batfish"
	"bfcov/ifg"
	"bfcov/internal/diff"
	"bfcov/internal/question"
	"bfcov/internal/textfile"
	"bfcov/internal/trial"
)

// An inspector compares mutants with the snapshot as it is.
type inspector struct {
	client   *batfish.Client
	files    map[string][]byte
	snapshot *batfish.Snapshot
	readings map[string]*reading
	// answers holds what the snapshot gave to each of tellTales.
	answers map[int]answer
}

// A reading is what Batfish made of a file.
type reading struct {
	question.ParseStatus
	// dropped holds the text of each line that it does not take in, by number.
	dropped map[int]string
}

func (r *reading) failed() bool {
	if r == nil {
		return false
	}
	givesNoDevice := strings.HasPrefix(r.File, "configs/") && !r.Skipped() && len(r.Nodes) == 0
	return r.Failed() || givesNoDevice
}

// droppedBeyond returns the lines that were dropped here and not in another version, which may be nil.
func (r *reading) droppedBeyond(other *reading) (lines []int) {
	if r == nil {
		return nil
	}
	there := map[string]int{}
	if other != nil {
		for _, text := range other.dropped {
			there[text]++
		}
	}
	for _, line := range slices.Sorted(maps.Keys(r.dropped)) {
		there[r.dropped[line]]--
		if there[r.dropped[line]] < 0 {
			lines = append(lines, line)
		}
	}
	return lines
}

func newInspector(ctx context.Context, client *batfish.Client, files map[string][]byte) (*inspector, func(), error) {
	snapshot, remove, err := client.Scratch(ctx, files)
	if err != nil {
		return nil, nil, err
	}
	in := &inspector{client: client, files: files, snapshot: snapshot, answers: map[int]answer{}}
	in.readings, err = read(ctx, snapshot, files)
	if err != nil {
		remove()
		return nil, nil, err
	}
	return in, remove, nil
}

func read(ctx context.Context, snapshot *batfish.Snapshot, files map[string][]byte) (map[string]*reading, error) {
	readings := map[string]*reading{}
	err := snapshot.Ask(ctx, question.ParseStatuses, question.Every(func(row question.Row) {
		status := row.ParseStatus()
		readings[status.File] = &reading{status, map[int]string{}}
	}))
	if err != nil {
		return nil, err
	}
	lines := map[string][]string{}
	return readings, snapshot.Ask(ctx, question.ParseWarnings, question.Every(func(row question.Row) {
		w := row.ParseWarning()
		if readings[w.File] == nil || !w.Unrecognized && !w.Invalid {
			return
		}
		if lines[w.File] == nil {
			lines[w.File] = textfile.Lines(files[w.File])
		}
		// The parser may stumble only at the end of the file.
		if line := min(max(w.Line, 1), len(lines[w.File])); line > 0 {
			readings[w.File].dropped[line] = strings.Join(strings.Fields(lines[w.File][line-1]), " ")
		}
	}))
}

// A finding is what a scratch snapshot shows of a mutant.
type finding struct {
	// now and mutant are of its file, and nil where there is none.
	now, mutant *reading
	same        bool
}

// inspect gives a verdict to each mutant that needs no run of the suite.
func (in *inspector) inspect(ctx context.Context, mutants []*Mutant) error {
	b := newBatch()
	for _, m := range mutants {
		if m.Verdict != "" {
			continue
		}
		var err error
		if !b.add(m, in.files) {
			err = in.inspectAlone(ctx, m)
		} else if len(b.files) >= batchFiles || b.size >= batchBytes {
			err = in.inspectBatch(ctx, b)
			b = newBatch()
		}
		if err != nil {
			return err
		}
	}
	return in.inspectBatch(ctx, b)
}

func (in *inspector) inspectAlone(ctx context.Context, m *Mutant) error {
	edits := m.edits()
	files := edits.Apply(in.files)
	f := finding{now: in.readings[m.File]}
	snapshot, remove, err := in.client.Scratch(ctx, files)
	if err == nil {
		defer remove()
		var readings map[string]*reading
		readings, err = read(ctx, snapshot, files)
		for name := range edits {
			if readings[name] != nil && (name == m.File || edits[m.File] == nil) {
				f.mutant = readings[name]
			}
		}
	}
	if err == nil {
		f.same, err = in.sameNetwork(ctx, snapshot, edits)
	}
	if isAboutTheSnapshot(err) {
		m.Verdict, m.Reason = unparsed, err.Error()
		return nil
	}
	if err == nil {
		m.rule(f)
	}
	return err
}

// tellTales must all have the same answers for two networks to be the same. Batfish keeps some of its
// model out of the first.
var tellTales = func() []batfish.Query {
	queries := []batfish.Query{question.Model}
	for _, table := range question.SettingsTables {
		queries = append(queries, table.Query)
	}
	for _, rib := range []ifg.RIB{ifg.MainRIB, ifg.BGPRIB} {
		queries = append(queries, question.Routes{RIB: rib, Scope: question.WholeRIB}.Query())
	}
	return queries
}()

// sameNetwork is false if any edit is to other input than a device's file, which no model would show.
func (in *inspector) sameNetwork(ctx context.Context, mutant *batfish.Snapshot, edits trial.Edits) (bool, error) {
	for name := range edits {
		if !diff.IsDeviceFile(name) {
			return false, nil
		}
	}
	for i, query := range tellTales {
		var err error
		if _, known := in.answers[i]; !known {
			in.answers[i], err = askWithoutFiles(ctx, in.snapshot, query)
		}
		theirs, theirErr := askWithoutFiles(ctx, mutant, query)
		err = errors.Join(err, theirErr)
		if isAboutTheSnapshot(err) {
			delete(in.answers, i)
			return false, nil
		}
		if err != nil || theirs != in.answers[i] {
			return false, err
		}
	}
	return true, nil
}

// askWithoutFiles gives the same for a file that was only renamed.
func askWithoutFiles(ctx context.Context, snapshot *batfish.Snapshot, query batfish.Query) (a answer, err error) {
	err = snapshot.Ask(ctx, query, question.Every(func(row question.Row) { a.add(row.TextWithoutFiles()) }))
	return a, err
}
