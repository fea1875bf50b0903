// Package trial runs a suite, as it is, on mutants of its snapshot. Each run is in a copy of the working tree.
package trial

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"path"
	"slices"
	"sync/atomic"
	"time"

	"bfcov/internal/diff"
	"bfcov/internal/report"
	"bfcov/internal/secrets"
	"bfcov/internal/tasks"
	"bfcov/internal/worktree"
)

// Options set up a suite.
type Options struct {
	Command string
	Folder  *diff.Folder
	// Files is the snapshot with no mutation.
	Files map[string][]byte
	// Skipped holds the files and folders that are not to be copied.
	Skipped []string
	Servers []Server
	// Timeout bounds one run. With 0 it follows from the first.
	Timeout time.Duration
	// Mask hides the snapshot's secrets in the command's output.
	Mask func(string) string
	Warn func(string)
}

// A Suite is a command, and the workers that run it.
type Suite struct {
	Options
	// Workers is set by Start, and Reports to what the plugin measured.
	Workers []*Worker
	Reports []*report.Report

	tree    *worktree.Tree
	copies  []*Worker
	control run
	// proven is set once the command is known to read the copy.
	proven atomic.Bool
}

// New lists the working tree. Call Close when done.
func New(options Options) (*Suite, error) {
	var given []string
	for name := range options.Files {
		given = append(given, path.Join(options.Folder.Root, name))
	}
	tree, err := worktree.Scan(options.Folder.Top, given, options.Skipped)
	return &Suite{Options: options, tree: tree}, err
}

// Digest is equal for working trees whose tests are the same.
func (s *Suite) Digest() string { return s.tree.Digest() }

// Close removes the copies.
func (s *Suite) Close() {
	for _, w := range s.copies {
		w.stop()
		w.copy.Remove()
	}
}

func (s *Suite) limit() time.Duration { return cmp.Or(s.Timeout, 5*s.control.took+30*time.Second) }

// Start makes sure that the command passes with no mutation, on up to some number of servers.
// Two runs on one server could overwrite each other's snapshots, so each must be seen to use its own.
func (s *Suite) Start(ctx context.Context, measure Measure, most int) error {
	servers := s.Servers[:max(1, min(most, len(s.Servers)))]
	for _, server := range servers {
		copied, err := s.tree.Copy(ctx)
		if err != nil {
			return err
		}
		w := &Worker{Server: server, suite: s, copy: copied}
		s.copies = append(s.copies, w)
		s.Workers = s.copies
		if len(servers) == 1 {
			return s.begin(ctx, w, measure)
		}
		used, err := watch(ctx, servers, func() error { return s.begin(ctx, w, measure) })
		if err != nil {
			return err
		}
		if len(used) != 1 || !used[server.Address] {
			s.Warn("the command does not load its snapshot into the Batfish in BFCOV_BATFISH and no other, " +
				"so mutants are tried one at a time")
			s.Workers = s.copies[:1]
			return nil
		}
	}
	return nil
}

func (s *Suite) begin(ctx context.Context, w *Worker, measure Measure) error {
	if w != s.copies[0] {
		return w.passes(ctx, nil, "before")
	}
	limit := s.Timeout
	if measure != Nothing {
		limit *= 4
	}
	r, err := w.run(ctx, nil, plan{Measure: measure}, limit)
	if err == nil && !r.passed() {
		return s.failure(r, "before")
	}
	s.control = r
	s.Reports = readReports(w.trialDir())
	return err
}

// ErrFails matches the error for a command that fails with no mutation.
var ErrFails = errors.New("the command fails on the unchanged snapshot")

func (s *Suite) failure(r run, when string) error {
	const shown = 2000
	text := s.Mask(secrets.Text(r.output)) // before it is cut, perhaps within a secret
	cause := fmt.Sprint("exit status ", r.status)
	if r.timedOut {
		cause = "it ran past --run-timeout"
	}
	return fmt.Errorf("%w, in a copy of %s, %s the mutants: %s\n%s",
		ErrFails, s.Folder.Top, when, cause, text[max(0, len(text)-shown):])
}

func (w *Worker) passes(ctx context.Context, first []string, when string) error {
	r, err := w.run(ctx, nil, plan{First: first}, w.suite.limit())
	if err == nil && !r.passed() {
		return w.suite.failure(r, when)
	}
	return err
}

// End makes sure that the command still passes, which also leaves no mutant in Batfish. Some tests
// are run before all that usually precede them, to show that they do not fail for want of those.
func (s *Suite) End(ctx context.Context, moved []string) error {
	isMoved := map[string]bool{}
	for _, test := range moved {
		isMoved[test] = true
	}
	first := slices.DeleteFunc(slices.Clone(s.control.Ran), func(test string) bool { return !isMoved[test] })
	slices.Reverse(first)
	group := tasks.NewGroup()
	for _, w := range s.Workers {
		group.Go(func() error {
			if w.isGone(ctx) {
				return nil
			}
			return w.passes(ctx, first, "after")
		})
	}
	return group.Wait()
}
