package checked

// This file finds the lines that decide what becomes of a packet.

import (
	"net/netip"
	"slices"

	"bfcov/ifg"
	"bfcov/internal/locate"
)

// path needs the addresses by which each hop finds the next.
func (n *need) path(p *ifg.Path) {
	for i, hop := range p.Hops {
		if i > 0 {
			n.address(hop.In, netip.Addr{})
		}
		n.address(hop.Accepted, p.Destination)
	}
}

func (n *need) hop(h *ifg.Hop) {
	n.address(h.Out, netip.Addr{})
	for _, packet := range h.Filters {
		n.filter(h, packet)
	}
	if len(h.Translations) > 0 {
		for _, iface := range []*ifg.Interface{h.In, h.Out} {
			n.set(configOf(iface), locate.NATSide)
		}
	}
	if h.PacketPolicy != nil {
		n.set(configOf(h.In), locate.PacketPolicy)
	}
}

func configOf(iface *ifg.Interface) []*ifg.Element {
	if iface == nil {
		return nil
	}
	return iface.Config
}

// filter needs what gives an ACL's verdict and, for a denial, what binds the ACL.
func (n *need) filter(h *ifg.Hop, packet ifg.FilterInput) {
	verdict, err := n.simulator.Filter(packet)
	if !n.ok(err) {
		return
	}
	n.entries(verdict.Entries, verdict.Permit)
	if verdict.Permit {
		return
	}
	names := []string{packet.Filter}
	for _, entry := range verdict.Entries {
		names = append(names, entry.List)
	}
	bindings := slices.Concat(
		n.text.setting(configOf(h.In), locate.FilterIn),
		n.text.setting(configOf(h.Out), locate.FilterOut),
		n.text.setting(verdict.Entries, locate.FilterIn),
	)
	n.take(filter(bindings, func(l line) bool { return l.names(names...) }))
}

// denial needs only what stops a packet at the end of its path.
func (n *need) denial(p *ifg.Path) {
	if len(p.Hops) == 0 {
		return
	}
	last := p.Hops[len(p.Hops)-1]
	for _, packet := range last.Filters {
		if verdict, err := n.simulator.Filter(packet); n.ok(err) && !verdict.Permit {
			n.filter(last, packet)
		}
	}
}

// entries needs the ACL entries that gave a verdict, unless the rest of their ACL would give the same.
func (n *need) entries(matched []*ifg.Element, permit bool) {
	for _, e := range matched {
		if e.Kind != ifg.KindACLEntry {
			n.works(e)
			continue
		}
		acl := n.sameList(e)
		at := slices.Index(acl, e)
		if at < 0 || n.decides(acl[at+1:], permit, len(acl) == 1) {
			n.entry(e)
		}
		n.passedEntries(acl[:max(at, 0)], permit)
	}
}

func (n *need) entry(e *ifg.Element) {
	n.works(e)
	n.set([]*ifg.Element{e}, locate.Permits, locate.Denies)
	for _, used := range e.Uses {
		if len(used.Lines) == 1 || len(used.Lines) == 2 && n.text.of(used.File).Within[used.Lines[1]] > 0 {
			n.whole(used)
		}
	}
}

// sameList returns the members of an element's list, in the order of their lines.
func (n *need) sameList(e *ifg.Element) []*ifg.Element {
	return n.Model.Devices[e.Node].Named(e.Kind, e.List)
}

// decides reports whether a packet may fare otherwise with the later entries of an ACL. An ACL with
// none permits all, and any other ends by denying.
func (n *need) decides(later []*ifg.Element, permit, sole bool) bool {
	if sole {
		return !permit
	}
	for _, e := range later {
		if n.permits(e) != permit {
			return true
		}
		if n.matchesAll(e) {
			return false
		}
	}
	return permit
}

func (n *need) permits(entry *ifg.Element) bool {
	return len(n.text.setting([]*ifg.Element{entry}, locate.Denies)) == 0
}

func (n *need) matchesAll(entry *ifg.Element) bool {
	one := []*ifg.Element{entry}
	inLines := len(entry.Lines) > entry.Shared+1 || n.Model.Devices[entry.Node].ExportsMainRIB
	return len(n.text.setting(one, locate.CatchAll)) > 0 || inLines && len(n.text.setting(one, locate.Condition)) == 0
}

// passedEntries needs the one condition of each earlier entry that would otherwise give the other verdict.
func (n *need) passedEntries(earlier []*ifg.Element, permit bool) {
	for _, e := range earlier {
		conditions := n.text.setting([]*ifg.Element{e}, locate.Condition)
		if n.permits(e) != permit && len(conditions) == 1 {
			n.take(conditions)
		}
	}
}
