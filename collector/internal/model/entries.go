package model

import (
	"slices"

	"bfcov/ifg"
	"bfcov/internal/locate"
)

// SplitLists makes each entry of a prefix, community or AS-path list an element of its own, which
// counts only when a route matches it.
func (n *Network) SplitLists() {
	n.ListsSplit = true
	for _, d := range n.Devices {
		d.splitLists()
	}
	n.gatherElements()
}

func (d *Device) splitLists() {
	for _, file := range d.files {
		for _, e := range d.Considered {
			if e.File == file.Path {
				d.split(e, file)
			}
		}
	}
	// Packets are not matched against a list entry by entry.
	for _, e := range d.Considered {
		if e.Kind == ifg.KindACLEntry || e.Kind == ifg.KindObject || e.Kind == ifg.KindNATRule {
			e.Uses = WithEntries(e.Uses)
		}
	}
	d.Considered = slices.DeleteFunc(d.Considered, func(e *ifg.Element) bool { return len(e.Lines) == 0 })
}

// EntriesOf parts the lines of a list into its entries and the rest.
func EntriesOf(list *ifg.Element, file *File) (header []int, entries []ifg.Entry) {
	for _, line := range list.Lines {
		written, isEntry := locate.EntryOf(list.Kind, file.Lines[line-1])
		if !isEntry {
			header = append(header, line)
			continue
		}
		entries = append(entries, ifg.Entry{Prefix: written.Prefix, Element: &ifg.Element{
			Node:  list.Node,
			Kind:  list.Kind,
			Name:  list.Name + " " + written.Text,
			List:  list.Name,
			File:  list.File,
			Lines: []int{line},
			Dead:  list.Dead,
		}})
	}
	return header, entries
}

func (d *Device) split(list *ifg.Element, file *File) {
	header, entries := EntriesOf(list, file)
	if len(entries) < 2 {
		return
	}
	list.Lines = header
	list.Entries = entries
	for _, entry := range entries {
		d.Considered = append(d.Considered, entry.Element)
	}
}

// WithEntries adds the entries of the lists among some elements.
func WithEntries(elements []*ifg.Element) []*ifg.Element {
	all := slices.Clone(elements)
	for _, e := range elements {
		for _, entry := range e.Entries {
			all = append(all, entry.Element)
		}
	}
	return all
}
