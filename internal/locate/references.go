package locate

import (
	"regexp"
	"slices"
	"strings"

	"bfcov/ifg"
)

// A reference is a word that may be the name of an item.
type reference struct {
	name string
	line int
	// kinds is what the keyword before it calls for. Names are unique only within a kind.
	kinds []ifg.Kind
	// guess is set if it may also name an item of another kind, which only keeps that item alive.
	guess bool
	// active is set if Batfish models the statement.
	active bool
	// book is the zone or the address book in which an address is looked for first.
	book string
}

// aclHint matches the words after which a bare number may be an ACL.
var aclHint = regexp.MustCompile(`acl|access|list|filter|group|boundary|^(for|to|snmp-server|rp-address|match)$`)

func (c *classifier) references(words []string, sc *scope, reason Reason) (all []reference) {
	if reason == Comment {
		return nil
	}
	owned := len(sc.owners) > 0
	var kinds []ifg.Kind
	keyword := ""
	for i, word := range words {
		prose := freeText(word) && len(kinds) == 0
		if prose || word == "prepend" || word == "as-path-prepend" {
			break
		}
		ref := reference{line: c.line, kinds: kinds, active: reason == Considered, book: bookFor(keyword, sc)}
		ref.guess = kinds == nil || !owned
		if ref.guess && strings.Trim(word, digits) == "" { // most numbers name nothing
			ref.guess = false
			if slices.ContainsFunc(words[:i], aclHint.MatchString) {
				all = append(all, reference{name: word, line: c.line, kinds: []ifg.Kind{ifg.KindACLEntry}})
			}
		}
		if ref.guess || ref.kinds != nil {
			all = ref.appendForEach(all, word, keyword)
		}
		// In a statement of unknown grammar, a keyword speaks only for the next word. Arguments may be of any kind.
		if next, isKeyword := c.vendor.keywords[word]; isKeyword || !owned || strings.Index(word, "(") > 0 {
			kinds, keyword = next, word
		}
	}
	return all
}

// ownNames holds the keywords for the templates whose names are apart from those of other peer groups.
var ownNames = []string{"peer-policy", "af-group", "session-group"}

// appendForEach adds a reference to each name in a word, which may be an expression, or a call with its arguments.
func (ref reference) appendForEach(all []reference, word, keyword string) []reference {
	ref.name = word
	if slices.Contains(ownNames, keyword) {
		ref.name += " (" + keyword + ")"
	}
	all = append(all, ref) // a name may have any sign in it
	if !strings.ContainsAny(word, "()!&|,") {
		return all
	}
	for _, name := range strings.FieldsFunc(word, func(r rune) bool { return strings.ContainsRune("()!&|, ", r) }) {
		ref.name = name
		if strings.Trim(name, digits) != "" { // a list of numbers names nothing
			all = append(all, ref)
		}
		if strings.Index(word, "(") > 0 {
			ref.kinds, ref.guess = nil, true
		}
	}
	return all
}

// bareName drops the arguments from a call of an IOS-XR policy.
func bareName(word string) string {
	name, _, _ := strings.Cut(word, "(")
	return name
}

// covers tells which references are part of an item: a clause's lists count with the clause, but a
// peer's policy does not count with the peer.
var covers = map[ifg.Kind][]ifg.Kind{
	ifg.KindClause: {
		ifg.KindPrefixList, ifg.KindCommunityList, ifg.KindASPathList, ifg.KindACLEntry, ifg.KindObject,
	},
	ifg.KindACLEntry:  {ifg.KindPrefixList, ifg.KindObject},
	ifg.KindBGPPeer:   {ifg.KindPeerGroup, ifg.KindObject},
	ifg.KindPeerGroup: {ifg.KindPeerGroup},
	ifg.KindInterface: {ifg.KindZone},
	ifg.KindNATRule:   {ifg.KindObject},
	ifg.KindObject:    {ifg.KindObject},
}

// refer notes that an item, in a statement that Batfish models, names another.
func (it *Item) refer(target *Item) {
	it.Names = append(it.Names, target)
	if slices.Contains(covers[it.Kind], target.Kind) {
		it.use(target)
	}
}

func (c *classifier) named() map[string][]*Item {
	named := map[string][]*Item{}
	for _, it := range c.items {
		if it.List != "" && it.Kind != ifg.KindDefaultOriginate {
			named[it.List] = append(named[it.List], it)
		}
	}
	if c.outer != nil {
		c.inheritNames(named)
	}
	return named
}

// link resolves references, and finds what is dead.
func (c *classifier) link() {
	named := c.named()
	for _, it := range c.items {
		it.link(named)
	}
	var mentioned []*Item
	for _, ref := range c.loose {
		targets, _ := ref.resolve(named)
		mentioned = append(mentioned, targets...)
	}
	markDead(c.items, mentioned)
}

func (it *Item) link(named map[string][]*Item) {
	done := map[*Item]bool{}
	for _, ref := range it.references {
		targets, certain := ref.resolve(named)
		for _, target := range visibleGroups(it, targets) {
			if !certain || !ref.active {
				it.Names = append(it.Names, target)
			} else if !done[target] {
				done[target] = true
				it.refer(target)
			}
		}
	}
}

func (ref reference) resolve(named map[string][]*Item) (targets []*Item, certain bool) {
	for _, it := range named[ref.name] {
		if slices.Contains(ref.kinds, it.Kind) {
			targets = append(targets, it)
		}
	}
	if len(targets) == 0 && ref.guess {
		return named[ref.name], false
	}
	return inBook(ref.book, targets), true
}

// visibleGroups drops the peer groups of other VRFs. Those of the default VRF stay, unless the
// item's own VRF declares the group anew.
func visibleGroups(from *Item, targets []*Item) []*Item {
	shadowed := slices.ContainsFunc(targets, func(it *Item) bool {
		return it.Kind == ifg.KindPeerGroup && it.VRF == from.VRF && it.declaresGroup()
	})
	return slices.DeleteFunc(slices.Clone(targets), func(it *Item) bool {
		return it.Kind == ifg.KindPeerGroup && it.VRF != from.VRF && (shadowed || it.VRF != ifg.DefaultVRF)
	})
}

// declaresGroup tells a peer group's declaration from settings for one that is declared elsewhere.
func (it *Item) declaresGroup() bool {
	for _, s := range it.written {
		for i := 1; i < len(s.words); i++ {
			before, word := s.words[i-1], s.words[i]
			if before == it.Name && word == "peer-group" || before == "group" && word == it.Name {
				return true
			}
		}
	}
	return false
}

// markDead marks the items that cannot be reached from one in use, nor from the mentioned ones.
func markDead(items, mentioned []*Item) {
	live := slices.Clone(mentioned)
	for _, it := range items {
		it.Dead = true
		if it.List == "" {
			live = append(live, it)
		}
	}
	for len(live) > 0 {
		it := live[len(live)-1]
		live = live[:len(live)-1]
		if it.Dead {
			it.Dead = false
			live = append(live, it.Uses...)
			live = append(live, it.Names...)
		}
	}
}

// keywords builds a vendor's keywords from the words that announce each kind.
func keywords(byKind map[ifg.Kind]string) map[string][]ifg.Kind {
	kinds := map[string][]ifg.Kind{}
	for kind, words := range byKind {
		for _, word := range strings.Fields(words) {
			kinds[word] = append(kinds[word], kind)
		}
	}
	return kinds
}
