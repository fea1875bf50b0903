package collector

import (
	"cmp"
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	"github.com/tidwall/gjson"

	"bfcov/collector/internal/fold"
	"bfcov/ifg"
)

// Paths reads the traces of one flow.
func (n *Network) Paths(flow, traces gjson.Result) ([]*ifg.Path, error) {
	start, err := n.pathOf(flow)
	if err != nil {
		return nil, err
	}
	var paths []*ifg.Path
	for _, trace := range traces.Array() {
		path, packet := start, flow
		path.Disposition = intern(trace.Get("disposition").Str)
		for _, value := range trace.Get("hops").Array() {
			hop, err := n.sharedHop(value, &packet)
			if err != nil {
				return nil, err
			}
			path.Hops = append(path.Hops, hop)
		}
		paths = append(paths, &path)
	}
	return paths, nil
}

// pathOf returns what all paths of a flow share.
func (n *Network) pathOf(flow gjson.Result) (ifg.Path, error) {
	m := flow.Map()
	from, err := n.vrf(m["ingressNode"].Str, m["ingressVrf"].Str)
	if d := n.devices[m["ingressNode"].Str]; d != nil && d.Interfaces[m["ingressInterface"].Str] != nil {
		from, err = d.Interfaces[m["ingressInterface"].Str].VRF, nil
	}
	return ifg.Path{From: from, Headers: headers(flow), Source: address(m["srcIp"].Str), Destination: address(m["dstIp"].Str)}, err
}

// sharedHop reads a hop. packet is the flow as it arrives, and becomes the flow as it leaves.
func (n *Network) sharedHop(value gjson.Result, packet *gjson.Result) (*ifg.Hop, error) {
	key := keyOf(value.Raw, nil)
	if hop := n.hops.get(key); hop != nil {
		return hop, nil
	}
	hop, err := n.hop(value, packet)
	if err != nil || n.plain || fold.NeedsPacket(value.Raw) {
		return hop, err
	}
	return n.hops.share(key, hop), nil
}

func (n *Network) hop(value gjson.Result, packet *gjson.Result) (*ifg.Hop, error) {
	d, err := n.crossed(value.Get("node"))
	if err != nil {
		return nil, err
	}
	hop := &ifg.Hop{Device: d.Device}
	for _, step := range value.Get("steps").Array() {
		switch step.Get("type").Str {
		case "Policy":
			hop.PacketPolicy = new(filterInput(hop, step.Get("detail.policy").Str, *packet))
		case "Transformation":
			hop.Translations = append(hop.Translations, translate(filterInput(hop, "", *packet), step.Get("detail"), packet)...)
		default:
			part, err := n.sharedStep(d, step.Raw)
			if err != nil {
				return nil, err
			}
			join(hop, part)
		}
	}
	return hop, nil
}

func (n *Network) crossed(node gjson.Result) (*device, error) {
	name := node.Get("name").Str
	if d := n.devices[name]; d != nil {
		return d, nil
	}
	return nil, fmt.Errorf("a trace crosses %s, which the model does not have", name)
}

func filterInput(hop *ifg.Hop, name string, flow gjson.Result) ifg.FilterInput {
	return ifg.FilterInput{Device: hop.Device, Filter: intern(name), Headers: headers(flow), In: hop.In}
}

// sharedStep reads a step that needs no packet, as a hop of its own.
func (n *Network) sharedStep(d *device, text string) (*ifg.Hop, error) {
	key := keyOf(text, d)
	if part := n.steps.get(key); part != nil {
		return part, nil
	}
	part := &ifg.Hop{Device: d.Device}
	switch detail := gjson.Get(text, "detail"); gjson.Get(text, "type").Str {
	case "EnterInputInterface":
		part.In = n.iface(detail.Get("inputInterface"))
	case "ExitOutputInterface", "Delivered", "ArpError":
		part.Out = n.iface(detail.Get("outputInterface"))
	case "Inbound":
		part.Accepted = d.Interfaces[detail.Get("interface").Str]
	case "Routing":
		lookup, err := n.lookup(d, detail)
		if err != nil {
			return nil, err
		}
		part.Lookups, part.Out = []ifg.Lookup{lookup}, lookup.Out
	case "Filter":
		part.Filters = []ifg.FilterInput{filterInput(part, detail.Get("filter").Str, detail.Get("flow"))}
	}
	if n.plain {
		return part, nil
	}
	return n.steps.share(key, part), nil
}

// join adds a step to a hop.
func join(hop, step *ifg.Hop) {
	hop.In, hop.Out, hop.Accepted = cmp.Or(step.In, hop.In), cmp.Or(step.Out, hop.Out), cmp.Or(step.Accepted, hop.Accepted)
	if hop.Lookups == nil {
		hop.Lookups = slices.Clip(step.Lookups)
	} else {
		hop.Lookups = append(hop.Lookups, step.Lookups...)
	}
	for _, filter := range step.Filters {
		filter.In = hop.In
		hop.Filters = append(hop.Filters, filter)
	}
}

// translate applies a transformation to the packet, and returns what it does to addresses.
func translate(before ifg.FilterInput, detail gjson.Result, packet *gjson.Result) (translations []ifg.Translation) {
	for _, diff := range detail.Get("flowDiffs").Array() {
		field := diff.Get("fieldName").Str
		if field == "srcIp" || field == "dstIp" {
			old, replacement := address(diff.Get("oldValue").Str), address(diff.Get("newValue").Str)
			translations = append(translations, ifg.Translation{Packet: before, Source: field == "srcIp", Old: old, New: replacement})
		}
		*packet = withField(*packet, field, diff.Get("newValue").Str)
	}
	return translations
}

func (n *Network) lookup(d *device, detail gjson.Result) (ifg.Lookup, error) {
	vrf, err := n.vrf(d.Name, detail.Get("vrf").Str)
	if err != nil {
		return ifg.Lookup{}, err
	}
	forwarding := detail.Get("forwardingDetail")
	lookup := ifg.Lookup{Out: d.Interfaces[forwarding.Get("outputInterface").Str], Gateway: address(forwarding.Get("resolvedNextHopIp").Str)}
	for _, route := range detail.Get("routes").Array() {
		r := ifg.Route{VRF: vrf, Tag: ifg.NoTag}
		members(route, func(name string, value gjson.Result) { readColumn(&r, name, value) })
		if !r.Prefix.IsValid() {
			return lookup, fmt.Errorf("a trace has a route on %s with no valid network", d.Name)
		}
		lookup.Routes = append(lookup.Routes, n.ribs[ifg.MainRIB].add(r))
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
