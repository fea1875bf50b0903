package store

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"strconv"

	bolt "go.etcd.io/bbolt"

	"bfcov/internal/tasks"
)

func damaged(path string, cause any) error {
	return fmt.Errorf("%s is damaged or is not a bfcov store (%v); move it away to start afresh", path, cause)
}

var errNewer = errors.New("upgrade bfcov")

// check fails unless a store is whole and of a known version. It opens the file read-only, since
// bbolt then reads no more than the pages that have a checksum.
func check(path string) error {
	db, err := open(path, true)
	if err != nil {
		return err
	}
	defer func() { _ = db.Close() }() // nothing is written
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer func() { _ = file.Close() }()
	err = tasks.Catch(func() error {
		return db.View(func(tx *bolt.Tx) error { return checkContents(tx, file) })
	})
	switch {
	case errors.Is(err, errNewer):
		return fmt.Errorf("%s %w", path, err)
	case err != nil:
		return damaged(path, err)
	}
	return nil
}

func checkContents(tx *bolt.Tx, file *os.File) error {
	if err := checkPages(tx, file); err != nil {
		return err
	}
	var faults []error // the check must be read to its end
	for fault := range tx.Check() {
		faults = append(faults, fault)
	}
	if len(faults) > 0 {
		return faults[0]
	}
	if first, _ := tx.Cursor().First(); first == nil {
		return nil // it was made, and never initialised
	}
	if err := checkVersion(tx); err != nil {
		return err
	}
	snapshots := tx.Bucket(snapshotsBucket)
	return snapshots.ForEach(func(key, _ []byte) error { return checkRecord(key, snapshots.Bucket(key)) })
}

func checkVersion(tx *bolt.Tx) error {
	if tx.Bucket(metaBucket) == nil || tx.Bucket(snapshotsBucket) == nil {
		return errors.New("it has no format version")
	}
	found, err := strconv.Atoi(string(tx.Bucket(metaBucket).Get(versionKey)))
	if err == nil && found > version {
		return fmt.Errorf("has format version %d and this bfcov reads up to %d; %w", found, version, errNewer)
	}
	return err
}

// checkRecord looks at the keys, which unlike the values have no checksum.
func checkRecord(key []byte, record *bolt.Bucket) error {
	if record == nil || record.Bucket([]byte(questionsKey)) == nil || record.Bucket([]byte(memoryKey)) == nil {
		return fmt.Errorf("a part of snapshot %q is missing", key)
	}
	var info Info
	if err := get(record, infoKey, &info); err != nil {
		return err
	}
	if !bytes.Equal(key, info.key()) {
		return fmt.Errorf("snapshot %q is filed under the wrong name", key)
	}
	return record.ForEach(func(part, _ []byte) error {
		switch string(part) {
		case infoKey, suiteKey, documentKey, detailsKey, questionsKey, memoryKey:
			return nil
		}
		return fmt.Errorf("snapshot %q has an unknown part %q", key, part)
	})
}
