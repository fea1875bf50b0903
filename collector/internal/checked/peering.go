package checked

// This file finds the lines without which a BGP session would be down.

import (
	"net/netip"
	"slices"

	"bfcov/ifg"
	"bfcov/internal/locate"
	"bfcov/internal/ranges"
)

func (n *need) session(s *ifg.Session) {
	for _, side := range []*ifg.Session{s, s.Reverse} {
		if side == nil {
			continue
		}
		n.agreement(side)
		source := sourceOf(side)
		if side.Peer.Interface == nil {
			n.address(source, side.LocalIP)
		}
		if side.External() && !isAttached(source, side.RemoteIP) {
			n.inherited(side.Peer, locate.Multihop)
		}
		// Batfish brings a session up if either side can open it.
		if side.Reverse != nil && side.Reverse.Peer.Passive {
			n.inherited(side.Peer, locate.UpdateSource)
		}
	}
	n.openings(s)
}

// agreement needs what one side must tell the other: both AS numbers, and some address family.
func (n *need) agreement(side *ifg.Session) {
	p := side.Peer
	n.inherited(p, locate.RemoteAS)
	n.inherited(p, locate.LocalAS)
	n.anyFamily(p)
	accepts := func(l line) bool { return ranges.List(l.Key).Has(int(side.RemoteAS)) }
	if accepting := filter(n.text.setting(withUsed(p.Config), locate.ASRange), accepts); len(accepting) == 1 {
		n.take(accepting)
	}
}

// anyFamily needs a peer's one address family, if it has to name one.
func (n *need) anyFamily(p *ifg.Peer) {
	if len(n.text.nearest(p.Config, anyLine, locate.EVPNFamily)) == 0 {
		n.inherited(p, locate.UnicastFamily)
	}
}

// inheritance returns the lines of a group or a process that each of its peers needs, and so any one does.
func (n *need) inheritance(e *ifg.Element) []int {
	if lines, known := n.inheritances[e]; known {
		return lines
	}
	var common lineSet
	inherits := func(p *ifg.Peer) bool { return slices.Contains(withGroups(p.Config), e) }
	for _, vrf := range n.Model.Devices[e.Node].VRFs {
		if vrf.BGP == nil {
			continue
		}
		for _, p := range filter(vrf.BGP.Peers, inherits) {
			one := n.apart()
			one.agreement(&ifg.Session{Peer: p})
			common = common.within(one.lines)
		}
	}
	n.inheritances[e] = filter(e.Lines, func(number int) bool { return common[e.File][number] })
	return n.inheritances[e]
}

// openings needs what the filters must let through, whichever side opens the session.
func (n *need) openings(s *ifg.Session) {
	var common lineSet
	for _, c := range s.Openings() {
		forward, reverse, err := n.simulator.Connect(c)
		if !n.ok(err) || len(forward) == 0 || len(reverse) == 0 {
			continue
		}
		lines := n.commonFilters(forward)
		lines.addAll(n.commonFilters(reverse))
		common = common.within(lines)
	}
	n.lines.addAll(common)
}

func sourceOf(s *ifg.Session) *ifg.Interface {
	hasIt := func(address netip.Prefix) bool { return address.Addr() == s.LocalIP }
	for _, iface := range s.Peer.VRF.Interfaces {
		if slices.ContainsFunc(iface.Addresses, hasIt) {
			return iface
		}
	}
	return s.Peer.Interface
}

func isAttached(iface *ifg.Interface, ip netip.Addr) bool {
	return iface == nil || len(iface.Addresses) == 0 ||
		slices.ContainsFunc(iface.Addresses, func(address netip.Prefix) bool { return address.Contains(ip) })
}
