package collector

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"unique"

	"github.com/tidwall/gjson"

	"bfcov/ifg"
)

// intern copies a string out of its row, so that the row can be freed and equal strings are shared.
func intern(s string) string {
	if s == "" {
		return ""
	}
	return unique.Make(s).Value()
}

func (n *Network) vrf(node, name string) (*ifg.VRF, error) {
	if d := n.devices[node]; d != nil && d.VRFs[name] != nil {
		return d.VRFs[name], nil
	}
	return nil, fmt.Errorf("the model has no VRF %s on %s", name, node)
}

// routeOfRow reads a row of routes, bgpRib or evpnRib; its columns tell which.
func (n *Network) routeOfRow(row gjson.Result) (*ifg.Route, error) {
	r := &ifg.Route{Tag: ifg.NoTag}
	var node, vrf string
	// One pass over the row: this is the hottest loop on a large network.
	row.ForEach(func(key, value gjson.Result) bool {
		switch key.Str {
		case "Node":
			node = value.Get("name").Str
		case "VRF":
			vrf = value.Str
		default:
			readColumn(r, key.Str, value)
		}
		return true
	})
	if !r.Prefix.IsValid() {
		return r, fmt.Errorf("a route on %s has no valid Network", node)
	}
	var err error
	r.VRF, err = n.vrf(node, vrf)
	return r, err
}

// readColumn also reads the members of a route in a trace.
func readColumn(r *ifg.Route, column string, value gjson.Result) {
	switch column {
	case "Network", "network":
		r.Prefix = prefixOf(value.Str)
	case "Next_Hop", "nextHop":
		r.NextHop = nextHopOf(value)
	case "Protocol", "protocol":
		r.Protocol = ifg.Protocol(intern(value.Str))
	case "Metric", "metric":
		r.Metric = value.Int()
	case "Admin_Distance", "admin":
		r.Admin = uint32(value.Uint())
	case "Tag":
		if value.Type == gjson.Number {
			r.Tag = value.Int()
		}
	case "AS_Path":
		r.ASPath = strings.Clone(value.Str) // too varied to be worth interning
	case "Local_Pref":
		r.LocalPref, r.RIB = uint32(value.Uint()), max(r.RIB, ifg.BGPRIB)
	case "Route_Distinguisher":
		r.Distinguisher, r.RIB = intern(value.Str), ifg.EVPNRIB
	case "Communities":
		r.Communities = communities(value)
	case "Origin_Protocol":
		r.SourceProtocol = ifg.Protocol(intern(value.Str))
	case "Origin_Type":
		r.Origin = intern(value.Str)
	case "Originator_Id":
		r.Originator = address(value.Str)
	case "Received_From_IP":
		r.ReceivedFrom = address(value.Str)
	case "Path_Id":
		r.PathID = uint32(value.Uint())
	case "Cluster_List":
		r.ClusterLength = uint16(len(value.Array()))
	case "Weight":
		r.Weight = uint32(value.Uint())
	case "Status":
		r.Backup = !strings.Contains(value.Raw, "BEST")
	}
}

func nextHopOf(value gjson.Result) ifg.NextHop {
	var hop ifg.NextHop
	value.ForEach(func(key, value gjson.Result) bool {
		switch key.Str {
		case "ip", "vtep":
			hop.IP = address(value.Str)
		case "interface":
			hop.Interface = intern(value.Str)
		case "vrf":
			hop.VRF = intern(value.Str)
		case "vni":
			hop.VNI = uint32(value.Uint())
		}
		return true
	})
	return hop
}

// BGPRoute reads a route in the form that testRoutePolicies takes and gives.
func (*Network) BGPRoute(value gjson.Result) ifg.Route {
	m := value.Map()
	r := ifg.Route{
		RIB: ifg.BGPRIB, Prefix: prefixOf(m["network"].Str), Protocol: ifg.Protocol(intern(m["protocol"].Str)),
		NextHop: nextHopOf(m["nextHop"].Get("nextHop")), Metric: m["metric"].Int(), Tag: m["tag"].Int(),
		Attributes: ifg.Attributes{
			ASPath: asPath(m["asPath"]), Communities: communities(m["communities"]), Origin: intern(m["originType"].Str),
			SourceProtocol: ifg.Protocol(intern(m["srcProtocol"].Str)), Originator: address(m["originatorIp"].Str),
			LocalPref: uint32(m["localPreference"].Uint()), Weight: uint32(m["weight"].Uint()),
		},
	}
	if !m["nextHop"].IsObject() { // before 2024
		r.NextHop.IP = address(m["nextHopIp"].Str)
	}
	return r
}

// communities reads a list of communities, which may be written as numbers.
func communities(list gjson.Result) string {
	if list.Raw == "[]" {
		return ""
	}
	var all []string
	list.ForEach(func(_, c gjson.Result) bool {
		switch c.Type {
		case gjson.Number:
			all = append(all, fmt.Sprintf("%d:%d", c.Uint()>>16, c.Uint()&0xffff))
		case gjson.String:
			all = append(all, c.Str)
		}
		return true
	})
	slices.Sort(all)
	return intern(strings.Join(slices.Compact(all), " "))
}

// asPath reads a list of AS sets, each a number, a list or an object.
func asPath(list gjson.Result) string {
	var hops []string
	for _, set := range list.Array() {
		confederation := set.IsObject() && set.Get("confederation").Bool()
		if set.IsObject() {
			set = set.Get("asns")
		}
		numbers := stringsOf(set)
		hop := strings.Join(numbers, ",")
		switch {
		case confederation && len(numbers) == 1:
			hop = "(" + hop + ")"
		case confederation:
			hop = "[" + hop + "]"
		case len(numbers) != 1:
			hop = "{" + hop + "}"
		}
		hops = append(hops, hop)
	}
	return intern(strings.Join(hops, " "))
}

// compareRoutes orders the routes of one prefix in one table, and is 0 for the same entry. It
// ignores the tag, which a traceroute leaves out.
func compareRoutes(a, b *ifg.Route) int {
	if order := a.NextHop.IP.Compare(b.NextHop.IP); order != 0 {
		return order
	}
	if order := cmp.Or(
		cmp.Compare(a.Protocol, b.Protocol), cmp.Compare(a.NextHop.Interface, b.NextHop.Interface), cmp.Compare(a.NextHop.VRF, b.NextHop.VRF),
		cmp.Compare(a.NextHop.VNI, b.NextHop.VNI), cmp.Compare(a.Metric, b.Metric), cmp.Compare(a.Admin, b.Admin),
	); order != 0 || a.Attributes == b.Attributes {
		return order
	}
	return strings.Compare(fmt.Sprint(a.Attributes), fmt.Sprint(b.Attributes))
}
