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

	items  []*Item
	byKey  map[ifg.Key]*Item
	groups map[string]*junosGroup
	// owners holds the first owner of each line.
	owners map[int]*Item
	// loose holds the references made by statements that no item owns.
	loose []reference

	// systems holds the logical systems of a device, and outer is the device of one.
	systems []System
	outer   *classifier
}

func newClassifier(source Source, v *vendor, doc *document) *classifier {
	return &classifier{source: source, vendor: v, doc: doc, byKey: map[ifg.Key]*Item{}, owners: map[int]*Item{}}
}

func (c *classifier) run(statements []*statement) {
	for _, s := range statements {
		c.classify(s, scope{context: top, vrf: ifg.DefaultVRF})
	}
	c.settleGroups()
	if c.vendor.settle != nil {
		c.vendor.settle(c)
	}
	c.shareHeaders()
	c.link()
	c.settleLines()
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

// interfaces returns the model's names for those that the current line calls name, or else name.
func (c *classifier) interfaces(name string) []string {
	if names := c.source.interfacesCalled(name, c.line); len(names) > 0 {
		return names
	}
	return []string{name}
}

func (c *classifier) classify(s *statement, sc scope) {
	if s.removed {
		return
	}
	if len(s.lines) > 0 {
		c.line = s.lines[0]
	}
	if sc.muted == Considered && sc.context != "route-policy" && aboutIPv6(s.words) {
		sc.muted = IPv6
	}
	walker := c
	if s.orphan { // only to learn whether it is a routing statement; its items are thrown away
		walker = newClassifier(Source{}, c.vendor, c.doc)
	}
	rest := walker.apply(s.words, &sc)

	reason := c.reasonFor(s, &sc)
	c.doc.mark(cmp.Or(reason, Unmodelled), s.lines...) // settleLines clears it for the lines that are kept
	if s.group != "" {
		c.noteGroup(s, sc.owners, reason == Considered)
	}
	if s.orphan {
		return
	}
	c.give(s, sc.owners, reason, c.references(rest, &sc, reason))
	for _, child := range s.children {
		c.classify(child, sc)
	}
}

func (c *classifier) reasonFor(s *statement, sc *scope) Reason {
	owned := len(sc.owners) > 0
	switch {
	case sc.muted != Considered:
		return sc.muted
	case slices.ContainsFunc(s.lines, func(line int) bool { return c.source.Unrecognized[line] }):
		return Unrecognized
	case s.opener && (!owned || s.orphan):
		return Syntax
	case !owned:
		return Unmodelled
	}
	return Considered
}

// give hands a statement and its references to its owners.
func (c *classifier) give(s *statement, owners []*Item, reason Reason, references []reference) {
	if len(owners) == 0 {
		c.loose = append(c.loose, references...)
		return
	}
	if len(s.lines) > 0 {
		c.owners[s.lines[0]] = owners[0]
	}
	for _, it := range owners {
		it.references = append(it.references, references...)
		it.written = append(it.written, s)
		if reason == Considered {
			it.Lines = append(it.Lines, s.lines...)
		}
	}
}

// apply runs rules over a statement for as long as one takes a word, and returns the words that may
// name other items: those that no rule took.
func (c *classifier) apply(words []string, sc *scope) []string {
	rest := words
	for len(rest) > 0 {
		after := c.applyFirst(rest, sc)
		if len(after) == len(rest) {
			break
		}
		rest = after
	}
	if len(rest) == len(words) { // what stands under an unknown statement is unknown too
		sc.context = ""
	}
	return rest
}

// applyFirst runs the first rule of the context that matches, and returns the words that are left.
func (c *classifier) applyFirst(words []string, sc *scope) []string {
	for _, r := range c.vendor.table[sc.context] {
		rest, bound, ok := r.pattern.match(words, sc.bound)
		if !ok {
			continue
		}
		for i := len(sc.bound); i < len(bound); i++ {
			if bound[i].name == "vrf" {
				sc.vrf = c.source.vrfCalled(bound[i].value)
				bound[i].value = sc.vrf
			}
		}
		sc.context = ""
		sc.bound = append(slices.Clip(bound),
			binding{"text", strings.Join(words, " ")},
			binding{"rest", strings.Join(rest, " ")})
		for _, act := range r.actions {
			act(c, sc)
		}
		return rest
	}
	return words
}

// shareHeaders hands the first line of each list to its members. An empty list keeps it.
func (c *classifier) shareHeaders() {
	members := c.named()
	c.items = slices.DeleteFunc(c.items, func(head *Item) bool {
		if !head.header {
			return false
		}
		shared := false
		for _, it := range members[head.List] {
			if !it.header && it.Kind == head.Kind && len(it.Lines) > 0 {
				it.Lines = append(it.Lines, head.Lines...)
				shared = true
			}
		}
		return shared
	})
}

func (c *classifier) settleLines() {
	for _, it := range c.items {
		slices.Sort(it.Lines)
		it.Lines = slices.Compact(it.Lines)
		if it.listsOnlyIPv6() { // it is as much out of reach as its entries
			c.doc.mark(IPv6, it.Lines...)
			it.Lines = nil
		}
	}
	for _, it := range c.items {
		c.doc.mark(Considered, it.Lines...)
	}
}

func (it *Item) listsOnlyIPv6() bool {
	if it.Kind != ifg.KindPrefixList || len(it.Lines) != 1 || len(it.written) < 2 {
		return false
	}
	first, entries := it.written[0], it.written[1:]
	notIPv6 := func(s *statement) bool { return !aboutIPv6(s.words) }
	return !slices.ContainsFunc(first.words, isAddress) && !slices.ContainsFunc(entries, notIPv6)
}
