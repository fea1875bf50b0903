// Package undo splits the difference between two versions of a file into changes, each of which can be
// undone alone and leave a configuration that makes sense.
package undo

import (
	"encoding/json"
	"path"
	"slices"
	"strings"

	"bfcov/ifg"
	"bfcov/internal/locate"
)

// A File is two versions of a text. Format is Batfish's name for the vendor's, if it has one.
type File struct {
	Path, Format string
	Old, New     []string
}

func (f File) isJSON() bool { return path.Ext(f.Path) == ".json" }

// A Span is the lines from one number up to another. An empty one is the place before its line.
type Span struct{ From, To int }

// Of returns the span's part of a file.
func (s Span) Of(lines []string) []string { return lines[s.From-1 : s.To-1] }

// A Hunk is a span that gave way to another.
type Hunk struct{ Old, New Span }

// A Change is some edits that belong together.
type Change struct {
	in *comparison
	// lead is the edit that the change is known by.
	lead  *edit
	edits []*edit
}

// Split returns the changes in the order of their lines. Comments and spacing make none.
func Split(file File) []*Change {
	c := compare(file)
	changes := c.changes()
	if !file.isJSON() {
		return changes
	}
	breaksJSON := func(change *Change) bool { return !json.Valid([]byte(strings.Join(change.Undone(), "\n"))) }
	if slices.ContainsFunc(c.edits, (*edit).spansMembers) || slices.ContainsFunc(changes, breaksJSON) {
		return []*Change{c.whole()}
	}
	return changes
}

// Whole returns one change for all that differs.
func Whole(file File) *Change { return compare(file).whole() }

func (c *comparison) whole() *Change {
	e := &edit{Hunk: Hunk{Span{1, len(c.Old) + 1}, Span{1, len(c.New) + 1}}, added: c.now.all}
	return &Change{in: c, lead: e, edits: []*edit{e}}
}

// Together joins changes of one file.
func Together(changes []*Change) *Change {
	joined := &Change{in: changes[0].in, lead: changes[0].lead}
	for _, change := range changes {
		joined.edits = append(joined.edits, change.edits...)
	}
	return joined
}

// Restyled returns the new statements with the old comments and spacing.
func Restyled(file File) []string {
	if file.isJSON() {
		return file.New
	}
	file.Old, file.New = file.New, file.Old
	c := compare(file)
	return (&Change{in: c, edits: c.edits}).Undone()
}

// Hunks returns what the change does, in order. A new block goes when all that is in it does.
func (c *Change) Hunks() (hunks []Hunk) {
	edits := slices.Clone(c.edits)
	slices.SortFunc(edits, byIndex)
	edits = slices.Compact(edits)
	inside := map[*frame]int{}
	for _, e := range edits {
		for f := e.frame; f != nil; f = f.outer {
			inside[f]++
		}
	}
	for f, count := range inside {
		if count == f.size {
			edits = append(edits, f.edges...)
		}
	}
	slices.SortFunc(edits, byIndex)
	for _, e := range edits {
		last := len(hunks) - 1
		if last >= 0 && hunks[last].Old.To == e.Old.From && hunks[last].New.To == e.New.From {
			hunks[last].Old.To, hunks[last].New.To = e.Old.To, e.New.To
		} else {
			hunks = append(hunks, e.Hunk)
		}
	}
	return hunks
}

// Undone returns the new version without the change.
func (c *Change) Undone() []string {
	var lines []string
	next := 1
	for _, h := range c.Hunks() {
		lines = append(lines, Span{next, h.New.From}.Of(c.in.New)...)
		lines = append(lines, h.Old.Of(c.in.Old)...)
		next = h.New.To
	}
	lines = append(lines, c.in.New[next-1:]...)
	locate.MendCommas(c.in.Path, lines)
	return lines
}

// Place returns where the change is in the new version.
func (c *Change) Place() Span { return c.lead.New }

// Element returns what was changed. It is zero for a line of no element.
func (c *Change) Element() ifg.Key {
	if owners := c.lead.owners(); len(owners) > 0 {
		return owners[0]
	}
	return ifg.Key{}
}

// Added returns the statements that the change writes.
func (c *Change) Added() (blocks []*locate.Block) {
	for _, e := range c.edits {
		blocks = append(blocks, e.added...)
	}
	return blocks
}

// Near returns the new version's lines of the lists and the elements that the change is in.
func (c *Change) Near() (lines []int) {
	seen := map[ifg.Key]bool{{}: true}
	for _, e := range c.edits {
		for _, b := range e.blocks() {
			for _, key := range []ifg.Key{b.Owner, b.List} {
				if !seen[key] {
					seen[key] = true
					lines = append(lines, c.in.now.lines[key]...)
				}
			}
		}
	}
	return lines
}
