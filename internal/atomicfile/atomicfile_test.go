package atomicfile

import (
	"errors"
	"io"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"github.com/gofrs/flock"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Error(err)
	}
}

func text(content string) func(io.Writer) error {
	return func(w io.Writer) error {
		_, err := io.WriteString(w, content)
		return err
	}
}

// wantFiles checks all that a folder holds, hidden files too.
func wantFiles(t *testing.T, dir string, want map[string]string) {
	t.Helper()
	entries, err := os.ReadDir(dir)
	must(t, err)
	got := map[string]string{}
	for _, entry := range entries {
		data, _ := os.ReadFile(filepath.Join(dir, entry.Name())) // a folder counts as empty
		got[entry.Name()] = string(data)
	}
	if !maps.Equal(got, want) {
		t.Errorf("the folder holds %q, want %q", got, want)
	}
}

func TestWriteMakesOrReplacesAFileWithItsMode(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "new", "folder")
	path := filepath.Join(dir, "a")
	for _, mode := range []fs.FileMode{0o644, 0o600, 0o640} {
		must(t, Write(path, mode, text(mode.String())))
		wantFiles(t, dir, map[string]string{"a": mode.String()})
		if info, err := os.Stat(path); err != nil || info.Mode() != mode {
			t.Errorf("got %v and %v, want %v", info, err, mode)
		}
	}
}

func TestAFailedWriteLeavesTheOldFileAndNothingElse(t *testing.T) {
	dir := t.TempDir()
	path := filepath.Join(dir, "a")
	must(t, Write(path, 0o644, text("old")))
	err := Write(path, 0o644, func(w io.Writer) error {
		return errors.Join(text(strings.Repeat("new", 1<<16))(w), io.ErrShortWrite)
	})
	if !errors.Is(err, io.ErrShortWrite) || err.Error() != "writing "+path+": short write" {
		t.Errorf("got %v", err)
	}
	wantFiles(t, dir, map[string]string{"a": "old"})
}

func TestAPathThatCannotBeWrittenIsNamed(t *testing.T) {
	dir := t.TempDir()
	must(t, Write(filepath.Join(dir, "file"), 0o644, text("old")))
	must(t, os.Mkdir(filepath.Join(dir, "folder"), 0o755))
	for _, name := range []string{"file/a", "folder", strings.Repeat("long", 100)} {
		path := filepath.Join(dir, name)
		if err := Write(path, 0o644, text("new")); err == nil || !strings.Contains(err.Error(), path) {
			t.Errorf("%s: got %v", name, err)
		}
	}
	wantFiles(t, dir, map[string]string{"file": "old", "folder": ""})
}

// stage adds files to a batch, all at once. Each holds its name.
func stage(t *testing.T, dir string, names ...string) *Batch {
	t.Helper()
	var batch Batch
	var adding sync.WaitGroup
	for _, name := range names {
		adding.Go(func() { must(t, batch.Add(filepath.Join(dir, name), 0o644, text(name))) })
	}
	adding.Wait()
	return &batch
}

func TestABatchShowsNothingUntilItIsCommitted(t *testing.T) {
	dir := t.TempDir()
	batch := stage(t, dir, "a", "b")
	entries, err := os.ReadDir(dir)
	must(t, err)
	starts := func(i int, prefix string) bool { return strings.HasPrefix(entries[i].Name(), prefix) }
	if len(entries) != 2 || !starts(0, ".a.") || !starts(1, ".b.") {
		t.Errorf("got %v, want two hidden files", entries)
	}

	must(t, batch.Commit())
	must(t, batch.Commit())
	batch.Discard()
	wantFiles(t, dir, map[string]string{"a": "a", "b": "b", ".lock": ""})

	lock := flock.New(filepath.Join(dir, ".lock"))
	if free, err := lock.TryLock(); !free {
		t.Errorf("the folder is still locked: %v", err)
	}
	must(t, lock.Unlock())
}

func TestADiscardedBatchLeavesNothing(t *testing.T) {
	dir := t.TempDir()
	batch := stage(t, dir, "a", "b")
	batch.Discard()
	must(t, batch.Commit())
	wantFiles(t, dir, nil)
}
