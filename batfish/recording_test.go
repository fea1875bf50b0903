package batfish

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/tidwall/gjson"
)

func zipped(text string) []byte {
	var out bytes.Buffer
	w := gzip.NewWriter(&out)
	_, _ = w.Write([]byte(text))
	_ = w.Close()
	return out.Bytes()
}

const (
	oneEntry = `{"format":"bfcov-recording","version":1,"entries":1}` + "\n"
	entry    = `{"section":"table","key":"t","value":[1]}` + "\n"
)

func TestReplayRefusesWhatItCannotRead(t *testing.T) {
	whole := zipped(oneEntry + entry)
	if _, err := Replay(bytes.NewReader(whole)); err != nil {
		t.Fatal(err)
	}
	flipped := bytes.Clone(whole)
	flipped[len(flipped)-6] ^= 1
	for i, c := range []struct {
		data []byte
		want string
	}{
		{[]byte("hostname r1"), "not a bfcov recording"},
		{zipped(`{"format":"other"}`), "not a bfcov recording"},
		{zipped(`{"format":"bfcov-recording","version":2}`), "upgrade bfcov"},
		{zipped(oneEntry), "damaged"},
		{zipped(oneEntry + entry + "{"), "damaged"},
		{zipped(oneEntry + strings.Repeat("[", 1e6) + strings.Repeat("]", 1e6)), "damaged"},
		{whole[:len(whole)-4], "damaged"},
		{flipped, "damaged"},
	} {
		if _, err := Replay(bytes.NewReader(c.data)); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("case %d: got %v, want %q", i, err, c.want)
		}
	}
}

func TestLargeAnswersArePackedAndComeBackWhole(t *testing.T) {
	const rows = 20_000
	s := &Snapshot{client: &Client{}}
	s.Record()
	err := s.recordRows(tableSection, "t", func(gjson.Result) error { return nil }, func(each RowFunc) (err error) {
		for i := range rows {
			err = errors.Join(err, each(gjson.Parse(fmt.Sprintf("{\n\"n\": %d}", i*i))))
		}
		return err
	})
	var file bytes.Buffer
	if recorded, _ := s.Recall(tableSection, "t"); errors.Join(err, s.Save(&file)) != nil || !recorded.IsObject() {
		t.Fatalf("not packed: %v", err)
	}
	replay, err := Replay(&file)
	if err != nil {
		t.Fatal(err)
	}
	next := 0
	err = replay.Table(t.Context(), "t", Query{}, func(row gjson.Result) error {
		if row.Get("n").Int() == int64(next*next) {
			next++
		}
		return nil
	})
	if err != nil || next != rows {
		t.Errorf("got %d rows in order, and %v", next, err)
	}
}

func FuzzReplay(f *testing.F) {
	f.Add(oneEntry + entry)
	f.Add(oneEntry + `{"section":"table","key":"t","value":{"zstd":"KLUv/QQ="}}`)
	f.Fuzz(func(t *testing.T, text string) {
		s, err := Replay(bytes.NewReader(zipped(text)))
		if (s == nil) == (err == nil) {
			t.Fatalf("got %v and %v", s, err)
		} else if s != nil {
			_ = s.Table(t.Context(), "t", Query{}, func(gjson.Result) error { return nil })
		}
	})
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
