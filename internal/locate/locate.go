// Package locate finds the lines of each configuration element in a device's files, and is the only
// package that reads a vendor's words. A reader for each syntax family turns text into statements.
// A table for each vendor says which element owns each statement, and what [Role] it has there.
// What the elements mean is left to Batfish's model.
package locate

import (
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
	// Statements holds those that have a known role.
	Statements []Statement
	// Uses are covered along with it. Names are only kept alive by it.
	Uses, Names []*Item
	Dead        bool

	written []*statement
	// header marks the first line of a list, which its members share.
	header bool
	// book is the address book that it is in, if that is not for the whole device.
	book       string
	references []reference
}

// ByLine returns the items that own each line.
func ByLine(items []*Item) map[int][]*Item {
	owners := map[int][]*Item{}
	for _, it := range items {
		for _, line := range it.Lines {
			owners[line] = append(owners[line], it)
		}
	}
	return owners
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
	// VRFs holds the model's names.
	VRFs []string
}

// vrfCalled returns the model's name for a VRF. Some vendors ignore letter case.
func (s *Source) vrfCalled(name string) string {
	alike := slices.IndexFunc(s.VRFs, func(vrf string) bool { return strings.EqualFold(vrf, name) })
	if alike < 0 || slices.Contains(s.VRFs, name) {
		return name
	}
	return s.VRFs[alike]
}

func (s *Source) interfacesCalled(name string, line int) []string {
	if s.Interfaces == nil {
		return nil
	}
	return s.Interfaces(name, line)
}

// interfaceCalled returns the model's name for one interface, or "".
func (s *Source) interfaceCalled(name string) string {
	if names := s.interfacesCalled(name, 0); len(names) > 0 {
		return names[0]
	}
	return ""
}

// A Result is what was found in a file.
type Result struct {
	Items []*Item
	// Reasons has an entry for each line; the first is at index 0.
	Reasons []Reason
	// Misread holds the lines that Batfish takes otherwise than a device would, with no warning.
	Misread []Mistake
	// Systems holds the parts of the file that are devices of their own.
	Systems []System
}

// Find locates the items of a file whose format is supported.
func Find(source Source) *Result {
	c := classified(source)
	c.vendor.roles.describe(&source, c.items)
	return &Result{Items: c.items, Reasons: c.doc.reasons, Misread: c.doc.misread, Systems: c.systems}
}

func classified(source Source) *classifier {
	v := vendorOf(source.Format, source.Path)
	doc := newDocument(source.Lines)
	doc.unrecognized = source.Unrecognized
	v.read(doc)
	if v.removals != nil {
		v.removals.apply(doc)
	}
	if v.expand != nil {
		doc.statements = v.expand(doc.statements)
	}
	c := newClassifier(source, v, doc)
	c.run(doc.statements)
	c.classifySystems()
	return c
}
