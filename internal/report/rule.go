package report

import (
	"maps"
	"slices"
)

// A Rule is an inference rule, in the words that people are shown.
type Rule struct {
	Name string `json:"name"`
	Doc  string `json:"doc"`
}

// Tag marks a line of text with the rule's name, if there is a rule.
func (r Rule) Tag() string {
	if r.Name == "" {
		return ""
	}
	return "  [rule: " + r.Name + "]"
}

// Legend returns the lines that give the doc of each rule once, under a heading, or none if there is no rule.
func Legend(rules []Rule) []string {
	var lines []string
	for _, rule := range rules {
		line := Printable("  " + rule.Name + ": " + rule.Doc)
		if rule.Name != "" && !slices.Contains(lines, line) {
			lines = append(lines, line)
		}
	}
	if lines == nil {
		return nil
	}
	return append([]string{"", "Rules:"}, lines...)
}

// GapRules holds the rules that raised gaps, each by its gap's [Gap.Key].
type GapRules map[string]Rule

// Key identifies a gap in [GapRules]. The scripts of the HTML make the same key.
func (g Gap) Key() string { return g.Subject + "\n" + g.Reason }

// gapRules also serves a report that was stored, which has them only in its details.
func (r *Report) gapRules() GapRules {
	if r.GapRules == nil && r.Details != nil {
		return r.Details.GapRules
	}
	return r.GapRules
}

// with returns the rules of both.
func (g GapRules) with(others GapRules) GapRules {
	if len(g) == 0 {
		return others
	}
	both := maps.Clone(g)
	maps.Copy(both, others)
	return both
}
