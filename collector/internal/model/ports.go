package model

// This file has a device's layer 2: switch ports, VLANs and VXLAN segments.

import (
	"slices"

	"bfcov/ifg"
	"bfcov/internal/locate"
	"bfcov/internal/question"
)

// A Port is an interface's part in layer 2.
type Port struct {
	*ifg.Interface
	question.Switching
	// Bundle is the interface that it is a link of, if any.
	Bundle *ifg.Interface
}

func (d *Device) addPort(iface *ifg.Interface, switching question.Switching) {
	port := &Port{Interface: iface, Switching: switching}
	d.ports[iface] = port
	d.Ports = append(d.Ports, port)
}

// Port returns nil for an interface that is not the device's.
func (d *Device) Port(iface *ifg.Interface) *Port { return d.ports[iface] }

// Wire returns the interface that has the cable: a unit's parent, or the port itself.
func (p *Port) Wire() *ifg.Interface {
	if p.Parent != nil {
		return p.Parent
	}
	return p.Interface
}

// Untagged returns the VLAN of the frames that have no tag, or 0 if it drops them.
func (p *Port) Untagged() int {
	if p.Trunk && !p.Allowed.Has(p.Native) {
		return 0
	}
	return p.Native
}

// Carries reports whether the port is up, and switches the frames of a VLAN.
func (p *Port) Carries(vlan int) bool {
	return p.Active && (p.Untagged() == vlan || p.Allowed.Has(vlan))
}

// sustaining returns the ports that keep a VLAN's interface up. For Batfish, a native VLAN that is
// not allowed does so, and so does a trunk that allows none.
func (d *Device) sustaining(vlan int) []*ifg.Interface {
	var ports []*ifg.Interface
	for _, p := range d.Ports {
		byQuirk := p.Active && p.Trunk && (p.Native == vlan || p.Allowed == "")
		if p.Carries(vlan) || byQuirk {
			ports = append(ports, p.Interface)
		}
	}
	return ports
}

// VLANConfig returns the statements that declare a VLAN.
func (d *Device) VLANConfig(vlan int) []*ifg.Element {
	declarations := d.search(ifg.KindVLAN, declaring(vlan))
	bridges := d.search(ifg.KindInterface, playing(locate.Bridge{}))
	return d.elementsOf(slices.Concat(declarations, bridges)...)
}

func declaring(vlan int) func(*locate.Item) bool {
	return func(it *locate.Item) bool {
		holds := func(declared locate.VLANs) bool { return declared.Numbers.Has(vlan) }
		return slices.ContainsFunc(locate.All[locate.VLANs](it), holds)
	}
}

// TunnelsOf returns the interfaces that carry a VXLAN segment.
func (d *Device) TunnelsOf(vni string) []*ifg.Element {
	return d.elementsOf(d.search(ifg.KindInterface, playing(locate.VNI{Number: vni}))...)
}

// vniConfig returns the statements that set up a VXLAN segment: its tunnel interface, the source
// of that, and the VLAN that stands for it, with its interface.
func (d *Device) vniConfig(vni string) []*ifg.Element {
	tunnels := d.search(ifg.KindInterface, playing(locate.VNI{Number: vni}))
	vlans := d.search(ifg.KindVLAN, playing(locate.VNI{Number: vni}))
	config := d.elementsOf(slices.Concat(tunnels, vlans)...)
	for _, p := range d.Ports {
		declared := slices.ContainsFunc(vlans, declaring(p.VLAN))
		bridged := slices.ContainsFunc(tunnels, playing(locate.BridgeAccess{VLAN: p.VLAN}))
		if p.VLAN != 0 && (declared || bridged) {
			config = slices.Concat(config, d.Named(ifg.KindInterface, p.Name), d.VLANConfig(p.VLAN))
		}
	}
	for _, tunnel := range tunnels {
		for _, source := range locate.All[locate.VXLANSource](tunnel) {
			config = append(config, d.Named(ifg.KindInterface, source.Interface)...)
		}
	}
	return config
}
