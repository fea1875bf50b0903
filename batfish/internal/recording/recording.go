// Package recording keeps what Batfish said. Each way of keeping it wraps a [source.Source] and is
// one itself, so the client knows of none:
//
//	Replay    answers from a recording alone
//	Record    copies what passes into a recording
//	Cache     answers from an earlier recording where it can
//	Remember  keeps files and answers in the daemon's memory
package recording

import (
	"encoding/base64"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync"

	"github.com/tidwall/gjson"

	"bfcov/batfish/internal/source"
)

// largestPlain is the size, once packed, up to which an answer is kept as readable JSON.
const largestPlain = 8 << 10

// An entry names a value in a recording.
type entry struct{ section, key string }

// The sections that this package fills itself.
const (
	questionsSection = "questions"
	answerSection    = "answer"
	tableSection     = "table"
)

var (
	fileList     = entry{"input", "list"}
	questionList = entry{questionsSection, "list"}
)

func fileEntry(path string) entry  { return entry{"file", path} }
func tableEntry(name string) entry { return entry{tableSection, name} }

func answerEntry(q source.Question) entry {
	return entry{answerSection, strings.TrimSpace(q.Name + " " + q.Reference)}
}

func (e entry) String() string { return e.section + " " + e.key }

// ErrNotRecorded is for an answer that a recording lacks.
var ErrNotRecorded = source.NoAnswer("the recording does not hold this answer")

// A Recording maps a section and a key to JSON that came from Batfish. It is safe for concurrent
// use. A nil one reads as empty.
type Recording struct {
	mu       sync.RWMutex
	sections map[string]map[string]string
}

// New returns an empty recording.
func New() *Recording { return &Recording{sections: map[string]map[string]string{}} }

// Put adds a JSON value.
func (r *Recording) Put(section, key, value string) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.sections[section] == nil {
		r.sections[section] = map[string]string{}
	}
	r.sections[section][key] = value
}

// Get returns what was put under a key.
func (r *Recording) Get(section, key string) (gjson.Result, bool) {
	if r == nil {
		return gjson.Result{}, false
	}
	r.mu.RLock()
	defer r.mu.RUnlock()
	value, ok := r.sections[section][key]
	return gjson.Parse(value), ok
}

// Keys returns the keys of a section, sorted.
func (r *Recording) Keys(section string) []string {
	if r == nil {
		return nil
	}
	r.mu.RLock()
	defer r.mu.RUnlock()
	return slices.Sorted(maps.Keys(r.sections[section]))
}

// Inherit takes over what an earlier recording learned of the network, but not what its tests asked.
func (r *Recording) Inherit(earlier *Recording) {
	maps.Copy(r.sections, earlier.sections)
	delete(r.sections, questionsSection)
	delete(r.sections, answerSection)
}

// PutRows passes on the rows that fetch streams, and adds them if all came.
func (r *Recording) PutRows(section, key string, each source.RowFunc, fetch func(source.RowFunc) error) error {
	packed, err := pack(each, fetch)
	if err != nil {
		return err
	}
	if len(packed) > largestPlain {
		r.Put(section, key, `{"zstd":"`+base64.StdEncoding.EncodeToString(packed)+`"}`)
		return nil
	}
	var rows []string
	err = unpack(packed, func(row gjson.Result) error {
		rows = append(rows, row.Raw)
		return nil
	})
	r.Put(section, key, "["+strings.Join(rows, ",")+"]")
	return err
}

// GetRows streams what [Recording.PutRows] added, or returns the failure that was recorded instead.
func (r *Recording) GetRows(section, key string, each source.RowFunc) error {
	recorded, ok := r.Get(section, key)
	switch {
	case !ok:
		return ErrNotRecorded
	case recorded.Str == source.ErrAnswerGone.Error():
		return source.ErrAnswerGone
	case isFailure(recorded):
		return source.NoAnswer(recorded.Str)
	case recorded.IsObject():
		packed, err := base64.StdEncoding.DecodeString(recorded.Get("zstd").Str)
		if err != nil {
			return fmt.Errorf("the recording is damaged: %w", err)
		}
		return unpack(packed, each)
	}
	for _, row := range recorded.ForEach {
		if err := each(row); err != nil {
			return err
		}
	}
	return nil
}

// A failed question is recorded as its message.
func (r *Recording) putFailure(e entry, err error) {
	r.Put(e.section, e.key, string(gjson.AppendJSONString(nil, err.Error())))
}

func isFailure(recorded gjson.Result) bool { return recorded.Type == gjson.String }

func (r *Recording) has(e entry) bool {
	_, ok := r.Get(e.section, e.key)
	return ok
}

func (r *Recording) putValue(e entry, value any) error {
	raw, err := json.Marshal(value)
	if err == nil {
		r.Put(e.section, e.key, string(raw))
	}
	return err
}

func getValue[T any](r *Recording, e entry) (T, error) {
	var value T
	recorded, ok := r.Get(e.section, e.key)
	if !ok {
		return value, source.NoAnswer("the recording lacks " + e.String())
	}
	err := json.Unmarshal([]byte(recorded.Raw), &value)
	return value, err
}
