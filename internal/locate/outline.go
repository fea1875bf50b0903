package locate

import (
	"cmp"
	"slices"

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
	c := classifiedOrPlain(source)
	outline := make([]Line, len(source.Lines))
	for i, reason := range c.doc.reasons {
		outline[i].Reason = reason
		if owner := c.owners[i+1]; owner != nil {
			outline[i].Owner = owner.Key
			outline[i].List = cmp.Or(owner.List, owner.Name)
		}
	}
	markManagement(outline, c.doc, Supports(source.Format))
	markDirectives(outline, source, c.items)
	return outline
}

// classifiedOrPlain reads a format that has no table by its indentation alone.
func classifiedOrPlain(source Source) *classifier {
	if Supports(source.Format) {
		return classified(source)
	}
	c := &classifier{doc: newDocument(source.Lines)}
	readIndented(c.doc)
	copy(c.doc.reasons, Reasons(source.Lines))
	return c
}

func markDirectives(outline []Line, source Source, items []*Item) {
	supported := Supports(source.Format)
	directives := ReadDirectives(source.Lines, func(line int) bool {
		reason := outline[line-1].Reason
		return reason == Considered || reason == Unmodelled && !supported
	})
	for i := range outline {
		outline[i].Off = directives.Off[i+1]
		outline[i].Ignored = directives.Ignored[i+1]
	}
	for _, it := range items {
		if slices.ContainsFunc(it.Lines, func(line int) bool { return directives.Ignored[line] }) {
			for _, line := range it.Lines {
				outline[line-1].Ignored = true
			}
		}
	}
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
