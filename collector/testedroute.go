package collector

// This file reads a tested route, as Pybatfish or a device describes it.

import (
	"cmp"
	"fmt"
	"net/netip"
	"regexp"
	"slices"
	"strings"

	"github.com/tidwall/gjson"

	"bfcov/ifg"
	"bfcov/internal/locate"
)

func readPrefix(row *testedRow) (netip.Prefix, error) {
	text, length := row.take(prefixColumn...), strings.TrimPrefix(row.take(lengthColumn...), "/")
	bare, err := netip.ParseAddr(text)
	switch {
	case err == nil && strings.Count(length, ".") == 3:
		text += " " + length
	case err == nil && length != "":
		text += "/" + strings.TrimSuffix(length, ".0") // pandas makes floats of a column with blanks
	case bare.Is4() && !bare.IsUnspecified():
		return hostPrefix(bare), nil
	}
	words := strings.Fields(text)
	prefix, used := locate.Prefix(words)
	if used != len(words) || !prefix.Addr().Is4() {
		return netip.Prefix{}, fmt.Errorf("%q is not an IPv4 prefix such as 10.0.0.0/24", text)
	}
	return prefix, nil
}

// A testedRoute selects among the routes for a prefix. A field that is empty fits any.
type testedRoute struct {
	node, vrf    string
	rib          ifg.RIB
	part         ribPart
	prefix       netip.Prefix
	protocol     string
	hop          *ifg.NextHop
	receivedFrom netip.Addr
}

func readRoute(row *testedRow, node string, prefix netip.Prefix) (finder, error) {
	rib, err := readRIB(row)
	if err != nil {
		return nil, err
	}
	backup := rib != ifg.MainRIB && strings.Contains(strings.ToUpper(row.Get("status")), "BACKUP")
	t := &testedRoute{
		node: node, vrf: row.take(vrfColumn...), rib: rib, part: bestOrBackup(backup), prefix: prefix,
		protocol: readProtocol(row.take(protocolColumn...)), receivedFrom: address(row.Get("receivedfromip")),
	}
	t.hop, err = readHopColumns(row)
	return t.find, err
}

func readRIB(row *testedRow) (ifg.RIB, error) {
	switch name := strings.ToLower(row.take("rib")); {
	case name == "evpn" || name == "" && row.Get("routedistinguisher") != "":
		return ifg.EVPNRIB, nil
	case name == "bgp" || name == "" && row.Get("localpref", "origintype", "aspath") != "":
		return ifg.BGPRIB, nil
	case name != "" && name != "main":
		return 0, fmt.Errorf("rib is %q, and must be main, bgp or evpn", name)
	}
	return ifg.MainRIB, nil
}

// protocolCodes holds the names that devices use in place of Batfish's.
var protocolCodes = map[string]string{
	"b": "bgp", "be": "bgp", "bi": "ibgp", "ebgp": "bgp", "c": "connected", "direct": "connected", "l": "local", "s": "static",
	"o": "ospf", "oia": "ospfIA", "oe1": "ospfE1", "oe2": "ospfE2", "d": "eigrp", "dex": "eigrpEX", "r": "rip",
	"i": "isis", "is-is": "isis", "il1": "isisL1", "il2": "isisL2",
}

func readProtocol(text string) string {
	code := strings.NewReplacer(" ", "", "*", "").Replace(strings.ToLower(text))
	return cmp.Or(protocolCodes[code], text)
}

// unknownHops are what devices and older Pybatfish write for a part that a next hop lacks.
var unknownHops = []string{"auto/none(-1l)", "dynamic", "0.0.0.0", "directly connected", "directly", "connected", "attached", "-"}

// readHopColumns joins the columns that tell a next hop. It returns nil if there are none.
func readHopColumns(row *testedRow) (*ifg.NextHop, error) {
	known := func(spellings []string) string {
		text := row.take(spellings...)
		if slices.Contains(unknownHops, strings.ToLower(text)) {
			return ""
		}
		return text
	}
	whole, ip, iface := known(hopColumn), known(hopIPColumn), known(hopInterfaceColumn)
	if whole+ip+iface == "" {
		return nil, nil
	}
	if whole == "" && discards(iface) {
		return &ifg.NextHop{}, nil
	}
	hop, err := readNextHop(cmp.Or(whole, ip))
	// Pybatfish's own columns only repeat its Next_Hop.
	if hop.Interface == "" && hop.VRF == "" && hop.VNI == 0 && !discards(iface) && (whole == "" || hop.IP.IsValid()) {
		hop.Interface = iface
	}
	return &hop, err
}

func discards(text string) bool {
	return slices.Contains([]string{"discard", "null0", "null_interface"}, strings.ToLower(text))
}

// nextHopText matches a next hop as Pybatfish prints it, or a bare address or interface.
var nextHopText = regexp.MustCompile(`^(?i:(?:vni (\d+) vtep|(?:interface (\S+)|vrf (\S+))? ?(?:ip|via)?)) ?([\d.]*)$`)

func readNextHop(text string) (ifg.NextHop, error) {
	if gjson.Parse(text).IsObject() {
		return nextHopOf(gjson.Parse(text)), nil
	} else if discards(text) {
		return ifg.NextHop{}, nil
	}
	match := nextHopText.FindStringSubmatch(text)
	if match == nil && !strings.Contains(text, " ") {
		return ifg.NextHop{Interface: text}, nil
	} else if match == nil || match[4] != "" && !address(match[4]).IsValid() {
		return ifg.NextHop{}, fmt.Errorf("%q is not a next hop", text)
	}
	return ifg.NextHop{VNI: uint32(gjson.Parse(match[1]).Uint()), Interface: match[2], VRF: match[3], IP: address(match[4])}, nil
}

func (t *testedRoute) find(n *Network) ([]ifg.Fact, error) {
	vrf, err := n.vrfCalled(t.node, t.vrf)
	if err != nil {
		return nil, err
	}
	routes, err := n.store(t.rib, t.part).lookup(vrf, t.prefix, ifg.Exact)
	var found []ifg.Fact
	for _, r := range routes {
		sameProtocol := t.protocol == "" || strings.EqualFold(t.protocol, string(r.Protocol)) || strings.EqualFold(t.protocol, string(r.Protocol.Family()))
		sameSender := !t.receivedFrom.IsValid() || t.receivedFrom == r.ReceivedFrom
		if sameProtocol && sameSender && t.sameHop(n.devices[vrf.Device.Name], r) {
			found = append(found, r)
		}
	}
	if err == nil && found == nil {
		err = fmt.Errorf("the %s RIB of %s has no such route for %s", t.rib, vrf, t.prefix)
	}
	return found, err
}

// sameHop allows for a live device, which may show only the address or only the interface of a next hop.
func (t *testedRoute) sameHop(d *device, r *ifg.Route) bool {
	switch {
	case t.hop == nil || *t.hop == r.NextHop:
		return true
	case *t.hop == ifg.NextHop{}:
		return false
	case t.hop.IP.IsValid() && t.hop.IP != r.NextHop.IP, t.hop.VRF != "" && t.hop.VRF != r.NextHop.VRF:
		return false
	case t.hop.Interface == "", t.hop.IP.IsValid() && r.NextHop.Interface == "":
		return true
	}
	names := d.interfacesCalled(t.hop.Interface, 0, nil)
	if r.NextHop.Interface != "" || !r.NextHop.IP.IsValid() {
		return slices.Contains(names, r.NextHop.Interface)
	}
	// A next hop on no interface's subnet is resolved by other routes, and any interface may fit.
	attached := slices.DeleteFunc(slices.Clone(r.VRF.Interfaces), func(i *ifg.Interface) bool {
		return !slices.ContainsFunc(i.Addresses, func(subnet netip.Prefix) bool { return subnet.Contains(r.NextHop.IP) })
	})
	return len(attached) == 0 || slices.ContainsFunc(attached, func(i *ifg.Interface) bool { return slices.Contains(names, i.Name) })
}
