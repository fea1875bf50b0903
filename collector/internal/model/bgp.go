package model

import (
	"net/netip"
	"slices"

	"bfcov/ifg"
	"bfcov/internal/ipv4"
	"bfcov/internal/locate"
	"bfcov/internal/question"
)

func (d *Device) buildBGP(vrf *ifg.VRF, model *question.BGPProcess) {
	if model == nil {
		return
	}
	vrf.BGP = &ifg.BGPProcess{
		VRF:                 vrf,
		Config:              d.bgpConfig(vrf),
		RouterID:            model.RouterID,
		OriginationPolicies: model.OriginationPolicies,
		NetworkPolicy:       model.NetworkPolicy,
		TableMap:            model.TableMap,
		ResolutionPolicy:    model.ResolutionPolicy,
		Tracks:              model.Tracks,
		Announcements:       map[netip.Prefix][]*ifg.Announcement{},
	}
	for _, route := range model.Aggregates {
		key := ifg.Key{Kind: ifg.KindAggregate, VRF: vrf.Name, Protocol: ifg.BGP, Name: route.Prefix.String()}
		aggregate := generatedRoute(vrf, route, d.Find(key))
		aggregate.Contributors = aggregate.Prefix
		aggregate.FromBGP = !d.AggregatesMainRIB
		vrf.BGP.Aggregates = append(vrf.BGP.Aggregates, aggregate)
	}
	for _, peer := range model.Neighbors {
		d.addPeer(&ifg.Peer{VRF: vrf, Address: ipv4.Host(ipv4.Address(peer.Name))}, peer)
	}
	for _, peer := range model.DynamicNeighbors {
		d.addPeer(&ifg.Peer{VRF: vrf, Address: ipv4.Prefix(peer.Name), Passive: true}, peer)
	}
	for _, peer := range model.InterfaceNeighbors {
		d.addPeer(&ifg.Peer{VRF: vrf, Address: ipv4.Host(peer.LocalIP), Interface: d.Interfaces[peer.Name]}, peer)
	}
}

// bgpConfig returns the elements of a VRF's BGP process.
func (d *Device) bgpConfig(vrf *ifg.VRF) []*ifg.Element {
	return slices.Concat(
		d.processSetting(vrf, ""),
		d.processSetting(vrf, locate.ProcessAS),
		d.processSetting(vrf, locate.RouterID),
		vrf.Config,
	)
}

// processSetting falls back on the global process, which implies that of some VRFs.
func (d *Device) processSetting(vrf *ifg.VRF, name string) []*ifg.Element {
	if own := d.Elements[ifg.Key{Kind: ifg.KindBGPProcess, VRF: vrf.Name, Name: name}]; own != nil {
		return own
	}
	return d.Elements[ifg.Key{Kind: ifg.KindBGPProcess, VRF: ifg.DefaultVRF, Name: name}]
}

func (d *Device) addPeer(peer *ifg.Peer, model question.Peer) {
	vrf := peer.VRF
	statements := d.peerStatements(vrf, model)
	peer.Config = slices.Concat(statements, vrf.BGP.Config)
	peer.LocalAS = model.LocalAS
	peer.Confederation = model.Confederation
	peer.OverridesAS = model.OverridesAS
	peer.Unicast = model.Unicast
	peer.EVPN = model.EVPN
	for _, route := range model.Defaults {
		config := d.defaultOriginate(vrf, model.Name, statements)
		peer.Defaults = append(peer.Defaults, generatedRoute(vrf, route, config))
	}
	if model.VTEP.IsValid() {
		for _, iface := range d.Interfaces {
			if iface.VXLAN {
				iface.TunnelSource = model.VTEP
			}
		}
	}
	vrf.BGP.Peers = append(vrf.BGP.Peers, peer)
	d.peers[peer] = &model
}

func (d *Device) peerStatements(vrf *ifg.VRF, model question.Peer) []*ifg.Element {
	key := ifg.Key{Kind: ifg.KindBGPPeer, VRF: vrf.Name, Name: model.Name}
	if own := d.Elements[key]; own != nil {
		return slices.Concat(own, d.outerStatements(vrf, model.Name))
	}
	if shared := d.sharedStatements(vrf, model); len(shared) > 0 {
		return d.elementsOf(shared...)
	}
	return d.Find(key)
}

// outerStatements returns a VRF's neighbour as declared outside the VRF, where that defines no other peer.
func (d *Device) outerStatements(vrf *ifg.VRF, name string) []*ifg.Element {
	if !d.dialect.SharesNeighbors || vrf.Name == ifg.DefaultVRF {
		return nil
	}
	outer := d.Elements[ifg.Key{Kind: ifg.KindBGPPeer, VRF: ifg.DefaultVRF, Name: name}]
	if outer == nil || d.Node.HasNeighbor(ifg.DefaultVRF, name) {
		return nil
	}
	return outer
}

// sharedStatements finds those that stand for several peers: a range of interfaces, or a list of prefixes.
func (d *Device) sharedStatements(vrf *ifg.VRF, model question.Peer) []*locate.Item {
	isAddress := func(name string) bool { return ipv4.Address(name).IsValid() }
	candidates := d.search(ifg.KindBGPPeer, func(it *locate.Item) bool {
		return it.VRF == vrf.Name && !isAddress(it.Name)
	})
	naming := filter(candidates, func(it *locate.Item) bool {
		return locate.Has(it, locate.Neighbors{Name: model.Name}) || d.InterfaceCalled(it.Name) == model.Name
	})
	if len(naming) > 0 || isAddress(model.Name) {
		return naming
	}
	return filter(candidates, playing(locate.PeerGroup{Name: model.Group}))
}

// defaultOriginate finds the statement on a peer, or else on the nearest group that it inherits from.
func (d *Device) defaultOriginate(vrf *ifg.VRF, name string, statements []*ifg.Element) []*ifg.Element {
	keyIn := func(vrf, name string) ifg.Key {
		return ifg.Key{Kind: ifg.KindDefaultOriginate, VRF: vrf, Protocol: ifg.BGP, Name: name}
	}
	if found := d.Elements[keyIn(vrf.Name, name)]; found != nil {
		return found
	}
	for _, ancestor := range withAllUsed(statements) {
		for _, group := range d.items[ifg.KindPeerGroup] {
			if found := d.Elements[keyIn(group.VRF, group.Name)]; found != nil && d.element[group] == ancestor {
				return found
			}
		}
	}
	return d.Find(keyIn(vrf.Name, name))
}

// withAllUsed adds what some elements use, at any depth, the nearest first.
func withAllUsed(elements []*ifg.Element) []*ifg.Element {
	all := slices.Clone(elements)
	for i := 0; i < len(all); i++ {
		for _, used := range all[i].Uses {
			if !slices.Contains(all, used) {
				all = append(all, used)
			}
		}
	}
	return all
}
