package collector

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"net/netip"
	"slices"
	"strings"

	"github.com/tidwall/gjson"

	"bfcov/batfish"
	"bfcov/ifg"
)

// Sessions returns the established BGP sessions of a VRF.
func (n *Network) Sessions(vrf *ifg.VRF) ([]*ifg.Session, error) {
	byVRF, err := n.sessions.get()
	return byVRF[vrf], err
}

// A sessionEnd identifies one side of a session by what a row of bgpSessionStatus shows of it.
type sessionEnd struct {
	node, remoteNode   string
	ip, remoteIP       netip.Addr
	iface, remoteIface *ifg.Interface
}

func (e sessionEnd) reverse() sessionEnd {
	return sessionEnd{e.remoteNode, e.node, e.remoteIP, e.ip, e.remoteIface, e.iface}
}

func (n *Network) sessionEnd(row gjson.Result) sessionEnd {
	return sessionEnd{
		node: row.Get("Node.name").Str, remoteNode: row.Get("Remote_Node.name").Str,
		ip: address(row.Get("Local_IP").Str), remoteIP: address(row.Get("Remote_IP.value").Str),
		iface: n.iface(row.Get("Local_Interface")), remoteIface: n.iface(row.Get("Remote_Interface")),
	}
}

// loadSessions reads bgpSessionStatus, which unlike bgpEdges says in which VRF each side is.
func (n *Network) loadSessions(ctx context.Context) (map[*ifg.VRF][]*ifg.Session, error) {
	ends := map[sessionEnd][]*ifg.Session{}
	query := batfish.Query{Class: "question.bgpsessionstatus.BgpSessionStatusQuestion", Params: map[string]any{"status": "ESTABLISHED"}}
	err := n.snapshot.Table(ctx, "bgpSessionStatus", query, func(row gjson.Result) error {
		end := n.sessionEnd(row)
		vrf, err := n.vrf(end.node, row.Get("VRF").Str)
		if peer := end.peer(vrf); err == nil && peer != nil {
			s := &ifg.Session{Peer: peer, LocalIP: end.ip, RemoteIP: end.remoteIP, LocalAS: uint32(row.Get("Local_AS").Uint()), RemoteAS: uint32(row.Get("Remote_AS").Uint())}
			if peer.Interface != nil { // both sides have the same link-local address
				s.LocalIP, s.RemoteIP = peer.Address.Addr(), peer.Address.Addr()
			}
			ends[end] = append(ends[end], s)
		}
		return err
	})
	if err != nil {
		return nil, fmt.Errorf("reading the BGP sessions: %w", err)
	}
	byVRF := map[*ifg.VRF][]*ifg.Session{}
	for end, sides := range ends {
		for _, s := range sides {
			byVRF[s.Peer.VRF] = append(byVRF[s.Peer.VRF], s)
			if s.Reverse = otherSide(s, ends[end.reverse()]); s.Reverse == nil {
				if s.Reverse = n.unlisted(s, end.reverse()); s.Reverse != nil {
					byVRF[s.Reverse.Peer.VRF] = append(byVRF[s.Reverse.Peer.VRF], s.Reverse)
				}
			}
		}
	}
	for _, sessions := range byVRF {
		slices.SortFunc(sessions, func(a, b *ifg.Session) int { return strings.Compare(a.String(), b.String()) })
	}
	return byVRF, nil
}

// otherSide picks among VRFs that use the same pair of addresses: by AS numbers, then by name.
func otherSide(s *ifg.Session, candidates []*ifg.Session) *ifg.Session {
	rank := func(c *ifg.Session) string {
		return fmt.Sprint(c.LocalAS != s.RemoteAS, c.Peer.VRF.Name != s.Peer.VRF.Name, c.Peer.VRF.Name)
	}
	if len(candidates) == 0 {
		return nil
	}
	return slices.MinFunc(candidates, func(a, b *ifg.Session) int { return cmp.Compare(rank(a), rank(b)) })
}

// unlisted makes the side of a session that Batfish does not list as established, which happens
// when that side's one peer statement matches several routers.
func (n *Network) unlisted(s *ifg.Session, end sessionEnd) *ifg.Session {
	d := n.devices[end.node]
	if d == nil {
		return nil
	}
	for _, name := range append([]string{s.Peer.VRF.Name}, slices.Sorted(maps.Keys(d.VRFs))...) {
		if peer := end.peer(d.VRFs[name]); peer != nil {
			return &ifg.Session{Peer: peer, LocalIP: s.RemoteIP, RemoteIP: s.LocalIP, LocalAS: s.RemoteAS, RemoteAS: s.LocalAS, Reverse: s}
		}
	}
	return nil
}

// peer returns the statement in a VRF that this side runs on: the most specific that takes the remote address.
func (e sessionEnd) peer(vrf *ifg.VRF) *ifg.Peer {
	if vrf == nil || vrf.BGP == nil {
		return nil
	}
	var best *ifg.Peer
	for _, peer := range vrf.BGP.Peers {
		if peer.Interface == e.iface && (e.iface != nil || peer.Address.Contains(e.remoteIP)) && (best == nil || peer.Address.Bits() > best.Address.Bits()) {
			best = peer
		}
	}
	return best
}

func activePeer(vrf *ifg.VRF, ip netip.Addr) *ifg.Peer {
	if peer := (sessionEnd{remoteIP: ip}).peer(vrf); peer != nil && !peer.Passive {
		return peer
	}
	return nil
}

// oneSided makes the session of a peer whose other side is outside the snapshot.
func (d *device) oneSided(peer *ifg.Peer) *ifg.Session {
	model := d.peerModels[peer]
	first, _, _ := strings.Cut(strings.ReplaceAll(model["remoteAsns"].Str, "-", ","), ",")
	return &ifg.Session{
		Peer: peer, LocalIP: address(model["localIp"].Str), RemoteIP: peer.Address.Addr(),
		LocalAS: peer.LocalAS, RemoteAS: uint32(gjson.Parse(first).Uint()),
	}
}
