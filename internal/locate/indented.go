package locate

import (
	"cmp"
	"regexp"
	"slices"
	"strings"
)

// readIndented reads a syntax in which indentation nests statements.
func readIndented(doc *document) { (&indentedReader{doc: doc, modes: topModes()}).read() }

// byModes reads the syntax of IOS and its relatives, whose modes overrule their indentation.
func byModes(modes []mode) func(*document) {
	return func(doc *document) { (&indentedReader{doc: doc, modes: modes, hasGlobals: true}).read() }
}

type indentedReader struct {
	doc        *document
	modes      []mode
	hasGlobals bool
	// open holds the statements that the next may be under, the file itself first.
	open []level
	// skipped is the last statement, if Batfish did not recognise it and stayed in its mode.
	skipped *level
}

type level struct {
	indent int
	*statement
}

// terminalNoise matches a prompt with its command, and a pager's mark.
var terminalNoise = regexp.MustCompile(`^[\w./:-]+(\([\w-]+\))?[#>]|^\s*<?-+ ?[Mm]ore ?-+>?[\s\x08]*$`)

// abbreviations holds the first words that Batfish takes in a short form.
var abbreviations = map[string]string{"int": "interface", "shut": "shutdown"}

func (r *indentedReader) read() {
	doc, root := r.doc, &statement{}
	r.open = []level{{-1, root}}
	for i := 0; i < len(doc.lines); i++ {
		text := doc.lines[i]
		words := strings.Fields(text)
		switch {
		case len(words) == 0:
		case terminalNoise.MatchString(text) && doc.unrecognized[i+1]:
			doc.mark(Unrecognized, i+1)
		case words[0][0] == '!' || words[0][0] == '#' || terminalNoise.MatchString(text):
			doc.mark(Comment, i+1)
		case words[0] == "banner":
			last := BannerEnd(doc.lines, i)
			for line := i + 1; line <= last+1; line++ {
				doc.banners = append(doc.banners, line)
			}
			i = last
		default:
			first := count(words[0] == "no" && len(words) > 1)
			words[first] = cmp.Or(abbreviations[words[first]], words[first])
			indent := len(text) - len(strings.TrimLeft(text, " \t"))
			r.place(level{indent, &statement{lines: []int{i + 1}, words: words}})
		}
	}
	doc.statements = dropClosers(doc, renest(doc, enterModes(root.children, r.modes, true)))
}

func (r *indentedReader) place(s level) {
	unrecognized := r.doc.unrecognized[s.lines[0]]
	if unrecognized && r.skipped != nil && s.indent > r.skipped.indent {
		r.skipped.children = append(r.skipped.children, s.statement)
		return
	}
	r.skipped = nil
	depth := slices.IndexFunc(r.open, func(l level) bool { return l.indent >= s.indent })
	if depth < 0 {
		depth = len(r.open)
	}
	if r.hasGlobals && depth > 1 && s.isGlobal() && endedByGlobal.MatchString(r.open[1].text()) {
		depth = 1
	}
	parent := r.open[depth-1]
	parent.children = append(parent.children, s.statement)
	// A line that Batfish skips ends no block, so what is indented under it goes to the block before.
	if unrecognized && depth < len(r.open) && hasChildren(r.open[depth].statement) {
		r.skipped = &s
		return
	}
	r.open = append(r.open[:depth], s)
}

// BannerEnd returns the index of the last line of a banner, whose text may look like anything.
func BannerEnd(lines []string, start int) int {
	words := strings.Fields(lines[start])
	if len(words) < 2 {
		return start
	}
	delimiter := "EOF" // EOS names none
	if text := strings.Join(words[2:], " "); text != "" {
		delimiter = string([]rune(text)[0])
		if strings.HasPrefix(text, "^C") {
			delimiter = "^C"
		}
		if strings.Contains(text[len(delimiter):], delimiter) {
			return start
		}
	}
	closes := func(line string) bool { return strings.Contains(line, delimiter) }
	return start + 1 + slices.IndexFunc(lines[start+1:], closes)
}

// renest corrects the nesting of the blocks that a keyword closes.
func renest(doc *document, top []*statement) []*statement {
	var nested []*statement
	for len(top) > 0 {
		s, following := top[0], top[1:]
		closer, taken := xrBlocks[s.words[0]], 0
		if closer != "" {
			taken = 1 + slices.IndexFunc(following, startsWith(closer))
		}
		s.children = append(s.children, following[:taken]...)
		if s.words[0] == "route-policy" {
			s.children = nestBranches(doc, s.children)
		} else if closer == "" {
			s.children = nestAddressFamilies(s.children)
		}
		nested = append(nested, s)
		top = following[taken:]
	}
	return nested
}

func startsWith(word string) func(*statement) bool {
	return func(s *statement) bool { return s.words[0] == word }
}

// nestAddressFamilies handles older IOS, which does not indent the inside of an address family.
func nestAddressFamilies(siblings []*statement) []*statement {
	var nested []*statement
	for i := 0; i < len(siblings); i++ {
		s := siblings[i]
		nested = append(nested, s)
		if s.words[0] != "address-family" || len(s.children) > 0 {
			continue
		}
		rest := siblings[i+1:]
		end := slices.IndexFunc(rest, startsWith("exit-address-family"))
		if end > 0 && !slices.ContainsFunc(rest[:end], startsWith("address-family")) {
			s.children = rest[:end:end]
			i += end
		}
	}
	return nested
}

// dropClosers removes the statements that only end a block.
func dropClosers(doc *document, statements []*statement) []*statement {
	var kept []*statement
	for _, s := range statements {
		s.children = dropClosers(doc, s.children)
		if len(s.words) == 1 && isCloser(s.words[0]) {
			doc.mark(Syntax, s.lines...)
			kept = append(kept, s.children...)
		} else {
			kept = append(kept, s)
		}
	}
	return kept
}

func isCloser(word string) bool {
	return word == "end" || word == "exit" || word == "quit" ||
		strings.HasPrefix(word, "exit-") || strings.HasPrefix(word, "end-")
}
