package collector

import (
	"net/netip"
	"slices"

	"github.com/tidwall/gjson"

	"bfcov/ifg"
	"bfcov/internal/locate"
)

func (d *device) buildBGP(vrf *ifg.VRF, value gjson.Result) {
	if !value.IsObject() {
		return
	}
	model := value.Map()
	process := &ifg.BGPProcess{
		VRF: vrf, Config: d.bgpConfig(vrf), RouterID: address(model["routerId"].Str),
		NetworkPolicy:    model["mainRibIndependentNetworkPolicy"].Str,
		TableMap:         model["tableMapPolicy"].Str,
		ResolutionPolicy: model["nextHopIpResolverRestrictionPolicy"].Str,
		Tracks:           stringsOf(model["tracks"]),
		Announcements:    map[netip.Prefix][]*ifg.Announcement{},
	}
	vrf.BGP = process
	for _, key := range []string{"redistributionPolicy", "independentNetworkPolicy"} {
		if policy := model[key].Str; policy != "" {
			process.OriginationPolicies = append(process.OriginationPolicies, policy)
		}
	}
	for _, aggregate := range model["aggregates"].Array() {
		key := ifg.Key{Kind: ifg.KindAggregate, VRF: vrf.Name, Protocol: ifg.BGP, Name: aggregate.Get("network").Str}
		g := d.generatedRoute(vrf, aggregate, d.Find(key))
		g.Contributors, g.FromBGP = g.Prefix, !d.AggregatesMainRIB
		process.Aggregates = append(process.Aggregates, g)
	}
	members(model["neighbors"], func(ip string, peer gjson.Result) {
		d.addPeer(&ifg.Peer{VRF: vrf, Address: hostPrefix(address(ip))}, ip, peer)
	})
	members(model["dynamicNeighbors"], func(prefix string, peer gjson.Result) {
		d.addPeer(&ifg.Peer{VRF: vrf, Address: prefixOf(prefix), Passive: true}, prefix, peer)
	})
	members(model["interfaceNeighbors"], func(name string, peer gjson.Result) {
		d.addPeer(&ifg.Peer{VRF: vrf, Address: hostPrefix(address(peer.Get("localIp").Str)), Interface: d.Interfaces[name]}, name, peer)
	})
}

// bgpConfig returns the elements of a VRF's BGP process. Batfish gives some VRFs a process that is
// only implied by the global one.
func (d *device) bgpConfig(vrf *ifg.VRF) []*ifg.Element {
	return slices.Concat(d.processSetting(vrf, ""), d.processSetting(vrf, "autonomous-system"), d.processSetting(vrf, "router-id"), vrf.Config)
}

func (d *device) processSetting(vrf *ifg.VRF, name string) []*ifg.Element {
	if own := d.Elements[ifg.Key{Kind: ifg.KindBGPProcess, VRF: vrf.Name, Name: name}]; own != nil {
		return own
	}
	return d.Elements[ifg.Key{Kind: ifg.KindBGPProcess, VRF: ifg.DefaultVRF, Name: name}]
}

func (d *device) addPeer(peer *ifg.Peer, name string, value gjson.Result) {
	model := value.Map()
	statements := d.peerStatements(peer.VRF, name, model["group"].Str)
	peer.Config = slices.Concat(statements, peer.VRF.BGP.Config)
	peer.LocalAS = uint32(model["localAs"].Uint())
	peer.Confederation = uint32(model["confederationAs"].Uint())
	peer.OverridesAS = model["replaceNonLocalAsesOnExport"].Bool()
	peer.Unicast, peer.EVPN = addressFamily(model["ipv4UnicastAddressFamily"]), addressFamily(model["evpnAddressFamily"])
	for _, route := range model["generatedRoutes"].Array() {
		peer.Defaults = append(peer.Defaults, d.generatedRoute(peer.VRF, route, d.defaultOriginate(peer.VRF, name, statements)))
	}
	if source := address(model["evpnAddressFamily"].Get("nveIp").Str); source.IsValid() {
		for _, iface := range d.Interfaces {
			if iface.VXLAN {
				iface.TunnelSource = source
			}
		}
	}
	peer.VRF.BGP.Peers = append(peer.VRF.BGP.Peers, peer)
	d.peerModels[peer] = model
}

func addressFamily(model gjson.Result) ifg.AddressFamily {
	capabilities := model.Get("addressFamilyCapabilities")
	return ifg.AddressFamily{
		ImportPolicy: model.Get("importPolicy").Str, ExportPolicy: model.Get("exportPolicy").Str,
		SendsCommunity: capabilities.Get("sendCommunity").Bool(), SendsExtendedCommunity: capabilities.Get("sendExtendedCommunity").Bool(),
	}
}

func (d *device) peerStatements(vrf *ifg.VRF, name, group string) []*ifg.Element {
	key := ifg.Key{Kind: ifg.KindBGPPeer, VRF: vrf.Name, Name: name}
	if found := d.Elements[key]; found != nil {
		// IOS may declare a VRF's neighbour outside the address family, where it defines no other peer.
		outer := ifg.Key{Kind: ifg.KindBGPPeer, VRF: ifg.DefaultVRF, Name: name}
		if vrf.Name != ifg.DefaultVRF && d.format == "CISCO_IOS" && !d.model["vrfs"].Get("default.bgpProcess.neighbors").Map()[name].Exists() {
			return slices.Concat(found, d.Elements[outer])
		}
		return found
	}
	// One statement may stand for several peers: a range of interfaces, or a list of prefixes.
	shared := d.search(ifg.KindBGPPeer, func(it *locate.Item) bool {
		return it.VRF == vrf.Name && !address(it.Name).IsValid() &&
			(it.Has(name) || slices.Contains(d.interfacesCalled(it.Name, 0, nil), name))
	})
	if len(shared) == 0 && group != "" && !address(name).IsValid() {
		shared = d.search(ifg.KindBGPPeer, func(it *locate.Item) bool {
			return it.VRF == vrf.Name && !address(it.Name).IsValid() && it.Has(group)
		})
	}
	if len(shared) > 0 {
		return d.elementsOf(shared...)
	}
	return d.Find(key)
}

// defaultOriginate finds the statement on a peer, or else on the nearest group that it inherits from.
func (d *device) defaultOriginate(vrf *ifg.VRF, name string, statements []*ifg.Element) []*ifg.Element {
	key := ifg.Key{Kind: ifg.KindDefaultOriginate, VRF: vrf.Name, Protocol: ifg.BGP, Name: name}
	if found := d.Elements[key]; found != nil {
		return found
	}
	ancestors := slices.Clone(statements)
	for i := 0; i < len(ancestors); i++ {
		for _, group := range d.search(ifg.KindPeerGroup, func(it *locate.Item) bool { return d.element[it] == ancestors[i] }) {
			if found := d.Elements[ifg.Key{Kind: key.Kind, VRF: group.VRF, Protocol: ifg.BGP, Name: group.Name}]; found != nil {
				return found
			}
		}
		for _, used := range ancestors[i].Uses {
			if !slices.Contains(ancestors, used) {
				ancestors = append(ancestors, used)
			}
		}
	}
	return d.Find(key)
}
