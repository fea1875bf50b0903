package locate

import (
	"slices"
	"strings"
	"testing"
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
   ip route 10.0.0.0 255.0.0.0 Null0
M banner motd #
M ip route 10.0.0.0 255.0.0.0 Null0
M #
  no ip routing
  crypto map VPN 10 ipsec-isakmp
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

func TestDirectivesThatMislead(t *testing.T) {
	lines := []string{"! bfcov: on", "! bfcov: of", "# bfcov ignore", "! checked with bfcov: see the wiki", "! bfcov: off", "! BFCOV: ignore"}
	var got []int
	for _, mistake := range ReadDirectives(lines, func(int) bool { return false }).Mistakes {
		got = append(got, mistake.Line)
	}
	if want := []int{1, 2, 3, 6, 5}; !slices.Equal(got, want) {
		t.Errorf("got mistakes on lines %v, want %v", got, want)
	}
}
