package locate

import (
	"cmp"
	"slices"
	"strings"

	"bfcov/ifg"
)

// A Line is what can be told of a line without Batfish.
type Line struct {
	Reason Reason
	// Owner is the first item that it is a statement of, if any, whether or not it is considered.
	Owner ifg.Key
	// List names the policy or the list that the owner is part of, or else the owner.
	List string
	// Management is set for a line that is known to decide no route or flow.
	Management bool
	// Off and Ignored are set if a directive excludes it, or the item that it belongs to.
	Off, Ignored bool
}

// Outline describes each line of a file; the first is at index 0. Where the format has no table, no
// line is considered.
func Outline(source Source) []Line {
	c := &classifier{doc: newDocument(source.Lines)}
	if Supports(source.Format) {
		c = classified(source)
	} else {
		readIndented(c.doc)
		copy(c.doc.reasons, Reasons(source.Lines))
	}
	outline := make([]Line, len(source.Lines))
	for i, reason := range c.doc.reasons {
		outline[i].Reason = reason
		if owner := c.owners[i+1]; owner != nil {
			outline[i].Owner, outline[i].List = owner.Key, cmp.Or(owner.List, owner.Name)
		}
	}
	markManagement(outline, c.doc, Supports(source.Format))

	directives := ReadDirectives(source.Lines, func(line int) bool {
		reason := outline[line-1].Reason
		return reason == Considered || reason == Unmodelled && !Supports(source.Format)
	})
	for i := range outline {
		outline[i].Off, outline[i].Ignored = directives.Off[i+1], directives.Ignored[i+1]
	}
	for _, it := range c.items {
		if slices.ContainsFunc(it.Lines, func(line int) bool { return directives.Ignored[line] }) {
			for _, line := range it.Lines {
				outline[line-1].Ignored = true
			}
		}
	}
	return outline
}

// Reasons gives the [ReasonOf] each line.
func Reasons(lines []string) []Reason {
	reasons := make([]Reason, len(lines))
	for i, line := range lines {
		reasons[i] = ReasonOf(line)
	}
	return reasons
}

// ReasonOf tells blanks, comments and bare syntax from the other lines of any vendor, which it calls unmodelled.
func ReasonOf(line string) Reason {
	switch line = strings.TrimSpace(line); {
	case line == "":
		return Blank
	case line[0] == '!' || line[0] == '#':
		return Comment
	case strings.Trim(line, "{}") == "" || line == "next" || line == "end" || line == "exit":
		return Syntax
	}
	return Unmodelled
}

// markManagement leaves out a line that holds any other statement too.
func markManagement(outline []Line, doc *document, trustBanners bool) {
	other := map[int]bool{}
	var visit func(statements []*statement, inherited bool, depth int)
	visit = func(statements []*statement, inherited bool, depth int) {
		for _, s := range statements {
			managing := depth == 0 && isManagement(s.words) || inherited && !startsRouting(s.words)
			for _, line := range s.lines {
				other[line] = other[line] || !managing && !s.opener
				outline[line-1].Management = managing
			}
			visit(s.children, managing, depth+1)
		}
	}
	visit(doc.statements, false, 0)
	for _, line := range doc.banners {
		// Other vendors' banners end in other ways.
		outline[line-1].Management = trustBanners || IsManagement(doc.lines[line-1])
	}
	for i := range outline {
		outline[i].Management = outline[i].Management && outline[i].Reason == Unmodelled && !other[i+1]
	}
}
