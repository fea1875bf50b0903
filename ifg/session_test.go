package ifg

import "testing"

// side gives an interface's router a peer statement, and returns its view of the session.
func (l *lab) side(i *Interface, as uint32) *Session {
	peer := &Peer{VRF: i.VRF, Config: lines("neighbor on " + i.VRF.String()), LocalAS: as}
	peer.Unicast.SendsCommunity = true
	s := &Session{Peer: peer, LocalIP: i.Addresses[0].Addr(), LocalAS: as}
	l.sessions = append(l.sessions, s)
	return s
}

// session establishes BGP between two interfaces, and returns the view of each.
func (l *lab) session(a *Interface, asOfA uint32, b *Interface, asOfB uint32) (*Session, *Session) {
	here, there := l.side(a, asOfA), l.side(b, asOfB)
	here.Reverse, here.RemoteIP, here.RemoteAS = there, there.LocalIP, asOfB
	there.Reverse, there.RemoteIP, there.RemoteAS = here, here.LocalIP, asOfA
	return here, there
}

// outside establishes BGP with a peer that is not in the snapshot.
func (l *lab) outside(i *Interface, remote string) *Session {
	s := l.side(i, 1)
	s.RemoteIP, s.RemoteAS = ip(remote), 9
	return s
}

func TestADirectSessionNeedsBothPeersAndTheLink(t *testing.T) {
	l := newLab(t)
	a, b := addInterface(router("r1"), "a", "10.0.0.1/30"), addInterface(router("r2"), "b", "10.0.0.2/30")
	here, there := l.session(a, 1, b, 2)
	peers := []Fact{here.Peer.Config[0], there.Peer.Config[0]}
	l.expect(here, append(peers, link{a, b})...)
	l.expect(there, here)

	for _, end := range []*Interface{a, b} {
		end.Filtered = true
		l.expect(here, append(peers, gap("traceroute finds no path for it"))...)

		end.Filtered, end.Active = false, false
		l.expect(here, append(peers, gap("no active interface has the session's address"))...)
		end.Active = true
	}

	// Unnumbered peers name their interfaces, whose addresses do not matter.
	here.Peer.Interface, there.Peer.Interface = a, b
	a.Addresses, b.Addresses = nil, nil
	l.expect(here, append(peers, link{a, b})...)
}

func TestADistantSessionNeedsAConnectionThatEitherSideOpens(t *testing.T) {
	l := newLab(t)
	a, b := addInterface(router("r1"), "lo", "1.1.1.1/32"), addInterface(router("r2"), "lo", "2.2.2.2/32")
	here, there := l.session(a, 1, b, 1)
	peers := []Fact{here.Peer.Config[0], there.Peer.Config[0]}
	l.path("1.1.1.1", "2.2.2.2")
	l.expect(here, append(peers, gap("traceroute finds no path for it"))...)

	l.path("2.2.2.2", "1.1.1.1")
	out := Connection{From: a, To: b, Source: here.LocalIP, Destination: there.LocalIP, Protocol: "TCP", Port: 179}
	back := Connection{From: b, To: a, Source: there.LocalIP, Destination: here.LocalIP, Protocol: "TCP", Port: 179}
	l.expect(here, append(peers, anyOf{out, back})...)
	l.expectFailure("traceroute", here, peers...)

	here.Peer.Passive = true
	l.expect(here, append(peers, back)...)
}

func TestASessionWithTheOutsideNeedsOnlyItsOwnSide(t *testing.T) {
	l := newLab(t)
	eth := addInterface(router("r1"), "eth", "10.0.0.1/30")
	s := l.outside(eth, "10.0.0.2")
	l.expect(s, s.Peer.Config[0], eth)

	eth.Active = false
	l.expect(s, s.Peer.Config[0])
}

func TestOneViewStandsForBothSidesOfASession(t *testing.T) {
	l, r1 := newLab(t), router("r1")
	low, high := addInterface(r1, "low", "10.0.0.2/24"), addInterface(r1, "high", "10.0.0.3/24")
	for _, later := range []*Interface{high, addInterface(router("r2"), "lower", "10.0.0.1/24")} {
		first, second := l.session(low, 1, later, 2)
		if first.fact() != first || second.fact() != first {
			t.Errorf("the %s is not seen from its first side", first)
		}
	}
}
