package ifg

import (
	"net/netip"
	"testing"
)

// A peering is a lab in which r1 sends routes to r2, through the policies OUT and IN.
type peering struct {
	*lab
	r1, r2             *VRF
	sending, receiving *Session
	out, in            *Element
}

// newPeering puts r1 in AS 1.
func newPeering(t *testing.T, asOfR2 uint32) *peering {
	p := &peering{lab: newLab(t), r1: speaker("r1", "1.1.1.1"), r2: speaker("r2", "2.2.2.2")}
	a, b := addInterface(p.r1, "eth", "10.0.0.1/24"), addInterface(p.r2, "eth", "10.0.0.2/24")
	p.sending, p.receiving = p.session(a, 1, b, asOfR2)
	p.sending.Peer.Unicast.ExportPolicy = "OUT"
	p.receiving.Peer.Unicast.ImportPolicy = "IN"
	p.out = p.permit("OUT")
	p.in = p.permit("IN")
	return p
}

// offer gives r1 a BGP route for lan.
func (p *peering) offer(path string) *Route {
	r := p.route(BGPRIB, p.r1, "bgp", lan, NextHop{})
	r.ASPath = path
	return r
}

// received gives r2 a BGP route for lan from r1, and returns its message.
func (p *peering) received(path string) imported {
	r := p.route(BGPRIB, p.r2, "bgp", lan, via("10.0.0.1"))
	r.ASPath, r.ReceivedFrom = path, ip("10.0.0.1")
	return imported{r}
}

func (p *peering) sent(source Fact) exported { return exported{p.sending, source} }

// announce has a new peer outside the snapshot send lan to r2.
func (p *peering) announce(from, path string) *Announcement {
	a := &Announcement{Session: p.outside(p.r2.Interfaces[0], from), Route: Route{Prefix: cidr(lan)}}
	a.Route.ASPath = path
	a.Session.Peer.Unicast.ImportPolicy = "IN"
	if p.r2.BGP.Announcements == nil {
		p.r2.BGP.Announcements = map[netip.Prefix][]*Announcement{}
	}
	p.r2.BGP.Announcements[cidr(lan)] = append(p.r2.BGP.Announcements[cidr(lan)], a)
	return a
}

// expectInputs checks that a source route went through OUT, over the wire, and through IN.
func (p *peering) expectInputs(source *Route) {
	p.t.Helper()
	p.expectInput(PolicyInput{Device: p.r1.Device, Policy: "OUT", Route: *source, Into: BGP, Session: p.sending})
	wire := p.sending.onWire(*source, *source)
	wire.VRF = p.r2
	p.expectInput(PolicyInput{
		Device: p.r2.Device, Policy: "IN", Route: wire, Into: BGP, Import: true, Session: p.receiving,
	})
}

const nothingArrives gap = "no route of a peer, and no external announcement, gets through the policies to give it"

func TestAnImportedMessageNeedsTheExportedOneAndTheImportClause(t *testing.T) {
	p := newPeering(t, 2)
	m := p.received("1")
	p.expect(m, nothingArrives)

	source := p.offer("")
	p.expect(m, p.sent(source), p.in)
	p.expectInputs(source)
	p.expectFailure("sessions", m)
	p.expectFailure("policy IN", m)
	p.expectWaves(m, "sessions of r2", "bgp routes for 192.0.2.0/24 on r1", "policy OUT", "policy IN")

	for _, name := range []string{"OUT", "IN"} {
		p.deny(name)
		p.expect(m, nothingArrives)
		p.permit(name)
	}

	m.route.ReceivedFrom = ip("10.0.0.9")
	p.expect(m, nothingArrives)
}

func TestAMessageWithOtherAttributesIsAGap(t *testing.T) {
	for simulated, differ := range map[string]func(*Route){
		"[1 7], origin igp and communities [1:1]": func(r *Route) { r.ASPath = "7" },
		"[1], origin egp and communities [1:1]":   func(r *Route) { r.Origin = "egp" },
		"[1], origin igp and communities [7:7]":   func(r *Route) { r.Communities = "7:7" },
	} {
		p := newPeering(t, 2)
		source, m := p.offer(""), p.received("1")
		source.Origin, source.Communities = "igp", "1:1"
		m.route.Origin, m.route.Communities = "igp", "1:1"
		differ(source)
		mismatch := gap("simulation gives AS path " + simulated + ", but the route has [1], igp and [1:1]")
		p.expect(m, p.sent(source), p.in, mismatch)
	}
}

func TestTheMessageThatGivesTheRoutesAttributesIsPreferred(t *testing.T) {
	for name, differ := range map[string]func(*Route){
		"origin":           func(r *Route) { r.Origin = "egp" },
		"originator":       func(r *Route) { r.Originator = ip("7.7.7.7") },
		"next hop":         func(r *Route) { r.NextHop = via("7.7.7.7") },
		"cluster length":   func(r *Route) { r.ClusterLength = 7 },
		"local preference": func(r *Route) { r.LocalPref = 7 },
		"metric":           func(r *Route) { r.Metric = 7 },
		"distinguisher":    func(r *Route) { r.Distinguisher = "7:7" },
	} {
		t.Run(name, func(t *testing.T) {
			p := newPeering(t, 1)
			other, same, twin := p.offer(""), p.offer(""), p.offer("")
			other.Protocol, same.Protocol, twin.Protocol = "ibgp", "ibgp", "ibgp"
			differ(other)
			p.expect(p.received(""), anyOf{allOf{p.sent(same), p.in}, allOf{p.sent(twin), p.in}})
		})
	}
}

func TestABackupIsSentOnlyIfNoBestRouteFits(t *testing.T) {
	p := newPeering(t, 2)
	best, backup, other := p.offer("7"), p.offer("8"), p.offer("9")
	backup.Backup, other.Backup = true, true
	p.expect(p.received("1 8"), p.sent(backup), p.in)

	mismatch := gap("simulation gives AS path [1 7], origin  and communities [], but the route has [1 6],  and []")
	p.expect(p.received("1 6"), p.sent(best), p.in, mismatch)
}

func TestARouteIsNotReflectedBackToItsOriginator(t *testing.T) {
	p := newPeering(t, 1)
	p.offer("").Originator = p.r2.BGP.RouterID
	p.expect(p.received(""), nothingArrives)
}

func TestRoutesThatTheASPathRulesOutAreNotSimulated(t *testing.T) {
	for name, c := range map[string]struct {
		change    func(p *peering, other *Route)
		simulated bool
	}{
		"another path":     {func(*peering, *Route) {}, false},
		"the same path":    {func(_ *peering, r *Route) { r.ASPath = "7" }, true},
		"a confederation":  {func(_ *peering, r *Route) { r.ASPath = "(8)" }, true},
		"AS override":      {func(p *peering, _ *Route) { p.sending.Peer.OverridesAS = true }, true},
		"export rewriting": {func(p *peering, _ *Route) { p.rewritesPath = []string{"OUT"} }, true},
		"import rewriting": {func(p *peering, _ *Route) { p.rewritesPath = []string{"IN"} }, true},
	} {
		p := newPeering(t, 1)
		p.offer("7")
		other := p.offer("8")
		other.Metric = 5
		c.change(p, other)
		p.build(p.received("7"))
		if simulated := p.inputs["IN"].Route.Metric == 5; simulated != c.simulated {
			t.Errorf("with %s, simulated is %v", name, simulated)
		}
	}
}

func TestOlderBatfishDoesNotMarkConfederations(t *testing.T) {
	for paths, want := range map[[2]string]bool{
		{"1 2", "1 2"}: true, {"(1) 2", "1 2"}: true, {"1 2", "(1) 2"}: false, {"(1) 2", "1 3"}: false,
	} {
		if got := samePath(paths[0], paths[1]); got != want {
			t.Errorf("%q are the same: %v", paths, got)
		}
	}
}

func TestAnUnnumberedSessionCarriesTheRoutesOfItsInterface(t *testing.T) {
	p := newPeering(t, 2)
	p.receiving.Peer.Interface = p.r2.Interfaces[0]
	source, m := p.offer(""), p.received("1")
	p.expect(m, p.sent(source), p.in)

	m.route.NextHop.Interface = "other"
	p.expect(m, nothingArrives)

	m.route.NextHop.Interface, m.route.ReceivedFrom = "eth", ip("169.254.0.1")
	p.expect(m, p.sent(source), p.in)

	m.route.NextHop.Interface = ""
	p.expect(m, nothingArrives)
}

func TestAnEVPNRouteComesOverAnySessionOfItsKind(t *testing.T) {
	p := newPeering(t, 2)
	source, m := p.offer(""), p.received("1")
	source.RIB, m.route.RIB, m.route.ReceivedFrom = EVPNRIB, EVPNRIB, netip.Addr{}
	p.sending.Peer.Defaults = []*GeneratedRoute{{VRF: p.r1, Prefix: cidr(lan)}}
	evpn := AddressFamily{ImportPolicy: "EVPN-IN", ExportPolicy: "EVPN-OUT"}
	in, out := p.permit("EVPN-IN"), p.permit("EVPN-OUT")
	p.sending.Peer.EVPN, p.receiving.Peer.EVPN = evpn, evpn
	p.expect(m, p.sent(source), in)
	p.expect(p.sent(source), source, p.sending, out)

	for _, s := range []*Session{p.sending, p.receiving} {
		s.Peer.EVPN = AddressFamily{}
		p.expect(m, nothingArrives)
		s.Peer.EVPN = evpn
	}

	m.route.Protocol = "ibgp"
	p.expect(m, nothingArrives)
}

func TestARouteMayComeFromAnExternalAnnouncement(t *testing.T) {
	p := newPeering(t, 2)
	p.announce("10.0.0.8", "9").Imported = true
	p.announce("10.0.0.7", "9")
	a, m := p.announce("10.0.0.9", "9"), p.received("9")
	m.route.ReceivedFrom = ip("10.0.0.9")
	p.expect(m, a, p.in)
	p.expect(a, a.Session)
	seen := a.Route
	seen.VRF = p.r2
	p.expectInput(PolicyInput{
		Device: p.r2.Device, Policy: "IN", Route: seen, Into: BGP, Import: true, Session: a.Session,
	})

	a.Imported = true
	p.expect(m, a)

	again := p.announce("10.0.0.9", "9")
	p.expect(m, anyOf{a, allOf{again, p.in}})

	m.route.ASPath = "6"
	mismatch := gap("simulation gives AS path [9], origin  and communities [], but the route has [6],  and []")
	p.expect(m, anyOf{a, allOf{again, p.in}}, mismatch)

	p.r2.BGP = nil
	p.expect(m, nothingArrives)
}

func TestAnExportedMessageNeedsItsRouteTheSessionAndTheExportClause(t *testing.T) {
	p := newPeering(t, 2)
	source := p.offer("")
	p.expect(p.sent(source), source, p.sending, p.out)

	back := p.route(BGPRIB, p.r2, "bgp", lan, NextHop{})
	p.expect(exported{p.receiving, back}, back, p.sending)
}

func TestATestedExportIsAnyMessageThatThePolicyLetsOut(t *testing.T) {
	p := newPeering(t, 2)
	tested := Export{p.sending, cidr(lan)}
	p.permitOnly("OUT", func(r Route) bool { return r.ASPath != "6" })
	p.offer("6")
	p.offer("7").Backup = true
	static := p.route(MainRIB, p.r1, "static", lan, NextHop{})
	p.route(MainRIB, p.r1, "bgp", lan, NextHop{})
	p.expect(tested, gap("the device has no route for the prefix that its export policy permits"))

	source := p.offer("8")
	p.expect(tested, p.sent(source))

	p.r1.Device.ExportsMainRIB = true
	p.expect(tested, anyOf{p.sent(source), p.sent(static)})
}

func TestAPeersDefaultIsExportedWhileItsConditionHolds(t *testing.T) {
	p := newPeering(t, 2)
	g := &GeneratedRoute{VRF: p.r1, Prefix: cidr("0.0.0.0/0"), AttributePolicy: "PAINT"}
	p.sending.Peer.Defaults = []*GeneratedRoute{g, {VRF: p.r1, Prefix: cidr(lan)}}
	p.permit("PAINT", func(r *Route) { r.Communities = "1:1" })
	painted := p.permitOnly("OUT", func(r Route) bool { return r.Communities == "1:1" })
	tested := Export{p.sending, g.Prefix}
	p.expect(tested, p.sent(g))
	p.expect(p.sent(g), g, p.sending, painted)

	g.Contributors = cidr(lan)
	p.expect(tested, gap("the device has no route for the prefix that its export policy permits"))
	p.route(MainRIB, p.r1, "static", lan, NextHop{})
	p.expect(tested, p.sent(g))

	m := p.received("1")
	m.route.Prefix, m.route.Origin, m.route.Communities = g.Prefix, "incomplete", "1:1"
	p.expect(m, p.sent(g), p.in)
}
