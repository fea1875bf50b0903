package collector

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/tidwall/gjson"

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
	var node, vrf, iface string
	path := ifg.Path{Headers: headers(flow)}
	members(flow, func(name string, value gjson.Result) {
		switch name {
		case "ingressNode":
			node = value.Str
		case "ingressVrf":
			vrf = value.Str
		case "ingressInterface":
			iface = value.Str
		case "srcIp":
			path.Source = address(value.Str)
		case "dstIp":
			path.Destination = address(value.Str)
		}
	})
	var err error
	if d := n.devices[node]; d != nil && d.Interfaces[iface] != nil {
		path.From = d.Interfaces[iface].VRF
	} else {
		path.From, err = n.vrf(node, vrf)
	}
	return path, err
}

// sharedHop reads a hop. packet is the flow as it arrives, and becomes the flow as it leaves.
func (n *Network) sharedHop(value gjson.Result, packet *gjson.Result) (*ifg.Hop, error) {
	key := keyOf(value.Raw)
	if hop := n.hops.get(key); hop != nil {
		return hop, nil
	}
	hop, err := n.hop(value, packet)
	// These two steps do not show the packet, so their text alone does not identify the hop.
	if err != nil || n.plain || hop.PacketPolicy != nil || strings.Contains(value.Raw, `"Transformation"`) {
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
	key := keyOf(text)
	if part := d.steps.get(key); part != nil {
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
	return d.steps.share(key, part), nil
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
	var lookup ifg.Lookup
	var vrfName string
	var routes gjson.Result
	members(detail, func(name string, value gjson.Result) {
		switch name {
		case "vrf":
			vrfName = value.Str
		case "routes":
			routes = value
		case "forwardingDetail":
			lookup.Out, lookup.Gateway = d.Interfaces[value.Get("outputInterface").Str], address(value.Get("resolvedNextHopIp").Str)
		}
	})
	vrf, err := n.vrf(d.Name, vrfName)
	if err != nil {
		return lookup, err
	}
	routes.ForEach(func(_, route gjson.Result) bool {
		r := &ifg.Route{VRF: vrf, Tag: ifg.NoTag}
		members(route, func(name string, value gjson.Result) { readColumn(r, name, value) })
		if r.Prefix.IsValid() {
			lookup.Routes = append(lookup.Routes, n.ribs[ifg.MainRIB].tables.add(r))
		} else {
			err = fmt.Errorf("a trace has a route on %s with no valid network", d.Name)
		}
		return err == nil
	})
	return lookup, err
}
