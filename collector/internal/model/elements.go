package model

// This file makes elements of the items in a device's files.

import (
	"cmp"
	"slices"
	"strings"

	"bfcov/collector/internal/gap"
	"bfcov/ifg"
	"bfcov/internal/locate"
)

func (d *Device) locate(in *inputs) {
	if d.system != nil {
		d.adoptSystem(in)
		return
	}
	d.Located = len(d.files) > 0 && locate.Supports(d.Node.Format)
	for _, file := range d.files {
		definitions := in.definitions[file.Path]
		source := locate.Source{
			Path:         file.Path,
			Lines:        file.Lines,
			Format:       file.Format,
			Unrecognized: in.unrecognized[file.Path],
			Interfaces:   func(name string, line int) []string { return d.names.all(name, line, definitions) },
			VRFs:         d.Node.VRFNames(),
		}
		var found *locate.Result
		if d.Located {
			found = locate.Find(source)
		} else {
			found = locate.FromStructures(source, definitions, in.references[file.Path])
		}
		file.Reasons = make([]string, len(found.Reasons))
		for i, reason := range found.Reasons {
			file.Reasons[i] = string(reason)
		}
		for _, mistake := range found.Misread {
			const why = "Batfish misreads line %d, so your tests do not see what it does: %s"
			in.gaps.Add(gap.File, file.Path, why, mistake.Line, mistake.What)
		}
		for _, s := range found.Systems {
			d.systems = append(d.systems, &system{s, d, file})
		}
		d.addItems(file, found.Items, definitions)
	}
}

func (d *Device) addItems(file *File, items []*locate.Item, definitions []locate.Structure) {
	for _, it := range items {
		d.addElement(file, it)
	}
	owners := locate.ByLine(items)
	d.linkElements(items, owners)
	d.aliasMembers(definitions, owners)
}

func (d *Device) addElement(file *File, it *locate.Item) {
	e := &ifg.Element{
		Node:  d.Name,
		Kind:  it.Kind,
		Name:  displayName(it.Key),
		List:  listOf(it),
		File:  file.Path,
		Lines: it.Lines,
		Dead:  it.Dead,
	}
	d.element[it] = e
	d.items[it.Kind] = append(d.items[it.Kind], it)
	d.Elements[it.Key] = append(d.Elements[it.Key], e)
	// An ACL's name finds all of its entries.
	acl := ifg.Key{Kind: ifg.KindACLEntry, Name: it.List}
	if it.Kind == acl.Kind && acl.Name != "" && it.Key != acl {
		d.Elements[acl] = append(d.Elements[acl], e)
	}
	if len(e.Lines) > 0 {
		d.Considered = append(d.Considered, e)
	}
}

func (d *Device) linkElements(items []*locate.Item, owners map[int][]*locate.Item) {
	unshared := func(line int) bool { return len(owners[line]) == 1 }
	for _, it := range items {
		e := d.element[it]
		e.Shared = max(0, slices.IndexFunc(it.Lines, unshared))
		for _, used := range it.Uses {
			if d.element[used] != nil {
				e.Uses = append(e.Uses, d.element[used])
			}
		}
	}
}

// aliasMembers files clauses and ACL entries also under the names that Batfish's traces give them,
// where those differ from the locator's.
func (d *Device) aliasMembers(definitions []locate.Structure, owners map[int][]*locate.Item) {
	for _, s := range definitions {
		key, shape := s.Key()
		if shape != locate.Member || d.Elements[key] != nil {
			continue
		}
		for _, line := range s.Lines {
			if items := owners[line]; len(items) == 1 && items[0].Kind == key.Kind {
				d.Elements[key] = d.elementsOf(items...)
				break
			}
		}
	}
}

// listOf goes by a member's name where its vendor defines no whole.
func listOf(it *locate.Item) string {
	if it.Kind != ifg.KindClause && it.Kind != ifg.KindACLEntry {
		return ""
	}
	first, _, _ := strings.Cut(it.Name, " ")
	return cmp.Or(it.List, strings.TrimSuffix(first, ":"))
}

func displayName(key ifg.Key) string {
	name := key.Name
	if key.Protocol != "" && key.Kind != ifg.KindNetwork {
		name = strings.TrimSpace(string(key.Protocol) + " " + name)
	}
	if name == "" && key.Kind == ifg.KindBGPProcess {
		name = "bgp"
	}
	name = cmp.Or(name, ifg.DefaultVRF)
	if key.VRF != "" && key.VRF != ifg.DefaultVRF {
		name += " (VRF " + key.VRF + ")"
	}
	return name
}
