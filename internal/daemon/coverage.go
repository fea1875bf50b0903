package daemon

// This file finds the report that a request asks for.

import (
	"context"
	"errors"
	"net/http"
	"slices"

	"bfcov/collector"
	"bfcov/internal/report"
	"bfcov/internal/store"
)

// These say why a report lacks what was last tested.
const (
	deletedFirst = "the snapshot was deleted before bfcov could trace it"
	unreachable  = "Batfish cannot be reached to trace it"
)

// coverage returns the report of the snapshot with a name: current, or else marked incomplete.
func (d *daemon) coverage(ctx context.Context, network, name string) (*report.Report, error) {
	info, err := d.find(ctx, network, name)
	if err != nil {
		return nil, err
	}
	if info.IsDeleted() {
		return d.storedReport(info, deletedFirst)
	}
	if !d.reachable.Load() {
		return d.storedReport(info, unreachable)
	}
	made, err := d.update(ctx, info.ID)
	if made != nil || err != nil {
		return made, err
	}
	return d.storedReport(info, deletedFirst)
}

// storedReport marks the report as incomplete if it lags behind info.
func (d *daemon) storedReport(info store.Info, whyIncomplete string) (*report.Report, error) {
	record := d.Store.Record(info.ID)
	tested, err := record.Tested()
	if err != nil {
		return nil, err
	}
	coverage, err := record.Report()
	if err != nil {
		return nil, err
	}
	if !d.Options.ShowSecrets {
		coverage.Details.Vet()
	}
	if tested.Reported < info.Revision {
		markIncomplete(coverage.Document, tested, whyIncomplete)
	}
	return coverage, nil
}

func markIncomplete(doc *report.Document, tested store.Tested, reason string) {
	addGap := func(kind, subject string) {
		doc.Gaps = append(doc.Gaps, report.Gap{Kind: kind, Subject: subject, Reason: reason})
	}
	doc.Incomplete = true
	addGap("snapshot", "what was last tested on "+tested.Snapshot)
	for _, q := range tested.Suite.Counted(tested.Asked) {
		name := collector.QuestionName(q)
		traced := slices.ContainsFunc(doc.Questions, func(known report.Question) bool { return known.Name == name })
		if !traced {
			addGap("question", name)
		}
	}
	doc.Tally()
}

// find saves the latest questions of the snapshot with a name, and returns the newest that has had it.
// If Batfish cannot be reached it goes by the store.
func (d *daemon) find(ctx context.Context, network, name string) (store.Info, error) {
	d.looking.Lock()
	defer d.looking.Unlock()
	snapshots, listErr := d.list(ctx, network)
	for _, snapshot := range snapshots {
		if snapshot.Name != name {
			continue
		}
		if err := d.save(ctx, snapshot); err != nil {
			return store.Info{}, err
		}
	}
	stored, err := d.Store.List()
	for _, info := range stored {
		if info.Network == network && info.Snapshot == name {
			return info, err
		}
	}
	if err := errors.Join(listErr, err); err != nil {
		return store.Info{}, err
	}
	message := "neither Batfish nor bfcov has snapshot " + name + " of network " + network
	return store.Info{}, statusError{http.StatusNotFound, message}
}
