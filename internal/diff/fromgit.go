package diff

import (
	"context"
	"errors"
	"maps"
	"path"
	"slices"

	"bfcov/internal/report"
)

const untracked = "git does not track it: it is ignored, in a submodule, or outside the repository"

// A history compares a checkout with a commit.
type history struct {
	*Checkout
	base *commit
	// visible holds the files that git tracks or would offer to.
	visible map[string]bool
	// changed holds the paths that git says have changed, less those that have been accounted for.
	changed map[string]bool
	// renamed maps a path to the one that it had.
	renamed map[string]string
}

// FromGit returns what has changed since the current branch left a ref, committed or not. It goes by
// the text that Batfish would read at each path of the snapshot, so no link or new file hides a change.
func (c *Checkout) FromGit(ctx context.Context, ref, settings string) (*Changes, error) {
	base, err := openMergeBase(ctx, c.top, ref)
	if err != nil {
		return nil, err
	}
	defer base.close()
	if !c.Found() {
		return nil, errors.New("none of the report's files is in this repository, so git cannot tell which of their lines changed")
	}
	h := &history{Checkout: c, base: base, visible: map[string]bool{}, changed: map[string]bool{}, renamed: map[string]string{}}
	if err := h.list(ctx); err != nil {
		return nil, err
	}
	changes := &Changes{}
	for _, s := range h.tracked() {
		files, err := h.changesIn(ctx, s.root)
		if err != nil {
			return nil, err
		}
		changes.Files = append(changes.Files, files...)
	}
	if err := findHunks(ctx, changes.Files); err != nil {
		return nil, err
	}
	others := slices.Sorted(maps.Keys(h.changed))
	for _, file := range others {
		if c.isSettings(file, settings) {
			old, oldErr := base.read(ctx, file, false)
			now, _ := c.read(file) // if it is gone, it excludes nothing
			changes.Exclusions = changes.Exclusions || oldErr != nil || !slices.Equal(exclusionLines(old), exclusionLines(now))
		}
	}
	return changes, c.sortOthers(changes, others)
}

func (h *history) list(ctx context.Context) error {
	tracked, fresh, listErr := listFiles(ctx, h.top)
	statuses, statusErr := git(ctx, h.top, "diff", "-z", "--name-status", "--find-renames", "--no-ext-diff", h.base.id, "--")
	for _, file := range tracked {
		h.visible[file] = true
	}
	for _, file := range fresh {
		h.visible[file], h.changed[file] = true, true
	}
	// Each is a status and a path, or for a rename two paths.
	for rest := fields(statuses); len(rest) >= 2; rest = rest[2:] {
		h.changed[rest[1]] = true
		if rest[0][0] == 'R' && len(rest) > 2 {
			h.changed[rest[2]], h.renamed[rest[2]] = true, rest[1]
			rest = rest[1:]
		}
	}
	return errors.Join(listErr, statusErr)
}

// tracked leaves out the copies of the snapshot that git does not see, if it sees another.
func (h *history) tracked() []*snapshot {
	seen := slices.DeleteFunc(slices.Clone(h.snapshots), func(s *snapshot) bool {
		return !slices.ContainsFunc(s.alike, func(file string) bool { return h.visible[h.real(path.Join(s.root, file))] })
	})
	if len(seen) > 0 {
		h.snapshots = seen
	}
	return h.snapshots
}

func (h *history) changesIn(ctx context.Context, root string) ([]Change, error) {
	now, err := h.inputs(root)
	if err != nil {
		return nil, err
	}
	before, err := h.base.inputs(root)
	if err != nil {
		return nil, err
	}
	existed, gone := set(before), set(before)
	for _, file := range now {
		delete(gone, file)
	}
	origins, err := h.origins(ctx, root, gone)
	if err != nil {
		return nil, err
	}
	var changes []Change
	for _, file := range now {
		shown := path.Join(root, file)
		change := Change{Path: file, Shown: shown, Whole: true}
		if change.New, err = h.read(shown); err != nil {
			return nil, err
		}
		was := shown
		if !existed[file] {
			was = h.origin(change, origins, len(before) == 0)
			delete(gone, origins[was])
		}
		if err := h.readOld(ctx, &change, was); err != nil {
			return nil, err
		}
		if change.Unseen != "" || change.Path != change.OldPath || !slices.Equal(change.Old, change.New) {
			changes = append(changes, change)
		}
	}
	for _, file := range slices.Sorted(maps.Keys(gone)) {
		change := Change{OldPath: file, Shown: path.Join(root, file), Whole: true}
		delete(h.changed, change.Shown)
		if change.Old, err = h.base.read(ctx, change.Shown, true); err != nil {
			return nil, err
		}
		changes = append(changes, change)
	}
	return changes, nil
}

func set(items []string) map[string]bool {
	all := map[string]bool{}
	for _, item := range items {
		all[item] = true
	}
	return all
}

// origins indexes the files that are gone from a snapshot, for those that were only renamed. It maps
// each one's path in the repository to that in the snapshot, and its digest to the former.
func (h *history) origins(ctx context.Context, root string, gone map[string]bool) (map[string]string, error) {
	origins := map[string]string{}
	for file := range gone {
		lines, err := h.base.read(ctx, path.Join(root, file), false)
		if err != nil {
			return nil, err
		}
		origins[path.Join(root, file)], origins[report.Digest(lines)] = file, path.Join(root, file)
	}
	return origins, nil
}

// origin returns the earlier path of a file that is new at its own, or "". A file that comes from
// outside the snapshot is new to the network, unless the whole snapshot has moved.
func (h *history) origin(change Change, origins map[string]string, snapshotIsNew bool) string {
	was := h.renamed[change.Shown]
	if origins[was] != "" || snapshotIsNew && inputSuffix(was) != "" {
		return was
	}
	digest := report.Digest(change.New)
	was = origins[digest]
	delete(origins, digest) // a second copy is new
	return was
}

func (h *history) readOld(ctx context.Context, change *Change, was string) (err error) {
	real := h.real(change.Shown)
	for _, accounted := range []string{change.Shown, real, was} {
		delete(h.changed, accounted)
	}
	if !h.visible[real] {
		change.OldPath, change.New, change.Whole, change.Unseen = change.Path, nil, false, untracked
		return nil
	}
	if was == "" {
		return nil
	}
	change.OldPath = inputSuffix(was)
	if within, ours := h.within(was); ours && isInput(within) {
		change.OldPath = within
	}
	change.Old, err = h.base.read(ctx, was, false)
	if err == nil && !slices.Equal(change.Old, change.New) {
		change.Old, err = h.base.read(ctx, was, true)
	}
	return err
}
