package model

// This file gives the logical systems of a router their elements.

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"bfcov/collector/internal/gap"
	"bfcov/internal/locate"
)

// A system is a part of a router's file that Batfish makes a device of.
type system struct {
	locate.System
	router *Device
	file   *File
}

func (n *Network) assignSystems(in *inputs) {
	for _, name := range n.Nodes {
		for _, s := range n.Devices[name].systems {
			d := n.Devices[strings.ToLower(cmp.Or(s.Hostname, name+"~logical_system~"+s.Name))]
			if d != nil && len(d.files) == 0 {
				d.system = s
				continue
			}
			in.gaps.Add(gap.File, s.file.Path, "no device was found for its logical system %s", s.Name)
			s.router.addStrays(s)
		}
	}
}

// addStrays has the lines of a system with no device count as uncovered.
func (d *Device) addStrays(s *system) {
	stray := newDevice(d.Node)
	stray.addItems(s.file, s.Items, nil)
	d.Considered = append(d.Considered, stray.Considered...)
}

func (d *Device) adoptSystem(in *inputs) {
	s := d.system
	d.Located = true
	maps.Copy(d.element, s.router.element)
	d.addItems(s.file, s.Items, in.definitions[s.file.Path])
	for key, elements := range s.router.Elements {
		if d.Elements[key] == nil && slices.Contains(locate.Inherited, key.Kind) {
			d.Elements[key] = elements
		}
	}
}
