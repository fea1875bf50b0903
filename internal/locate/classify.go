package locate

import (
	"cmp"
	"slices"
	"strings"

	"bfcov/ifg"
)

// A classifier runs a vendor's table over the statements of one file.
type classifier struct {
	source Source
	vendor *vendor
	doc    *document
	line   int

	items    []*Item
	byKey    map[ifg.Key]*Item
	groups   map[string]*junosGroup
	hostname string
	// owners holds the first owner of each line.
	owners map[int]*Item
	// loose holds the references made by statements that no item owns.
	loose []reference
}

func (c *classifier) item(key ifg.Key) *Item {
	if c.byKey[key] == nil {
		c.byKey[key] = &Item{Key: key}
		c.items = append(c.items, c.byKey[key])
	}
	return c.byKey[key]
}

func (it *Item) use(others ...*Item) {
	for _, other := range others {
		if other != it && !slices.Contains(it.Uses, other) {
			it.Uses = append(it.Uses, other)
		}
	}
}

func (c *classifier) interfaces(name string) []string {
	if c.source.Interfaces != nil {
		if names := c.source.Interfaces(name, c.line); len(names) > 0 {
			return names
		}
	}
	return []string{name}
}

func (c *classifier) classify(s *statement, sc scope) {
	if len(s.lines) > 0 {
		c.line = s.lines[0]
	}
	if sc.muted == Considered && sc.context != "route-policy" && aboutIPv6(s.words) {
		sc.muted = IPv6
	}
	walker := c
	if s.orphan { // only to learn whether it is a routing statement; its items are thrown away
		walker = &classifier{vendor: c.vendor, byKey: map[ifg.Key]*Item{}}
	}
	rest := walker.apply(s.words, &sc)

	reason := sc.muted
	switch {
	case reason != Considered:
	case slices.ContainsFunc(s.lines, func(line int) bool { return c.source.Unrecognized[line] }):
		reason = Unrecognized
	case s.opener && (len(sc.owners) == 0 || s.orphan):
		reason = Syntax
	case len(sc.owners) == 0:
		reason = Unmodelled
	}
	c.doc.mark(cmp.Or(reason, Unmodelled), s.lines...) // settleLines clears it for the lines that are kept
	if s.group != "" {
		c.noteGroup(s, sc.owners, reason == Considered)
	}
	if s.orphan {
		return
	}
	if len(sc.owners) > 0 && len(s.lines) > 0 {
		c.owners[s.lines[0]] = sc.owners[0]
	}
	references := c.references(rest, len(sc.owners) > 0, reason)
	for _, it := range sc.owners {
		it.references = append(it.references, references...)
		if it.Statements = append(it.Statements, s.words); reason == Considered {
			it.Lines = append(it.Lines, s.lines...)
		}
	}
	if len(sc.owners) == 0 {
		c.loose = append(c.loose, references...)
	}
	for _, child := range s.children {
		c.classify(child, sc)
	}
}

// apply runs rules over a statement for as long as one matches, and returns the words that may name
// other items: those that no rule took.
func (c *classifier) apply(words []string, sc *scope) []string {
	rest := words
	defer func() {
		if len(rest) == len(words) { // what stands under an unknown statement is unknown too
			sc.context = ""
		}
	}()
	for matched := true; matched && len(rest) > 0; {
		matched = false
		for _, r := range c.vendor.table[sc.context] {
			after, bound, ok := r.pattern.match(rest, sc.bound)
			if !ok {
				continue
			}
			for _, b := range bound[len(sc.bound):] {
				if b.name == "vrf" {
					sc.vrf = b.value
				}
			}
			sc.context, sc.bound = "", append(slices.Clip(bound), binding{"text", strings.Join(rest, " ")}, binding{"rest", strings.Join(after, " ")})
			for _, act := range r.actions {
				act(c, sc)
			}
			matched, rest = len(after) < len(rest), after
			break
		}
	}
	return rest
}

// shareHeaders hands the first line of each list to its members. An empty list keeps it.
func (c *classifier) shareHeaders() {
	members := c.named()
	c.items = slices.DeleteFunc(c.items, func(head *Item) bool {
		shared := false
		for _, it := range members[head.List] {
			if head.header && !it.header && it.Kind == head.Kind && len(it.Lines) > 0 {
				it.Lines, shared = append(it.Lines, head.Lines...), true
			}
		}
		return shared
	})
}

func (c *classifier) settleLines() {
	for _, it := range c.items {
		slices.Sort(it.Lines)
		it.Lines = slices.Compact(it.Lines)
		// A list with nothing but IPv6 in it is as much out of reach as its entries.
		if it.Kind == ifg.KindPrefixList && len(it.Lines) == 1 && len(it.Statements) > 1 &&
			!slices.ContainsFunc(it.Statements[1:], func(words []string) bool { return !aboutIPv6(words) }) && !slices.ContainsFunc(it.Statements[0], isAddress) {
			c.doc.mark(IPv6, it.Lines...)
			it.Lines = nil
		}
	}
	for _, it := range c.items {
		c.doc.mark(Considered, it.Lines...)
	}
}

func isAddress(word string) bool {
	_, used := Prefix([]string{word})
	return used > 0
}
