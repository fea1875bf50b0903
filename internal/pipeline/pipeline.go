// Package pipeline turns the questions asked of a snapshot into coverage.
package pipeline

import (
	"cmp"
	"context"
	"errors"
	"sync"

	"bfcov/batfish"
	"bfcov/collector"
	"bfcov/ifg"
	"bfcov/internal/assertion"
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
	// Asserted is the document that has the checked lines: Document, unless another's were adopted.
	Asserted *report.Document
	Network  *collector.Network
	Tests    []collector.Test
	Graph    *ifg.Graph
	Labels   map[*ifg.Element]ifg.Label
	// Considered holds the network's elements, less those that are excluded.
	Considered []*ifg.Element

	checked     *checkedLines
	outlook     func() map[string]assertion.Outlook
	showSecrets bool
	masked      map[*collector.File][]string
	known       secrets.Known
}

// Run computes the coverage of a snapshot.
func Run(ctx context.Context, snapshot *batfish.Snapshot, options Options) (*Result, error) {
	result, err := run(ctx, snapshot, options)
	// A snapshot that went away explains any error, and voids any result.
	changed := snapshot.Unchanged(ctx)
	if errors.Is(changed, batfish.ErrChanged) {
		return nil, changed
	}
	if err := cmp.Or(err, changed); err != nil {
		return nil, err
	}
	return result, nil
}

func run(ctx context.Context, snapshot *batfish.Snapshot, options Options) (*Result, error) {
	options.stage("Reading the snapshot")(0, 1)
	questions, err := options.questions(ctx, snapshot)
	if err != nil {
		return nil, err
	}
	network, err := collector.Load(ctx, snapshot)
	if err != nil {
		return nil, err
	}
	result := &Result{Network: network, showSecrets: options.ShowSecrets}
	var aside tasks.WaitGroup
	defer aside.Wait()
	aside.Go(result.maskSources)
	simulator := simulate.New(snapshot, network)
	options.adjust(network, simulator)

	suite, err := readTests(ctx, network, questions, options)
	if err != nil {
		return nil, err
	}
	checker := network.Checker(simulator, questions, suite.tests)
	result.outlook = sync.OnceValue(checker.Outlook)
	suite.addAbsences(checker, options.Suite.Tests)
	result.Tests = suite.tests
	facts := suite.facts()

	// The RIBs come before tracing, which then finds them already fetched.
	var dataPlane report.DataPlane
	dataPlane.Total, err = mainRIBSize(ctx, network, facts, options.DataPlane)
	if err != nil {
		return nil, err
	}
	result.Graph, err = ifg.Build(ctx, network, simulator, facts, options.stage("Tracing"))
	if err != nil {
		return nil, err
	}
	aside.Go(func() { dataPlane.Tested = new(countMainRoutes(facts)) })
	result.Labels = result.Graph.Labels()
	aside.Wait()

	suite.near, err = nearMisses(ctx, result, simulator, suite)
	if err != nil {
		return nil, err
	}
	result.checked, err = findChecked(ctx, checker, suite, options.Suite.Tests)
	if err != nil {
		return nil, err
	}
	result.maskNames()
	idle, err := options.Exclude.idle(ctx, snapshot, network)
	if err != nil {
		return nil, err
	}
	result.Document = document(result, suite, dataPlane, options.Exclude, idle)
	result.Asserted = result.Document
	return result, nil
}

func (o Options) questions(ctx context.Context, snapshot *batfish.Snapshot) ([]batfish.Question, error) {
	if o.Questions != nil {
		return o.Questions, nil
	}
	return snapshot.Questions(ctx, nil)
}

func (o Options) adjust(network *collector.Network, simulator *simulate.Simulator) {
	if o.Plain {
		network.Plain()
		simulator.Plain()
	}
	if o.Entries {
		network.SplitLists()
	}
}

func (o Options) stage(name string) func(done, total int) {
	return func(done, total int) {
		if o.Progress != nil {
			o.Progress(name, done, total)
		}
	}
}
