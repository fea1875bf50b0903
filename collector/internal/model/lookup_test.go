package model_test

import (
	"fmt"
	"net/netip"
	"slices"
	"testing"

	"github.com/tidwall/gjson"

	"bfcov/collector/internal/model"
	"bfcov/ifg"
	"bfcov/internal/question"
)

const (
	web80  = "acl-entry WEB: permit tcp any any eq 80"
	web443 = "acl-entry WEB: permit tcp any any eq 443"
)

func TestPartsOfANetworkAreFoundByName(t *testing.T) {
	n := network(t)
	bgp := n.Devices["bgp"]
	d, err := n.Device("bgp")
	equal(t, "a device", d == bgp && err == nil && n.Of(bgp.Device) == bgp, true)
	_, err = n.Device("none")
	equal(t, "no device", fmt.Sprint(err), "the model has no node none")

	vrf, err := n.VRF("bgp", "RED")
	equal(t, "a VRF", fmt.Sprint(vrf, err), "bgp (VRF RED) <nil>")
	_, err = n.VRF("bgp", "GREY")
	equal(t, "no VRF", fmt.Sprint(err), "the model has no VRF GREY on bgp")
	_, err = n.VRF("none", "RED")
	equal(t, "a VRF of no device", fmt.Sprint(err), "the model has no VRF RED on none")

	iface := n.Interface(question.InterfaceID{Node: "ports", Name: "Vlan10"})
	equal(t, "an interface", iface.String(), "interface Vlan10 on ports")
	equal(t, "one of no device", n.Interface(question.InterfaceID{Node: "none", Name: "Vlan10"}), nil)
}

func TestANetworkListsTheElementsOfItsDevicesInOrder(t *testing.T) {
	n, _ := load(t, recorded(t, "strays"))
	var got []string
	for _, e := range n.Elements {
		got = append(got, fmt.Sprint(e, " in ", e.File))
	}
	equal(t, "elements", got, []string{
		"interface Loopback3 on last in configs/Named.cfg",
		"interface Loopback4 on nameless in configs/Nameless",
		"interface Loopback1 on twin__configs__a.cfg in configs/a.cfg",
		"interface Loopback2 on twin__configs__b.cfg in configs/b.cfg",
		"interface lo0.0 on whole in configs/systems.set",
		"interface lo0.1 on whole~logical_system~part in configs/systems.set",
	})
}

func TestAnInterfaceMayBeAbbreviated(t *testing.T) {
	d := network(t).Devices["ports"]
	for name, want := range map[string]string{
		"loopback0": "Loopback0", "L0": "Loopback0", "gi0/0.5": "GigabitEthernet0/0.5", "Po1": "Port-channel1",
		"Vl10": "Vlan10", "Vl0": "", "Gi0": "", "Fa0/0": "", "0": "", "Lo": "", "": "",
	} {
		equal(t, name, d.InterfaceCalled(name), want)
	}
}

func TestElementsAreFoundAsUsersCallThem(t *testing.T) {
	n := network(t)
	for _, c := range []struct{ node, typeName, name, want string }{
		{"bgp", "policy-clause", "IN", "[policy-clause IN 10, policy-clause IN 20]"},
		{"bgp", "route-map", "IN", "[policy-clause IN 10, policy-clause IN 20]"},
		{"bgp", "route-map-clause", "IN 20", "[policy-clause IN 20]"},
		{"bgp", "bgp neighbor", "10.0.5.11", "[bgp-peer 10.0.5.11]"},
		{"bgp", "bgp-peer", "10.0.5.10 (VRF RED)", "[bgp-peer 10.0.5.10 (VRF RED)]"},
		{"bgp", "interface", "Gi0/0", "[interface GigabitEthernet0/0]"},
		{"junos", "interface", "none", "[]"},
		{"bgp", "prefix-list", "IN", "[]"},
		{"bgp", "nonsense", "IN", "[]"},
	} {
		equal(t, c.typeName+" "+c.name, names(n.Devices[c.node].Called(c.typeName, c.name)), c.want)
	}
}

func TestWholeFindsAListOrOneMember(t *testing.T) {
	d := network(t).Devices["bgp"]
	equal(t, "a list", names(d.Whole(ifg.KindClause, "IN")), "[policy-clause IN 10, policy-clause IN 20]")
	equal(t, "a member", names(d.Whole(ifg.KindClause, "IN 20")), "[policy-clause IN 20]")
	equal(t, "another kind", names(d.Whole(ifg.KindPrefixList, "IN")), "[]")
}

func linkTo(typeName, name string) string {
	return fmt.Sprintf(`{"vendorStructureId": {"structureType": %q, "structureName": %q}}`, typeName, name)
}

func traceOf(steps string) question.Trace { return question.TraceOf(gjson.Parse("[" + steps + "]")) }

func TestATraceLeadsToItsElements(t *testing.T) {
	const aclLine = "extended ipv4 access-list line"
	n := network(t)
	for name, c := range map[string]struct{ node, steps, want string }{
		"a clause and its list": {
			"bgp", linkTo("route-map-clause", "IN 10") + "," + linkTo("ipv4 prefix-list", "TWO"),
			"[policy-clause IN 10, prefix-list TWO]"},
		"an entry with its own spaces": {
			"packets", linkTo(aclLine, "WEB: permit  tcp any any eq 80"), "[" + web80 + "]"},
		"a member with no lines": {"bgp", linkTo("route-map-clause", "IN 30"), "[missing policy-clause IN 30]"},
		"a list with no lines":   {"bgp", linkTo("ipv4 prefix-list", "NONE"), "[]"},
		"an ACL with entries":    {"packets", linkTo("standard ipv4 access-list", "LAN"), "[]"},
		"an ACL with none":       {"asa", linkTo("extended ipv4 access-list", "LEAVE"), "[acl-entry LEAVE]"},
		"an interface":           {"bgp", linkTo("interface", "GigabitEthernet0/0"), "[]"},
		"a pair of zones": {
			"packets", `{"text": "from zone 'IN' to 'OUT' "}`, "[zone zone-pair OUTWARD]"},
		"the other way": {"packets", `{"text": "from zone 'OUT' to 'IN' "}`, "[]"},
		"a policy-map and its class": {
			"packets", `{"text": "by policy-map: 'LEAVE'"}, {"text": "by class-map: 'BROWSE'"}`,
			"[object policy-map LEAVE, object policy-map LEAVE class BROWSE]"},
	} {
		equal(t, name, names(n.Devices[c.node].Traced(traceOf(c.steps))), c.want)
	}
}

func TestAVerdictGoesByItsTraceAndThenByItsText(t *testing.T) {
	n := network(t)
	traced := linkTo("extended ipv4 access-list line", "WEB: permit tcp any any eq 443")
	for name, c := range map[string]struct{ node, filter, line, steps, want string }{
		"a trace":          {"packets", "WEB", "other", traced, "[" + web443 + "]"},
		"a term's name":    {"junos", "STEER", "REST", "", "[acl-entry STEER REST]"},
		"an unknown term":  {"junos", "STEER", "NONE", "", "[missing acl-entry STEER NONE]"},
		"an implicit deny": {"junos", "STEER", question.NoMatch, "", "[]"},
		"an unknown ACL":   {"junos", "NONE", "REST", "", "[]"},
		"no locator":       {"asa", "LEAVE", "deny udp any any", "", "[acl-entry LEAVE]"},
	} {
		verdict := question.FilterVerdict{Filter: c.filter, Line: c.line, Trace: traceOf(c.steps)}
		equal(t, name, names(n.Devices[c.node].Matched(verdict)), c.want)
	}
}

func TestTheMostSpecificPeerTakesAnAddress(t *testing.T) {
	vrf := network(t).Devices["bgp"].VRFs["default"]
	for _, order := range []string{"as built", "reversed"} {
		for remote, want := range map[string]string{
			"10.0.5.10": "10.0.5.10/32", "10.0.5.127": "10.0.5.0/24", "10.0.5.128": "10.0.5.128/25",
		} {
			equal(t, order, model.PeerFor(vrf, nil, netip.MustParseAddr(remote)).Address.String(), want)
		}
		slices.Reverse(vrf.BGP.Peers)
	}
	outside := netip.MustParseAddr("10.0.6.1")
	equal(t, "no peer", model.PeerFor(vrf, nil, outside), nil)
	equal(t, "no BGP", model.PeerFor(&ifg.VRF{}, nil, outside), nil)
	equal(t, "no VRF", model.PeerFor(nil, nil, outside), nil)
}

func TestAnUnnumberedPeerIsFoundOnlyByItsInterface(t *testing.T) {
	d := network(t).Devices["eos"]
	peer := model.PeerFor(d.VRFs["default"], d.Interfaces["Ethernet2"], netip.Addr{})
	equal(t, "by interface", peer.Interface.Name, "Ethernet2")
	equal(t, "by address", model.PeerFor(d.VRFs["default"], nil, peer.Address.Addr()), nil)
}

func TestOnlyANamedNeighbourHasAnOutsideSession(t *testing.T) {
	d := network(t).Devices["bgp"]
	vrf := d.VRFs["default"]
	s := d.OutsideSession(vrf, netip.MustParseAddr("10.0.5.10"))
	got := fmt.Sprint(s.Peer.Address, s.LocalIP, s.LocalAS, s.RemoteIP, s.RemoteAS)
	equal(t, "a neighbour", got, "10.0.5.10/32 10.0.5.3 65001 10.0.5.10 65002")
	equal(t, "one of a range", d.OutsideSession(vrf, netip.MustParseAddr("10.0.5.99")), nil)
	equal(t, "a stranger", d.OutsideSession(vrf, netip.MustParseAddr("10.0.6.1")), nil)
}

func TestAComposedPolicyRestsOnItsOnePeer(t *testing.T) {
	d := network(t).Devices["bgp"]
	peers := d.VRFs["default"].BGP.Peers
	const first = "[bgp-peer 10.0.5.10, bgp-process bgp]"
	equal(t, "export", names(d.ComposersOf(peers[0].Unicast.ExportPolicy)), first)
	equal(t, "a written policy", names(d.ComposersOf("IN")), "[]")
	equal(t, "no peer's", names(d.ComposersOf("~OTHER~")), "[]")
	peers[0].Unicast.ImportPolicy = "~OTHER~"
	equal(t, "import", names(d.ComposersOf("~OTHER~")), first)
	peers[1].Unicast.ImportPolicy = "~OTHER~"
	equal(t, "shared", names(d.ComposersOf("~OTHER~")), "[]")
}

func TestAPortCarriesItsVLANsWhileItIsUp(t *testing.T) {
	for name, c := range map[string]struct {
		switching question.Switching
		down      bool
		untagged  int
		carried   []int
	}{
		"access":             {question.Switching{Native: 2}, false, 2, []int{2}},
		"a trunk":            {question.Switching{Trunk: true, Native: 1, Allowed: "1,3"}, false, 1, []int{1, 3}},
		"native not allowed": {question.Switching{Trunk: true, Native: 1, Allowed: "3"}, false, 0, []int{3}},
		"down":               {question.Switching{Trunk: true, Native: 1, Allowed: "1,3"}, true, 1, nil},
	} {
		port := model.Port{Interface: &ifg.Interface{Active: !c.down}, Switching: c.switching}
		equal(t, name, port.Untagged(), c.untagged)
		for vlan := 1; vlan <= 3; vlan++ {
			equal(t, fmt.Sprint(name, " in VLAN ", vlan), port.Carries(vlan), slices.Contains(c.carried, vlan))
		}
	}
}

func TestAPortKnowsItsWireAndItsBundle(t *testing.T) {
	d := network(t).Devices["ports"]
	port := func(name string) *model.Port { return d.Port(d.Interfaces["GigabitEthernet"+name]) }
	equal(t, "a subinterface's wire", port("0/0.5").Wire().Name, "GigabitEthernet0/0")
	equal(t, "a port's wire", port("0/1").Wire().Name, "GigabitEthernet0/1")
	equal(t, "a link's bundle", port("0/1").Bundle.Name, "Port-channel1")
	equal(t, "that of a link that is down", port("0/2").Bundle, nil)
}

func TestLinksJoinDevicesThatAreUpOnASubnet(t *testing.T) {
	equal(t, "links", network(t).Links(), [][2]string{{"bgp", "ports"}, {"bgp", "statics"}, {"ports", "statics"}})
}

func TestCrowdedSubnetsAndHostAddressesGiveNoLinks(t *testing.T) {
	for _, c := range []struct {
		address        string
		devices, links int
	}{{"10.0.0.1/24", 6, 15}, {"10.0.0.1/24", 7, 0}, {"10.0.0.1/32", 2, 0}} {
		iface := &ifg.Interface{Active: true, Addresses: []netip.Prefix{netip.MustParsePrefix(c.address)}}
		device := &model.Device{Device: &ifg.Device{Interfaces: map[string]*ifg.Interface{"a": iface, "b": iface}}}
		n := &model.Network{Devices: map[string]*model.Device{}}
		for i := range c.devices {
			n.Nodes = append(n.Nodes, fmt.Sprint("r", i))
			n.Devices[n.Nodes[i]] = device
		}
		equal(t, fmt.Sprint(c), len(n.Links()), c.links)
	}
}
