package locate

import (
	"cmp"
	"maps"
	"os"
	"slices"
	"strings"

	"bfcov/ifg"
)

// A table describes a vendor. It holds the rules of each context, of which the first that matches is
// taken. The rest of that statement, and the statements under it, go on in the context that the rule
// enters. A statement belongs to the item that was owned last.
type table map[string][]rule

// top is the context in which a file starts.
const top = "top"

type rule struct {
	pattern pattern
	actions []action
}

func on(text string, actions ...action) rule { return rule{compile(text), actions} }

// extend returns a table with more rules, which take precedence.
func (t table) extend(more table) table { return extendedBy(t, more) }

func extendedBy[Table ~map[Key][]Rule, Key comparable, Rule any](base, more Table) Table {
	extended := maps.Clone(base)
	for key, rules := range more {
		extended[key] = slices.Concat(rules, base[key])
	}
	return extended
}

// A scope is what a statement inherits from the words and statements above it.
type scope struct {
	context  string
	bound    []binding
	vrf      string
	protocol ifg.Family
	owners   []*Item
	// muted says why its lines are not considered, although they may still name other items.
	muted Reason
}

// An action is what a rule does when it matches.
type action func(*classifier, *scope)

// fill replaces the variables in a template. $text is the statement from where the rule matched, and
// $rest what follows the match.
func (s *scope) fill(template string) string {
	if !strings.Contains(template, "$") {
		return template
	}
	return strings.TrimSpace(os.Expand(template, func(name string) string { return valueOf(s.bound, name) }))
}

func enter(context string) action { return func(_ *classifier, s *scope) { s.context = context } }

func protocol(family ifg.Family) action { return func(_ *classifier, s *scope) { s.protocol = family } }

// let binds a variable as if the pattern had captured it.
func let(name, template string) action {
	return func(_ *classifier, s *scope) { s.bound = append(slices.Clip(s.bound), binding{name, s.fill(template)}) }
}

func mute(reason Reason) action { return func(_ *classifier, s *scope) { s.muted = reason } }

// misread is for a statement that Batfish takes for something else, and does not warn of.
func misread(how string) action {
	return func(c *classifier, s *scope) {
		s.muted = Unrecognized
		c.doc.misread = append(c.doc.misread, Mistake{c.line, how})
	}
}

// disown ends the ownership of the statements above.
func disown(_ *classifier, s *scope) { s.owners = nil }

// own gives the statement to an item, which is in use by its mere presence.
func own(kind ifg.Kind, name string) action {
	return func(c *classifier, s *scope) { s.owners = []*Item{c.item(s.key(kind, s.fill(name)))} }
}

func (s *scope) key(kind ifg.Kind, name string) ifg.Key {
	key := ifg.Key{Kind: kind, Name: name}
	switch kind {
	case ifg.KindNetwork, ifg.KindAggregate, ifg.KindRedistribute, ifg.KindDefaultOriginate,
		ifg.KindIGPProcess, ifg.KindIGPStatement:
		key.VRF, key.Protocol = s.vrf, s.protocol
	case ifg.KindStaticRoute, ifg.KindBGPProcess, ifg.KindBGPPeer, ifg.KindPeerGroup:
		key.VRF = s.vrf
	}
	return key
}

// define gives the statement to an item that is dead unless something names it by $list.
func define(kind ifg.Kind, name string) action {
	return func(c *classifier, s *scope) {
		own(kind, name)(c, s)
		if it := s.owners[0]; it.Kind == kind {
			it.List = s.fill("$list")
		}
	}
}

// object defines an item that has no kind of its own. Its type keeps equal names apart.
func object(objectType string) action { return define(ifg.KindObject, objectType+" $list") }

// header gives the statement to every member of the list.
func header(kind ifg.Kind) action {
	return func(c *classifier, s *scope) {
		define(kind, "$list")(c, s)
		s.owners[0].header = true
	}
}

// part makes the item that an action owns use the one that owned the statement before.
func part(owning action) action {
	return func(c *classifier, s *scope) {
		outer := s.owners
		owning(c, s)
		for _, it := range s.owners {
			it.use(outer...)
		}
	}
}

// setting is part, for an item that is dead if the outer one is.
func setting(owning action) action {
	return func(c *classifier, s *scope) {
		outer := s.owners
		owning(c, s)
		for _, it := range outer {
			s.owners[0].List = cmp.Or(it.List, it.Name)
			it.Names = append(it.Names, s.owners[0])
		}
	}
}

// refer makes the owner name an item by a word that the pattern took.
func refer(kind ifg.Kind, name string) action {
	return func(_ *classifier, s *scope) {
		ref := reference{name: s.fill(name), kinds: []ifg.Kind{kind}, active: true}
		s.owners[0].references = append(s.owners[0].references, ref)
	}
}

// ownInterface gives the statement to the interfaces that the template names.
func ownInterface(name string) action {
	return func(c *classifier, s *scope) {
		s.owners = nil
		for _, canonical := range c.interfaces(s.fill(name)) {
			s.owners = append(s.owners, c.item(ifg.Key{Kind: ifg.KindInterface, Name: canonical}))
		}
	}
}

// canonicalInterface rewrites $iface as the model spells it.
func canonicalInterface(c *classifier, s *scope) {
	let("iface", c.interfaces(s.fill("$iface"))[0])(c, s)
}

var familyAliases = map[string]string{
	"direct":        "connected",
	"local":         "connected",
	"attached-host": "connected",
	"is-is":         "isis",
}

// redistributed binds $source to the family that a redistribute statement calls $from.
func redistributed(c *classifier, s *scope) {
	from := s.fill("$from")
	let("source", cmp.Or(familyAliases[from], from))(c, s)
}
