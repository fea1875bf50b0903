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
		k.hidden = map[string]bool{}
		k.shown = map[string]bool{}
	}
	masked, hidden := maskFile(lines)
	for _, part := range hidden {
		k.learnHidden(part)
	}
	for _, line := range masked {
		for word := range strings.FieldsFuncSeq(line, separates) {
			k.shown[word] = true
		}
	}
	return masked
}

// learnHidden takes a plain word for the secret only if it is the first; later ones are options.
func (k *Known) learnHidden(part string) {
	first := true
	for word := range strings.FieldsFuncSeq(part, separates) {
		if isCommon(word) {
			continue
		}
		if first || lexicon.LooksRandom(word) {
			k.hidden[word] = true
		}
		first = false
	}
}

// isCommon holds for a word that would turn up elsewhere by chance.
func isCommon(word string) bool {
	const shortest = 4
	numeric := strings.Trim(word, "0123456789.") == ""
	return len(word) < shortest || numeric || lexicon.IsKeyword(word)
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
		word := text[:end]
		rest := text[end:]
		if k.hidden[word] && !k.shown[word] {
			word = Mask
		}
		text = strings.TrimLeftFunc(rest, separates)
		scrubbed.WriteString(word + rest[:len(rest)-len(text)])
	}
	return scrubbed.String()
}
