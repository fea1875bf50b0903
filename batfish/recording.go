package batfish

import (
	"encoding/base64"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync"

	"github.com/tidwall/gjson"
)

const (
	recordingFormat  = "bfcov-recording"
	recordingVersion = 1
	// maxRecording bounds a recording once decompressed, at several times a 720-router network's.
	maxRecording = 16 << 30
	// maxRow bounds one row of an answer, and one entry of a recording.
	maxRow = 1 << 30
	// largestPlain is the size, once packed, up to which an answer is kept as readable JSON.
	largestPlain = 8 << 10
)

// The sections that this package fills itself.
const (
	questionsSection = "questions"
	answerSection    = "answer"
	tableSection     = "table"
)

// A recording maps a section and a key to JSON that came from Batfish. On disk it is gzipped JSON
// Lines: a header, then one entry a line.
type recording struct {
	mu       sync.RWMutex
	sections map[string]map[string]string
}

// Record makes the snapshot keep what it learns, for [Snapshot.Save]. Call it before any other use.
func (s *Snapshot) Record() {
	if s.recording == nil {
		s.recording = &recording{sections: map[string]map[string]string{}}
	}
}

// Recording reports whether [Snapshot.Remember] has any effect.
func (s *Snapshot) Recording() bool { return s.recording != nil && s.client != nil }

// Replaying reports whether the snapshot comes from a recording.
func (s *Snapshot) Replaying() bool { return s.client == nil }

// Recalls reports whether [Snapshot.Recall] may have what an earlier run learned.
func (s *Snapshot) Recalls() bool { return s.client == nil || s.preloaded }

// Remember adds part of an answer to the recording. The key must describe the value and not the
// request that fetched it, so that a recording outlives a change in how requests are batched.
func (s *Snapshot) Remember(section, key string, value gjson.Result) {
	if s.Recording() {
		s.recording.put(section, key, value.Raw)
	}
}

func (r *recording) put(section, key, value string) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.sections[section] == nil {
		r.sections[section] = map[string]string{}
	}
	r.sections[section][key] = value
}

// Recall returns what was remembered under a key.
func (s *Snapshot) Recall(section, key string) (gjson.Result, bool) {
	if s.recording == nil {
		return gjson.Result{}, false
	}
	s.recording.mu.RLock()
	defer s.recording.mu.RUnlock()
	value, ok := s.recording.sections[section][key]
	return gjson.Parse(value), ok
}

// RememberRows passes on the rows that fetch streams, and adds them to the recording if all came.
func (s *Snapshot) RememberRows(section, key string, each RowFunc, fetch func(RowFunc) error) error {
	if !s.Recording() {
		return fetch(each)
	}
	packed, err := pack(each, fetch)
	if err != nil {
		return err
	} else if len(packed) > largestPlain {
		s.recording.put(section, key, `{"zstd":"`+base64.StdEncoding.EncodeToString(packed)+`"}`)
		return nil
	}
	var rows []string
	err = unpack(packed, func(row gjson.Result) error {
		rows = append(rows, row.Raw)
		return nil
	})
	s.recording.put(section, key, "["+strings.Join(rows, ",")+"]")
	return err
}

// RecallRows streams what [Snapshot.RememberRows] added under a key.
func (s *Snapshot) RecallRows(section, key string, each RowFunc) error {
	recorded, ok := s.Recall(section, key)
	if !ok {
		return noAnswer("the recording does not hold this answer")
	}
	return recordedRows(recorded, each)
}

// Recalled returns the keys of a section, sorted.
func (s *Snapshot) Recalled(section string) []string {
	if s.recording == nil {
		return nil
	}
	s.recording.mu.RLock()
	defer s.recording.mu.RUnlock()
	return slices.Sorted(maps.Keys(s.recording.sections[section]))
}

// recordRows streams a whole answer from the recording in a replay, and from fetch otherwise.
// A failure is recorded as its message.
func (s *Snapshot) recordRows(section, key string, each RowFunc, fetch func(RowFunc) error) error {
	if recorded, ok := s.Recall(section, key); s.client == nil || ok && s.preloaded && section == tableSection && recorded.Type != gjson.String {
		return s.RecallRows(section, key, each)
	}
	err := s.RememberRows(section, key, each, fetch)
	if errors.Is(err, ErrNoAnswer) && s.Recording() {
		s.recording.put(section, key, string(gjson.AppendJSONString(nil, err.Error())))
	}
	return err
}

func recordedRows(recorded gjson.Result, each RowFunc) (err error) {
	if recorded.Str == ErrAnswerGone.Error() {
		return ErrAnswerGone
	} else if recorded.Type == gjson.String {
		return noAnswer(recorded.Str)
	} else if recorded.IsObject() {
		packed, err := base64.StdEncoding.DecodeString(recorded.Get("zstd").Str)
		if err != nil {
			return fmt.Errorf("the recording is damaged: %w", err)
		}
		return unpack(packed, each)
	}
	recorded.ForEach(func(_, row gjson.Result) bool {
		err = each(row)
		return err == nil
	})
	return err
}
