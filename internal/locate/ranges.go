package locate

// This file gives the members of a Junos interface-range its statements.

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"bfcov/ifg"
)

// mostMembers is well above the ports of a chassis.
const mostMembers = 4096

func (c *classifier) settleRanges() {
	members := map[string][]string{}
	for _, s := range c.doc.statements {
		if len(s.words) > 4 && s.words[0] == "interfaces" && s.words[1] == "interface-range" && !s.orphan {
			members[s.words[2]] = append(members[s.words[2]], membersIn(s.words[3:])...)
		}
	}
	for _, it := range slices.Clone(c.items) {
		name, _, _ := strings.Cut(it.Name, ".")
		if it.Kind != ifg.KindInterface {
			continue
		}
		for _, member := range members[name] {
			unit := strings.TrimPrefix(it.Name, name)
			c.item(ifg.Key{Kind: ifg.KindInterface, Name: member + unit}).use(it)
		}
	}
}

func membersIn(words []string) []string {
	switch {
	case words[0] == "member":
		// Brackets that are not quoted have been read as punctuation.
		if len(words) > 2 {
			return expandBrackets(words[1] + "[" + strings.Join(words[2:], ",") + "]")
		}
		return expandBrackets(words[1])
	case words[0] == "member-range" && len(words) == 4:
		return expandBrackets(between(words[1], words[3]))
	}
	return nil
}

var (
	brackets = regexp.MustCompile(`\[([\d, -]+)\]`)
	number   = regexp.MustCompile(`\d+`)
)

// between writes the ports from one to another with brackets.
func between(first, last string) string {
	ends := number.FindAllString(last, -1)
	return number.ReplaceAllStringFunc(first, func(start string) string {
		if len(ends) == 0 {
			return start
		}
		end := ends[0]
		ends = ends[1:]
		return "[" + start + "-" + end + "]"
	})
}

func expandBrackets(name string) (names []string) {
	at := brackets.FindStringSubmatchIndex(name)
	if at == nil {
		return []string{name}
	}
	tails := expandBrackets(name[at[1]:])
	for part := range strings.SplitSeq(name[at[2]:at[3]], ",") {
		low, high, isRange := strings.Cut(strings.TrimSpace(part), "-")
		first, _ := strconv.Atoi(low) // the pattern has made sure, but for their size
		last, _ := strconv.Atoi(high)
		if !isRange {
			last = first
		}
		for n := first; n <= min(last, mostMembers) && len(names) < mostMembers; n++ {
			for _, tail := range tails[:min(len(tails), mostMembers-len(names))] {
				names = append(names, name[:at[0]]+strconv.Itoa(n)+tail)
			}
		}
	}
	return names
}
