package walker

import (
	"math/bits"
	"slices"
	"strings"

	"github.com/tidwall/gjson"

	"bfcov/ifg"
)

// Matching returns the entries of a list that decide for a route. Where the model's lines cannot be
// paired with the entries in the text, it returns them all.
func (d *Device) Matching(list *ifg.Element, route ifg.Route) []*ifg.Element {
	match, ok := d.matchers.Load(list)
	if !ok {
		d.mu.Lock()
		match = (&compiler{Device: d, policy: &Policy{}}).matcher(list)
		d.mu.Unlock()
		d.matchers.Store(list, match)
	}
	var found []*ifg.Element
	for _, entry := range match.(matcher)(newRun(d, &ifg.PolicyInput{Route: route}, nil)) {
		found = append(found, entry.Element)
	}
	return found
}

type matcher func(*run) []ifg.Entry

func (c *compiler) matcher(list *ifg.Element) matcher {
	if list.Kind == ifg.KindPrefixList {
		return c.prefixMatcher(list)
	}
	var lines []func(*run) bool
	for _, line := range c.lookup("asPathAccessLists", list.Name).Get("lines").Array() {
		if matches := regex(line.Get("regex").Str); list.Kind == ifg.KindASPathList {
			lines = append(lines, func(r *run) bool { return matches(r, r.input.Route.ASPath) })
		}
	}
	for _, line := range c.lookup("communitySetMatchExprs", list.Name).Get("lines").Array() {
		if matches := c.setTest(line.Get("communitySetMatchExpr")); list.Kind == ifg.KindCommunityList {
			lines = append(lines, func(r *run) bool { return matches(r, strings.Fields(r.input.Route.Communities)) })
		}
	}
	return func(r *run) []ifg.Entry {
		if len(lines) != len(list.Entries) {
			return list.Entries
		} else if i := slices.IndexFunc(lines, func(matches func(*run) bool) bool { return matches(r) }); i >= 0 {
			return list.Entries[i : i+1]
		}
		return nil
	}
}

func (c *compiler) prefixMatcher(list *ifg.Element) matcher {
	type base struct {
		address uint32
		length  int
	}
	byBase := map[base][]ifg.Entry{}
	for _, entry := range list.Entries {
		key := base{number(entry.Prefix.Addr()), entry.Prefix.Bits()}
		byBase[key] = append(byBase[key], entry)
	}
	var ranges []prefixRange
	var entries [][]ifg.Entry
	// Junos makes a list of its own for each way in which a prefix list is applied.
	for _, name := range []string{list.Name, "~" + list.Name + "~ORLONGER~", "~" + list.Name + "~LONGER~"} {
		seen := map[base]int{}
		c.lookup("routeFilterLists", name).Get("lines").ForEach(func(_, line gjson.Result) bool {
			r := lineRange(line)
			key := base{r.base &^ r.wildcard, bits.LeadingZeros32(r.wildcard)}
			same := byBase[key]
			if nth := seen[key]; nth < len(same) {
				same = same[nth : nth+1]
			} else if len(same) == 0 {
				same = list.Entries
			}
			seen[key]++
			ranges, entries = append(ranges, r), append(entries, same)
			return true
		})
	}
	return func(r *run) []ifg.Entry {
		if len(ranges) == 0 {
			return list.Entries
		} else if i := firstIndex(ranges, r.input.Route.Prefix); i >= 0 {
			return entries[i]
		}
		return nil
	}
}
