package recording

import (
	"bytes"
	"compress/gzip"
	"strings"
	"testing"
	"time"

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
	anEntry  = `{"section":"table","key":"t","value":[1]}` + "\n"
)

func TestReplayRefusesWhatItCannotRead(t *testing.T) {
	whole := zipped(oneEntry + anEntry)
	if _, _, err := Read(bytes.NewReader(whole)); err != nil {
		t.Fatal(err)
	}
	flipped := bytes.Clone(whole)
	flipped[len(flipped)-6] ^= 1
	for i, c := range []struct {
		data []byte
		want string
	}{
		{[]byte("hostname r1"), "not a bfcov recording"},
		{zipped(`{"format":"bfcov-recording","version":0}`), "not a bfcov recording"},
		{zipped(`{"format":"other","version":1}`), "not a bfcov recording"},
		{zipped(`{"format":"bfcov-recording","version":2}`), "upgrade bfcov"},
		{zipped(oneEntry), "damaged at entry 1 of 1"},
		{zipped(oneEntry + anEntry + "{"), "damaged"},
		{zipped(oneEntry + strings.Repeat("[", 1e6) + strings.Repeat("]", 1e6)), "damaged"},
		{whole[:len(whole)-4], "damaged"},
		{flipped, "damaged"},
	} {
		if _, _, err := Read(bytes.NewReader(c.data)); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("case %d: got %v, want %q", i, err, c.want)
		}
	}
}

func TestARecordingComesBackAsItWasWritten(t *testing.T) {
	written := New()
	written.Put("b", "<2>", `{"x":"<&>"}`)
	written.Put("b", "1", `[1]`)
	written.Put("a", "1", `true`)
	subject := Subject{"lab", "monday", time.Date(2026, 1, 2, 3, 4, 5, 0, time.UTC)}
	var file bytes.Buffer
	if err := written.Write(&file, subject); err != nil {
		t.Fatal(err)
	}
	read, about, err := Read(&file)
	if err != nil || about != subject {
		t.Fatalf("got %v and %v", about, err)
	}
	if keys := strings.Join(read.Keys("b"), " "); keys != "1 <2>" {
		t.Errorf("the keys are %s", keys)
	}
	if value, _ := read.Get("b", "<2>"); value.Raw != `{"x":"<&>"}` {
		t.Errorf("the value is %s", value.Raw)
	}
}

func FuzzReplay(f *testing.F) {
	f.Add(oneEntry + anEntry)
	f.Add(oneEntry + `{"section":"table","key":"t","value":{"zstd":"KLUv/QQ="}}`)
	f.Fuzz(func(t *testing.T, text string) {
		r, _, err := Read(bytes.NewReader(zipped(text)))
		if (r == nil) == (err == nil) {
			t.Fatalf("got %v and %v", r, err)
		}
		_ = r.GetRows(tableSection, "t", func(gjson.Result) error { return nil })
	})
}
