package undo

// This file walks two versions side by side, and lists the smallest edits between them.

import (
	"cmp"
	"slices"
	"strings"

	"bfcov/ifg"
	"bfcov/internal/locate"
)

type comparison struct {
	File
	old, now *version
	edits    []*edit
	// made counts the edits and the edges of frames, and kept the statements that stay.
	made, kept int
}

// An edit adds, removes or rewrites one statement, with or without those under it.
type edit struct {
	Hunk
	pair
	index          int
	removed, added []*locate.Block
	// parent is the new version's block around it. Edits with no kept statement between them have one run.
	parent *node
	run    int
	frame  *frame
}

func byIndex(a, b *edit) int { return a.index - b.index }

func (e *edit) blocks() []*locate.Block { return slices.Concat(e.added, e.removed) }

func (e *edit) owners() (keys []ifg.Key) {
	for _, b := range e.blocks() {
		if b.Owner.Kind != "" {
			keys = append(keys, b.Owner)
		}
	}
	return slices.Compact(keys)
}

// spansMembers holds for a line of JSON that ends one member and starts the next.
func (e *edit) spansMembers() bool { return strings.IndexAny(cmp.Or(e.now, e.old).text, "}]") == 0 }

// A frame is a new block of several elements. Its first and last lines are no change by themselves.
type frame struct {
	outer *frame
	edges []*edit
	// size counts the edits in it, however deep.
	size int
}

// A cursor is a place in both versions.
type cursor struct {
	old, now int
	parent   *node
	frame    *frame
}

func compare(file File) *comparison {
	c := &comparison{File: file, old: readVersion(file, file.Old), now: readVersion(file, file.New)}
	c.walk(c.old.top, c.now.top, cursor{old: 1, now: 1})
	return c
}

func (c *comparison) walk(old, now []*node, at cursor) {
	for _, p := range align(old, now, likenesses) {
		switch {
		case p.old == nil && holdsSeveral(p.now):
			c.addFrame(p.now, at)
		case p.old == nil || p.now == nil || p.old.Closed != p.now.Closed && p.old.text != p.now.text:
			c.replace(p, at)
		default:
			c.descend(p, at)
		}
		if p.old != nil {
			at.old = p.old.Last + 1
		}
		if p.now != nil {
			at.now = p.now.Last + 1
		}
	}
}

func (c *comparison) number(e *edit) *edit {
	c.made++
	e.index = c.made
	return e
}

func (c *comparison) add(e *edit, at cursor) {
	e.parent, e.frame, e.run = at.parent, at.frame, c.kept
	for f := e.frame; f != nil; f = f.outer {
		f.size++
	}
	c.edits = append(c.edits, c.number(e))
}

func (c *comparison) replace(p pair, at cursor) {
	e := &edit{pair: p, Hunk: Hunk{Span{at.old, at.old}, Span{at.now, at.now}}}
	if p.old != nil {
		e.Old, e.removed = p.old.span(), p.old.blocks()
	}
	if p.now != nil {
		e.New, e.added = p.now.span(), p.now.blocks()
	}
	c.add(e, at)
}

func (c *comparison) descend(p pair, at cursor) {
	if p.old.text == p.now.text {
		c.kept++
	} else {
		e := &edit{pair: p, Hunk: Hunk{p.old.head(), p.now.head()}}
		e.removed, e.added = []*locate.Block{p.old.Block}, []*locate.Block{p.now.Block}
		c.add(e, at)
	}
	if p.old.inside != p.now.inside {
		c.walk(p.old.children, p.now.children, cursor{old: p.old.Head + 1, now: p.now.Head + 1, parent: p.now})
	}
}

func (c *comparison) addFrame(n *node, at cursor) {
	f := &frame{outer: at.frame}
	edge := func(lines Span) {
		f.edges = append(f.edges, c.number(&edit{Hunk: Hunk{Span{at.old, at.old}, lines}}))
	}
	edge(n.head())
	c.walk(nil, n.children, cursor{old: at.old, now: n.Head + 1, parent: n, frame: f})
	if n.Closed {
		edge(Span{n.Last, n.Last + 1})
	}
}

// holdsSeveral reports whether the innermost statements of a block are of more than one element.
func holdsSeveral(n *node) bool {
	owners := map[ifg.Key]bool{}
	for _, b := range n.blocks() {
		if b.Children == nil && b.Owner.Kind != "" {
			owners[b.Owner] = true
		}
	}
	return len(owners) > 1
}
