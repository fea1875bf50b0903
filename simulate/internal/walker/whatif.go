package walker

// This file runs a policy with some of its conditions forced, which Batfish cannot be asked to do.

import (
	"maps"
	"slices"

	"bfcov/ifg"
)

// A part is a clause, or a list that is applied outside any. It is nearly always one element.
type part = []*ifg.Element

// A whatIf is the changes made to a policy for one run.
type whatIf struct {
	// forced gives the result of some parts' conditions, by their first elements.
	forced       map[*ifg.Element]bool
	unsuppressed bool
}

func (w whatIf) forcing(p part, holds bool) whatIf {
	forced := map[*ifg.Element]bool{}
	maps.Copy(forced, w.forced)
	forced[p[0]] = holds
	return whatIf{forced, w.unsuppressed}
}

// A trial is a run under a whatIf, and how the route fared in it.
type trial struct {
	whatIf
	ifg.Outcome
	suppressed bool
	// passedOver holds the clauses whose conditions failed, and failedLists such lists.
	passedOver, failedLists []part
	// denier is the clause that denied the route, if one did. catchAll is set if it has no condition.
	denier   part
	catchAll bool
}

// try takes any condition that the walker does not understand as false, and says so in the Doubt.
func (p *Policy) try(input *ifg.PolicyInput, changes whatIf) *trial {
	t := &trial{whatIf: changes}
	r := newRun(p.device, input, nil)
	defer runs.Put(r)
	r.trial = t
	accepted := p.call(r).value
	t.suppressed = r.suppressed && !changes.unsuppressed
	t.Outcome = r.outcome(accepted && !t.suppressed)
	return t
}

// decide returns the result of a part's condition, and adds the part to a list if it failed by itself.
func (t *trial) decide(p part, holds bool, failed *[]part) bool {
	if len(p) == 0 {
		return holds
	}
	if forced, ok := t.forced[p[0]]; ok {
		return forced
	}
	if !holds {
		*failed = append(*failed, p)
	}
	return holds
}

// meet is decide for a clause.
func (t *trial) meet(clause part, holds, unconditional bool) bool {
	if len(clause) > 0 {
		t.denier = nil // the route is still on its way
		t.catchAll = unconditional
	}
	return t.decide(clause, holds, &t.passedOver)
}

// leave notes how the body of a clause ended. Of nested clauses, the innermost is the denier.
func (t *trial) leave(clause part, ended result) {
	denied := (ended.exit || ended.returned) && !ended.value && !ended.fellThrough
	if denied && t.denier == nil {
		t.denier = clause
	}
}

// refused reports whether some statement stopped the route, and not merely the lack of one.
func (t *trial) refused() bool { return t.suppressed || len(t.denier) > 0 || len(t.failedLists) > 0 }

func isAmong(p part, parts ...part) bool {
	return slices.ContainsFunc(parts, func(other part) bool { return slices.Equal(p, other) })
}
