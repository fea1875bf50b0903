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
		parent.children = append(parent.children, s)
		current = s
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
	var splitter policySplitter
	splitter.visit(body)
	return splitter.flat
}

type policySplitter struct {
	flat []*statement
	// current is nil between statements.
	current *statement
}

var policyPunctuation = strings.NewReplacer("(", " ", ")", " ", ",", " ")

func (p *policySplitter) visit(statements []*statement) {
	for _, s := range statements {
		for word := range strings.FieldsSeq(policyPunctuation.Replace(strings.Join(s.words, " "))) {
			p.add(word, s.lines[0])
		}
		inCondition := p.current != nil && (p.current.words[0] == "if" || p.current.words[0] == "elseif")
		if !inCondition {
			p.current = nil
		}
		p.visit(s.children)
	}
}

func (p *policySplitter) add(word string, line int) {
	startsStatement := word == "if" || word == "elseif" || word == "else" || word == "endif"
	if p.current == nil || startsStatement {
		p.current = &statement{}
		p.flat = append(p.flat, p.current)
	}
	p.current.words = append(p.current.words, word)
	if !slices.Contains(p.current.lines, line) {
		p.current.lines = append(p.current.lines, line)
	}
	if word == "then" || word == "else" || word == "endif" {
		p.current = nil
	}
}
