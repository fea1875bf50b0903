package collector

import (
	"encoding/json"
	"fmt"
	"hash/maphash"
	"strings"
	"sync"

	"github.com/tidwall/gjson"

	"bfcov/ifg"
)

// A hopCache shares the hops that are the same in many traces, which on a fat-tree is nearly all.
type hopCache struct{ byText sync.Map }

var hopSeeds = [2]maphash.Seed{maphash.MakeSeed(), maphash.MakeSeed()}

// Paths reads the traces of one flow.
func (n *Network) Paths(flow, traces gjson.Result) ([]*ifg.Path, error) {
	source, destination := address(flow.Get("srcIp").Str), address(flow.Get("dstIp").Str)
	from, err := n.vrf(flow.Get("ingressNode").Str, flow.Get("ingressVrf").Str)
	if d := n.devices[flow.Get("ingressNode").Str]; d != nil && d.Interfaces[flow.Get("ingressInterface").Str] != nil {
		from, err = d.Interfaces[flow.Get("ingressInterface").Str].VRF, nil
	}
	if err != nil {
		return nil, err
	}
	var paths []*ifg.Path
	packetHeaders := headers(flow)
	traces.ForEach(func(_, trace gjson.Result) bool {
		path := &ifg.Path{From: from, Headers: packetHeaders, Source: source, Destination: destination, Disposition: intern(trace.Get("disposition").Str)}
		packet := flow
		trace.Get("hops").ForEach(func(_, value gjson.Result) bool {
			var hop *ifg.Hop
			hop, err = n.sharedHop(value, &packet)
			path.Hops = append(path.Hops, hop)
			return err == nil
		})
		paths = append(paths, path)
		return err == nil
	})
	return paths, err
}

// sharedHop reads a hop. packet is the flow as it arrives, and becomes the flow as it leaves.
func (n *Network) sharedHop(value gjson.Result, packet *gjson.Result) (*ifg.Hop, error) {
	key := [2]uint64{maphash.String(hopSeeds[0], value.Raw), maphash.String(hopSeeds[1], value.Raw)}
	if hop, ok := n.hops.byText.Load(key); ok {
		return hop.(*ifg.Hop), nil
	}
	hop, err := n.hop(value, packet)
	// These two steps do not show the packet, so their text alone does not identify the hop.
	if err != nil || hop.PacketPolicy != nil || len(hop.Translations) > 0 || strings.Contains(value.Raw, `"Transformation"`) {
		return hop, err
	}
	shared, _ := n.hops.byText.LoadOrStore(key, hop)
	return shared.(*ifg.Hop), nil
}

func (n *Network) hop(value gjson.Result, packet *gjson.Result) (*ifg.Hop, error) {
	node := value.Get("node.name").Str
	d := n.devices[node]
	if d == nil {
		return nil, fmt.Errorf("a trace crosses %s, which the model does not have", node)
	}
	hop := &ifg.Hop{Device: d.Device}
	input := func(name string, flow gjson.Result) ifg.FilterInput {
		return ifg.FilterInput{Device: d.Device, Filter: intern(name), Headers: headers(flow), In: hop.In}
	}
	for _, step := range value.Get("steps").Array() {
		switch detail := step.Get("detail"); step.Get("type").Str {
		case "EnterInputInterface":
			hop.In = n.iface(detail.Get("inputInterface"))
		case "ExitOutputInterface", "Delivered", "ArpError":
			hop.Out = n.iface(detail.Get("outputInterface"))
		case "Inbound":
			hop.Accepted = d.Interfaces[detail.Get("interface").Str]
		case "Filter":
			hop.Filters = append(hop.Filters, input(detail.Get("filter").Str, detail.Get("flow")))
		case "Policy":
			policy := input(detail.Get("policy").Str, *packet)
			hop.PacketPolicy = &policy
		case "Routing":
			lookup, err := n.lookup(d, detail)
			if err != nil {
				return nil, err
			}
			if hop.Lookups = append(hop.Lookups, lookup); lookup.Out != nil {
				hop.Out = lookup.Out
			}
		case "Transformation":
			before := input("", *packet)
			for _, diff := range detail.Get("flowDiffs").Array() {
				field := diff.Get("fieldName").Str
				if field == "srcIp" || field == "dstIp" {
					old, replacement := address(diff.Get("oldValue").Str), address(diff.Get("newValue").Str)
					hop.Translations = append(hop.Translations, ifg.Translation{Packet: before, Source: field == "srcIp", Old: old, New: replacement})
				}
				*packet = withField(*packet, field, diff.Get("newValue").Str)
			}
		}
	}
	return hop, nil
}

func (n *Network) lookup(d *device, detail gjson.Result) (ifg.Lookup, error) {
	vrf, err := n.vrf(d.Name, detail.Get("vrf").Str)
	if err != nil {
		return ifg.Lookup{}, err
	}
	forwarding := detail.Get("forwardingDetail")
	lookup := ifg.Lookup{Out: d.Interfaces[forwarding.Get("outputInterface").Str], Gateway: address(forwarding.Get("resolvedNextHopIp").Str)}
	for _, route := range detail.Get("routes").Array() {
		prefix := prefixOf(route.Get("network").Str)
		if !prefix.IsValid() {
			return lookup, fmt.Errorf("a trace has a route on %s with no valid network", d.Name)
		}
		lookup.Routes = append(lookup.Routes, n.ribs[ifg.MainRIB].add(ifg.Route{
			VRF: vrf, Prefix: prefix, Protocol: ifg.Protocol(intern(route.Get("protocol").Str)), NextHop: nextHopOf(route.Get("nextHop")),
			Metric: route.Get("metric").Int(), Admin: uint32(route.Get("admin").Uint()), Tag: ifg.NoTag,
		}))
	}
	return lookup, nil
}

// withField returns a flow with one field replaced. Of two equal keys, gjson reads the first.
func withField(flow gjson.Result, field, value string) gjson.Result {
	return gjson.Parse(fmt.Sprintf("{%q:%q,%s", field, value, strings.TrimPrefix(flow.Raw, "{")))
}

// headers returns the header constraints, as JSON, that only the given flow satisfies.
func headers(flow gjson.Result) string {
	protocol := flow.Get("ipProtocol").Str
	constraints := map[string]any{"ipProtocols": strings.TrimPrefix(protocol, "UNNAMED_")}
	fields := []string{"srcIp", "dstIp", "dscp", "ecn", "fragmentOffset", "packetLength"}
	switch protocol {
	case "ICMP":
		constraints["icmpTypes"], constraints["icmpCodes"] = flow.Get("icmpVar").String(), flow.Get("icmpCode").String()
	case "TCP":
		flags := map[string]any{}
		used := map[string]any{"tcpFlags": flags}
		for _, flag := range []string{"Ack", "Cwr", "Ece", "Fin", "Psh", "Rst", "Syn", "Urg"} {
			flags[strings.ToLower(flag)], used["use"+flag] = flow.Get("tcpFlags"+flag).Bool(), true
		}
		constraints["tcpFlags"] = []any{used}
		fallthrough
	case "UDP", "SCTP", "UDPLITE":
		fields = append(fields, "srcPort", "dstPort")
	}
	for _, field := range fields {
		constraints[field+"s"] = flow.Get(field).String()
	}
	text, _ := json.Marshal(constraints) // strings and booleans always encode
	return intern(string(text))
}
