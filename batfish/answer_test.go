package batfish

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/tidwall/gjson"
)

func TestStreamAnswer(t *testing.T) {
	const trace = `{"answer":["java.lang.Outer: wrapped","Caused by: java.lang.Inner: the cause"]}`
	for text, want := range map[string]string{
		`{"answerElements":[{"rows":[1,2]},{"nodes":{"r1":3}}],"status":"SUCCESS"}`: "[1 2 3] <nil> false",
		`{"status":"SUCCESS","answerElements":[{"rows":null,"summary":[4]}]}`:       "[] <nil> false",

		`{"answerElements":[{"rows":[1]}]}`:                     "[1] it has no status false",
		`{"answerElements":{}}`:                                 "[] found { where [ belongs false",
		`{"status":"FAILURE"}`:                                  "[] Batfish's answer has status FAILURE true",
		`{"status":"FAILURE","answerElements":[` + trace + `]}`: "[] the cause true",
	} {
		var rows []string
		err := streamAnswer(strings.NewReader(text), gjson.ParseBytes, func(row gjson.Result) error {
			rows = append(rows, row.Raw)
			return nil
		})
		if got := fmt.Sprint(rows, " ", err, " ", errors.Is(err, ErrNoAnswer)); got != want {
			t.Errorf("%s gave %s, want %s", text, got, want)
		}
	}
}

func TestRootCauseIsShortAndQuotesNoFile(t *testing.T) {
	for trace, want := range map[string]string{
		"a.b.First: one\n at x\nCaused by: a.b.Second: a.b.Third: two\n at y": "two",
		"a.b.Parser: line 3:7 username admin secret tulip":                    "line 3:7 <masked>",
		strings.Repeat("ab ", 200):                                            strings.Repeat("ab ", 133) + "a…",
	} {
		if got := rootCause(trace); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func FuzzStreamAnswer(f *testing.F) {
	f.Add(`{"answerElements":[{"rows":[{"a":1},{"b":[2]}]},{"nodes":{"r1":{}}}],"status":"SUCCESS"}`)
	f.Add(`{"answerElements":[{"rows":[{"a":1},`)
	f.Fuzz(func(t *testing.T, text string) {
		_ = streamAnswer(strings.NewReader(text), gjson.ParseBytes, func(row gjson.Result) error {
			if !gjson.Valid(row.Raw) {
				t.Errorf("it passed on %q", row.Raw)
			}
			return nil
		})
	})
}
