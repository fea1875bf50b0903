package rib

// This file works out which prefixes have been fetched.

import (
	"math/bits"
	"net/netip"
	"slices"

	"bfcov/ifg"
	"bfcov/internal/ipv4"
	"bfcov/internal/question"
)

type scope = question.Scope

func exactly(prefix netip.Prefix) scope  { return scope{Prefix: prefix, Match: ifg.Exact} }
func within(prefix netip.Prefix) scope   { return scope{Prefix: prefix, Match: ifg.Within} }
func covering(prefix netip.Prefix) scope { return scope{Prefix: prefix, Match: ifg.Covering} }

// A scopeSet holds scopes whose routes are all known. A nil one is empty.
type scopeSet struct {
	// ranges holds the prefixes of the scopes that match all within them.
	ranges []netip.Prefix
	others map[scope]bool
}

func (s *scopeSet) add(complete scope) {
	if complete.Match != ifg.Within {
		s.others[complete] = true
	} else if !includes(complete, s) {
		s.ranges = append(s.ranges, complete.Prefix)
	}
}

// includes reports whether some sets, taken together, hold all routes of a scope.
func includes(wanted scope, sets ...*scopeSet) bool {
	fetched := func(other scope) bool {
		return slices.ContainsFunc(sets, func(s *scopeSet) bool { return s != nil && s.others[other] })
	}
	widest := noRange
	for _, s := range sets {
		widest = min(widest, s.widestRange(wanted.Prefix))
	}
	if widest == noRange {
		return fetched(wanted)
	}
	if wanted.Match != ifg.Covering || widest == 0 {
		return true
	}
	// The range has the covering routes from its own length on. The shorter ones came with any
	// prefix in between whose covering routes were fetched.
	for length := widest; length <= wanted.Prefix.Bits(); length++ {
		if fetched(covering(shortened(wanted.Prefix, length))) {
			return true
		}
	}
	return false
}

// noRange is longer than any prefix.
const noRange = 33

// widestRange returns the length of the widest known range that holds a prefix.
func (s *scopeSet) widestRange(prefix netip.Prefix) int {
	widest := noRange
	if s == nil {
		return widest
	}
	for _, known := range s.ranges {
		if known.Bits() <= prefix.Bits() && known.Contains(prefix.Addr()) {
			widest = min(widest, known.Bits())
		}
	}
	return widest
}

func shortened(prefix netip.Prefix, length int) netip.Prefix {
	return netip.PrefixFrom(prefix.Addr(), min(length, prefix.Bits())).Masked()
}

// spanOf returns the smallest range that holds some scopes.
func spanOf(scopes []scope) netip.Prefix {
	span := scopes[0].Prefix
	for _, s := range scopes {
		sameBits := bits.LeadingZeros32(ipv4.Number(span.Addr()) ^ ipv4.Number(s.Prefix.Addr()))
		span = shortened(span, min(s.Prefix.Bits(), sameBits))
	}
	return span
}
