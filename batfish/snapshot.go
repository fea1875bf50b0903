package batfish

import (
	"context"
	"fmt"
	"time"

	"bfcov/batfish/internal/recording"
	"bfcov/batfish/internal/source"
)

type (
	// A Query is a question to ask. Its Class is the Java class, less the leading "org.batfish.",
	// and its Params are the members of its JSON.
	Query = source.Query
	// A Question is one that a test asked and Batfish has finished with. Its Query method returns
	// it with its variables filled in, ready to be asked again.
	Question = source.Question
	// A RowFunc receives each row of a table, or each node of the vendor-independent model.
	RowFunc = source.RowFunc
	// A Decoder makes a row of its JSON, which it must not keep, as gjson.ParseBytes does.
	Decoder = source.Decoder
)

// A Snapshot is one snapshot, in a live Batfish or in a recording. It is safe for concurrent use.
type Snapshot struct {
	Network, Name string
	// Created tells apart the snapshots that have had this name.
	Created time.Time

	client    *Client              // nil in a replay
	recording *recording.Recording // nil unless recording or replaying
	preloaded bool
	memory    Memory
	meter     meter
}

func (s *Snapshot) String() string { return s.Network + "/" + s.Name }

func (s *Snapshot) live() live {
	return live{client: s.client, network: s.Network, snapshot: s.Name, meter: &s.meter}
}

// Files lists the paths of the files that the user uploaded, sorted.
func (s *Snapshot) Files(ctx context.Context) ([]string, error) { return s.source().Files(ctx) }

// File returns a file of the snapshot, byte for byte as uploaded.
func (s *Snapshot) File(ctx context.Context, path string) ([]byte, error) {
	return s.source().File(ctx, path)
}

// Questions lists the questions answered on the snapshot so far, oldest first. It leaves out
// bfcov's own, and those whose work item skip returns true for; skip may be nil.
func (s *Snapshot) Questions(ctx context.Context, skip func(work string) bool) ([]Question, error) {
	return s.source().Questions(ctx, skip)
}

// Answer streams the rows that a test's question got. A recording or a memory keeps each row as
// decode gave it, which may be in a shorter form.
func (s *Snapshot) Answer(ctx context.Context, q Question, decode Decoder, each RowFunc) error {
	return s.source().Answer(ctx, q, decode, each)
}

// Ask has Batfish answer a query, streams the rows to each, and deletes the question. The answer
// is not recorded.
func (s *Snapshot) Ask(ctx context.Context, query Query, each RowFunc) error {
	return s.source().Ask(ctx, query, each)
}

// Table is Ask for a question that is asked whole, once a run. It is recorded under name.
func (s *Snapshot) Table(ctx context.Context, name string, query Query, each RowFunc) error {
	return s.source().Table(ctx, name, query, each)
}

// Unchanged fails if the snapshot was deleted or overwritten since it was opened, in which case
// the answers read from it may describe two different networks.
func (s *Snapshot) Unchanged(ctx context.Context) error {
	if s.Replaying() {
		return nil
	}
	metadata, err := s.client.getJSON(ctx, s.live().snapshotPath(), nil)
	switch {
	case notFound(err):
		return fmt.Errorf("%w: %s was deleted", ErrChanged, s)
	case err != nil:
		return err
	case s.Created.IsZero(): // a scratch snapshot, whose name nobody else knows
	case !metadata.Get("creationTimestamp").Time().Equal(s.Created):
		return fmt.Errorf("%w: %s was overwritten", ErrChanged, s)
	}
	return nil
}
