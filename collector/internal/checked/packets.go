package checked

// This file finds the lines that decide what becomes of a packet.

import (
	"net/netip"
	"slices"

	"bfcov/ifg"
	"bfcov/internal/locate"
	"bfcov/internal/question"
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

// filtering needs what gives an ACL's verdict, and returns that if it is a denial.
func (n *need) filtering(packet ifg.FilterInput) (verdict ifg.Verdict, denied bool) {
	verdict, err := n.simulator.Filter(packet)
	if !n.ok(err) {
		return verdict, false
	}
	n.entries(verdict.Entries, verdict.Permit, new(question.ReadHeaders(packet.Headers)))
	return verdict, !verdict.Permit
}

// filter also needs, for a denial, what binds the ACL.
func (n *need) filter(h *ifg.Hop, packet ifg.FilterInput) {
	verdict, denied := n.filtering(packet)
	if !denied {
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

// start makes the demand of the address without which a question would have no flow: the one from which
// Batfish takes their source, or that of the interface that a search enters by. It may have other starts.
func (a *answer) start(paths []*ifg.Path, searched bool) []demand {
	starts := map[*ifg.Interface]netip.Addr{}
	picksSource := !askedOf(a.question).GivesSource()
	for _, p := range paths {
		source := question.ReadHeaders(p.Headers).Source
		holdsSource := func(address netip.Prefix) bool { return address.Contains(source) }
		for _, iface := range p.From.Interfaces {
			entered := len(p.Hops) > 0 && p.Hops[0].In == iface
			if searched && entered || picksSource && slices.ContainsFunc(iface.Addresses, holdsSource) {
				starts[iface] = source
			}
		}
	}
	if len(starts) != 1 {
		return nil
	}
	return direct(func(n *need) {
		for iface, source := range starts {
			n.address(iface, source)
		}
	})
}

// commonFilters returns the lines of ACLs that a packet needs by each of some paths.
func (n *need) commonFilters(paths []*ifg.Path) (common lineSet) {
	for _, p := range paths {
		one := n.apart()
		for _, hop := range p.Hops {
			for _, packet := range filter(hop.Filters, func(f ifg.FilterInput) bool { return !n.avoidable[f] }) {
				one.filtering(packet)
			}
		}
		n.ok(one.err)
		common = common.within(one.lines)
	}
	return common
}
