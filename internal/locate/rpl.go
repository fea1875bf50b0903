package locate

import (
	"slices"
	"strconv"
	"strings"
)

// xrBlocks maps the IOS-XR blocks that end with a keyword to that keyword.
var xrBlocks = map[string]string{
	"route-policy": "end-policy", "prefix-set": "end-set", "community-set": "end-set", "as-path-set": "end-set",
	"extcommunity-set": "end-set", "large-community-set": "end-set", "rd-set": "end-set",
}

// nestBranches nests the body of an IOS-XR route-policy by its keywords, and numbers its conditions
// from 1. A branch becomes "if N ..." or "else N", and what follows an endif goes under "after N".
func nestBranches(doc *document, body []*statement) []*statement {
	type chain struct {
		parent      *statement
		first, last int
	}
	root := &statement{}
	var open []chain
	current, count := root, 0
	add := func(parent, s *statement, keyword string, number int, rest []string) {
		s.words = slices.Concat([]string{keyword, strconv.Itoa(number)}, rest)
		parent.children, current = append(parent.children, s), s
	}
	for _, s := range splitStatements(body) {
		switch word := s.words[0]; {
		case word == "if":
			count++
			open = append(open, chain{current, count, count})
			add(current, s, "if", count, s.words[1:])
		case word == "elseif" && len(open) > 0:
			count++
			open[len(open)-1].last = count
			add(open[len(open)-1].parent, s, "if", count, s.words[1:])
		case word == "else" && len(open) > 0:
			add(open[len(open)-1].parent, s, "else", open[len(open)-1].last, nil)
		case word == "endif" && len(open) > 0:
			doc.mark(Syntax, s.lines...)
			closed := open[len(open)-1]
			open = open[:len(open)-1]
			add(closed.parent, &statement{}, "after", closed.first, nil)
		default:
			current.children = append(current.children, s)
		}
	}
	return root.children
}

// splitStatements flattens a policy's body, splits one-line conditionals at their keywords, and
// joins a condition that spans lines.
func splitStatements(body []*statement) []*statement {
	var flat []*statement
	var current *statement
	var visit func([]*statement)
	visit = func(statements []*statement) {
		for _, s := range statements {
			for _, word := range strings.Fields(strings.NewReplacer("(", " ", ")", " ", ",", " ").Replace(strings.Join(s.words, " "))) {
				if current == nil || word == "if" || word == "elseif" || word == "else" || word == "endif" {
					current = &statement{}
					flat = append(flat, current)
				}
				if current.words = append(current.words, word); !slices.Contains(current.lines, s.lines[0]) {
					current.lines = append(current.lines, s.lines[0])
				}
				if word == "then" || word == "else" || word == "endif" {
					current = nil
				}
			}
			if current != nil && current.words[0] != "if" && current.words[0] != "elseif" {
				current = nil
			}
			visit(s.children)
		}
	}
	visit(body)
	return flat
}
