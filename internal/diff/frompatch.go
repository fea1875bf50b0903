package diff

import (
	"cmp"
	"context"
	"fmt"
	"path"
	"slices"
	"strings"
)

// A place is where a patch's file stands in a snapshot. root is "" if that is not in the checkout.
type place struct{ root, path string }

// A placer finds the places of a patch's files.
type placer struct {
	*Checkout
	// byTarget holds the snapshots' inputs by their real paths, and byName the report's files by their last part.
	byTarget map[string][]place
	byName   map[string][]string
}

// FromPatch returns what a patch does to the snapshot.
func (c *Checkout) FromPatch(ctx context.Context, patch Patch, settings string) (*Changes, error) {
	p, err := c.placer()
	if err != nil {
		return nil, err
	}
	changes := &Changes{}
	var others []string
	for _, file := range patch {
		name := cmp.Or(file.path, file.oldPath)
		places, olds := p.places(file.path), p.places(file.oldPath)
		if folder := path.Base(name); file.binary && slices.Contains(inputFolders, folder) {
			whole := folder + "/"
			changes.Files = append(changes.Files, Change{Path: whole, OldPath: whole, Shown: name, Unseen: unshownLines})
			continue
		}
		if len(places)+len(olds) == 0 {
			others = append(others, cmp.Or(p.existing(name), name))
			changes.Exclusions = changes.Exclusions || c.isSettings(others[len(others)-1], settings) && p.changesExclusions(file)
			continue
		}
		if len(places) == 0 {
			changes.Files = append(changes.Files, deletion(file, olds[0]))
		}
		for _, at := range places {
			change, err := p.change(file, at, olds)
			if err != nil {
				return nil, err
			}
			changes.Files = append(changes.Files, change)
		}
	}
	if !c.Found() {
		return changes, nil
	}
	changes.Files = append(changes.Files, p.leftOut(ctx, changes.Files)...)
	return changes, c.sortOthers(changes, others)
}

const unshownLines = "the patch does not show its lines; use --git, git diff --text or diff -N"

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
				lacking = append(lacking, Change{Path: at.path, Shown: at.shown(file), Unseen: "it is untracked, and the patch leaves it out; use --git"})
			}
		}
	}
	return lacking
}

func (c *Checkout) placer() (*placer, error) {
	p := &placer{Checkout: c, byTarget: map[string][]place{}, byName: map[string][]string{}}
	for _, file := range c.report.Files {
		p.byName[path.Base(file.Path)] = append(p.byName[path.Base(file.Path)], file.Path)
	}
	for _, s := range c.snapshots {
		inputs, err := c.inputs(s.root)
		if err != nil {
			return nil, err
		}
		for _, file := range inputs {
			target := c.real(path.Join(s.root, file))
			p.byTarget[target] = append(p.byTarget[target], place{s.root, file})
		}
	}
	return p, nil
}

// existing returns the file that a patch's name stands for in the checkout, or "". A patch may be
// made in the current folder or at the top, and a plain diff puts a folder before each name.
func (p *placer) existing(name string) string {
	_, stripped, _ := strings.Cut(name, "/")
	for _, file := range []string{p.given(name), name, p.given(stripped), stripped} {
		if p.isFile(file) {
			return file
		}
	}
	return ""
}

func (p *placer) places(name string) []place {
	if name == "" {
		return nil
	}
	file := p.existing(name)
	if places := p.byTarget[p.real(file)]; file != "" && places != nil {
		return places
	}
	root := ""
	if p.Found() {
		root = p.snapshots[0].root
	}
	if within, ours := p.within(name); ours && isInput(within) {
		return []place{{path.Clean(strings.TrimSuffix(name, within)), within}}
	}
	// What is neither in the snapshot nor elsewhere in the checkout goes by its name.
	if file != "" && p.Found() {
		return nil
	}
	if suffix := inputSuffix(name); suffix != "" {
		return []place{{root, suffix}}
	}
	if namesakes := p.byName[path.Base(name)]; len(namesakes) == 1 {
		return []place{{root, namesakes[0]}}
	}
	return nil
}

func (at place) shown(name string) string {
	if at.root == "" {
		return name
	}
	return path.Join(at.root, at.path)
}

func deletion(file patchedFile, was place) Change {
	change := Change{OldPath: was.path, Shown: was.shown(file.oldPath), Hunks: file.hunks}
	if file.binary || file.link || file.path != "" {
		change.Hunks, change.Unseen = nil, "it is gone, and the patch does not show its lines"
	} else if change.setText(nil) != nil {
		change.Unseen = "the patch does not show all its lines"
	}
	return change
}

func (p *placer) change(file patchedFile, at place, olds []place) (Change, error) {
	change := Change{Path: at.path, Shown: at.shown(file.path), Hunks: file.hunks}
	if slices.Contains(olds, at) {
		change.OldPath = at.path
	} else if len(olds) > 0 {
		change.OldPath = olds[0].path
	}
	switch {
	case file.link:
		change.Hunks, change.Unseen = nil, "it is a symbolic link that changed; use --git"
	case file.binary:
		change.Hunks, change.Unseen = nil, unshownLines
	case file.oldPath != "" && len(olds) == 0:
		change.Hunks, change.Unseen = nil, "it was moved into the snapshot, and the patch does not show its lines; use --git"
	case at.root != "":
		lines, err := p.read(change.Shown)
		if err == nil {
			err = change.setText(lines)
		}
		if err != nil {
			return change, fmt.Errorf("the patch is of another version of %s", change.Shown)
		}
	}
	return change, nil
}

func (p *placer) changesExclusions(file patchedFile) bool {
	change := Change{Hunks: file.hunks}
	lines, err := p.read(p.existing(file.path))
	if err != nil || file.binary || change.setText(lines) != nil {
		return true
	}
	return !slices.Equal(exclusionLines(change.Old), exclusionLines(change.New))
}
