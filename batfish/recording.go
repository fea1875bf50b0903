package batfish

// This file chooses the layers between a snapshot and Batfish.

import (
	"errors"
	"io"

	"github.com/tidwall/gjson"

	"bfcov/batfish/internal/recording"
	"bfcov/batfish/internal/source"
)

// source stacks the layers that are in use, Batfish innermost.
func (s *Snapshot) source() source.Source {
	if s.Replaying() {
		return recording.Replay(s.recording)
	}
	var stack source.Source = s.live()
	if s.memory != nil {
		stack = recording.Remember(stack, s.memory)
	}
	if s.recording != nil {
		stack = recording.Record(stack, s.recording)
	}
	if s.preloaded {
		stack = recording.Cache(stack, s.recording)
	}
	return stack
}

// Record makes the snapshot keep what it learns, for [Snapshot.Save]. Call it before any other use.
func (s *Snapshot) Record() {
	if s.recording == nil {
		s.recording = recording.New()
	}
}

// Save writes the recording. It holds the snapshot's files whole, secrets included.
func (s *Snapshot) Save(w io.Writer) error {
	if s.recording == nil {
		return errors.New("the snapshot was not being recorded")
	}
	return s.recording.Write(w, recording.Subject{Network: s.Network, Snapshot: s.Name, Created: s.Created})
}

// Replay reads what [Snapshot.Save] wrote. The snapshot it returns never contacts Batfish.
func Replay(r io.Reader) (*Snapshot, error) {
	recorded, subject, err := recording.Read(r)
	if err != nil {
		return nil, err
	}
	s := &Snapshot{Network: subject.Network, Name: subject.Snapshot, Created: subject.Created, recording: recorded}
	return s, nil
}

// Replaying reports whether the snapshot comes from a recording.
func (s *Snapshot) Replaying() bool { return s.client == nil }

// Preload takes over what a recording with the same [Snapshot.Fingerprint] learned of the network,
// but not what its tests asked. Call it before the snapshot is put to use.
func (s *Snapshot) Preload(earlier *Snapshot) {
	s.Record()
	s.recording.Inherit(earlier.recording)
	s.preloaded = true
}

// A Memory keeps the files and whole answers of one snapshot from run to run. It must be safe for
// concurrent use.
type Memory interface {
	// Get returns nil for a key that it lacks.
	Get(key string) ([]byte, error)
	Put(key string, value []byte) error
}

// Use makes the snapshot look in a memory before it turns to Batfish, and keep there what it
// learns. Call it before any other use.
func (s *Snapshot) Use(memory Memory) { s.memory = memory }

// Recording reports whether [Snapshot.Remember] has any effect.
//
// Deprecated: for bfcov's own use.
func (s *Snapshot) Recording() bool { return s.recording != nil && !s.Replaying() }

// Recalls reports whether [Snapshot.Recall] may have what an earlier run learned.
//
// Deprecated: for bfcov's own use.
func (s *Snapshot) Recalls() bool { return s.Replaying() || s.preloaded }

// Remember adds part of an answer to the recording. The key must describe the value and not the
// request that fetched it, so that a recording outlives a change in how requests are batched.
//
// Deprecated: for bfcov's own use.
func (s *Snapshot) Remember(section, key string, value gjson.Result) {
	if s.Recording() {
		s.recording.Put(section, key, value.Raw)
	}
}

// Recall returns what was remembered under a key.
//
// Deprecated: for bfcov's own use.
func (s *Snapshot) Recall(section, key string) (gjson.Result, bool) {
	return s.recording.Get(section, key)
}

// Recalled returns the keys of a section, sorted.
//
// Deprecated: for bfcov's own use.
func (s *Snapshot) Recalled(section string) []string { return s.recording.Keys(section) }

// RememberRows passes on the rows that fetch streams, and adds them to the recording if all came.
//
// Deprecated: for bfcov's own use.
func (s *Snapshot) RememberRows(section, key string, each RowFunc, fetch func(RowFunc) error) error {
	if !s.Recording() {
		return fetch(each)
	}
	return s.recording.PutRows(section, key, each, fetch)
}

// RecallRows streams what [Snapshot.RememberRows] added under a key.
//
// Deprecated: for bfcov's own use.
func (s *Snapshot) RecallRows(section, key string, each RowFunc) error {
	return s.recording.GetRows(section, key, each)
}
