package collector

import (
	"encoding/json"
	"fmt"
	"strings"

	"github.com/tidwall/gjson"
)

// withField returns a flow with one field replaced. Of two equal keys, gjson reads the first.
func withField(flow gjson.Result, field, value string) gjson.Result {
	return gjson.Parse(fmt.Sprintf("{%q:%q,%s", field, value, strings.TrimPrefix(flow.Raw, "{")))
}

// headerConstraints is Batfish's. Its fields are in sorted order, which recordings rely on.
type headerConstraints struct {
	DSCP            string  `json:"dscps"`
	Destination     string  `json:"dstIps"`
	DestinationPort *string `json:"dstPorts,omitempty"`
	ECN             string  `json:"ecns"`
	FragmentOffset  string  `json:"fragmentOffsets"`
	ICMPCode        *string `json:"icmpCodes,omitempty"`
	ICMPType        *string `json:"icmpTypes,omitempty"`
	Protocol        string  `json:"ipProtocols"`
	Length          string  `json:"packetLengths"`
	Source          string  `json:"srcIps"`
	SourcePort      *string `json:"srcPorts,omitempty"`
	TCPFlags        []any   `json:"tcpFlags,omitempty"`
}

// headers returns the header constraints, as JSON, that only the given flow satisfies.
func headers(flow gjson.Result) string {
	field := func(name string) string { return flow.Get(name).String() }
	h := headerConstraints{
		DSCP: field("dscp"), Destination: field("dstIp"), ECN: field("ecn"), FragmentOffset: field("fragmentOffset"),
		Protocol: strings.TrimPrefix(field("ipProtocol"), "UNNAMED_"), Length: field("packetLength"), Source: field("srcIp"),
	}
	switch h.Protocol {
	case "ICMP":
		h.ICMPType, h.ICMPCode = new(field("icmpVar")), new(field("icmpCode"))
	case "TCP":
		flags := map[string]any{}
		used := map[string]any{"tcpFlags": flags}
		for _, flag := range []string{"Ack", "Cwr", "Ece", "Fin", "Psh", "Rst", "Syn", "Urg"} {
			flags[strings.ToLower(flag)], used["use"+flag] = flow.Get("tcpFlags"+flag).Bool(), true
		}
		h.TCPFlags = []any{used}
		fallthrough
	case "UDP", "SCTP", "UDPLITE":
		h.SourcePort, h.DestinationPort = new(field("srcPort")), new(field("dstPort"))
	}
	text, _ := json.Marshal(h) // strings and booleans always encode
	return intern(string(text))
}
