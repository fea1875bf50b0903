package model

import (
	"slices"
	"strings"

	"bfcov/internal/locate"
	"bfcov/internal/question"
)

const digits = "0123456789"

// interfaceNames finds the model's name for an interface as people write it.
type interfaceNames struct {
	sorted []string
	// bySpelling is keyed in lower case.
	bySpelling map[string]string
	// byRange holds all that are declared by one spelling.
	byRange map[string][]string
}

func namesOf(interfaces []question.Interface) interfaceNames {
	names := interfaceNames{bySpelling: map[string]string{}, byRange: map[string][]string{}}
	for _, iface := range interfaces {
		names.sorted = append(names.sorted, iface.Name)
		for _, declared := range iface.DeclaredNames {
			spelling := strings.ToLower(strings.ReplaceAll(declared, " ", ""))
			names.bySpelling[spelling] = iface.Name
			names.byRange[spelling] = append(names.byRange[spelling], iface.Name)
		}
	}
	for _, name := range names.sorted {
		names.bySpelling[strings.ToLower(name)] = name
	}
	return names
}

// InterfaceCalled returns the model's name for one that may be abbreviated, or "".
func (d *Device) InterfaceCalled(name string) string { return d.names.one(name) }

func (n interfaceNames) one(name string) string {
	if canonical := n.bySpelling[strings.ToLower(name)]; canonical != "" {
		return canonical
	}
	split := strings.IndexAny(name, digits)
	if split <= 0 {
		return ""
	}
	abbreviation, number := strings.ToLower(name[:split]), name[split:]
	for _, candidate := range n.sorted {
		kind, sameNumber := strings.CutSuffix(strings.ToLower(candidate), number)
		if sameNumber && strings.HasPrefix(kind, abbreviation) && !strings.ContainsAny(kind, digits) {
			return candidate
		}
	}
	return ""
}

// all also reads a name that stands for a range, by the interfaces that Batfish defines on its line.
func (n interfaceNames) all(name string, line int, definitions []locate.Structure) []string {
	if names := slices.Compact(slices.Clone(n.byRange[strings.ToLower(name)])); len(names) > 1 {
		return names
	}
	if canonical := n.one(name); canonical != "" {
		return []string{canonical}
	}
	if line == 0 {
		return nil
	}
	var names []string
	for _, s := range definitions {
		if s.Type == "interface" && slices.Contains(s.Lines, line) && n.bySpelling[strings.ToLower(s.Name)] != "" {
			names = append(names, s.Name)
		}
	}
	slices.Sort(names)
	return names
}
