package collector

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/tidwall/gjson"

	"bfcov/ifg"
	"bfcov/internal/locate"
)

// interfaceModels holds the members of each interface's model.
type interfaceModels map[*ifg.Interface]map[string]gjson.Result

// packetFeatures are the settings with which an interface may treat packets by their headers.
var packetFeatures = []string{
	"incomingFilter", "outgoingFilter", "inboundFilter", "outgoingOriginalFlowFilter", "postTransformationIncomingFilter",
	"preTransformationOutgoingFilter", "incomingTransformation", "outgoingTransformation", "routingPolicy",
}

func (d *device) buildInterfaces() interfaceModels {
	models := interfaceModels{}
	members(d.model["interfaces"], func(name string, value gjson.Result) {
		model := value.Map()
		vrf := d.VRFs[model["vrf"].Str]
		if vrf == nil {
			return
		}
		iface := &ifg.Interface{
			VRF: vrf, Name: name, Active: model["active"].Bool(),
			Filtered:     slices.ContainsFunc(packetFeatures, func(key string) bool { return model[key].Type != gjson.Null }),
			TunnelSource: address(model["tunnelConfig"].Get("sourceAddress").Str),
		}
		for _, text := range append([]string{model["prefix"].Str}, stringsOf(model["allPrefixes"])...) {
			if prefix := prefixOf(text); prefix.IsValid() && !slices.Contains(iface.Addresses, prefix) {
				iface.Addresses = append(iface.Addresses, prefix)
			}
		}
		d.Interfaces[name], vrf.Interfaces = iface, append(vrf.Interfaces, iface)
		models[iface], d.ports[iface] = model, newPort(iface, model)
	})
	for _, name := range d.interfaceOrder {
		if iface := d.Interfaces[name]; iface != nil {
			d.connect(iface, models[iface])
		}
	}
	return models
}

// connect gives an interface its elements and the interfaces it rests on.
func (d *device) connect(iface *ifg.Interface, model map[string]gjson.Result) {
	if vni, ok := strings.CutPrefix(iface.Name, "nve~"); ok { // Batfish's own, one for each layer 3 VNI
		iface.Config, iface.VXLAN = slices.Concat(iface.VRF.Config, d.vniConfig(vni)), true
		return
	}
	iface.Config = slices.Concat(d.Find(ifg.Key{Kind: ifg.KindInterface, Name: iface.Name}), iface.VRF.Config)
	if dot := strings.LastIndexByte(iface.Name, '.'); dot > 0 {
		iface.Parent = d.Interfaces[iface.Name[:dot]]
	}
	for _, name := range stringsOf(model["channelGroupMembers"]) {
		if member := d.Interfaces[name]; member != nil && member.Active {
			iface.Members, d.ports[member].bundle = append(iface.Members, member), iface
		}
	}
	if vlan := d.ports[iface].vlan; vlan != 0 {
		iface.Config = append(iface.Config, d.vlanConfig(vlan)...)
		if model["autostate"].Bool() {
			iface.Members = d.switchPorts(vlan, (*port).sustains)
		}
	}
	iface.Carrier = d.Interfaces[d.namedBy(iface, "tunnel source", "tunnel source interface")]
	if len(iface.Addresses) == 0 || d.sharesAddress(iface) {
		// An unnumbered interface borrows its address.
		iface.Config = append(iface.Config, d.named(ifg.KindInterface, d.namedBy(iface, "unnumbered", "unnumbered-address"))...)
	}
}

func (d *device) sharesAddress(iface *ifg.Interface) bool {
	return slices.ContainsFunc(iface.VRF.Interfaces, func(other *ifg.Interface) bool {
		return other != iface && slices.Contains(other.Addresses, iface.Addresses[0])
	})
}

// namedBy returns the other interface that an interface's statement names after some words, or "".
func (d *device) namedBy(iface *ifg.Interface, leads ...string) string {
	for _, it := range d.interfaceItems(iface) {
		for _, lead := range leads {
			for _, rest := range it.After(strings.Fields(lead)...) {
				for _, name := range d.interfacesCalled(strings.Join(rest, ""), 0, nil) {
					return name
				}
			}
		}
	}
	return ""
}

func (d *device) interfaceItems(iface *ifg.Interface) []*locate.Item {
	return d.search(ifg.KindInterface, func(it *locate.Item) bool { return it.Name == iface.Name })
}

var vlanName = regexp.MustCompile(`^(?:Vlan)?([\d,-]+)$`)

// vlanConfig returns the statements that declare a VLAN.
func (d *device) vlanConfig(vlan int) []*ifg.Element {
	declarations := d.search(ifg.KindVLAN, func(it *locate.Item) bool {
		if match := vlanName.FindStringSubmatch(it.Name); match != nil {
			return inRanges(match[1], vlan)
		}
		return it.Has("vlan-id", strconv.Itoa(vlan))
	})
	// On Cumulus Linux, a bridge declares the VLANs and their ports.
	bridges := d.search(ifg.KindInterface, func(it *locate.Item) bool { return it.Has("bridge-ports") })
	return d.elementsOf(slices.Concat(declarations, bridges)...)
}

// inRanges reports whether a number is in a list such as "10,20-29".
func inRanges(ranges string, number int) bool {
	for part := range strings.SplitSeq(ranges, ",") {
		low, high, isRange := strings.Cut(part, "-")
		if !isRange {
			high = low
		}
		first, errFirst := strconv.Atoi(low)
		last, errLast := strconv.Atoi(high)
		if errFirst == nil && errLast == nil && first <= number && number <= last {
			return true
		}
	}
	return false
}

// vniConfig returns the statements that set up a VXLAN segment: its tunnel interface, the source
// of that, and the VLAN that stands for it, with its interface.
func (d *device) vniConfig(vni string) []*ifg.Element {
	mentions := func(it *locate.Item) bool {
		return it.Has("vni", vni) || it.Has("vn-segment", vni) || it.Has("vxlan-id", vni)
	}
	tunnels := d.search(ifg.KindInterface, mentions)
	vlans := d.search(ifg.KindVLAN, mentions)
	config := d.elementsOf(slices.Concat(tunnels, vlans)...)
	for _, name := range d.interfaceOrder {
		p := d.ports[d.Interfaces[name]]
		if p != nil && p.vlan != 0 && slices.ContainsFunc(slices.Concat(vlans, tunnels), func(it *locate.Item) bool {
			return it.Kind == ifg.KindVLAN && inRanges(it.Name, p.vlan) || it.Has("bridge-access", strconv.Itoa(p.vlan))
		}) {
			config = slices.Concat(config, d.named(ifg.KindInterface, name), d.vlanConfig(p.vlan))
		}
	}
	for _, it := range tunnels {
		for _, rest := range it.After("source-interface") {
			for _, name := range d.interfacesCalled(strings.Join(rest, ""), 0, nil) {
				config = append(config, d.named(ifg.KindInterface, name)...)
			}
		}
	}
	return config
}
