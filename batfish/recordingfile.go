package batfish

import (
	"bufio"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"time"

	"github.com/go-json-experiment/json/jsontext"
	"github.com/klauspost/compress/gzip"
	"github.com/tidwall/gjson"
)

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
	entries := bufio.NewScanner(lines)
	entries.Buffer(nil, maxRow)
	count := 0
	for ; entries.Scan() && entries.Err() == nil && isEntry(entries.Bytes()); count++ {
		entry := gjson.Parse(entries.Text()).Map()
		s.recording.put(entry["section"].Str, entry["key"].Str, entry["value"].Raw)
	}
	switch {
	case limited.N == 0 || errors.Is(entries.Err(), bufio.ErrTooLong):
		return nil, fmt.Errorf("the recording is larger than the limit of %d GiB, or of %d GiB an entry", maxRecording>>30, maxRow>>30)
	case entries.Err() != nil:
		return nil, fmt.Errorf("the recording is damaged: %w", entries.Err())
	case count != header.Entries || len(entries.Bytes()) > 0:
		return nil, fmt.Errorf("the recording is damaged at entry %d of %d", count+1, header.Entries)
	}
	return s, nil
}

// isEntry also refuses JSON that nests more than 10,000 deep.
func isEntry(line []byte) bool { return jsontext.Value(line).IsValid(lenient...) }
