package tested

// This file finds in the snapshot the peers and elements that a row names.

import (
	"cmp"
	"fmt"
	"net/netip"
	"strings"

	"bfcov/collector/internal/model"
	"bfcov/collector/internal/state"
	"bfcov/ifg"
	"bfcov/internal/ipv4"
)

func deviceCalled(s *state.State, node string) (*model.Device, error) {
	if d := s.Model.Devices[strings.ToLower(node)]; d != nil {
		return d, nil
	}
	return nil, fmt.Errorf("the snapshot has no node %s", node)
}

// vrfCalled ignores letter case, unless that is all that tells two VRFs apart.
func vrfCalled(s *state.State, node, name string) (*ifg.VRF, error) {
	d, err := deviceCalled(s, node)
	if err != nil {
		return nil, err
	}
	name = cmp.Or(name, ifg.DefaultVRF)
	for _, vrf := range d.OrderedVRFs {
		if d.VRFs[name] == nil && strings.EqualFold(vrf.Name, name) {
			return vrf, nil
		}
	}
	return s.Model.VRF(d.Name, name)
}

// findExport takes a peer by its address or its node's name.
func findExport(node, vrfName, peer string, prefix netip.Prefix) state.Finder {
	address := ipv4.Address(peer)
	return func(s *state.State) ([]ifg.Fact, error) {
		vrf, err := vrfCalled(s, node, vrfName)
		if err != nil {
			return nil, err
		}
		sessions, err := s.Topology.Sessions(vrf)
		if err != nil {
			return nil, err
		}
		var found []ifg.Fact
		for _, session := range sessions {
			named := session.Reverse != nil && strings.EqualFold(session.Reverse.Peer.VRF.Device.Name, peer)
			if named || session.RemoteIP == address {
				found = append(found, ifg.Export{Session: session, Prefix: prefix})
			}
		}
		if found != nil {
			return found, nil
		}
		if outside := s.Model.Of(vrf.Device).OutsideSession(vrf, address); outside != nil {
			return []ifg.Fact{ifg.Export{Session: outside, Prefix: prefix}}, nil
		}
		return nil, fmt.Errorf("%s has no BGP peer %s", vrf, peer)
	}
}

func findPeer(node, vrfName string, ip netip.Addr) state.Finder {
	return func(s *state.State) ([]ifg.Fact, error) {
		vrf, err := vrfCalled(s, node, vrfName)
		if err != nil {
			return nil, err
		}
		peer := model.PeerFor(vrf, nil, ip)
		if peer == nil {
			return nil, fmt.Errorf("%s has no BGP peer %s", vrf, ip)
		}
		return state.Facts(peer.Config), nil
	}
}

// findElements takes a type as bfcov or Batfish spells it, and the name of an element or of its list.
func findElements(node, typeName, name string) state.Finder {
	typeName = strings.ToLower(typeName)
	return func(s *state.State) ([]ifg.Fact, error) {
		d, err := deviceCalled(s, node)
		if err != nil {
			return nil, err
		}
		elements := d.Called(typeName, name)
		if len(elements) == 0 {
			return nil, fmt.Errorf("%s has no %s called %s", d.Name, typeName, name)
		}
		return state.Facts(model.WithEntries(elements)), nil
	}
}
