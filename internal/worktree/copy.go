package worktree

import (
	"bytes"
	"context"
	"errors"
	"io"
	"io/fs"
	"maps"
	"os"
	"path"
	"path/filepath"
	"slices"
)

// A Copy is a tree in a temporary folder that only the user can read.
type Copy struct {
	// Dir stands for the tree's top. Spare is a folder beside it, which goes with it.
	Dir, Spare string

	tree *Tree
	// root keeps every write within Dir.
	root *os.Root
	// placed holds each path as it was when it was written, and files the text of the given ones.
	placed map[string]fs.FileInfo
	files  map[string][]byte
}

// Copy makes a copy that has only the history in it, until it is reset.
func (t *Tree) Copy(ctx context.Context) (*Copy, error) {
	spare, err := os.MkdirTemp("", copyPrefix)
	if err != nil {
		return nil, err
	}
	c := &Copy{Spare: spare, tree: t, placed: map[string]fs.FileInfo{}}
	c.Dir = filepath.Join(spare, "tree", filepath.Base(t.top))
	err = os.MkdirAll(c.Dir, 0o700)
	if err == nil {
		c.root, err = os.OpenRoot(c.Dir)
	}
	if err == nil {
		err = c.borrowHistory(ctx)
	}
	if err != nil {
		c.Remove()
		return nil, err
	}
	return c, nil
}

// Remove has nothing to report: what is left is in the temporary folder.
func (c *Copy) Remove() {
	if c.root != nil {
		_ = c.root.Close()
	}
	_ = os.RemoveAll(c.Spare)
}

// Reset makes the copy hold the tree and some files, and nothing that an earlier command has left.
func (c *Copy) Reset(files map[string][]byte) error {
	intact, err := c.clean(files)
	c.files = files
	names := slices.AppendSeq(slices.Collect(maps.Keys(c.tree.entries)), maps.Keys(files))
	slices.Sort(names)
	for _, name := range names {
		if err == nil && !intact[name] {
			err = c.place(name)
		}
	}
	return err
}

// clean removes all that is not as it should be, and returns the rest.
func (c *Copy) clean(files map[string][]byte) (map[string]bool, error) {
	intact := map[string]bool{}
	return intact, fs.WalkDir(c.root.FS(), ".", func(name string, found fs.DirEntry, err error) error {
		if name == "." || err != nil {
			return err
		}
		text, given := files[name]
		_, listed := c.tree.entries[name]
		intact[name] = (listed || given && bytes.Equal(text, c.files[name])) && c.untouched(name)
		if !intact[name] && name != ".git" {
			err = c.root.RemoveAll(name)
		}
		if !intact[name] && err == nil && found.IsDir() {
			return fs.SkipDir
		}
		return err
	})
}

func (c *Copy) untouched(name string) bool {
	was := c.placed[name]
	is, err := c.root.Lstat(name)
	if err != nil || was == nil || is.Mode() != was.Mode() {
		return false
	}
	return is.IsDir() || is.Size() == was.Size() && is.ModTime().Equal(was.ModTime())
}

func (c *Copy) place(name string) (err error) {
	text, given := c.files[name]
	switch e := c.tree.entries[name]; {
	case given:
		err = errors.Join(c.root.MkdirAll(path.Dir(name), 0o700), c.root.WriteFile(name, text, 0o600))
	case filepath.IsAbs(e.link):
		err = c.root.Symlink(e.link, name)
	case e.link != "":
		err = c.root.Symlink(filepath.Join(c.Dir, e.link), name)
	case e.info.IsDir():
		err = c.root.Mkdir(name, 0o700)
	default:
		err = c.copyFile(name, e)
	}
	c.placed[name], _ = c.root.Lstat(name) // one that is not there is placed again
	return err
}

func (c *Copy) copyFile(name string, e entry) error {
	from, err := os.Open(e.source)
	if errors.Is(err, fs.ErrPermission) || errors.Is(err, fs.ErrNotExist) {
		return nil // nor could the command read it
	}
	if err != nil {
		return err
	}
	defer func() { _ = from.Close() }()
	to, err := c.root.OpenFile(name, os.O_CREATE|os.O_EXCL|os.O_WRONLY, e.info.Mode().Perm())
	if err != nil {
		return err
	}
	_, err = io.Copy(to, from)
	return errors.Join(err, to.Close(), c.root.Chtimes(name, e.info.ModTime(), e.info.ModTime()))
}

// Rewritten reports whether a path has other text than Reset gave it, or has some though it gave none.
func (c *Copy) Rewritten(name string) bool {
	text, err := c.root.ReadFile(name)
	want, given := c.files[name]
	return err == nil && (!given || !bytes.Equal(text, want))
}
