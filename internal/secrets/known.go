package secrets

import (
	"strings"
	"unicode"

	"bfcov/internal/locate/lexicon"
)

// Known holds the secrets of some files, so that they can be masked wherever else they turn up: in
// the name of a test or a question, a gap, or a suite's output. The zero value knows none.
type Known struct {
	hidden, shown map[string]bool
}

// Learn returns a file's lines with their secrets masked, and remembers those.
func (k *Known) Learn(lines []string) []string {
	if k.hidden == nil {
		k.hidden, k.shown = map[string]bool{}, map[string]bool{}
	}
	masked, hidden := maskFile(lines)
	for _, part := range hidden {
		// The secret is a plain word only if it is the first; later ones are options.
		first := true
		for word := range strings.FieldsFuncSeq(part, separates) {
			const shortest = 4
			if len(word) < shortest || lexicon.IsKeyword(word) || strings.Trim(word, "0123456789.") == "" {
				continue
			}
			if first || lexicon.LooksRandom(word) {
				k.hidden[word] = true
			}
			first = false
		}
	}
	for _, line := range masked {
		for word := range strings.FieldsFuncSeq(line, separates) {
			k.shown[word] = true
		}
	}
	return masked
}

// separates splits a secret as it splits the text around it, so each piece is found alone.
func separates(r rune) bool {
	return unicode.IsSpace(r) || strings.ContainsRune(`"'`+"`"+`,;:=()[]{}<>/\|@-`, r)
}

// Scrub masks each known secret in a text. A word that a configuration shows elsewhere is left.
func (k *Known) Scrub(text string) string {
	if len(k.hidden) == 0 {
		return text
	}
	var scrubbed strings.Builder
	for text != "" {
		end := strings.IndexFunc(text, separates)
		if end < 0 {
			end = len(text)
		}
		word, rest := text[:end], text[end:]
		if k.hidden[word] && !k.shown[word] {
			word = Mask
		}
		text = strings.TrimLeftFunc(rest, separates)
		scrubbed.WriteString(word + rest[:len(rest)-len(text)])
	}
	return scrubbed.String()
}
