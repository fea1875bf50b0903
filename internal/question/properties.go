package question

// This file has the questions that show how things are set up: properties, sessions and edges.

import (
	"net/netip"

	"github.com/tidwall/gjson"

	"bfcov/batfish"
	"bfcov/internal/ipv4"
)

const established = "ESTABLISHED"

// EstablishedSessions asks for the BGP sessions that are up. Unlike bgpEdges, it says in which VRF
// each side is.
var EstablishedSessions = batfish.Query{
	Class:  "question.bgpsessionstatus.BgpSessionStatusQuestion",
	Params: map[string]any{"status": established},
}

// An EdgeType is a kind of link, as Batfish names it.
type EdgeType string

// The types of edge that are read in a way of their own.
const (
	Layer1     EdgeType = "layer1"
	Cabling    EdgeType = "user_provided_layer1"
	Layer3     EdgeType = "layer3"
	BGPEdges   EdgeType = "bgp"
	OSPFEdges  EdgeType = "ospf"
	ISISEdges  EdgeType = "isis"
	EIGRPEdges EdgeType = "eigrp"
	VXLANEdges EdgeType = "vxlan"
)

// Query asks for all edges of the type.
func (t EdgeType) Query() batfish.Query {
	return batfish.Query{Class: "question.edges.EdgesQuestion", Params: map[string]any{"edgeType": string(t)}}
}

// Edge returns the two ends of a row about a link.
func (r Row) Edge() (near, far InterfaceID) {
	return interfaceID(r.json.Get("Interface")), interfaceID(r.json.Get("Remote_Interface"))
}

var interfaceColumns = []string{
	"Interface", "Remote_Interface", "Local_Interface", "Source_Interface", "Remote_Source_Interface",
	"Node_Interface", "Remote_Node_Interface",
}

// Interfaces returns those that a row names as its subject. A bare name is one of the row's node.
func (r Row) Interfaces() []InterfaceID {
	var ids []InterfaceID
	for _, column := range interfaceColumns {
		if value := r.json.Get(column); value.IsObject() {
			ids = append(ids, interfaceID(value))
		} else if value.Str != "" {
			ids = append(ids, InterfaceID{r.Node(), value.Str})
		}
	}
	return ids
}

// DescribeInterface names the row's own interface in a message. It is empty if there is none.
func (r Row) DescribeInterface() string { return describe(r.json.Get("Interface")) }

// A Session is one side of a BGP session, or a peer that has none.
type Session struct {
	Node, VRF, RemoteNode string
	LocalIP               netip.Addr
	// Remote is an address, or a range of dynamic neighbours.
	Remote                          string
	LocalInterface, RemoteInterface InterfaceID
	// PeerInterface is what bgpPeerConfiguration has for LocalInterface: a bare name.
	PeerInterface     string
	LocalAS, RemoteAS uint32
	Established       bool
}

// Session reads a row of bgpSessionStatus, bgpSessionCompatibility or bgpPeerConfiguration.
func (r Row) Session() Session {
	columns := r.json.Map()
	return Session{
		Node:            columns["Node"].Get("name").Str,
		VRF:             columns["VRF"].Str,
		RemoteNode:      columns["Remote_Node"].Get("name").Str,
		LocalIP:         ipv4.Address(columns["Local_IP"].Str),
		Remote:          columns["Remote_IP"].Get("value").Str,
		LocalInterface:  interfaceID(columns["Local_Interface"]),
		RemoteInterface: interfaceID(columns["Remote_Interface"]),
		PeerInterface:   columns["Local_Interface"].Str,
		LocalAS:         uint32(columns["Local_AS"].Uint()),
		RemoteAS:        uint32(columns["Remote_AS"].Uint()),
		Established:     columns["Established_Status"].Str == established,
	}
}

// A BGPEdge is an established session. A side with no fixed address is listed without one.
type BGPEdge struct {
	RemoteNode, Interface string
	LocalIP, RemoteIP     netip.Addr
}

// BGPEdge reads a row of bgpEdges.
func (r Row) BGPEdge() BGPEdge {
	return BGPEdge{
		RemoteNode: r.json.Get("Remote_Node.name").Str,
		Interface:  r.json.Get("Interface").Str,
		LocalIP:    ipv4.Address(r.json.Get("IP").Str),
		RemoteIP:   ipv4.Address(r.json.Get("Remote_IP").Str),
	}
}

// OSPFEstablished reads a row of ospfSessionCompatibility.
func (r Row) OSPFEstablished() bool { return r.json.Get("Session_Status").Str == established }

// OSPFArea reads a row about an OSPF process, or about one of its areas.
func (r Row) OSPFArea() (process, area string) {
	return r.json.Get("Process_ID").String(), r.json.Get("Area").String()
}

// SwitchedVLAN reads a row of switchedVlanProperties.
func (r Row) SwitchedVLAN() (vlan string, ports []string) {
	name := func(pair gjson.Result) string { return interfaceID(pair).Name }
	return r.json.Get("VLAN_ID").String(), listOf(r.json.Get("Interfaces"), name)
}

// Segment reads a row about a VXLAN segment. A routed one belongs to the row's VRF.
func (r Row) Segment() (vlan string, routed bool) {
	return r.json.Get("VLAN").String(), r.json.Get("Route_Distinguisher").Exists()
}

// VNI returns the number of the row's VXLAN segment.
func (r Row) VNI() string { return r.json.Get("VNI").String() }

// NamedStructure reads a row of namedStructures, and reports whether it shows the definition.
func (r Row) NamedStructure() (s Structure, defined bool) {
	_, s = r.Structure()
	return s, r.json.Get("Structure_Definition").Exists()
}
