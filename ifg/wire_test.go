package ifg

import (
	"net/netip"
	"testing"
)

func TestOnWire(t *testing.T) {
	// A message is a route that r1 learned over iBGP and sends on, what its export policy made of it,
	// and what should arrive. Each case says how it differs from plain reflection.
	type message struct {
		session            *Session
		source, sent, want Route
	}
	ownHop, ownID := via("10.0.0.1"), ip("1.1.1.1")
	external := func(m *message) {
		m.session.RemoteAS = 2
		m.want.Protocol, m.want.SourceProtocol, m.want.ASPath = "bgp", "bgp", "1 7"
		m.want.NextHop, m.want.Originator, m.want.ClusterLength = ownHop, ownID, 0
		m.want.LocalPref, m.want.Metric = 100, 0
	}
	for name, change := range map[string]func(*message){
		"reflection keeps the attributes":         func(*message) {},
		"eBGP prepends and resets the attributes": external,
		"a metric that the policy set crosses eBGP": func(m *message) {
			external(m)
			m.sent.Metric, m.want.Metric = 9, 9
		},
		"a local route's metric crosses eBGP": func(m *message) {
			external(m)
			m.source.ReceivedFrom, m.want.Metric = netip.Addr{}, 5
		},
		"a confederation keeps the preference and the metric": func(m *message) {
			external(m)
			m.session.Peer.Confederation, m.session.Reverse.Peer.Confederation = 64, 64
			m.want.ASPath, m.want.LocalPref, m.want.Metric = "(1) 7", 200, 5
		},
		"a tunnel endpoint crosses eBGP": func(m *message) {
			external(m)
			m.source.RIB, m.want.RIB, m.want.Communities = EVPNRIB, EVPNRIB, ""
			m.source.ReceivedFrom, m.source.NextHop.VNI = netip.Addr{}, 10
			m.want.NextHop = m.source.NextHop
		},
		"a route from eBGP is not reflected": func(m *message) {
			m.source.Protocol = "bgp"
			m.want.Originator, m.want.ClusterLength = ownID, 0
		},
		"a local route has no cluster to add": func(m *message) {
			m.source.ReceivedFrom, m.want.ClusterLength = netip.Addr{}, 1
		},
		"a route of the main RIB gets the sender as its next hop": func(m *message) {
			m.source.RIB, m.sent.RIB, m.source.NextHop = MainRIB, MainRIB, NextHop{}
			m.want.NextHop = ownHop
		},
		"the policy's next hop stays": func(m *message) {
			m.sent.NextHop, m.want.NextHop = via("9.9.9.9"), via("9.9.9.9")
		},
	} {
		source := Route{RIB: BGPRIB, Prefix: cidr(lan), Protocol: "ibgp", NextHop: via("7.7.7.7"), Metric: 5}
		source.Attributes = Attributes{
			ASPath: "7", Communities: "1:1 1:2:3", Originator: ip("7.7.7.7"), ReceivedFrom: ip("8.8.8.8"),
			LocalPref: 200, ClusterLength: 1,
		}
		m := message{session: newPeering(t, 1).sending, source: source, sent: source, want: source}
		m.sent.NextHop, m.sent.Protocol = NextHop{}, "static"
		m.sent.Tag, m.sent.Weight, m.sent.PathID, m.sent.Backup = 3, 3, 3, true
		m.want.Tag, m.want.ReceivedFrom, m.want.SourceProtocol = NoTag, ownHop.IP, "ibgp"
		m.want.Communities, m.want.ClusterLength = "1:1", 2
		change(&m)
		if got := m.session.onWire(m.source, m.sent); got != m.want {
			t.Errorf("%s: got\n\t%+v\nwant\n\t%+v", name, got, m.want)
		}
	}
}

func TestPrependAS(t *testing.T) {
	for _, c := range []struct {
		sender, receiver Peer
		path, want       string
	}{
		{path: "", want: "1"},
		{path: "(5) 7", want: "1 (5) 7"},
		{sender: Peer{OverridesAS: true}, path: "(5) 7", want: "1 1 1"},
		{sender: Peer{Confederation: 64}, receiver: Peer{Confederation: 64}, path: "(5) 7", want: "(1) (5) 7"},
		{sender: Peer{Confederation: 64}, receiver: Peer{Confederation: 65}, path: "(5) [6] 7", want: "1 7"},
	} {
		s := &Session{Peer: &c.sender, LocalAS: 1, Reverse: &Session{Peer: &c.receiver}}
		if got := s.prependAS(c.path); got != c.want {
			t.Errorf("%q became %q, want %q", c.path, got, c.want)
		}
	}
}

func TestOnlyTheConfiguredCommunitiesAreSent(t *testing.T) {
	const all = "1:1 1:2:3 large:1:2:3"
	for family, want := range map[AddressFamily]string{
		{}:                             "",
		{SendsCommunity: true}:         "1:1",
		{SendsExtendedCommunity: true}: "1:2:3",
		{SendsCommunity: true, SendsExtendedCommunity: true}: all,
	} {
		if got := family.sendable(all); got != want {
			t.Errorf("%+v sends %q, want %q", family, got, want)
		}
	}
}

func TestCommunitiesAreComparedWithoutTheExtendedOnes(t *testing.T) {
	if !sameCommunities("1:1 1:2:3", "1:1 4:5:6") || sameCommunities("1:1", "1:2") {
		t.Error("standard communities, and only those, must count")
	}
}

func TestOnlyIBGPWithholdsARouteFromItsOriginator(t *testing.T) {
	own := Route{Attributes: Attributes{Originator: ip("2.2.2.2")}}
	if newPeering(t, 2).sending.reflectsBack(own) {
		t.Error("eBGP withheld it")
	}
	p := newPeering(t, 1)
	p.r2.BGP.RouterID = netip.Addr{}
	if p.sending.reflectsBack(Route{}) {
		t.Error("a route with no originator was withheld from a router with no ID")
	}
}
