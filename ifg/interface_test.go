package ifg

import "testing"

func TestAnElementBringsInWhatItUses(t *testing.T) {
	l := newLab(t)
	peer, group := line("peer"), line("group")
	peer.Uses = []*Element{group}
	l.expect(group)
	l.expect(peer, group)

	peer.File = ""
	l.expect(peer, group, gap("its lines were not found in the device's files"))
}

func TestAnInterfaceNeedsWhatIsBeneathIt(t *testing.T) {
	l, r1 := newLab(t), router("r1")
	i := addInterface(r1, "i")
	l.expect(i, i.Config[0])

	i.Parent = addInterface(r1, "parent")
	i.Carrier = addInterface(r1, "carrier")
	left, right := addInterface(r1, "left"), addInterface(r1, "right")
	i.Members = []*Interface{left, right}
	l.expect(i, i.Config[0], i.Parent, i.Carrier, anyOf{left, right})

	i.Members = []*Interface{left}
	l.expect(i, i.Config[0], i.Parent, i.Carrier, left)
}

func TestALinkIsTheSameFromBothEnds(t *testing.T) {
	r1, r2 := router("r1"), router("r2")
	first, second, third := addInterface(r1, "b"), addInterface(r1, "c"), addInterface(r2, "a")
	for _, want := range []link{{first, second}, {first, third}} {
		if newLink(want.a, want.b) != want || newLink(want.b, want.a) != want {
			t.Errorf("the ends of the %s are not put in that order", want)
		}
	}
}

func TestALinkNeedsItsEndsAndAWayThroughTheSwitches(t *testing.T) {
	l := newLab(t)
	a, b := addInterface(router("r1"), "a"), addInterface(router("r2"), "b")
	l.expect(link{a, b}, a, b)

	port, vlan, trunk := line("port"), line("vlan"), line("trunk")
	l.bridges = [][]Fact{{port, vlan}, {trunk}}
	l.expect(link{a, b}, a, b, anyOf{allOf{port, vlan}, trunk})
	l.expectFailure("bridges", link{a, b}, a, b)
}

func TestATunnelNeedsItsUnderlay(t *testing.T) {
	l, r1, r2 := newLab(t), router("r1"), router("r2")
	from, to := addInterface(r1, "lo", "1.1.1.1/32"), addInterface(r2, "lo", "2.2.2.2/32")
	a, b := addInterface(r1, "tunnel"), addInterface(r2, "tunnel")
	tunnel := link{a, b}
	a.TunnelSource = ip("1.1.1.1")
	l.expect(tunnel, a, b)

	b.TunnelSource = ip("2.2.2.2")
	l.bridges = [][]Fact{{line("a tunnel has no switches")}}
	underlay := Connection{From: from, To: to, Source: a.TunnelSource, Destination: b.TunnelSource, Protocol: "GRE"}
	l.expect(tunnel, a, b, underlay)

	a.VXLAN = true
	underlay.Protocol, underlay.Port = "UDP", 4789
	l.expect(tunnel, a, b, underlay)

	for _, end := range []*Interface{from, to} {
		end.Active = false
		l.expect(tunnel, a, b, gap("no interface has the tunnel's source address"))
		end.Active = true
	}
}
