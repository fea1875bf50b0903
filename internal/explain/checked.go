package explain

import "bfcov/internal/pipeline"

// Checked says which assertions need a line or, if none does, what one would have to be about.
type Checked struct {
	By   []Assertion `json:"by"`
	Hint string      `json:"hint,omitempty"`
}

// An Assertion is what a test checks. At is the place where it would fail, if that is known.
type Assertion struct {
	Test string `json:"test"`
	What string `json:"what"`
	At   string `json:"at,omitempty"`
}

func checkedOf(result *pipeline.Result, file string, line int) *Checked {
	doc := result.Asserted
	if !doc.KnowsAssertions() {
		return nil
	}
	checked := &Checked{By: []Assertion{}}
	for _, c := range doc.ChecksOf(file, line) {
		checked.By = append(checked.By, Assertion{doc.Tests[c.Test].Name, c.What, c.At})
	}
	if len(checked.By) == 0 {
		checked.Hint = result.Hints(file)[line]
	}
	return checked
}

func (p *page) checked(c *Checked) {
	p.line("")
	if len(c.By) == 0 {
		p.line("Not checked: no test would fail without it.")
		if c.Hint != "" {
			p.line("To check it, assert %s.", c.Hint)
		}
		return
	}
	var assertions []string
	for _, a := range c.By {
		text := a.Test + ": " + a.What
		if a.At != "" {
			text += ", at " + a.At
		}
		assertions = append(assertions, text)
	}
	p.line("Checked by:")
	p.list(assertions)
}
