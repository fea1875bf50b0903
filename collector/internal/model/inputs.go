package model

import (
	"context"
	"errors"
	"fmt"
	"path"
	"slices"

	"bfcov/batfish"
	"bfcov/collector/internal/gap"
	"bfcov/internal/locate"
	"bfcov/internal/question"
	"bfcov/internal/tasks"
)

// A Snapshot is what a model needs of a [batfish.Snapshot].
type Snapshot interface {
	fmt.Stringer
	Files(ctx context.Context) ([]string, error)
	File(ctx context.Context, path string) ([]byte, error)
	Table(ctx context.Context, name string, query batfish.Query, each batfish.RowFunc) error
}

// inputs is everything that Load takes from Batfish. The maps are by file.
type inputs struct {
	snapshot Snapshot
	gaps     *gap.List

	nodes    []question.Node
	contents map[string][]byte
	wired    bool
	// statuses is empty if Batfish failed to give them.
	statuses                map[string]question.ParseStatus
	definitions, references map[string][]locate.Structure
	unrecognized            map[string]map[int]bool
}

func (in *inputs) read(ctx context.Context) error {
	group, ctx := tasks.WithContext(ctx)
	for _, read := range []func(context.Context) error{
		in.readNodes, in.readStatuses, in.readDefinitions, in.readWarnings, in.readFiles,
	} {
		group.Go(func() error { return read(ctx) })
	}
	return group.Wait()
}

func (in *inputs) readNodes(ctx context.Context) error {
	err := in.snapshot.Table(ctx, "viModel", question.Model, question.Every(func(row question.Row) {
		in.nodes = append(in.nodes, row.Model())
	}))
	if errors.Is(err, batfish.ErrNoAnswer) {
		return fmt.Errorf("reading the model of snapshot %s: %w", in.snapshot, err)
	}
	return err
}

func (in *inputs) readStatuses(ctx context.Context) error {
	in.statuses = map[string]question.ParseStatus{}
	err := in.snapshot.Table(ctx, "fileParseStatus", question.ParseStatuses, question.Every(func(row question.Row) {
		status := row.ParseStatus()
		in.statuses[status.File] = status
	}))
	// It fails on some real snapshots. Files are then matched to devices by their hostnames.
	if errors.Is(err, batfish.ErrNoAnswer) {
		return nil
	}
	return err
}

func (in *inputs) readWarnings(ctx context.Context) error {
	in.unrecognized = map[string]map[int]bool{}
	return in.optionalTable(ctx, "parseWarning", question.ParseWarnings, func(row question.Row) {
		warning := row.ParseWarning()
		if !warning.Unrecognized {
			return
		}
		if in.unrecognized[warning.File] == nil {
			in.unrecognized[warning.File] = map[int]bool{}
		}
		in.unrecognized[warning.File][warning.Line] = true
	})
}

func (in *inputs) readDefinitions(ctx context.Context) error {
	in.definitions = map[string][]locate.Structure{}
	return in.optionalTable(ctx, "definedStructures", question.DefinedStructures, structuresInto(in.definitions))
}

// readReferences asks only if a vendor has no locator to find them.
func (in *inputs) readReferences(ctx context.Context, files []*File) error {
	if !slices.ContainsFunc(files, func(f *File) bool { return !locate.Supports(f.Format) }) {
		return nil
	}
	in.references = map[string][]locate.Structure{}
	return in.optionalTable(ctx, "referencedStructures", question.ReferencedStructures, structuresInto(in.references))
}

func structuresInto(byFile map[string][]locate.Structure) func(question.Row) {
	return func(row question.Row) {
		file, s := row.Structure()
		byFile[file] = append(byFile[file], locate.Structure(s))
	}
}

// optionalTable reads a table without which the run can go on, with a gap.
func (in *inputs) optionalTable(ctx context.Context, name string, query batfish.Query, read func(question.Row)) error {
	err := in.snapshot.Table(ctx, name, query, question.Every(read))
	if errors.Is(err, batfish.ErrNoAnswer) {
		in.gaps.Add(gap.Question, name, "bfcov's own question failed: %v", err)
		return nil
	}
	return err
}

func (in *inputs) readFiles(ctx context.Context) error {
	paths, err := in.snapshot.Files(ctx)
	if err != nil {
		return err
	}
	in.wired = slices.ContainsFunc(paths, func(p string) bool { return path.Base(p) == "layer1_topology.json" })
	paths = slices.DeleteFunc(paths, func(p string) bool { return !isConfig(p) && !isAnnouncements(p) })
	data := make([][]byte, len(paths))
	group, ctx := tasks.WithContext(ctx)
	group.SetLimit(4)
	for i, p := range paths {
		group.Go(func() (err error) {
			data[i], err = in.snapshot.File(ctx, p)
			return err
		})
	}
	if err := group.Wait(); err != nil {
		return err
	}
	in.contents = make(map[string][]byte, len(paths))
	for i, p := range paths {
		in.contents[p] = data[i]
	}
	return nil
}
