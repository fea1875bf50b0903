package daemon

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"bfcov/batfish"
	"bfcov/collector"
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

// updater returns a step that covers the stale snapshots while the tests are quiet.
func (d *daemon) updater() func(context.Context) error {
	type attempt struct {
		id       store.ID
		revision int
	}
	failed := map[attempt]time.Time{}
	return func(ctx context.Context) error {
		stored, err := d.Store.List()
		for _, info := range stored {
			this := attempt{info.ID, info.Revision}
			due := info.Stale() && info.Revision > 1 && info.Deleted.IsZero()
			if !due || time.Since(failed[this]) < retryAfter {
				continue
			}
			quiet, ok := d.whenQuiet(ctx)
			if !ok || !d.reachable.Load() {
				break
			}
			updateErr := errKeepsCrashing
			if info.Unfinished < mostUnfinished {
				_, updateErr = d.update(quiet, info.ID)
			}
			if updateErr != nil && quiet.Err() == nil {
				failed[this] = time.Now()
				err = errors.Join(err, fmt.Errorf("covering %s/%s: %w", info.Network, info.Snapshot, updateErr))
			}
		}
		return err
	}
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
	var coverage *report.Report
	err = tasks.Catch(func() (err error) {
		coverage, err = d.cover(ctx, record, tested)
		return err
	})
	if err == nil {
		err = record.SaveReport(tested.Revision, coverage)
	} else {
		err = errors.Join(err, record.SetUnfinished(0))
	}
	if errors.Is(err, batfish.ErrUnknown) || errors.Is(err, batfish.ErrChanged) {
		return nil, nil
	}
	switch {
	case err == nil:
		d.metrics.updates.WithLabelValues("done").Inc()
		d.metrics.duration.Observe(time.Since(start).Seconds())
		total := coverage.Summary
		d.Log.Info("coverage updated", "network", id.Network, "snapshot", id.Snapshot, "questions", len(tested.Asked),
			"covered", total.Covered(), "considered", total.Considered, "gaps", len(coverage.Gaps), "seconds", time.Since(start).Seconds())
		for _, warning := range coverage.Warnings {
			d.Log.Warn(warning, "network", id.Network, "snapshot", id.Snapshot)
		}
	case ctx.Err() != nil:
		d.metrics.updates.WithLabelValues("yielded").Inc()
	default:
		d.metrics.updates.WithLabelValues("failed").Inc()
	}
	return coverage, err
}

func (d *daemon) cover(ctx context.Context, record store.Record, tested store.Tested) (*report.Report, error) {
	snapshot, err := d.Client.Open(ctx, tested.Network, tested.Snapshot)
	if err != nil {
		return nil, err
	} else if store.IDOf(snapshot) != tested.ID {
		return nil, batfish.ErrChanged
	}
	snapshot.Use(record)
	options := d.Options
	options.Questions, options.Suite = tested.Asked, tested.Suite
	result, err := pipeline.Run(ctx, snapshot, options)
	if err != nil {
		return nil, err
	}
	return result.Report(), nil
}

// coverage returns the report of the snapshot with a name: current, or else marked incomplete.
func (d *daemon) coverage(ctx context.Context, network, name string) (*report.Report, error) {
	info, err := d.find(ctx, network, name)
	if err != nil {
		return nil, err
	}
	reason := "the snapshot was deleted before bfcov could trace it"
	if info.Deleted.IsZero() && !d.reachable.Load() {
		reason = "Batfish cannot be reached to trace it"
	} else if info.Deleted.IsZero() {
		if made, err := d.update(ctx, info.ID); made != nil || err != nil {
			return made, err
		}
	}
	record := d.Store.Record(info.ID)
	tested, err := record.Tested()
	if err != nil {
		return nil, err
	}
	coverage, err := record.Report()
	if !d.Options.ShowSecrets {
		coverage.Details.Vet()
	}
	if err == nil && tested.Reported < info.Revision {
		markIncomplete(coverage.Document, tested, reason)
	}
	return coverage, err
}

func markIncomplete(doc *report.Document, tested store.Tested, reason string) {
	doc.Incomplete = true
	doc.Gaps = append(doc.Gaps, report.Gap{Kind: "snapshot", Subject: "what was last tested on " + tested.Snapshot, Reason: reason})
	for _, q := range tested.Suite.Counted(tested.Asked) {
		name := collector.QuestionName(q)
		if !slices.ContainsFunc(doc.Questions, func(traced report.Question) bool { return traced.Name == name }) {
			doc.Gaps = append(doc.Gaps, report.Gap{Kind: "question", Subject: name, Reason: reason})
		}
	}
	doc.Tally()
}
