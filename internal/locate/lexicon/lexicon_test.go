package lexicon

import (
	"strings"
	"testing"
)

var unmark = strings.NewReplacer("<prose>", "", "<unknown>", "", "<secret>", "")

// marked writes a line with a mark where prose starts, and one where it stops being understood.
func marked(line string, r Reading) string {
	text := line[:r.Prose]
	if r.Prose < r.Understood {
		text += "<prose>" + line[r.Prose:r.Understood]
	}
	switch {
	case r.Secret:
		text += "<secret>"
	case r.Understood < len(line):
		text += "<unknown>"
	}
	return text + line[r.Understood:]
}

// check reads each text as a file, and compares that with its marks.
func check(t *testing.T, texts ...string) {
	t.Helper()
	for _, text := range texts {
		want := strings.Split(text, "\n")
		lines := strings.Split(unmark.Replace(text), "\n")
		for i, reading := range Read(lines) {
			if got := marked(lines[i], reading); got != want[i] {
				t.Errorf("line %d of %.60q: got %q, want %q", i+1, text, got, want[i])
			}
		}
	}
}

func TestKeywordsTheirNamesAndValuesAreUnderstood(t *testing.T) {
	check(t,
		"",
		" \t",
		"no ip address 10.0.0.1 255.255.255.0 secondary",
		"hostname Tulip",
		"hostname Tulip <unknown>Rose",
		"mtu <unknown>Tulip 1500",
		"mtu set <unknown>Tulip",
		"ip policy route-map Tulip",
		"track interface Tulip",
		"interface TRACK <unknown>Tulip",
		"vlans [ Tulip Rose ] <unknown>Lily",
		"vlans [Tulip Rose] <unknown>Lily",
		"mtu [ <unknown>Tulip ]",
		`interface "Tulip \" Rose" <unknown>Lily`,
		"<unknown>Tulip 1500",
	)
}

func TestAPlainFirstWordIsShownThoughItIsUnknown(t *testing.T) {
	check(t,
		"frobnicate <unknown>1500",
		"set frobnicate <unknown>1500",
		"frob-nicate",
		"<unknown>frobnicate",
		"<unknown>frob1 1500",
		"<unknown>-frob 1500",
		"mtu <unknown>frobnicate 1500",
		strings.Repeat("a", 40)+" <unknown>1500",
		"<unknown>"+strings.Repeat("a", 41)+" 1500",
	)
}

func TestWhatFollowsASensitiveWordIsASecret(t *testing.T) {
	check(t,
		"password <secret>7 1500",
		"PASSWORD <secret>1500",
		"password",
		"authentication-key <secret>1500;",
		"ip ospf authentication-key <secret>1500",
		"isis PASSWORD <unknown>Tulip",
		"neighbor key remote-as 1",
		"neighbor key <secret>1500",
		"neighbor snmp <secret>1500",
		"neighbor my-psk <secret>1500",
		"neighbor MY-psk 1500",
		"neighbor tulip 1500",
		"neighbor key mtu 1500",
		"vrf key mtu 1500",
		"neighbor tulip password <secret>1500",
		"neighbor track password <secret>1500",
		"interface snmp <secret>1500",
		"key <secret>1",
		"<secret>mtu 1500; ## SECRET-DATA",
		"password <secret>1500; ## SECRET-DATA",
	)
}

func TestSomeWordsAfterASensitiveOneAreHarmless(t *testing.T) {
	check(t,
		"ip ospf authentication message-digest",
		"ip ospf authentication <secret>message-digest Tulip",
		"ip authentication key-chain eigrp 1 Tulip",
		"isis authentication mode md5 level-2",
		"pre-shared-key key-chain Tulip",
		"password <secret>null",
		"key 1 {",
		"key chain Tulip\n key 1\n  key-string <secret>1500\n key 2\n key <secret>Tulip\n password <secret>3",
		"authentication null\n key <secret>1",
		"crypto map Tulip 10 set peer 192.0.2.1\n mtu <secret>1500",
		"crypto map <secret>Tulip 10 Rose",
		"ip crypto map <secret>Tulip",
	)
}

func TestUnderAGuardingWordOnlyKeywordsAndServersAreUnderstood(t *testing.T) {
	check(t,
		"snmp-server enable <secret>1500",
		"snmp-server community <secret>Tulip ro",
		"snmp-server community <secret>65000:1",
		"snmp-server name <secret>192.0.2.1",
		"snmp-server vrf Tulip <secret>Rose",
		"snmp-server vrf track <secret>Rose",
		"snmp-server host 192.0.2.1 <secret>version",
		"snmp-server host ipv6 2001:db8::1 <secret>version",
		"snmp-server host ipv4 192.0.2.1",
		"snmp-server host <secret>version",
		"tacacs-server 192.0.2.1 <secret>version",
		"snmp-server <prose>location Tulip",
		"snmp-server <secret>! Tulip",
		"snmp-server vrf [ <secret>Tulip ]",
	)
}

func TestUnderAnUnknownStatementACommunityMayBeASecret(t *testing.T) {
	check(t,
		"community Tulip",
		"frob-nicate\n community <secret>Tulip\n name <secret>Tulip\n community 65000:1\n mtu 1500",
		"frob-snmp\n mtu <secret>1500",
		"mtu <unknown>x admin\n mtu <secret>1500",
		"mtu <unknown>x { mtu 1; admin;\nmtu 1500",
		"mtu <unknown>"+strings.Repeat("x", 195)+"admin\n mtu <secret>1500",
		"mtu <unknown>"+strings.Repeat("x", 196)+"admin\n mtu 1500",
		"snmp <secret>x\n mtu <secret>1500",
	)
}

func TestPoliciesAndListsAreUnderstoodUnlessALineMayBeAStranger(t *testing.T) {
	check(t,
		"route-map key permit Tulip Rose",
		"interface permit Tulip",
		"interface PERMIT <unknown>Tulip",
		"vlans [ permit ] <unknown>Tulip",
		"permit tcp any eq auth snmp my-psk PASSWORD",
		"permit tcp password <secret>Tulip",
		"permit neighbor password Tulip",
		"permit interface password Tulip",
		"permit [ password Tulip ]",
		"permit <prose>description Tulip",
		`route-map M
 match Tulip
 set Tulip Rose
 10 Tulip
 ^65000_ Tulip
 65000:* Tulip
 auth <secret>Tulip
 my-psk <secret>Tulip
 snmp-server <secret>Tulip
 SNMP-SERVER <secret>Tulip
 frobnicate <unknown>Tulip
  mtu <unknown>Tulip
 <unknown>Tulip:Rose
 <unknown>1Tulip`,
		`policy-options {
    Tulip Rose;
    SNMP Rose;
    snmp <secret>Rose;
}`,
	)
}
