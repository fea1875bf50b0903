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
)

func (s *Snapshot) answerRequest(method, question, reference string) request {
	query := map[string]string{"snapshot": s.Name}
	if reference != "" {
		query["referenceSnapshot"] = reference
	}
	return request{method: method, path: route("networks", s.Network, "questions", question, "answer"), query: query}
}

func (s *Snapshot) readAnswer(ctx context.Context, question, reference string, decode Decoder, each RowFunc) error {
	done := s.meter.wait()
	body, err := s.client.open(ctx, s.answerRequest(http.MethodGet, question, reference))
	done()
	if err != nil {
		return err
	}
	defer func() { _ = body.Close() }()

	var rowErr error
	err = streamAnswer(meteredReader{body, &s.meter}, decode, func(row gjson.Result) error {
		s.meter.rows.Add(1)
		rowErr = each(row)
		return rowErr
	})
	if err == nil || rowErr != nil || errors.Is(err, ErrNoAnswer) {
		return err
	}
	return fmt.Errorf("the answer from Batfish at %s is cut or malformed: %w", s.client.address, cmp.Or(context.Cause(ctx), err))
}

// streamAnswer hands over an answer's rows one at a time, so that its size does not matter.
func streamAnswer(r io.Reader, decode Decoder, each RowFunc) error {
	in := stream{jsontext.NewDecoder(bufio.NewReaderSize(r, 1<<18), lenient...)}
	emit := func() error {
		row, err := in.ReadValue()
		if err != nil {
			return err
		}
		return each(decode(row))
	}
	var status string
	var trace []string
	element := func(key string) error {
		switch key {
		case "rows":
			return in.array(emit)
		case "nodes":
			return in.object(func(string) error { return emit() })
		}
		value, err := in.value()
		if key == "answer" {
			for _, line := range value.Array() {
				trace = append(trace, line.Str)
			}
		}
		return err
	}
	err := in.object(func(key string) error {
		if key == "answerElements" {
			return in.array(func() error { return in.object(element) })
		}
		value, err := in.value()
		if key == "status" {
			status = value.Str
		}
		return err
	})
	switch {
	case err != nil:
		return err
	case status == "":
		return errors.New("it has no status")
	case status != "SUCCESS":
		return noAnswer(cmp.Or(rootCause(strings.Join(trace, "\n")), "Batfish's answer has status "+status))
	}
	return nil
}

// lenient accepts what Batfish may write, and skips the checks that cost most.
var lenient = []jsontext.Options{jsontext.AllowDuplicateNames(true), jsontext.AllowInvalidUTF8(true)}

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
	} else if token.Kind() != opening {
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
