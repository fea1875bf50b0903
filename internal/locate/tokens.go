package locate

import "strings"

// A token is a word or a mark of Junos text.
type token struct {
	text        string
	line        int
	punctuation bool
}

const junosPunctuation = "{};[]"

// tokenize splits Junos text into words and punctuation, and marks the lines that hold no word.
func tokenize(doc *document) []token {
	t := tokenizer{doc: doc}
	for ; t.index < len(doc.lines); t.index++ {
		doc.mark(Comment, t.index+1)
		for rest := doc.lines[t.index]; rest != ""; {
			rest = t.next(strings.TrimLeft(rest, " \t"))
		}
	}
	return t.tokens
}

type tokenizer struct {
	doc       *document
	tokens    []token
	index     int // of the current line
	inComment bool
}

// next reads one token or comment, and returns the rest of its last line.
func (t *tokenizer) next(text string) string {
	if t.inComment {
		_, rest, closed := strings.Cut(text, "*/")
		t.inComment = !closed
		return rest
	}
	line := t.index + 1
	switch {
	case text == "", text[0] == '#', text[0] == '!' && text == t.doc.lines[t.index]:
		return ""
	case strings.HasPrefix(text, "/*"):
		t.inComment = true
		return text[2:]
	case strings.IndexByte(junosPunctuation, text[0]) >= 0:
		t.tokens = append(t.tokens, token{text[:1], line, true})
		if t.doc.reasons[line-1] == Comment {
			t.doc.mark(Syntax, line)
		}
		return text[1:]
	}
	word, rest := t.word(text)
	t.tokens = append(t.tokens, token{word, line, false})
	t.doc.mark(Unmodelled, line)
	return rest
}

func (t *tokenizer) word(text string) (word, rest string) {
	if text[0] == '"' {
		return t.quoted(text[1:])
	}
	end := strings.IndexAny(text, " \t"+junosPunctuation)
	if end < 0 {
		end = len(text)
	}
	if closing := strings.IndexByte(text, '>'); text[0] == '<' && closing > 0 {
		end = closing + 1 // a wildcard may hold brackets
	}
	return text[:end], text[end:]
}

// quoted reads a string from after its opening quote. Of one that spans lines, it gives the last.
func (t *tokenizer) quoted(start string) (text, rest string) {
	// A real string ends within a few lines; a stray quote must not swallow the file.
	const mostLines = 60
	last := min(t.index+mostLines, len(t.doc.lines)-1)
	for index := t.index; index <= last; index++ {
		line := t.doc.lines[index]
		if index == t.index {
			line = start
		}
		if end := ClosingQuote(line); end >= 0 {
			t.index = index
			return line[:end], line[end+1:]
		}
	}
	return start, ""
}

// ClosingQuote returns the offset of the first quote that is not escaped, or -1.
func ClosingQuote(line string) int {
	for i := 0; i < len(line); i++ {
		switch line[i] {
		case '\\':
			i++
		case '"':
			return i
		}
	}
	return -1
}
