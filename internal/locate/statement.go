package locate

import (
	"net/netip"
	"strings"
)

// A statement is a run of words. In an indented syntax it is one line, with the lines under it as
// children. In a nested one it holds its whole path from the top, and has no children.
type statement struct {
	// lines is empty for a statement that a reader made up.
	lines    []int
	words    []string
	children []*statement
	// opener marks a statement of a nested syntax that only opens a block, and end is where that closes.
	opener bool
	end    int
	// group is the Junos group that the statement is written in. Its words are then where it is
	// inherited, or, if orphan is set, as written because it is inherited nowhere.
	group  string
	orphan bool
	// removed is set if a later statement takes it away.
	removed bool
}

// A document is a file being read.
type document struct {
	lines      []string
	reasons    []Reason
	statements []*statement
	// banners holds the lines of banners, which are in no statement.
	banners []int
	// unrecognized holds the lines that Batfish could not parse, where that is known.
	unrecognized map[int]bool
	misread      []Mistake
}

// newDocument starts with every line blank or unmodelled; readers and the table refine that.
func newDocument(lines []string) *document {
	doc := &document{lines: lines, reasons: make([]Reason, len(lines))}
	for i, line := range lines {
		doc.reasons[i] = Unmodelled
		if strings.TrimSpace(line) == "" {
			doc.reasons[i] = Blank
		}
	}
	return doc
}

func (d *document) mark(reason Reason, lines ...int) {
	for _, line := range lines {
		if d.reasons[line-1] != Blank {
			d.reasons[line-1] = reason
		}
	}
}

// freeText reports whether the rest of a statement after a word is prose, and names nothing.
func freeText(word string) bool {
	switch word {
	case "description", "remark", "banner", "alias", "name", "hostname", "host-name", "location", "contact", "comment":
		return true
	}
	return false
}

func ipv6Keyword(word string) bool {
	switch word {
	case "ipv6", "inet6", "vpnv6", "ospf3", "ospfv3", "ipv6-unicast":
		return true
	}
	return strings.HasPrefix(word, "inet6-") || strings.HasSuffix(word, "inet6.0")
}

// aboutIPv6 reports whether a statement holds an IPv6 address or keyword.
func aboutIPv6(words []string) bool {
	for _, word := range words {
		switch {
		case freeText(word):
			return false
		case ipv6Keyword(word):
			return true
		case strings.Count(word, ":") >= 2:
			address, _, _ := strings.Cut(strings.TrimSuffix(word, ","), "/")
			if ip, err := netip.ParseAddr(address); err == nil && ip.Is6() {
				return true
			}
		}
	}
	return false
}
