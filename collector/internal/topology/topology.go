// Package topology knows what joins devices: BGP sessions, IGP adjacencies and layer 2. Each table
// is fetched whole, the first time that the graph needs it.
package topology

import (
	"context"

	"bfcov/batfish"
	"bfcov/collector/internal/model"
	"bfcov/ifg"
	"bfcov/internal/question"
	"bfcov/internal/tasks"
)

// A Snapshot is what a topology needs of a [batfish.Snapshot].
type Snapshot interface {
	Table(ctx context.Context, name string, query batfish.Query, each batfish.RowFunc) error
}

// A Topology answers lookups as an [ifg.Network] does.
type Topology struct {
	snapshot Snapshot
	network  *model.Network
	sessions lazy[map[*ifg.VRF][]*ifg.Session]
	edges    map[question.EdgeType]*lazy[edgeMap]
}

// New returns a topology that has fetched nothing yet.
func New(snapshot Snapshot, network *model.Network) *Topology {
	t := &Topology{snapshot: snapshot, network: network, edges: map[question.EdgeType]*lazy[edgeMap]{}}
	t.sessions.load = t.loadSessions
	t.addEdges(question.Layer1)
	for _, edgeType := range igpEdges {
		t.addEdges(edgeType)
	}
	return t
}

// Fetch gets what lookups have queued.
func (t *Topology) Fetch(ctx context.Context) error {
	group, ctx := tasks.WithContext(ctx)
	group.Go(func() error { return t.sessions.fetchIfWanted(ctx) })
	for _, edges := range t.edges {
		group.Go(func() error { return edges.fetchIfWanted(ctx) })
	}
	return group.Wait()
}
