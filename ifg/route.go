package ifg

import (
	"fmt"
	"net/netip"
	"strings"
)

// A RIB is a table of routes.
type RIB uint8

// The RIBs that Batfish shows. IGP RIBs are not among them.
const (
	MainRIB RIB = iota
	BGPRIB
	EVPNRIB
)

func (r RIB) String() string { return [...]string{"main", "bgp", "evpn"}[r] }

// A Family groups the protocols that one redistribute statement or one process covers.
type Family string

// The protocol families.
const (
	Connected Family = "connected"
	Static    Family = "static"
	Aggregate Family = "aggregate"
	BGP       Family = "bgp"
	OSPF      Family = "ospf"
	ISIS      Family = "isis"
	EIGRP     Family = "eigrp"
	RIP       Family = "rip"
)

// A Protocol is Batfish's name for the source of a route, such as ibgp or ospfE2.
type Protocol string

// Family returns the protocol's family. An unknown protocol is a family of its own.
func (p Protocol) Family() Family {
	switch p {
	case "local":
		return Connected
	case "ibgp":
		return BGP
	}
	for _, igp := range []Family{OSPF, ISIS, EIGRP} {
		if strings.HasPrefix(string(p), string(igp)) {
			return igp
		}
	}
	return Family(p)
}

// external reports whether an IGP route was redistributed into the IGP.
func (p Protocol) external() bool { return strings.Contains(string(p), "E") }

// A NextHop is where a route points. The zero value discards.
type NextHop struct {
	IP        netip.Addr
	Interface string
	VRF       string
	// VNI is set if IP is a VXLAN tunnel endpoint.
	VNI uint32
}

func (n NextHop) String() string {
	switch {
	case n.VRF != "":
		return "VRF " + n.VRF
	case n.IP.IsValid():
		return n.IP.String()
	case n.Interface != "":
		return n.Interface
	}
	return "discard"
}

// NoTag is the Tag of a route without one.
const NoTag = -1

// A Route is an entry of a RIB. As a fact it is identified by its address, so a [Network] must
// return the same pointer for the same entry every time.
type Route struct {
	VRF      *VRF
	Prefix   netip.Prefix
	Protocol Protocol
	NextHop  NextHop
	Metric   int64
	Tag      int64
	Admin    uint32
	RIB      RIB
	Attributes
}

// Attributes are what BGP and EVPN routes have beyond the others.
type Attributes struct {
	// ASPath is written as Batfish does: "1 {2,3} (4)", with sets in braces and confederation
	// members in parentheses.
	ASPath string
	// Communities are sorted and separated by spaces.
	Communities    string
	Origin         string
	SourceProtocol Protocol
	Distinguisher  string
	Originator     netip.Addr
	// ReceivedFrom is invalid for a route that was originated locally.
	ReceivedFrom  netip.Addr
	LocalPref     uint32
	Weight        uint32
	PathID        uint32
	ClusterLength uint16
	Backup        bool
}

func (r *Route) String() string {
	table := [...]string{"", " in the BGP RIB", " in the EVPN RIB"}[r.RIB]
	if r.RIB != MainRIB && r.NextHop == (NextHop{}) {
		return fmt.Sprintf("%s route %s originated%s on %s", r.Protocol, r.Prefix, table, r.VRF)
	}
	return fmt.Sprintf("%s route %s via %s%s on %s", r.Protocol, r.Prefix, r.NextHop, table, r.VRF)
}
