package mutate

import (
	"bytes"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"bfcov/internal/pipeline"
)

// A journal is JSON Lines: what the run is about, then each mutant as it is judged.
type journal struct {
	file     *os.File
	header   string
	verdicts map[string]string
}

// fingerprint is equal for the runs whose verdicts hold for each other.
func fingerprint(coverage *pipeline.Result, options Options) string {
	about := []string{options.Command}
	for _, file := range coverage.Document.Files {
		about = append(about, file.Path, file.SHA256)
	}
	for _, test := range coverage.Tests {
		about = append(about, test.Name)
	}
	return header(about)
}

func header(about []string) string {
	sum := sha256.Sum256(fmt.Appendf(nil, "%q", about))
	return fmt.Sprintf(`{"format":"bfcov-mutants","version":1,"run":"%x"}`+"\n", sum)
}

func openJournal(path, header string, resume bool) (*journal, error) {
	j := &journal{header: header, verdicts: map[string]string{}}
	var kept int
	var err error
	if resume {
		kept, err = j.read(path, header)
		if err != nil {
			return nil, err
		}
	}
	if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
		return nil, err
	}
	j.file, err = os.OpenFile(path, os.O_CREATE|os.O_WRONLY|os.O_APPEND, 0o644)
	if err != nil {
		return nil, err
	}
	err = os.Truncate(path, int64(kept))
	if err == nil && kept == 0 {
		_, err = j.file.WriteString(header)
	}
	return j, err
}

// read takes in the verdicts of an earlier run, and returns how many bytes of its file to keep.
func (j *journal) read(path, header string) (int, error) {
	old, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return 0, nil
	}
	if err != nil {
		return 0, err
	}
	if !bytes.HasPrefix(old, []byte(header)) {
		return 0, fmt.Errorf("%s is of other configurations, tests or another --run; "+
			"run your tests again, or leave out --resume", path)
	}
	// A last line that was cut short is dropped.
	kept := bytes.LastIndexByte(old, '\n') + 1
	for line := range bytes.Lines(old[len(header):kept]) {
		var m Mutant
		if err := json.Unmarshal(line, &m); err != nil {
			return 0, fmt.Errorf("%s is damaged: %w", path, err)
		}
		j.verdicts[m.key()] = m.NoticedBy
	}
	return kept, nil
}

// recall gives a mutant its verdict, if the journal has it.
func (j *journal) recall(m *Mutant) (known bool) {
	m.NoticedBy, known = j.verdicts[m.key()]
	return known
}

func (j *journal) add(m *Mutant) error { return json.NewEncoder(j.file).Encode(m) }

// forget drops every verdict.
func (j *journal) forget() error { return j.file.Truncate(int64(len(j.header))) }

// close has nothing to report: each write has been checked.
func (j *journal) close() { _ = j.file.Close() }
