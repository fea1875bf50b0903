package model

import (
	"slices"

	"bfcov/ifg"
	"bfcov/internal/locate"
	"bfcov/internal/question"
)

// A Device is an [ifg.Device], with what it was made of.
type Device struct {
	*ifg.Device
	Node question.Node
	// Considered holds its elements that have lines.
	Considered []*ifg.Element
	// OrderedVRFs and Ports are sorted by name.
	OrderedVRFs []*ifg.VRF
	Ports       []*Port

	files   []*File
	dialect locate.Dialect
	items   map[ifg.Kind][]*locate.Item
	element map[*locate.Item]*ifg.Element
	names   interfaceNames
	ports   map[*ifg.Interface]*Port
	peers   map[*ifg.Peer]*question.Peer
	// processIDs holds the model's for each process, which may differ from the text's.
	processIDs map[*ifg.IGPProcess]string
	// systems holds the logical systems in its files, and system is set if it is one.
	systems []*system
	system  *system
}

func newDevice(node question.Node) *Device {
	return &Device{
		Device: &ifg.Device{
			Name:              node.Name,
			VRFs:              map[string]*ifg.VRF{},
			Interfaces:        map[string]*ifg.Interface{},
			Elements:          map[ifg.Key][]*ifg.Element{},
			ExportsMainRIB:    node.ExportsMainRIB,
			AggregatesMainRIB: node.AggregatesMainRIB,
		},
		Node:    node,
		dialect: locate.DialectOf(node.Format),
		items:   map[ifg.Kind][]*locate.Item{},
		element: map[*locate.Item]*ifg.Element{},
		ports:   map[*ifg.Interface]*Port{},
		peers:   map[*ifg.Peer]*question.Peer{},

		processIDs: map[*ifg.IGPProcess]string{},
	}
}

// build makes the device's part of the network. Each step needs the ones before it.
func (d *Device) build(in *inputs) {
	interfaces := d.Node.Interfaces()
	vrfs := d.Node.VRFs()
	d.names = namesOf(interfaces)
	d.locate(in)
	for _, model := range vrfs {
		d.addVRF(model)
	}
	settings := d.buildInterfaces(interfaces)
	d.buildTracks()
	for i, vrf := range d.OrderedVRFs {
		d.buildStatics(vrf, vrfs[i].Statics)
		d.buildAggregates(vrf, vrfs[i].Aggregates)
		d.buildBGP(vrf, vrfs[i].BGP)
		d.buildIGPs(vrf, vrfs[i], settings)
	}
	for i, vrf := range d.OrderedVRFs {
		d.buildLeaks(vrf, vrfs[i])
	}
	d.buildNAT()
	d.buildPacketPolicies(settings)
}

func (d *Device) addVRF(model question.VRF) {
	vrf := &ifg.VRF{
		Device:           d.Device,
		Name:             model.Name,
		Config:           d.Named(ifg.KindVRF, model.Name),
		ResolutionPolicy: model.ResolutionPolicy,
	}
	if d.dialect.VRFsAreInterfaces && vrf.Name != ifg.DefaultVRF {
		vrf.Config = slices.Concat(vrf.Config, d.Named(ifg.KindInterface, vrf.Name))
	}
	d.VRFs[vrf.Name] = vrf
	d.OrderedVRFs = append(d.OrderedVRFs, vrf)
}
