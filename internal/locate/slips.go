package locate

import (
	"regexp"
	"slices"
	"strconv"

	"bfcov/ifg"
)

// A Slip is a small mistake that one can make on a line, on any vendor.
type Slip struct {
	Name string
	// kinds holds the elements that it can be made in, or is empty for all.
	kinds []ifg.Kind
	// pattern has the text to rewrite as its first group.
	pattern *regexp.Regexp
	rewrite func(string) string
}

// Slips holds every slip.
var Slips = []Slip{
	{
		Name: "flip",
		kinds: []ifg.Kind{
			ifg.KindClause, ifg.KindACLEntry, ifg.KindPrefixList, ifg.KindCommunityList, ifg.KindASPathList,
		},
		pattern: regexp.MustCompile(`(?:^|\s)(permit|deny|accept|reject|discard|pass|drop)(?:[\s;]|$)`),
		rewrite: func(word string) string { return opposites[word] },
	},
	{
		Name: "value",
		pattern: regexp.MustCompile(
			`\b(?:local-preference|metric|med|weight|tag|cost|preference|set community|members)` +
				`[ (\[]+(?:\d+:)?(\d{1,9})\b`),
		rewrite: neighbour,
	},
	{
		Name: "prefix",
		kinds: []ifg.Kind{
			ifg.KindClause, ifg.KindACLEntry, ifg.KindPrefixList,
			ifg.KindStaticRoute, ifg.KindNetwork, ifg.KindAggregate,
		},
		pattern: regexp.MustCompile(`(?:^|\s)([1-9]\d{0,2})\.\d+\.\d+\.\d+`),
		rewrite: neighbour,
	},
}

var (
	opposites = map[string]string{
		"permit": "deny", "deny": "permit",
		"accept": "reject", "reject": "accept", "discard": "accept",
		"pass": "drop", "drop": "pass",
	}
	prose = regexp.MustCompile(`\b(description|remark)\b`)
)

// Make returns a line of an element with the slip in it, or "" if it cannot be made there.
func (s Slip) Make(kind ifg.Kind, line string) string {
	fitsKind := s.kinds == nil || slices.Contains(s.kinds, kind)
	if !fitsKind || prose.MatchString(line) {
		return ""
	}
	at := s.pattern.FindStringSubmatchIndex(line)
	if at == nil {
		return ""
	}
	start, end := at[2], at[3]
	return line[:start] + s.rewrite(line[start:end]) + line[end:]
}

// neighbour flips a number's lowest bit, which keeps it in any range that ends at 2ⁿ-1. It avoids 0.
func neighbour(digits string) string {
	n, _ := strconv.Atoi(digits) // the pattern has made sure
	return strconv.Itoa(max(n^1, 2*(n&1)))
}
