package report

import "bfcov/internal/secrets"

// Details is what the HTML shows beyond coverage.json.
type Details struct {
	// Sources holds each file's lines by its path, with secrets masked unless the user said otherwise.
	Sources map[string][]string `json:"sources"`
	// Vetted is set unless the first release wrote the sources, which masked them by keywords alone.
	Vetted bool `json:"vetted,omitempty"`
	// Chains gives the index of the first step of each covered element, by its [ElementKey].
	Chains map[string]int `json:"chains"`
	Steps  []Step         `json:"steps"`
	// Links holds the pairs of neighbouring devices.
	Links [][2]string `json:"links"`
	// Hints says what a test would have to assert to check a line, by the line's file.
	Hints map[string]map[int]string `json:"hints,omitempty"`
	// GapRules is the document's, which coverage.json leaves out.
	GapRules GapRules `json:"gap_rules,omitempty"`
}

// Vet masks the sources of an older report as they would be today. d may be nil.
func (d *Details) Vet() {
	if d == nil || d.Vetted {
		return
	}
	for path, lines := range d.Sources {
		d.Sources[path] = secrets.Lines(lines)
	}
	d.Vetted = true
}

// ElementKey identifies an element among reports of the same configurations.
func ElementKey(file, kind, name string) string { return file + "\n" + kind + "\n" + name }

// A Mention is a fact in words. An element also has a place.
type Mention struct {
	Text string `json:"text"`
	File string `json:"file,omitempty"`
	Line int    `json:"line,omitempty"`
}

// A Step is a fact on a chain from an element to a tested fact.
type Step struct {
	Mention
	// With holds the elements and sessions that it needs directly.
	With []Mention `json:"with,omitempty"`
	// Next is the index of the step that rests on this one, or -1 at the tested fact.
	Next int `json:"next"`
	// Optional is set if the next step has alternatives to this one.
	Optional bool `json:"optional,omitempty"`
}
