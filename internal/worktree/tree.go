// Package worktree makes throwaway copies of the user's files, in which a command can do no harm to them.
package worktree

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"path"
	"path/filepath"
	"slices"
)

const (
	mostFiles = 500_000
	mostBytes = 4 << 30
	// copyPrefix starts the name of each copy's folder, which may itself be in the tree.
	copyPrefix = "bfcov-copy-"
)

var unwanted = []string{".git", "__pycache__", ".pytest_cache", ".mypy_cache", ".ruff_cache"}

// A Tree lists what is in a folder.
type Tree struct {
	top string
	// entries are by their paths from the top, with slashes.
	entries map[string]entry
	size    int64

	skipped []string
	// given holds the files whose text the caller has, and above the folders that they are in.
	given, above map[string]bool
}

// An entry is a folder, a file or a link.
type entry struct {
	source string
	info   fs.FileInfo
	// link, if not empty, is what it points to: a path from the top, or an absolute one.
	link string
}

// Scan lists the files under top, which has no link in its path. It leaves out the skipped ones, and the
// given ones, which [Copy.Reset] is to write.
func Scan(top string, given, skipped []string) (*Tree, error) {
	t := &Tree{top: top, entries: map[string]entry{}, given: map[string]bool{}, above: map[string]bool{}}
	for _, name := range skipped {
		absolute, _ := filepath.Abs(name) // the current folder is known
		if real, err := filepath.EvalSymlinks(absolute); err == nil {
			t.skipped = append(t.skipped, real)
		}
	}
	for _, name := range given {
		t.given[name] = true
		for dir := path.Dir(name); dir != "."; dir = path.Dir(dir) {
			t.above[dir] = true
		}
	}
	return t, t.scan(".", []string{top})
}

// scan takes the real folders that lead to a name, so that a loop of links ends.
func (t *Tree) scan(name string, within []string) error {
	dir := within[len(within)-1]
	children, err := os.ReadDir(dir)
	if errors.Is(err, fs.ErrPermission) {
		return nil // nor could the command read it
	}
	for _, child := range children {
		isCopy, _ := path.Match(copyPrefix+"*", child.Name())
		if err == nil && !isCopy && !slices.Contains(unwanted, child.Name()) {
			err = t.add(path.Join(name, child.Name()), filepath.Join(dir, child.Name()), within)
		}
	}
	return err
}

func (t *Tree) add(name, source string, within []string) error {
	real, err := filepath.EvalSymlinks(source)
	if err != nil || t.given[name] || slices.Contains(t.skipped, real) && !t.above[name] {
		return nil // a link to nothing would let the command make its target
	}
	info, err := os.Stat(real)
	if err != nil {
		return err
	}
	e := entry{source: real, info: info}
	inside, _ := filepath.Rel(t.top, real) // it is empty on another drive
	switch {
	case real != source && filepath.IsLocal(inside) && !t.above[name]:
		e.link = filepath.ToSlash(inside)
	case isEnvironment(real) && !t.above[name]:
		e.link = real
	case info.Mode().IsRegular():
		t.size += info.Size()
	case !info.IsDir() || slices.Contains(within, real):
		return nil
	}
	t.entries[name] = e
	if len(t.entries) > mostFiles || t.size > mostBytes {
		return fmt.Errorf("%s is too large to copy: over %d files or %d GiB", t.top, mostFiles, mostBytes>>30)
	}
	if e.link != "" || !info.IsDir() {
		return nil
	}
	return t.scan(name, append(within, real))
}

// isEnvironment tells a Python environment, which is large, and works only where it was made.
func isEnvironment(dir string) bool {
	return slices.ContainsFunc([]string{"pyvenv.cfg", "conda-meta"}, func(mark string) bool {
		_, err := os.Stat(filepath.Join(dir, mark))
		return err == nil
	})
}

// outputs are the kinds of file that runs write, and tests do not read.
var outputs = []string{".md", ".log", ".out", ".xml"}

// Digest changes with any file that may bear on what the tests do.
func (t *Tree) Digest() string {
	hash := sha256.New()
	for _, name := range slices.Sorted(maps.Keys(t.entries)) {
		e := t.entries[name]
		if e.info.IsDir() || slices.Contains(outputs, path.Ext(name)) {
			continue
		}
		_, _ = fmt.Fprintf(hash, "%q %d ", name, e.info.Size())
		if file, err := os.Open(e.source); err == nil { // what cannot be read is not copied either
			_, _ = io.Copy(hash, file)
			_ = file.Close()
		}
	}
	return fmt.Sprintf("%x", hash.Sum(nil))
}
