package locate

import (
	"net/netip"
	"strings"
	"testing"

	"bfcov/ifg"
)

func TestHostnamesComeLastFirst(t *testing.T) {
	lines := []string{
		"hostname a", "switchname b", "    host-name c;", `set system host-name "d"`, ` "hostname": "e",`,
		"! hostname no", "hostname", "logging hostname no",
	}
	same(t, "the file", Hostnames(lines), []string{"e", "d", "c", "b", "a"})
}

func TestAnEntryStartsAtItsActionOrItsPrefix(t *testing.T) {
	ten := netip.MustParsePrefix("10.0.0.0/9")
	for _, c := range []struct {
		kind ifg.Kind
		line string
		want ListEntry
	}{
		{ifg.KindPrefixList, "ip prefix-list P permit 10.0.0.0/9 le 24", ListEntry{"permit 10.0.0.0/9 le 24", ten}},
		{ifg.KindPrefixList, "deny\t10.0.0.0/9", ListEntry{"deny 10.0.0.0/9", ten}},
		{ifg.KindPrefixList, "  10.0.0.0/9 ge 24,", ListEntry{"10.0.0.0/9 ge 24", ten}},
		{ifg.KindPrefixList, "prefix-list P 10.0.0.0/9;", ListEntry{"10.0.0.0/9", ten}},
		{ifg.KindPrefixList, "ip prefix-list P", ListEntry{}},
		{ifg.KindPrefixList, "permit ::/0", ListEntry{}},
		{ifg.KindPrefixList, "ip prefix-list P description permit 10.0.0.0/9", ListEntry{}},
		{ifg.KindPrefixList, " remark 10.0.0.0/9", ListEntry{}},
		{ifg.KindCommunityList, "ip community-list 1 deny 1:1", ListEntry{Text: "deny 1:1"}},
		{ifg.KindCommunityList, "community C members 1:1;", ListEntry{}},
		{ifg.KindASPathList, "permit ^$", ListEntry{Text: "permit ^$"}},
		{ifg.KindACLEntry, "permit 10.0.0.0/9", ListEntry{}},
	} {
		got, ok := EntryOf(c.kind, c.line)
		same(t, c.line, got, c.want)
		same(t, c.line, ok, c.want.Text != "")
	}
}

func TestALineAloneHasAReason(t *testing.T) {
	lines := []string{" ", " ! a", "#", " }", "{}", "next", " end", "exit", "exit now", "a {"}
	want := []Reason{Blank, Comment, Comment, Syntax, Syntax, Syntax, Syntax, Syntax, Unmodelled, Unmodelled}
	same(t, "the lines", Reasons(lines), want)
}

func TestAPrefixIsReadInEachOfItsForms(t *testing.T) {
	const none = "invalid Prefix"
	for _, c := range []struct {
		text, want string
		used       int
	}{
		{"10.1.2.3/16 255.0.0.0", "10.1.0.0/16", 1},
		{"10.1.2.3 255.255.0.0", "10.1.0.0/16", 2},
		{"10.1.2.3 255.255.0.0 255.0.0.0", "10.1.0.0/16", 2},
		{"10.1.2.3 mask 255.255.0.0", "10.1.0.0/16", 3},
		{"10.1.2.3 netmask 255.255.0.0", "10.1.0.0/16", 3},
		{"10.1.2.3 mask", "10.0.0.0/8", 1},
		{"10.1.2.3 ::1", "10.0.0.0/8", 1},
		{"127.1.2.3", "127.0.0.0/8", 1},
		{"128.1.2.3", "128.1.0.0/16", 1},
		{"192.1.2.3", "192.1.2.0/24", 1},
		{"224.1.2.3", "224.1.2.0/24", 1},
		{"0.0.0.0", "0.0.0.0/0", 1},
		{"::1", none, 0},
		{"any", none, 0},
		{"", none, 0},
	} {
		prefix, used := Prefix(strings.Fields(c.text))
		if prefix.String() != c.want || used != c.used {
			t.Errorf("%q gives %v in %d words, want %s in %d", c.text, prefix, used, c.want, c.used)
		}
	}
}

func TestIPv6IsToldByAKeywordOrAnAddress(t *testing.T) {
	for _, text := range []string{
		"ipv6", "inet6", "vpnv6", "ospf3", "ospfv3", "ipv6-unicast", "inet6-vpn", "A.inet6.0", "a ::1", "::/0,", "::1,",
	} {
		same(t, text, aboutIPv6(strings.Fields(text)), true)
	}
	for _, text := range []string{"inet", "1:2:3", "1:2", "10.0.0.1", "name ipv6", "remark ::1", "location ipv6"} {
		same(t, text, aboutIPv6(strings.Fields(text)), false)
	}
}

func TestHintsTellWhatTextMayBeAbout(t *testing.T) {
	for _, c := range []struct {
		hint    func(string) bool
		yes, no []string
	}{
		{NamesFormat, []string{"!RANCID-CONTENT-TYPE: a", "!BATFISH_FORMAT: a", "# BATFISH FLAT"},
			[]string{"! BATFISH"}},
		{SetsHostname, []string{"hostname a", "set system host-name a", "switchname a"}, []string{"hostnames"}},
		{HasIPv4Address, []string{"10.0.0.1", " ip address 10.0.0.1/8"}, []string{"version 15.2.1", "v1.2.3.4"}},
		{
			SwitchesOthers,
			[]string{"a /*", "*/", "deactivate a", "activate a", "delete a",
				" vrf A", "address-family a", "inactive: a"},
			[]string{"neighbor a activate ", "vrf-table 1"},
		},
		{NeedsIPv6, []string{"family inet6", "match ipv6", "2001:db8::/32"}, []string{"10.0.0.0/8", "community 1:2"}},
		{
			NeedsOtherProtocol,
			[]string{"match source-protocol a", "protocol static", "protocol [ ospf",
				"match interface", "from interface"},
			[]string{"from protocol bgp", "set interface a"},
		},
	} {
		for _, text := range c.yes {
			same(t, text, c.hint(text), true)
		}
		for _, text := range c.no {
			same(t, text, c.hint(text), false)
		}
	}
}

func TestOnlyCiscoAndAristaNeedAFormatComment(t *testing.T) {
	for format, want := range map[string]string{
		formatNXOS: "!BATFISH_FORMAT: CISCO_NX\n", formatEOS: "!BATFISH_FORMAT: ARISTA\n", formatJunos: "",
	} {
		same(t, format, FormatComment(format), want)
	}
}
