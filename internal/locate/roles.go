package locate

// This file lists the roles. The package's users read these, and never a vendor's words.

import (
	"net/netip"
	"slices"

	"bfcov/ifg"
	"bfcov/internal/ranges"
)

// A Role is what a statement does for its item. Its type is one of those below, and its fields are
// the statement's attributes. Interfaces are named as in the model.
type Role any

// A Statement is some lines of an item, and a role that they have.
type Statement struct {
	Role  Role
	Lines []int
}

// All returns the attributes of an item's statements that have one role.
func All[R Role](it *Item) []R {
	var found []R
	for _, s := range it.Statements {
		if role, ok := s.Role.(R); ok {
			found = append(found, role)
		}
	}
	return found
}

// First is [All] for a role that an item has at most once.
func First[R Role](it *Item) (role R, ok bool) {
	for _, s := range it.Statements {
		if role, ok := s.Role.(R); ok {
			return role, true
		}
	}
	return role, false
}

// Has reports whether an item has a statement with just this role and these attributes.
func Has[R comparable](it *Item, role R) bool {
	return slices.ContainsFunc(it.Statements, func(s Statement) bool { return s.Role == Role(role) })
}

// The roles in an interface.
type (
	// TunnelSource names the interface that carries a tunnel.
	TunnelSource struct{ Interface string }
	// Unnumbered borrows another interface's address.
	Unnumbered struct{ Interface string }
	// ISOAddress gives the router its IS-IS NET.
	ISOAddress struct{}
	// OSPFArea puts the interface into an area, with no need of a network statement.
	OSPFArea struct{}
	// Bridge makes the interface a bridge, which declares all VLANs and their ports.
	Bridge struct{}
	// BridgeAccess joins a VXLAN tunnel to a VLAN.
	BridgeAccess struct{ VLAN int }
	// VXLANSource names the interface that has a VXLAN tunnel's address.
	VXLANSource struct{ Interface string }
	// VXLANVRF carries a VRF over a VXLAN tunnel.
	VXLANVRF struct{ VRF string }
)

// The roles in a VLAN.
type (
	// VLANs gives the numbers that it declares.
	VLANs struct{ Numbers ranges.List }
	// VNI ties a VLAN, or a tunnel interface, to a VXLAN segment.
	VNI struct{ Number string }
)

// The roles in a BGP peer that stands for several.
type (
	// Neighbors names an interface or a prefix on which they are found.
	Neighbors struct{ Name string }
	// PeerGroup names their group.
	PeerGroup struct{ Name string }
)

// The roles in an IGP.
type (
	// AutonomousSystem gives the number of a process that has a name.
	AutonomousSystem struct{ Number string }
	// IGPNetwork takes in the interfaces with some addresses. Area is empty if it names none.
	IGPNetwork struct {
		Process, Area  string
		Base, Wildcard uint32
	}
)

// StaticRoute is the role of a statement that gives a static route.
type StaticRoute struct {
	Prefix netip.Prefix
	// NextHop has only an address and an interface.
	NextHop  ifg.NextHop
	Distance uint32
	Tracked  bool
}

// Resolve lets a static route rest on any other, where [Dialect.StaticsAreDirect].
type Resolve struct{}

// Sequence gives the place of a route-map's clause.
type Sequence struct{ Number int }

// ZonePair is the role of a statement that filters the packets from one zone to another.
type ZonePair struct{ From, To string }

// NAT is the role of a rule that rewrites an address.
type NAT struct {
	// Source and Destination tell which addresses it can rewrite.
	Source, Destination bool
	// Static is set if it rewrites the other address of the return traffic too.
	Static bool
	// ACL selects the packets, if set.
	ACL string
	// From and To hold the addresses it rewrites and their replacements. Empty means any.
	From, To []ifg.AddressRange
	// Interface, if set, adds its addresses to To.
	Interface string
}
