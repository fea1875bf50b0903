package explain

import "bfcov/ifg"

// A Citation names the rule by which a fact follows from what it rests on, or which raised its gap.
type Citation struct {
	Rule string `json:"rule,omitempty"`
	// RuleDoc is given only where an explanation first cites the rule.
	RuleDoc string `json:"rule_doc,omitempty"`
}

// cited holds the names of the rules that one explanation has cited so far.
type cited map[string]bool

func (c cited) cite(fact ifg.Fact) Citation {
	name, doc := ifg.RuleFor(fact)
	if c[name] {
		return Citation{Rule: name}
	}
	c[name] = true
	return Citation{Rule: name, RuleDoc: doc}
}
