package ifg

import (
	"flag"
	"fmt"
	"os"
	"strings"
	"testing"
)

var update = flag.Bool("update", false, "write the table of rules in doc.go anew")

func TestThePackageCommentListsTheRules(t *testing.T) {
	const lead = "[RuleFor] names it.\n"
	source, err := os.ReadFile("doc.go")
	if err != nil {
		t.Fatal(err)
	}
	prose, _, found := strings.Cut(string(source), lead)
	if !found {
		t.Fatalf("doc.go lacks %q, after which the table starts", lead)
	}
	want := prose + lead + "//\n"
	for _, r := range rules {
		name, formula, doc := r.describe()
		heading := strings.TrimSpace(fmt.Sprintf("%-24s%s", name, formula))
		want += fmt.Sprintf("//\t%s\n//\t    %s\n", heading, doc)
	}
	want += "package ifg\n"

	if *update {
		if err := os.WriteFile("doc.go", []byte(want), 0o644); err != nil {
			t.Fatal(err)
		}
	} else if string(source) != want {
		t.Error("the table in doc.go differs from the rules; run go test ./ifg -update")
	}
}

func TestEachRuleHasItsOwnNameAndOneSentence(t *testing.T) {
	seen := map[string]bool{}
	for _, r := range rules {
		name, _, doc := r.describe()
		if name == "" || seen[name] {
			t.Errorf("the name %q is empty or taken", name)
		}
		seen[name] = true
		if !strings.HasSuffix(doc, ".") || strings.Contains(doc, ". ") {
			t.Errorf("the doc of %s is not one sentence: %q", name, doc)
		}
	}
}

func TestEachFactHasItsWordsAndItsRule(t *testing.T) {
	p := newPeering(t, 2)
	r1, eth, blue := p.r1, p.r1.Interfaces[0], addVRF(p.r1.Device, "blue")
	n := p.join(igpRouter("a", OSPF), igpRouter("b", OSPF), 1)
	ospf, gateway := n.local.Process, via("10.0.0.2")
	route := func(rib RIB, protocol Protocol, hop NextHop) *Route { return p.route(rib, r1, protocol, lan, hop) }
	unnumbered, _ := p.session(eth, 1, p.r2.Interfaces[0], 2)
	unnumbered.Peer.Interface = eth
	announcement := p.announce("10.0.0.9", "9")
	hops := []*Hop{{Device: r1.Device}, {Device: p.r2.Device}}

	// Each key is "rule: words".
	cases := map[string]Fact{
		"element: vlan 10 on r1":         &Element{Node: "r1", Kind: KindVLAN, Name: "10"},
		"interface: interface eth on r1": eth,

		"link: link between interface eth on r1 and interface eth on r2": link{eth, p.r2.Interfaces[0]},
		"track: track 7 on r1": &Track{Name: "7", VRF: r1},

		"connected route: local route LAN via eth on r1":        route(MainRIB, "local", outOf(eth)),
		"static route: static route LAN via discard on r1":      route(MainRIB, "static", NextHop{}),
		"installed BGP route: bgp route LAN via 10.0.0.2 on r1": route(MainRIB, "bgp", gateway),
		"IGP route: rip route LAN via 10.0.0.2 on r1":           route(MainRIB, "rip", gateway),
		"next hop: next hop 10.0.0.2 on r1 (VRF blue)":          nextHop{vrf: blue, ip: gateway.IP},
		"generated route: generated route LAN on r1":            &GeneratedRoute{VRF: r1, Prefix: cidr(lan)},

		"leaked route: bgp route LAN via VRF blue in the BGP RIB on r1":    route(BGPRIB, "bgp", NextHop{VRF: "blue"}),
		"received route: bgp route LAN via 10.0.0.2 in the EVPN RIB on r1": route(EVPNRIB, "bgp", gateway),

		"BGP aggregate: aggregate route LAN originated in the BGP RIB on r1": route(BGPRIB, "aggregate", NextHop{}),
		"originated route: bgp route LAN originated in the BGP RIB on r1":    p.offer(""),
		"BGP import: BGP message for LAN as imported by r2":                  p.received("1"),
		"BGP export: BGP message for LAN as exported by r1 to r2":            p.sent(p.offer("")),

		"external announcement: external announcement of LAN from 10.0.0.9 to r2": announcement,
		"BGP session: BGP session between r1 (eth) and r2 (10.0.0.2)":             unnumbered,
		"BGP session: BGP session between r2 and 10.0.0.9":                        announcement.Session,

		"tested export: announcement of LAN by r2 to 10.0.0.9": Export{announcement.Session, cidr(lan)},
		"refusal: refusals of LAN on the way to r1":            Refusals{r1, cidr(lan)},
		"tested policy: policy P on r1 applied to LAN": PolicyInput{
			Device: r1.Device, Policy: "P", Route: announcement.Route,
		},

		"IGP adjacency: ospf adjacency between interface eth0 on a and interface eth0 on b": Adjacency{
			n.local, n.remote,
		},
		"IGP advertisement: ospf advertisement of LAN by a": advertised(ospf, "ospf", 1),
		"IGP interface: ospf on interface eth0 on a":        n.local,
		"OSPF summary: summary LAN of area 1 on a":          &Summary{Process: ospf, Prefix: cidr(lan), Area: "1"},
		"OSPF area: a being in OSPF area 0":                 area{ospf, true},
		"OSPF area: a being in an OSPF area other than 0":   area{ospf, false},

		"connection: TCP connection from 1.1.1.1 on r1 to 10.0.0.2": Connection{
			From: eth, Source: ip("1.1.1.1"), Destination: gateway.IP, Protocol: "TCP",
		},
		"path: path from 1.1.1.1 to 10.0.0.2 over r1 → r2 (LOOP)": &Path{
			Source: ip("1.1.1.1"), Destination: gateway.IP, Hops: hops, Disposition: "LOOP",
		},
		"hop: forwarding on r1":       hops[0],
		"ACL entry: filter ACL on r1": FilterInput{Device: r1.Device, Filter: "ACL"},
	}
	for want, fact := range cases {
		name, _ := RuleFor(fact)
		if got := name + ": " + fact.String(); got != strings.ReplaceAll(want, "LAN", lan) {
			t.Errorf("got %q, want %q", got, want)
		}
	}
	if _, doc := RuleFor(eth); doc != interfaceRule.doc {
		t.Errorf("an interface's rule has the doc %q", doc)
	}
}

func TestAFactWithNoRuleIsAGap(t *testing.T) {
	l, withoutBGP := newLab(t), router("r1")
	for _, fact := range []Fact{
		withoutBGP,
		l.route(MainRIB, speaker("r2", "2.2.2.2"), "kernel", lan, NextHop{}),
		l.route(BGPRIB, withoutBGP, "bgp", lan, NextHop{}),
		l.route(BGPRIB, withoutBGP, "aggregate", lan, NextHop{}),
	} {
		l.expect(fact, gap("bfcov has no rule for it"))
		if name, doc := RuleFor(fact); name != "" || doc != "" {
			t.Errorf("%s has the rule %q: %q", fact, name, doc)
		}
	}
}
