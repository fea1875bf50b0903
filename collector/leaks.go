package collector

import (
	"slices"

	"github.com/tidwall/gjson"

	"bfcov/ifg"
	"bfcov/internal/locate"
)

// buildLeaks reads what a VRF imports from others, and what its rib-groups export to others.
func (d *device) buildLeaks(vrf *ifg.VRF, model map[string]gjson.Result) {
	for _, kind := range []struct {
		key            string
		source, target ifg.RIB
	}{
		{"mainRibVrfLeakConfigs", ifg.MainRIB, ifg.MainRIB},
		{"bgpVrfLeakConfigs", ifg.BGPRIB, ifg.BGPRIB},
		{"evpnToBgpv4VrfLeakConfigs", ifg.EVPNRIB, ifg.BGPRIB},
		{"bgpv4ToEvpnVrfLeakConfigs", ifg.BGPRIB, ifg.EVPNRIB},
	} {
		for _, config := range model["vrfLeakConfig"].Get(kind.key).Array() {
			from := d.VRFs[config.Get("importFromVrf").Str]
			if from == nil {
				continue
			}
			leak := &ifg.Leak{
				From: from, Source: kind.source, Target: kind.target, Policy: config.Get("importPolicy").Str,
				Config: slices.Concat(vrf.Config, from.Config, d.leakStatement(vrf, "instance-import"), d.leakStatement(from, "instance-export")),
			}
			if kind.source == ifg.EVPNRIB {
				leak.Config = append(leak.Config, d.overlayConfig(vrf)...)
			} else if kind.target == ifg.EVPNRIB {
				leak.Config = append(leak.Config, d.overlayConfig(from)...)
			}
			vrf.Leaks = append(vrf.Leaks, leak)
		}
	}
	members(model["appliedRibGroups"], func(protocol string, group gjson.Result) {
		if protocol != "local" { // the same group again
			d.addRIBGroup(group, ifg.Leak{From: vrf, Family: ifg.Protocol(protocol).Family(), Config: d.leakStatement(vrf, "interface-routes")})
		}
	})
	if vrf.BGP != nil {
		for _, peer := range vrf.BGP.Peers {
			d.addRIBGroup(d.peerModels[peer]["appliedRibGroup"], ifg.Leak{From: vrf, Source: ifg.BGPRIB, Family: ifg.BGP, Peer: peer})
		}
	}
}

func (d *device) leakStatement(vrf *ifg.VRF, name string) []*ifg.Element {
	return d.Elements[ifg.Key{Kind: ifg.KindRedistribute, VRF: vrf.Name, Name: name}]
}

func (d *device) addRIBGroup(group gjson.Result, leak ifg.Leak) {
	for _, rib := range group.Get("ribIds").Array() {
		if to := d.VRFs[rib.Get("vrfname").Str]; to != nil && to != leak.From && rib.Get("ribname").Str == "default" {
			copied := leak
			copied.Policy = group.Get("importPolicies").Str
			copied.Config = slices.Concat(leak.Config, d.named(ifg.KindObject, "rib-group "+group.Get("name").Str), to.Config)
			to.Leaks = append(to.Leaks, &copied)
		}
	}
}

// overlayConfig returns the statements that tie a VRF to its layer 3 VNI.
func (d *device) overlayConfig(tenant *ifg.VRF) []*ifg.Element {
	var config []*ifg.Element
	for _, iface := range tenant.Interfaces {
		if iface.VXLAN {
			config = append(config, iface.Config...)
		}
	}
	tunnels := d.search(ifg.KindInterface, func(it *locate.Item) bool { return it.Has("vxlan", "vrf", tenant.Name) })
	return slices.Concat(config, d.elementsOf(tunnels...), d.named(ifg.KindVRF, ""), d.bgpConfig(tenant))
}
