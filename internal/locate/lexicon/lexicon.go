// Package lexicon tells how far each line of a configuration is understood, on any vendor: as
// keywords that it knows, and the names, addresses and numbers that they take. What follows the first
// word that is not understood may be a secret.
package lexicon

// A Reading is about one line.
type Reading struct {
	// Understood is the length of the part that is understood. Prose is where free text starts in
	// that part, or else the same.
	Understood, Prose int
	// Secret is set if the rest is where a secret belongs, and not merely unknown.
	Secret bool
}

// Read reads the lines of a file.
func Read(lines []string) []Reading {
	if isJSON(lines) {
		return readJSON(lines)
	}
	r := &reader{lines: lines, readings: make([]Reading, len(lines))}
	for i := 0; i < len(lines); i++ {
		i = r.read(i)
	}
	return r.readings
}
