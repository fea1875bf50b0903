package collector

import (
	"cmp"
	"slices"
	"strings"

	"bfcov/ifg"
	"bfcov/internal/locate"
)

// locate finds the elements in the device's files.
func (d *device) locate(in *inputs) {
	d.Located = len(d.files) > 0 && locate.Supports(d.format)
	for _, file := range d.files {
		definitions := in.definitions[file.Path]
		var found *locate.Result
		if d.Located {
			found = locate.Find(locate.Source{
				Path: file.Path, Lines: file.Lines, Format: d.format, Unrecognized: in.unrecognized[file.Path],
				Interfaces: func(name string, line int) []string { return d.interfacesCalled(name, line, definitions) },
			})
		} else {
			found = fromStructures(file, definitions, in.references[file.Path], in.unrecognized[file.Path])
		}
		file.Reasons = make([]string, len(found.Reasons))
		for i, reason := range found.Reasons {
			file.Reasons[i] = string(reason)
		}
		d.addItems(file, found.Items)
		d.aliasStructures(found.Items, definitions)
	}
}

func (d *device) addItems(file *File, items []*locate.Item) {
	for _, it := range items {
		e := &ifg.Element{Node: d.Name, Kind: it.Kind, Name: displayName(it.Key), List: listOf(it), File: file.Path, Lines: it.Lines, Dead: it.Dead}
		d.element[it] = e
		d.items[it.Kind] = append(d.items[it.Kind], it)
		d.Elements[it.Key] = append(d.Elements[it.Key], e)
		if whole := (ifg.Key{Kind: it.Kind, Name: it.List}); it.Kind == ifg.KindACLEntry && it.List != "" && whole != it.Key {
			d.Elements[whole] = append(d.Elements[whole], e)
		}
		if len(e.Lines) > 0 {
			d.elements = append(d.elements, e)
		}
	}
	owners := itemsByLine(items)
	for _, it := range items {
		d.element[it].Shared = max(0, slices.IndexFunc(it.Lines, func(line int) bool { return len(owners[line]) == 1 }))
		for _, used := range it.Uses {
			if e := d.element[used]; e != nil {
				d.element[it].Uses = append(d.element[it].Uses, e)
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
	if name = cmp.Or(name, map[ifg.Kind]string{ifg.KindBGPProcess: "bgp"}[key.Kind], ifg.DefaultVRF); key.VRF != "" && key.VRF != ifg.DefaultVRF {
		return name + " (VRF " + key.VRF + ")"
	}
	return name
}

// aliasStructures files clauses and ACL entries also under the names that Batfish's traces give
// them, where those differ from the locator's.
func (d *device) aliasStructures(items []*locate.Item, definitions []structure) {
	var byLine map[int][]*locate.Item
	for _, s := range definitions {
		key, role := s.key()
		if role != member || d.Elements[key] != nil || len(s.lines) == 0 {
			continue
		}
		if byLine == nil {
			byLine = itemsByLine(items)
		}
		for _, line := range s.lines {
			if owners := byLine[line]; len(owners) == 1 && owners[0].Kind == key.Kind {
				d.Elements[key] = d.elementsOf(owners...)
				break
			}
		}
	}
}

func itemsByLine(items []*locate.Item) map[int][]*locate.Item {
	byLine := map[int][]*locate.Item{}
	for _, it := range items {
		for _, line := range it.Lines {
			byLine[line] = append(byLine[line], it)
		}
	}
	return byLine
}

func (d *device) elementsOf(items ...*locate.Item) []*ifg.Element {
	var all []*ifg.Element
	for _, it := range items {
		all = append(all, d.element[it])
	}
	return all
}

// search returns the items of a kind that satisfy keep.
func (d *device) search(kind ifg.Kind, keep func(*locate.Item) bool) []*locate.Item {
	var found []*locate.Item
	for _, it := range d.items[kind] {
		if keep(it) {
			found = append(found, it)
		}
	}
	return found
}

// named returns the elements of a kind that is global to the device, if there are any.
func (d *device) named(kind ifg.Kind, name string) []*ifg.Element {
	return d.Elements[ifg.Key{Kind: kind, Name: name}]
}

// interfacesCalled returns the model's names for a name in the text, which may be abbreviated or
// stand for a range.
func (d *device) interfacesCalled(name string, line int, definitions []structure) []string {
	if canonical := d.interfaceNames[strings.ToLower(name)]; canonical != "" {
		return []string{canonical}
	}
	if split := strings.IndexAny(name, "0123456789"); split > 0 {
		kind, number := strings.ToLower(name[:split]), name[split:]
		for _, candidate := range d.interfaceOrder {
			if rest, ok := strings.CutSuffix(strings.ToLower(candidate), number); ok && strings.HasPrefix(rest, kind) && !strings.ContainsAny(rest, "0123456789") {
				return []string{candidate}
			}
		}
	}
	var names []string
	for _, s := range definitions {
		if s.kind == "interface" && d.interfaceNames[strings.ToLower(s.name)] != "" && slices.Contains(s.lines, line) {
			names = append(names, s.name)
		}
	}
	slices.Sort(names)
	return names
}
