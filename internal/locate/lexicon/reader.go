package lexicon

// This file follows blocks by indentation, braces, or "config" and "end", and passes over comments and banners.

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
		r.pop()
	}
	s := r.scan(text, 0, r.top().statement)
	r.readings[index] = s.Reading
	switch {
	case opensConfig(words):
		r.blocks = append(r.blocks, block{statement: s.inside(true)})
	case words == "end" && r.top().enclosed:
		r.close()
	case !r.top().enclosed:
		r.blocks = append(r.blocks, block{s.inside(false), indent})
	}
	return r.hideBody(index, s)
}

// opensConfig holds for a line whose block lasts until "end", as on FortiOS.
func opensConfig(words string) bool {
	first, _, _ := strings.Cut(words, " ")
	return first == "config" && !strings.HasSuffix(words, "{") && !strings.HasSuffix(words, ";")
}

func (r *reader) pop() block {
	top := r.top()
	r.blocks = r.blocks[:len(r.blocks)-1]
	return top
}

func (r *reader) top() block {
	if len(r.blocks) == 0 {
		return block{}
	}
	return r.blocks[len(r.blocks)-1]
}

// close ends the innermost block that has a mark for it.
func (r *reader) close() {
	for len(r.blocks) > 0 {
		ended := r.pop()
		if ended.enclosed {
			return
		}
	}
}

// hideBody passes over the further lines of a banner or a quotation, of which nothing is understood.
func (r *reader) hideBody(index int, s *scan) (last int) {
	last = index
	if opensBanner(s.text) {
		last = locate.BannerEnd(r.lines, index)
	} else if s.quoting && !r.unclosed {
		ahead := slices.IndexFunc(r.lines[index+1:], func(line string) bool { return locate.ClosingQuote(line) >= 0 })
		r.unclosed = ahead < 0
		last += 1 + ahead
	}
	for i := index + 1; i <= last; i++ {
		r.readings[i] = Reading{Secret: s.Secret}
	}
	if last > index && s.quoting { // blocks may close after the quotation
		r.scan(r.lines[last], locate.ClosingQuote(r.lines[last])+1, statement{closed: true, mode: guarded})
	}
	return last
}

// opensBanner does not hold for a banner whose text follows on the line with no delimiter.
func opensBanner(text string) bool {
	words := strings.Fields(text)
	undelimited := len(words) >= 3 && unicode.IsLetter(rune(words[2][0]))
	return words[0] == "banner" && !undelimited
}

func isComment(words string) bool {
	byColon := words == ":" || strings.HasPrefix(words, ": ")
	return words[0] == '!' || words[0] == '#' || strings.HasPrefix(words, "/*") || byColon
}

// readComment takes a comment for prose, unless it looks like a statement that was switched off
// and may hold a secret.
func (r *reader) readComment(text string, indent int) Reading {
	opens := r.inComment || strings.HasPrefix(text[indent:], "/*")
	r.inComment = opens && !strings.Contains(text, "*/")
	body := strings.TrimLeft(text, " \t!#/*:")
	words := strings.Fields(body)
	likeStatement := len(words) > 0 && isLower(words[0]) && IsKeyword(words[0])
	if !likeStatement || !slices.ContainsFunc(words, isRisky) {
		return Reading{Understood: len(text), Prose: indent}
	}
	inGuardedBlock := r.top().mode == guarded && r.top().enclosed
	mayBeSNMP := classOf(words[0]) == secretInGuarded && !slices.Contains(words, "members")
	start := statement{}
	if inGuardedBlock || mayBeSNMP {
		start.mode = guarded
	}
	var aside reader // a comment opens and closes no block
	return aside.scan(text, len(text)-len(body), start).Reading
}

func isRisky(word string) bool {
	class := classOf(word)
	return class.nearSecret() || class == secretInGuarded || LooksRandom(word)
}
