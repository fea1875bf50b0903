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
	devices := strings.Join(names, " → ")
	return fmt.Sprintf("path from %s to %s over %s (%s)", p.Source, p.Destination, devices, p.Disposition)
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
//
// Deprecated: for bfcov's own use.
func MainRoutes(facts []Fact) iter.Seq[*Route] {
	return func(yield func(*Route) bool) {
		for _, fact := range facts {
			if route, ok := fact.(*Route); ok && route.RIB == MainRIB && !yield(route) {
				return
			}
			if path, ok := fact.(*Path); ok && !path.eachRoute(yield) {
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
