package locate

// This file has the means by which a vendor's table gives statements their roles.

import (
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"bfcov/ifg"
	"bfcov/internal/ranges"
)

// roles holds, for each kind of item, the describers that find the roles of its statements.
type roles map[ifg.Kind][]describer

// A describer adds to an item's Statements.
type describer func(source *Source, it *Item)

// extend returns roles with more describers.
func (r roles) extend(more roles) roles {
	extended := maps.Clone(r)
	for kind, describers := range more {
		extended[kind] = slices.Concat(r[kind], describers)
	}
	return extended
}

func (r roles) describe(source *Source, items []*Item) {
	for _, it := range items {
		for _, describe := range r[it.Kind] {
			describe(source, it)
		}
	}
}

func (it *Item) add(role Role, lines []int) {
	if role != nil {
		it.Statements = append(it.Statements, Statement{role, lines})
	}
}

// A match is a place in a statement where a pattern fits.
type match struct {
	source *Source
	bound  []binding
	// rest holds the words after the pattern.
	rest []string
}

func (m match) get(name string) string { return valueOf(m.bound, name) }

// plays gives a role to the statements that hold a pattern, anywhere but in a description. A nil
// role is none.
func plays(text string, role func(match) Role) describer {
	p := compile(text)
	return func(source *Source, it *Item) {
		for _, s := range it.written {
			for start := 0; start < len(s.words) && s.words[start] != "description"; start++ {
				if rest, bound, ok := p.match(s.words[start:], nil); ok {
					it.add(role(match{source, bound, rest}), s.lines)
				}
			}
		}
	}
}

// opens gives a role with no attributes to the statements that start with a pattern.
func opens(text string, role Role) describer {
	p := compile(text)
	return func(_ *Source, it *Item) {
		for _, s := range it.written {
			if p.matches(s.words) {
				it.add(role, s.lines)
			}
		}
	}
}

// named gives a role whose one attribute is $name.
func named[R ~struct{ Name string }](m match) Role { return R{m.get("name")} }

// numbered gives a role whose one attribute is $number.
func numbered[R ~struct{ Number string }](m match) Role { return R{m.get("number")} }

// ofInterface gives a role whose one attribute is the interface that the rest of the statement names.
func ofInterface[R ~struct{ Interface string }](m match) Role {
	if name := m.source.interfaceCalled(strings.Join(m.rest, "")); name != "" {
		return R{name}
	}
	return nil
}

// whole gives a role to all of an item.
func whole(role func(*Source, *Item) Role) describer {
	return func(source *Source, it *Item) { it.add(role(source, it), it.Lines) }
}

var (
	numberedVLAN = regexp.MustCompile(`^(?:Vlan)?([\d,-]+)$`)
	vlanID       = plays("vlan-id $number", func(m match) Role { return VLANs{ranges.List(m.get("number"))} })
)

// vlanNumbers goes by a VLAN's name, where that is its number.
func vlanNumbers(source *Source, it *Item) {
	if match := numberedVLAN.FindStringSubmatch(it.Name); match != nil {
		it.add(VLANs{ranges.List(match[1])}, it.Lines)
		return
	}
	vlanID(source, it)
}

// sequence reads a clause that is named after its route-map and its number.
func sequence(_ *Source, it *Item) Role {
	number, err := strconv.Atoi(strings.TrimPrefix(it.Name, it.List+" "))
	if err != nil {
		return nil
	}
	return Sequence{number}
}
