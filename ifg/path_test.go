package ifg

import (
	"slices"
	"testing"
)

func TestAConnectionNeedsItsSourceAndAPathEachWay(t *testing.T) {
	l := newLab(t)
	c := Connection{From: addInterface(router("r1"), "lo"), Source: ip("1.1.1.1"), Destination: ip("2.2.2.2")}
	const noReturn gap = "traceroute finds no return path for it"
	l.expect(c, c.From, gap("traceroute finds no path for it"), noReturn)
	l.expectFailure("traceroute", c, c.From)

	forward := anyOf{l.path("1.1.1.1", "2.2.2.2"), l.path("1.1.1.1", "2.2.2.2")}
	l.expect(c, c.From, forward, noReturn)
	l.expect(c, c.From, forward, anyOf{l.path("2.2.2.2", "1.1.1.1"), l.path("2.2.2.2", "1.1.1.1")})
}

func TestAPathNeedsItsHopsAndTheLinksBetweenThem(t *testing.T) {
	l := newLab(t)
	hop := func(name string) *Hop {
		vrf := router(name)
		return &Hop{Device: vrf.Device, In: addInterface(vrf, "in"), Out: addInterface(vrf, "out")}
	}
	a, b, c := hop("a"), hop("b"), hop("c")
	path := &Path{Hops: []*Hop{a, b, c}}
	l.expect(path, a, b, c, link{a.Out, b.In}, link{b.Out, c.In})

	b.In, b.Out = nil, nil
	l.expect(path, a, b, c)
}

func TestAHopNeedsItsInterfacesRoutesAndFilters(t *testing.T) {
	l, r1 := newLab(t), router("r1")
	in, out, accepted := addInterface(r1, "in"), addInterface(r1, "out"), addInterface(r1, "accepted")
	gateway := ip("10.0.0.2")
	direct := l.route(MainRIB, r1, "static", lan, NextHop{IP: gateway})
	recursive := l.route(MainRIB, r1, "static", lan, via("9.9.9.9"))
	dropping := l.route(MainRIB, r1, "static", lan, via("8.8.8.8"))
	acl := FilterInput{Device: r1.Device, Filter: "ACL"}
	hop := &Hop{Device: r1.Device, In: in, Out: out, Accepted: accepted, Filters: []FilterInput{acl}}
	hop.Lookups = []Lookup{
		{Routes: []*Route{direct, recursive}, Out: out, Gateway: gateway},
		{Routes: []*Route{dropping}},
	}
	resolution := nextHop{vrf: r1, ip: ip("9.9.9.9"), out: out, gateway: gateway}
	l.expect(hop, in, out, accepted, acl, dropping, anyOf{direct, allOf{recursive, resolution}})
}

func TestAVerdictNeedsTheEntriesThatMatched(t *testing.T) {
	l := newLab(t)
	packet := FilterInput{Device: router("r1").Device, Filter: "ACL"}
	l.expect(packet)

	outer, inner := line("outer"), line("inner")
	l.filters["ACL"] = Verdict{Entries: []*Element{outer, inner}}
	l.expect(packet, outer, inner)
	l.expectFailure("filter", packet)
}

func TestATranslationNeedsANATRuleThatFits(t *testing.T) {
	between := func(first, last string) []AddressRange { return []AddressRange{{ip(first), ip(last)}} }
	for name, c := range map[string]struct {
		rule   NATRule
		source bool
		fits   bool
	}{
		"any source":          {NATRule{Source: true}, true, true},
		"any destination":     {NATRule{Destination: true}, false, true},
		"not the source":      {NATRule{Destination: true}, true, false},
		"not the destination": {NATRule{Source: true}, false, false},
		"just the address":    {NATRule{Source: true, From: between("10.0.0.5", "10.0.0.5")}, true, true},
		"lower addresses":     {NATRule{Source: true, From: between("10.0.0.1", "10.0.0.4")}, true, false},
		"higher addresses":    {NATRule{Source: true, From: between("10.0.0.6", "10.0.0.9")}, true, false},
		"the pool":            {NATRule{Source: true, To: between("192.0.2.1", "192.0.2.9")}, true, true},
		"another pool":        {NATRule{Source: true, To: between("10.0.0.1", "10.0.0.9")}, true, false},
		"an ACL that denies":  {NATRule{Source: true, ACL: "DENY"}, true, false},
	} {
		t.Run(name, func(t *testing.T) {
			l := newLab(t)
			c.rule.Config = lines("nat")
			hop := translating(c.source, &c.rule)
			if c.fits {
				l.expect(hop, c.rule.Config[0])
				return
			}
			l.expect(hop)
			hop.Device.Located = true
			l.expect(hop, gap("no NAT rule was found that rewrites 10.0.0.5 to 192.0.2.5"))
		})
	}
}

// translating returns a hop that rewrites 10.0.0.5 to 192.0.2.5, on a device with some rules.
func translating(source bool, rules ...*NATRule) *Hop {
	device := &Device{Name: "r1", NATRules: rules}
	t := Translation{Packet: FilterInput{Device: device}, Source: source, Old: ip("10.0.0.5"), New: ip("192.0.2.5")}
	return &Hop{Device: device, Translations: []Translation{t}}
}

func TestStaticNATComesBeforeDynamicNAT(t *testing.T) {
	l := newLab(t)
	l.filters["INSIDE"] = Verdict{Permit: true}
	listed := &NATRule{Source: true, ACL: "INSIDE", Config: lines("listed")}
	open := &NATRule{Source: true, Config: lines("open")}
	hop := translating(true, listed, open)
	hop.Device.Located = true
	l.expect(hop, anyOf{allOf{listed.Config[0], FilterInput{Device: hop.Device, Filter: "INSIDE"}}, open.Config[0]})

	open.From = []AddressRange{{ip("10.0.0.5"), ip("10.0.0.5")}}
	l.expect(hop, open.Config[0])
}

func TestPolicyRoutingNeedsTheFirstClauseThatTakesThePacket(t *testing.T) {
	l, device := newLab(t), router("r1").Device
	hop := &Hop{Device: device, PacketPolicy: &FilterInput{Device: device, Filter: "PBR"}}
	l.expect(hop)

	device.Located = true
	l.expect(hop, gap("the clauses of policy routing policy PBR were not found"))

	selective := PacketClause{Config: lines("10"), ACLs: []string{"A", "B"}}
	catchAll := PacketClause{Config: lines("20")}
	device.PacketPolicies = map[string][]PacketClause{"PBR": {selective, catchAll}}
	l.expect(hop, catchAll.Config[0])

	l.filters["B"] = Verdict{Permit: true}
	l.expect(hop, selective.Config[0])

	device.PacketPolicies["PBR"] = []PacketClause{{ACLs: []string{"A"}}, {ACLs: []string{"B"}}}
	l.expect(hop, FilterInput{Device: device, Filter: "A"}, FilterInput{Device: device, Filter: "B"})
}

func TestMainRoutesYieldsTestedEntriesAndThoseOfPathsUntilToldToStop(t *testing.T) {
	first, second, third := &Route{Metric: 1}, &Route{Metric: 2}, &Route{Metric: 3}
	path := &Path{Hops: []*Hop{{Lookups: []Lookup{{Routes: []*Route{second, first}}}}}}
	tested := []Fact{first, &Route{RIB: BGPRIB}, line("element"), path, third}
	want := []*Route{first, second, first, third}
	for most := 1; most <= len(want)+1; most++ {
		var got []*Route
		for r := range MainRoutes(tested) {
			got = append(got, r)
			if len(got) == most {
				break
			}
		}
		if !slices.Equal(got, want[:min(most, len(want))]) {
			t.Errorf("the first %d routes are wrong, or there are %d", most, len(got))
		}
	}
}
