package ifg

import "testing"

func TestATestedPolicyCoversItsClausesWhateverTheVerdict(t *testing.T) {
	l := newLab(t)
	tested := PolicyInput{Device: router("r1").Device, Policy: "P"}
	l.expect(tested, l.permit("P"))
	l.expect(tested, l.deny("P"))
	l.expectFailure("policy", tested)

	yes, no := lines("yes"), lines("no")
	l.always("P", Outcome{Permit: true, Config: yes, Doubt: "100% unsure"}, Outcome{Config: no, Doubt: "100% unsure"})
	l.expect(tested, anyOf{yes[0], no[0]}, gap("100% unsure"))
}

func TestOnlyTheDoubtOfAPassageThatIsUsedIsAGap(t *testing.T) {
	l := newLab(t)
	r1, r, process := l.originating("static", "IN")
	source := l.route(MainRIB, r1, "static", lan, NextHop{})
	used := lines("used")
	l.always("IN",
		Outcome{Doubt: "denied"},
		Outcome{Permit: true, Doubt: "passed over", Route: Route{NextHop: via("9.9.9.9")}},
		Outcome{Permit: true, Doubt: "used", Config: used},
	)
	l.expect(r, process, source, used[0], gap("used"))
}

func TestAPolicySeesTheAttributesOfAnInstalledBGPRoute(t *testing.T) {
	l, r1 := newLab(t), router("r1")
	installed := l.route(MainRIB, r1, "bgp", lan, NextHop{})
	hop := nextHop{vrf: r1, ip: ip("192.0.2.9")}
	l.expectWaves(hop, "main routes covering 192.0.2.9/32 on r1")

	r1.ResolutionPolicy = "P"
	clause := l.permit("P")
	l.expect(hop, installed, clause)
	l.expectInput(PolicyInput{Device: r1.Device, Policy: "P", Route: *installed})

	entry := l.route(BGPRIB, r1, "bgp", lan, NextHop{})
	entry.Communities = "1:1"
	l.expect(hop, installed, clause)
	l.expectInput(PolicyInput{Device: r1.Device, Policy: "P", Route: *entry})
	l.expectFailure("bgp routes", hop)
}

func TestAPolicyIsToldWhichTracksSucceedAndRestsOnThoseThatItUsed(t *testing.T) {
	p := newPeering(t, 2)
	source := p.offer("")
	tracks := p.r1.Device.Tracks
	tracks["b"] = &Track{VRF: p.r1, RIB: BGPRIB, Prefix: cidr(lan)}
	tracks["a"] = &Track{VRF: p.r1}
	tracks["failing"] = &Track{VRF: p.r1, Negate: true}
	tracks["untested"] = &Track{VRF: p.r1}
	p.r1.BGP.Tracks = []string{"b", "failing", "a"}
	p.always("OUT", Outcome{Permit: true, Tracks: []string{"b", "unknown"}})
	p.expect(p.sent(source), source, p.sending, tracks["b"])
	p.expectInput(PolicyInput{
		Device: p.r1.Device, Policy: "OUT", Route: *source, Into: BGP, Session: p.sending, Tracks: "a\nb\n",
	})
	p.expectWaves(p.sent(source), "bgp routes for 192.0.2.0/24 on r1", "policy OUT")
}

func TestAPolicyIsAskedForInTheSameWaveAsOtherLookups(t *testing.T) {
	p := newPeering(t, 2)
	p.sending.Peer.Defaults = []*GeneratedRoute{{VRF: p.r1, Prefix: cidr(lan)}}
	tested := Export{p.sending, cidr(lan)}
	p.expectWaves(tested, "bgp routes for 192.0.2.0/24 on r1; policy OUT")

	// A policy that is at hand does not end the wait for the rest.
	source := p.offer("")
	p.fetched = map[string]bool{"policy OUT": true}
	if _, choices := p.build(tested).Basis(tested); len(choices) != 1 {
		t.Errorf("got choices %v, want one between the default and the %s", choices, source)
	}
}
