package model

import (
	"slices"
	"strings"

	"bfcov/ifg"
	"bfcov/internal/locate"
	"bfcov/internal/question"
)

// interfaceSettings holds each interface's model, while its device is being built.
type interfaceSettings map[*ifg.Interface]*question.Interface

func (d *Device) buildInterfaces(models []question.Interface) interfaceSettings {
	settings := interfaceSettings{}
	for i, model := range models {
		vrf := d.VRFs[model.VRF]
		if vrf == nil {
			continue
		}
		iface := &ifg.Interface{
			VRF:          vrf,
			Name:         model.Name,
			Active:       model.Active,
			Addresses:    model.Addresses,
			Virtual:      model.Virtual,
			Filtered:     model.Filtered,
			TunnelSource: model.TunnelSource,
		}
		d.Interfaces[iface.Name] = iface
		vrf.Interfaces = append(vrf.Interfaces, iface)
		settings[iface] = &models[i]
		d.addPort(iface, model.Switching)
	}
	for _, port := range d.Ports {
		d.connect(port.Interface, settings[port.Interface])
	}
	return settings
}

// connect gives an interface its elements and the interfaces it rests on.
func (d *Device) connect(iface *ifg.Interface, model *question.Interface) {
	if model.VNI != "" {
		iface.VXLAN = true
		iface.Config = slices.Concat(iface.VRF.Config, d.vniConfig(model.VNI))
		return
	}
	iface.Config = slices.Concat(d.Find(ifg.Key{Kind: ifg.KindInterface, Name: iface.Name}), iface.VRF.Config)
	if dot := strings.LastIndexByte(iface.Name, '.'); dot > 0 {
		iface.Parent = d.Interfaces[iface.Name[:dot]]
	}
	for _, name := range model.Members {
		if member := d.Interfaces[name]; member != nil && member.Active {
			iface.Members = append(iface.Members, member)
			d.ports[member].Bundle = iface
		}
	}
	if model.VLAN != 0 {
		iface.Config = append(iface.Config, d.VLANConfig(model.VLAN)...)
		if model.Autostate {
			iface.Members = d.sustaining(model.VLAN)
		}
	}
	if source, ok := roleOf[locate.TunnelSource](d, iface); ok {
		iface.Carrier = d.Interfaces[source.Interface]
	}
	if lender, ok := roleOf[locate.Unnumbered](d, iface); ok && !ownsAddress(iface) {
		iface.Config = append(iface.Config, d.Named(ifg.KindInterface, lender.Interface)...)
	}
}

// roleOf returns the first of an interface's statements that has a role.
func roleOf[R locate.Role](d *Device, iface *ifg.Interface) (role R, ok bool) {
	for _, it := range d.items[ifg.KindInterface] {
		if it.Name != iface.Name {
			continue
		}
		if role, ok := locate.First[R](it); ok {
			return role, true
		}
	}
	return role, false
}

// ownsAddress reports whether an interface has a primary address that no other of its VRF has.
func ownsAddress(iface *ifg.Interface) bool {
	shares := func(other *ifg.Interface) bool {
		return other != iface && slices.Contains(other.Addresses, iface.Addresses[0])
	}
	return len(iface.Addresses) > 0 && !slices.ContainsFunc(iface.VRF.Interfaces, shares)
}
