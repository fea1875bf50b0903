package simulate

// This file chooses who runs a routing policy: Batfish or the walker.

import (
	"errors"
	"fmt"
	"slices"

	"bfcov/ifg"
	"bfcov/simulate/internal/walker"
)

// Policy puts a route through a policy, and appends the outcomes.
func (s *Simulator) Policy(outcomes []ifg.Outcome, input ifg.PolicyInput) ([]ifg.Outcome, error) {
	start := len(outcomes)
	outcomes, err := s.outcomes(outcomes, &input)
	for i := start; i < len(outcomes); i++ {
		config := outcomes[i].Config
		outcomes[i].Config = append(slices.Clip(config), s.entries(&input, config)...)
	}
	return outcomes, err
}

func (s *Simulator) policy(input *ifg.PolicyInput) (*walker.Policy, error) {
	policy := s.walker(input.Device).Policy(input.Policy)
	if policy == nil {
		return nil, fmt.Errorf("the model has no policy %s on %s", input.Policy, input.Device.Name)
	}
	return policy, nil
}

// KeepsPath reports whether a policy, which may be absent, has nothing to do with AS paths.
func (s *Simulator) KeepsPath(device *ifg.Device, name string) bool {
	if s.plain {
		return false
	}
	if name == "" {
		return true
	}
	policy := s.walker(device).Policy(name)
	return policy != nil && !policy.Traits.Any(walker.ASPath)
}

// entries returns the entries that a route matches, of the split lists among some elements and those they use.
func (s *Simulator) entries(input *ifg.PolicyInput, elements []*ifg.Element) []*ifg.Element {
	var found []*ifg.Element
	match := func(e *ifg.Element) {
		if e.Entries != nil {
			found = append(found, s.walker(input.Device).Matching(e, input.Route)...)
		}
	}
	for _, e := range elements {
		match(e)
		for _, used := range e.Uses {
			match(used)
		}
	}
	return found
}

// outcomes takes Batfish as the authority wherever it can be asked and has something to tell. The
// walker does the rest.
func (s *Simulator) outcomes(outcomes []ifg.Outcome, input *ifg.PolicyInput) ([]ifg.Outcome, error) {
	policy, err := s.policy(input)
	if err != nil {
		return nil, err
	}
	if !forBatfish(input, policy.Traits) || s.walker(input.Device).Untraced() {
		return policy.Walk(outcomes, input), nil
	}
	answer, err := s.recordedPolicy(input, policy)
	if errors.Is(err, ifg.ErrPending) {
		return nil, err
	}
	if err != nil { // Batfish throws on some conditions that its data plane never reached
		return policy.Walk(outcomes, input), nil
	}
	config := s.traced(input.Device, answer.Trace)
	if policy.Traits.Any(walker.Lists) { // a trace shows only clauses
		isClause := func(e *ifg.Element) bool { return e.Kind == ifg.KindClause }
		config = append(config, slices.DeleteFunc(policy.Walk(nil, input)[0].Config, isClause)...)
	}
	return append(outcomes, ifg.Outcome{Permit: answer.Permit, Route: answer.applyTo(input), Config: config}), nil
}

// forBatfish reports whether testRoutePolicies can run the input faithfully, and would name a clause.
func forBatfish(input *ifg.PolicyInput, traits walker.Traits) bool {
	withinBGP := input.Into == ifg.BGP && input.Route.RIB != ifg.MainRIB
	if input.Traced || !withinBGP || !traits.Any(walker.Clauses) || traits.Any(walker.Context) {
		return false
	}
	if input.Session == nil {
		return !traits.Any(walker.Session)
	}
	// It cannot be told the type of a session: it fails if given one, and matches no type if not.
	ownType := walker.MatchesIBGP
	if input.Session.External() {
		ownType = walker.MatchesEBGP
	}
	if traits.Any(walker.Session) {
		return !traits.Any(walker.MatchesIBGP | walker.MatchesEBGP)
	}
	return !traits.Any(ownType)
}
