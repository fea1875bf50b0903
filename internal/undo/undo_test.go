package undo

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"bfcov/internal/locate"
)

// fileOf reads a diff in which each line starts with a sign or a space.
func fileOf(path, format, diff string) File {
	file := File{Path: path, Format: format}
	for line := range strings.SplitSeq(strings.Trim(diff, "\n"), "\n") {
		if line[0] != '+' {
			file.Old = append(file.Old, line[1:])
		}
		if line[0] != '-' {
			file.New = append(file.New, line[1:])
		}
	}
	return file
}

// described has a line for each change, with the lines that undoing it brings back and takes away.
func described(file File) string {
	var changes []string
	for _, change := range Split(file) {
		var lines []string
		for _, h := range change.Hunks() {
			for _, line := range h.Old.Of(file.Old) {
				lines = append(lines, "-"+strings.TrimSpace(line))
			}
			for _, line := range h.New.Of(file.New) {
				lines = append(lines, "+"+strings.TrimSpace(line))
			}
		}
		changes = append(changes, strings.Join(lines, " | "))
	}
	return strings.Join(changes, "\n")
}

func TestSplit(t *testing.T) {
	const ios, junos, xr = "CISCO_IOS", "JUNIPER", "CISCO_IOS_XR"
	for _, c := range []struct{ name, format, diff, want string }{
		{"comments and spacing", ios, `
+! why
 interface Loopback0
- ip address 10.0.0.1 255.255.255.255
+   ip  address 10.0.0.1 255.255.255.255
-!
+ exit`, ``},
		{"the comment that names the vendor", ios, `
-!RANCID-CONTENT-TYPE: cisco
 hostname r`, `
-!RANCID-CONTENT-TYPE: cisco`},
		{"one hunk of several elements", ios, `
-ntp server 10.0.0.1
+ntp server 10.0.0.2
+logging host 10.0.0.3
 ip access-list extended A
- 10 permit tcp any any eq 22
- 20 permit udp any any
+ 5 deny icmp any any
+ 10 deny tcp any any eq 22
+ 20 permit udp any any eq 53`, `
-ntp server 10.0.0.1 | +ntp server 10.0.0.2
+logging host 10.0.0.3
+5 deny icmp any any
-10 permit tcp any any eq 22 | +10 deny tcp any any eq 22
-20 permit udp any any | +20 permit udp any any eq 53`},
		{"neighbouring lines of one element, and one further on", ios, `
 route-map M permit 10
- set metric 1
- set tag 1
+ set metric 2
+ set tag 2
  set origin igp
+ set weight 5`, `
-set metric 1 | -set tag 1 | +set metric 2 | +set tag 2
+set weight 5`},
		{"entries of a list", ios, `
 ip prefix-list L seq 5 permit 10.0.0.0/8
+ip prefix-list L seq 7 permit 10.7.0.0/16
-ip prefix-list L seq 10 permit 10.1.0.0/16
+ip prefix-list L seq 10 permit 10.2.0.0/16`, `
+ip prefix-list L seq 7 permit 10.7.0.0/16
-ip prefix-list L seq 10 permit 10.1.0.0/16 | +ip prefix-list L seq 10 permit 10.2.0.0/16`},
		{"a new list and its clause", ios, `
+ip prefix-list L seq 5 permit 10.0.0.0/8
+ip prefix-list L seq 9 permit 11.0.0.0/8
 hostname r
+route-map M deny 5
+ match ip address prefix-list L
 route-map M permit 10`, `
+ip prefix-list L seq 5 permit 10.0.0.0/8 | +ip prefix-list L seq 9 permit 11.0.0.0/8 | +route-map M deny 5 | ` +
			`+match ip address prefix-list L`},
		{"a new list with two users stays for the other", ios, `
+ip prefix-list L permit 10.0.0.0/8
 route-map M permit 10
+ match ip address prefix-list L
 route-map N permit 10
+ match ip address prefix-list L`, `
+match ip address prefix-list L
+match ip address prefix-list L`},
		{"a list that is gone comes back with each user", ios, `
-ip prefix-list L permit 10.0.0.0/8
 route-map M permit 10
- match ip address prefix-list L
 route-map N permit 10
- match ip address prefix-list L`, `
-ip prefix-list L permit 10.0.0.0/8 | -match ip address prefix-list L
-ip prefix-list L permit 10.0.0.0/8 | -match ip address prefix-list L`},
		{"a new ACL goes with its binding, and each entry alone too", ios, `
 interface Ethernet0
+ ip access-group A in
+ip access-list extended A
+ deny tcp any any
+ permit ip any any`, `
+ip access-group A in | +ip access-list extended A | +deny tcp any any | +permit ip any any
+deny tcp any any
+permit ip any any`},
		{"a new policy that nothing names", ios, `
 hostname r
+ip prefix-list L permit 10.0.0.0/8
+route-map M deny 5
+ match ip address prefix-list L
+route-map M permit 10`, `
+ip prefix-list L permit 10.0.0.0/8 | +route-map M deny 5 | +match ip address prefix-list L | +route-map M permit 10`},
		{"a rename", ios, `
-ip prefix-list L permit 10.0.0.0/8
+ip prefix-list K permit 10.0.0.0/8
 route-map M permit 10
- match ip address prefix-list L
+ match ip address prefix-list K
 route-map N permit 10
- match ip address prefix-list L
+ match ip address prefix-list K`, `
-ip prefix-list L permit 10.0.0.0/8 | +ip prefix-list K permit 10.0.0.0/8 | -match ip address prefix-list L | ` +
			`+match ip address prefix-list K | -match ip address prefix-list L | +match ip address prefix-list K`},
		{"a new peer in two places", ios, `
 router bgp 1
+ neighbor 10.0.0.2 remote-as 2
+ neighbor 10.0.0.3 remote-as 3
  address-family ipv4
+  neighbor 10.0.0.2 activate
  exit-address-family`, `
+neighbor 10.0.0.2 remote-as 2 | +neighbor 10.0.0.2 activate
+neighbor 10.0.0.3 remote-as 3`},
		{"a moved entry", ios, `
 ip access-list extended A
+ 5 deny tcp any any
  10 permit icmp any any
  20 permit udp any any
- 30 deny tcp any any`, `
+5 deny tcp any any | -30 deny tcp any any`},
		{"a new block whose lines its neighbour has too", ios, `
 interface Ethernet0
  mtu 9000
+interface Ethernet1
+ mtu 9000
-interface Ethernet2
- shutdown`, `
-interface Ethernet2 | -shutdown
+interface Ethernet1 | +mtu 9000`},
		{"a clause's action", ios, `
-route-map M permit 10
+route-map M deny 10
  match tag 5`, `
-route-map M permit 10 | +route-map M deny 10`},
		{"a banner", ios, `
 hostname r
+banner motd ^C
+! go
+interface away
+^C`, `
+banner motd ^C | +! go | +interface away | +^C`},
		{"terms in braces", junos, `
 policy-options {
   policy-statement P {
+    term a {
+      then reject;
+    }
+    term b {
+      then reject;
+    }
     term c {
-      then accept;
+      then reject;
     }
   }
 }`, `
+term a { | +then reject; | +}
+term b { | +then reject; | +}
-then accept; | +then reject;`},
		{"a deactivated term", junos, `
 policy-options {
   policy-statement P {
-    term c {
+    inactive: term c {
       then accept;
     }
   }
 }`, `
-term c { | +inactive: term c {`},
		{"set commands", "FLAT_JUNIPER", `
-set policy-options policy-statement P term a then metric 5
 set policy-options policy-statement P term a then accept
+set policy-options policy-statement P term b from tag 1
+set policy-options policy-statement P term b then reject
+set policy-options policy-statement P term a then metric 6`, `
-set policy-options policy-statement P term a then metric 5 | ` +
			`+set policy-options policy-statement P term a then metric 6
+set policy-options policy-statement P term b from tag 1 | +set policy-options policy-statement P term b then reject`},
		{"a branch", xr, `
 route-policy P
   if tag eq 1 then
     drop
   endif
+  if tag eq 2 then
+    drop
+  endif
   pass
 end-policy`, `
+if tag eq 2 then | +drop | +endif`},
		{"a vendor with no locator", "FORTIOS", `
 config firewall policy
     edit 1
         set action accept
     next
+    edit 2
+        set action deny
+    next
 end`, `
+edit 2 | +set action deny | +next`},
	} {
		t.Run(c.name, func(t *testing.T) {
			if got := described(fileOf("configs/r.cfg", c.format, c.diff)); got != strings.TrimPrefix(c.want, "\n") {
				t.Errorf("got\n%s", got)
			}
		})
	}
}

func TestCommasAreMended(t *testing.T) {
	for _, file := range []File{
		fileOf("configs/r.cfg", "CISCO_IOS_XR", `
 prefix-set S
-  10.0.0.0/8
+  10.0.0.0/8,
+  11.0.0.0/8
 end-set`),
		fileOf("hosts/h.json", "", `
 {
   "edges": [
     {
       "a": 1
-    }
+    },
+    {
+      "a": 2
+    }
   ]
 }`),
		fileOf("hosts/h.json", "", `
 [{
   "a": 1
+}, {
+  "a": 2
 }]`),
	} {
		changes := Split(file)
		if len(changes) != 1 || !slices.Equal(changes[0].Undone(), file.Old) {
			t.Errorf("got\n%s", described(file))
		}
	}
}

func TestRestyledHasTheOldCommentsAndTheNewStatements(t *testing.T) {
	file := fileOf("configs/r.cfg", "CISCO_IOS", `
-! old
+! new
-hostname  r
+hostname r
+ntp server 10.0.0.1`)
	if got := strings.Join(Restyled(file), "|"); got != "! old|hostname  r|ntp server 10.0.0.1" {
		t.Errorf("got %s", got)
	}
}

// drawConfig draws from so few words that two versions have much in common.
func drawConfig(t *rapid.T) (lines []string) {
	fill := func(forms ...string) string {
		return fmt.Sprintf(rapid.SampledFrom(forms).Draw(t, "form"), rapid.IntRange(1, 3).Draw(t, "number"))
	}
	blocks := [][]string{
		{"ntp server 10.0.0.%d"},
		{"ip prefix-list L%d permit 10.0.0.0/8"},
		{"ip prefix-list L1 seq %d deny 10.0.0.0/8"},
		{"route-map M%d permit 10", " match ip address prefix-list L%d", " set metric %d", " call M%d"},
		{"route-map M1 deny %d", " match ip address A%d", " set tag %d"},
		{"ip access-list extended A%d", " permit tcp any any eq %d", " %d deny ip any any"},
		{"interface Ethernet%d", " ip access-group A%d in", " mtu 900%d"},
		{"router bgp %d", " neighbor 10.0.0.%d remote-as 1", " neighbor 10.0.0.1 route-map M%d in"},
	}
	for _, block := range rapid.SliceOfN(rapid.SampledFrom(blocks), 0, 8).Draw(t, "blocks") {
		lines = append(lines, fill(block[0]))
		for range rapid.IntRange(0, len(block)-1).Draw(t, "inside") {
			lines = append(lines, fill(block[1:]...))
		}
	}
	return lines
}

func TestNoEditIsLost(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		file := File{Path: "configs/r.cfg", Format: "CISCO_IOS", Old: drawConfig(t), New: drawConfig(t)}
		c := compare(file)
		if all := (&Change{in: c, edits: c.edits}).Undone(); !slices.Equal(all, file.Old) {
			t.Fatalf("undoing every edit gives %q", all)
		}
		changes := c.changes()
		for _, e := range c.edits {
			has := func(change *Change) bool { return slices.Contains(change.edits, e) }
			isShared := func(b *locate.Block) bool { return !c.old.has(b.List) && c.now.named[b.List] }
			if !slices.ContainsFunc(changes, has) && !slices.ContainsFunc(e.added, isShared) {
				t.Fatalf("no change has %v of\n%s", e.Hunk, described(file))
			}
		}
	})
}

func BenchmarkSplit(b *testing.B) {
	for _, entries := range []int{1000, 10_000} {
		file := File{Path: "configs/r.cfg", Format: "CISCO_IOS"}
		file.Old, file.New = []string{"ip access-list extended A"}, []string{"ip access-list extended A"}
		for i := range entries {
			file.Old = append(file.Old, fmt.Sprintf(" permit tcp any any eq %d", i))
			file.New = append(file.New, fmt.Sprintf(" deny udp any any eq %d", entries-i))
		}
		b.Run(fmt.Sprint(entries), func(b *testing.B) {
			for b.Loop() {
				Split(file)
			}
		})
	}
}
