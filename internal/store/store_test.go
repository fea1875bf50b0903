package store

import (
	"bytes"
	"compress/gzip"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"reflect"
	"slices"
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

func opened(t *testing.T, dir string) *Store {
	t.Helper()
	s, err := Open(dir)
	scenario.Must(t, err)
	t.Cleanup(func() { scenario.Must(t, s.Close()) })
	return s
}

func equal[T any](t *testing.T, what string, got, want T) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Errorf("%s: got %+v, want %+v", what, got, want)
	}
}

func failsWith(t *testing.T, err error, want string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("got %v, want %q", err, want)
	}
}

func TestVersion1OpensWhole(t *testing.T) {
	s := opened(t, folderWith(t, version1(t)))
	stored, err := s.List()
	if err != nil || len(stored) != 2 {
		t.Fatalf("got %+v, %v", stored, err)
	}
	equal(t, "network", stored[0].Network, "campus")
	equal(t, "the newer is stale", stored[0].Stale(), false)
	equal(t, "the older is deleted", stored[1].IsDeleted(), true)

	record := s.Record(stored[0].ID)
	tested := testedOn(t, record)
	equal(t, "questions", len(tested.Asked), 5)
	equal(t, "tests", len(tested.Suite.Tests), 5)
	coverage := reportOf(t, record)
	equal(t, "covered lines", coverage.Summary.Covered(), 99)
	equal(t, "sources", len(coverage.Details.Sources), 4)
	answer, err := record.Get("answer " + tested.Asked[0].Work)
	scenario.Must(t, err)
	equal(t, "the answer is kept", answer != nil, true)
}

func TestANewStoreIsItsOwnersAloneAndOpensAgain(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "new", "state")
	scenario.Must(t, opened(t, dir).Close())
	for path, want := range map[string]os.FileMode{dir: 0o700, filepath.Join(dir, "bfcov.db"): 0o600} {
		info, err := os.Stat(path)
		scenario.Must(t, err)
		equal(t, path, info.Mode().Perm(), want)
	}
	stored, err := opened(t, dir).List()
	scenario.Must(t, err)
	equal(t, "snapshots", stored, []Info{})
}

func TestAStoreWhoseMakingWasCutShortOpens(t *testing.T) {
	noBuckets := altered(t, nil, func(*bolt.Tx) error { return nil })
	for _, dir := range []string{folderWith(t, nil), noBuckets} {
		scenario.Must(t, opened(t, dir).Record(lab).Reset())
	}
}

// altered returns a folder with a store, after a change that bfcov would not make.
func altered(t *testing.T, data []byte, change func(*bolt.Tx) error) string {
	t.Helper()
	dir := folderWith(t, data)
	db, err := bolt.Open(filepath.Join(dir, fileName), 0o600, nil)
	scenario.Must(t, err)
	scenario.Must(t, db.Update(change))
	scenario.Must(t, db.Close())
	return dir
}

func TestOpenRefuses(t *testing.T) {
	good := version1(t)
	ofVersion := func(text string) string {
		return altered(t, good, func(tx *bolt.Tx) error { return tx.Bucket(metaBucket).Put(versionKey, []byte(text)) })
	}
	lacking := func(bucket []byte) string {
		return altered(t, good, func(tx *bolt.Tx) error { return tx.DeleteBucket(bucket) })
	}
	const metaBytes = 8192
	overwritten := slices.Concat(good[:metaBytes], bytes.Repeat([]byte{7}, len(good)-metaBytes))
	busy := t.TempDir()
	opened(t, busy)
	blocked := t.TempDir()
	scenario.Must(t, os.Mkdir(filepath.Join(blocked, fileName), 0o700))

	for name, c := range map[string]struct{ dir, want string }{
		"a newer format":    {ofVersion("2"), "db has format version 2 and this bfcov reads up to 1; upgrade bfcov"},
		"a garbled version": {ofVersion("x"), "damaged"},
		"no version":        {lacking(metaBucket), "(it has no format version); move it away"},
		"no snapshots":      {lacking(snapshotsBucket), "(it has no format version); move it away"},
		"one in use":        {busy, "in use by another"},
		"another file":      {folderWith(t, bytes.Repeat([]byte("text "), 9000)), "damaged"},
		"a byte":            {folderWith(t, []byte{1}), "damaged"},
		"a part":            {folderWith(t, good[:3*metaBytes]), "damaged or is not a bfcov store (it is cut short)"},
		"overwritten pages": {folderWith(t, overwritten), "damaged"},
		"a file as folder":  {filepath.Join(busy, fileName), "not a directory"},
		"a folder as file":  {blocked, "bfcov.db"},
	} {
		t.Run(name, func(t *testing.T) {
			_, err := Open(c.dir)
			failsWith(t, err, c.want)
		})
	}
}

func TestAFailureOfTheSystemIsNotCalledDamage(t *testing.T) {
	_, err := open(filepath.Join(t.TempDir(), "missing"), true)
	if !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("got %v", err)
	}
}
