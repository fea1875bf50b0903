package diff

import (
	"cmp"
	"context"
	"fmt"
	"path"
	"slices"
)

// These say why a patch does not tell what changed in a file.
const (
	unshownLines = "the patch does not show its lines; use --git, git diff --text or diff -N"
	notInPatch   = "it is untracked, and the patch leaves it out; use --git"
	goneUnshown  = "it is gone, and the patch does not show its lines"
	partlyShown  = "the patch does not show all its lines"
	changedLink  = "it is a symbolic link that changed; use --git"
	movedIn      = "it was moved into the snapshot, and the patch does not show its lines; use --git"
)

// FromPatch returns what a patch does to the snapshot.
func (c *Checkout) FromPatch(ctx context.Context, patch Patch, settings string) (*Changes, error) {
	p, err := c.placer()
	if err != nil {
		return nil, err
	}
	changes := &Changes{}
	var others []string
	for _, file := range patch {
		inputs, err := p.changes(file)
		if err != nil {
			return nil, err
		}
		changes.Files = append(changes.Files, inputs...)
		if len(inputs) > 0 {
			continue
		}
		other := cmp.Or(p.existing(file.name()), file.name())
		others = append(others, other)
		if c.isSettings(other, settings) && p.changesExclusions(file) {
			changes.Exclusions = true
		}
	}
	if !c.Found() {
		return changes, nil
	}
	changes.Files = append(changes.Files, p.leftOut(ctx, changes.Files)...)
	return changes, c.sortOthers(changes, others)
}

// changes returns one for each place where a file is an input, which may be none.
func (p *placer) changes(file patchedFile) ([]Change, error) {
	if folder := path.Base(file.name()); file.binary && slices.Contains(inputFolders, folder) {
		whole := folder + "/"
		return []Change{{Path: whole, OldPath: whole, Shown: file.name(), Unseen: unshownLines}}, nil
	}
	places := p.places(file.path)
	olds := p.places(file.oldPath)
	if len(places) == 0 && len(olds) > 0 {
		return []Change{deletion(file, olds[0])}, nil
	}
	var changes []Change
	for _, at := range places {
		change, err := p.change(file, at, olds)
		if err != nil {
			return nil, err
		}
		changes = append(changes, change)
	}
	return changes, nil
}

// leftOut returns the untracked inputs of a tracked snapshot that a patch lacks, as git diff's does.
func (p *placer) leftOut(ctx context.Context, patched []Change) (lacking []Change) {
	// A patch needs no repository, so there may be no git to ask.
	tracked, fresh, _ := listFiles(ctx, p.top)
	if !slices.ContainsFunc(tracked, func(file string) bool { return p.byTarget[file] != nil }) {
		return nil
	}
	shown := map[string]bool{}
	for _, change := range patched {
		shown[change.Shown] = true
	}
	for _, file := range fresh {
		for _, at := range p.byTarget[file] {
			if at.root == p.snapshots[0].root && !shown[at.shown(file)] {
				lacking = append(lacking, Change{Path: at.path, Shown: at.shown(file), Unseen: notInPatch})
			}
		}
	}
	return lacking
}

func deletion(file patchedFile, was place) Change {
	change := Change{OldPath: was.path, Shown: was.shown(file.oldPath)}
	movedOut := file.path != ""
	if file.binary || file.link || movedOut {
		change.Unseen = goneUnshown
		return change
	}
	change.Hunks = file.hunks
	if change.setText(nil) != nil {
		change.Unseen = partlyShown
	}
	return change
}

func (p *placer) change(file patchedFile, at place, olds []place) (Change, error) {
	change := Change{Path: at.path, Shown: at.shown(file.path), Unseen: whyUnseen(file, olds)}
	if slices.Contains(olds, at) {
		change.OldPath = at.path
	} else if len(olds) > 0 {
		change.OldPath = olds[0].path
	}
	if change.Unseen != "" {
		return change, nil
	}
	change.Hunks = file.hunks
	inCheckout := at.root != ""
	if inCheckout && !p.complete(&change, change.Shown) {
		return change, fmt.Errorf("the patch is of another version of %s", change.Shown)
	}
	return change, nil
}

func whyUnseen(file patchedFile, olds []place) string {
	switch {
	case file.link:
		return changedLink
	case file.binary:
		return unshownLines
	case file.oldPath != "" && len(olds) == 0:
		return movedIn
	}
	return ""
}

// complete gives a change the text of a file, and reports whether its hunks fit that.
func (p *placer) complete(change *Change, file string) bool {
	lines, err := p.read(file)
	return err == nil && change.setText(lines) == nil
}

func (p *placer) changesExclusions(file patchedFile) bool {
	change := Change{Hunks: file.hunks}
	if file.binary || !p.complete(&change, p.existing(file.path)) {
		return true
	}
	return !sameExclusions(change.Old, change.New)
}
