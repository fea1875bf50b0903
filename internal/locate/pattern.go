package locate

import (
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

// valueOf returns what a variable was last bound to.
func valueOf(bound []binding, name string) string {
	for _, b := range slices.Backward(bound) {
		if b.name == name {
			return b.value
		}
	}
	return ""
}

// match returns the words left over, and bound with the captures added.
func (p pattern) match(words []string, bound []binding) ([]string, []binding, bool) {
	if len(p) == 0 {
		return words, bound, true
	}
	rest, all, ok := p.matchWithFirst(words, bound)
	if skip := p[0].optional; !ok && skip > 0 {
		return p[skip:].match(words, bound)
	}
	return rest, all, ok
}

// matchWithFirst is match, without the choice of skipping the first step.
func (p pattern) matchWithFirst(words []string, bound []binding) ([]string, []binding, bool) {
	switch s := p[0]; {
	case len(words) == 0:
	case s.variable != "":
		if value, used := s.capture(words); used > 0 {
			return p[1:].match(words[used:], append(slices.Clip(bound), binding{s.variable, value}))
		}
	case s.words[0] == "...":
		for i := range words {
			if rest, all, ok := p[1:].match(words[i:], bound); ok {
				return rest, all, true
			}
		}
	case s.words[0] == "_" || slices.Contains(s.words, words[0]):
		return p[1:].match(words[1:], bound)
	}
	return nil, nil, false
}

func (s step) capture(words []string) (value string, used int) {
	if capture := captures[s.variable]; capture != nil {
		return capture(words)
	}
	return words[0], 1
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
	"area":  func(words []string) (string, int) { return areaNumber(words[0]), 1 },
	"iface": interfaceName,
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

// interfaceName joins an interface's type and number where they are written apart.
func interfaceName(words []string) (name string, used int) {
	apart := len(words) > 1 && !strings.ContainsAny(words[0], digits) && strings.IndexAny(words[1], digits) == 0
	if apart {
		return words[0] + words[1], 2
	}
	return words[0], 1
}

func count(ok bool) int {
	if ok {
		return 1
	}
	return 0
}
