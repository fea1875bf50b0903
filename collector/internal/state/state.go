// Package state joins what is known of one snapshot, for the packages that find tested facts in it.
package state

import (
	"context"

	"bfcov/batfish"
	"bfcov/collector/internal/gap"
	"bfcov/collector/internal/model"
	"bfcov/collector/internal/rib"
	"bfcov/collector/internal/topology"
	"bfcov/collector/internal/trace"
	"bfcov/internal/tasks"
)

// A Snapshot is what the collector needs of a [batfish.Snapshot].
type Snapshot interface {
	model.Snapshot
	rib.Snapshot
	Answer(ctx context.Context, q batfish.Question, decode batfish.Decoder, each batfish.RowFunc) error
	Replaying() bool
}

// A State is a snapshot's model, and as much of its stable state as has been fetched.
type State struct {
	Snapshot Snapshot
	Model    *model.Network
	RIBs     *rib.RIBs
	Topology *topology.Topology
	Traces   *trace.Reader
	Gaps     *gap.List
	// Plain is set if no shortcuts are taken.
	Plain bool
}

// Load reads a snapshot's files and model. It needs no data plane.
func Load(ctx context.Context, snapshot Snapshot) (*State, error) {
	gaps := &gap.List{}
	network, err := model.Load(ctx, snapshot, gaps)
	if err != nil {
		return nil, err
	}
	ribs, err := rib.New(snapshot, network)
	if err != nil {
		return nil, err
	}
	return &State{
		Snapshot: snapshot,
		Model:    network,
		RIBs:     ribs,
		Topology: topology.New(snapshot, network),
		Traces:   trace.NewReader(network, ribs),
		Gaps:     gaps,
	}, nil
}

// TakeNoShortcuts makes the state the oracle for its own shortcuts.
func (s *State) TakeNoShortcuts() {
	s.Plain = true
	s.RIBs.Plain()
	s.Traces.Plain()
}

// Fetch gets the routes and edges that lookups have queued.
func (s *State) Fetch(ctx context.Context) error {
	group, ctx := tasks.WithContext(ctx)
	group.Go(func() error { return s.RIBs.Fetch(ctx) })
	group.Go(func() error { return s.Topology.Fetch(ctx) })
	return group.Wait()
}
