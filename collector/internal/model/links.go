package model

import (
	"maps"
	"net/netip"
	"slices"
)

// Links returns the pairs of devices that share a subnet.
func (n *Network) Links() [][2]string {
	// A subnet with more devices than this is a management LAN, or is reused, and would only clutter a map.
	const crowded = 6
	links := map[[2]string]bool{}
	for _, names := range n.subnets() {
		if len(names) > crowded {
			continue
		}
		for i, a := range names {
			for _, b := range names[i+1:] {
				links[[2]string{a, b}] = true
			}
		}
	}
	return slices.SortedFunc(maps.Keys(links), func(a, b [2]string) int { return slices.Compare(a[:], b[:]) })
}

// subnets returns the names of the devices on each, sorted.
func (n *Network) subnets() map[netip.Prefix][]string {
	attached := map[netip.Prefix][]string{}
	for _, name := range n.Nodes {
		for _, iface := range n.Devices[name].Interfaces {
			for _, address := range iface.Addresses {
				subnet := address.Masked()
				if iface.Active && !address.IsSingleIP() && !slices.Contains(attached[subnet], name) {
					attached[subnet] = append(attached[subnet], name)
				}
			}
		}
	}
	return attached
}
