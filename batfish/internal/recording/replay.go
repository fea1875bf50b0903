package recording

import (
	"context"

	"bfcov/batfish/internal/source"
)

// Replay returns a source that has nothing but a recording.
func Replay(r *Recording) source.Source { return replay{r} }

type replay struct{ recording *Recording }

func (r replay) Files(context.Context) ([]string, error) {
	return getValue[[]string](r.recording, fileList)
}

func (r replay) File(_ context.Context, path string) ([]byte, error) {
	return getValue[[]byte](r.recording, fileEntry(path))
}

func (r replay) Questions(context.Context, func(string) bool) ([]source.Question, error) {
	return getValue[[]source.Question](r.recording, questionList)
}

func (r replay) Answer(_ context.Context, q source.Question, _ source.Decoder, each source.RowFunc) error {
	e := answerEntry(q)
	return r.recording.GetRows(e.section, e.key, each)
}

func (r replay) Table(_ context.Context, name string, _ source.Query, each source.RowFunc) error {
	return r.recording.GetRows(tableSection, name, each)
}

func (replay) Ask(context.Context, source.Query, source.RowFunc) error { return ErrNotRecorded }
