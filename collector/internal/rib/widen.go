package rib

import (
	"maps"
	"net/netip"
	"slices"

	"bfcov/ifg"
)

// widen replaces scopes by ranges that hold them, where that is cheaper.
func (p *planner) widen(wanted wants, fetched []netip.Prefix) wants {
	widened := wants{}
	for _, group := range p.groups(wanted, fetched) {
		span := spanOf(group)
		together := p.worthWidening(group, span)
		for _, one := range group {
			replacements := []scope{one}
			if together {
				replacements = standIns(one, span)
			}
			for _, replacement := range replacements {
				widened.addAll(replacement, wanted[one])
			}
		}
	}
	return widened
}

func (w wants) addAll(s scope, nodes map[string]bool) {
	if w[s] == nil {
		w[s] = map[string]bool{}
	}
	maps.Copy(w[s], nodes)
}

// standIns returns the scopes of a range that together hold one scope within it.
func standIns(one scope, span netip.Prefix) []scope {
	reachesOutside := one.Match == ifg.Covering && span.Bits() > 0
	if reachesOutside {
		return []scope{within(span), covering(span)}
	}
	return []scope{within(span)}
}

// worthWidening compares, in rows, a question for each of some scopes with one for their whole range.
func (p *planner) worthWidening(group []scope, span netip.Prefix) bool {
	if len(group) == 1 {
		return false
	}
	if !allExact(group) {
		return true
	}
	// Batfish also reads through every RIB for each question, which costs about as much again.
	apart := 2 * len(group) * (questionRows + p.nodeCount())
	together := p.prefixesIn(span) * p.nodeCount()
	return together <= apart
}

// groups divides the wanted scopes into those that may share a question.
func (p *planner) groups(wanted wants, fetched []netip.Prefix) [][]scope {
	all := slices.Collect(maps.Keys(wanted))
	blocks := clustered(all, 8)
	if len(blocks) > fewQuestions {
		blocks = [][]scope{all}
	}
	var groups [][]scope
	for _, block := range blocks {
		limit := max(sortedRows, p.expectedRows(block, wanted)/mostRanges)
		small := func(group []scope) bool { return p.expectedRows(group, wanted) <= limit }
		groups = append(groups, halved(block, fetched, small)...)
	}
	return groups
}

// expectedRows is for the range of some scopes, on all the nodes that want any of them.
func (p *planner) expectedRows(group []scope, wanted wants) int {
	nodes := map[string]bool{}
	for _, s := range group {
		maps.Copy(nodes, wanted[s])
		if len(nodes) == p.nodeCount() {
			break
		}
	}
	return p.prefixesIn(spanOf(group)) * len(nodes)
}

// halved divides some prefixes until each group is small, and its range holds none that was fetched.
func halved(group []scope, fetched []netip.Prefix, small func([]scope) bool) [][]scope {
	if len(group) == 1 || !allExact(group) {
		return [][]scope{group}
	}
	span := spanOf(group)
	inside := func(r netip.Prefix) bool { return r.Bits() > span.Bits() && span.Overlaps(r) }
	if small(group) && !slices.ContainsFunc(fetched, inside) {
		return [][]scope{group}
	}
	var groups [][]scope
	for _, half := range clustered(group, span.Bits()+1) {
		groups = append(groups, halved(half, fetched, small)...)
	}
	return groups
}

func allExact(scopes []scope) bool {
	return !slices.ContainsFunc(scopes, func(s scope) bool { return s.Match != ifg.Exact })
}

// clustered groups scopes by their first bits.
func clustered(scopes []scope, bits int) [][]scope {
	clusters := map[netip.Prefix][]scope{}
	for _, s := range scopes {
		start := shortened(s.Prefix, bits)
		clusters[start] = append(clusters[start], s)
	}
	return slices.Collect(maps.Values(clusters))
}
