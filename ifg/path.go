package ifg

import (
	"fmt"
	"iter"
	"net/netip"
	"slices"
	"strings"
)

// A Path is one trace of a packet through the network, whatever became of the packet.
type Path struct {
	// From is where the packet starts, and Headers the packet in the form of a [FilterInput].
	From                *VRF
	Headers             string
	Source, Destination netip.Addr
	Disposition         string
	Hops                []*Hop
}

func (p *Path) String() string {
	names := make([]string, len(p.Hops))
	for i, hop := range p.Hops {
		names[i] = hop.Device.Name
	}
	return fmt.Sprintf("path from %s to %s over %s (%s)", p.Source, p.Destination, strings.Join(names, " → "), p.Disposition)
}

// A Hop is what one device did with a packet. Paths may share one.
type Hop struct {
	Device *Device
	// In and Out are nil where the packet starts and ends. Accepted has the destination address.
	In, Out, Accepted *Interface
	Lookups           []Lookup
	Filters           []FilterInput
	Translations      []Translation
	// PacketPolicy is the policy-based routing applied to the packet, with Filter as its name.
	PacketPolicy *FilterInput
}

func (h *Hop) String() string { return "forwarding on " + h.Device.Name }

// A Lookup is one match in a main RIB. Any one of Routes sends the packet to Gateway through Out.
type Lookup struct {
	Routes  []*Route
	Out     *Interface
	Gateway netip.Addr
}

// MainRoutes yields the main RIB entries that some facts are or sent packets by, with repeats.
func MainRoutes(facts []Fact) iter.Seq[*Route] {
	return func(yield func(*Route) bool) {
		for _, fact := range facts {
			if route, ok := fact.(*Route); ok && route.RIB == MainRIB && !yield(route) {
				return
			} else if path, ok := fact.(*Path); ok && !path.eachRoute(yield) {
				return
			}
		}
	}
}

func (p *Path) eachRoute(yield func(*Route) bool) bool {
	for _, hop := range p.Hops {
		for _, lookup := range hop.Lookups {
			if slices.ContainsFunc(lookup.Routes, func(r *Route) bool { return !yield(r) }) {
				return false
			}
		}
	}
	return true
}

// A Translation is NAT rewriting an address of a packet.
type Translation struct {
	// Packet is the packet before the rewrite; its Filter is empty.
	Packet   FilterInput
	Source   bool
	Old, New netip.Addr
}

// A Connection is, as a fact, two addresses being able to exchange packets.
type Connection struct {
	// From and To have the addresses. To is nil if any device may answer.
	From, To            *Interface
	Source, Destination netip.Addr
	Protocol            string
	Port                uint16
}

func (c Connection) String() string {
	return fmt.Sprintf("%s connection from %s on %s to %s", c.Protocol, c.Source, c.From.VRF, c.Destination)
}

var connectionRule = &rule[Connection]{
	name:  "connection",
	doc:   "A connection needs the interface with its source address, and any one path in each direction.",
	infer: inferConnection,
}

func inferConnection(in *inference, c Connection) {
	forward, reverse, err := in.simulator.Connect(c)
	in.ok(err)
	in.need(c.From)
	in.oneOf(each(forward), "traceroute finds no path for it")
	in.oneOf(each(reverse), "traceroute finds no return path for it")
}

var pathRule = &rule[*Path]{
	name:    "path",
	formula: "p ← {f}, {a}",
	doc:     "A packet's path needs each of its hops and the links between them.",
	infer:   inferPath,
}

func inferPath(in *inference, p *Path) {
	for i, hop := range p.Hops {
		in.need(hop)
		if i > 0 && hop.In != nil && p.Hops[i-1].Out != nil {
			in.need(newLink(p.Hops[i-1].Out, hop.In))
		}
	}
}

var hopRule = &rule[*Hop]{
	name:  "hop",
	doc:   "A hop needs its interfaces, its routes, and the ACL, NAT and policy routing lines that matched.",
	infer: inferHop,
}

func inferHop(in *inference, h *Hop) {
	for _, iface := range []*Interface{h.In, h.Out, h.Accepted} {
		if iface != nil {
			in.need(iface)
		}
	}
	for _, lookup := range h.Lookups {
		var c choice
		for _, r := range lookup.Routes {
			c.add(r.forwarding(lookup.Out, lookup.Gateway)...)
		}
		in.anyOf(c)
	}
	in.need(facts(h.Filters)...)
	for _, t := range h.Translations {
		in.translation(t)
	}
	if h.PacketPolicy != nil {
		in.packetPolicy(*h.PacketPolicy)
	}
}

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
	holds := func(ranges []AddressRange, ip netip.Addr) bool {
		return len(ranges) == 0 || slices.ContainsFunc(ranges, func(r AddressRange) bool { return !ip.Less(r.First) && !r.Last.Less(ip) })
	}
	rules := filter(t.Packet.Device.NATRules, func(r *NATRule) bool {
		return (t.Source && r.Source || !t.Source && r.Destination) &&
			holds(r.From, t.Old) && holds(r.To, t.New) && (r.ACL == "" || in.permits(t.Packet, r.ACL))
	})
	var c choice
	// Static rules, which name the address they rewrite, come before dynamic ones.
	for _, r := range prefer(rules, func(r *NATRule) bool { return len(r.From) > 0 }) {
		all := facts(r.Config)
		if packet := t.Packet; r.ACL != "" {
			packet.Filter = r.ACL
			all = append(all, packet)
		}
		c.add(all...)
	}
	if !in.anyOf(c) && t.Packet.Device.Located {
		in.gap("no NAT rule was found that rewrites %s to %s", t.Old, t.New)
	}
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
		} else if len(clause.ACLs) == 0 || len(filter(clause.ACLs, func(acl string) bool { return in.permits(packet, acl) })) > 0 {
			in.need(facts(clause.Config)...)
			return
		}
	}
}
