package question

import (
	"fmt"
	"net/netip"
	"slices"
	"strconv"
	"strings"

	"github.com/tidwall/gjson"

	"bfcov/ifg"
	"bfcov/internal/ipv4"
)

// A Flow is one packet, and where it starts.
type Flow struct{ json gjson.Result }

// FlowOf wraps what the public interfaces hand over.
func FlowOf(json gjson.Result) Flow { return Flow{json} }

// JSON returns the flow for the public interfaces.
func (f Flow) JSON() gjson.Result { return f.json }

// Exists reports whether the row had the flow.
func (f Flow) Exists() bool { return f.json.IsObject() }

// A Start is where a packet enters the network. It has either a VRF or an interface.
type Start struct{ Node, VRF, Interface string }

// Start returns where the packet enters.
func (f Flow) Start() Start {
	return Start{f.json.Get("ingressNode").Str, f.json.Get("ingressVrf").Str, f.json.Get("ingressInterface").Str}
}

// The fields of a [Change] that are addresses.
const (
	SourceAddress      = "srcIp"
	DestinationAddress = "dstIp"
)

// Addresses returns the packet's source and destination.
func (f Flow) Addresses() (source, destination netip.Addr) {
	return ipv4.Address(f.json.Get(SourceAddress).Str), ipv4.Address(f.json.Get(DestinationAddress).Str)
}

// With returns the flow with one field changed. Of two equal keys, the first is the one read.
func (f Flow) With(change Change) Flow {
	rest := strings.TrimPrefix(f.json.Raw, "{")
	return Flow{gjson.Parse(fmt.Sprintf("{%q:%q,%s", change.Field, change.New, rest))}
}

// A headerField is a member of a flow, and the constraint that pins it.
type headerField struct {
	member, constraint string
	// usual is what Batfish picks when there is no constraint, if it always picks the same.
	usual string
	// protocols is empty for a field that every packet has.
	protocols []string
}

var (
	withPorts    = []string{"TCP", "UDP", "SCTP", "UDPLITE"}
	headerFields = []headerField{
		{member: "srcPort", constraint: "srcPorts", protocols: withPorts},
		{member: "dstPort", constraint: "dstPorts", protocols: withPorts},
		{member: "icmpVar", constraint: "icmpTypes", protocols: []string{"ICMP"}},
		{member: "icmpCode", constraint: "icmpCodes", protocols: []string{"ICMP"}},
		{member: "dscp", constraint: "dscps", usual: "0"},
		{member: "ecn", constraint: "ecns", usual: "0"},
		{member: "fragmentOffset", constraint: "fragmentOffsets", usual: "0"},
		{member: "packetLength", constraint: "packetLengths", usual: "512"},
	}
	tcpFlags = []string{"Ack", "Cwr", "Ece", "Fin", "Psh", "Rst", "Syn", "Urg"}
)

// A Packet is the headers of a flow.
type Packet struct {
	Source, Destination, Protocol string
	// Fields holds the others that its protocol has, apart from the flags of TCP.
	Fields []PacketField
	// Flags names the TCP flags that are set, in lower case.
	Flags []string
}

// A PacketField is a header constraint with one value. Usual is set if it can go unsaid.
type PacketField struct {
	Argument
	Usual bool
}

// Packet reads the flow's headers.
func (f Flow) Packet() Packet {
	members := borrowMembers(f.json)
	defer returnMembers(members)
	p := Packet{
		Source:      members[SourceAddress].String(),
		Destination: members[DestinationAddress].String(),
		Protocol:    strings.TrimPrefix(members["ipProtocol"].String(), "UNNAMED_"),
	}
	for _, field := range headerFields {
		if field.protocols == nil || slices.Contains(field.protocols, p.Protocol) {
			value := members[field.member].String()
			usual := value == "" || value == field.usual
			p.Fields = append(p.Fields, PacketField{Argument{field.constraint, value}, usual})
		}
	}
	for _, flag := range tcpFlags {
		if members["tcpFlags"+flag].Bool() {
			p.Flags = append(p.Flags, strings.ToLower(flag))
		}
	}
	return p
}

// Headers returns the header constraints, as JSON, that only this packet satisfies. Recordings use
// the text as a key.
func (p Packet) Headers() string {
	headers := map[string]any{"srcIps": p.Source, "dstIps": p.Destination, "ipProtocols": p.Protocol}
	for _, field := range p.Fields {
		headers[field.Name] = field.Value
	}
	if p.Protocol == "TCP" {
		values := map[string]bool{}
		match := map[string]any{"tcpFlags": values}
		for _, flag := range tcpFlags {
			name := strings.ToLower(flag)
			values[name] = slices.Contains(p.Flags, name)
			match["use"+flag] = true
		}
		headers["tcpFlags"] = []any{match}
	}
	return Intern(encode(headers))
}

// HeadersTo returns the constraints for a packet to an address, with whatever else Batfish picks.
func HeadersTo(destination netip.Addr) string { return encode(map[string]any{"dstIps": destination}) }

// HeadersOf returns the constraints for the packet that opens a connection.
func HeadersOf(c ifg.Connection) string {
	headers := map[string]any{"srcIps": c.Source, "dstIps": c.Destination, "ipProtocols": c.Protocol}
	if c.Port != 0 {
		headers["dstPorts"] = strconv.Itoa(int(c.Port))
	}
	return encode(headers)
}
