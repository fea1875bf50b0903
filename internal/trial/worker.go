package trial

import (
	"context"
	"errors"
	"maps"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"slices"
	"time"

	"bfcov/internal/worktree"
)

// A Worker runs the command in a copy of its own, against one Batfish.
type Worker struct {
	Server
	suite *Suite
	copy  *worktree.Copy
	// kept, if not nil, is a pytest that forks for each run.
	kept *process
	gone bool
}

// Edits give some files of the snapshot other text. One with nil is removed.
type Edits map[string][]byte

// Apply returns the files with the edits.
func (e Edits) Apply(files map[string][]byte) map[string][]byte {
	edited := maps.Clone(files)
	for name, text := range e {
		edited[name] = text
		if text == nil {
			delete(edited, name)
		}
	}
	return edited
}

// Try runs the command on a mutant. With the plugin, some tests go first, and the first failure ends the run.
func (w *Worker) Try(ctx context.Context, edits Edits, first []string) (Outcome, error) {
	r, err := w.run(ctx, edits, plan{First: first}, w.suite.limit())
	if err != nil {
		return Outcome{}, err
	}
	outcome := w.judge(ctx, r)
	switch outcome.Verdict {
	case Noticed:
		// A test may have failed for what a later one left behind. It must fail first of all, or in its own turn.
		if w.wasOvertaken(outcome.By, first) && len(first) > 1 {
			return w.Try(ctx, edits, []string{outcome.By})
		}
		if w.wasOvertaken(outcome.By, first) {
			return w.Try(ctx, edits, nil)
		}
		w.suite.proven.Store(true)
	case Unnoticed:
		if len(first) > 0 && !sameSet(r.Ran, w.suite.control.Ran) {
			return w.Try(ctx, edits, nil)
		}
		err = w.prove(ctx, edits, r)
	}
	return outcome, err
}

// wasOvertaken reports whether running some tests first puts any before a test that it usually follows.
func (w *Worker) wasOvertaken(test string, first []string) bool {
	usual := w.suite.control.Ran
	turn := slices.Index(usual, test)
	if at := slices.Index(first, test); at >= 0 {
		first = first[:at]
	}
	return turn >= 0 && slices.ContainsFunc(first, func(other string) bool { return slices.Index(usual, other) > turn })
}

// Gone reports whether the worker has lost its Batfish.
func (w *Worker) Gone() bool { return w.gone }

func sameSet(a, b []string) bool {
	distinct := func(all []string) []string { return slices.Compact(slices.Sorted(slices.Values(all))) }
	return slices.Equal(distinct(a), distinct(b))
}

func (w *Worker) run(ctx context.Context, edits Edits, todo plan, limit time.Duration) (run, error) {
	files := map[string][]byte{}
	for name, text := range edits.Apply(w.suite.Files) {
		files[path.Join(w.suite.Folder.Root, name)] = text
	}
	if err := errors.Join(w.copy.Reset(files), todo.write(w.trialDir())); err != nil {
		return run{}, err
	}
	if err := w.start(); err != nil {
		return run{}, err
	}
	r := w.kept.wait(ctx, limit)
	if w.kept.hasEnded() {
		w.stop()
	}
	r.output = endOf(w.outputFile())
	r.record = readRecords(w.trialDir())
	return r, ctx.Err()
}

// trialDir is where the plugin finds its plan, and leaves what it saw.
func (w *Worker) trialDir() string { return filepath.Join(w.copy.Spare, "trial") }

func (w *Worker) outputFile() string { return filepath.Join(w.copy.Spare, "output") }

func (w *Worker) start() error {
	output, err := os.OpenFile(w.outputFile(), os.O_CREATE|os.O_WRONLY|os.O_TRUNC|os.O_APPEND, 0o600)
	if err != nil {
		return err
	}
	defer func() { _ = output.Close() }()
	if w.kept != nil && w.kept.again() == nil {
		return nil
	}
	w.stop()
	cmd := w.command()
	cmd.Stdout, cmd.Stderr = output, output
	w.kept, err = startProcess(cmd, mayFork(w.suite.Command))
	return err
}

func (w *Worker) command() *exec.Cmd {
	folder := w.suite.Folder
	cmd := shell(w.suite.Command)
	cmd.Dir = filepath.Join(w.copy.Dir, folder.Current)
	cmd.Env = slices.Concat(w.copy.Environ(), w.variables(), []string{
		"PWD=" + cmd.Dir,
		"PYTHONDONTWRITEBYTECODE=1",
		"BFCOV_TRIAL=" + w.trialDir(),
		"BFCOV_SNAPSHOT_DIR=" + filepath.Join(w.copy.Dir, folder.Root),
	})
	return cmd
}

func (w *Worker) stop() {
	if w.kept != nil {
		w.kept.close()
		w.kept = nil
	}
}
