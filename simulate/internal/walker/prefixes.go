package walker

import (
	"encoding/binary"
	"math/bits"
	"net/netip"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/tidwall/gjson"

	"bfcov/ifg"
)

type prefixSet func(netip.Prefix) bool

// A prefixRange is a line of a prefix list.
type prefixRange struct {
	base, wildcard uint32
	low, high      int
	permit         bool
}

func (c *compiler) matchPrefix(n node) statement {
	subject := func(r *run) netip.Prefix { return r.input.Route.Prefix }
	switch of := parse(n.m["prefix"]); {
	case of.class == "DestinationNetwork":
		c.has(Prefix)
	case of.class == "IpPrefix" && parse(of.m["ip"]).class == "NextHopIp":
		c.has(NextHop)
		length := c.number(of.m["prefixLength"])
		subject = func(r *run) netip.Prefix { return netip.PrefixFrom(r.input.Route.NextHop.IP, int(length(r))).Masked() }
	default:
		c.has(Context)
		return test(unknown(of.class))
	}
	set := parse(n.m["prefixSet"])
	if set.class == "NamedPrefixSet" {
		name := set.m["name"].Str
		permits := c.routeFilter(name)
		return c.listed(name, test(func(r *run) bool { return permits(subject(r)) }), ifg.KindPrefixList, ifg.KindACLEntry)
	}
	var ranges []prefixRange
	for _, entry := range set.m["prefixSpace"].Array() {
		prefix, lengths, ranged := strings.Cut(entry.Str, ":")
		if !ranged {
			_, lengths, _ = strings.Cut(prefix, "/")
		}
		ranges = append(ranges, newRange(prefix, lengths, true))
	}
	return test(func(r *run) bool { return firstMatch(ranges, subject(r)) })
}

// routeFilter reads a list only when a route first meets it: most walks pass few of the long ones.
func (c *compiler) routeFilter(name string) prefixSet {
	list := c.definition("routeFilterLists", name)
	if c.filters[name] == nil {
		ranges := sync.OnceValue(func() (ranges []prefixRange) {
			list.Get("lines").ForEach(func(_, line gjson.Result) bool {
				ranges = append(ranges, lineRange(line))
				return true
			})
			return ranges
		})
		c.filters[name] = func(prefix netip.Prefix) bool { return firstMatch(ranges(), prefix) }
	}
	return c.filters[name]
}

func lineRange(line gjson.Result) prefixRange {
	return newRange(line.Get("ipWildcard").Str, line.Get("lengthRange").Str, line.Get("action").Str == "PERMIT")
}

// newRange reads addresses written as A, A/L or A:WILDCARD.
func newRange(addresses, lengths string, permit bool) prefixRange {
	r := prefixRange{permit: permit}
	r.low, r.high = bounds(lengths)
	if prefix, err := netip.ParsePrefix(addresses); err == nil {
		r.base, r.wildcard = number(prefix.Addr()), ^uint32(0)>>prefix.Bits()
	} else {
		base, wildcard, _ := strings.Cut(addresses, ":")
		r.base, r.wildcard = number(address(base)), number(address(wildcard))
	}
	return r
}

func firstMatch(ranges []prefixRange, prefix netip.Prefix) bool {
	i := firstIndex(ranges, prefix)
	return i >= 0 && ranges[i].permit
}

func firstIndex(ranges []prefixRange, prefix netip.Prefix) int {
	ip, length := number(prefix.Addr()), prefix.Bits()
	return slices.IndexFunc(ranges, func(r prefixRange) bool { return (ip^r.base)&^r.wildcard == 0 && r.low <= length && length <= r.high })
}

// bounds reads "N" or "N-M".
func bounds(text string) (low, high int) {
	first, last, ranged := strings.Cut(text, "-")
	if !ranged {
		last = first
	}
	low, _ = strconv.Atoi(first) // Batfish wrote them
	high, _ = strconv.Atoi(last)
	return low, high
}

func address(text string) netip.Addr {
	ip, _ := netip.ParseAddr(text)
	return ip
}

func number(ip netip.Addr) uint32 {
	bytes := ip.As16()
	return binary.BigEndian.Uint32(bytes[12:])
}

func classful(prefix netip.Prefix) bool {
	class := bits.LeadingZeros32(^number(prefix.Addr()))
	return class < 3 && prefix.Bits() <= 8*(class+1)
}
