package store

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	bolt "go.etcd.io/bbolt"

	"bfcov/internal/scenario"
)

// contents opens a store, and reads all but its kept answers.
func contents(dir string) (string, error) {
	s, err := Open(dir)
	if err != nil {
		return "", err
	}
	defer func() { _ = s.Close() }()
	stored, err := s.List()
	if err != nil {
		return "", err
	}
	var text string
	for _, info := range stored {
		tested, err := s.Record(info.ID).Tested()
		if err != nil {
			return "", err
		}
		coverage, err := s.Record(info.ID).Report()
		if err != nil {
			return "", err
		}
		text += fmt.Sprintln(tested.Info, len(tested.Asked), len(tested.Suite.Tests))
		text += fmt.Sprintln(coverage.Summary, coverage.Details == nil)
	}
	return text, nil
}

// rootPage returns where the root page starts in a store.
func rootPage(t *testing.T, data []byte) (offset int) {
	t.Helper()
	db, err := bolt.Open(filepath.Join(folderWith(t, data), fileName), 0o600, nil)
	scenario.Must(t, err)
	scenario.Must(t, db.View(func(tx *bolt.Tx) error {
		offset = int(tx.Cursor().Bucket().Root()) * db.Info().PageSize
		return nil
	}))
	scenario.Must(t, db.Close())
	return offset
}

func TestAFlippedBitInTheRootPageIsAnErrorOrHarmless(t *testing.T) {
	good := version1(t)
	dir := folderWith(t, good)
	want, err := contents(dir)
	scenario.Must(t, err)
	const used = 128
	root := rootPage(t, good)
	refused := 0
	for bit := range 8 * used {
		data := slices.Clone(good)
		data[root+bit/8] ^= 1 << (bit % 8)
		scenario.Must(t, os.WriteFile(filepath.Join(dir, fileName), data, 0o600))
		got, err := contents(dir)
		switch {
		case err == nil && got != want:
			t.Errorf("with bit %d flipped it opens as\n%swant\n%s", bit, got, want)
		case err != nil && strings.Contains(err.Error(), "damaged"):
			refused++
		case err != nil && !strings.Contains(err.Error(), "upgrade bfcov"):
			t.Errorf("with bit %d flipped: %v", bit, err)
		}
	}
	if refused < 4*used {
		t.Errorf("only %d flips were noticed; is this the root page?", refused)
	}
}

func TestARecordWithTheWrongPartsIsRefused(t *testing.T) {
	drop := func(part string) func(*bolt.Bucket) error {
		return func(record *bolt.Bucket) error { return record.DeleteBucket([]byte(part)) }
	}
	add := func(part string, value any) func(*bolt.Bucket) error {
		return func(record *bolt.Bucket) error { return put(record, part, value) }
	}
	for name, c := range map[string]struct {
		change func(*bolt.Bucket) error
		want   string
	}{
		"no questions":   {drop(questionsKey), "is missing"},
		"no memory":      {drop(memoryKey), "is missing"},
		"another's info": {add(infoKey, Info{ID: lab}), "is filed under the wrong name"},
		"garbled info":   {add(infoKey, "text"), "the store is damaged"},
		"a strange part": {add("sweet", 1), `has an unknown part "sweet"`},
	} {
		t.Run(name, func(t *testing.T) {
			_, err := Open(altered(t, version1(t), func(tx *bolt.Tx) error {
				key, _ := tx.Bucket(snapshotsBucket).Cursor().First()
				return c.change(tx.Bucket(snapshotsBucket).Bucket(key))
			}))
			failsWith(t, err, c.want)
		})
	}
}

func TestAValueInPlaceOfARecordIsRefused(t *testing.T) {
	_, err := Open(altered(t, version1(t), func(tx *bolt.Tx) error { return put(tx.Bucket(snapshotsBucket), "a", 1) }))
	failsWith(t, err, `a part of snapshot "a" is missing`)
}

func FuzzDamage(f *testing.F) {
	f.Add(uint32(2*4096+10), byte(0x80), uint32(0), byte(0))
	f.Add(uint32(5*4096+23), byte(0x40), uint32(9*4096+12), byte(1))
	f.Fuzz(func(t *testing.T, first uint32, firstBits byte, second uint32, secondBits byte) {
		data := version1(t)
		data[int(first)%len(data)] ^= firstBits
		data[int(second)%len(data)] ^= secondBits
		_, err := contents(folderWith(t, data))
		if err != nil && !strings.Contains(err.Error(), "damaged") && !strings.Contains(err.Error(), "upgrade bfcov") {
			t.Errorf("the error does not name the cause: %v", err)
		}
	})
}
