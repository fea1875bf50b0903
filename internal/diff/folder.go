package diff

// This file reads a snapshot's folder, and what has changed in it, with no report.

import (
	"context"
	"fmt"
	"maps"
	"path"
	"path/filepath"
	"slices"

	"bfcov/internal/textfile"
)

// A Folder is a snapshot among the user's files.
type Folder struct {
	// Top is the repository's folder, or else the current one. Current and Root, the snapshot's, are within it.
	Top, Current, Root string
	// Files holds those that Batfish reads, by their paths in the snapshot.
	Files map[string][]byte

	checkout *Checkout
}

// ReadFolder reads the snapshot in a folder, through any symbolic links.
func ReadFolder(dir string) (*Folder, error) {
	c := &Checkout{}
	if err := c.findTop(); err != nil {
		return nil, err
	}
	f := &Folder{Top: c.top, Current: c.current, Root: c.given(dir), Files: map[string][]byte{}, checkout: c}
	real := c.real(f.Root)
	if real == "" {
		return nil, fmt.Errorf("there is no folder %s", dir)
	}
	if filepath.IsLocal(real) {
		f.Root = real
	}
	if !filepath.IsLocal(f.Root) {
		return nil, fmt.Errorf("%s is outside %s; run bfcov in the repository that has the snapshot and the suite",
			dir, c.top)
	}
	names, err := c.inputs(f.Root)
	if err != nil {
		return nil, err
	}
	if len(names) == 0 {
		return nil, fmt.Errorf("%s is not a snapshot: it has no configs folder with a file in it", dir)
	}
	for _, name := range names {
		f.Files[name], err = textfile.Read(c.onDisk(path.Join(f.Root, name)), maxConfig)
		if err != nil {
			return nil, err
		}
	}
	return f, nil
}

// Since is [Checkout.FromGit] for the folder. It finds no hunks, and does not look at other files.
func (f *Folder) Since(ctx context.Context, ref, settings string) (*Changes, error) {
	base, err := openMergeBase(ctx, f.Top, ref)
	if err != nil {
		return nil, err
	}
	defer base.close()
	// git diff would otherwise rewrite the user's index. It now lists files that were only touched.
	h, err := f.checkout.historyFrom(ctx, base, "-c", "diff.autoRefreshIndex=false")
	if err != nil {
		return nil, err
	}
	files, err := h.changesIn(ctx, f.Root)
	others := slices.Collect(maps.Keys(h.changed))
	return &Changes{Files: files, Exclusions: h.changesAnyExclusions(ctx, others, settings)}, err
}
