// Package atomicfile replaces files whole or not at all.
package atomicfile

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"sync"

	"github.com/gofrs/flock"
)

// Write replaces a file with what fill writes, making its folder if need be.
func Write(path string, mode os.FileMode, fill func(io.Writer) error) error {
	var batch Batch
	defer batch.Discard()
	if err := batch.Add(path, mode, fill); err != nil {
		return err
	}
	return batch.Commit()
}

// A Batch writes several files aside, and replaces none until all are written.
type Batch struct {
	mu     sync.Mutex
	staged []stagedFile
}

// A stagedFile has been written to temp, and is to be moved to path.
type stagedFile struct{ temp, path string }

// Add writes a file's new content beside it. Calls may overlap.
func (b *Batch) Add(path string, mode os.FileMode, fill func(io.Writer) error) error {
	if err := b.add(path, mode, fill); err != nil {
		return fmt.Errorf("writing %s: %w", path, err)
	}
	return nil
}

func (b *Batch) add(path string, mode os.FileMode, fill func(io.Writer) error) error {
	dir := filepath.Dir(path)
	if err := os.MkdirAll(dir, 0o755); err != nil {
		return err
	}
	temp, err := os.CreateTemp(dir, "."+filepath.Base(path)+".*")
	if err != nil {
		return err
	}
	b.mu.Lock()
	b.staged = append(b.staged, stagedFile{temp: temp.Name(), path: path})
	b.mu.Unlock()

	buffered := bufio.NewWriterSize(temp, 1<<16)
	err = fill(buffered)
	if err == nil {
		err = buffered.Flush()
	}
	return errors.Join(err, temp.Chmod(mode), temp.Sync(), temp.Close())
}

// Commit moves the files into place.
func (b *Batch) Commit() error {
	// Two runs into one folder must not leave some files of each.
	if len(b.staged) > 1 {
		lock := flock.New(filepath.Join(filepath.Dir(b.staged[0].path), ".lock"), flock.SetPermissions(0o644))
		if lock.Lock() == nil { // some file systems have no locks, and each file is whole anyway
			defer func() { _ = lock.Unlock() }()
		}
	}
	for len(b.staged) > 0 {
		file := b.staged[0]
		if err := os.Rename(file.temp, file.path); err != nil {
			return err
		}
		b.staged = b.staged[1:]
	}
	return nil
}

// Discard removes what has not been committed.
func (b *Batch) Discard() {
	for _, file := range b.staged {
		_ = os.Remove(file.temp) // a hidden leftover is all that a failure can cost
	}
	b.staged = nil
}
