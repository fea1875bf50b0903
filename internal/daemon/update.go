package daemon

import (
	"context"
	"errors"
	"fmt"
	"time"

	"bfcov/batfish"
	"bfcov/internal/pipeline"
	"bfcov/internal/report"
	"bfcov/internal/store"
	"bfcov/internal/tasks"
)

// retryAfter keeps a snapshot that cannot be covered from occupying Batfish.
const retryAfter = 5 * time.Minute

// mostUnfinished keeps a snapshot that ends the process, as by exhausting memory, from doing so at every start.
const mostUnfinished = 3

var errKeepsCrashing = errors.New("the daemon has died each time that it tried, so it now does so only on request")

// An attempt is to cover one revision of a snapshot.
type attempt struct {
	id       store.ID
	revision int
}

// updateStale covers the stale snapshots while the tests are quiet.
func (d *daemon) updateStale(ctx context.Context) error {
	stored, err := d.Store.List()
	for _, info := range stored {
		if !d.isDue(info) {
			continue
		}
		quiet, ok := d.whenQuiet(ctx)
		if !ok || !d.reachable.Load() {
			break
		}
		err = errors.Join(err, d.updateInBackground(quiet, info))
	}
	return err
}

func (d *daemon) isDue(info store.Info) bool {
	everTested := info.Revision > 1
	failedLately := time.Since(d.failed[attempt{info.ID, info.Revision}]) < retryAfter
	return info.Stale() && everTested && !info.IsDeleted() && !failedLately
}

// updateInBackground takes the end of its context for giving way, which is no failure.
func (d *daemon) updateInBackground(quiet context.Context, info store.Info) error {
	err := errKeepsCrashing
	if info.Unfinished < mostUnfinished {
		_, err = d.update(quiet, info.ID)
	}
	if err == nil || quiet.Err() != nil {
		return nil
	}
	d.failed[attempt{info.ID, info.Revision}] = time.Now()
	return fmt.Errorf("covering %s/%s: %w", info.Network, info.Snapshot, err)
}

// update makes a snapshot's stored report current. It leaves it stale if the snapshot is gone. It
// returns the report only if it made one.
func (d *daemon) update(ctx context.Context, id store.ID) (*report.Report, error) {
	select {
	case d.covering <- struct{}{}:
		defer func() { <-d.covering }()
	case <-ctx.Done():
		return nil, context.Cause(ctx)
	}
	record := d.Store.Record(id)
	tested, err := record.Tested()
	if err != nil || !tested.Stale() {
		return nil, err
	}
	start := time.Now()
	if err := record.SetUnfinished(tested.Unfinished + 1); err != nil {
		return nil, err
	}
	coverage, err := d.coverAndSave(ctx, record, tested)
	switch {
	case errors.Is(err, batfish.ErrUnknown), errors.Is(err, batfish.ErrChanged):
		return nil, nil
	case err == nil:
		d.noteUpdate(tested, coverage, time.Since(start))
	case ctx.Err() != nil:
		d.metrics.updates.WithLabelValues("yielded").Inc()
	default:
		d.metrics.updates.WithLabelValues("failed").Inc()
	}
	return coverage, err
}

func (d *daemon) noteUpdate(tested store.Tested, coverage *report.Report, took time.Duration) {
	d.metrics.updates.WithLabelValues("done").Inc()
	d.metrics.duration.Observe(took.Seconds())
	log := d.Log.With("network", tested.Network, "snapshot", tested.Snapshot)
	log.Info("coverage updated",
		"questions", len(tested.Asked),
		"covered", coverage.Summary.Covered(),
		"considered", coverage.Summary.Considered,
		"gaps", len(coverage.Gaps),
		"seconds", took.Seconds())
	for _, warning := range coverage.Warnings {
		log.Warn(warning)
	}
}

// coverAndSave marks the update as finished, whether or not it succeeds.
func (d *daemon) coverAndSave(ctx context.Context, record store.Record, tested store.Tested) (*report.Report, error) {
	var coverage *report.Report
	err := tasks.Catch(func() (err error) {
		coverage, err = d.cover(ctx, record, tested)
		return err
	})
	if err != nil {
		return nil, errors.Join(err, record.SetUnfinished(0))
	}
	return coverage, record.SaveReport(tested.Revision, coverage)
}

func (d *daemon) cover(ctx context.Context, record store.Record, tested store.Tested) (*report.Report, error) {
	snapshot, err := d.Client.Open(ctx, tested.Network, tested.Snapshot)
	if err != nil {
		return nil, err
	}
	if store.IDOf(snapshot) != tested.ID {
		return nil, batfish.ErrChanged
	}
	snapshot.Use(record)
	options := d.Options
	options.Questions = tested.Asked
	options.Suite = tested.Suite
	result, err := pipeline.Run(ctx, snapshot, options)
	if err != nil {
		return nil, err
	}
	return result.Report(), nil
}
