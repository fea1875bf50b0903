package model

// This file has what changes a packet or its way: NAT and policy-based routing.

import (
	"slices"
	"strings"

	"bfcov/ifg"
	"bfcov/internal/locate"
)

func (d *Device) buildNAT() {
	for _, it := range d.items[ifg.KindNATRule] {
		written, _ := locate.First[locate.NAT](it)
		rule := &ifg.NATRule{
			Config:      d.elementsOf(it),
			Source:      written.Source,
			Destination: written.Destination,
			ACL:         written.ACL,
			From:        written.From,
			To:          slices.Concat(written.To, addressesOf(d.Interfaces[written.Interface])),
		}
		d.NATRules = append(d.NATRules, rule)
		if written.Static {
			d.NATRules = append(d.NATRules, reversed(rule))
		}
	}
}

func addressesOf(iface *ifg.Interface) []ifg.AddressRange {
	if iface == nil {
		return nil
	}
	var all []ifg.AddressRange
	for _, address := range iface.Addresses {
		all = append(all, ifg.AddressRange{First: address.Addr(), Last: address.Addr()})
	}
	return all
}

// reversed returns what a static rule does to the return traffic.
func reversed(rule *ifg.NATRule) *ifg.NATRule {
	return &ifg.NATRule{
		Config:      rule.Config,
		Source:      rule.Destination,
		Destination: rule.Source,
		From:        rule.To,
		To:          rule.From,
	}
}

func (d *Device) buildPacketPolicies(settings interfaceSettings) {
	d.PacketPolicies = map[string][]ifg.PacketClause{}
	for _, model := range settings {
		name := model.PacketPolicy
		if name == "" || d.PacketPolicies[name] != nil {
			continue
		}
		clauses := d.routeMapClauses(name)
		if clauses == nil {
			clauses = d.filterClauses(name)
		}
		if clauses != nil {
			d.PacketPolicies[name] = clauses
		}
	}
}

// routeMapClauses reads a route-map, whose clauses choose their packets with ACLs.
func (d *Device) routeMapClauses(name string) []ifg.PacketClause {
	items := d.search(ifg.KindClause, func(it *locate.Item) bool {
		_, numbered := locate.First[locate.Sequence](it)
		return it.List == name && numbered
	})
	slices.SortFunc(items, func(a, b *locate.Item) int { return sequenceOf(a) - sequenceOf(b) })
	var clauses []ifg.PacketClause
	for _, it := range items {
		clause := ifg.PacketClause{Config: d.elementsOf(it)}
		for _, used := range it.Uses {
			if used.Kind == ifg.KindACLEntry && !slices.Contains(clause.ACLs, used.List) {
				clause.ACLs = append(clause.ACLs, used.List)
			}
		}
		clauses = append(clauses, clause)
	}
	return clauses
}

func sequenceOf(clause *locate.Item) int {
	sequence, _ := locate.First[locate.Sequence](clause)
	return sequence.Number
}

// filterClauses reads a policy that is itself a filter, whose trace names the entry. Batfish may
// put the filter's name between tildes.
func (d *Device) filterClauses(name string) []ifg.PacketClause {
	var clauses []ifg.PacketClause
	for acl := range strings.SplitSeq(name, "~") {
		if d.Named(ifg.KindACLEntry, acl) != nil {
			clauses = append(clauses, ifg.PacketClause{ACLs: []string{acl}})
		}
	}
	return clauses
}
