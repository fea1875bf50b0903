package recording

import (
	"context"
	"errors"

	"bfcov/batfish/internal/source"
)

// Record returns a source that adds what inner gives to a recording. A file is fetched only once.
// Ask is not recorded: its caller batches, and so records by itself.
func Record(inner source.Source, r *Recording) source.Source { return recorder{inner, r} }

type recorder struct {
	source.Source
	recording *Recording
}

func (r recorder) Files(ctx context.Context) ([]string, error) {
	return once(r.recording, fileList, func() ([]string, error) { return r.Source.Files(ctx) })
}

func (r recorder) File(ctx context.Context, path string) ([]byte, error) {
	return once(r.recording, fileEntry(path), func() ([]byte, error) { return r.Source.File(ctx, path) })
}

func once[T any](r *Recording, e entry, fetch func() (T, error)) (T, error) {
	if r.has(e) {
		return getValue[T](r, e)
	}
	value, err := fetch()
	if err != nil {
		return value, err
	}
	return value, r.putValue(e, value)
}

// Questions always asks, since the list grows.
func (r recorder) Questions(ctx context.Context, skip func(string) bool) ([]source.Question, error) {
	questions, err := r.Source.Questions(ctx, skip)
	if err != nil {
		return questions, err
	}
	return questions, r.recording.putValue(questionList, questions)
}

func (r recorder) Answer(ctx context.Context, q source.Question, decode source.Decoder, each source.RowFunc) error {
	return r.rows(answerEntry(q), each, func(each source.RowFunc) error {
		return r.Source.Answer(ctx, q, decode, each)
	})
}

func (r recorder) Table(ctx context.Context, name string, query source.Query, each source.RowFunc) error {
	return r.rows(tableEntry(name), each, func(each source.RowFunc) error {
		return r.Source.Table(ctx, name, query, each)
	})
}

func (r recorder) rows(e entry, each source.RowFunc, fetch func(source.RowFunc) error) error {
	err := r.recording.PutRows(e.section, e.key, each, fetch)
	if errors.Is(err, source.ErrNoAnswer) {
		r.recording.putFailure(e, err)
	}
	return err
}

// Cache returns a source that takes tables from a recording, and turns to inner for those that
// it lacks or that failed.
func Cache(inner source.Source, r *Recording) source.Source { return cache{inner, r} }

type cache struct {
	source.Source
	recording *Recording
}

func (c cache) Table(ctx context.Context, name string, query source.Query, each source.RowFunc) error {
	recorded, ok := c.recording.Get(tableSection, name)
	if !ok || isFailure(recorded) {
		return c.Source.Table(ctx, name, query, each)
	}
	return c.recording.GetRows(tableSection, name, each)
}
