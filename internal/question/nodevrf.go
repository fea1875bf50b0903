package question

import (
	"net/netip"

	"github.com/tidwall/gjson"

	"bfcov/ifg"
	"bfcov/internal/ipv4"
)

// A VRF is a routing instance in the model.
type VRF struct {
	Name, ResolutionPolicy string
	Statics                []StaticRoute
	Aggregates             []GeneratedRoute
	// BGP, ISIS and RIP are nil if they do not run.
	BGP         *BGPProcess
	OSPF, EIGRP []IGPProcess
	ISIS, RIP   *IGPProcess
	// Leaks bring in routes of other VRFs, and RIBGroups copy this one's to others.
	Leaks     []Leak
	RIBGroups []RIBGroup
}

// VRFs reads the node's VRFs.
func (n Node) VRFs() []VRF { return membersOf(n.members["vrfs"], vrfOf) }

func vrfOf(name string, value gjson.Result) VRF {
	members := value.Map()
	vrf := VRF{
		Name:             name,
		ResolutionPolicy: members["resolutionPolicy"].Str,
		Statics:          listOf(members["staticRoutes"], staticRouteOf),
		Aggregates:       listOf(members["aggregateRoutes"], generatedRouteOf),
		BGP:              optional(members["bgpProcess"], bgpProcessOf),
		OSPF:             membersOf(members["ospfProcesses"], igpProcessOf),
		EIGRP:            membersOf(members["eigrpProcesses"], igpProcessOf),
		ISIS:             optional(members["isisProcess"], soleIGPProcessOf),
		RIP:              optional(members["ripProcess"], soleIGPProcessOf),
		Leaks:            leaksOf(members["vrfLeakConfig"]),
	}
	for protocol, group := range members["appliedRibGroups"].ForEach {
		if protocol.Str != "local" { // the same group as for connected routes
			vrf.RIBGroups = append(vrf.RIBGroups, ribGroupOf(ifg.Protocol(protocol.Str).Family(), group))
		}
	}
	return vrf
}

func optional[T any](value gjson.Result, read func(gjson.Result) T) *T {
	if !value.IsObject() {
		return nil
	}
	return new(read(value))
}

// A StaticRoute is a configured route, active or not.
type StaticRoute struct {
	Prefix  netip.Prefix
	NextHop ifg.NextHop
	Admin   uint32
	Track   string
}

func staticRouteOf(route gjson.Result) StaticRoute {
	static := StaticRoute{
		Prefix:  ipv4.Prefix(route.Get("network").Str),
		NextHop: ifg.NextHop{IP: ipv4.Address(route.Get("nextHopIp").Str), VRF: route.Get("nextVrf").Str},
		Admin:   uint32(route.Get("administrativeCost").Uint()),
		Track:   route.Get("track").Str,
	}
	if name := route.Get("nextHopInterface").Str; name != "dynamic" && name != "null_interface" {
		static.NextHop.Interface = name
	}
	return static
}

// A GeneratedRoute is an aggregate, a generated route or a default route.
type GeneratedRoute struct {
	Prefix                            netip.Prefix
	GenerationPolicy, AttributePolicy string
	Suppresses                        bool
}

func generatedRouteOf(route gjson.Result) GeneratedRoute {
	return GeneratedRoute{
		Prefix:           ipv4.Prefix(route.Get("network").Str),
		GenerationPolicy: route.Get("generationPolicy").Str,
		AttributePolicy:  route.Get("attributePolicy").Str,
		Suppresses:       route.Get("suppressionPolicy").Str != "",
	}
}

// A Leak imports routes from a RIB of another VRF.
type Leak struct {
	From, Policy   string
	Source, Target ifg.RIB
}

var leakKinds = []struct {
	member         string
	source, target ifg.RIB
}{
	{"mainRibVrfLeakConfigs", ifg.MainRIB, ifg.MainRIB},
	{"bgpVrfLeakConfigs", ifg.BGPRIB, ifg.BGPRIB},
	{"evpnToBgpv4VrfLeakConfigs", ifg.EVPNRIB, ifg.BGPRIB},
	{"bgpv4ToEvpnVrfLeakConfigs", ifg.BGPRIB, ifg.EVPNRIB},
}

func leaksOf(config gjson.Result) []Leak {
	var leaks []Leak
	for _, kind := range leakKinds {
		for _, leak := range config.Get(kind.member).Array() {
			leaks = append(leaks, Leak{
				From:   leak.Get("importFromVrf").Str,
				Policy: leak.Get("importPolicy").Str,
				Source: kind.source,
				Target: kind.target,
			})
		}
	}
	return leaks
}

// A RIBGroup copies the routes of one protocol family into the main RIBs of some VRFs.
type RIBGroup struct {
	Name, Policy string
	Family       ifg.Family
	Into         []string
}

func ribGroupOf(family ifg.Family, value gjson.Result) RIBGroup {
	group := RIBGroup{Name: value.Get("name").Str, Policy: value.Get("importPolicies").Str, Family: family}
	for _, rib := range value.Get("ribIds").Array() {
		if rib.Get("ribname").Str == "default" {
			group.Into = append(group.Into, rib.Get("vrfname").Str)
		}
	}
	return group
}
