// Package store keeps the daemon's state in one bbolt file. Every change is on disk when its call returns.
package store

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime/debug"
	"strconv"
	"time"

	bolt "go.etcd.io/bbolt"
	bolterrors "go.etcd.io/bbolt/errors"
)

const (
	fileName = "bfcov.db"
	version  = 1
)

var (
	metaBucket      = []byte("meta")
	snapshotsBucket = []byte("snapshots")
	versionKey      = []byte("version")
)

// A Store is safe for concurrent use. Only one process can have it open.
type Store struct{ db *bolt.DB }

// Open opens the store in a folder, making both if need be. The file holds configurations whole,
// so only its owner may read it.
func Open(dir string) (s *Store, err error) {
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return nil, err
	}
	path := filepath.Join(dir, fileName)
	// bbolt panics, or faults in its memory map, on some kinds of damage.
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() {
		if cause := recover(); cause != nil {
			s, err = nil, damaged(path, cause)
		}
	}()
	db, err := bolt.Open(path, 0o600, &bolt.Options{Timeout: 2 * time.Second})
	var system *os.PathError
	switch {
	case errors.Is(err, bolterrors.ErrTimeout):
		return nil, fmt.Errorf("%s is in use by another bfcov serve", path)
	case errors.As(err, &system):
		return nil, err
	case err != nil:
		return nil, damaged(path, err)
	}
	db.MaxBatchDelay = 2 * time.Millisecond
	if err = db.View(func(tx *bolt.Tx) error { return check(tx, path) }); err == nil {
		err = db.Update(initialise)
	}
	if err != nil {
		return nil, errors.Join(err, db.Close())
	}
	return &Store{db}, nil
}

func damaged(path string, cause any) error {
	return fmt.Errorf("%s is damaged or is not a bfcov store (%v); move it away to start afresh", path, cause)
}

func check(tx *bolt.Tx, path string) error {
	if file, err := os.Stat(path); err != nil {
		return err
	} else if file.Size() < tx.Size() {
		return damaged(path, "it is cut short")
	}
	var faults []error
	for fault := range tx.Check() {
		faults = append(faults, fault)
	}
	if len(faults) > 0 {
		return damaged(path, faults[0])
	} else if first, _ := tx.Cursor().First(); first == nil {
		return nil
	} else if tx.Bucket(metaBucket) == nil || tx.Bucket(snapshotsBucket) == nil {
		return damaged(path, "it has no format version")
	}
	found, err := strconv.Atoi(string(tx.Bucket(metaBucket).Get(versionKey)))
	if err != nil {
		return damaged(path, err)
	} else if found > version {
		return fmt.Errorf("%s has format version %d and this bfcov reads up to %d; upgrade bfcov", path, found, version)
	}
	return nil
}

func initialise(tx *bolt.Tx) error {
	meta, err := tx.CreateBucketIfNotExists(metaBucket)
	if err != nil {
		return err
	}
	_, err = tx.CreateBucketIfNotExists(snapshotsBucket)
	return errors.Join(err, meta.Put(versionKey, []byte(strconv.Itoa(version))))
}

// Close releases the file.
func (s *Store) Close() error { return s.db.Close() }
