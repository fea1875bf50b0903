package checked

// This file finds the lines of an ACL without which it would give a packet the other verdict.

import (
	"math/bits"
	"net/netip"
	"slices"
	"strings"

	"bfcov/ifg"
	"bfcov/internal/ipv4"
	"bfcov/internal/locate"
	"bfcov/internal/question"
)

// An acl is a list of entries with a packet, which is nil if none is known.
type acl struct {
	*need
	entries []*ifg.Element
	packet  *question.Headers
	// meeting lacks the entries that have no line of their own in the model.
	meeting map[*ifg.Element]question.LineMatch
}

// aclOf returns the list that an entry is in.
func (n *need) aclOf(e *ifg.Element, packet *question.Headers) acl {
	a := acl{n, n.sameList(e), packet, map[*ifg.Element]question.LineMatch{}}
	if packet == nil {
		return a
	}
	device := n.Model.Devices[e.Node]
	for _, match := range device.Node.Filter(e.List).Match(*packet) {
		entries := slices.Compact(ofKind(device.Traced(match.Trace), ifg.KindACLEntry))
		if len(entries) != 1 {
			continue
		}
		if known, repeated := a.meeting[entries[0]]; !repeated || match.Matches > known.Matches {
			a.meeting[entries[0]] = match
		}
	}
	return a
}

// sameList returns the members of an element's list, in the order of their lines.
func (n *need) sameList(e *ifg.Element) []*ifg.Element {
	return n.Model.Devices[e.Node].Named(e.Kind, e.List)
}

// entries needs what makes some entries give a verdict.
func (n *need) entries(matched []*ifg.Element, permit bool, packet *question.Headers) {
	for _, e := range matched {
		if e.Kind == ifg.KindACLEntry {
			n.aclOf(e, packet).verdict(e, permit)
		} else {
			n.works(e)
		}
	}
}

// verdict needs the entry that matched, unless the rest would give the same verdict, and what
// keeps the earlier ones from giving the other.
func (a acl) verdict(e *ifg.Element, permit bool) {
	at := slices.Index(a.entries, e)
	decides := at < 0 || a.decides(a.entries[at+1:], permit)
	if decides {
		a.matching(e)
	}
	if left, stays := a.withoutAction(e); stays && left != permit || !stays && decides {
		a.set([]*ifg.Element{e}, locate.Permits, locate.Denies)
	}
	for _, earlier := range a.entries[:max(at, 0)] {
		if a.permits(earlier) != permit {
			a.passedOver(earlier)
		}
	}
}

// first returns the entry that matches first, or nil if that is none or is not known.
func (a acl) first() *ifg.Element {
	at := slices.IndexFunc(a.entries, func(e *ifg.Element) bool { return a.matches(e) != question.False })
	if at < 0 || a.matches(a.entries[at]) != question.True {
		return nil
	}
	return a.entries[at]
}

func (a acl) matches(e *ifg.Element) question.Truth {
	if match, known := a.meeting[e]; known {
		return match.Matches
	}
	one := []*ifg.Element{e}
	bare := a.isTerm(e) && len(a.text.setting(one, locate.Condition)) == 0
	if bare || len(a.text.setting(one, locate.CatchAll)) > 0 {
		return question.True
	}
	return question.Unknown
}

// isTerm reports whether an entry has its conditions and its action on lines of their own.
func (n *need) isTerm(e *ifg.Element) bool {
	return len(e.Lines) > e.Shared+1 || n.Model.Devices[e.Node].ExportsMainRIB
}

// decides reports whether the packet may fare otherwise with the later entries. An ACL with none
// permits all, and any other ends by denying.
func (a acl) decides(later []*ifg.Element, permit bool) bool {
	if len(a.entries) == 1 {
		return !permit
	}
	for _, e := range later {
		matches := a.matches(e)
		if matches != question.False && a.permits(e) != permit {
			return true
		}
		if matches == question.True {
			return false
		}
	}
	return permit
}

// withoutAction returns whether a term would permit if it lost its action, and whether it would
// still be there. Batfish has one that only counts or logs permit, and one that does nothing deny.
func (n *need) withoutAction(e *ifg.Element) (permit, stays bool) {
	stays = n.Model.Devices[e.Node].ExportsMainRIB && len(e.Lines) > e.Shared+1
	return len(n.text.setting([]*ifg.Element{e}, locate.Accounts)) > 0, stays
}

func (n *need) permits(entry *ifg.Element) bool {
	return len(n.text.setting([]*ifg.Element{entry}, locate.Denies)) == 0
}

// entry needs an entry's being there with its action.
func (n *need) entry(e *ifg.Element, packet *question.Headers) {
	n.aclOf(e, packet).matching(e)
	if left, stays := n.withoutAction(e); !stays || left != n.permits(e) {
		n.set([]*ifg.Element{e}, locate.Permits, locate.Denies)
	}
}

// matching needs an entry, and those of its alternatives and of the members of its lists that alone fit the packet.
func (a acl) matching(e *ifg.Element) {
	a.works(e)
	conditions := a.text.setting([]*ifg.Element{e}, locate.Condition)
	for _, words := range a.meeting[e].Met {
		written := filter(conditions, func(l line) bool { return l.Key == words[0] })
		if len(written) > 1 {
			a.take(filter(written, func(l line) bool { return l.names(words[len(words)-1]) }))
		}
	}
	for _, list := range e.Uses {
		if len(list.Lines) == 1 || len(list.Lines) == 2 && a.text.of(list.File).Within[list.Lines[1]] > 0 {
			a.whole(list)
		} else if a.packet != nil {
			a.member(list)
		}
	}
}

func (a acl) member(list *ifg.Element) {
	source := a.text.files[list.File].Lines
	fitting := filter(list.Lines, func(number int) bool {
		words := strings.Fields(strings.ReplaceAll(source[number-1], ";", ""))
		addresses := addressesIn(words)
		isPort := func(port string) bool { return slices.Index(words, port) > 0 }
		return addresses.Contains(a.packet.Source) || addresses.Contains(a.packet.Destination) ||
			!addresses.IsValid() && slices.ContainsFunc(a.packet.Ports(), isPort)
	})
	if len(fitting) == 1 {
		a.lines.add(list.File, fitting[0])
	}
}

// addressesIn returns what the last words of a line stand for: a prefix, an address, or one with a mask or a wildcard.
func addressesIn(words []string) netip.Prefix {
	if len(words) == 0 {
		return netip.Prefix{}
	}
	last := words[len(words)-1]
	base := ipv4.AnyAddress(words[max(len(words)-2, 0)])
	switch address := ipv4.AnyAddress(last); {
	case !address.IsValid():
		return ipv4.Prefix(last)
	case len(words) == 1 || !base.IsValid():
		return ipv4.Host(address)
	case address.As4()[0] == 255:
		return netip.PrefixFrom(base, bits.OnesCount32(ipv4.Number(address)))
	default:
		return netip.PrefixFrom(base, bits.LeadingZeros32(ipv4.Number(address)))
	}
}

// passedOver needs the one condition that keeps an entry from matching. Deleting one of several
// alternatives would only make it match less.
func (a acl) passedOver(e *ifg.Element) {
	conditions := a.text.setting([]*ifg.Element{e}, locate.Condition)
	if unmet := a.meeting[e].Unmet; unmet != nil {
		conditions = filter(conditions, func(l line) bool { return l.Key == unmet[0] })
	}
	if len(conditions) == 1 {
		a.take(conditions)
	}
}
