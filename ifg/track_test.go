package ifg

import "testing"

// expectSuccess checks whether a track succeeds, and that its negation does the opposite.
func (l *lab) expectSuccess(track *Track, want bool) {
	l.t.Helper()
	in := inference{worker: &worker{network: l, simulator: l}}
	negated := *track
	negated.Negate = true
	if got, opposite := in.succeeds(track), in.succeeds(&negated); got != want || opposite == want {
		l.t.Errorf("the track gives %v and its negation %v, want %v", got, opposite, want)
	}
}

func TestATrackOfAnInterface(t *testing.T) {
	l, r1 := newLab(t), router("r1")
	track := &Track{VRF: r1, Config: lines("track"), Interface: addInterface(r1, "eth")}
	l.expect(track, track.Config[0], track.Interface)
	l.expectSuccess(track, true)

	track.Interface.Active = false
	l.expectSuccess(track, false)

	track.Negate = true
	l.expect(track, track.Config[0])
}

func TestATrackOfARoute(t *testing.T) {
	l, r1 := newLab(t), router("r1")
	track := &Track{VRF: r1, Prefix: cidr(lan)}
	l.expectSuccess(track, false)

	static, ospf := l.route(MainRIB, r1, "static", lan, NextHop{}), l.route(MainRIB, r1, "ospf", lan, NextHop{})
	l.expect(track, anyOf{static, ospf})

	track.Protocols = []Protocol{"ospf"}
	l.expect(track, ospf)
	l.expectSuccess(track, true)
}

func TestATrackOfOtherTracksNeedsThemAll(t *testing.T) {
	l, r1 := newLab(t), router("r1")
	first, second := &Track{VRF: r1}, &Track{VRF: r1}
	track := &Track{VRF: r1, Parts: []*Track{first, second}}
	l.expect(track, first, second)
	l.expectSuccess(track, true)

	second.Negate = true
	l.expectSuccess(track, false)
}

func TestAProbeIsSentFromItsSourceOrElseByTheWayToItsTarget(t *testing.T) {
	l, r1 := newLab(t), router("r1")
	track := &Track{VRF: r1, Target: ip("10.0.0.2")}
	probe := func(from *Interface, source string) Connection {
		return Connection{From: from, Source: ip(source), Destination: track.Target, Protocol: "ICMP"}
	}
	const nowhere gap = "no interface to send the probe to 10.0.0.2 from"
	l.expect(track, nowhere)
	l.expectSuccess(track, false)

	first := addInterface(r1, "first", "10.1.0.1/24", "10.2.0.1/24")
	l.expect(track, nowhere)

	second := addInterface(r1, "second", "10.3.0.1/24")
	l.route(MainRIB, r1, "static", "10.0.0.0/16", via("10.4.0.9"))
	l.route(MainRIB, r1, "static", "10.4.0.0/24", outOf(second))
	l.expect(track, probe(second, "10.3.0.1"))

	l.expect(track, probe(addInterface(r1, "attached", "10.0.0.1/24"), "10.0.0.1"))

	track.Source = ip("10.2.0.1")
	l.expect(track, probe(first, "10.2.0.1"))

	track.Source = ip("9.9.9.9")
	l.expect(track, nowhere)
}

func TestAProbeSucceedsOnlyWithAPathEachWay(t *testing.T) {
	r1 := router("r1")
	addInterface(r1, "eth", "10.0.0.1/24")
	track := &Track{VRF: r1, Target: ip("10.0.0.2")}
	for _, ends := range [][2]string{{"10.0.0.1", "10.0.0.2"}, {"10.0.0.2", "10.0.0.1"}} {
		l := newLab(t)
		l.path(ends[0], ends[1])
		l.expectSuccess(track, false)
		l.path(ends[1], ends[0])
		l.expectSuccess(track, true)
	}
}
