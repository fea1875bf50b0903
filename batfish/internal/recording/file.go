package recording

// On disk a recording is gzipped JSON Lines: a header, then one entry a line.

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

	"bfcov/batfish/internal/source"
)

const (
	format  = "bfcov-recording"
	version = 1
	// maxRecording bounds a recording once decompressed, at several times a 720-router network's.
	maxRecording = 16 << 30
	// maxRow bounds one row of an answer, and one entry of a recording.
	maxRow = 1 << 30
)

// A Subject is the snapshot that was recorded.
type Subject struct {
	Network  string    `json:"network"`
	Snapshot string    `json:"snapshot"`
	Created  time.Time `json:"created"`
}

type header struct {
	Format  string `json:"format"`
	Version int    `json:"version"`
	Subject
	Entries int `json:"entries"`
}

type entryLine struct {
	Section string          `json:"section"`
	Key     string          `json:"key"`
	Value   json.RawMessage `json:"value"`
}

// Write saves the recording.
func (r *Recording) Write(w io.Writer, subject Subject) error {
	r.mu.RLock()
	defer r.mu.RUnlock()
	head := header{Format: format, Version: version, Subject: subject}
	for _, entries := range r.sections {
		head.Entries += len(entries)
	}
	zipped := gzip.NewWriter(w)
	out := json.NewEncoder(zipped)
	out.SetEscapeHTML(false)
	if err := out.Encode(head); err != nil {
		return err
	}
	for _, section := range slices.Sorted(maps.Keys(r.sections)) {
		entries := r.sections[section]
		for _, key := range slices.Sorted(maps.Keys(entries)) {
			if err := out.Encode(entryLine{section, key, json.RawMessage(entries[key])}); err != nil {
				return err
			}
		}
	}
	return zipped.Close()
}

var errNotRecording = errors.New("not a bfcov recording")

// Read reads what [Recording.Write] wrote.
func Read(r io.Reader) (*Recording, Subject, error) {
	unzipped, err := gzip.NewReader(r)
	if err != nil {
		return nil, Subject{}, errNotRecording
	}
	limited := &io.LimitedReader{R: unzipped, N: maxRecording}
	lines := bufio.NewReaderSize(limited, 1<<16)
	head, err := readHeader(lines)
	if err != nil {
		return nil, Subject{}, err
	}
	recording, err := readEntries(lines, head.Entries)
	if limited.N == 0 || errors.Is(err, bufio.ErrTooLong) {
		err = fmt.Errorf("the recording is larger than the limit of %d GiB, or of %d GiB an entry",
			maxRecording>>30, maxRow>>30)
		return nil, Subject{}, err
	}
	return recording, head.Subject, err
}

func readHeader(lines *bufio.Reader) (header, error) {
	var head header
	first, err := lines.ReadSlice('\n')
	unreadable := err != nil && err != io.EOF && !errors.Is(err, bufio.ErrBufferFull)
	if unreadable {
		return head, fmt.Errorf("the recording is damaged: %w", err)
	}
	err = json.Unmarshal(first, &head)
	if err != nil || head.Format != format || head.Version < 1 {
		return head, errNotRecording
	}
	if head.Version > version {
		return head, fmt.Errorf("the recording has format version %d and this bfcov reads up to %d; upgrade bfcov",
			head.Version, version)
	}
	return head, nil
}

func readEntries(r io.Reader, promised int) (*Recording, error) {
	recording := New()
	lines := bufio.NewScanner(r)
	lines.Buffer(nil, maxRow)
	count := 0
	for lines.Scan() && lines.Err() == nil && isEntry(lines.Bytes()) {
		line := gjson.Parse(lines.Text()).Map()
		recording.Put(line["section"].Str, line["key"].Str, line["value"].Raw)
		count++
	}
	if lines.Err() != nil {
		return nil, fmt.Errorf("the recording is damaged: %w", lines.Err())
	}
	stoppedEarly := len(lines.Bytes()) > 0
	if count != promised || stoppedEarly {
		return nil, fmt.Errorf("the recording is damaged at entry %d of %d", count+1, promised)
	}
	return recording, nil
}

// isEntry also refuses JSON that nests more than 10,000 deep.
func isEntry(line []byte) bool { return jsontext.Value(line).IsValid(source.Lenient...) }
