package batfish

import (
	"bufio"
	"compress/gzip"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"iter"
	"maps"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/tidwall/gjson"
)

const (
	recordingFormat  = "bfcov-recording"
	recordingVersion = 1
	// maxRecording bounds a recording once decompressed, at several times a 720-router network's.
	maxRecording = 16 << 30
)

// A recording maps a section and a key to JSON that came from Batfish. On disk it is gzipped JSON
// Lines: a header, then one entry a line.
type recording struct {
	mu       sync.RWMutex
	sections map[string]map[string]string
}

type recordingHeader struct {
	Format   string    `json:"format"`
	Version  int       `json:"version"`
	Network  string    `json:"network"`
	Snapshot string    `json:"snapshot"`
	Created  time.Time `json:"created"`
	Entries  int       `json:"entries"`
}

type recordingEntry struct {
	Section string          `json:"section"`
	Key     string          `json:"key"`
	Value   json.RawMessage `json:"value"`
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

// Recalled yields everything remembered in a section, in the order of its keys.
func (s *Snapshot) Recalled(section string) iter.Seq2[string, gjson.Result] {
	return func(yield func(string, gjson.Result) bool) {
		if s.recording == nil {
			return
		}
		s.recording.mu.RLock()
		entries := maps.Clone(s.recording.sections[section])
		s.recording.mu.RUnlock()
		for _, key := range slices.Sorted(maps.Keys(entries)) {
			if !yield(key, gjson.Parse(entries[key])) {
				return
			}
		}
	}
}

// recordRows streams a whole answer from the recording in a replay, and from fetch otherwise.
// An answer is recorded as its rows, and a failure as its message.
func (s *Snapshot) recordRows(section, key string, each RowFunc, fetch func(RowFunc) error) error {
	if s.client == nil {
		recorded, ok := s.Recall(section, key)
		if !ok {
			return noAnswer("the recording does not hold this answer")
		} else if recorded.Type == gjson.String {
			return noAnswer(recorded.Str)
		}
		var err error
		recorded.ForEach(func(_, row gjson.Result) bool {
			err = each(row)
			return err == nil
		})
		return err
	}
	if s.recording == nil {
		return fetch(each)
	}
	var rows []string
	err := fetch(func(row gjson.Result) error {
		rows = append(rows, row.Raw)
		return each(row)
	})
	if err == nil {
		s.recording.put(section, key, "["+strings.Join(rows, ",")+"]")
	} else if errors.Is(err, ErrNoAnswer) {
		s.recording.put(section, key, string(gjson.AppendJSONString(nil, err.Error())))
	}
	return err
}

// Save writes the recording. It holds the snapshot's files whole, secrets included.
func (s *Snapshot) Save(w io.Writer) error {
	if s.recording == nil {
		return errors.New("the snapshot was not being recorded")
	}
	s.recording.mu.RLock()
	defer s.recording.mu.RUnlock()
	sections := s.recording.sections
	header := recordingHeader{recordingFormat, recordingVersion, s.Network, s.Name, s.Created, 0}
	for _, entries := range sections {
		header.Entries += len(entries)
	}
	zipped := gzip.NewWriter(w)
	out := json.NewEncoder(zipped)
	out.SetEscapeHTML(false)
	if err := out.Encode(header); err != nil {
		return err
	}
	for _, section := range slices.Sorted(maps.Keys(sections)) {
		for _, key := range slices.Sorted(maps.Keys(sections[section])) {
			if err := out.Encode(recordingEntry{section, key, json.RawMessage(sections[section][key])}); err != nil {
				return err
			}
		}
	}
	return zipped.Close()
}

// Replay reads what [Snapshot.Save] wrote. The snapshot it returns never contacts Batfish.
func Replay(r io.Reader) (*Snapshot, error) {
	notRecording := errors.New("not a bfcov recording")
	unzipped, err := gzip.NewReader(r)
	if err != nil {
		return nil, notRecording
	}
	limited := &io.LimitedReader{R: unzipped, N: maxRecording}
	lines := bufio.NewReaderSize(limited, 1<<16)
	var header recordingHeader
	first, err := lines.ReadSlice('\n')
	switch {
	case err != nil && err != io.EOF && !errors.Is(err, bufio.ErrBufferFull):
		return nil, fmt.Errorf("the recording is damaged: %w", err)
	case json.Unmarshal(first, &header) != nil || header.Format != recordingFormat || header.Version < 1:
		return nil, notRecording
	case header.Version > recordingVersion:
		return nil, fmt.Errorf("the recording has format version %d and this bfcov reads up to %d; upgrade bfcov", header.Version, recordingVersion)
	}
	s := &Snapshot{Network: header.Network, Name: header.Snapshot, Created: header.Created}
	s.Record()
	for count := 0; ; count++ {
		line, err := lines.ReadString('\n')
		switch {
		case limited.N == 0:
			return nil, fmt.Errorf("the recording is larger than the limit of %d GiB", maxRecording>>30)
		case err == io.EOF && line == "" && count == header.Entries:
			return s, nil
		case err != nil && err != io.EOF:
			return nil, fmt.Errorf("the recording is damaged: %w", err)
		case err != nil || !json.Valid([]byte(line)):
			return nil, fmt.Errorf("the recording is damaged at entry %d of %d", count+1, header.Entries)
		}
		s.recording.put(gjson.Get(line, "section").Str, gjson.Get(line, "key").Str, gjson.Get(line, "value").Raw)
	}
}
