package batfish

import (
	"bufio"
	"bytes"
	"io"
	"strings"

	"github.com/klauspost/compress/s2"
	"github.com/tidwall/gjson"
)

// A Memory keeps the files and whole answers of one snapshot from run to run. It must be safe for
// concurrent use.
type Memory interface {
	// Get returns nil for a key that it lacks.
	Get(key string) ([]byte, error)
	Put(key string, value []byte) error
}

// Use makes the snapshot look in a memory before it turns to Batfish, and keep there what it
// learns. Call it before any other use.
func (s *Snapshot) Use(memory Memory) { s.memory = memory }

// keptRows streams rows from the memory, or else from fetch and into the memory.
func (s *Snapshot) keptRows(key string, each RowFunc, fetch func(RowFunc) error) error {
	if s.memory == nil {
		return fetch(each)
	}
	if kept, err := s.memory.Get(key); err != nil {
		return err
	} else if kept != nil {
		return readRows(s2.NewReader(bytes.NewReader(kept)), each)
	}
	var packed bytes.Buffer
	out := s2.NewWriter(&packed, s2.WriterConcurrency(1))
	// The empty first line keeps an answer with no rows apart from a missing one.
	_, _ = out.Write([]byte("\n")) // Close reports any error
	err := fetch(func(row gjson.Result) error {
		// JSON has line breaks only between its tokens.
		_, _ = io.WriteString(out, strings.ReplaceAll(row.Raw, "\n", " ")+"\n")
		return each(row)
	})
	if err == nil {
		err = out.Close()
	}
	if err != nil {
		return err
	}
	return s.memory.Put(key, packed.Bytes())
}

func readRows(r io.Reader, each RowFunc) error {
	lines := bufio.NewReaderSize(r, 1<<16)
	for {
		line, err := lines.ReadString('\n')
		if err == io.EOF && line == "" {
			return nil
		} else if err == nil && line != "\n" {
			err = each(gjson.Parse(line[:len(line)-1]))
		}
		if err != nil {
			return err
		}
	}
}
