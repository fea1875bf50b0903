package mutate

// This file inspects many mutants in one scratch snapshot.

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"bfcov/batfish"
	"bfcov/internal/question"
)

// One scratch snapshot holds up to this many versions of files, or until they have this many bytes.
const (
	batchFiles = 100
	batchBytes = 4 << 20
)

// A batch holds versions of devices' files side by side, so that one snapshot serves many mutants.
type batch struct {
	mutants []*Mutant
	files   map[string][]byte
	size    int
}

func newBatch() *batch { return &batch{files: map[string][]byte{}} }

func batchPath(version int, file string) string { return fmt.Sprintf("configs/%d/%s", version, file) }

// add reports false for a mutant that is not another text of one file in configs.
func (b *batch) add(m *Mutant, files map[string][]byte) bool {
	edits := m.edits()
	if len(edits) != 1 || edits[m.File] == nil || files[m.File] == nil || !strings.HasPrefix(m.File, "configs/") {
		return false
	}
	b.mutants = append(b.mutants, m)
	b.files[batchPath(0, m.File)] = files[m.File]
	b.files[batchPath(len(b.mutants), m.File)] = edits[m.File]
	b.size += len(edits[m.File])
	return true
}

func (in *inspector) inspectBatch(ctx context.Context, b *batch) error {
	findings, err := in.findInBatch(ctx, b)
	if err != nil && !isAboutTheSnapshot(err) {
		return err
	}
	for i, m := range b.mutants {
		// A file may do more in its own network than among its likes. Comments are not expected to.
		if findings != nil && findings[i].same == m.restyles {
			m.rule(findings[i])
		} else if err := in.inspectAlone(ctx, m); err != nil {
			return err
		}
	}
	return nil
}

func isAboutTheSnapshot(err error) bool {
	return errors.Is(err, batfish.ErrUnusable) || errors.Is(err, batfish.ErrNoAnswer)
}

func (in *inspector) findInBatch(ctx context.Context, b *batch) (findings []finding, err error) {
	if len(b.mutants) == 0 {
		return nil, nil
	}
	snapshot, remove, err := in.client.Scratch(ctx, b.files)
	if err != nil {
		return nil, err
	}
	defer remove()
	readings, err := read(ctx, snapshot, b.files)
	if err != nil {
		return nil, err
	}
	models, err := modelsByFile(ctx, snapshot, readings)
	if err != nil {
		return nil, err
	}
	for i, m := range b.mutants {
		now, mutant := batchPath(0, m.File), batchPath(i+1, m.File)
		findings = append(findings, finding{in.readings[m.File], readings[mutant], models[now] == models[mutant]})
	}
	return findings, nil
}

// renamedMark is in the names that Batfish makes up for devices of one name.
const renamedMark = "__configs__"

// modelsByFile leaves out those, and the names of files.
func modelsByFile(
	ctx context.Context, snapshot *batfish.Snapshot, readings map[string]*reading,
) (map[string]answer, error) {
	fileOf := map[string]string{}
	for file, r := range readings {
		// A file whose device was renamed may still list the name, which another has kept.
		renamed := slices.IndexFunc(r.Nodes, func(node string) bool { return strings.Contains(node, renamedMark) })
		if len(r.Nodes) > 0 {
			fileOf[r.Nodes[max(0, renamed)]] = file
		}
	}
	models := map[string]answer{}
	return models, snapshot.Ask(ctx, question.Model, question.Every(func(row question.Row) {
		node := row.Model().Name
		file := fileOf[node]
		given, _, _ := strings.Cut(node, renamedMark)
		model := models[file]
		model.add(strings.NewReplacer(file, "", node, given).Replace(row.Text()))
		models[file] = model
	}))
}
