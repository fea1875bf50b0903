package ifg

import (
	"fmt"
	"net/netip"
)

// A Session is one side's view of an established BGP session. As a fact, it is the session being up.
type Session struct {
	Peer              *Peer
	LocalIP, RemoteIP netip.Addr
	LocalAS, RemoteAS uint32
	// Reverse is the other side's view. It is nil if that side is outside the snapshot.
	Reverse *Session
}

func (s *Session) String() string {
	if s.Reverse == nil {
		return fmt.Sprintf("BGP session between %s and %s", s.Peer.VRF, s.RemoteIP)
	}
	far := s.Reverse
	return fmt.Sprintf("BGP session between %s (%s) and %s (%s)", s.Peer.VRF, s.end(), far.Peer.VRF, far.end())
}

func (s *Session) remote() string {
	if s.Reverse == nil {
		return s.RemoteIP.String()
	}
	return s.Reverse.Peer.VRF.String()
}

func (s *Session) end() string {
	if s.Peer.Interface != nil {
		return s.Peer.Interface.Name
	}
	return s.LocalIP.String()
}

// External reports whether the session is eBGP, within a confederation or not.
func (s *Session) External() bool { return s.LocalAS != s.RemoteAS }

func (s *Session) withinConfederation() bool {
	return s.Reverse != nil && s.Peer.Confederation != 0 && s.Peer.Confederation == s.Reverse.Peer.Confederation
}

// fact returns the same view for both sides of a session, so that the graph holds it once.
func (s *Session) fact() *Session {
	if s.Reverse == nil {
		return s
	}
	here, there := s.Peer.VRF.Device.Name, s.Reverse.Peer.VRF.Device.Name
	reverseIsFirst := there < here || there == here && s.Reverse.LocalIP.Less(s.LocalIP)
	if reverseIsFirst {
		return s.Reverse
	}
	return s
}

var sessionRule = &rule[*Session]{
	name:    "BGP session",
	formula: "e ← {c}; e ← {c}, {p}",
	doc:     "A BGP session needs both peer statements, and a direct link or a connection that either side opens.",
	infer:   inferSession,
}

func inferSession(in *inference, s *Session) {
	if one := s.fact(); one != s {
		in.need(one)
		return
	}
	in.need(facts(s.Peer.Config)...)
	local := s.source()
	if s.Reverse == nil {
		if local != nil {
			in.need(local)
		}
		return
	}
	in.need(facts(s.Reverse.Peer.Config)...)
	remote := s.Reverse.source()
	switch {
	case local == nil || remote == nil:
		in.gap("no active interface has the session's address")
	case s.needsOnlyLink(local, remote):
		in.need(newLink(local, remote))
	default:
		in.oneOf(each(filter(s.Openings(), in.connects)), "traceroute finds no path for it")
	}
}

func (s *Session) needsOnlyLink(local, remote *Interface) bool {
	return s.Peer.Interface != nil || s.direct(local) && s.Reverse.direct(remote)
}

// source returns the interface that has the session's local address.
func (s *Session) source() *Interface {
	if s.Peer.Interface != nil {
		return s.Peer.Interface
	}
	return s.Peer.VRF.Device.owner(s.LocalIP, s.Peer.VRF)
}

// direct reports whether the session's packets leave by its source interface, unfiltered, in which
// case a traceroute would show nothing more.
func (s *Session) direct(source *Interface) bool {
	attached, _ := source.VRF.attached(s.RemoteIP)
	return attached == source && !source.Filtered
}

// Openings returns the connections that the two sides try to open, unless a link is all that the session needs.
//
// Deprecated: for bfcov's own use.
func (s *Session) Openings() (connections []Connection) {
	const bgpPort = 179
	if s.Reverse == nil {
		return nil
	}
	for _, side := range []*Session{s, s.Reverse} {
		from, to := side.source(), side.Reverse.source()
		if from == nil || to == nil || side.needsOnlyLink(from, to) {
			return nil
		}
		if !side.Peer.Passive {
			connections = append(connections, Connection{
				From: from, To: to, Source: side.LocalIP, Destination: side.RemoteIP, Protocol: "TCP", Port: bgpPort,
			})
		}
	}
	return connections
}
