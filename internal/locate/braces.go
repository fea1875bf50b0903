package locate

import (
	"slices"
	"strings"
)

// readJunos reads Junos in either form: braces or set commands.
func readJunos(doc *document) {
	tokens := tokenize(doc)
	// A captured prompt such as {master:0} puts braces into either form, so the majority decides.
	balance := 0
	for i, t := range tokens {
		startsLine := i == 0 || tokens[i-1].line < t.line
		if t.punctuation && t.text == ";" {
			balance++
		} else if t.text == "set" && startsLine {
			balance--
		}
	}
	if balance > 0 {
		readBraces(doc, tokens)
	} else {
		readSet(doc, tokens)
	}
}

func readBraces(doc *document, tokens []token) {
	r := braceReader{doc: doc, open: []braceBlock{{}}, off: removals{deletedAt: map[string]int{}}}
	for _, t := range tokens {
		switch {
		case !t.punctuation:
			r.addWord(t)
		case t.text == ";":
			r.endStatement(false)
		case t.text == "{":
			r.open = append(r.open, r.endStatement(true))
		case t.text == "}":
			r.endBlock(t.line)
		}
	}
	doc.statements = slices.DeleteFunc(doc.statements, func(s *statement) bool {
		replaced := r.off.covers(s)
		if replaced {
			doc.mark(Inactive, s.lines...)
		}
		return replaced
	})
}

type braceReader struct {
	doc *document
	// open holds the blocks around the current statement, the file itself first.
	open    []braceBlock
	current braceBlock
	lines   []int
	off     removals
}

type braceBlock struct {
	words    []string
	inactive bool
	// replaces is set if it takes away what was written at its path before.
	replaces bool
	opener   *statement
}

func (r *braceReader) addWord(t token) {
	if len(r.lines) == 0 || r.lines[len(r.lines)-1] != t.line {
		r.lines = append(r.lines, t.line)
	}
	isTag := len(r.current.words) == 0 && strings.HasSuffix(t.text, ":")
	if !isTag {
		r.current.words = append(r.current.words, t.text)
		return
	}
	r.current.inactive = r.current.inactive || t.text == "inactive:" || t.text == "delete:"
	r.current.replaces = r.current.replaces || t.text == "replace:" || t.text == "delete:"
}

// endStatement returns the block that the statement would open, with its whole path.
func (r *braceReader) endStatement(opens bool) braceBlock {
	outer := r.open[len(r.open)-1]
	inner := braceBlock{
		words:    slices.Concat(outer.words, r.current.words),
		inactive: r.current.inactive || outer.inactive,
	}
	if r.current.replaces && !outer.inactive {
		r.off.deletedAt[" "+strings.Join(inner.words, " ")] = r.lines[0]
	}
	if inner.inactive {
		r.doc.mark(Inactive, r.lines...)
	} else if len(r.current.words) > 0 {
		inner.opener = &statement{lines: r.lines, words: inner.words, opener: opens}
		r.doc.statements = append(r.doc.statements, inner.opener)
	}
	r.current, r.lines = braceBlock{}, nil
	return inner
}

func (r *braceReader) endBlock(line int) {
	if opener := r.open[len(r.open)-1].opener; opener != nil {
		opener.end = line
	}
	r.open = r.open[:max(1, len(r.open)-1)]
	r.current, r.lines = braceBlock{}, nil
}

func readSet(doc *document, tokens []token) {
	commands := commandsOf(tokens)
	off := removals{deactivated: map[string]bool{}, deletedAt: map[string]int{}}
	for _, s := range commands {
		if off.note(s) {
			doc.mark(Syntax, s.lines...)
		}
	}
	for _, s := range commands {
		if s.words[0] != "set" {
			continue
		}
		s.words = s.words[1:]
		if off.covers(s) {
			doc.mark(Inactive, s.lines...)
		} else {
			doc.statements = append(doc.statements, s)
		}
	}
}

// commandsOf returns the lines that have a verb and something for it to act on.
func commandsOf(tokens []token) []*statement {
	var all []*statement
	for _, t := range tokens {
		if len(all) == 0 || all[len(all)-1].lines[0] != t.line {
			all = append(all, &statement{lines: []int{t.line}})
		}
		if s := all[len(all)-1]; !t.punctuation {
			s.words = append(s.words, t.text)
		}
	}
	return slices.DeleteFunc(all, func(s *statement) bool { return len(s.words) < 2 })
}

// removals holds paths, each word after a space. A deactivation holds wherever it is written; a
// deletion only for what came before it.
type removals struct {
	deactivated map[string]bool
	deletedAt   map[string]int
}

// note reports whether a command is one that removes or restores.
func (r removals) note(command *statement) bool {
	path := func() string { return " " + strings.Join(command.words[1:], " ") }
	switch verb := command.words[0]; verb {
	case "deactivate", "activate":
		r.deactivated[path()] = verb == "deactivate"
	case "delete":
		r.deletedAt[path()] = command.lines[0]
	default:
		return false
	}
	return true
}

func (r removals) covers(s *statement) bool {
	if len(r.deactivated)+len(r.deletedAt) == 0 {
		return false
	}
	path := ""
	for _, word := range s.words {
		path += " " + word
		if r.deactivated[path] || r.deletedAt[path] > s.lines[0] {
			return true
		}
	}
	return false
}
