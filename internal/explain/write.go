package explain

import (
	"fmt"
	"strings"

	"bfcov/internal/report"
)

// An Explanation can be written for a terminal or for Graphviz. It also encodes as JSON.
type Explanation interface {
	Prose() string
	DOT() string
}

func located(m report.Mention) string {
	if m.File == "" {
		return m.Text
	}
	return fmt.Sprintf("%s (%s:%d)", m.Text, m.File, m.Line)
}

// A page collects lines of text that cannot drive a terminal.
type page struct {
	strings.Builder
	rules []report.Rule
}

func (p *page) line(format string, args ...any) {
	p.WriteString(report.Printable(fmt.Sprintf(format, args...)) + "\n")
}

// cite returns the tag that names a rule, and keeps the rule's doc for the legend.
func (p *page) cite(c Citation) string {
	rule := report.Rule{Name: c.Rule, Doc: c.RuleDoc}
	if rule.Doc != "" {
		p.rules = append(p.rules, rule)
	}
	return rule.Tag()
}

// withLegend ends the page with the docs of the rules that it cites.
func (p *page) withLegend() string {
	for _, line := range report.Legend(p.rules) {
		p.line("%s", line)
	}
	return p.String()
}

// list writes the first few items.
func (p *page) list(items []string) {
	const shown = 10
	for _, item := range items[:min(shown, len(items))] {
		p.line("  %s", item)
	}
	if len(items) > shown {
		p.line("  and %d more, which --format json lists", len(items)-shown)
	}
}

// Prose tells the chain from the line to the tested fact.
func (x *Line) Prose() string {
	var p page
	p.line("%s:%d  %s", x.File, x.Line, x.Text)
	p.line("is %s: %s.", x.Label, x.Reason)
	p.chain(x.Chain)
	if x.Cut != nil {
		p.cut(x.Cut)
	} else if x.Label == string(report.Weak) {
		p.line("")
		p.line("No set of other elements was found whose removal would make a tested fact depend on it.")
	}
	if len(x.Tests) > 0 {
		p.line("")
		p.line("Covered by:")
		p.list(x.Tests)
	}
	if x.Checked != nil {
		p.checked(x.Checked)
	}
	return p.withLegend()
}

func (p *page) chain(steps []Step) {
	for i, step := range steps {
		lead := "-> "
		if i == 0 {
			p.line("")
			lead = "   "
		}
		note := ""
		if step.Next < 0 {
			note = "  [tested]"
		} else if step.Optional {
			note = "  [one of several]"
		}
		p.line("%s%s%s%s", lead, located(step.Mention), note, p.cite(step.Citation))
		for _, with := range step.With {
			p.line("       with %s", located(with))
		}
	}
}

func (p *page) cut(cut *Cut) {
	others := report.Plural(len(cut.With), "other element")
	if !cut.Smallest {
		others += " (none can be spared, but a smaller set may exist)"
	}
	p.line("")
	p.line("The tested %s would be lost if it went along with %s:", cut.Fact, others)
	var names []string
	for _, other := range cut.With {
		names = append(names, located(other))
	}
	p.list(names)
}

// Prose writes each fact above what it rests on.
func (trees Trees) Prose() string {
	var p page
	var write func(trees []Tree, indent string)
	write = func(trees []Tree, indent string) {
		for _, tree := range trees {
			note := ""
			if tree.Repeated {
				note = "  [see above]"
			}
			if tree.Gap != "" {
				note += "  [gap: " + tree.Gap + "]"
			}
			p.line("%s%s%s%s", indent, located(tree.Mention), note, p.cite(tree.Citation))
			write(tree.Parts, indent+"  ")
		}
	}
	write(trees, "")
	return p.withLegend()
}
