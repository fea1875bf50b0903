package daemon

import (
	"context"
	"errors"
	"time"

	"bfcov/batfish"
	"bfcov/collector"
	"bfcov/internal/store"
	"bfcov/internal/tasks"
)

// A snapshot with no new questions for idleAfter is looked at only once in idlePolls polls.
const (
	idleAfter = 10 * time.Minute
	idlePolls = 20
)

// A watch is what the daemon remembers of a snapshot that is in Batfish.
type watch struct {
	seen           map[string]bool
	active, looked time.Time
}

// canWait reports whether the snapshot is idle, and was looked at lately.
func (w *watch) canWait(poll time.Duration) bool {
	return time.Since(w.active) > idleAfter && time.Since(w.looked) < idlePolls*poll
}

// sweep brings the store in line with Batfish. It asks no question, so it does not delay a test.
func (d *daemon) sweep(ctx context.Context) error {
	d.looking.Lock()
	defer d.looking.Unlock()
	snapshots, err := d.list(ctx, d.Network)
	if err != nil {
		return err
	}
	networks := map[string]bool{}
	for _, snapshot := range snapshots {
		w := d.watches[store.IDOf(snapshot)]
		if w != nil && w.canWait(d.Poll) {
			continue
		}
		networks[snapshot.Network] = true
		err = errors.Join(err, d.save(ctx, snapshot))
	}
	// One long question shows no completed work, yet the tests have not gone quiet.
	for network := range networks {
		busy, busyErr := d.Client.Busy(ctx, network)
		err = errors.Join(err, busyErr)
		if busy {
			d.testsAreRunning()
		}
	}
	return err
}

// list returns the snapshots of one network, or of all, and notes which have come and gone.
func (d *daemon) list(ctx context.Context, network string) ([]*batfish.Snapshot, error) {
	snapshots, err := d.Client.Snapshots(ctx, network)
	if errors.Is(err, batfish.ErrUnknown) {
		err = nil
	}
	if ctx.Err() == nil {
		d.reachable.Store(err == nil)
	}
	if err != nil {
		return nil, err
	}
	stored, err := d.Store.List()
	if err != nil {
		return nil, err
	}
	present := map[store.ID]bool{}
	for _, snapshot := range snapshots {
		present[store.IDOf(snapshot)] = true
	}
	for _, info := range stored {
		listed := network == "" || info.Network == network
		if listed && !present[info.ID] {
			err = errors.Join(err, d.noteGone(info))
		}
	}
	return snapshots, err
}

// noteGone marks a snapshot that Batfish no longer has as deleted, and forgets it after the retention.
func (d *daemon) noteGone(info store.Info) error {
	record := d.Store.Record(info.ID)
	if !info.IsDeleted() {
		d.Log.Info("snapshot deleted", "network", info.Network, "snapshot", info.Snapshot, "incomplete", info.Stale())
		delete(d.watches, info.ID)
		return record.SetDeleted(time.Now().UTC())
	}
	expired := d.Retention > 0 && time.Since(info.Deleted) > d.Retention
	if !expired {
		return nil
	}
	d.Log.Info("coverage expired", "network", info.Network, "snapshot", info.Snapshot)
	return record.Remove()
}

// save stores a snapshot's new questions, each after its answer.
func (d *daemon) save(ctx context.Context, snapshot *batfish.Snapshot) error {
	record := d.Store.Record(store.IDOf(snapshot))
	w, err := d.watch(snapshot)
	if err != nil {
		return err
	}
	w.looked = time.Now()
	snapshot.Use(record)
	questions, err := snapshot.Questions(ctx, func(work string) bool { return w.seen[work] })
	if err == nil && len(questions) == 0 {
		return nil
	}
	if err == nil {
		d.testsAreRunning()
		err = saveAnswers(ctx, snapshot, questions)
	}
	// The questions may be those of a snapshot that has taken this one's name.
	changed := snapshot.Unchanged(ctx)
	if errors.Is(changed, batfish.ErrChanged) {
		if len(questions) == 0 {
			return nil
		}
		return record.AddQuestions(nil) // something was missed, so the report is stale
	}
	if err := errors.Join(err, changed); err != nil {
		return err
	}
	if err := record.AddQuestions(questions); err != nil {
		return err
	}
	for _, q := range questions {
		w.seen[q.Work] = true
	}
	w.active = time.Now()
	d.metrics.questions.Add(float64(len(questions)))
	d.Log.Debug("questions saved", "network", snapshot.Network, "snapshot", snapshot.Name, "count", len(questions))
	return nil
}

func (d *daemon) watch(snapshot *batfish.Snapshot) (*watch, error) {
	id := store.IDOf(snapshot)
	if w := d.watches[id]; w != nil {
		return w, nil
	}
	record := d.Store.Record(id)
	if err := record.SetDeleted(time.Time{}); err != nil {
		return nil, err
	}
	tested, err := record.Tested()
	if err != nil {
		return nil, err
	}
	w := &watch{seen: tested.Seen, active: snapshot.Created}
	d.watches[id] = w
	return w, nil
}

func saveAnswers(ctx context.Context, snapshot *batfish.Snapshot, questions []batfish.Question) error {
	group, ctx := tasks.WithContext(ctx)
	group.SetLimit(2) // Batfish spends as long on handing over an answer as it did for the test
	for _, q := range questions {
		group.Go(func() error {
			// A question with no answer becomes a gap when coverage is computed.
			if err := collector.KeepAnswer(ctx, snapshot, q); !errors.Is(err, batfish.ErrNoAnswer) {
				return err
			}
			return nil
		})
	}
	return group.Wait()
}
