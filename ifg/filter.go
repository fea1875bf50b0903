package ifg

import (
	"net/netip"
	"slices"
)

var aclEntryRule = &rule[FilterInput]{
	name:    "ACL entry",
	formula: "a ← {c}",
	doc:     "An ACL's verdict on a packet comes from the entries that the packet matched.",
	infer:   inferACLEntry,
}

func inferACLEntry(in *inference, f FilterInput) {
	verdict, err := in.simulator.Filter(f)
	in.ok(err)
	in.need(facts(verdict.Entries)...)
}

func (in *inference) permits(packet FilterInput, acl string) bool {
	packet.Filter = acl
	verdict, err := in.simulator.Filter(packet)
	return in.ok(err) && verdict.Permit
}

// translation finds the NAT rules that fit a rewrite, since a trace does not name the rule.
func (in *inference) translation(t Translation) {
	rules := filter(t.Packet.Device.NATRules, func(r *NATRule) bool {
		return r.rewrites(t) && (r.ACL == "" || in.permits(t.Packet, r.ACL))
	})
	var c choice
	// Static rules, which name the address they rewrite, come before dynamic ones.
	for _, r := range prefer(rules, func(r *NATRule) bool { return len(r.From) > 0 }) {
		all := facts(r.Config)
		if r.ACL != "" {
			packet := t.Packet
			packet.Filter = r.ACL
			all = append(all, packet)
		}
		c.add(all...)
	}
	if !in.anyOf(c) && t.Packet.Device.Located {
		in.gap("no NAT rule was found that rewrites %s to %s", t.Old, t.New)
	}
}

// rewrites reports whether the rule's addresses fit a translation.
func (r *NATRule) rewrites(t Translation) bool {
	sameField := t.Source && r.Source || !t.Source && r.Destination
	return sameField && inRanges(r.From, t.Old) && inRanges(r.To, t.New)
}

// inRanges takes no ranges to mean any address.
func inRanges(ranges []AddressRange, ip netip.Addr) bool {
	contains := func(r AddressRange) bool { return !ip.Less(r.First) && !r.Last.Less(ip) }
	return len(ranges) == 0 || slices.ContainsFunc(ranges, contains)
}

// packetPolicy finds the clause of a policy routing policy that takes a packet.
func (in *inference) packetPolicy(packet FilterInput) {
	clauses, known := packet.Device.PacketPolicies[packet.Filter]
	if !known && packet.Device.Located {
		in.gap("the clauses of policy routing policy %s were not found", packet.Filter)
	}
	for _, clause := range clauses {
		if len(clause.Config) == 0 { // the policy is a filter, and its entries are the clauses
			packet.Filter = clause.ACLs[0]
			in.need(packet)
			continue
		}
		permitting := filter(clause.ACLs, func(acl string) bool { return in.permits(packet, acl) })
		if len(clause.ACLs) == 0 || len(permitting) > 0 {
			in.need(facts(clause.Config)...)
			return
		}
	}
}
