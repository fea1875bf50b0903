package model

import (
	"slices"

	"bfcov/ifg"
	"bfcov/internal/locate"
	"bfcov/internal/question"
)

// buildLeaks reads what a VRF imports from others, and what its rib-groups export to others.
func (d *Device) buildLeaks(vrf *ifg.VRF, model question.VRF) {
	for _, leak := range model.Leaks {
		if from := d.VRFs[leak.From]; from != nil {
			d.addLeak(from, vrf, leak)
		}
	}
	for _, group := range model.RIBGroups {
		d.addRIBGroup(group, ifg.Leak{From: vrf, Config: d.leakStatement(vrf, locate.InterfaceRoutes)})
	}
	if vrf.BGP != nil {
		for _, peer := range vrf.BGP.Peers {
			d.addRIBGroup(d.peers[peer].RIBGroup, ifg.Leak{From: vrf, Source: ifg.BGPRIB, Peer: peer})
		}
	}
}

func (d *Device) addLeak(from, to *ifg.VRF, model question.Leak) {
	leak := &ifg.Leak{From: from, Source: model.Source, Target: model.Target, Policy: model.Policy}
	leak.Config = slices.Concat(
		to.Config,
		from.Config,
		d.leakStatement(to, locate.InstanceImport),
		d.leakStatement(from, locate.InstanceExport),
	)
	if leak.Source == ifg.EVPNRIB {
		leak.Config = append(leak.Config, d.overlayConfig(to)...)
	} else if leak.Target == ifg.EVPNRIB {
		leak.Config = append(leak.Config, d.overlayConfig(from)...)
	}
	to.Leaks = append(to.Leaks, leak)
}

func (d *Device) leakStatement(vrf *ifg.VRF, name string) []*ifg.Element {
	return d.Elements[ifg.Key{Kind: ifg.KindRedistribute, VRF: vrf.Name, Name: name}]
}

// addRIBGroup gives each VRF of a group a copy of a leak.
func (d *Device) addRIBGroup(group question.RIBGroup, base ifg.Leak) {
	for _, name := range group.Into {
		to := d.VRFs[name]
		if to == nil || to == base.From {
			continue
		}
		leak := base
		leak.Family = group.Family
		leak.Policy = group.Policy
		leak.Config = slices.Concat(base.Config, d.Elements[locate.RIBGroupKey(group.Name)], to.Config)
		to.Leaks = append(to.Leaks, &leak)
	}
}

// overlayConfig returns the statements that tie a VRF to its layer 3 VNI.
func (d *Device) overlayConfig(tenant *ifg.VRF) []*ifg.Element {
	var config []*ifg.Element
	for _, iface := range tenant.Interfaces {
		if iface.VXLAN {
			config = append(config, iface.Config...)
		}
	}
	tunnels := d.search(ifg.KindInterface, playing(locate.VXLANVRF{VRF: tenant.Name}))
	return slices.Concat(config, d.elementsOf(tunnels...), d.Named(ifg.KindVRF, ""), d.bgpConfig(tenant))
}
