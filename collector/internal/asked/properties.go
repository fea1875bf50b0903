package asked

// This file reads the rows that show how one device is set up.

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"bfcov/collector/internal/model"
	"bfcov/ifg"
	"bfcov/internal/question"
)

// interfaces covers each interface that a row names as its subject.
func interfaces(r *reading, row question.Row) error {
	found := false
	for _, id := range row.Interfaces() {
		if r.Model.Interface(id) != nil {
			found = true
			r.addElements(r.Model.Devices[id.Node].Named(ifg.KindInterface, id.Name))
		}
	}
	if !found {
		return fmt.Errorf("the model has no interface %s", cmp.Or(row.DescribeInterface(), "that the row names"))
	}
	return nil
}

func vlan(r *reading, row question.Row) error {
	d, err := r.device(row)
	if err != nil {
		return err
	}
	number, ports := row.SwitchedVLAN()
	r.addElements(d.Named(ifg.KindVLAN, number))
	for _, port := range ports {
		r.addElements(d.Named(ifg.KindInterface, port))
	}
	return nil
}

func vni(r *reading, row question.Row) error {
	d, err := r.device(row)
	if err != nil {
		return err
	}
	for _, port := range d.Ports {
		if port.VXLAN {
			r.addElements(d.Named(ifg.KindInterface, port.Name))
		}
	}
	r.addElements(d.TunnelsOf(row.VNI()))
	number, routed := row.Segment()
	r.addElements(d.Named(ifg.KindVLAN, number))
	if routed {
		r.addElements(d.Named(ifg.KindVRF, row.VRF()))
	}
	return nil
}

func ospfInterface(r *reading, row question.Row) error {
	near, far := row.Edge()
	for _, id := range []question.InterfaceID{near, far} {
		if enabled := r.igpInterface(id, ifg.OSPF); enabled != nil {
			r.addElements(enabled.Config)
		}
	}
	return interfaces(r, row)
}

// ospfProcess also reads an area, which shows the interfaces that are in it.
func ospfProcess(r *reading, row question.Row) error {
	vrf, err := r.vrf(row)
	if err != nil {
		return err
	}
	d := r.Model.Of(vrf.Device)
	id, area := row.OSPFArea()
	isInterface := func(e *ifg.Element) bool { return e.Kind == ifg.KindInterface }
	for _, process := range vrf.IGPs {
		if process.Family != ifg.OSPF || d.ModelID(process) != id {
			continue
		}
		r.addElements(process.Config)
		for _, enabled := range process.Interfaces {
			if enabled.Area == area {
				r.addElements(slices.DeleteFunc(slices.Clone(enabled.Config), isInterface))
			}
		}
	}
	return nil
}

func bgpProcess(r *reading, row question.Row) error {
	vrf, err := r.vrf(row)
	if err == nil && vrf.BGP != nil {
		r.addElements(vrf.BGP.Config)
	}
	return err
}

// structureKinds gives the elements behind a type of namedStructures, by the start of its name. The
// first kind that the device has counts: an access list that filters routes is listed as a route filter.
var structureKinds = map[string][]ifg.Kind{
	"routing_policy":    {ifg.KindClause},
	"ip_access_list":    {ifg.KindACLEntry},
	"route_filter_list": {ifg.KindPrefixList, ifg.KindACLEntry},
	"community":         {ifg.KindCommunityList},
	"as_path":           {ifg.KindASPathList},
	"vrf":               {ifg.KindVRF},
	"zone":              {ifg.KindZone},
}

func kindsOfStructure(typeName string) []ifg.Kind {
	for start, kinds := range structureKinds {
		if strings.HasPrefix(strings.ToLower(typeName), start) {
			return kinds
		}
	}
	return nil
}

// namedStructure covers a structure whose definition the row shows. That one exists says nothing of its lines.
func namedStructure(r *reading, row question.Row) error {
	d, err := r.device(row)
	if _, defined := row.NamedStructure(); err == nil && defined {
		r.addElements(Structure(d, row))
	}
	return err
}

// Structure returns the elements of the structure that a row of namedStructures is about.
func Structure(d *model.Device, row question.Row) []*ifg.Element {
	structure, _ := row.NamedStructure()
	for _, kind := range kindsOfStructure(structure.Type) {
		if found := d.Whole(kind, structure.Name); found != nil {
			return model.WithEntries(found)
		}
	}
	return nil
}
