package model

// This file looks for a device's elements.

import (
	"bfcov/ifg"
	"bfcov/internal/locate"
)

// Named returns the elements of a kind that is global to the device, if there are any.
func (d *Device) Named(kind ifg.Kind, name string) []*ifg.Element {
	return d.Elements[ifg.Key{Kind: kind, Name: name}]
}

// Whole returns the element with a name, or all members of the list with that name.
func (d *Device) Whole(kind ifg.Kind, name string) []*ifg.Element {
	return d.elementsOf(d.search(kind, func(it *locate.Item) bool { return it.List == name || it.Name == name })...)
}

// Called returns what a user means by a type, as bfcov or Batfish spells it, and the name of an
// element or of its list.
func (d *Device) Called(typeName, name string) []*ifg.Element {
	key, _ := locate.Structure{Type: typeName, Name: name}.Key()
	if kind := ifg.Kind(typeName); d.items[kind] != nil {
		key = ifg.Key{Kind: kind, Name: name}
	}
	if canonical := d.InterfaceCalled(name); key.Kind == ifg.KindInterface && canonical != "" {
		key.Name = canonical
	}
	return d.elementsOf(d.search(key.Kind, func(it *locate.Item) bool {
		return it.Key == key || it.List == name || d.element[it].Name == key.Name
	})...)
}

// search returns the items of a kind that satisfy keep.
func (d *Device) search(kind ifg.Kind, keep func(*locate.Item) bool) []*locate.Item {
	return filter(d.items[kind], keep)
}

// playing is a condition for search.
func playing[R comparable](role R) func(*locate.Item) bool {
	return func(it *locate.Item) bool { return locate.Has(it, role) }
}

func filter(items []*locate.Item, keep func(*locate.Item) bool) []*locate.Item {
	var kept []*locate.Item
	for _, it := range items {
		if keep(it) {
			kept = append(kept, it)
		}
	}
	return kept
}

// narrow applies each condition in turn, but for those that no item would be left by.
func narrow(items []*locate.Item, conditions ...func(*locate.Item) bool) []*locate.Item {
	for _, keep := range conditions {
		if kept := filter(items, keep); len(kept) > 0 {
			items = kept
		}
	}
	return items
}

func (d *Device) elementsOf(items ...*locate.Item) []*ifg.Element {
	var all []*ifg.Element
	for _, it := range items {
		all = append(all, d.element[it])
	}
	return all
}
