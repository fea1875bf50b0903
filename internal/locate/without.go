package locate

import (
	"slices"
	"strings"
)

// Without blanks the doomed lines in a way that leaves valid syntax, and the others where they were.
// A block goes whole, unless it holds a spared line; then its first line stays too.
func Without(source Source, doomed map[int]bool, spared func(line int) bool) []string {
	v := vendorOf(source.Format, source.Path)
	doc := newDocument(source.Lines)
	v.read(doc)
	e := eraser{original: source.Lines, lines: slices.Clone(source.Lines), doomed: doomed, spared: spared}
	e.visit(doc.statements, len(e.lines), false)
	if v.mend != nil {
		return v.mend(e.lines)
	}
	return e.lines
}

type eraser struct {
	original, lines []string
	doomed          map[int]bool
	spared          func(line int) bool
}

// visit erases among the statements of a block whose last line is limit.
func (e *eraser) visit(siblings []*statement, limit int, inPolicy bool) {
	for i, s := range siblings {
		if len(s.words) == 0 { // a JSON file that is one bare value
			continue
		}
		// An indented block runs up to the next statement, and so takes in the word that closes it.
		end := limit
		if i+1 < len(siblings) && len(siblings[i+1].lines) > 0 {
			end = siblings[i+1].lines[0] - 1
		}
		e.visit(s.children, end, inPolicy || s.words[0] == "route-policy")

		doomed := len(s.lines) > 0 && e.doomed[s.lines[0]]
		atTop := limit == len(e.lines)
		switch {
		case !doomed, inPolicy && e.isBranch(s):
		case s.opener:
			e.blank(s.lines[0], max(s.end, s.lines[0]))
		case len(s.children) > 0, atTop && xrBlocks[s.words[0]] != "":
			e.blank(s.lines[0], end)
		default:
			e.blank(s.lines[0], s.lines[len(s.lines)-1])
		}
	}
}

// isBranch tells the lines of an IOS-XR policy that its other lines cannot do without.
func (e *eraser) isBranch(s *statement) bool {
	closes := slices.Contains(strings.Fields(e.original[s.lines[0]-1]), "endif")
	return s.words[0] == "if" || s.words[0] == "else" || closes
}

func (e *eraser) blank(first, last int) {
	for line := first; line <= last; line++ {
		if e.spared(line) {
			return
		}
	}
	clear(e.lines[first-1 : last])
}
