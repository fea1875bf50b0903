package tested

import (
	"cmp"
	"fmt"
	"net/netip"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"bfcov/collector/internal/model"
	"bfcov/ifg"
	"bfcov/internal/ipv4"
	"bfcov/internal/question"
)

// unknownHops are what devices and older Pybatfish write for a part that a next hop lacks.
var unknownHops = []string{
	"auto/none(-1l)", "dynamic", "0.0.0.0", "directly connected", "directly", "connected", "attached", "-",
}

// nextHop joins the columns that tell a next hop. It returns nil if there are none.
func (r *row) nextHop() (*ifg.NextHop, error) {
	known := func(spellings []string) string {
		text := r.take(spellings...)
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
	atMostAddress := hop == ifg.NextHop{IP: hop.IP}
	wholeDiscards := whole != "" && !hop.IP.IsValid()
	if atMostAddress && !wholeDiscards && !discards(iface) {
		hop.Interface = iface
	}
	return &hop, err
}

func discards(text string) bool {
	return slices.Contains([]string{"discard", "null0", "null_interface"}, strings.ToLower(text))
}

// nextHopText matches a next hop as Pybatfish prints it, or a bare address.
var nextHopText = regexp.MustCompile(`^(?i:(?:vni (\d+) vtep|(?:interface (\S+)|vrf (\S+))? ?(?:ip|via)?)) ?([\d.]*)$`)

func readNextHop(text string) (ifg.NextHop, error) {
	if hop, ok := question.NextHopCell(text); ok {
		return hop, nil
	}
	if discards(text) {
		return ifg.NextHop{}, nil
	}
	notNextHop := fmt.Errorf("%q is not a next hop", text)
	match := nextHopText.FindStringSubmatch(text)
	if match == nil && strings.Contains(text, " ") {
		return ifg.NextHop{}, notNextHop
	}
	if match == nil {
		return ifg.NextHop{Interface: text}, nil
	}
	vni, iface, vrf, address := match[1], match[2], match[3], match[4]
	number, _ := strconv.ParseUint(vni, 10, 32) // 0 if there is none
	hop := ifg.NextHop{VNI: uint32(number), Interface: iface, VRF: vrf, IP: ipv4.Address(address)}
	if address != "" && !hop.IP.IsValid() {
		return ifg.NextHop{}, notNextHop
	}
	return hop, nil
}

// hopFits allows for a live device, which may show only the address or only the interface of a next hop.
func hopFits(shown ifg.NextHop, d *model.Device, r *ifg.Route) bool {
	actual := r.NextHop
	otherAddress := shown.IP.IsValid() && shown.IP != actual.IP
	otherVRF := shown.VRF != "" && shown.VRF != actual.VRF
	switch {
	case shown == actual:
		return true
	case shown == ifg.NextHop{}, otherAddress, otherVRF:
		return false
	case shown.Interface == "", shown.IP.IsValid() && actual.Interface == "":
		return true
	}
	name := d.InterfaceCalled(shown.Interface)
	if actual.Interface != "" || !actual.IP.IsValid() {
		return name != "" && name == actual.Interface
	}
	// A next hop on no interface's subnet is resolved by other routes, and any interface may fit.
	attached := attachedTo(r.VRF, actual.IP)
	return len(attached) == 0 || slices.Contains(attached, name)
}

// attachedTo returns the names of the interfaces on an address's subnet.
func attachedTo(vrf *ifg.VRF, ip netip.Addr) []string {
	var names []string
	for _, iface := range vrf.Interfaces {
		if slices.ContainsFunc(iface.Addresses, func(subnet netip.Prefix) bool { return subnet.Contains(ip) }) {
			names = append(names, iface.Name)
		}
	}
	return names
}
