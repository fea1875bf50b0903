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
		if w != nil && time.Since(w.active) > idleAfter && time.Since(w.looked) < idlePolls*d.Poll {
			continue
		}
		networks[snapshot.Network] = true
		err = errors.Join(err, d.save(ctx, snapshot))
	}
	// One long question shows no completed work, yet the tests have not gone quiet.
	for network := range networks {
		busy, busyErr := d.Client.Busy(ctx, network)
		if err = errors.Join(err, busyErr); busy {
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
		switch record := d.Store.Record(info.ID); {
		case present[info.ID] || network != "" && info.Network != network:
		case info.Deleted.IsZero():
			d.Log.Info("snapshot deleted", "network", info.Network, "snapshot", info.Snapshot, "incomplete", info.Stale())
			delete(d.watches, info.ID)
			err = errors.Join(err, record.SetDeleted(time.Now().UTC()))
		case d.Retention > 0 && time.Since(info.Deleted) > d.Retention:
			d.Log.Info("coverage expired", "network", info.Network, "snapshot", info.Snapshot)
			err = errors.Join(err, record.Remove())
		}
	}
	return snapshots, err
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
	} else if err == nil {
		d.testsAreRunning()
		err = saveAnswers(ctx, snapshot, questions)
	}
	// The questions may be those of a snapshot that has taken this one's name.
	if changed := snapshot.Unchanged(ctx); errors.Is(changed, batfish.ErrChanged) && len(questions) > 0 {
		return record.AddQuestions(nil) // something was missed, so the report is stale
	} else if errors.Is(changed, batfish.ErrChanged) {
		return nil
	} else if err = errors.Join(err, changed); err != nil {
		return err
	} else if err := record.AddQuestions(questions); err != nil {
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
	if err := d.Store.Record(id).SetDeleted(time.Time{}); err != nil {
		return nil, err
	}
	tested, err := d.Store.Record(id).Tested()
	if err == nil {
		d.watches[id] = &watch{seen: tested.Seen, active: snapshot.Created}
	}
	return d.watches[id], err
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

// find saves the latest questions of the snapshot with a name, and returns the newest that has had it.
// If Batfish cannot be reached it goes by the store.
func (d *daemon) find(ctx context.Context, network, name string) (store.Info, error) {
	d.looking.Lock()
	defer d.looking.Unlock()
	snapshots, listErr := d.list(ctx, network)
	for _, snapshot := range snapshots {
		if snapshot.Name == name {
			if err := d.save(ctx, snapshot); err != nil {
				return store.Info{}, err
			}
		}
	}
	stored, err := d.Store.List()
	for _, info := range stored {
		if info.Network == network && info.Snapshot == name {
			return info, err
		}
	}
	if err = errors.Join(listErr, err); err == nil {
		err = statusError{404, "neither Batfish nor bfcov has snapshot " + name + " of network " + network}
	}
	return store.Info{}, err
}
