package question

// This file and those named node*.go read a node of the vendor-independent model.

import (
	"fmt"
	"net/netip"
	"regexp"
	"slices"
	"strings"

	"github.com/tidwall/gjson"

	"bfcov/internal/ipv4"
	"bfcov/internal/ranges"
)

// A Node is a device in the model. Its parts are read each time that they are asked for.
type Node struct {
	Name string
	// Format is Batfish's name for the vendor's format.
	Format                            string
	ExportsMainRIB, AggregatesMainRIB bool

	members map[string]gjson.Result
}

// Model reads a row of [Model].
func (r Row) Model() Node { return NodeOf(r.json.Map()) }

// NodeOf wraps what the public interfaces hand over.
func NodeOf(members map[string]gjson.Result) Node {
	return Node{
		Name:              members["name"].Str,
		Format:            members["configurationFormat"].Str,
		ExportsMainRIB:    !members["exportBgpFromBgpRib"].Bool(),
		AggregatesMainRIB: members["generateBgpAggregatesFromMainRib"].Bool(),
		members:           members,
	}
}

// JSON returns the node for the public interfaces.
func (n Node) JSON() map[string]gjson.Result { return n.members }

// TracesPolicies reports whether Batfish says which clauses of the node's policies a route matches.
func (n Node) TracesPolicies() bool { return n.Format != "CISCO_IOS_XR" }

// PoliciesReadOutput reports whether a policy matches on the attributes that it has already set.
func (n Node) PoliciesReadOutput() bool { return strings.Contains(n.Format, "JUNIPER") }

// SettingPermits reports whether a policy that sets an attribute thereby permits the route.
func (n Node) SettingPermits() bool { return n.Format == "CISCO_IOS_XR" }

// NeedsEBGPPolicies reports whether the node exchanges no route with an external peer that has no policy.
func (n Node) NeedsEBGPPolicies() bool { return n.Format == "CISCO_IOS_XR" }

// InterfaceNames lists the node's interfaces.
func (n Node) InterfaceNames() []string { return namesOf(n.members["interfaces"]) }

// VRFNames lists the node's VRFs.
func (n Node) VRFNames() []string { return namesOf(n.members["vrfs"]) }

// FilterNames lists the node's filters.
func (n Node) FilterNames() []string { return namesOf(n.members["ipAccessLists"]) }

// PolicyNames lists the node's routing policies.
func (n Node) PolicyNames() []string { return namesOf(n.members[string(RoutingPolicies)]) }

// A LineBody is what a line of a filter holds.
type LineBody struct {
	Trace Trace
	// Inner names the filters that it hands the packet to. Whole is set if their verdict is its own.
	Inner []string
	Whole bool
}

// FilterLine reads the line of a filter at an index.
func (n Node) FilterLine(filter string, index int) LineBody {
	line := n.members["ipAccessLists"].Get(fmt.Sprint(gjson.Escape(filter), ".lines.", index))
	return LineBody{Trace: Trace{line}, Inner: stringsOf(line.Get("@dig:aclName")), Whole: line.Get("aclName").Exists()}
}

// An Interface is an interface in the model.
type Interface struct {
	Name, VRF string
	// DeclaredNames are its spellings in the text.
	DeclaredNames []string
	Active        bool
	// Addresses starts with the primary one.
	Addresses []netip.Prefix
	// Virtual holds the addresses of its VRRP and HSRP groups.
	Virtual      []netip.Addr
	TunnelSource netip.Addr
	// VNI is set for the interface that Batfish makes up for a layer 3 VNI.
	VNI string
	// Members are a bundle's links.
	Members []string
	// Filtered is set if it may treat packets by their headers.
	Filtered     bool
	PacketPolicy string
	Switching
	// Each of these is nil if the interface takes no part in that IGP.
	OSPF, ISIS, EIGRP, RIP *IGPInterface
}

// Switching is an interface's part in layer 2.
type Switching struct {
	// VLAN is set for a VLAN interface, and Tag for a subinterface.
	VLAN, Tag int
	// Autostate is set if a VLAN interface is up only while one of its switch ports is.
	Autostate bool
	Trunk     bool
	// Native is an access port's VLAN or a trunk's untagged one, and Allowed a trunk's list.
	Native  int
	Allowed ranges.List
}

// packetFeatures are the settings with which an interface may treat packets by their headers.
var packetFeatures = []string{
	"incomingFilter", "outgoingFilter", "inboundFilter", "outgoingOriginalFlowFilter",
	"postTransformationIncomingFilter", "preTransformationOutgoingFilter",
	"incomingTransformation", "outgoingTransformation", "routingPolicy",
}

// Interfaces reads the node's interfaces.
func (n Node) Interfaces() []Interface { return membersOf(n.members["interfaces"], interfaceOf) }

// dottedQuad finds addresses in a list, as HSRP has them, or in lists by interface, as VRRP does.
var dottedQuad = regexp.MustCompile(`\d+\.\d+\.\d+\.\d+`)

func interfaceOf(name string, value gjson.Result) Interface {
	members := borrowMembers(value)
	defer returnMembers(members)
	isSet := func(feature string) bool { return members[feature].Type != gjson.Null }
	iface := Interface{
		Name:          name,
		VRF:           members["vrf"].Str,
		DeclaredNames: stringsOf(members["declaredNames"]),
		Active:        members["active"].Bool(),
		TunnelSource:  ipv4.Address(members["tunnelConfig"].Get("sourceAddress").Str),
		Members:       stringsOf(members["channelGroupMembers"]),
		Filtered:      slices.ContainsFunc(packetFeatures, isSet),
		PacketPolicy:  members["routingPolicy"].Str,
		Switching:     switchingOf(members),
		OSPF:          ospfInterfaceOf(members),
		ISIS:          isisInterfaceOf(members["isis"]),
		EIGRP:         eigrpInterfaceOf(members["eigrp"]),
	}
	for _, groups := range []string{"vrrpGroups", "hsrpGroups"} {
		for _, group := range members[groups].ForEach {
			for _, text := range dottedQuad.FindAllString(group.Get("virtualAddresses").Raw, -1) {
				iface.Virtual = append(iface.Virtual, ipv4.Address(text))
			}
		}
	}
	if members["ripEnabled"].Bool() {
		iface.RIP = &IGPInterface{Cost: 1}
	}
	if vni, madeUp := strings.CutPrefix(name, "nve~"); madeUp {
		iface.VNI = vni
	}
	for _, text := range append([]string{members["prefix"].Str}, stringsOf(members["allPrefixes"])...) {
		address := ipv4.Prefix(text)
		if address.IsValid() && !slices.Contains(iface.Addresses, address) {
			iface.Addresses = append(iface.Addresses, address)
		}
	}
	return iface
}

func switchingOf(members map[string]gjson.Result) Switching {
	s := Switching{Tag: int(members["encapsulationVlan"].Int()), Autostate: members["autostate"].Bool()}
	if members["type"].Str == "VLAN" {
		s.VLAN = int(members["vlan"].Int())
	}
	switch members["switchportMode"].Str {
	case "ACCESS":
		s.Native = int(members["accessVlan"].Int())
	case "TRUNK":
		s.Trunk = true
		s.Native = int(members["nativeVlan"].Int())
		s.Allowed = ranges.List(members["allowedVlans"].Str)
	}
	return s
}
