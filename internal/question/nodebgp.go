package question

import (
	"net/netip"
	"strings"

	"github.com/tidwall/gjson"

	"bfcov/ifg"
	"bfcov/internal/ipv4"
)

// A BGPProcess is the BGP configuration of a VRF. Its policies are as in [ifg.BGPProcess].
type BGPProcess struct {
	RouterID                                  netip.Addr
	OriginationPolicies                       []string
	NetworkPolicy, TableMap, ResolutionPolicy string
	Tracks                                    []string
	Aggregates                                []GeneratedRoute
	// Neighbors are named by an address, DynamicNeighbors by a prefix, InterfaceNeighbors by an interface.
	Neighbors, DynamicNeighbors, InterfaceNeighbors []Peer
}

func bgpProcessOf(value gjson.Result) BGPProcess {
	members := value.Map()
	process := BGPProcess{
		RouterID:           ipv4.Address(members["routerId"].Str),
		NetworkPolicy:      members["mainRibIndependentNetworkPolicy"].Str,
		TableMap:           members["tableMapPolicy"].Str,
		ResolutionPolicy:   members["nextHopIpResolverRestrictionPolicy"].Str,
		Tracks:             stringsOf(members["tracks"]),
		Aggregates:         listOf(members["aggregates"], generatedRouteOf),
		Neighbors:          membersOf(members["neighbors"], peerOf),
		DynamicNeighbors:   membersOf(members["dynamicNeighbors"], peerOf),
		InterfaceNeighbors: membersOf(members["interfaceNeighbors"], peerOf),
	}
	for _, member := range []string{"redistributionPolicy", "independentNetworkPolicy"} {
		if policy := members[member].Str; policy != "" {
			process.OriginationPolicies = append(process.OriginationPolicies, policy)
		}
	}
	return process
}

// A Peer is a configured BGP neighbour.
type Peer struct {
	Name, Group string
	LocalIP     netip.Addr
	// RemoteAS is the first of those that it accepts.
	LocalAS, RemoteAS, Confederation uint32
	OverridesAS                      bool
	Unicast, EVPN                    ifg.AddressFamily
	// VTEP is the address of the device's VXLAN tunnels, for an EVPN peer.
	VTEP     netip.Addr
	Defaults []GeneratedRoute
	RIBGroup RIBGroup
}

func peerOf(name string, value gjson.Result) Peer {
	members := borrowMembers(value)
	defer returnMembers(members)
	firstAS, _, _ := strings.Cut(strings.ReplaceAll(members["remoteAsns"].Str, "-", ","), ",")
	return Peer{
		Name:          name,
		Group:         members["group"].Str,
		LocalIP:       ipv4.Address(members["localIp"].Str),
		LocalAS:       uint32(members["localAs"].Uint()),
		RemoteAS:      uint32(gjson.Parse(firstAS).Uint()),
		Confederation: uint32(members["confederationAs"].Uint()),
		OverridesAS:   members["replaceNonLocalAsesOnExport"].Bool(),
		Unicast:       addressFamilyOf(members["ipv4UnicastAddressFamily"]),
		EVPN:          addressFamilyOf(members["evpnAddressFamily"]),
		VTEP:          ipv4.Address(members["evpnAddressFamily"].Get("nveIp").Str),
		Defaults:      listOf(members["generatedRoutes"], generatedRouteOf),
		RIBGroup:      ribGroupOf(ifg.BGP, members["appliedRibGroup"]),
	}
}

func addressFamilyOf(family gjson.Result) ifg.AddressFamily {
	capabilities := family.Get("addressFamilyCapabilities")
	return ifg.AddressFamily{
		ImportPolicy:           family.Get("importPolicy").Str,
		ExportPolicy:           family.Get("exportPolicy").Str,
		SendsCommunity:         capabilities.Get("sendCommunity").Bool(),
		SendsExtendedCommunity: capabilities.Get("sendExtendedCommunity").Bool(),
		Client:                 family.Get("routeReflectorClient").Bool(),
		AllowsOwnAS:            capabilities.Get("allowLocalAsIn").Bool(),
	}
}

// HasNeighbor reports whether a VRF has a BGP neighbour with an address.
func (n Node) HasNeighbor(vrf, address string) bool {
	return n.members["vrfs"].Get(gjson.Escape(vrf) + ".bgpProcess.neighbors." + gjson.Escape(address)).Exists()
}
