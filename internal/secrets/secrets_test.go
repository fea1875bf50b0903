package secrets

import (
	"fmt"
	"slices"
	"strings"
	"testing"
)

// In each text, the secrets and nothing else contain "s3cr".
var leaks = map[string]string{
	"IOS": `enable secret 5 $1$s3cr$abc
username ops privilege 15 password 7 s3cr
 neighbor 10.0.0.1 password s3cr with spaces
 ip ospf message-digest-key 1 md5 s3cr
 ip ospf authentication-key s3cr
  key-string 7 s3cr
 standby 1 authentication s3cr
 vrrp 1 authentication text s3cr
 ip nhrp authentication s3cr
 area-password s3cr
crypto isakmp key s3cr address 10.0.0.1
tacacs-server host 10.0.0.9 key 7 s3cr
 key s3cr
snmp-server community s3cr RO 10
snmp-server host 10.0.0.9 version 2c s3cr
snmp-server user ops admins v3 auth sha s3cr priv aes 128 s3cr
ntp authentication-key 1 md5 s3cr 7
archive path ftp://ops:s3cr@10.0.0.9/x`,
	"NX-OS, EOS, IOS-XR and FRR": `username ops secret sha512 $6$s3cr
  password 3 s3cr
    authentication text s3cr
  password encrypted s3cr
 isis password md5 s3cr
   hello-password hmac-md5 encrypted s3cr
 SNMP-SERVER COMMUNITY s3cr group network-operator
rocommunity s3cr default`,
	"Junos": `system {
    root-authentication {
        encrypted-password "$6$s3cr"; ## SECRET-DATA
    }
}
snmp {
    community s3cr {
        authorization read-only;
    }
    inactive: community s3cr2;
    trap-group s3cr {
    }
}
authentication-key "$9$s3cr";
md5 1 key "s3cr";
pre-shared-key ascii-text "s3cr";
simple-password s3cr;
snmp { community s3cr; }
set snmp community s3cr authorization read-only
set groups base snmp trap-group s3cr targets 10.0.0.9
set protocols bgp group x authentication-key s3cr`,
	"where only the position tells": `snmp-server vrf OOB
 host 192.0.2.9 informs s3cr
aaa-server AUTH (inside) host 192.0.2.9 s3cr
router hsrp
 interface Gi0/0
  hsrp 7
   authentication s3cr
event manager environment hook s3cr
 ospfv3 encryption ipsec spi 300 esp des s3cr md5 s3cr
 enrollment url https://s3cr@ca.example/
ntp server ntp://ops:s3cr@time.example
logging host https://logs.example/in?auth=s3cr
route-map LAST permit 10
 snmp-server community s3cr
ip prefix-list L seq 5 permit 10.0.0.0/8
 frobnicate s3cr`,
	"comments, descriptions and banners": `! username old password s3cr
!snmp-server community s3cr RO
! the console password is s3cr
#    community s3cr {
 description modem, pw: s3cr
 description backup link psk s3cr99
 description the password for the modem is s3cr
 description ops:s3cr@192.0.2.1
! Password:
! s3cr
ip dhcp pool PHONES
 option 242 ascii "SNMPSTRING=s3cr"
/* old key
   token=s3cr */
banner exec #
s3cr
route s3cr
#`,
	"F5, A10, Check Point, SR OS and vendors unknown": `sys snmp {
    communities {
        /Common/c {
            community-name s3cr
        }
    }
}
ltm monitor http /Common/m {
    send "GET / HTTP/1.1 Authorization: Basic s3cr"
}
ltm rule /Common/r {
    if { [HTTP::header X-Auth] eq "s3cr" } {
    }
}
admin ops password encrypted s3cr
health monitor m
  method radius username ops password s3cr secret s3cr
set expert-password-hash s3cr
add snmp traps receiver 192.0.2.9 community s3cr version v2
configure {
    system {
        security {
            snmp {
                community "s3cr" hash2 {
                }
            }
        }
    }
}
/configure router "Base" bgp group "g" authentication-key "s3cr" hash2
 local-user ops irreversible-cipher s3cr
 peer 192.0.2.1 simple s3cr
/ppp secret add name=ops password=s3cr
set system services https api keys id ops key 's3cr'
policy-options { prefix-list A { 10.0.0.0/8; } } snmp { community s3cr; }`,
	"after a brace that is never closed": `policy-options {
snmp {
    community s3cr;`,
	"SONiC as a whole": `{"PORT": {"Ethernet0": {"mtu": "9100"}},
"SNMP_COMMUNITY": {
  "s3cr": {"TYPE": "RO"}
},
"BGP_NEIGHBOR": {"192.0.2.1": {
  "auth_password": "s3cr",
  "keys": [
    "s3cr"]}},
"SOMETHING_NEW": {"x":
  "s3cr"}}`,
	"SONiC": `"SNMP_COMMUNITY": {
    "s3cr": {
        "TYPE": "RO"
    }
},
"TACPLUS": {"global": {"passkey": "s3cr"}},
    "auth_password": "s3cr",`,
	"PAN-OS and FortiOS": `set mgt-config users admin phash s3cr
<phash>s3cr</phash>
set network ike gateway g authentication pre-shared-key key -AQ==s3cr
set deviceconfig system snmp-setting access-setting version v2c snmp-community-string s3cr
    set psksecret ENC s3cr
config system snmp community
    edit 1
        config hosts
        end
        set name "s3cr"
    next
end
set private-key "-----BEGIN ENCRYPTED PRIVATE KEY-----
s3cr
s3cr
-----END ENCRYPTED PRIVATE KEY-----"`,
}

func TestNoSecretIsLeft(t *testing.T) {
	for vendor, text := range leaks {
		lines := strings.Split(text, "\n")
		masked := Lines(lines)
		if len(masked) != len(lines) {
			t.Fatalf("%s: %d lines became %d", vendor, len(lines), len(masked))
		}
		for i, line := range masked {
			if strings.Contains(line, "s3cr") {
				t.Errorf("%s: %q became %q", vendor, lines[i], line)
			}
		}
	}
}

// A secret may be a number, a keyword, an address or a name that the file uses.
func TestASecretThatLooksHarmless(t *testing.T) {
	secrets := []string{"314159", "admin", "network", "description", "198.51.100.7", "Vlan549", "{x", ";x", "!x"}
	for _, form := range []string{
		" ip ospf authentication-key %s", " isis password %s", " neighbor 192.0.2.1 password %s",
		"snmp-server host 192.0.2.9 %s", "snmp-server community %s RO", "set snmp community %s",
		" standby 1 authentication %s", " vrrp 1 peer authentication text %s",
		"ntp authentication-key 1 sha1 %s", "set system ntp authentication-key 1 value %s",
		"tacacs-server key %s", " key %s", " sap pmk %s",
	} {
		for _, secret := range secrets {
			if got := maskLine(fmt.Sprintf(form, secret)); strings.Contains(got, secret) {
				t.Errorf("%q shows in %q", secret, got)
			}
		}
	}
}

func TestNamesThatLookLikeSecretsAreKept(t *testing.T) {
	for _, text := range []string{
		`interface Vlan7
 description Key Largo branch, token ring gateway
 ip access-group NO-PASSWORDS in
 ip policy route-map SECRET-PATH
 ip ospf authentication message-digest
 ip ospf authentication key-chain KEYS
 vrf forwarding PSK
router bgp 64500
 neighbor KEYSTONE peer-group
 neighbor 192.0.2.1 prefix-list api-key out
 network 10.0.0.0 mask 255.0.0.0 route-map MD5
route-map MD5 permit 5
 match community secret
 set as-path prepend 64500 64500
ip route 10.0.0.0 255.0.0.0 192.0.2.1 name key-server
access-list KEY extended permit tcp any object VAULT-SECRETS eq auth log
! uplink to the password server room
ntp server 192.0.2.123 prefer`,
		`protocols {
    bgp {
        group key {
            export [ key secret ];
            peer-as 64501;
        }
    }
}
firewall {
    filter PSK {
        term password {
            from {
                source-prefix-list {
                    KEY-SERVERS;
                }
            }
        }
    }
}`,
		`config firewall policy
    edit 1
        set name "to-key-server"
        set dstaddr "Secret Store"
    next
end
set vsys vsys1 rulebase nat rules "Token Service" to untrust
set network virtual-router KEY routing-table ip static-route psk destination 10.0.0.0/8`,
		`{
  "PORT": {"Ethernet0": {"alias": "key0", "mtu": "9100"}},
  "ACL_RULE": {"SECRET|RULE_1": {"PACKET_ACTION": "DROP"}}
}`,
	} {
		lines := strings.Split(text, "\n")
		for i, line := range Lines(lines) {
			if line != lines[i] {
				t.Errorf("%q became %q", lines[i], line)
			}
		}
	}
}

func TestTheRestIsKept(t *testing.T) {
	plain := []string{
		"snmp {", "    location here;", "}", "community NO-EXPORT members 65535:65281;", "    community CUSTOMER;",
		"service password-encryption", "key chain OSPF", " key 1",
		"route-map M", " set community 65000:1 additive", "ip community-list standard C permit 1:1",
		" neighbor 10.0.0.1 send-community", " permit udp any any eq snmp",
		"ip as-path access-list 1 permit ^65000$", "set policy-options community C members 1:1",
	}
	if got := Lines(plain); !slices.Equal(got, plain) {
		t.Errorf("got\n%s", strings.Join(got, "\n"))
	}
	if got, want := maskLine(`    authentication-key "x";`), "    authentication-key <masked>;"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestMaskingKeepsTheShapeOfALine(t *testing.T) {
	for line, want := range map[string]string{
		"community-name  tulip {":             "community-name  <masked> {",
		"password tulip, ":                    "password <masked>, ",
		`password "tulip"; ## SECRET-DATA`:    "password <masked>;",
		"  Tulip rose":                        "  <masked>",
		" description uplink, password tulip": " description uplink, password <masked>",
		" description ops:tulip@host is down": " description ops:<masked>@host is down",
	} {
		if got := maskLine(line); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestALineIsMaskedForWhatCameBefore(t *testing.T) {
	const begin, end = "! -----BEGIN KEY-----\n", "! -----END KEY-----\n"
	for name, c := range map[string]struct{ text, want string }{
		"an announcement":      {"! Password:\n !* Tulip\n! Rose", "! Password:\n !* <masked>\n! Rose"},
		"a keyword":            {"password\nmtu 1500", "password\nmtu 1500"},
		"a continued secret":   {"password a\\ \nmtu 1500\nmtu 1500", "password <masked> \n<masked>\nmtu 1500"},
		"another continuation": {"mtu a\\\nmtu 1500", "mtu <masked>\nmtu 1500"},
		"a PEM block":          {begin + "mtu 1500\n" + end + "mtu 1500", "! <masked>\n<masked>\n<masked>\nmtu 1500"},
		"one with no end":      {begin + "mtu 1500", "! <masked>\nmtu 1500"},
		"one on a line":        {"-----BEGIN a -----END\nmtu 1500\n" + end, "<masked>\nmtu 1500\n" + end},
	} {
		if got := strings.Join(Lines(strings.Split(c.text, "\n")), "\n"); got != c.want {
			t.Errorf("%s: got %q, want %q", name, got, c.want)
		}
	}
}

func TestAPEMBlockHasAtMost200Lines(t *testing.T) {
	for length, want := range map[int]string{200: Mask, 201: "mtu 1500"} {
		lines := slices.Repeat([]string{"mtu 1500"}, length)
		lines[0] = "! -----BEGIN KEY-----"
		lines[length-1] = "! -----END KEY-----"
		if got := Lines(lines)[1]; got != want {
			t.Errorf("in %d lines, got %q, want %q", length, got, want)
		}
	}
}

func FuzzLines(f *testing.F) {
	for _, text := range leaks {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		// No text before it may bring a password to light.
		lines := strings.Split(text+"\n password Tul1p", "\n")
		var known Known
		masked := known.Learn(lines)
		if len(masked) != len(lines) {
			t.Fatal("the number of lines changed")
		}
		inQuotes := strings.ContainsAny(text, `"[`)
		if last := masked[len(masked)-1]; strings.Contains(last, "Tul1p") && !inQuotes {
			t.Errorf("got %q", last)
		}
		known.Scrub(Text(text))
	})
}

func maskLine(line string) string { return Lines([]string{line})[0] }
