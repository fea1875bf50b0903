package topology

import (
	"cmp"
	"context"
	"fmt"
	"net/netip"
	"slices"
	"strings"

	"bfcov/collector/internal/model"
	"bfcov/ifg"
	"bfcov/internal/ipv4"
	"bfcov/internal/question"
)

// Sessions returns the established BGP sessions of a VRF.
func (t *Topology) Sessions(vrf *ifg.VRF) ([]*ifg.Session, error) {
	byVRF, err := t.sessions.get()
	return byVRF[vrf], err
}

// FetchSessions gets the sessions ahead of any lookup.
func (t *Topology) FetchSessions(ctx context.Context) error { return t.sessions.fetch(ctx) }

// An endpoint is one end of a session, as a row shows it.
type endpoint struct {
	node  string
	ip    netip.Addr
	iface *ifg.Interface
}

// A side is one device's view of a session. Several VRFs may have the same.
type side struct{ local, remote endpoint }

func (s side) reverse() side { return side{s.remote, s.local} }

func (s side) peerIn(vrf *ifg.VRF) *ifg.Peer { return model.PeerFor(vrf, s.local.iface, s.remote.ip) }

func (t *Topology) loadSessions(ctx context.Context) (map[*ifg.VRF][]*ifg.Session, error) {
	sides := map[side][]*ifg.Session{}
	add := func(row question.Row) error { return t.addSide(sides, row.Session()) }
	if err := t.snapshot.Table(ctx, "bgpSessionStatus", question.EstablishedSessions, question.Each(add)); err != nil {
		return nil, fmt.Errorf("reading the BGP sessions: %w", err)
	}
	return t.pair(sides), nil
}

func (t *Topology) addSide(sides map[side][]*ifg.Session, row question.Session) error {
	vrf, err := t.network.VRF(row.Node, row.VRF)
	if err != nil {
		return err
	}
	seen := side{
		local:  endpoint{row.Node, row.LocalIP, t.network.Interface(row.LocalInterface)},
		remote: endpoint{row.RemoteNode, ipv4.Address(row.Remote), t.network.Interface(row.RemoteInterface)},
	}
	peer := seen.peerIn(vrf)
	if peer == nil {
		return nil
	}
	s := &ifg.Session{
		Peer:     peer,
		LocalIP:  seen.local.ip,
		RemoteIP: seen.remote.ip,
		LocalAS:  row.LocalAS,
		RemoteAS: row.RemoteAS,
	}
	if peer.Interface != nil { // both sides have the same link-local address
		s.LocalIP = peer.Address.Addr()
		s.RemoteIP = peer.Address.Addr()
	}
	sides[seen] = append(sides[seen], s)
	return nil
}

// pair gives each session its reverse, and sorts them into their VRFs.
func (t *Topology) pair(sides map[side][]*ifg.Session) map[*ifg.VRF][]*ifg.Session {
	byVRF := map[*ifg.VRF][]*ifg.Session{}
	add := func(s *ifg.Session) { byVRF[s.Peer.VRF] = append(byVRF[s.Peer.VRF], s) }
	for seen, sessions := range sides {
		for _, s := range sessions {
			add(s)
			if listed := sides[seen.reverse()]; len(listed) > 0 {
				s.Reverse = likeliest(s, listed)
			} else if made := t.unlisted(s, seen.reverse()); made != nil {
				s.Reverse = made
				add(made)
			}
		}
	}
	for _, sessions := range byVRF {
		slices.SortFunc(sessions, func(a, b *ifg.Session) int { return strings.Compare(a.String(), b.String()) })
	}
	return byVRF
}

// likeliest picks among VRFs that use the same pair of addresses: by AS numbers, then by name.
func likeliest(s *ifg.Session, candidates []*ifg.Session) *ifg.Session {
	rank := func(c *ifg.Session) string {
		otherAS := c.LocalAS != s.RemoteAS
		otherName := c.Peer.VRF.Name != s.Peer.VRF.Name
		return fmt.Sprint(otherAS, otherName, c.Peer.VRF.Name) // "false" sorts first
	}
	return slices.MinFunc(candidates, func(a, b *ifg.Session) int { return cmp.Compare(rank(a), rank(b)) })
}

// unlisted makes the side of a session that Batfish does not list as established, which happens
// when that side's one peer statement matches several routers.
func (t *Topology) unlisted(s *ifg.Session, missing side) *ifg.Session {
	d := t.network.Devices[missing.local.node]
	if d == nil {
		return nil
	}
	namesake := d.VRFs[s.Peer.VRF.Name]
	for _, vrf := range append([]*ifg.VRF{namesake}, d.OrderedVRFs...) {
		if peer := missing.peerIn(vrf); peer != nil {
			return &ifg.Session{
				Peer:     peer,
				LocalIP:  s.RemoteIP,
				RemoteIP: s.LocalIP,
				LocalAS:  s.RemoteAS,
				RemoteAS: s.LocalAS,
				Reverse:  s,
			}
		}
	}
	return nil
}
