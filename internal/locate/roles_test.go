package locate

import (
	"net/netip"
	"reflect"
	"strings"
	"testing"

	"bfcov/ifg"
)

const (
	formatIOS     = "CISCO_IOS"
	formatNXOS    = "CISCO_NX"
	formatEOS     = "ARISTA"
	formatXR      = "CISCO_IOS_XR"
	formatCumulus = "CUMULUS_CONCATENATED"
	formatJunos   = "JUNIPER"
	formatSONiC   = "SONIC"
)

func same(t *testing.T, subject string, got, want any) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Errorf("%q gives\n%+v, want\n%+v", subject, got, want)
	}
}

func statementsIn(result *Result) []Statement {
	var all []Statement
	for _, it := range result.Items {
		all = append(all, it.Statements...)
	}
	return all
}

// rolesIn returns the attributes of all statements with one role.
func rolesIn[R Role](format, text string) []R {
	var all []R
	for _, it := range Find(sourceOf(format, text)).Items {
		all = append(all, All[R](it)...)
	}
	return all
}

func at(role Role, lines ...int) Statement { return Statement{role, lines} }

func TestStatementsGetTheirRolesAndLines(t *testing.T) {
	for _, c := range []struct {
		format, text string
		want         []Statement
	}{
		{formatIOS, "interface Tu0\n tunnel source Lo 0", []Statement{at(TunnelSource{"Loopback0"}, 2)}},
		{formatEOS, "interface Tu0\n tunnel source interface Lo0", []Statement{at(TunnelSource{"Loopback0"}, 2)}},
		{formatIOS, "interface Tu0\n tunnel source 10.0.0.1", nil},
		{formatIOS, "interface Tu0\n description tunnel source Lo0", nil},
		{formatXR, "interface Gi0/1\n ipv4 unnumbered Lo0", []Statement{at(Unnumbered{"Loopback0"}, 2)}},
		{formatIOS, "interface Gi0/1\n ip ospf cost 5\n ip ospf 1 area 0", []Statement{at(OSPFArea{}, 3)}},
		{formatNXOS, "interface Gi0/1\n ip router ospf A area 0", []Statement{at(OSPFArea{}, 2)}},
		{formatIOS, "interface Gi0/1\n no ip ospf 1 area 0", nil},
		{formatNXOS, "interface nve1\n source-interface Lo0\n member vni 900 associate-vrf",
			[]Statement{at(VNI{"900"}, 3), at(VXLANSource{"Loopback0"}, 2)}},
		{formatEOS, "interface Vxlan1\n vxlan vrf RED vni 900", []Statement{at(VNI{"900"}, 2), at(VXLANVRF{"RED"}, 2)}},
		{formatNXOS, "vlan 9,20-22\n vn-segment 900", []Statement{at(VLANs{"9,20-22"}, 1, 2), at(VNI{"900"}, 2)}},
		{formatNXOS, "evpn\n vni 900 l2", []Statement{at(VNI{"900"}, 2)}},
		{formatEOS, "router bgp 1\n neighbor interface Et1-2 peer-group G", []Statement{at(PeerGroup{"G"}, 2)}},
		{formatNXOS, "router bgp 1\n neighbor 10.0.0.0/8\n  inherit peer G", []Statement{at(PeerGroup{"G"}, 3)}},
		{formatXR, "router bgp 1\n neighbor 10.0.0.0/8\n  use neighbor-group G", []Statement{at(PeerGroup{"G"}, 3)}},
		{formatNXOS, "router eigrp A\n autonomous-system 7", []Statement{at(AutonomousSystem{"7"}, 2)}},
		{formatIOS, "route-map M deny 020\n match tag 1", []Statement{at(Sequence{20}, 1, 2)}},
		{formatXR, "route-policy P\n if tag eq 1 then pass endif\nend-policy", nil},
		{formatIOS, "zone-pair security P source A destination B", []Statement{at(ZonePair{"A", "B"}, 1)}},
		{formatCumulus, "iface br\n bridge-ports swp1", []Statement{at(Bridge{}, 2)}},
		{formatIOS, "interface br\n bridge-ports swp1", nil},
		{formatCumulus, "iface vx\n vxlan-id 900\n bridge-access 9\n ip ospf area 0",
			[]Statement{at(OSPFArea{}, 4), at(BridgeAccess{9}, 3), at(VNI{"900"}, 2)}},
		{formatSONiC, "route-map M permit 5", []Statement{at(Sequence{5}, 1)}},
		{formatJunos, "set interfaces a unit 0 family inet unnumbered-address lo0.0",
			[]Statement{at(Unnumbered{"lo0.0"}, 1)}},
		{formatJunos, "set interfaces a unit 0 family iso\nset interfaces a unit 0 family iso address 49.1",
			[]Statement{at(ISOAddress{}, 2)}},
		{formatJunos, "vlans {\n blue {\n  vlan-id 9;\n  vxlan { vni 900; }\n }\n}",
			[]Statement{at(VLANs{"9"}, 3), at(VNI{"900"}, 4)}},
		{formatJunos, "set vlans 7 vlan-id 9", []Statement{at(VLANs{"7"}, 1)}},
		{formatJunos, "set protocols bgp group G allow [ 10.0.0.0/8 11.0.0.0/8 ]",
			[]Statement{at(PeerGroup{"G"}, 1), at(Neighbors{"10.0.0.0/8"}, 1), at(Neighbors{"11.0.0.0/8"}, 1)}},
		{formatJunos, "set protocols bgp group G dynamic-neighbor N peer-auto-discovery interface a.0",
			[]Statement{at(PeerGroup{"G"}, 1), at(Neighbors{"a.0"}, 1)}},
		{formatJunos, "set routing-options static defaults preference 9", nil},
	} {
		same(t, c.text, statementsIn(Find(sourceOf(c.format, c.text))), c.want)
	}
}

func TestASONiCVLANHasItsNumberInItsName(t *testing.T) {
	source := sourceOf(formatSONiC, `{"VLAN": {"Vlan10": {}, "Vlan10b": {}, "MyVlan11": {}}}`)
	source.Path = "config_db.json"
	same(t, source.Lines[0], statementsIn(Find(source)), []Statement{at(VLANs{"10"}, 1)})
}

func TestRolesAreFoundByTypeAndByValue(t *testing.T) {
	it := &Item{Statements: []Statement{at(Bridge{}), at(VNI{"1"}), at(VNI{"2"})}}
	same(t, "All", All[VNI](it), []VNI{{"1"}, {"2"}})
	if first, ok := First[VNI](it); !ok || first.Number != "1" {
		t.Errorf("the first VNI is %v, %v", first, ok)
	}
	if _, ok := First[Sequence](it); ok {
		t.Error("it has a sequence")
	}
	same(t, "Has", []bool{Has(it, VNI{"2"}), Has(it, VNI{"3"}), Has(it, AutonomousSystem{"2"})},
		[]bool{true, false, false})
}

func TestStaticRoutesHaveANextHopAndADistance(t *testing.T) {
	const gi1 = "GigabitEthernet0/1"
	ip := netip.MustParseAddr("1.1.1.1")
	for rest, want := range map[string]StaticRoute{
		"1.1.1.1":                 {NextHop: ifg.NextHop{IP: ip}, Distance: 1},
		"1.1.1.1/32 2.2.2.2":      {NextHop: ifg.NextHop{IP: ip}, Distance: 1},
		"Gi0/1 1.1.1.1 255":       {NextHop: ifg.NextHop{IP: ip, Interface: gi1}, Distance: 255},
		"1.1.1.1 Gi 0/1":          {NextHop: ifg.NextHop{IP: ip, Interface: gi1}, Distance: 1},
		"Gi0/1 Gi0/2":             {NextHop: ifg.NextHop{Interface: gi1}, Distance: 1},
		"uplink 5":                {NextHop: ifg.NextHop{Interface: "uplink"}, Distance: 5},
		"Null0 name Gi0/1":        {Distance: 1},
		"Null0 description Gi0/1": {Distance: 1},
		"Null0 tag 7 9":           {Distance: 9},
		"Null0 track 7":           {Distance: 1, Tracked: true},
		"Null0 metric 7 name 8":   {Distance: 1},
		"Null0 table 7 label 8":   {Distance: 1},
		"Null0 256":               {Distance: 1},
		"7":                       {Distance: 7},
	} {
		want.Prefix = netip.MustParsePrefix("10.1.0.0/16")
		same(t, rest, rolesIn[StaticRoute](formatIOS, "ip route 10.1.0.0 255.255.0.0 "+rest), []StaticRoute{want})
	}
}

func TestEachJunosNextHopIsARoute(t *testing.T) {
	const text = "set routing-options static route 10.0.0.0/8 next-hop [ 1.1.1.1 lo0.0 ]"
	prefix := netip.MustParsePrefix("10.0.0.0/8")
	same(t, text, rolesIn[StaticRoute](formatJunos, text), []StaticRoute{
		{Prefix: prefix, Distance: 1},
		{Prefix: prefix, Distance: 1, NextHop: ifg.NextHop{IP: netip.MustParseAddr("1.1.1.1")}},
		{Prefix: prefix, Distance: 1, NextHop: ifg.NextHop{Interface: "lo0.0"}},
	})
}

func TestNetworkStatementsHaveARangeAndAnArea(t *testing.T) {
	for text, want := range map[string][]IGPNetwork{
		"router ospf 1\n network 10.0.1.0 0.0.0.255 area 0.0.1.0": {{"1", "256", 0x0a000100, 0xff}},
		"router ospf\n network 10.0.1.9/30 area 2":                {{"", "2", 0x0a000108, 3}},
		"router eigrp 5\n network 10.0.1.1 0.255.0.0":             {{"5", "", 0x0a000101, 0xff0000}},
		"router rip\n network 172.16.1.0":                         {{"", "", 0xac100000, 0xffff}},
		"router ospf 1\n network 10.0.0.0 area":                   {{"1", "", 0x0a000000, 0xffffff}},
		"router ospf 1\n area 1 stub":                             nil,
	} {
		same(t, text, rolesIn[IGPNetwork](formatIOS, text), want)
	}
}

// spans reads addresses, and ranges written as "first-last".
func spans(texts ...string) []ifg.AddressRange {
	var all []ifg.AddressRange
	for _, text := range texts {
		ends := strings.Split(text, "-")
		first, last := ends[0], ends[len(ends)-1]
		all = append(all, ifg.AddressRange{First: netip.MustParseAddr(first), Last: netip.MustParseAddr(last)})
	}
	return all
}

func TestCiscoNATRulesTellWhatTheyRewrite(t *testing.T) {
	const pools = "\nip nat pool P 1.1.1.1 1.1.1.9 netmask 255.255.255.0" +
		"\nip nat pool Q 2.2.2.1 2.2.2.9 prefix-length 24\nobject-group network O\n host 3.3.3.3"
	static := func(from, to string) NAT {
		return NAT{Source: true, Static: true, From: spans(from), To: spans(to)}
	}
	subnets := static("10.0.0.0-10.0.0.255", "1.1.1.0-1.1.1.255")
	for rule, want := range map[string]NAT{
		"source list 1 pool P":             {Source: true, ACL: "1", To: spans("1.1.1.1-1.1.1.9")},
		"destination access-list L pool Q": {Destination: true, ACL: "L", To: spans("2.2.2.1-2.2.2.9")},
		"source list 1 interface Gi0/1":    {Source: true, ACL: "1", Interface: "GigabitEthernet0/1"},
		"source 10.0.0.9 object-group O":   {Source: true},
		"source static":                    {Source: true, Static: true},
		"source static 10.0.0.9 interface Lo0": {
			Source: true, Static: true, From: spans("10.0.0.9"), Interface: "Loopback0",
		},
		"source static tcp 10.0.0.9 8 1.1.1.9 8":               static("10.0.0.9", "1.1.1.9"),
		"source static 10.0.0.9 1.1.1.9 /x":                    static("10.0.0.9", "1.1.1.9"),
		"source static network 10.0.0.9 1.1.1.0 /24":           subnets,
		"source static network 10.0.0.0 1.1.1.0 255.255.255.0": subnets,
	} {
		same(t, rule, rolesIn[NAT](formatIOS, "ip nat inside "+rule+pools), []NAT{want})
	}
}

func TestJunosNATRulesTellWhatTheyRewrite(t *testing.T) {
	const text = `security { nat {
		source {
			pool P { address { 1.1.1.1/32 to 1.1.1.9/32; 2.2.2.0/30; } }
			rule-set S { rule R {
				match { source-address [ 10.0.0.0/24 10.0.1.1 ]; destination-address 9.9.9.9/32; }
				then { source-nat { pool P; } }
			} }
		}
		destination { rule-set S { rule R {
			match { source-address 9.9.9.9/32; destination-address 3.3.3.3/32; }
		} } }
		static { rule-set S { rule R {
			match { destination-address 4.4.4.4/32; }
			then { static-nat { prefix { 10.0.0.4/32; } } }
		} } }
	} }`
	same(t, "the rules", rolesIn[NAT](formatJunos, text), []NAT{
		{Source: true, From: spans("10.0.0.0-10.0.0.255", "10.0.1.1"), To: spans("1.1.1.1-1.1.1.9", "2.2.2.0-2.2.2.3")},
		{Destination: true, From: spans("3.3.3.3")},
		{Destination: true, Static: true, From: spans("4.4.4.4"), To: spans("10.0.0.4")},
	})
}
