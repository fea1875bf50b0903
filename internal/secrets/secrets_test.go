package secrets

import (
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

func TestTheRestIsKept(t *testing.T) {
	plain := []string{
		"snmp {", "    location here;", "}", "community NO-EXPORT members 65535:65281;", "    community CUSTOMER;",
		"service password-encryption", "key chain OSPF", " key 1", " set community 65000:1 additive", "ip community-list standard C permit 1:1",
		" neighbor 10.0.0.1 send-community", " permit udp any any eq snmp", "ip as-path access-list 1 permit ^65000$", "set policy-options community C members 1:1",
	}
	if got := Lines(plain); !slices.Equal(got, plain) {
		t.Errorf("got\n%s", strings.Join(got, "\n"))
	}
	if got, want := Line(`    authentication-key "x";`), "    authentication-key <masked>;"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func FuzzLines(f *testing.F) {
	for _, text := range leaks {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if lines := strings.Split(text, "\n"); len(Lines(lines)) != len(lines) {
			t.Error("the number of lines changed")
		}
	})
}
