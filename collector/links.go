package collector

import (
	"maps"
	"net/netip"
	"slices"
)

// Links returns the pairs of devices that share a subnet. It asks Batfish nothing.
func (n *Network) Links() [][2]string {
	// A subnet with more devices than this is a management LAN, or is reused, and would only clutter a map.
	const crowded = 6
	attached := map[netip.Prefix][]string{}
	for _, name := range n.nodes() {
		for _, iface := range n.devices[name].Interfaces {
			for _, address := range iface.Addresses {
				if subnet := address.Masked(); iface.Active && !address.IsSingleIP() && !slices.Contains(attached[subnet], name) {
					attached[subnet] = append(attached[subnet], name)
				}
			}
		}
	}
	links := map[[2]string]bool{}
	for _, names := range attached {
		for i, a := range names {
			for _, b := range names[i+1:] {
				if len(names) <= crowded {
					links[[2]string{a, b}] = true
				}
			}
		}
	}
	return slices.SortedFunc(maps.Keys(links), func(a, b [2]string) int { return slices.Compare(a[:], b[:]) })
}
