package diff

// This file finds a report's snapshot among the user's files.

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"bfcov/internal/report"
	"bfcov/internal/textfile"
)

const (
	maxConfig = 512 << 20
	// mostFolders bounds the search for a snapshot, and the folders of one.
	mostFolders = 100_000
)

// A Checkout is the user's files.
type Checkout struct {
	report *report.Report
	// top is the repository's folder, or else the current one. The paths below are relative to it.
	top, current string
	// snapshots holds the folder with the report's files, or several if they are alike. It is empty if there is none.
	snapshots []*snapshot
}

// A snapshot is a folder, compared with the report.
type snapshot struct {
	root string
	// The report's files are sorted into these.
	alike, other, missing []string
}

// Find looks for the report's snapshot at its path prefix, or with none in the whole repository.
func Find(r *report.Report) (*Checkout, error) {
	c := &Checkout{report: r}
	if err := c.findTop(); err != nil {
		return nil, err
	}
	if r.PathPrefix != "" {
		c.choose(c.prefixed())
	}
	if c.Found() {
		return c, nil
	}
	roots := c.search()
	if r.PathPrefix == "" {
		c.choose(roots)
		return c, nil
	}
	// A prefix may be only the end of the folder's path.
	c.choose(endingIn(r.PathPrefix, roots))
	if c.Found() {
		return c, nil
	}
	c.choose(roots)
	if c.Found() {
		return nil, fmt.Errorf("path-prefix is %s, but the report's files are in %s", r.PathPrefix, c.snapshots[0].root)
	}
	return c, nil
}

func endingIn(end string, roots []string) []string {
	end = "/" + path.Clean(filepath.ToSlash(end))
	return slices.DeleteFunc(slices.Clone(roots), func(root string) bool { return !strings.HasSuffix("/"+root, end) })
}

func (c *Checkout) findTop() error {
	current, err := os.Getwd()
	if err == nil {
		current, err = filepath.EvalSymlinks(current)
	}
	if err != nil {
		return err
	}
	c.top = topOf(current)
	c.current = c.relative(current)
	return nil
}

// topOf returns the folder of the repository that a folder is in, or else that folder.
func topOf(current string) string {
	for dir := current; ; dir = filepath.Dir(dir) {
		if _, err := os.Lstat(filepath.Join(dir, ".git")); err == nil {
			return dir
		}
		if dir == filepath.Dir(dir) {
			return current
		}
	}
}

func (c *Checkout) onDisk(file string) string { return filepath.Join(c.top, filepath.FromSlash(file)) }

func (c *Checkout) relative(absolute string) string {
	relative, err := filepath.Rel(c.top, absolute)
	if err != nil { // another drive
		return absolute
	}
	return filepath.ToSlash(relative)
}

// real follows symbolic links. It returns "" if there is no such file.
func (c *Checkout) real(file string) string {
	target, err := filepath.EvalSymlinks(c.onDisk(file))
	if err != nil {
		return ""
	}
	return c.relative(target)
}

// given returns a path that the user gave.
func (c *Checkout) given(file string) string {
	if !filepath.IsAbs(file) {
		return path.Join(c.current, filepath.ToSlash(file))
	}
	if inside := c.relative(file); filepath.IsLocal(inside) {
		return inside
	}
	return cmp.Or(c.real(c.relative(file)), c.relative(file))
}

// prefixed returns what the path prefix may mean, from the current folder and from each above it.
func (c *Checkout) prefixed() []string {
	roots := []string{c.given(c.report.PathPrefix)}
	if filepath.IsAbs(c.report.PathPrefix) {
		return roots
	}
	for dir := c.current; dir != "."; {
		dir = path.Dir(dir)
		roots = append(roots, path.Join(dir, filepath.ToSlash(c.report.PathPrefix)))
	}
	return roots
}

var unsearched = []string{".git", "site-packages", "node_modules"}

// search returns the folders that have one for devices' files, the shallowest first.
func (c *Checkout) search() (roots []string) {
	queue := []string{"."}
	for i := 0; i < len(queue) && i < mostFolders; i++ {
		entries, _ := os.ReadDir(c.onDisk(queue[i])) // a folder that cannot be read has no snapshot
		for _, entry := range entries {
			if slices.Contains(deviceFolders, entry.Name()) {
				roots = append(roots, queue[i])
			}
			if entry.IsDir() && !slices.Contains(unsearched, entry.Name()) {
				queue = append(queue, path.Join(queue[i], entry.Name()))
			}
		}
	}
	return slices.Compact(roots)
}

// choose keeps the folders that are most like the report.
func (c *Checkout) choose(roots []string) {
	for _, root := range roots {
		s := c.compare(root)
		if len(s.alike)+len(s.other) == 0 {
			continue
		}
		switch {
		case !c.Found() || s.compareTo(c.snapshots[0]) > 0:
			c.snapshots = []*snapshot{s}
		case s.compareTo(c.snapshots[0]) == 0:
			c.snapshots = append(c.snapshots, s)
		}
	}
}

// compareTo is positive if s is more like the report than rival is.
func (s *snapshot) compareTo(rival *snapshot) int {
	return cmp.Or(len(s.alike)-len(rival.alike), len(s.other)-len(rival.other))
}

func (c *Checkout) compare(root string) *snapshot {
	s := &snapshot{root: root}
	for _, file := range c.report.Files {
		lines, err := c.read(path.Join(root, file.Path))
		switch {
		case errors.Is(err, fs.ErrNotExist):
			s.missing = append(s.missing, file.Path)
		case err == nil && report.Digest(lines) == file.SHA256:
			s.alike = append(s.alike, file.Path)
		default:
			s.other = append(s.other, file.Path)
		}
	}
	return s
}

func (c *Checkout) isFile(file string) bool {
	info, err := os.Stat(c.onDisk(file))
	return err == nil && info.Mode().IsRegular()
}

func (c *Checkout) read(file string) ([]string, error) {
	if !c.isFile(file) {
		return nil, fmt.Errorf("%s: %w", file, fs.ErrNotExist)
	}
	data, err := textfile.Read(c.onDisk(file), maxConfig)
	return textfile.Lines(data), err
}

// Found reports whether any of the report's files is there.
func (c *Checkout) Found() bool { return len(c.snapshots) > 0 }
