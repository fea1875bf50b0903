package walker

// This file finds the entries of a list that a route matches.

import (
	"math/bits"
	"strings"

	"bfcov/ifg"
	"bfcov/internal/ipv4"
	"bfcov/internal/question"
)

// Matching returns the entries of a list that decide for a route. Where the model's lines cannot be
// paired with the entries in the text, it returns them all.
func (d *Device) Matching(list *ifg.Element, route ifg.Route) []*ifg.Element {
	r := newRun(d, &ifg.PolicyInput{Route: route}, nil)
	var found []*ifg.Element
	for _, entry := range d.matcher(list)(r) {
		found = append(found, entry.Element)
	}
	return found
}

type matcher func(*run) []ifg.Entry

func (d *Device) matcher(list *ifg.Element) matcher {
	if known, ok := d.matchers.Load(list); ok {
		return known.(matcher)
	}
	d.mu.Lock()
	defer d.mu.Unlock()
	c := &compiler{Device: d, policy: &Policy{}}
	var match matcher
	switch list.Kind {
	case ifg.KindASPathList:
		lines := compileAll(c.table(question.ASPathAccessLists)[list.Name].Expr().Lines(), regexLine)
		match = lineByLine(list, lines, func(r *run) string { return r.input.Route.ASPath })
	case ifg.KindCommunityList:
		lines := compileAll(c.table(question.CommunitySetMatchExprs)[list.Name].Expr().Lines(), c.setLine)
		match = lineByLine(list, lines, func(r *run) []string { return strings.Fields(r.input.Route.Communities) })
	default:
		match = c.prefixMatcher(list)
	}
	d.matchers.Store(list, match)
	return match
}

// lineByLine pairs the model's lines with the entries by their order.
func lineByLine[T any](list *ifg.Element, lines []test[T], subject func(*run) T) matcher {
	return func(r *run) []ifg.Entry {
		if len(lines) != len(list.Entries) {
			return list.Entries
		}
		if i := firstHolding(lines, r, subject(r)); i >= 0 {
			return list.Entries[i : i+1]
		}
		return nil
	}
}

// prefixMatcher pairs them by their prefixes, since the model may sort a list by sequence numbers.
func (c *compiler) prefixMatcher(list *ifg.Element) matcher {
	var ranges []question.PrefixRange
	var entries [][]ifg.Entry
	for _, name := range question.RouteFilterNames(list.Name) {
		lines := c.table(question.RouteFilterLists)[name].PrefixRanges()
		ranges = append(ranges, lines...)
		entries = append(entries, entriesOf(lines, list)...)
	}
	return func(r *run) []ifg.Entry {
		if len(ranges) == 0 {
			return list.Entries
		}
		if i := firstRange(ranges, r.input.Route.Prefix); i >= 0 {
			return entries[i]
		}
		return nil
	}
}

// entriesOf returns, for each line of the model, the entries that may have given it.
func entriesOf(lines []question.PrefixRange, list *ifg.Element) [][]ifg.Entry {
	type prefix struct {
		address uint32
		length  int
	}
	byPrefix := map[prefix][]ifg.Entry{}
	for _, entry := range list.Entries {
		key := prefix{ipv4.Number(entry.Prefix.Addr()), entry.Prefix.Bits()}
		byPrefix[key] = append(byPrefix[key], entry)
	}
	seen := map[prefix]int{}
	entries := make([][]ifg.Entry, len(lines))
	for i, line := range lines {
		key := prefix{line.Base &^ line.Wildcard, bits.LeadingZeros32(line.Wildcard)}
		same, nth := byPrefix[key], seen[key]
		switch {
		case nth < len(same):
			entries[i] = same[nth : nth+1]
		case len(same) > 0:
			entries[i] = same
		default:
			entries[i] = list.Entries
		}
		seen[key]++
	}
	return entries
}
