package store

import (
	"bytes"
	"compress/gzip"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	bolt "go.etcd.io/bbolt"

	"bfcov/internal/scenario"
)

// version1 returns a store that the first release wrote for examples/campus. It is never rewritten.
func version1(t *testing.T) []byte {
	t.Helper()
	packed, err := os.ReadFile("testdata/version1.db.gz")
	scenario.Must(t, err)
	unzipped, err := gzip.NewReader(bytes.NewReader(packed))
	scenario.Must(t, err)
	data, err := io.ReadAll(unzipped)
	scenario.Must(t, err)
	return data
}

func folderWith(t *testing.T, data []byte) string {
	t.Helper()
	dir := t.TempDir()
	scenario.Must(t, os.WriteFile(filepath.Join(dir, fileName), data, 0o600))
	return dir
}

func TestVersion1OpensWhole(t *testing.T) {
	s, err := Open(folderWith(t, version1(t)))
	scenario.Must(t, err)
	defer func() { scenario.Must(t, s.Close()) }()
	stored, err := s.List()
	if err != nil || len(stored) != 2 || stored[0].Network != "campus" || stored[0].Stale() || stored[1].Deleted.IsZero() {
		t.Fatalf("got %+v, %v", stored, err)
	}
	record := s.Record(stored[0].ID)
	tested, err := record.Tested()
	scenario.Must(t, err)
	coverage, err := record.Report()
	scenario.Must(t, err)
	answer, err := record.Get("answer " + tested.Asked[0].Work)
	scenario.Must(t, err)
	if len(tested.Asked) != 5 || len(tested.Suite.Tests) != 5 || coverage.Summary.Covered() != 99 || len(coverage.Details.Sources) != 4 || answer == nil {
		t.Errorf("got %d questions, %d tests and %+v", len(tested.Asked), len(tested.Suite.Tests), coverage.Summary)
	}
}

func TestOpenRefuses(t *testing.T) {
	good := version1(t)
	newer := folderWith(t, good)
	db, err := bolt.Open(filepath.Join(newer, fileName), 0o600, nil)
	scenario.Must(t, err)
	scenario.Must(t, db.Update(func(tx *bolt.Tx) error { return tx.Bucket(metaBucket).Put(versionKey, []byte("2")) }))
	scenario.Must(t, db.Close())
	busy := t.TempDir()
	first, err := Open(busy)
	scenario.Must(t, err)
	defer func() { scenario.Must(t, first.Close()) }()

	const metaBytes = 8192
	for dir, want := range map[string]string{
		newer: "upgrade bfcov", busy: "in use by another",
		folderWith(t, bytes.Repeat([]byte("text "), 9000)):                                                 "damaged",
		folderWith(t, good[:3*metaBytes]):                                                                  "damaged",
		folderWith(t, append(good[:metaBytes:metaBytes], bytes.Repeat([]byte{7}, len(good)-metaBytes)...)): "damaged",
	} {
		if _, err := Open(dir); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
