package batfish

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"strings"

	"github.com/go-json-experiment/json/jsontext"
	"github.com/tidwall/gjson"

	"bfcov/batfish/internal/source"
)

func (l live) answerRequest(method, question, reference string) request {
	query := map[string]string{"snapshot": l.snapshot}
	if reference != "" {
		query["referenceSnapshot"] = reference
	}
	return request{method: method, path: l.networkPath("questions", question, "answer"), query: query}
}

func (l live) readAnswer(ctx context.Context, question, reference string, decode Decoder, each RowFunc) error {
	done := l.meter.wait()
	body, err := l.client.open(ctx, l.answerRequest(http.MethodGet, question, reference))
	done()
	if err != nil {
		return err
	}
	defer func() { _ = body.Close() }()

	var rowErr error
	err = streamAnswer(meteredReader{body, l.meter}, decode, func(row gjson.Result) error {
		l.meter.rows.Add(1)
		rowErr = each(row)
		return rowErr
	})
	if err == nil || rowErr != nil || errors.Is(err, ErrNoAnswer) {
		return err
	}
	cause := cmp.Or(context.Cause(ctx), err)
	return fmt.Errorf("the answer from Batfish at %s is cut or malformed: %w", l.client.address, cause)
}

// streamAnswer hands over an answer's rows one at a time, so that its size does not matter.
func streamAnswer(r io.Reader, decode Decoder, each RowFunc) error {
	decoder := jsontext.NewDecoder(bufio.NewReaderSize(r, 1<<18), source.Lenient...)
	a := &answerReader{stream: stream{decoder}, decode: decode, each: each}
	if err := a.object(a.member); err != nil {
		return err
	}
	switch a.status {
	case "SUCCESS":
		return nil
	case "":
		return errors.New("it has no status")
	}
	cause := rootCause(strings.Join(a.stackTrace, "\n"))
	return source.NoAnswer(cmp.Or(cause, "Batfish's answer has status "+a.status))
}

type answerReader struct {
	stream
	decode Decoder
	each   RowFunc

	status     string
	stackTrace []string
}

func (a *answerReader) member(key string) error {
	if key == "answerElements" {
		return a.array(func() error { return a.object(a.elementMember) })
	}
	value, err := a.value()
	if key == "status" {
		a.status = value.Str
	}
	return err
}

func (a *answerReader) elementMember(key string) error {
	switch key {
	case "rows":
		return a.array(a.row)
	case "nodes":
		return a.object(func(string) error { return a.row() })
	}
	value, err := a.value()
	if key == "answer" {
		for _, line := range value.Array() {
			a.stackTrace = append(a.stackTrace, line.Str)
		}
	}
	return err
}

func (a *answerReader) row() error {
	row, err := a.ReadValue()
	if err != nil {
		return err
	}
	return a.each(a.decode(row))
}

type stream struct{ *jsontext.Decoder }

func (s stream) value() (gjson.Result, error) {
	raw, err := s.ReadValue()
	return gjson.ParseBytes(raw), err
}

// array calls item, which must consume one value, for each item of the next value.
func (s stream) array(item func() error) error { return s.container('[', ']', item) }

// object calls member, which must consume one value, for each member of the next value.
func (s stream) object(member func(key string) error) error {
	return s.container('{', '}', func() error {
		key, err := s.ReadToken()
		if err != nil {
			return err
		}
		return member(key.String())
	})
}

func (s stream) container(opening, closing jsontext.Kind, next func() error) error {
	token, err := s.ReadToken()
	if err != nil || token.Kind() == 'n' {
		return err
	}
	if token.Kind() != opening {
		return fmt.Errorf("found %v where %v belongs", token.Kind(), opening)
	}
	for s.PeekKind() != closing {
		if err := next(); err != nil {
			return err
		}
	}
	_, err = s.ReadToken()
	return err
}
