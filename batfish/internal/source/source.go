// Package source says what can be read of a snapshot, wherever that comes from: Batfish, a
// recording, or a layer that keeps what Batfish said.
package source

import (
	"context"
	"errors"

	"github.com/go-json-experiment/json/jsontext"
	"github.com/tidwall/gjson"
)

// A Source gives the files and answers of one snapshot. It is safe for concurrent use. The methods
// are those of batfish.Snapshot, which describes them.
type Source interface {
	Files(ctx context.Context) ([]string, error)
	File(ctx context.Context, path string) ([]byte, error)
	Questions(ctx context.Context, skip func(work string) bool) ([]Question, error)
	Answer(ctx context.Context, q Question, decode Decoder, each RowFunc) error
	Table(ctx context.Context, name string, query Query, each RowFunc) error
	Ask(ctx context.Context, query Query, each RowFunc) error
}

// A RowFunc receives each row of a table, or each node of the vendor-independent model.
type RowFunc func(row gjson.Result) error

// A Decoder makes a row of its JSON, which it must not keep, as [gjson.ParseBytes] does.
type Decoder func(json []byte) gjson.Result

// Lenient accepts the JSON that Batfish may write, and skips the checks that cost most.
var Lenient = []jsontext.Options{jsontext.AllowDuplicateNames(true), jsontext.AllowInvalidUTF8(true)}

// The errors that concern one question only.
var (
	ErrNoAnswer   = errors.New("no answer")
	ErrAnswerGone = NoAnswer("Batfish no longer has the answer")
)

// NoAnswer returns an [ErrNoAnswer] with a message of its own.
func NoAnswer(message string) error { return Error(ErrNoAnswer, message) }

// Error returns an error that matches kind, but has a message of its own.
func Error(kind error, message string) error { return kindError{kind, message} }

type kindError struct {
	kind    error
	message string
}

func (e kindError) Error() string { return e.message }
func (e kindError) Unwrap() error { return e.kind }
