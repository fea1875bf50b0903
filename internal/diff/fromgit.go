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

var errNotHere = errors.New(
	"none of the report's files is in this repository, so git cannot tell which of their lines changed")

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
		return nil, errNotHere
	}
	h, err := c.historyFrom(ctx, base)
	if err != nil {
		return nil, err
	}
	changes := &Changes{}
	h.dropUnseenCopies()
	for _, s := range h.snapshots {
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
	changes.Exclusions = h.changesAnyExclusions(ctx, others, settings)
	return changes, c.sortOthers(changes, others)
}

func (h *history) changesAnyExclusions(ctx context.Context, files []string, settings string) bool {
	return slices.ContainsFunc(files, func(file string) bool {
		return h.isSettings(file, settings) && h.changesExclusions(ctx, file)
	})
}

func (h *history) changesExclusions(ctx context.Context, settings string) bool {
	old, err := h.base.read(ctx, settings, false)
	now, _ := h.read(settings) // if it is gone, it excludes nothing
	return err != nil || !sameExclusions(old, now)
}

// historyFrom takes any options for git itself.
func (c *Checkout) historyFrom(ctx context.Context, base *commit, options ...string) (*history, error) {
	h := &history{
		Checkout: c,
		base:     base,
		visible:  map[string]bool{},
		changed:  map[string]bool{},
		renamed:  map[string]string{},
	}
	tracked, fresh, listErr := listFiles(ctx, h.top)
	for _, file := range slices.Concat(tracked, fresh) {
		h.visible[file] = true
	}
	for _, file := range fresh {
		h.changed[file] = true
	}
	compare := []string{"diff", "-z", "--name-status", "--find-renames", "--no-ext-diff", base.id, "--"}
	output, err := git(ctx, h.top, slices.Concat(options, compare)...)
	// Each is a status and a path, or for a rename two paths.
	for rest := fields(output); len(rest) >= 2; {
		status, file := rest[0], rest[1]
		rest = rest[2:]
		h.changed[file] = true
		if status[0] == 'R' && len(rest) > 0 {
			h.changed[rest[0]] = true
			h.renamed[rest[0]] = file
			rest = rest[1:]
		}
	}
	return h, errors.Join(listErr, err)
}

// dropUnseenCopies leaves out the copies of the snapshot that git does not see, if it sees another.
func (h *history) dropUnseenCopies() {
	var seen []*snapshot
	for _, s := range h.snapshots {
		isVisible := func(file string) bool { return h.visible[h.real(path.Join(s.root, file))] }
		if slices.ContainsFunc(s.alike, isVisible) {
			seen = append(seen, s)
		}
	}
	if len(seen) > 0 {
		h.snapshots = seen
	}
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
	existed := set(before)
	gone := set(before)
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
		lines, err := h.read(shown)
		if err != nil {
			return nil, err
		}
		change := Change{Path: file, Shown: shown, New: lines, Whole: true}
		was := shown
		if !existed[file] {
			was = h.origin(change, origins, len(before) == 0)
			delete(gone, origins.inSnapshot[was])
		}
		if err := h.readOld(ctx, &change, was); err != nil {
			return nil, err
		}
		if change.Unseen != "" || change.Path != change.OldPath || !slices.Equal(change.Old, change.New) {
			changes = append(changes, change)
		}
	}
	deleted, err := h.deletions(ctx, root, gone)
	return append(changes, deleted...), err
}

func (h *history) deletions(ctx context.Context, root string, gone map[string]bool) ([]Change, error) {
	var changes []Change
	for _, file := range slices.Sorted(maps.Keys(gone)) {
		shown := path.Join(root, file)
		delete(h.changed, shown)
		lines, err := h.base.read(ctx, shown, true)
		if err != nil {
			return nil, err
		}
		changes = append(changes, Change{OldPath: file, Shown: shown, Old: lines, Whole: true})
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

// An originIndex holds the files that are gone from a snapshot, for those that were only renamed.
type originIndex struct {
	// inSnapshot maps each one's path in the repository to that in the snapshot, and byDigest its text to the former.
	inSnapshot, byDigest map[string]string
}

func (h *history) origins(ctx context.Context, root string, gone map[string]bool) (originIndex, error) {
	origins := originIndex{inSnapshot: map[string]string{}, byDigest: map[string]string{}}
	for file := range gone {
		shown := path.Join(root, file)
		lines, err := h.base.read(ctx, shown, false)
		if err != nil {
			return originIndex{}, err
		}
		origins.inSnapshot[shown] = file
		origins.byDigest[report.Digest(lines)] = shown
	}
	return origins, nil
}

// origin returns the earlier path of a file that is new at its own, or "". A file that comes from
// outside the snapshot is new to the network, unless the whole snapshot has moved.
func (h *history) origin(change Change, origins originIndex, snapshotIsNew bool) string {
	was := h.renamed[change.Shown]
	movedWithSnapshot := snapshotIsNew && inputSuffix(was) != ""
	if origins.inSnapshot[was] != "" || movedWithSnapshot {
		return was
	}
	digest := report.Digest(change.New)
	was = origins.byDigest[digest]
	delete(origins.byDigest, digest) // a second copy is new
	return was
}

func (h *history) readOld(ctx context.Context, change *Change, was string) (err error) {
	real := h.real(change.Shown)
	for _, accounted := range []string{change.Shown, real, was} {
		delete(h.changed, accounted)
	}
	if !h.visible[real] {
		*change = Change{Path: change.Path, OldPath: change.Path, Shown: change.Shown, Unseen: untracked}
		return nil
	}
	if was == "" {
		return nil
	}
	change.OldPath = inputSuffix(was)
	if within, ours := h.within(was); ours && isInput(within) {
		change.OldPath = within
	}
	// A filter costs a process, so it runs only on a file that seems to differ.
	change.Old, err = h.base.read(ctx, was, false)
	if err == nil && !slices.Equal(change.Old, change.New) {
		change.Old, err = h.base.read(ctx, was, true)
	}
	return err
}
