package collector

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/tidwall/gjson"

	"bfcov/ifg"
)

var errMiscut = errors.New("a hop is not valid JSON")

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
	start := ifg.Path{From: from, Headers: headers(flow), Source: source, Destination: destination}
	if cut, ok := cutTraces(traces.Raw); ok && !n.plain {
		if paths, err := n.paths(start, flow, cut); err != errMiscut {
			return paths, err
		}
	}
	return n.paths(start, flow, parseTraces(traces))
}

func (n *Network) paths(start ifg.Path, flow gjson.Result, traces []trace) (paths []*ifg.Path, err error) {
	for _, t := range traces {
		path, packet := start, flow
		path.Disposition, path.Hops = intern(t.disposition), make([]*ifg.Hop, len(t.hops))
		for i, text := range t.hops {
			if path.Hops[i], err = n.sharedHop(text, &packet); err != nil {
				return nil, err
			}
		}
		paths = append(paths, &path)
	}
	return paths, nil
}

// sharedHop reads a hop. packet is the flow as it arrives, and becomes the flow as it leaves.
func (n *Network) sharedHop(text string, packet *gjson.Result) (*ifg.Hop, error) {
	key := keyOf(text, nil)
	if hop := n.hops.get(key); hop != nil {
		return hop, nil
	} else if !gjson.Valid(text) {
		return nil, errMiscut
	}
	hop, err := n.hop(gjson.Parse(text), packet)
	// These two steps do not show the packet, so their text alone does not identify the hop.
	if err != nil || n.plain || hop.PacketPolicy != nil || strings.Contains(text, `"Transformation"`) {
		return hop, err
	}
	return n.hops.share(key, hop), nil
}

func (n *Network) hop(value gjson.Result, packet *gjson.Result) (*ifg.Hop, error) {
	node := value.Get("node.name").Str
	d := n.devices[node]
	if d == nil {
		return nil, fmt.Errorf("a trace crosses %s, which the model does not have", node)
	}
	hop := &ifg.Hop{Device: d.Device}
	var err error
	value.Get("steps").ForEach(func(_, step gjson.Result) bool {
		err = n.step(d, hop, step, packet)
		return err == nil
	})
	return hop, err
}

// step adds a step to a hop.
func (n *Network) step(d *device, hop *ifg.Hop, step gjson.Result, packet *gjson.Result) error {
	input := func(name string, flow gjson.Result) ifg.FilterInput {
		return ifg.FilterInput{Device: d.Device, Filter: intern(name), Headers: headers(flow), In: hop.In}
	}
	key := keyOf(step.Raw, d)
	part := n.steps.get(key)
	if part == nil {
		part = &ifg.Hop{}
		switch detail := step.Get("detail"); step.Get("type").Str {
		case "EnterInputInterface":
			part.In = n.iface(detail.Get("inputInterface"))
		case "ExitOutputInterface", "Delivered", "ArpError":
			part.Out = n.iface(detail.Get("outputInterface"))
		case "Inbound":
			part.Accepted = d.Interfaces[detail.Get("interface").Str]
		case "Routing":
			lookup, err := n.lookup(d, detail)
			if err != nil {
				return err
			}
			part.Lookups, part.Out = []ifg.Lookup{lookup}, lookup.Out
		// The rest depend on the steps before them, and are not shared.
		case "Filter":
			hop.Filters = append(hop.Filters, input(detail.Get("filter").Str, detail.Get("flow")))
			return nil
		case "Policy":
			hop.PacketPolicy = new(input(detail.Get("policy").Str, *packet))
			return nil
		case "Transformation":
			hop.Translations = append(hop.Translations, translate(input("", *packet), detail, packet)...)
			return nil
		}
		if !n.plain {
			n.steps.share(key, part)
		}
	}
	hop.In, hop.Out, hop.Accepted = cmp.Or(part.In, hop.In), cmp.Or(part.Out, hop.Out), cmp.Or(part.Accepted, hop.Accepted)
	if hop.Lookups == nil {
		hop.Lookups = slices.Clip(part.Lookups)
	} else {
		hop.Lookups = append(hop.Lookups, part.Lookups...)
	}
	return nil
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
