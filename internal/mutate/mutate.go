// Package mutate finds the changes that no test notices. It changes covered elements one at a time, or undoes
// the changes of a pull request.
package mutate

import (
	"context"
	"slices"
	"sync"
	"time"

	"bfcov/batfish"
	"bfcov/ifg"
	"bfcov/internal/pipeline"
	"bfcov/internal/scratch"
	"bfcov/internal/tasks"
)

// A Worker is a Batfish on which mutants are judged.
type Worker struct {
	Address string
	Client  *batfish.Client
}

// Options set up a run.
type Options struct {
	Workers []Worker
	Wanted  func(*ifg.Element) bool
	Seed    uint64
	// Limit and Budget, if not 0, bound the mutants and the time in which new ones are started.
	Limit  int
	Budget time.Duration
	// Command, if not empty, is a shell command that fails when it notices a mutant.
	Command string
	// Journal is a file that gets each verdict at once. With Resume, those in it stand.
	Journal  string
	Resume   bool
	Progress func(stage string, done, total int)
}

// A judge tells mutants from the original, on one Batfish.
type judge interface {
	// notices returns the name of what noticed, or "".
	notices(ctx context.Context, m *Mutant, files scratch.Files) (string, error)
}

// Run judges mutants until none is left or the budget is spent.
func Run(ctx context.Context, snapshot *batfish.Snapshot, coverage *pipeline.Result, options Options) (*Result, error) {
	start := time.Now()
	original, err := scratch.Read(ctx, snapshot)
	if err != nil {
		return nil, err
	}
	mutants := mutantsOf(coverage, options.Wanted, options.Seed)
	result := &Result{Mutants: []*Mutant{}, Unasked: []string{}}
	total := len(mutants)
	if options.Limit > 0 {
		mutants = mutants[:min(total, options.Limit)]
	}
	log, err := openJournal(options.Journal, fingerprint(coverage, options), options.Resume)
	if err != nil {
		return nil, err
	}
	defer log.close()
	queue := make(chan *Mutant, len(mutants))
	for _, m := range mutants {
		if log.recall(m) {
			result.Mutants = append(result.Mutants, m)
		} else {
			queue <- m
		}
	}
	close(queue)

	r := &run{
		Options:  options,
		coverage: coverage,
		original: original,
		planned:  len(mutants),
		log:      log,
		result:   result,
	}
	r.showProgress()
	group, ctx := tasks.WithContext(ctx)
	for _, worker := range options.Workers[:min(len(options.Workers), len(queue))] {
		group.Go(func() error { return r.work(ctx, worker, queue, start) })
	}
	if err := group.Wait(); err != nil {
		return nil, err
	}
	slices.SortFunc(result.Mutants, byPlace)
	result.Untried = total - len(result.Mutants)
	slices.Sort(result.Unasked)
	result.Unasked = slices.Compact(result.Unasked) // each worker finds the same
	return result, nil
}

type run struct {
	Options
	coverage *pipeline.Result
	original *scratch.Original
	planned  int

	mu     sync.Mutex
	log    *journal
	result *Result
}

func (r *run) work(ctx context.Context, worker Worker, queue <-chan *Mutant, start time.Time) error {
	// Editing a file shifts its lines, so the control gets the same treatment as a mutant.
	control := r.original.Rewritten(r.coverage.Network)
	j, err := r.judgeOn(ctx, worker, control)
	if err != nil {
		return err
	}
	for r.Budget == 0 || time.Since(start) < r.Budget {
		m, more := <-queue
		if !more {
			break
		}
		m.NoticedBy, err = j.notices(ctx, m, m.apply(control, r.coverage.Network))
		if err != nil {
			return err
		}
		if err := r.record(m); err != nil {
			return err
		}
	}
	if command, ok := j.(commandJudge); ok {
		// A suite may load every mutant under its usual name, and must not be left with the last.
		return command.passes(ctx, r.original.Files)
	}
	return nil
}

func (r *run) judgeOn(ctx context.Context, worker Worker, control scratch.Files) (judge, error) {
	if r.Command != "" {
		j := commandJudge{r.Command, worker.Address, r.coverage.Mask}
		return j, j.passes(ctx, control)
	}
	j := &answerJudge{client: worker.Client, original: r.original}
	if err := j.prepare(ctx, r.coverage, control); err != nil {
		return nil, err
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	r.result.Unasked = append(r.result.Unasked, j.unasked...)
	return j, nil
}

func (r *run) showProgress() { r.Progress("Judging mutants", len(r.result.Mutants), r.planned) }

func (r *run) record(m *Mutant) error {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.result.Mutants = append(r.result.Mutants, m)
	r.showProgress()
	return r.log.add(m)
}
