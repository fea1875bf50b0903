package lexicon

// This file splits lines into words, and follows blocks by indentation, braces, or "config" and "end".

import (
	"slices"
	"strings"
	"unicode"

	"bfcov/internal/locate"
)

// A block is an open statement with others under it.
type block struct {
	statement
	indent int
}

type reader struct {
	lines    []string
	readings []Reading
	blocks   []block
	// inComment is set within /* and */.
	inComment bool
	// unclosed is set once a quotation is known to have no end.
	unclosed bool
}

// A scan is the reading of one line.
type scan struct {
	*reader
	text string
	at   int
	statement
	Reading
	// quoting is set if the line ends within quotes.
	quoting bool
}

// read reads a line, and returns the index of the last line that belongs to it.
func (r *reader) read(index int) (last int) {
	text := r.lines[index]
	words := strings.TrimSpace(text)
	indent := len(text) - len(strings.TrimLeftFunc(text, unicode.IsSpace))
	switch {
	case words == "":
		r.readings[index] = Reading{Understood: len(text), Prose: len(text)}
		return index
	case r.inComment || isComment(words):
		r.readings[index] = r.readComment(text, indent)
		return index
	}
	for len(r.blocks) > 0 && !r.top().enclosed && r.top().indent >= indent {
		r.blocks = r.blocks[:len(r.blocks)-1]
	}
	s := r.scan(text, 0, r.top().statement)
	r.readings[index] = s.Reading
	switch first, _, _ := strings.Cut(words, " "); {
	case first == "config" && !strings.HasSuffix(words, "{") && !strings.HasSuffix(words, ";"):
		r.blocks = append(r.blocks, block{statement: s.inside(true)})
	case words == "end" && r.top().enclosed:
		r.close()
	case !r.top().enclosed:
		r.blocks = append(r.blocks, block{s.inside(false), indent})
	}
	return r.hideBody(index, s)
}

func (r *reader) top() block {
	if len(r.blocks) == 0 {
		return block{}
	}
	return r.blocks[len(r.blocks)-1]
}

// close ends the innermost block that has a mark for it.
func (r *reader) close() {
	for closed := false; !closed && len(r.blocks) > 0; r.blocks = r.blocks[:len(r.blocks)-1] {
		closed = r.top().enclosed
	}
}

// hideBody passes over the further lines of a banner or a quotation, of which nothing is understood.
func (r *reader) hideBody(index int, s *scan) (last int) {
	last = index
	if words := strings.Fields(s.text); words[0] == "banner" && (len(words) < 3 || !unicode.IsLetter(rune(words[2][0]))) {
		last = locate.BannerEnd(r.lines, index)
	} else if s.quoting && !r.unclosed {
		ahead := slices.IndexFunc(r.lines[index+1:], func(line string) bool { return closingQuote(line) >= 0 })
		r.unclosed = ahead < 0
		last += 1 + ahead
	}
	for i := index + 1; i <= last; i++ {
		r.readings[i] = Reading{Secret: s.Secret}
	}
	if last > index && s.quoting { // blocks may close after the quotation
		r.scan(r.lines[last], closingQuote(r.lines[last])+1, statement{closed: true, mode: guarded})
	}
	return last
}

func isComment(words string) bool {
	return words[0] == '!' || words[0] == '#' || strings.HasPrefix(words, "/*") || words == ":" || strings.HasPrefix(words, ": ")
}

// readComment takes a comment for prose, unless it looks like a statement that was switched off and may hold a secret.
func (r *reader) readComment(text string, indent int) Reading {
	opens := r.inComment || strings.HasPrefix(text[indent:], "/*")
	r.inComment = opens && !strings.Contains(text, "*/")
	body := strings.TrimLeft(text, " \t!#/*:")
	words := strings.Fields(body)
	risky := func(word string) bool {
		return classOf(word) == sensitive || classOf(word) == guarding || classOf(word) == secretInGuarded || LooksRandom(word)
	}
	if len(words) == 0 || !isLower(words[0]) || classOf(words[0]) == none || !slices.ContainsFunc(words, risky) {
		return Reading{Understood: len(text), Prose: indent}
	}
	start := statement{}
	if r.top().mode == guarded && r.top().enclosed || classOf(words[0]) == secretInGuarded && !slices.Contains(words, "members") {
		start.mode = guarded
	}
	return (&reader{}).scan(text, len(text)-len(body), start).Reading
}

func (r *reader) scan(text string, from int, start statement) *scan {
	s := &scan{reader: r, text: text, at: from, statement: start, Reading: Reading{Understood: len(text), Prose: len(text)}}
	for {
		s.at = len(text) - len(strings.TrimLeftFunc(text[s.at:], unicode.IsSpace))
		if s.at == len(text) {
			break
		}
		s.next()
	}
	// Junos says so itself.
	if s.Understood == len(text) && strings.Contains(text, "SECRET-DATA") {
		s.Understood, s.Secret = 0, true
	}
	s.Prose = min(s.Prose, s.Understood)
	return s
}

func (s *scan) stopAt(offset int) {
	if offset < s.Understood {
		s.Understood, s.Secret = offset, s.secret
	}
}

func (s *scan) next() {
	rest := s.text[s.at:]
	if s.closed && !isEnding(rest) {
		s.stopAt(s.at)
	}
	if strings.IndexByte("{};[]", rest[0]) >= 0 {
		s.at++
		s.punctuate(rest[0])
		return
	}
	start := s.at
	s.at += s.wordLength(rest)
	if s.mode != guarded && !s.naming && isComment(rest) {
		s.Prose, s.at = min(s.Prose, start), len(s.text)
		return
	}
	switch s.take(s.text[start:s.at], s.text[s.at:]) {
	case unknown:
		s.stopAt(start)
	case startsProse:
		s.Prose = min(s.Prose, start)
		s.skipStatement()
	case endsStatement:
		s.skipStatement()
	}
}

// isEnding holds for the punctuation at the end of a line, with any comment after it.
func isEnding(rest string) bool {
	marks := strings.TrimLeft(rest, "{}; \t")
	return marks == "" || len(marks) < len(rest) && strings.HasPrefix(marks, "## ")
}

func (s *scan) punctuate(mark byte) {
	switch mark {
	case '[', ']':
		s.listing, s.naming = mark == '[' && s.mode != guarded && (s.naming || s.mode == open), false
		return
	case '{':
		s.blocks = append(s.blocks, block{statement: s.inside(true)})
	case '}':
		s.close()
	}
	s.statement = s.top().statement
}

func (s *scan) wordLength(rest string) int {
	if rest[0] == '"' {
		if end := closingQuote(rest[1:]); end >= 0 {
			return end + len(`""`)
		}
		s.quoting = true
		return len(rest)
	}
	end := strings.IndexFunc(rest, func(r rune) bool { return r == ';' || unicode.IsSpace(r) })
	if end < 0 {
		end = len(rest)
	}
	word := rest[:end]
	for _, pair := range []string{"{}", "[]"} {
		if !strings.Contains(word, pair[:1]) {
			word = strings.TrimRight(word, pair[1:])
		}
	}
	return len(strings.TrimSuffix(word, "{"))
}

// skipStatement goes past the words of a statement. Only in a block with braces can another follow on its line.
func (s *scan) skipStatement() {
	for s.at < len(s.text) {
		rest := s.text[s.at:]
		opensBlock := rest[0] == '{' && strings.TrimSpace(rest[1:]) == ""
		switch {
		case rest[0] == '"' && s.top().enclosed:
			s.at += s.wordLength(rest)
		case s.top().enclosed && (rest[0] == ';' || rest[0] == '}' || opensBlock):
			return
		default:
			s.at++
		}
	}
}

// closingQuote returns the offset of the first quote that is not escaped, or -1.
func closingQuote(text string) int {
	for i := 0; i < len(text); i++ {
		switch text[i] {
		case '\\':
			i++
		case '"':
			return i
		}
	}
	return -1
}
