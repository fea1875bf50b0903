package lexicon

// This file splits a line into words and punctuation.

import (
	"strings"
	"unicode"

	"bfcov/internal/locate"
)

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

func (r *reader) scan(text string, from int, start statement) *scan {
	whole := Reading{Understood: len(text), Prose: len(text)}
	s := &scan{reader: r, text: text, at: from, statement: start, Reading: whole}
	for {
		s.at = len(text) - len(strings.TrimLeftFunc(text[s.at:], unicode.IsSpace))
		if s.at == len(text) {
			break
		}
		s.next()
	}
	// Junos says so itself.
	if s.Understood == len(text) && strings.Contains(text, "SECRET-DATA") {
		s.Understood = 0
		s.Secret = true
	}
	s.Prose = min(s.Prose, s.Understood)
	return s
}

func (s *scan) stopAt(offset int) {
	if offset < s.Understood {
		s.Understood = offset
		s.Secret = s.secret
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
		s.Prose = min(s.Prose, start)
		s.at = len(s.text)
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
		takesNames := s.mode == open || s.mode == plain && s.naming
		s.listing = mark == '[' && takesNames
		s.naming = false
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
		if end := locate.ClosingQuote(rest[1:]); end >= 0 {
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
