package locate

import (
	"fmt"
	"slices"
	"strings"
	"testing"
)

func find(format, text string) map[string]string {
	found := map[string]string{}
	for _, it := range Find(Source{Format: format, Lines: strings.Split(text, "\n")}).Items {
		if len(it.Lines) > 0 {
			found[strings.Join(strings.Fields(fmt.Sprint(it.Kind, " ", it.VRF, " ", it.Name)), " ")] = fmt.Sprint(it.Lines)
		}
	}
	return found
}

func TestLayoutsThatTheScenariosLack(t *testing.T) {
	for name, c := range map[string]struct {
		format, text string
		want         map[string]string
	}{
		"an address family that is not indented": {"CISCO_IOS",
			"router bgp 1\n address-family ipv4 vrf A\n network 10.0.0.0\n exit-address-family\n network 172.16.0.0",
			map[string]string{"bgp-process default": "[1]", "bgp-process A": "[2]", "bgp-network A 10.0.0.0/8": "[3]", "bgp-network default 172.16.0.0/16": "[5]"}},
		"an interface under an unmodelled protocol": {"CISCO_IOS_XR",
			"mpls ldp\n interface Loopback0\ninterface Loopback0", map[string]string{"interface Loopback0": "[3]"}},
		"a multicast network": {"CISCO_IOS",
			"router bgp 1\n address-family ipv4 multicast\n  network 10.0.0.0", map[string]string{"bgp-process default": "[1]"}},
		"an EOS banner": {"ARISTA", "banner login\nip route 0.0.0.0/0 Null0\nEOF\nvlan 7", map[string]string{"vlan 7": "[4]"}},
		"an FRR route with its VRF last": {"CUMULUS_CONCATENATED",
			"ip route 10.0.0.0/8 1.1.1.1 vrf A", map[string]string{"static-route A 10.0.0.0/8 1.1.1.1 vrf A": "[1]"}},
		"a one-line IOS-XR condition": {"CISCO_IOS_XR",
			"route-policy P($x)\nif tag eq 1 then pass endif\ndrop\nend-policy",
			map[string]string{"policy-clause P": "[1]", "policy-clause P if 1": "[2]", "policy-clause P after 1": "[3]"}},
		"Junos strings and comments that hold punctuation": {"JUNIPER",
			"interfaces { /* } */\n lo0 {\n  description \"a; } b\"; # {\n }\n}", map[string]string{"interface lo0": "[2 3]"}},
		"a Junos group that one interface opts out of": {"FLAT_JUNIPER",
			"set groups G interfaces <ge-0/0/[01]> mtu 9000\nset apply-groups G\nset interfaces ge-0/0/0 disable\nset interfaces ge-0/0/1 apply-groups-except G",
			map[string]string{"interface ge-0/0/0": "[1 3]", "interface ge-0/0/1": "[4]"}},
		"a Junos statement that is deleted and set again": {"FLAT_JUNIPER",
			"set interfaces lo0 disable\ndelete interfaces lo0\nset interfaces lo0 mtu 99", map[string]string{"interface lo0": "[3]"}},
	} {
		if got := find(c.format, c.text); fmt.Sprint(got) != fmt.Sprint(c.want) {
			t.Errorf("%s: got %v, want %v", name, got, c.want)
		}
	}
}

func TestWithoutLeavesValidSyntax(t *testing.T) {
	for name, c := range map[string]struct {
		source Source
		text   string
		doomed []int
		want   string
	}{
		"a block goes with its unconsidered lines": {Source{Format: "CISCO_IOS"},
			"interface A\n ipv6 enable\ninterface B", []int{1}, "\n\ninterface B"},
		"a Junos block goes with its brace": {Source{Format: "JUNIPER"},
			"interfaces {\n a {\n  disable;\n }\n}", []int{2, 3}, "interfaces {\n\n\n\n}"},
		"an IOS-XR condition stays": {Source{Format: "CISCO_IOS_XR"},
			"route-policy P\n if tag eq 1 then\n  drop\n endif\nend-policy", []int{2, 3}, "route-policy P\n if tag eq 1 then\n\n endif\nend-policy"},
		"JSON loses its last comma": {Source{Format: "SONIC", Path: "a.json"},
			"{\"a\": 1,\n\"b\": 2\n}", []int{2}, "{\"a\": 1\n\n}"},
	} {
		c.source.Lines = strings.Split(c.text, "\n")
		doomed := map[int]bool{}
		for _, line := range c.doomed {
			doomed[line] = true
		}
		if got := strings.Join(Without(c.source, doomed, func(int) bool { return false }), "\n"); got != c.want {
			t.Errorf("%s: got %q, want %q", name, got, c.want)
		}
	}
}

// FuzzFind checks, on any text, that a line is considered exactly if an item owns it.
func FuzzFind(f *testing.F) {
	f.Add("router bgp 1\n neighbor G peer-group\n neighbor 1.1.1.1 default-originate\nbanner motd\n")
	f.Add("route-policy P\n if a then\n else\n endif\n endif\n elseif\nend-policy\nrouter static\n 1.0.0.0/8")
	f.Add("groups { G { interfaces { <*> { unit 0; } } } }\napply-groups G;\ninterfaces { a { description \"x\n; } } } }")
	f.Add("set routing-options static route 1.0.0.0/8 next-hop\ndeactivate routing-options\nset groups\nset groups G")
	f.Add("{\"PORT\": {\"a\": {}, \"b\": [1,\n{")
	f.Add("policy-map type inspect\n class\nip nat inside source\ninterface\n\x00")
	f.Fuzz(func(t *testing.T, text string) {
		lines := strings.Split(text, "\n")
		if outline := Outline(Source{Format: "CISCO_ASA", Lines: lines}); len(outline) != len(lines) {
			t.Fatalf("%d lines have an outline of %d", len(lines), len(outline))
		}
		for _, format := range []string{"CISCO_IOS", "CISCO_IOS_XR", "CUMULUS_CONCATENATED", "JUNIPER", "SONIC"} {
			source := Source{Format: format, Path: "config_db.json", Lines: lines}
			result, owned := Find(source), map[int]bool{}
			for _, it := range result.Items {
				for _, line := range it.Lines {
					owned[line] = true
				}
			}
			for i, reason := range result.Reasons {
				if (reason == Considered) != owned[i+1] {
					t.Fatalf("%s: line %d has reason %q, and owned is %v", format, i+1, reason, owned[i+1])
				}
			}
			for i, line := range Outline(source) {
				if line.Reason != result.Reasons[i] || line.Management && line.Reason != Unmodelled {
					t.Fatalf("%s: line %d has reason %q, and the outline %+v", format, i+1, result.Reasons[i], line)
				}
			}
			if kept := Without(source, owned, func(int) bool { return true }); format != "SONIC" && !slices.Equal(kept, lines) {
				t.Fatalf("%s: spared lines were changed to %q", format, kept)
			}
		}
	})
}
