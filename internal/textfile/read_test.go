package textfile

import (
	"bytes"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"testing"
	"testing/iotest"
)

func TestAFileOrAStreamIsReadUpToTheLimit(t *testing.T) {
	const size = 2<<20 + 1
	data := bytes.Repeat([]byte("a"), size)
	path := filepath.Join(t.TempDir(), "r1.cfg")
	if err := os.WriteFile(path, data, 0o600); err != nil {
		t.Fatal(err)
	}
	for name, read := range map[string]func(limit int64) ([]byte, error){
		path:       func(limit int64) ([]byte, error) { return Read(path, limit) },
		"a stream": func(limit int64) ([]byte, error) { return ReadFrom("a stream", bytes.NewReader(data), limit) },
	} {
		if got, err := read(size); err != nil || !bytes.Equal(got, data) {
			t.Errorf("%s at the limit: got %d bytes and %v", name, len(got), err)
		}
		got, err := read(size - 1)
		if got != nil || err == nil || err.Error() != name+" is larger than the limit of 2 MiB" {
			t.Errorf("%s over the limit: got %d bytes and %v", name, len(got), err)
		}
	}
}

func TestAFailureToReadIsPassedOn(t *testing.T) {
	if _, err := Read(filepath.Join(t.TempDir(), "missing"), 1); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("got %v", err)
	}
	if _, err := ReadFrom("a stream", iotest.ErrReader(io.ErrClosedPipe), 1); !errors.Is(err, io.ErrClosedPipe) {
		t.Errorf("got %v", err)
	}
}
