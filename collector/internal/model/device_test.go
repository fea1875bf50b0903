package model

import (
	"fmt"
	"net/netip"
	"slices"
	"strings"
	"testing"

	"bfcov/collector/internal/gap"
	"bfcov/ifg"
	"bfcov/internal/locate"
	"bfcov/internal/question"
)

// located returns a device that has the elements of some text, and an empty default VRF.
func located(format, text string, definitions ...locate.Structure) (*Device, *ifg.VRF) {
	d := newDevice(question.Node{Name: "r", Format: format})
	d.files = []*File{{Path: "r.cfg", Format: format, Lines: strings.Split(text, "\n")}}
	d.names = namesOf([]question.Interface{{Name: "Loopback0"}})
	d.locate(&inputs{definitions: map[string][]locate.Structure{"r.cfg": definitions}})
	d.addVRF(question.VRF{Name: ifg.DefaultVRF})
	return d, d.VRFs[ifg.DefaultVRF]
}

// expectLines takes 0 for an element that was not found.
func expectLines(t *testing.T, what string, elements []*ifg.Element, want ...int) {
	t.Helper()
	var got []int
	for _, e := range elements {
		if e.File == "" {
			got = append(got, 0)
		}
		got = append(got, e.Lines...)
	}
	if !slices.Equal(got, want) {
		t.Errorf("%s: got lines %v, want %v", what, got, want)
	}
}

func TestARangeIsTheInterfacesThatBatfishDefinesOnItsLine(t *testing.T) {
	names := namesOf([]question.Interface{
		{Name: "Ethernet1", DeclaredNames: []string{"Up Link", "Ethernet2"}}, {Name: "Ethernet2"}, {Name: "Ethernet3"},
	})
	definitions := []locate.Structure{
		{Type: "interface", Name: "Ethernet2", Lines: []int{1}},
		{Type: "interface", Name: "Ethernet1", Lines: []int{0, 1}},
		{Type: "interface", Name: "Ethernet9", Lines: []int{1}},
		{Type: "interface", Name: "Ethernet3", Lines: []int{2}},
		{Type: "vlan", Name: "Ethernet3", Lines: []int{1}},
	}
	for _, c := range []struct {
		name string
		line int
		want string
	}{
		{"Et1-2", 1, "[Ethernet1 Ethernet2]"}, {"Et1-2", 0, "[]"},
		{"Ethernet2", 1, "[Ethernet2]"}, {"uplink", 1, "[Ethernet1]"},
	} {
		if got := fmt.Sprint(names.all(c.name, c.line, definitions)); got != c.want {
			t.Errorf("%s on line %d: got %s, want %s", c.name, c.line, got, c.want)
		}
	}
}

func TestWhatTheTextLacksGetsAStandIn(t *testing.T) {
	d, vrf := located("CISCO_IOS", "router bgp 1")
	prefix := netip.MustParsePrefix("10.0.0.0/8")
	d.buildStatics(vrf, []question.StaticRoute{{Prefix: prefix}})
	expectLines(t, "a static route", vrf.Statics[prefix][0].Config, 0)
	expectLines(t, "an aggregate", d.aggregateConfig(vrf, prefix), 0)
	expectLines(t, "a peer", d.peerStatements(vrf, question.Peer{Name: "10.0.0.1"}), 0)
	expectLines(t, "a default route", d.defaultOriginate(vrf, "10.0.0.1", nil), 0)
	expectLines(t, "an IGP", d.addIGP(vrf, ifg.OSPF, question.IGPProcess{ID: "1"}).Config, 0)
}

func TestAnAggregateUnderBGPRestsOnTheProcess(t *testing.T) {
	d, vrf := located("CISCO_IOS", "router bgp 1\n aggregate-address 10.0.0.0 255.0.0.0")
	expectLines(t, "the aggregate", d.aggregateConfig(vrf, netip.MustParsePrefix("10.0.0.0/8")), 2, 1)
}

func TestAStatementMayStandForSeveralPeers(t *testing.T) {
	d, vrf := located("FLAT_JUNIPER", `set protocols bgp group G allow [ 10.1.0.0/16 10.2.0.0/16 ]
set protocols bgp group G dynamic-neighbor D peer-auto-discovery interface ge-0/0/0.0
set protocols bgp group G neighbor 10.0.0.1
set routing-instances A protocols bgp group G allow [ 10.3.0.0/16 10.2.0.0/16 ]`)
	for name, want := range map[string][]int{
		"10.2.0.0/16": {1}, "ge-0/0/0.0": {2}, "10.9.0.0/16": {1, 2}, "10.0.0.2": {0},
	} {
		expectLines(t, name, d.peerStatements(vrf, question.Peer{Name: name, Group: "G"}), want...)
	}
}

func TestOnlyIOSDeclaresANeighbourOutsideItsVRF(t *testing.T) {
	for format, want := range map[string][]int{"CISCO_IOS": {4, 2}, "ARISTA": {4}} {
		d, vrf := located(format, "router bgp 1\n neighbor 10.0.0.1 shutdown\n vrf A\n  neighbor 10.0.0.1 activate")
		peer := question.Peer{Name: "10.0.0.1"}
		expectLines(t, format, d.peerStatements(&ifg.VRF{Name: "A"}, peer), want...)
		expectLines(t, format+" outside", d.peerStatements(vrf, peer), 2)
	}
}

func TestADefaultRouteComesFromTheNearestGroup(t *testing.T) {
	d, vrf := located("CISCO_NX", `router bgp 1
 template peer FAR
  default-originate
 template peer NEAR
  inherit peer FAR
  default-originate
 template peer PLAIN
  inherit peer FAR
 neighbor 10.0.0.1
  inherit peer NEAR
 neighbor 10.0.0.2
  inherit peer PLAIN`)
	for name, want := range map[string]int{"10.0.0.1": 6, "10.0.0.2": 3} {
		statements := d.peerStatements(vrf, question.Peer{Name: name})
		expectLines(t, name, d.defaultOriginate(vrf, name, statements), want)
	}
}

func TestANetworkStatementIsTheClosestOfItsOwnProcessAndArea(t *testing.T) {
	d, vrf := located("CISCO_IOS", `router ospf 1 vrf A
 network 10.0.0.1 0.0.0.0 area 0
router eigrp 1
 network 10.0.0.1 0.0.0.0
router ospf 2
 network 10.0.0.1 0.0.0.0 area 0
router ospf 1
 network 10.0.0.1 0.0.0.0 area 1
 network 0.0.0.0 255.255.255.255 area 0
 network 10.0.0.0 0.0.0.255 area 0
 network 10.0.0.1 0.0.0.255 area 0
 network 10.1.0.0 0.0.0.255 area 2`)
	process := d.addIGP(vrf, ifg.OSPF, question.IGPProcess{ID: "1"})
	expectLines(t, "the process", process.Config, 7)
	for _, c := range []struct {
		area, primary string
		want          int
	}{{"0", "10.0.0.1/8", 10}, {"0", "11.0.0.1/8", 9}, {"2", "11.0.0.1/8", 12}} {
		addresses := []netip.Prefix{netip.MustParsePrefix(c.primary), netip.MustParsePrefix("10.1.0.1/24")}
		enabled := &ifg.IGPInterface{Interface: &ifg.Interface{Addresses: addresses}, Process: process, Area: c.area}
		expectLines(t, fmt.Sprint(c), d.networkStatement(enabled), c.want)
	}
}

func TestAnUnnumberedInterfaceBorrowsAnAddressThatItShares(t *testing.T) {
	d, _ := located("CISCO_IOS", "interface Loopback0\ninterface Tunnel1\n ip unnumbered Loopback0")
	addresses := []netip.Prefix{netip.MustParsePrefix("10.0.0.1/32")}
	d.buildInterfaces([]question.Interface{
		{Name: "Loopback0", VRF: ifg.DefaultVRF, Addresses: addresses},
		{Name: "Stray", VRF: "none"},
		{Name: "Tunnel1", VRF: ifg.DefaultVRF, Addresses: addresses},
	})
	expectLines(t, "the tunnel", d.Interfaces["Tunnel1"].Config, 2, 3, 1)
	if d.Interfaces["Stray"] != nil {
		t.Error("an interface of no VRF was built")
	}
}

func TestATrackOfAMissingInterfaceFails(t *testing.T) {
	d, _ := located("CISCO_IOS", "")
	if !d.track(question.Track{Interface: "Ethernet9"}).Negate {
		t.Error("it watches nothing, and so succeeds")
	}
}

func TestATrackKeepsItsRIB(t *testing.T) {
	d, _ := located("CISCO_IOS", "")
	if got := d.track(question.Track{RIB: ifg.BGPRIB}).RIB; got != ifg.BGPRIB {
		t.Errorf("it watches the %s RIB", got)
	}
}

func TestAPacketPolicyMayBeAFilterBetweenTildes(t *testing.T) {
	d, _ := located("CISCO_IOS_XR", "ipv4 access-list A\n 10 permit ipv4 any any\nroute-policy A\nend-policy")
	d.buildPacketPolicies(interfaceSettings{
		{Name: "1"}: {PacketPolicy: "~ABF~A~"}, {Name: "2"}: {PacketPolicy: "A"}, {Name: "3"}: {PacketPolicy: "B"},
	})
	if got := fmt.Sprint(d.PacketPolicies); got != "map[A:[{[] [A]}] ~ABF~A~:[{[] [A]}]]" {
		t.Errorf("got %s", got)
	}
}

func TestAMemberIsFiledUnderBatfishsNameByALineOfItsOwn(t *testing.T) {
	const aclLine = "extended ipv4 access-list line"
	d, _ := located("CISCO_IOS", "ip access-list extended A\n permit tcp any any\n deny ip any any\nvlan 7",
		locate.Structure{Type: aclLine, Name: "alias", Lines: []int{1, 4, 3, 2}},
		locate.Structure{Type: aclLine, Name: "A: permit tcp any any", Lines: []int{3}},
		locate.Structure{Type: "extended ipv4 access-list", Name: "whole", Lines: []int{2}})
	expectLines(t, "another name", d.Named(ifg.KindACLEntry, "alias"), 1, 3)
	expectLines(t, "the same name", d.Named(ifg.KindACLEntry, "A: permit tcp any any"), 1, 2)
	expectLines(t, "no member", d.Named(ifg.KindACLEntry, "whole"))
}

func TestALeakNeedsTwoVRFs(t *testing.T) {
	d, vrf := located("FLAT_JUNIPER", "")
	d.buildLeaks(vrf, question.VRF{
		Leaks:     []question.Leak{{From: "none"}},
		RIBGroups: []question.RIBGroup{{Into: []string{"none", ifg.DefaultVRF}}},
	})
	if len(vrf.Leaks) > 0 {
		t.Errorf("got %d leaks", len(vrf.Leaks))
	}
}

func TestBGPKeepsTheSettingsThatFewVendorsHave(t *testing.T) {
	d, vrf := located("CISCO_IOS", "")
	d.buildBGP(vrf, &question.BGPProcess{
		TableMap: "T", ResolutionPolicy: "R", Neighbors: []question.Peer{{Name: "10.0.0.1", OverridesAS: true}},
	})
	if bgp := vrf.BGP; bgp.TableMap != "T" || bgp.ResolutionPolicy != "R" || !bgp.Peers[0].OverridesAS {
		t.Errorf("got %+v with %+v", bgp, bgp.Peers[0])
	}
}

func TestAFileThatBatfishDoesNotListHasNoDeviceAndNoGap(t *testing.T) {
	const name = "r__configs__r.cfg"
	n := &Network{Nodes: []string{name}, Devices: map[string]*Device{name: newDevice(question.Node{Name: name})}}
	in := &inputs{
		gaps:     &gap.List{},
		contents: map[string][]byte{"configs/r.cfg": []byte("hostname r"), "configs/ignored.cfg": []byte("text")},
		statuses: map[string]question.ParseStatus{"configs/ignored.cfg": {Status: "IGNORED"}},
	}
	n.assignFiles(in)
	if len(n.Files)+len(in.gaps.All()) > 0 {
		t.Errorf("got files %v and gaps %v", n.Files, in.gaps.All())
	}
}
