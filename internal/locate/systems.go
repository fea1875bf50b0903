package locate

// This file reads the logical systems of a Junos router, of which Batfish makes devices.

import (
	"maps"
	"slices"

	"bfcov/ifg"
)

// A System is a logical system. Its items may use those of the router.
type System struct {
	// Hostname is empty unless it sets its own.
	Name, Hostname string
	Items          []*Item
}

// Inherited holds the kinds of the router's items that a logical system has too, unless it has its own of that name.
var Inherited = []ifg.Kind{
	ifg.KindClause, ifg.KindPrefixList, ifg.KindCommunityList, ifg.KindASPathList, ifg.KindACLEntry, ifg.KindObject,
}

func (c *classifier) classifySystems() {
	bySystem := map[string][]*statement{}
	for _, s := range c.doc.statements {
		if len(s.words) > 2 && s.words[0] == "logical-systems" && !s.orphan {
			inner := &statement{lines: s.lines, words: s.words[2:], opener: s.opener, end: s.end}
			bySystem[s.words[1]] = append(bySystem[s.words[1]], inner)
		}
	}
	for _, name := range slices.Sorted(maps.Keys(bySystem)) {
		c.systems = append(c.systems, c.classifySystem(name, bySystem[name]))
	}
}

func (c *classifier) classifySystem(name string, statements []*statement) System {
	doc := *c.doc // it has the same reasons
	doc.statements = statements
	inner := newClassifier(Source{Unrecognized: c.source.Unrecognized}, c.vendor, &doc)
	inner.outer = c
	inner.run(statements)
	c.vendor.roles.describe(&c.source, inner.items)
	maps.Copy(c.owners, inner.owners)
	for _, it := range inner.items {
		if port := c.byKey[it.Key]; port != nil && it.Kind == ifg.KindInterface {
			it.use(port)
		}
	}
	system := System{Name: name, Items: inner.items}
	for _, s := range statements {
		if len(s.words) == 3 && s.words[0] == "system" && s.words[1] == "host-name" {
			system.Hostname = s.words[2]
		}
	}
	return system
}

func (c *classifier) inheritNames(named map[string][]*Item) {
	for name, items := range c.outer.named() {
		own := named[name]
		for _, it := range items {
			shadowed := slices.ContainsFunc(own, func(mine *Item) bool { return mine.Kind == it.Kind })
			if !shadowed && slices.Contains(Inherited, it.Kind) {
				named[name] = append(named[name], it)
			}
		}
	}
}
