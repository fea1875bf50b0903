// Package locate finds the lines of each configuration element in a device's files. A reader for
// each syntax family turns text into statements, and a table for each vendor says which element owns
// each statement. What the elements mean is left to Batfish's model.
package locate

import (
	"path"
	"slices"
	"strings"

	"bfcov/ifg"
)

// A Reason says why a line is not considered. Its value appears in reports.
type Reason string

// The reasons. Considered is the absence of one.
const (
	Considered   Reason = ""
	Blank        Reason = "blank"
	Comment      Reason = "comment"
	Syntax       Reason = "syntax"
	Inactive     Reason = "inactive"
	IPv6         Reason = "ipv6"
	Unrecognized Reason = "unrecognized"
	Unmodelled   Reason = "unmodelled"
)

// An Item is an element as found in one file.
type Item struct {
	ifg.Key
	// List is the name by which other statements refer to it, such as a clause's policy. It is
	// empty for an item that is in use without being named.
	List  string
	Lines []int
	// Statements holds the words of each of its statements.
	Statements [][]string
	// Uses are covered along with it. Names are only kept alive by it.
	Uses, Names []*Item
	Dead        bool
	// header marks the first line of a list, which its members share.
	header     bool
	references []reference
}

// Has reports whether a statement of the item holds some words in a row.
func (it *Item) Has(words ...string) bool { return len(it.After(words...)) > 0 }

// After returns what follows each occurrence of some words in the item's statements.
func (it *Item) After(words ...string) [][]string {
	var rests [][]string
	for _, statement := range it.Statements {
		for i := range len(statement) - len(words) + 1 {
			if slices.Equal(statement[i:i+len(words)], words) {
				rests = append(rests, statement[i+len(words):])
			}
		}
	}
	return rests
}

// A Source is a file to read.
type Source struct {
	Path  string
	Lines []string
	// Format is Batfish's name for the vendor's format.
	Format string
	// Unrecognized holds the lines that Batfish could not parse.
	Unrecognized map[int]bool
	// Interfaces returns the model's names for the interfaces that a line calls name.
	Interfaces func(name string, line int) []string
}

// A Result is what was found in a file.
type Result struct {
	Items []*Item
	// Reasons has an entry for each line; the first is at index 0.
	Reasons  []Reason
	Hostname string
}

// A vendor is a syntax family and a table.
type vendor struct {
	read  func(*document)
	table table
	// keywords tells what kind of item the names after a word refer to.
	keywords map[string][]ifg.Kind
}

func vendorOf(format, file string) *vendor {
	switch format {
	case "CISCO_IOS", "CISCO_NX", "ARISTA":
		return &vendor{readIndented, ciscoTable, ciscoKeywords}
	case "CISCO_IOS_XR":
		return &vendor{readIndented, xrTable, ciscoKeywords}
	case "CUMULUS_CONCATENATED":
		return &vendor{readIndented, frrTable, ciscoKeywords}
	case "JUNIPER", "FLAT_JUNIPER", "JUNIPER_SWITCH":
		return &vendor{readJunos, junosTable, junosKeywords}
	case "SONIC":
		if path.Ext(file) == ".json" {
			return &vendor{readJSON, sonicTable, nil}
		}
		return &vendor{readIndented, frrTable, ciscoKeywords}
	}
	return nil
}

// Supports reports whether there is a table for a format.
func Supports(format string) bool { return vendorOf(format, "") != nil }

// Find locates the items of a file whose format is supported.
func Find(source Source) *Result {
	c := classified(source)
	return &Result{Items: c.items, Reasons: c.doc.reasons, Hostname: c.hostname}
}

func classified(source Source) *classifier {
	v := vendorOf(source.Format, source.Path)
	doc := newDocument(source.Lines)
	if v.read(doc); strings.Contains(source.Format, "JUNIPER") {
		doc.statements = inherit(doc.statements)
	}
	c := &classifier{source: source, vendor: v, doc: doc, byKey: map[ifg.Key]*Item{}, owners: map[int]*Item{}}
	for _, s := range doc.statements {
		c.classify(s, scope{context: top, vrf: ifg.DefaultVRF})
	}
	c.settleGroups()
	c.shareHeaders()
	c.link()
	c.settleLines()
	return c
}
