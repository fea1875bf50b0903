package walker

// This file finds the parts of a policy that make a difference to one route.

import (
	"slices"

	"bfcov/ifg"
)

// Decisive runs the policy, and then again with each clause or list turned round. It returns those
// that matched and those that did not, if turning them gives an outcome that differs.
func (p *Policy) Decisive(
	input *ifg.PolicyInput, differs func(was, is *ifg.Outcome) bool,
) (outcome ifg.Outcome, matched, failed []*ifg.Element) {
	usual := p.try(input, whatIf{})
	failing := slices.Concat(usual.passedOver, usual.failedLists)
	decides := func(turned part, holds bool) bool {
		return differs(&usual.Outcome, &p.try(input, usual.forcing(turned, holds)).Outcome)
	}
	for _, turned := range failing {
		if decides(turned, true) {
			failed = append(failed, turned...)
		}
	}
	for _, e := range usual.Config {
		if turned := (part{e}); !isAmong(turned, failing...) && decides(turned, false) {
			matched = append(matched, e)
		}
	}
	return usual.Outcome, matched, failed
}
