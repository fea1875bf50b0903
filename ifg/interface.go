package ifg

import "fmt"

var interfaceRule = &rule[*Interface]{
	name:  "interface",
	doc:   "An interface needs its own lines, its parent or tunnel source, and any one member or switch port.",
	infer: inferInterface,
}

func inferInterface(in *inference, i *Interface) {
	in.need(facts(i.Config)...)
	for _, beneath := range []*Interface{i.Parent, i.Carrier} {
		if beneath != nil {
			in.need(beneath)
		}
	}
	in.anyOf(each(i.Members))
}

// A link is layer 3 adjacency between two interfaces.
type link struct{ a, b *Interface }

func newLink(a, b *Interface) link {
	if b.before(a) {
		return link{b, a}
	}
	return link{a, b}
}

func (i *Interface) before(other *Interface) bool {
	if i.VRF.Device != other.VRF.Device {
		return i.VRF.Device.Name < other.VRF.Device.Name
	}
	return i.Name < other.Name
}

func (l link) String() string { return fmt.Sprintf("link between %s and %s", l.a, l.b) }

var linkRule = &rule[link]{
	name:  "link",
	doc:   "A link needs both its interfaces and what joins them: the switches between, or a tunnel's underlay.",
	infer: inferLink,
}

func inferLink(in *inference, l link) {
	in.need(l.a, l.b)
	if l.a.TunnelSource.IsValid() && l.b.TunnelSource.IsValid() {
		in.underlay(l.a, l.b)
		return
	}
	ways, err := in.network.Bridges(l.a, l.b)
	if in.ok(err) {
		in.anyOf(ways)
	}
}

func (in *inference) underlay(a, b *Interface) {
	const vxlanPort = 4789
	from := a.VRF.Device.owner(a.TunnelSource, a.VRF.Device.VRFs[DefaultVRF])
	to := b.VRF.Device.owner(b.TunnelSource, b.VRF.Device.VRFs[DefaultVRF])
	if from == nil || to == nil {
		in.gap("no interface has the tunnel's source address")
		return
	}
	tunnel := Connection{From: from, To: to, Source: a.TunnelSource, Destination: b.TunnelSource, Protocol: "GRE"}
	if a.VXLAN {
		tunnel.Protocol, tunnel.Port = "UDP", vxlanPort
	}
	in.need(tunnel)
}
