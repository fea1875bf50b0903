package pipeline

import (
	"bfcov/collector"
	"bfcov/internal/report"
	"bfcov/internal/secrets"
)

// maskSources masks every file, and learns the secrets that other text must not show either.
func (r *Result) maskSources() {
	if r.showSecrets {
		return
	}
	r.masked = map[*collector.File][]string{}
	for _, file := range r.Network.Files() {
		r.masked[file] = r.known.Learn(file.Lines)
	}
}

// Source returns a file's lines as reports may show them.
func (r *Result) Source(file *collector.File) []string {
	if r.showSecrets {
		return file.Lines
	}
	return r.masked[file]
}

// Mask hides the snapshot's secrets in a name or a message.
func (r *Result) Mask(text string) string {
	if r.showSecrets {
		return text
	}
	return r.known.Scrub(secrets.Shapes(text))
}

// maskNames runs once tracing is over, when the names of elements only serve people.
func (r *Result) maskNames() {
	for _, e := range r.Network.Elements() {
		e.Name = r.Mask(e.Name)
	}
}

func (r *Result) maskDocument(doc *report.Document) {
	for i := range doc.Tests {
		doc.Tests[i].Name = r.Mask(doc.Tests[i].Name)
		doc.Tests[i].Reason = r.Mask(doc.Tests[i].Reason)
	}
	for i := range doc.Checks {
		doc.Checks[i].What = r.Mask(doc.Checks[i].What)
	}
	for i := range doc.Questions {
		doc.Questions[i].Name = r.Mask(doc.Questions[i].Name)
	}
	for i, gap := range doc.Gaps {
		doc.Gaps[i].Reason = r.Mask(gap.Reason)
		if gap.Kind != "file" { // a path is how the change gate finds the gap
			doc.Gaps[i].Subject = r.Mask(gap.Subject)
		}
	}
	for i := range doc.Warnings {
		doc.Warnings[i] = r.Mask(doc.Warnings[i])
	}
}
