package asked

// This file reads the rows that show how devices are joined: peers, sessions and edges.

import (
	"fmt"
	"net/netip"

	"bfcov/collector/internal/model"
	"bfcov/collector/internal/state"
	"bfcov/ifg"
	"bfcov/internal/ipv4"
	"bfcov/internal/question"
)

// PeerOf returns the peer that a row is about.
func PeerOf(s *state.State, row question.Session) (*ifg.Peer, error) {
	vrf, err := s.Model.VRF(row.Node, row.VRF)
	if err != nil {
		return nil, err
	}
	remote := ipv4.Address(row.Remote)
	iface := s.Model.Interface(row.LocalInterface)
	if row.PeerInterface != "" && !remote.IsValid() {
		iface = vrf.Device.Interfaces[row.PeerInterface]
	}
	found := model.PeerFor(vrf, iface, remote)
	if prefix := ipv4.Prefix(row.Remote); prefix.IsValid() {
		found = peerOfRange(vrf, prefix)
	}
	if found == nil {
		return nil, fmt.Errorf("the model has no BGP peer %s on %s", row.Remote, row.Node)
	}
	return found, nil
}

func peerOfRange(vrf *ifg.VRF, prefix netip.Prefix) *ifg.Peer {
	if vrf.BGP == nil {
		return nil
	}
	for _, peer := range vrf.BGP.Peers {
		if peer.Address == prefix {
			return peer
		}
	}
	return nil
}

func peer(r *reading, row question.Row) error {
	found, err := PeerOf(r.State, row.Session())
	if err == nil {
		r.addElements(found.Config)
	}
	return err
}

// session covers an established session with all that it rests on. Of one that is down, the test
// has seen only the peer's statements.
func session(r *reading, row question.Row) error {
	shown := row.Session()
	if !shown.Established {
		return peer(r, row)
	}
	found, err := PeerOf(r.State, shown)
	if err != nil {
		return err
	}
	remote := ipv4.Address(shown.Remote)
	r.claimSessions([]*ifg.VRF{found.VRF}, func(s *ifg.Session) bool {
		return s.Peer == found && (found.Interface != nil || isOrUnknown(remote, s.RemoteIP))
	})
	return nil
}

func isOrUnknown(shown, actual netip.Addr) bool { return !shown.IsValid() || shown == actual }

// claimSessions covers the sessions of some VRFs that a row fits.
func (r *reading) claimSessions(vrfs []*ifg.VRF, fits func(*ifg.Session) bool) {
	r.later(func(s *state.State) ([]ifg.Fact, error) {
		var found []ifg.Fact
		for _, vrf := range vrfs {
			sessions, err := s.Topology.Sessions(vrf)
			if err != nil {
				return nil, err
			}
			for _, session := range sessions {
				if fits(session) {
					found = append(found, session)
				}
			}
		}
		if found == nil {
			return nil, fmt.Errorf("a BGP session that it shows on %s is not established", vrfs[0].Device.Name)
		}
		return found, nil
	})
}

func edge(r *reading, row question.Row) error {
	nearID, farID := row.Edge()
	near, far := r.Model.Interface(nearID), r.Model.Interface(farID)
	switch edgeType := r.asked.EdgeType(); edgeType {
	case question.BGPEdges:
		return bgpEdge(r, row)
	case question.OSPFEdges, question.ISISEdges, question.EIGRPEdges:
		return adjacency(r, row, ifg.Family(edgeType))
	case question.VXLANEdges:
		return vni(r, row)
	case question.Layer3:
		if near != nil && far != nil {
			r.add(near, far)
			return nil
		}
	case question.Cabling:
		if near == nil && far == nil {
			return nil // a cable between devices that are not in the snapshot
		}
	}
	return interfaces(r, row)
}

func bgpEdge(r *reading, row question.Row) error {
	d, err := r.device(row)
	if err != nil {
		return err
	}
	shown := row.BGPEdge()
	iface := d.Interfaces[shown.Interface]
	r.claimSessions(d.OrderedVRFs, func(s *ifg.Session) bool {
		sameNodes := s.Reverse != nil && s.Reverse.Peer.VRF.Device.Name == shown.RemoteNode
		sameAddresses := isOrUnknown(shown.LocalIP, s.LocalIP) && isOrUnknown(shown.RemoteIP, s.RemoteIP)
		return sameNodes && s.Peer.Interface == iface && (iface != nil || sameAddresses)
	})
	return nil
}

func ospfSession(r *reading, row question.Row) error {
	if row.OSPFEstablished() {
		return adjacency(r, row, ifg.OSPF)
	}
	return ospfInterface(r, row)
}

func adjacency(r *reading, row question.Row, family ifg.Family) error {
	near, far := row.Edge()
	a, b := r.igpInterface(near, family), r.igpInterface(far, family)
	if a == nil || b == nil {
		return fmt.Errorf("the model has no %s adjacency on %s", family, row.DescribeInterface())
	}
	r.add(ifg.Adjacency{A: a, B: b})
	return nil
}

func (r *reading) igpInterface(id question.InterfaceID, family ifg.Family) *ifg.IGPInterface {
	iface := r.Model.Interface(id)
	if iface == nil {
		return nil
	}
	for _, enabled := range iface.IGPs {
		if enabled.Process.Family == family {
			return enabled
		}
	}
	return nil
}
