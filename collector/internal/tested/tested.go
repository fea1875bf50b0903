// Package tested reads the facts that were tested by other means: another tool, or a live device.
package tested

import (
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"net/netip"
	"regexp"
	"slices"
	"strings"

	"bfcov/collector/internal/state"
	"bfcov/collector/internal/tested/records"
	"bfcov/internal/ipv4"
	"bfcov/internal/question"
	"bfcov/internal/textfile"
)

// A File is a table of tested facts, with a claim for each row.
type File struct {
	Name   string
	Claims []state.Claim
	rows   []records.Record
	// unused maps a column to its name as written.
	unused map[string]string
}

// Read reads JSON or CSV, and checks all that can be checked without a snapshot.
func Read(name string, data []byte) (*File, error) {
	rows, err := records.Read(textfile.Decode(data), isHeader)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	file := &File{Name: name, rows: rows, unused: map[string]string{}}
	for _, record := range rows {
		row := &row{Record: record, used: map[string]bool{}, narrowing: narrowsElement}
		source := name + ", " + row.Place
		find, err := row.finder()
		if err != nil {
			return nil, fmt.Errorf("%s: %w", source, err)
		}
		file.Claims = append(file.Claims, state.Claim{Source: source, Find: find})
		for _, column := range row.unused() {
			file.unused[column] = row.Written[column]
		}
	}
	return file, nil
}

func isHeader(columns []string) bool {
	has := func(spellings ...string) bool {
		return slices.ContainsFunc(columns, func(c string) bool { return slices.Contains(spellings, c) })
	}
	placesRows := has(nodeColumn...) || has(fileColumn...)
	return placesRows && len(columns) > 1 || has("interface", "sourcelines")
}

// Warnings names the columns that look like ones that bfcov reads, and were not used.
func (f *File) Warnings() []string {
	if len(f.rows) == 0 {
		return []string{f.Name + " has no rows"}
	}
	const hint = "a route is narrowed by vrf, rib, protocol and next_hop, and an announcement by vrf and peer"
	var warnings []string
	for _, column := range slices.Sorted(maps.Keys(f.unused)) {
		warnings = append(warnings, fmt.Sprintf("%s: column %q was not used; %s", f.Name, f.unused[column], hint))
	}
	return warnings
}

// Rows returns the file's entries in a form that [Read] reads again.
func (f *File) Rows() []json.RawMessage {
	rows := make([]json.RawMessage, len(f.rows))
	for i, row := range f.rows {
		rows[i], _ = json.Marshal(row.Fields) // strings always encode
	}
	return rows
}

// finder tells what a row names by the columns that it has.
func (r *row) finder() (state.Finder, error) {
	node := r.node()
	typeName, name := r.Get(typeColumn...), r.Get(nameColumn...)
	switch {
	case node == "":
	case r.Get(prefixColumn...) != "":
		return r.prefixFinder(node)
	case typeName != "" && name != "":
		return findElements(node, typeName, name), nil
	case r.peerAddress().IsValid():
		r.narrowing = narrowsPeer
		return findPeer(node, r.take(vrfColumn...), r.peerAddress()), nil
	}
	if iface, ok := r.namedInterface(node); ok {
		return findElements(iface.Node, "interface", iface.Name), nil
	}
	if file, lines, ok := r.namedLines(node); ok {
		return findLines(file, lines)
	}
	const needs = "a route needs node and network, an announcement also peer, " +
		"an element node, type and name, and lines file and lines"
	columns := strings.Join(slices.Sorted(maps.Keys(r.Fields)), ", ")
	return nil, fmt.Errorf("it has %s; %s", cmp.Or(columns, "no fields"), needs)
}

func (r *row) node() string {
	cell := r.take(nodeColumn...)
	if name, ok := question.NodeCell(cell); ok {
		return name
	}
	return cell
}

// prefixFinder reads an announcement if the row names a peer, and else a route.
func (r *row) prefixFinder(node string) (state.Finder, error) {
	r.narrowing = narrowsRoute
	prefix, err := r.prefix()
	if err != nil {
		return nil, err
	}
	if peer := r.take(peerColumn...); peer != "" {
		return findExport(node, r.take(vrfColumn...), peer, prefix), nil
	}
	route, err := r.route(node, prefix)
	return route.find, err
}

// peerAddress passes over a column that gives the peer's name.
func (r *row) peerAddress() netip.Addr {
	for _, name := range peerColumn {
		if ip := ipv4.Address(r.Fields[name]); ip.IsValid() {
			return ip
		}
	}
	return netip.Addr{}
}

// These match as Pybatfish prints an interface, and the lines of a structure.
var (
	interfaceText = regexp.MustCompile(`^(.+?)\[(.+)\]$`)
	sourceText    = regexp.MustCompile(`^(.+):(\[.*\])$`)
)

func (r *row) namedInterface(node string) (question.InterfaceID, bool) {
	cell := r.Get(interfaceColumn...)
	if id, ok := question.InterfaceCell(cell); ok {
		return id, true
	}
	if match := interfaceText.FindStringSubmatch(cell); match != nil {
		return question.InterfaceID{Node: match[1], Name: match[2]}, true
	}
	return question.InterfaceID{Node: node, Name: cell}, node != "" && cell != ""
}

// namedLines returns a file, by its path or its node, and a list of lines.
func (r *row) namedLines(node string) (file, lines string, ok bool) {
	cell := r.Get("sourcelines")
	if file, lines, ok := question.LinesCell(cell); ok {
		return file, lines, true
	}
	if match := sourceText.FindStringSubmatch(cell); match != nil {
		return match[1], match[2], true
	}
	file = cmp.Or(r.Get(fileColumn...), node)
	lines = r.Get(linesColumn...)
	return file, lines, file != "" && lines != ""
}
