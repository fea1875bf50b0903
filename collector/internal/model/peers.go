package model

// This file looks for a device's BGP peers.

import (
	"net/netip"

	"bfcov/ifg"
	"bfcov/internal/question"
)

// PeerFor returns the peer of a VRF on an interface, or with no interface the most specific that
// takes a remote address. It is nil if there is none, and vrf may be nil too.
func PeerFor(vrf *ifg.VRF, iface *ifg.Interface, remote netip.Addr) *ifg.Peer {
	if vrf == nil || vrf.BGP == nil {
		return nil
	}
	var best *ifg.Peer
	for _, peer := range vrf.BGP.Peers {
		fits := peer.Interface == iface && (iface != nil || peer.Address.Contains(remote))
		if fits && (best == nil || peer.Address.Bits() > best.Address.Bits()) {
			best = peer
		}
	}
	return best
}

// OutsideSession makes the session of a VRF with an address that is outside the snapshot. It is nil
// unless the VRF names that as a neighbour.
func (d *Device) OutsideSession(vrf *ifg.VRF, remote netip.Addr) *ifg.Session {
	peer := PeerFor(vrf, nil, remote)
	if peer == nil || peer.Passive {
		return nil
	}
	return &ifg.Session{
		Peer:     peer,
		LocalIP:  d.peers[peer].LocalIP,
		RemoteIP: peer.Address.Addr(),
		LocalAS:  peer.LocalAS,
		RemoteAS: d.peers[peer].RemoteAS,
	}
}

// ComposersOf returns the statements of the peer whose whole import or export chain Batfish has
// made into a policy. Without them there would be no such policy.
func (d *Device) ComposersOf(policy string) []*ifg.Element {
	if !question.Generated(policy) {
		return nil
	}
	var found []*ifg.Peer
	for peer := range d.peers {
		if peer.Unicast.ImportPolicy == policy || peer.Unicast.ExportPolicy == policy {
			found = append(found, peer)
		}
	}
	if len(found) != 1 { // a policy that peers share rests on no one of them
		return nil
	}
	return found[0].Config
}
