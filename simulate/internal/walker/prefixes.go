package walker

import (
	"math/bits"
	"net/netip"
	"slices"
	"sync"

	"bfcov/ifg"
	"bfcov/internal/ipv4"
	"bfcov/internal/question"
)

type prefixSet func(netip.Prefix) bool

func (c *compiler) matchPrefix(e expr) statement {
	subject, known := c.prefix(e.Subject())
	if !known {
		c.has(Context)
		return when(unknown(e.Subject().Class))
	}
	set := e.Test()
	if set.Class != "NamedPrefixSet" {
		ranges := set.PrefixRanges()
		return when(func(r *run) bool { return permitted(ranges, subject(r)) })
	}
	permits := c.routeFilter(set.Name())
	condition := when(func(r *run) bool { return permits(subject(r)) })
	return c.listed(set.Name(), condition, ifg.KindPrefixList, ifg.KindACLEntry)
}

// prefix compiles what a set of prefixes is matched against: the route's own, or its next hop.
func (c *compiler) prefix(e expr) (get func(*run) netip.Prefix, known bool) {
	switch {
	case e.Class == "DestinationNetwork":
		c.has(Prefix)
		return func(r *run) netip.Prefix { return r.input.Route.Prefix }, true
	case e.Class == "IpPrefix" && e.Subject().Class == "NextHopIp":
		c.has(NextHop)
		length := c.number(e.Quantity())
		return func(r *run) netip.Prefix {
			return netip.PrefixFrom(r.input.Route.NextHop.IP, int(length(r))).Masked()
		}, true
	}
	return nil, false
}

// routeFilter reads a list only when a route first meets it: most walks pass few of the long ones.
func (c *compiler) routeFilter(name string) prefixSet {
	list := c.definition(question.RouteFilterLists, name)
	if c.filters[name] == nil {
		ranges := sync.OnceValue(list.PrefixRanges)
		c.filters[name] = func(prefix netip.Prefix) bool { return permitted(ranges(), prefix) }
	}
	return c.filters[name]
}

func permitted(ranges []question.PrefixRange, prefix netip.Prefix) bool {
	i := firstRange(ranges, prefix)
	return i >= 0 && ranges[i].Permit
}

func firstRange(ranges []question.PrefixRange, prefix netip.Prefix) int {
	ip := ipv4.Number(prefix.Addr())
	length := prefix.Bits()
	return slices.IndexFunc(ranges, func(r question.PrefixRange) bool {
		holdsAddress := (ip^r.Base)&^r.Wildcard == 0
		return holdsAddress && r.Shortest <= length && length <= r.Longest
	})
}

func classful(prefix netip.Prefix) bool {
	class := bits.LeadingZeros32(^ipv4.Number(prefix.Addr()))
	return class < 3 && prefix.Bits() <= 8*(class+1)
}
