package collector

import (
	"net/netip"
	"slices"
	"strings"

	"bfcov/ifg"
	"bfcov/internal/locate"
)

// SplitLists makes each entry of a prefix, community or AS-path list an element of its own, which
// counts only when a route matches it. Call it before any facts are read.
func (n *Network) SplitLists() {
	n.splitLists, n.elements = true, nil
	for _, name := range n.nodes() {
		d := n.devices[name]
		for _, file := range d.files {
			for _, e := range d.elements {
				if e.File == file.Path {
					d.split(e, file)
				}
			}
		}
		// Packets are not matched against a list entry by entry.
		for _, e := range d.elements {
			if e.Kind == ifg.KindACLEntry || e.Kind == ifg.KindObject || e.Kind == ifg.KindNATRule {
				e.Uses = withEntries(e.Uses)
			}
		}
		d.elements = slices.DeleteFunc(d.elements, func(e *ifg.Element) bool { return len(e.Lines) == 0 })
		n.elements = append(n.elements, d.elements...)
	}
}

func (d *device) split(list *ifg.Element, file *File) {
	var header []int
	var entries []ifg.Entry
	for _, line := range list.Lines {
		words := strings.FieldsFunc(file.Lines[line-1], func(r rune) bool { return strings.ContainsRune(" \t;,", r) })
		start, prefix := entryStart(list.Kind, words)
		if start < 0 {
			header = append(header, line)
			continue
		}
		name := list.Name + " " + strings.Join(words[start:], " ")
		entries = append(entries, ifg.Entry{
			Element: &ifg.Element{Node: list.Node, Kind: list.Kind, Name: name, List: list.Name, File: list.File, Lines: []int{line}, Dead: list.Dead}, Prefix: prefix,
		})
	}
	if len(entries) < 2 {
		return
	}
	list.Lines, list.Entries = header, entries
	for _, entry := range entries {
		d.elements = append(d.elements, entry.Element)
	}
}

// entryStart returns the index of the word at which a line's entry starts, or -1 if it has none.
func entryStart(kind ifg.Kind, words []string) (int, netip.Prefix) {
	if slices.Contains(words, "description") || slices.Contains(words, "remark") {
		return -1, netip.Prefix{}
	}
	action := slices.IndexFunc(words, func(word string) bool { return word == "permit" || word == "deny" })
	if kind == ifg.KindCommunityList || kind == ifg.KindASPathList {
		return action, netip.Prefix{}
	}
	for i, word := range words {
		prefix, used := locate.Prefix(words[i:])
		if ip := address(word); used == 0 && ip.Is4() {
			prefix = hostPrefix(ip)
		}
		if kind == ifg.KindPrefixList && prefix.Addr().Is4() {
			if action >= 0 {
				return action, prefix
			}
			return i, prefix
		}
	}
	return -1, netip.Prefix{}
}

// withEntries adds the entries of the lists among some elements.
func withEntries(elements []*ifg.Element) []*ifg.Element {
	all := slices.Clone(elements)
	for _, e := range elements {
		for _, entry := range e.Entries {
			all = append(all, entry.Element)
		}
	}
	return all
}
