package checked

// This file reads the check that an answer is empty, which proves something of a whole space.

import (
	"slices"

	"bfcov/collector/internal/asked"
	"bfcov/ifg"
	"bfcov/internal/locate"
	"bfcov/internal/question"
)

// emptiness makes its demands from what decides the space.
func (a *answer) emptiness(covering asked.Test) ([]demand, error) {
	witnesses := asked.Witnesses(covering)
	switch {
	case len(witnesses) > 0 && witnesses[0].FilterVerdict().Flow.Exists():
		return a.packetSpace(witnesses, only[*ifg.Element](covering.Facts))
	case len(witnesses) > 0:
		return a.routeSpace(witnesses)
	}
	paths := only[*ifg.Path](covering.Facts)
	demands := append(outcomes(paths), a.start(paths, true)...)
	onlyUnreachable := askedOf(a.question).ListsOnlyUnreachable()
	for _, fact := range covering.Facts {
		switch fact := fact.(type) {
		case *ifg.Absence:
			demands = append(demands, demand{anyOf: []ifg.Fact{fact}, collect: (*need).absence})
		case *ifg.Session:
			demands = append(demands, sessionDemand(fact, onlyUnreachable))
		case ifg.Adjacency:
			demands = append(demands, direct(func(n *need) { n.adjacency(fact) })...)
		case *ifg.Element:
			demands = append(demands, direct(func(n *need) { n.decider(fact, onlyUnreachable) })...)
		}
	}
	return demands, nil
}

// mostListed bounds the variations that are made of one witness.
const mostListed = 256

// routeSpace puts each witness through its policy, also with each prefix that the search lists.
func (a *answer) routeSpace(witnesses []question.Row) (demands []demand, err error) {
	search := askedOf(a.question)
	listed := search.ListedPrefixes()
	for _, row := range witnesses {
		input, err := a.policyInput(row)
		if err != nil {
			return nil, err
		}
		demands = append(demands, direct(func(n *need) {
			n.verdict(input)
			n.constrainedOutput(search, input)
			for _, prefix := range listed[:min(len(listed), mostListed)] {
				other := input
				other.Route.Prefix = prefix
				n.verdict(other)
			}
		})...)
	}
	return demands, nil
}

// constrainedOutput needs what sets the attributes that a search finds nothing wrong with.
func (n *need) constrainedOutput(search question.Asked, input ifg.PolicyInput) {
	for name, aspect := range outputFields {
		if search.ConstrainsOutput(name) {
			n.setBy(input, aspect)
		}
	}
}

// packetSpace does the same for packets. deciders has more than their entries if a filter is made of others.
func (a *answer) packetSpace(witnesses []question.Row, deciders []*ifg.Element) (demands []demand, err error) {
	for _, row := range witnesses {
		facts, err := a.facts(row)
		if err != nil {
			return nil, err
		}
		verdict := row.FilterVerdict()
		entries := only[*ifg.Element](facts)
		deciders = filter(deciders, func(e *ifg.Element) bool { return !slices.Contains(entries, e) })
		packets := askedOf(a.question).ListedPackets(question.ReadHeaders(verdict.Flow.Packet().Headers()))
		demands = append(demands, direct(func(n *need) {
			n.entries(entries, verdict.Permit, &packets[0])
			for _, e := range ofKind(entries, ifg.KindACLEntry) {
				n.otherPackets(e, packets[1:min(len(packets), mostListed)])
			}
		})...)
	}
	for _, e := range deciders {
		demands = append(demands, direct(func(n *need) { n.decider(e, false) })...)
	}
	return demands, nil
}

// otherPackets needs what gives the verdicts on some packets, in the ACL that has an entry.
func (n *need) otherPackets(e *ifg.Element, packets []question.Headers) {
	for _, packet := range packets {
		list := n.aclOf(e, &packet)
		if first := list.first(); first != nil {
			list.verdict(first, n.permits(first))
		}
	}
}

// decider needs an element that decides a part of a space, for which no route or packet stands.
func (n *need) decider(e *ifg.Element, onlyUnreachable bool) {
	switch {
	case e.Kind == ifg.KindACLEntry:
		n.entries([]*ifg.Element{e}, n.permits(e), nil)
	case e.Kind == ifg.KindBGPPeer && !onlyUnreachable:
		n.take(n.text.inherited([]*ifg.Element{e}, anyLine, locate.RemoteAS))
		n.take(n.text.inherited([]*ifg.Element{e}, anyLine, locate.UpdateSource))
	}
}
