package simulate

// This file asks what would become of a route if a policy were changed. Batfish cannot be asked that
// without a new snapshot, so the walker answers, and nothing here is ever pending.

import (
	"slices"

	"bfcov/ifg"
)

// Refusals returns what stops a route in a policy, one behind another, and the outcome with all of
// them lifted. If that is still a denial, no statement stands in the way.
//
// Deprecated: for bfcov's own use.
func (s *Simulator) Refusals(input ifg.PolicyInput) (refusals [][]*ifg.Element, lifted ifg.Outcome, err error) {
	policy, err := s.policy(&input)
	if err != nil {
		return nil, lifted, err
	}
	refusals, lifted = policy.Refusals(&input)
	for i, refusal := range refusals {
		refusals[i] = slices.Concat(refusal, s.entries(&input, refusal))
	}
	lifted.Config = slices.Concat(lifted.Config, s.entries(&input, lifted.Config))
	return refusals, lifted, nil
}

// Decisive returns a policy's outcome, and the clauses and lists that would make it differ if they
// did not match, or if they did.
//
// Deprecated: for bfcov's own use.
func (s *Simulator) Decisive(
	input ifg.PolicyInput, differs func(was, is *ifg.Outcome) bool,
) (outcome ifg.Outcome, matched, failed []*ifg.Element, err error) {
	policy, err := s.policy(&input)
	if err != nil {
		return outcome, nil, nil, err
	}
	outcome, matched, failed = policy.Decisive(&input, differs)
	return outcome, matched, failed, nil
}

// Matching returns the entries of a list that decide for the route of an input.
//
// Deprecated: for bfcov's own use.
func (s *Simulator) Matching(input ifg.PolicyInput, list *ifg.Element) []*ifg.Element {
	return s.walker(input.Device).Matching(list, input.Route)
}
