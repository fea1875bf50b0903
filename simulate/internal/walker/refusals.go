package walker

// This file finds why a policy denies a route.

import (
	"slices"

	"bfcov/ifg"
)

// Refusals returns what stops a route in the policy, one behind another, and the outcome with all of
// them lifted. A refusal with no elements is a policy that has nothing to permit with. If the outcome
// is still a denial, then no statement stands in the route's way: there is just none that lets it in.
func (p *Policy) Refusals(input *ifg.PolicyInput) (refusals [][]*ifg.Element, lifted ifg.Outcome) {
	t := p.try(input, whatIf{})
	for !t.Permit {
		refusal, changes, found := p.refusal(input, t)
		if !found {
			return p.lastRefusal(input, t, refusals)
		}
		refusals = append(refusals, refusal)
		t = p.try(input, changes)
	}
	return refusals, t.Outcome
}

// refusal returns one thing that stopped the route in a trial, and the changes that lift it too.
func (p *Policy) refusal(input *ifg.PolicyInput, t *trial) (refusal part, changes whatIf, found bool) {
	switch {
	case t.suppressed:
		return suppressors(&input.Route), whatIf{t.forced, true}, true
	case len(t.failedLists) > 0:
		return t.failedLists[0], t.forcing(t.failedLists[0], true), true
	case len(t.denier) > 0 && t.catchAll: // it only spells out the implicit deny
		return slices.Concat(append(p.permits(input, t), t.denier)...), t.forcing(t.denier, false), true
	case len(t.denier) > 0:
		return t.denier, t.forcing(t.denier, false), true
	}
	permits := p.permits(input, t)
	if len(permits) == 0 {
		return nil, whatIf{}, false
	}
	return slices.Concat(permits...), t.forcing(permits[0], true), true
}

// permits returns the clauses that passed the route over, and would have let it through.
func (p *Policy) permits(input *ifg.PolicyInput, t *trial) (permits []part) {
	for _, clause := range t.passedOver {
		matched := p.try(input, t.forcing(clause, true))
		stoppedLater := matched.refused() && !isAmong(matched.denier, clause, t.denier)
		if matched.Permit || stoppedLater {
			permits = append(permits, clause)
		}
	}
	return permits
}

// lastRefusal deals with a route that is denied though no clause denies it and none could permit it.
func (*Policy) lastRefusal(input *ifg.PolicyInput, t *trial, refusals []part) ([]part, ifg.Outcome) {
	metAPolicy := len(refusals) > 0 || len(t.passedOver) > 0
	// Where policies take routes from the main RIB, having none lets no more through.
	if !metAPolicy || input.Device.ExportsMainRIB {
		return nil, t.Outcome
	}
	if len(refusals) == 0 {
		refusals = []part{nil}
	}
	t.Permit = true
	return refusals, t.Outcome
}

// suppressors returns the statements of the aggregates that hide a route.
func suppressors(route *ifg.Route) (statements part) {
	if route.VRF == nil || route.VRF.BGP == nil {
		return nil
	}
	for _, aggregate := range route.VRF.BGP.Aggregates {
		holdsRoute := aggregate.Prefix.Contains(route.Prefix.Addr()) && aggregate.Prefix.Bits() < route.Prefix.Bits()
		if aggregate.Suppresses && holdsRoute {
			statements = append(statements, aggregate.Config...)
		}
	}
	return statements
}
