package locate

import (
	"math/bits"
	"net/netip"
	"slices"
	"strconv"
	"strings"
)

// A pattern matches the first words of a statement. It is written as words:
//
//	a|b      either word
//	_        any word
//	...      any words, as few as will do
//	[a b]    optional words
//	$name    any word, captured; the names in [captures] take only words of their form
type pattern []step

type step struct {
	words    []string
	variable string
	// optional is the number of steps from this one that may be skipped together.
	optional int
}

func compile(text string) pattern {
	var p pattern
	start := 0
	for _, word := range strings.Fields(text) {
		if word[0] == '[' {
			start = len(p)
		}
		bare := strings.Trim(word, "[]")
		if bare[0] == '$' {
			p = append(p, step{variable: bare[1:]})
		} else {
			p = append(p, step{words: strings.Split(bare, "|")})
		}
		if strings.HasSuffix(word, "]") {
			p[start].optional = len(p) - start
		}
	}
	return p
}

type binding struct{ name, value string }

// match returns the words left over, and bound with the captures added.
func (p pattern) match(words []string, bound []binding) ([]string, []binding, bool) {
	if len(p) == 0 {
		return words, bound, true
	}
	s := p[0]
	switch {
	case s.variable != "" && len(words) > 0:
		value, used := words[0], 1
		if capture := captures[s.variable]; capture != nil {
			value, used = capture(words)
		}
		if used > 0 {
			if rest, all, ok := p[1:].match(words[used:], append(slices.Clip(bound), binding{s.variable, value})); ok {
				return rest, all, true
			}
		}
	case s.variable == "" && s.words[0] == "...":
		for i := range words {
			if rest, all, ok := p[1:].match(words[i:], bound); ok {
				return rest, all, true
			}
		}
	case s.variable == "" && len(words) > 0 && (s.words[0] == "_" || slices.Contains(s.words, words[0])):
		if rest, all, ok := p[1:].match(words[1:], bound); ok {
			return rest, all, true
		}
	}
	if s.optional > 0 {
		return p[s.optional:].match(words, bound)
	}
	return nil, nil, false
}

// captures holds the variables with a form. Each returns its value, normalised, and the number of
// words it took, or 0 if they do not fit.
var captures = map[string]func(words []string) (string, int){
	"ip": func(words []string) (string, int) {
		ip, err := netip.ParseAddr(words[0])
		return ip.String(), count(err == nil)
	},
	"prefix": func(words []string) (string, int) {
		prefix, used := Prefix(words)
		return prefix.String(), used
	},
	"seq": func(words []string) (string, int) {
		n, err := strconv.ParseUint(words[0], 10, 32)
		return strconv.FormatUint(n, 10), count(err == nil)
	},
	"vlans": func(words []string) (string, int) {
		return words[0], count(strings.Trim(words[0], "0123456789,-") == "")
	},
	"area": func(words []string) (string, int) { return Area(words[0]), 1 },
	// An interface's type and number may be written apart.
	"iface": func(words []string) (string, int) {
		if len(words) > 1 && !strings.ContainsAny(words[0], digits) && strings.IndexAny(words[1], digits) == 0 {
			return words[0] + words[1], 2
		}
		return words[0], 1
	},
	// Junos protocols take an interface without a unit for its unit 0.
	"unit": func(words []string) (string, int) {
		if words[0] == "all" || strings.Contains(words[0], ".") {
			return words[0], 1
		}
		return words[0] + ".0", 1
	},
	"inet0": func(words []string) (string, int) { return words[0], count(strings.HasSuffix(words[0], "inet.0")) },
}

const digits = "0123456789"

func count(ok bool) int {
	if ok {
		return 1
	}
	return 0
}

// Area returns an OSPF area as a number, however it is written.
func Area(word string) string {
	if ip, err := netip.ParseAddr(word); err == nil && ip.Is4() {
		return strconv.FormatUint(uint64(Number(ip)), 10)
	}
	return word
}

// Number returns an IPv4 address as an integer.
func Number(ip netip.Addr) uint32 {
	b := ip.As16()
	return uint32(b[12])<<24 | uint32(b[13])<<16 | uint32(b[14])<<8 | uint32(b[15])
}

// Prefix reads "A/L", "A M", "A mask M" or a classful "A", and returns how many words that took.
func Prefix(words []string) (netip.Prefix, int) {
	if len(words) == 0 {
		return netip.Prefix{}, 0
	}
	if prefix, err := netip.ParsePrefix(words[0]); err == nil {
		return prefix.Masked(), 1
	}
	ip, err := netip.ParseAddr(words[0])
	if err != nil || !ip.Is4() {
		return netip.Prefix{}, 0
	}
	at := 1
	if len(words) > 2 && (words[1] == "mask" || words[1] == "netmask") {
		at = 2
	}
	if len(words) > at {
		if mask, err := netip.ParseAddr(words[at]); err == nil && mask.Is4() {
			return netip.PrefixFrom(ip, bits.OnesCount32(Number(mask))).Masked(), at + 1
		}
	}
	length := min(8*(1+bits.LeadingZeros32(^Number(ip))), 24)
	if ip.IsUnspecified() {
		length = 0
	}
	return netip.PrefixFrom(ip, length).Masked(), 1
}
