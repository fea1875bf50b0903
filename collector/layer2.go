package collector

import (
	"errors"
	"slices"

	"github.com/tidwall/gjson"

	"bfcov/ifg"
)

const untagged = 0

// A port is an interface's part in layer 2.
type port struct {
	iface *ifg.Interface
	// vlan is set for a VLAN interface, and tag for a subinterface.
	vlan, tag int
	// native is a switch port's untagged VLAN, and allowed a trunk's list of tagged ones.
	native  int
	allowed string
	bundle  *ifg.Interface
	// sustained holds the VLANs whose interfaces Batfish keeps up by this port, though it does not carry them.
	sustained string
}

func newPort(iface *ifg.Interface, model map[string]gjson.Result) *port {
	p := &port{iface: iface, tag: int(model["encapsulationVlan"].Int())}
	if model["type"].Str == "VLAN" {
		p.vlan = int(model["vlan"].Int())
	}
	switch model["switchportMode"].Str {
	case "ACCESS":
		p.native = int(model["accessVlan"].Int())
	case "TRUNK":
		p.allowed = model["allowedVlans"].Str
		if native := int(model["nativeVlan"].Int()); inRanges(p.allowed, native) {
			p.native = native
		} else if p.sustained = model["nativeVlan"].String(); p.allowed == "" {
			p.sustained = "1-4094"
		}
	}
	return p
}

// wire returns the interface that has the cable: a unit's parent, or the port itself.
func (p *port) wire() *ifg.Interface {
	if p.iface.Parent != nil {
		return p.iface.Parent
	}
	return p.iface
}

func (p *port) carries(vlan int) bool  { return p.native == vlan || inRanges(p.allowed, vlan) }
func (p *port) sustains(vlan int) bool { return p.carries(vlan) || inRanges(p.sustained, vlan) }

// switchPorts returns the active ports that serve a VLAN in some way. A bundle stands for its members.
func (d *device) switchPorts(vlan int, serves func(*port, int) bool) []*ifg.Interface {
	var serving []*ifg.Interface
	for _, name := range d.interfaceOrder {
		if p := d.ports[d.Interfaces[name]]; p != nil && p.iface.Active && serves(p, vlan) {
			serving = append(serving, p.iface)
		}
	}
	return serving
}

// Bridges follows the cabling and the VLANs from one interface to another.
func (n *Network) Bridges(a, b *ifg.Interface) ([][]ifg.Fact, error) {
	if !n.wired {
		return nil, nil
	}
	cables, err := n.edges[layer1].get()
	if err != nil {
		return nil, err
	}
	w := &bridgeWalk{network: n, cables: cables, target: n.port(b), steps: 50_000}
	if from := n.port(a); from.vlan != 0 {
		w.flood(n.devices[a.VRF.Device.Name], from.vlan, nil)
	} else {
		w.send(from.wire(), from.tag, nil)
	}
	if w.steps <= 0 && len(w.ways) == 0 {
		return nil, errors.New("the layer 2 network between them is too meshed to search")
	} else if slices.ContainsFunc(w.ways, func(way []ifg.Fact) bool { return len(way) == 0 }) {
		return nil, nil
	}
	return w.ways, nil
}

func (n *Network) port(iface *ifg.Interface) *port {
	return n.devices[iface.VRF.Device.Name].ports[iface]
}

// A bridgeWalk searches depth first for every loop-free way to the target.
type bridgeWalk struct {
	network *Network
	cables  edgeMap
	target  *port
	visited []broadcastDomain
	ways    [][]ifg.Fact
	steps   int
}

type broadcastDomain struct {
	device *device
	vlan   int
}

// send carries a frame over the cables of an interface or of its members.
func (w *bridgeWalk) send(out *ifg.Interface, tag int, way []ifg.Fact) {
	var ends []*ifg.Interface
	for _, physical := range append([]*ifg.Interface{out}, out.Members...) {
		for _, far := range w.cables[physical] {
			if bundle := w.network.port(far).bundle; bundle != nil {
				far = bundle
			}
			if !slices.Contains(ends, far) {
				ends = append(ends, far)
			}
		}
	}
	for _, far := range ends {
		if w.target.vlan == 0 && w.target.wire() == far && w.target.tag == tag {
			w.ways = append(w.ways, slices.Clone(way))
		}
		d := w.network.devices[far.VRF.Device.Name]
		for _, in := range []*ifg.Interface{far, d.Interfaces[far.Name+".0"]} { // Junos switches on unit 0
			if p := d.ports[in]; p != nil && in.Active && tag == untagged && p.native != 0 {
				w.flood(d, p.native, append(way, in))
			} else if p != nil && in.Active && inRanges(p.allowed, tag) {
				w.flood(d, tag, append(way, in))
			}
		}
	}
}

// flood carries a frame to a device's VLAN interface and out of its other ports.
func (w *bridgeWalk) flood(d *device, vlan int, way []ifg.Fact) {
	here := broadcastDomain{d, vlan}
	if w.steps--; w.steps <= 0 || slices.Contains(w.visited, here) {
		return
	}
	for _, e := range d.vlanConfig(vlan) {
		way = append(way, e)
	}
	if w.target.vlan == vlan && w.target.iface.VRF.Device == d.Device {
		w.ways = append(w.ways, slices.Clone(way))
		return
	}
	w.visited = append(w.visited, here)
	for _, out := range d.switchPorts(vlan, (*port).carries) {
		if p := d.ports[out]; !slices.Contains(way, ifg.Fact(out)) && p.bundle == nil {
			tag := vlan
			if p.native == vlan {
				tag = untagged
			}
			w.send(p.wire(), tag, append(way, out))
		}
	}
	w.visited = w.visited[:len(w.visited)-1]
}
