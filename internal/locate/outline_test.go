package locate

import (
	"strings"
	"testing"

	"bfcov/ifg"
)

// In each text, the management settings and no other lines have an M in the margin.
func TestManagementIsKnownAndNothingElseIs(t *testing.T) {
	for format, text := range map[string]string{
		"CISCO_IOS": `M ntp server 192.0.2.1
M no logging console
M service timestamps log uptime
  service routing protocols model multi-agent
  no service dhcp
  system mtu routing 1400
M alias exec r show ip route
M aaa authentication login default local
  aaa authorization network default group radius
  event-handler FLAP
   action bash /mnt/flash/shut
  daemon AGENT
  scheduler job name NIGHTLY
M line vty 0 4
M  transport input ssh
M  vrf MGMT
M  no
   no ip routing
   route outside 0.0.0.0 0.0.0.0 192.0.2.1
   no router ospf 1
   ip route 10.0.0.0 255.0.0.0 Null0
M banner motd #
M ip route 10.0.0.0 255.0.0.0 Null0
M #
  no ip routing
  crypto map VPN 10 ipsec-isakmp
   log all
   set peer 192.0.2.9`,
		"JUNIPER": `  system {
M     ntp { server 192.0.2.1; }
      default-address-selection;
      services {
M         ssh;
          dhcp-local-server { group g; }
      }
      internet-options { no-source-route; }
  }
  snmp { location here; } forwarding-options { helpers; }
  protocols {
      ospf {
M         traceoptions { flag all; }
      }
  }`,
		"FLAT_JUNIPER": `M set system time-zone UTC
  set event-options policy FLAP then change-configuration commands "delete protocols"`,
		"CISCO_ASA": `M aaa authentication ssh console LOCAL
  aaa authentication match WEB inside LOCAL
M banner motd keep out
  route outside 0.0.0.0 0.0.0.0 192.0.2.1
M banner motd kindly
  alias (inside) 10.1.1.1 192.0.2.1 255.255.255.255`,
		"PALO_ALTO": `M set deviceconfig system timezone UTC
  set service web protocol tcp port 80
  set service internal protocol tcp port 80
  set deviceconfig setting session tcp-reject-non-syn no`,
	} {
		marked := strings.Split(text, "\n")
		var lines []string
		for _, line := range marked {
			lines = append(lines, line[2:])
		}
		for i, line := range Outline(Source{Format: format, Lines: lines}) {
			if line.Management != (marked[i][0] == 'M') {
				t.Errorf("%s: %q has %+v", format, lines[i], line)
			}
		}
	}
}

func TestAnOutlineHasOwnersAndWhatDirectivesExclude(t *testing.T) {
	const text = `route-map M permit 10
 ! bfcov: ignore
 match ipv6 address L
 match tag 1
! bfcov: off
vlan 5
! bfcov: on
ntp master`
	clause := ifg.Key{Kind: ifg.KindClause, Name: "M 10"}
	same(t, formatIOS, Outline(sourceOf(formatIOS, text)), []Line{
		{Owner: clause, List: "M", Ignored: true},
		{Reason: Comment},
		{Reason: IPv6, Owner: clause, List: "M"},
		{Owner: clause, List: "M", Ignored: true},
		{Reason: Comment, Off: true},
		{Owner: ifg.Key{Kind: ifg.KindVLAN, Name: "5"}, List: "5", Off: true},
		{Reason: Comment},
		{Reason: Unmodelled, Management: true},
	})
}

func TestIgnoreTakesAnUnmodelledLineOnlyWhereThereIsNoTable(t *testing.T) {
	const text = "! bfcov: ignore\n}\nfan fast"
	same(t, "CISCO_ASA", Outline(sourceOf("CISCO_ASA", text)), []Line{
		{Reason: Comment}, {Reason: Syntax}, {Reason: Unmodelled, Ignored: true},
	})
	same(t, formatIOS, Outline(sourceOf(formatIOS, text)), []Line{
		{Reason: Comment}, {Reason: Unmodelled}, {Reason: Unmodelled},
	})
}
