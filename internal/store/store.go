// Package store keeps the daemon's state in one bbolt file. Every change is on disk when its call returns.
package store

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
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
func Open(dir string) (*Store, error) {
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return nil, err
	}
	path := filepath.Join(dir, fileName)
	if file, err := os.Stat(path); err == nil && file.Size() > 0 {
		if err := check(path); err != nil {
			return nil, err
		}
	}
	db, err := open(path, false)
	if err != nil {
		return nil, err
	}
	db.MaxBatchDelay = 2 * time.Millisecond
	if err := db.Update(initialise); err != nil {
		return nil, errors.Join(err, db.Close())
	}
	return &Store{db}, nil
}

func open(path string, readOnly bool) (*bolt.DB, error) {
	db, err := bolt.Open(path, 0o600, &bolt.Options{Timeout: 2 * time.Second, ReadOnly: readOnly})
	var system *os.PathError
	switch {
	case errors.Is(err, bolterrors.ErrTimeout):
		return nil, fmt.Errorf("%s is in use by another bfcov serve", path)
	case errors.As(err, &system):
		return nil, err
	case err != nil:
		return nil, damaged(path, err)
	}
	return db, nil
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
