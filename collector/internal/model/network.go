// Package model joins Batfish's model of each device, which gives the meaning, to the statements
// located in its files, which give the lines. It needs no data plane.
package model

import (
	"context"
	"fmt"
	"maps"
	"slices"

	"bfcov/collector/internal/gap"
	"bfcov/ifg"
	"bfcov/internal/question"
	"bfcov/internal/tasks"
)

// A Network is the devices of a snapshot. It is read-only once its lists are split, if they are.
type Network struct {
	Devices map[string]*Device
	// Nodes holds the devices' names, sorted.
	Nodes []string
	// Files holds the devices' files, sorted by path.
	Files []*File
	// Elements holds every element that has lines.
	Elements []*ifg.Element
	// Wired is set if the snapshot says how its ports are cabled.
	Wired bool
	// ListsSplit is set once the entries of lists count one by one.
	ListsSplit bool
}

// Load reads a snapshot's files and model.
func Load(ctx context.Context, snapshot Snapshot, gaps *gap.List) (*Network, error) {
	in := &inputs{snapshot: snapshot, gaps: gaps}
	if err := in.read(ctx); err != nil {
		return nil, err
	}
	n := &Network{Devices: map[string]*Device{}, Wired: in.wired}
	for _, node := range in.nodes {
		n.Devices[node.Name] = newDevice(node)
	}
	n.Nodes = slices.Sorted(maps.Keys(n.Devices))
	n.assignFiles(in)
	if err := in.readReferences(ctx, n.Files); err != nil {
		return nil, err
	}
	n.buildWhere(in, func(d *Device) bool { return len(d.files) > 0 })
	n.assignSystems(in)
	n.buildWhere(in, func(d *Device) bool { return len(d.files) == 0 })
	n.gatherElements()
	n.readAnnouncements(in)
	return n, nil
}

func (n *Network) buildWhere(in *inputs, wanted func(*Device) bool) {
	var group tasks.WaitGroup
	for _, d := range n.Devices {
		if wanted(d) {
			group.Go(func() { d.build(in) })
		}
	}
	group.Wait()
}

func (n *Network) gatherElements() {
	n.Elements = nil
	for _, name := range n.Nodes {
		n.Elements = append(n.Elements, n.Devices[name].Considered...)
	}
}

// Of returns the device that an [ifg.Device] is part of.
func (n *Network) Of(device *ifg.Device) *Device { return n.Devices[device.Name] }

// Device returns the device with a name.
func (n *Network) Device(name string) (*Device, error) {
	if d := n.Devices[name]; d != nil {
		return d, nil
	}
	return nil, fmt.Errorf("the model has no node %s", name)
}

// VRF returns a VRF of a node.
func (n *Network) VRF(node, name string) (*ifg.VRF, error) {
	if d := n.Devices[node]; d != nil && d.VRFs[name] != nil {
		return d.VRFs[name], nil
	}
	return nil, fmt.Errorf("the model has no VRF %s on %s", name, node)
}

// Interface returns nil if the model has no such interface.
func (n *Network) Interface(id question.InterfaceID) *ifg.Interface {
	if d := n.Devices[id.Node]; d != nil {
		return d.Interfaces[id.Name]
	}
	return nil
}
