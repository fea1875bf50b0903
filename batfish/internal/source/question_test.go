package source

import (
	"errors"
	"reflect"
	"testing"
)

func TestQueryFillsInTheVariables(t *testing.T) {
	q := Question{Definition: []byte(`{
		"class": "org.batfish.question.Some",
		"count": "${count}", "unset": "${unset}", "literal": true,
		"text": "${name} and ${count}", "nested": {"class": "kept", "name": "${name}", "unset": "${unset}"},
		"instance": {"variables": {"count": {"value": 3}, "name": {"value": "r1"}, "unset": {}}}
	}`)}
	want := Query{Class: "question.Some", Params: map[string]any{
		"count":   3.0,
		"literal": true,
		"text":    "r1 and 3",
		"nested":  map[string]any{"class": "kept", "name": "r1"},
	}}
	if got := q.Query(); !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestALostAnswerIsOneKindOfNoAnswer(t *testing.T) {
	other := NoAnswer("no such node")
	if !errors.Is(ErrAnswerGone, ErrNoAnswer) || errors.Is(other, ErrAnswerGone) || other.Error() != "no such node" {
		t.Errorf("the kinds are mixed up: %v and %v", ErrAnswerGone, other)
	}
}
