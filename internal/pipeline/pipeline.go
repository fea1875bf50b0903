// Package pipeline turns the questions asked of a snapshot into coverage.
package pipeline

import (
	"cmp"
	"context"
	"errors"

	"bfcov/batfish"
	"bfcov/collector"
	"bfcov/ifg"
	"bfcov/internal/report"
	"bfcov/internal/secrets"
	"bfcov/internal/tasks"
	"bfcov/simulate"
)

// Options adjust a run. The zero value covers every question answered so far.
type Options struct {
	// Questions, if not nil, stands in for those that Batfish lists, which it forgets on a restart.
	Questions []batfish.Question
	Suite     Suite
	// Tested adds facts that were tested by other means.
	Tested []*collector.TestedFile
	// DataPlane counts the main RIBs even where that is costly.
	DataPlane bool
	Exclude   Exclusions
	// Entries counts the entries of lists one by one.
	Entries bool
	// ShowSecrets leaves configuration text unmasked.
	ShowSecrets bool
	// Plain takes the slow and simple way wherever there is a faster one. The result must be the same.
	Plain bool
	// Progress, if not nil, is told how far each stage is. The total may grow.
	Progress func(stage string, done, total int)
}

// A Result is a coverage document and what it was derived from.
type Result struct {
	Document *report.Document
	Network  *collector.Network
	Tests    []collector.Test
	Graph    *ifg.Graph
	Labels   map[*ifg.Element]ifg.Label
	// Considered holds the network's elements, less those that are excluded.
	Considered []*ifg.Element

	showSecrets bool
	masked      map[*collector.File][]string
	known       secrets.Known
}

// Run computes the coverage of a snapshot.
func Run(ctx context.Context, snapshot *batfish.Snapshot, options Options) (*Result, error) {
	result, err := run(ctx, snapshot, options)
	// A snapshot that went away explains any error, and voids any result.
	if changed := snapshot.Unchanged(ctx); errors.Is(changed, batfish.ErrChanged) || err == nil {
		err = cmp.Or(changed, err)
	}
	if err != nil {
		return nil, err
	}
	return result, nil
}

func run(ctx context.Context, snapshot *batfish.Snapshot, options Options) (*Result, error) {
	options.stage("Reading the snapshot")(0, 1)
	questions := options.Questions
	if questions == nil {
		var err error
		if questions, err = snapshot.Questions(ctx, nil); err != nil {
			return nil, err
		}
	}
	network, err := collector.Load(ctx, snapshot)
	if err != nil {
		return nil, err
	}
	result := &Result{Network: network, showSecrets: options.ShowSecrets}
	var masking tasks.WaitGroup
	masking.Go(result.maskSources)
	defer masking.Wait()
	simulator := simulate.New(snapshot, network)
	if options.Plain {
		network.Plain()
		simulator.Plain()
	}
	if options.Entries {
		network.SplitLists()
	}
	suite, err := readTests(ctx, network, questions, options)
	if err != nil {
		return nil, err
	}
	var facts []ifg.Fact
	for _, test := range suite.tests {
		facts = append(facts, test.Facts...)
	}
	var dataPlane report.DataPlane
	// The RIBs come before tracing, which then finds them already fetched.
	if dataPlane.Total, err = mainRIBSize(ctx, network, facts, options.DataPlane); err != nil {
		return nil, err
	}
	graph, err := ifg.Build(ctx, network, simulator, facts, options.stage("Tracing"))
	if err != nil {
		return nil, err
	}
	var counting tasks.WaitGroup
	counting.Go(func() { dataPlane.Tested = new(countMainRoutes(facts)) })
	result.Tests, result.Graph, result.Labels = suite.tests, graph, graph.Labels()
	counting.Wait()
	if suite.near, err = nearMisses(ctx, result, simulator, suite); err != nil {
		return nil, err
	}
	var paths []string
	if len(options.Exclude.Files) > 0 {
		if paths, err = snapshot.Files(ctx); err != nil {
			return nil, err
		}
	}
	masking.Wait()
	result.maskNames()
	result.Document = document(result, suite, dataPlane, options.Exclude, paths)
	return result, nil
}

func (o Options) stage(name string) func(done, total int) {
	return func(done, total int) {
		if o.Progress != nil {
			o.Progress(name, done, total)
		}
	}
}

// countMainRoutes counts the main RIB entries that tests read or sent packets by.
func countMainRoutes(facts []ifg.Fact) int {
	tested := map[*ifg.Route]struct{}{}
	for route := range ifg.MainRoutes(facts) {
		tested[route] = struct{}{}
	}
	return len(tested)
}

// mainRIBSize is nil unless always is set, or tests reach the main RIB and counting it costs little.
func mainRIBSize(ctx context.Context, network *collector.Network, facts []ifg.Fact, always bool) (*int, error) {
	reached := false
	for range ifg.MainRoutes(facts) {
		reached = true
		break
	}
	if !always && (!reached || !network.MainRIBIsCheap()) {
		return nil, nil
	}
	total, err := network.MainRIBSize(ctx)
	if !always && errors.Is(err, batfish.ErrNoAnswer) {
		return nil, nil // the summary says that the share is missing
	}
	return &total, err
}
