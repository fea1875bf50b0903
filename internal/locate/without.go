package locate

import (
	"path"
	"regexp"
	"slices"
	"strings"
)

var trailingComma = regexp.MustCompile(`,(\s*[}\]])`)

// Without blanks the doomed lines in a way that leaves valid syntax, and the others where they were.
// A block goes whole, unless it holds a spared line; then its first line stays too.
func Without(source Source, doomed map[int]bool, spared func(line int) bool) []string {
	doc := newDocument(source.Lines)
	vendorOf(source.Format, source.Path).read(doc)
	lines := slices.Clone(source.Lines)
	blank := func(first, last int) {
		for line := first; line <= last; line++ {
			if spared(line) {
				return
			}
		}
		clear(lines[first-1 : last])
	}
	var visit func(siblings []*statement, limit int, inPolicy bool)
	visit = func(siblings []*statement, limit int, inPolicy bool) {
		for i, s := range siblings {
			if len(s.words) == 0 { // a JSON file that is one bare value
				continue
			}
			// An indented block runs up to the next statement, and so takes in the word that closes it.
			end := limit
			if i+1 < len(siblings) && len(siblings[i+1].lines) > 0 {
				end = siblings[i+1].lines[0] - 1
			}
			visit(s.children, end, inPolicy || s.words[0] == "route-policy")
			switch {
			case len(s.lines) == 0 || !doomed[s.lines[0]]:
			case inPolicy && (s.words[0] == "if" || s.words[0] == "else" || slices.Contains(strings.Fields(source.Lines[s.lines[0]-1]), "endif")):
			case s.opener:
				blank(s.lines[0], max(s.end, s.lines[0]))
			case len(s.children) > 0 || xrBlocks[s.words[0]] != "" && limit == len(lines):
				blank(s.lines[0], end)
			default:
				blank(s.lines[0], s.lines[len(s.lines)-1])
			}
		}
	}
	visit(doc.statements, len(lines), false)
	if source.Format == "SONIC" && path.Ext(source.Path) == ".json" {
		return strings.Split(trailingComma.ReplaceAllString(strings.Join(lines, "\n"), "$1"), "\n")
	}
	return lines
}
