package trial

import (
	"context"
	"maps"
	"os"
	"path"
	"slices"
	"time"

	"bfcov/internal/worktree"
)

// A Worker runs the command in a copy of its own, against one Batfish.
type Worker struct {
	Server
	suite *Suite
	copy  *worktree.Copy
	// next, if not nil, has been started ahead of its turn.
	next *process
	// last is the folder of the latest run.
	last string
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
		w.suite.proven.Store(true)
	case Unnoticed:
		if len(first) > 0 && !sameSet(r.Ran, w.suite.control.Ran) {
			return w.Try(ctx, edits, nil)
		}
		err = w.prove(ctx, edits, r)
	}
	return outcome, err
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
	if err := w.copy.Reset(files); err != nil {
		return run{}, err
	}
	p, err := w.take()
	if err == nil {
		err = p.begin(todo)
	}
	if err != nil {
		return run{}, err
	}
	w.prepareNext()
	return p.wait(ctx, limit)
}

func (w *Worker) take() (p *process, err error) {
	_ = os.RemoveAll(w.last) // else it goes with the copy
	p, w.next = w.next, nil
	if p == nil {
		p, err = w.newProcess()
	}
	if err == nil {
		w.last = p.dir
	}
	return p, err
}

// prepareNext only saves time, so the next run starts in the usual way if it fails.
func (w *Worker) prepareNext() {
	s := w.suite
	if !passesPipes || !s.control.CanWait || !onlyPytest.MatchString(s.Command) || s.ending {
		return
	}
	if p, err := w.newProcess(); err == nil && p.startWaiting() == nil {
		w.next = p
	}
}

func (w *Worker) close() {
	if w.next != nil {
		w.next.discard()
	}
	w.copy.Remove()
}
