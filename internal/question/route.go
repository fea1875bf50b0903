package question

// This file decodes a route, in each of the forms in which Batfish writes one.

import (
	"fmt"
	"slices"
	"strings"

	"github.com/tidwall/gjson"

	"bfcov/ifg"
	"bfcov/internal/ipv4"
)

// decodeRoute reads a row of a RIB, a route in a trace, a policy's input or output, or an
// announcement. It makes one pass, since it is the hottest loop on a large network.
func decodeRoute(object gjson.Result, r *ifg.Route) (node, vrf string) {
	var nextHop, nextHopIP gjson.Result
	for name, value := range object.ForEach {
		switch name.Str {
		case "Node":
			node = value.Get("name").Str
		case "VRF":
			vrf = value.Str
		case "Network", "network":
			r.Prefix = ipv4.Prefix(value.Str)
		case "Next_Hop", "nextHop":
			nextHop = value
		case "nextHopIp":
			nextHopIP = value
		case "Protocol", "protocol":
			r.Protocol = ifg.Protocol(Intern(value.Str))
		case "Metric", "metric", "med":
			r.Metric = value.Int()
		case "Admin_Distance", "admin":
			r.Admin = uint32(value.Uint())
		case "Tag", "tag":
			if value.Type == gjson.Number {
				r.Tag = value.Int()
			}
		default:
			decodeAttribute(r, name.Str, &value)
		}
	}
	if nextHop.IsObject() {
		r.NextHop = nextHopOf(nextHop)
	} else if nextHopIP.Exists() {
		r.NextHop.IP = ipv4.Address(nextHopIP.Str)
	}
	return node, vrf
}

// decodeAttribute reads what only BGP and EVPN routes have, and so learns the route's RIB.
func decodeAttribute(r *ifg.Route, name string, value *gjson.Result) {
	switch name {
	case "AS_Path":
		r.ASPath = strings.Clone(value.Str) // too varied to be worth interning
	case "asPath":
		r.ASPath = asPathOf(*value)
	case "Local_Pref", "localPreference":
		r.LocalPref = uint32(value.Uint())
		r.RIB = max(r.RIB, ifg.BGPRIB)
	case "Route_Distinguisher":
		r.Distinguisher = Intern(value.Str)
		r.RIB = ifg.EVPNRIB
	case "Communities", "communities":
		r.Communities = communitiesOf(*value)
	case "Origin_Protocol", "srcProtocol":
		r.SourceProtocol = ifg.Protocol(Intern(value.Str))
	case "Origin_Type", "originType":
		r.Origin = Intern(value.Str)
	case "Originator_Id", "originatorIp":
		r.Originator = ipv4.Address(value.Str)
	case "Received_From_IP":
		r.ReceivedFrom = ipv4.Address(value.Str)
	case "Path_Id":
		r.PathID = uint32(value.Uint())
	case "Cluster_List":
		r.ClusterLength = uint16(len(value.Array()))
	case "Weight", "weight":
		r.Weight = uint32(value.Uint())
	case "Status":
		r.Backup = !holds(*value, "BEST")
	}
}

func holds(list gjson.Result, word string) bool {
	for _, item := range list.ForEach {
		if item.Str == word {
			return true
		}
	}
	return false
}

// BGPRoute reads a route in the form that testRoutePolicies takes and gives.
func BGPRoute(object gjson.Result) ifg.Route {
	r := ifg.Route{RIB: ifg.BGPRIB}
	decodeRoute(object, &r)
	return r
}

func nextHopOf(object gjson.Result) ifg.NextHop {
	var hop ifg.NextHop
	for name, value := range object.ForEach {
		switch name.Str {
		case "nextHop": // a policy's route wraps it
			return nextHopOf(value)
		case "ip", "vtep":
			hop.IP = ipv4.Address(value.Str)
		case "interface":
			hop.Interface = Intern(value.Str)
		case "vrf":
			hop.VRF = Intern(value.Str)
		case "vni":
			hop.VNI = uint32(value.Uint())
		}
	}
	return hop
}

// communitiesOf reads a list of communities, which may be written as numbers.
func communitiesOf(list gjson.Result) string {
	var all []string
	for _, community := range list.ForEach {
		switch community.Type {
		case gjson.Number:
			all = append(all, fmt.Sprintf("%d:%d", community.Uint()>>16, community.Uint()&0xffff))
		case gjson.String:
			all = append(all, community.Str)
		}
	}
	slices.Sort(all)
	return Intern(strings.Join(slices.Compact(all), " "))
}

// An asSet is one hop of an AS path.
type asSet struct {
	numbers       []string
	confederation bool
}

// asSetOf reads a number, a list or an object.
func asSetOf(value gjson.Result) asSet {
	if value.IsObject() {
		return asSet{stringsOf(value.Get("asns")), value.Get("confederation").Bool()}
	}
	return asSet{numbers: stringsOf(value)}
}

func (s asSet) String() string {
	numbers := strings.Join(s.numbers, ",")
	single := len(s.numbers) == 1
	switch {
	case s.confederation && single:
		return "(" + numbers + ")"
	case s.confederation:
		return "[" + numbers + "]"
	case single:
		return numbers
	}
	return "{" + numbers + "}"
}

func asPathOf(list gjson.Result) string {
	hops := listOf(list, func(set gjson.Result) string { return asSetOf(set).String() })
	return Intern(strings.Join(hops, " "))
}
