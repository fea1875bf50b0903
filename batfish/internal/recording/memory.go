package recording

import (
	"context"
	"encoding/json"

	"github.com/tidwall/gjson"

	"bfcov/batfish/internal/source"
)

// A Memory keeps the files and whole answers of one snapshot from run to run. It must be safe for
// concurrent use.
type Memory interface {
	// Get returns nil for a key that it lacks.
	Get(key string) ([]byte, error)
	Put(key string, value []byte) error
}

// Remember returns a source that looks in a memory before it turns to inner, and keeps there what
// never changes: files, and whole answers.
func Remember(inner source.Source, memory Memory) source.Source { return remembering{inner, memory} }

type remembering struct {
	source.Source
	memory Memory
}

func (r remembering) Files(ctx context.Context) ([]string, error) {
	return rememberedValue(r, fileList, func() ([]string, error) { return r.Source.Files(ctx) })
}

func (r remembering) File(ctx context.Context, path string) ([]byte, error) {
	return rememberedValue(r, fileEntry(path), func() ([]byte, error) { return r.Source.File(ctx, path) })
}

// Answer goes by the work item, since a memory outlives the reuse of a question's name.
func (r remembering) Answer(ctx context.Context, q source.Question, decode source.Decoder, each source.RowFunc) error {
	return r.rows(entry{answerSection, q.Work}, each, func(each source.RowFunc) error {
		return r.Source.Answer(ctx, q, decode, each)
	})
}

func (r remembering) Table(ctx context.Context, name string, query source.Query, each source.RowFunc) error {
	return r.rows(tableEntry(name), each, func(each source.RowFunc) error {
		return r.Source.Table(ctx, name, query, each)
	})
}

func (r remembering) rows(e entry, each source.RowFunc, fetch func(source.RowFunc) error) error {
	kept, err := r.memory.Get(e.String())
	if err != nil {
		return err
	}
	if kept != nil {
		return unpack(kept, each)
	}
	packed, err := pack(each, fetch)
	if err != nil {
		return err
	}
	return r.memory.Put(e.String(), packed)
}

// rememberedValue keeps a value as a table of one row.
func rememberedValue[T any](r remembering, e entry, fetch func() (T, error)) (T, error) {
	var value T
	decode := func(row gjson.Result) error { return json.Unmarshal([]byte(row.Raw), &value) }
	err := r.rows(e, decode, func(each source.RowFunc) error {
		fetched, err := fetch()
		if err != nil {
			return err
		}
		raw, _ := json.Marshal(fetched) // strings and bytes always encode
		return each(gjson.ParseBytes(raw))
	})
	return value, err
}
