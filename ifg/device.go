package ifg

import (
	"net/netip"
	"slices"
)

// DefaultVRF is the name of the global routing table.
const DefaultVRF = "default"

// A Device is what the rules need of Batfish's vendor-independent model. It and all it points to
// are read-only once the graph is being built.
type Device struct {
	Name       string
	VRFs       map[string]*VRF
	Interfaces map[string]*Interface
	Tracks     map[string]*Track
	NATRules   []*NATRule
	// PacketPolicies holds the clauses of each policy-based routing policy, in order.
	PacketPolicies map[string][]PacketClause
	Elements       map[Key][]*Element
	// Located is set if every kind of element was looked for, so that a missing one is a gap.
	Located bool
	// ExportsMainRIB is set where routes leave the main RIB by export policy alone, with no network
	// or redistribute statement to take them into a protocol first.
	ExportsMainRIB bool
	// AggregatesMainRIB is set where any route, not only a BGP one, activates a BGP aggregate.
	AggregatesMainRIB bool
}

// Find returns the elements with a key. If a located device has none, it returns a stand-in that
// becomes a gap should the graph reach it.
func (d *Device) Find(key Key) []*Element {
	if found := d.Elements[key]; len(found) > 0 || !d.Located {
		return found
	}
	return []*Element{{Node: d.Name, Kind: key.Kind, Name: key.Name}}
}

// owner returns the active interface with an address, preferring one in vrf.
func (d *Device) owner(ip netip.Addr, vrf *VRF) *Interface {
	owns := func(i *Interface) bool { return i.Active && (i.has(ip) || slices.Contains(i.Virtual, ip)) }
	if i := slices.IndexFunc(vrf.Interfaces, owns); i >= 0 {
		return vrf.Interfaces[i]
	}
	var found *Interface
	for _, iface := range d.Interfaces {
		if owns(iface) && (found == nil || iface.Name < found.Name) {
			found = iface
		}
	}
	return found
}

// A VRF is a routing instance of a device.
type VRF struct {
	Device     *Device
	Name       string
	Config     []*Element
	Interfaces []*Interface
	Statics    map[netip.Prefix][]*StaticRoute
	Generated  []*GeneratedRoute
	BGP        *BGPProcess
	IGPs       []*IGPProcess
	// Leaks bring routes of other VRFs into this one.
	Leaks []*Leak
	// ResolutionPolicy selects the routes that may resolve a next hop.
	ResolutionPolicy string
}

func (v *VRF) String() string {
	if v.Name == DefaultVRF {
		return v.Device.Name
	}
	return v.Device.Name + " (VRF " + v.Name + ")"
}

// attached returns the active interface, and its subnet, that most closely contains ip.
func (v *VRF) attached(ip netip.Addr) (found *Interface, subnet netip.Prefix) {
	for _, iface := range v.Interfaces {
		for _, address := range iface.Addresses {
			if iface.Active && address.Contains(ip) && address.Bits() > subnet.Bits() {
				found, subnet = iface, address.Masked()
			}
		}
	}
	return found, subnet
}

// An Interface is, as a fact, an interface that is up.
type Interface struct {
	VRF    *VRF
	Name   string
	Config []*Element
	Active bool
	// Addresses starts with the primary one.
	Addresses []netip.Prefix
	// Virtual holds the addresses that it has while it leads a VRRP or HSRP group.
	Virtual []netip.Addr
	// Parent is the interface of which this is a unit or subinterface.
	Parent *Interface
	// Carrier is the interface that a tunnel names as its source.
	Carrier *Interface
	// Members are a bundle's links or a VLAN interface's switch ports; one of them must be up.
	Members []*Interface
	IGPs    []*IGPInterface
	// Filtered is set if the interface has an ACL, NAT or policy routing.
	Filtered bool
	// TunnelSource is the local endpoint of a GRE or VXLAN tunnel, and VXLAN tells which.
	TunnelSource netip.Addr
	VXLAN        bool
}

func (i *Interface) String() string { return "interface " + i.Name + " on " + i.VRF.Device.Name }

func (i *Interface) has(ip netip.Addr) bool {
	return slices.ContainsFunc(i.Addresses, func(a netip.Prefix) bool { return a.Addr() == ip })
}

// A StaticRoute is a configured static route, active or not.
type StaticRoute struct {
	NextHop NextHop
	Admin   uint32
	Track   string
	// Direct is set if only a connected route may resolve its next hop.
	Direct bool
	// Config holds the statements that each give this route; there are several only if one is repeated.
	Config []*Element
}

// A GeneratedRoute is an aggregate or a default route. As a fact, it is one that is active.
type GeneratedRoute struct {
	VRF    *VRF
	Prefix netip.Prefix
	Config []*Element
	// Contributors is the range of routes that may activate it. It is invalid if none is needed.
	Contributors                      netip.Prefix
	GenerationPolicy, AttributePolicy string
	// FromBGP is set if the contributors are in the BGP RIB and not the main one.
	FromBGP bool
	// Suppresses is set for an aggregate that may hide the routes within it.
	Suppresses bool
}

func (g *GeneratedRoute) String() string {
	return "generated route " + g.Prefix.String() + " on " + g.VRF.String()
}

// A Leak copies routes from one VRF of a device to another.
type Leak struct {
	From *VRF
	// Source and Target are the RIBs it reads and writes.
	Source, Target RIB
	// Family limits it to the routes of one protocol family, if set.
	Family Family
	// Peer limits it to the routes received from one peer, if set.
	Peer   *Peer
	Policy string
	Config []*Element
}

// A Track is a condition that routes or policies depend on. As a fact, it is one that succeeds.
// It watches one of Interface, Prefix and Target, or else all of Parts.
type Track struct {
	Name   string
	VRF    *VRF
	Config []*Element
	Negate bool

	Interface *Interface
	Prefix    netip.Prefix
	RIB       RIB
	Protocols []Protocol
	Source    netip.Addr
	Target    netip.Addr
	Parts     []*Track
}

func (t *Track) String() string { return "track " + t.Name + " on " + t.VRF.Device.Name }

// A NATRule is a statement that rewrites an address.
type NATRule struct {
	Config []*Element
	// Source and Destination tell which addresses it can rewrite.
	Source, Destination bool
	// ACL selects the packets, if set.
	ACL string
	// From and To hold the addresses it rewrites and their replacements. Empty means any.
	From, To []AddressRange
}

// An AddressRange includes both ends.
type AddressRange struct{ First, Last netip.Addr }

// A PacketClause is a clause of a policy-based routing policy.
type PacketClause struct {
	Config []*Element
	// ACLs select its packets. One must permit; a clause with none takes all.
	ACLs []string
}
