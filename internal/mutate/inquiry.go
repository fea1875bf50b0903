package mutate

// This file puts mutants to a suite that runs in a copy of the working tree.

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"sync"
	"time"

	"bfcov/internal/diff"
	"bfcov/internal/report"
	"bfcov/internal/secrets"
	"bfcov/internal/tasks"
	"bfcov/internal/textfile"
	"bfcov/internal/trial"
)

// A Job is a run on a snapshot's folder, with a Command.
type Job struct {
	Options
	Folder *diff.Folder
	// Out is the folder of bfcov's own output, which may hold a report.
	Out     string
	Timeout time.Duration
	Warn    func(string)
}

// ErrBatfishGone comes with a result, in which no verdict has been confirmed by a last run.
var ErrBatfishGone = errors.New("a Batfish went away during the run; start it again, and add --resume")

type inquiry struct {
	Job
	start     time.Time
	known     secrets.Known
	inspector *inspector
	suite     *trial.Suite
	guide     guide
	log       *journal

	mu sync.Mutex
	// started counts the mutants that have been given a run, or had one before. ran holds those with a verdict.
	started int
	ran     []*Mutant
}

func newInquiry(job Job) *inquiry {
	q := &inquiry{Job: job, start: time.Now()}
	for name, text := range job.Folder.Files {
		q.masked(name, textfile.Lines(text))
	}
	return q
}

// masked hides a file's secrets. It learns only a device's, since other input is full of words that look like one.
func (q *inquiry) masked(file string, lines []string) []string {
	if diff.IsDeviceFile(file) {
		return q.known.Learn(lines)
	}
	return secrets.Lines(lines)
}

func (q *inquiry) mask(text string) string { return q.known.Scrub(secrets.Shapes(text)) }

// open readies the suite for a snapshot, which the inspector has. Call close when done, also after an error.
func (q *inquiry) open() (err error) {
	files := q.inspector.files
	q.suite, err = trial.New(trial.Options{
		Command: q.Command,
		Folder:  q.Folder,
		Files:   files,
		Skipped: q.ownFiles(),
		Servers: q.servers(),
		Timeout: q.Timeout,
		Mask:    q.mask,
		Warn:    q.Warn,
	})
	if err != nil {
		return err
	}
	about := []string{q.Command, q.Folder.Current, q.suite.Digest()}
	for _, name := range slices.Sorted(maps.Keys(files)) {
		about = append(about, name, string(files[name]))
	}
	q.log, err = openJournal(q.Journal, header(about), q.Resume)
	return err
}

func (q *inquiry) close() {
	if q.suite != nil {
		q.suite.Close()
	}
	if q.log != nil {
		q.log.close()
	}
}

func (q *inquiry) servers() (servers []trial.Server) {
	for i, w := range q.Workers {
		alive := func(ctx context.Context) error {
			_, err := w.Client.Version(ctx)
			return err
		}
		if i == 0 {
			alive = q.inspector.remembered
		}
		if !slices.ContainsFunc(servers, func(s trial.Server) bool { return s.Address == w.Address }) {
			servers = append(servers, trial.Server{Address: w.Address, Client: w.Client, Alive: alive})
		}
	}
	return servers
}

// remembered fails if Batfish has forgotten that it loaded the snapshot, as it does when it restarts.
func (in *inspector) remembered(ctx context.Context) error {
	setup, err := in.snapshot.Setup(ctx)
	if err == nil && !setup.Known() {
		return ErrBatfishGone
	}
	return err
}

// begin runs the suite with no mutation while Batfish inspects the mutants.
func (q *inquiry) begin(ctx context.Context, mutants []*Mutant) error {
	q.Progress("Running the suite on the unchanged snapshot", 0, 0)
	earlier, _ := report.Read(q.Out) // it only saves time
	earlier = reportOn(q.inspector.files, earlier)
	count := len(mutants)
	if q.Limit > 0 {
		count = min(count, q.Limit)
	}
	group, ctx := tasks.WithContext(ctx)
	group.Go(func() error { return q.inspector.inspect(ctx, mutants) })
	group.Go(func() error { return q.suite.Start(ctx, measureFor(count, earlier), count) })
	err := group.Wait()
	q.guide = newGuide(reportOn(q.inspector.files, append(q.suite.Reports, earlier)...))
	return err
}

// try runs the suite on each mutant that has no verdict yet.
func (q *inquiry) try(ctx context.Context, stage string, mutants []*Mutant) error {
	var pending []*Mutant
	for _, m := range mutants {
		if m.Verdict != "" {
			continue
		}
		m.ID = idOf(m.edits())
		if !q.log.recall(m) {
			pending = append(pending, m)
			continue
		}
		m.Verdict = trial.Unnoticed
		if m.NoticedBy != "" {
			m.Verdict = trial.Noticed
		}
		q.started++
		q.ran = append(q.ran, m)
	}
	return q.tryAll(ctx, stage, pending)
}

func (q *inquiry) tryAll(ctx context.Context, stage string, mutants []*Mutant) error {
	queue := make(chan *Mutant, len(mutants))
	for _, m := range mutants {
		m.give(untried)
		m.NoticedBy = ""
		queue <- m
	}
	close(queue)
	next := func() *Mutant {
		q.mu.Lock()
		defer q.mu.Unlock()
		if q.spent() || len(queue) == 0 {
			return nil
		}
		q.Progress(stage, len(mutants)-len(queue), len(mutants))
		q.started++
		return <-queue
	}
	group, ctx := tasks.WithContext(ctx)
	for _, w := range q.suite.Workers {
		group.Go(func() error { return q.work(ctx, w, next) })
	}
	return group.Wait()
}

func (q *inquiry) spent() bool {
	return q.Budget > 0 && time.Since(q.start) >= q.Budget || q.Limit > 0 && q.started >= q.Limit
}

func (q *inquiry) work(ctx context.Context, w *trial.Worker, next func() *Mutant) error {
	for !w.Gone() {
		m := next()
		if m == nil {
			break
		}
		outcome, err := w.Try(ctx, m.edits(), q.guide.first(m))
		if err == nil {
			err = q.record(m, outcome)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (q *inquiry) record(m *Mutant, outcome trial.Outcome) error {
	q.mu.Lock()
	defer q.mu.Unlock()
	m.give(outcome.Verdict)
	m.NoticedBy = q.mask(outcome.By)
	if m.Verdict != trial.Noticed && m.Verdict != trial.Unnoticed {
		return nil // a resumed run tries it again
	}
	q.ran = append(q.ran, m)
	return q.log.add(m)
}

// end runs the suite with no mutation again. If that fails, no failure before it counts.
func (q *inquiry) end(ctx context.Context) error {
	if q.started == 0 {
		return nil
	}
	q.Progress("Running the suite on the unchanged snapshot again", 0, 0)
	noticed := slices.DeleteFunc(slices.Clone(q.ran), func(m *Mutant) bool { return m.Verdict != trial.Noticed })
	var moved []string
	for _, m := range noticed {
		if m.NoticedBy != trial.TheCommand {
			moved = append(moved, m.NoticedBy)
		}
	}
	err := q.suite.End(ctx, moved)
	if errors.Is(err, trial.ErrFails) && moved != nil {
		err = q.retryInOrder(ctx, noticed)
	}
	if errors.Is(err, trial.ErrFails) {
		return errors.Join(err, q.log.forget())
	}
	if err == nil && slices.ContainsFunc(q.suite.Workers, (*trial.Worker).Gone) {
		return ErrBatfishGone
	}
	return err
}

// retryInOrder is for a suite in which some test may have failed only because it was run early.
func (q *inquiry) retryInOrder(ctx context.Context, noticed []*Mutant) error {
	if err := q.suite.End(ctx, nil); err != nil {
		return err
	}
	q.Warn("the tests pass only in their own order, so the mutants that they noticed are tried again in that")
	q.guide = guide{}
	q.started -= len(noticed)
	if err := q.tryAll(ctx, "Judging mutants again", noticed); err != nil {
		return err
	}
	return q.suite.End(ctx, nil)
}

func idOf(edits trial.Edits) string {
	var about []string
	for _, name := range slices.Sorted(maps.Keys(edits)) {
		about = append(about, name, fmt.Sprint(edits[name] == nil), string(edits[name]))
	}
	return report.Digest(about)[:20]
}
