package topology

import (
	"errors"
	"slices"

	"bfcov/collector/internal/model"
	"bfcov/ifg"
	"bfcov/internal/question"
)

const (
	untagged = 0
	// mostFloods bounds the search for one pair of interfaces.
	mostFloods = 50_000
)

// Bridges follows the cabling and the VLANs from one interface to another.
func (t *Topology) Bridges(a, b *ifg.Interface) ([][]ifg.Fact, error) {
	if !t.network.Wired {
		return nil, nil
	}
	cables, err := t.edges[question.Layer1].get()
	if err != nil {
		return nil, err
	}
	w := &bridgeWalk{network: t.network, cables: cables, floodsLeft: mostFloods}
	w.target = w.port(b)
	if from := w.port(a); from.VLAN != 0 {
		w.flood(w.deviceOf(a), from.VLAN, nil)
	} else {
		w.send(from.Wire(), from.Tag, nil)
	}
	if w.floodsLeft <= 0 && len(w.ways) == 0 {
		return nil, errors.New("the layer 2 network between them is too meshed to search")
	}
	direct := slices.ContainsFunc(w.ways, func(way []ifg.Fact) bool { return len(way) == 0 })
	if direct {
		return nil, nil
	}
	return w.ways, nil
}

// A bridgeWalk searches depth first for every loop-free way to the target.
type bridgeWalk struct {
	network    *model.Network
	cables     edgeMap
	target     *model.Port
	visited    []broadcastDomain
	ways       [][]ifg.Fact
	floodsLeft int
}

type broadcastDomain struct {
	device *model.Device
	vlan   int
}

func (w *bridgeWalk) deviceOf(iface *ifg.Interface) *model.Device {
	return w.network.Of(iface.VRF.Device)
}
func (w *bridgeWalk) port(iface *ifg.Interface) *model.Port { return w.deviceOf(iface).Port(iface) }

// send carries a frame over the cables of an interface.
func (w *bridgeWalk) send(out *ifg.Interface, tag int, way []ifg.Fact) {
	for _, far := range w.farEnds(out) {
		arrived := w.target.VLAN == 0 && w.target.Wire() == far && w.target.Tag == tag
		if arrived {
			w.ways = append(w.ways, slices.Clone(way))
		}
		d := w.deviceOf(far)
		unit0 := d.Interfaces[far.Name+".0"] // the switch port, where interfaces have units
		for _, in := range []*ifg.Interface{far, unit0} {
			if in != nil && in.Active {
				w.receive(d, d.Port(in), tag, way)
			}
		}
	}
}

// farEnds follows the cables of an interface and of its members. A bundle stands for its members.
func (w *bridgeWalk) farEnds(out *ifg.Interface) []*ifg.Interface {
	var ends []*ifg.Interface
	for _, physical := range append([]*ifg.Interface{out}, out.Members...) {
		for _, far := range w.cables[physical] {
			if bundle := w.port(far).Bundle; bundle != nil {
				far = bundle
			}
			if !slices.Contains(ends, far) {
				ends = append(ends, far)
			}
		}
	}
	return ends
}

func (w *bridgeWalk) receive(d *model.Device, in *model.Port, tag int, way []ifg.Fact) {
	if tag == untagged && in.Untagged() != 0 {
		w.flood(d, in.Untagged(), append(way, in.Interface))
	} else if in.Allowed.Has(tag) {
		w.flood(d, tag, append(way, in.Interface))
	}
}

// flood carries a frame to a device's VLAN interface and out of its other ports.
func (w *bridgeWalk) flood(d *model.Device, vlan int, way []ifg.Fact) {
	here := broadcastDomain{d, vlan}
	w.floodsLeft--
	if w.floodsLeft <= 0 || slices.Contains(w.visited, here) {
		return
	}
	for _, e := range d.VLANConfig(vlan) {
		way = append(way, e)
	}
	if w.target.VLAN == vlan && w.target.VRF.Device == d.Device {
		w.ways = append(w.ways, slices.Clone(way))
		return
	}
	w.visited = append(w.visited, here)
	for _, out := range d.Ports {
		if !out.Carries(vlan) || out.Bundle != nil || slices.Contains(way, ifg.Fact(out.Interface)) {
			continue
		}
		tag := vlan
		if out.Untagged() == vlan {
			tag = untagged
		}
		w.send(out.Wire(), tag, append(way, out.Interface))
	}
	w.visited = w.visited[:len(w.visited)-1]
}
