package ifg

import (
	"net/netip"
	"slices"
	"strconv"
	"strings"
)

// onWire does what BGP does to a route after the export policy has turned source into sent.
// Batfish's testRoutePolicies leaves all of this out.
func (s *Session) onWire(source, sent Route) Route {
	wire := sent
	wire.RIB, wire.Tag, wire.Weight, wire.Backup, wire.PathID = max(source.RIB, BGPRIB), NoTag, 0, false, 0
	wire.Protocol, wire.ReceivedFrom = "ibgp", s.LocalIP
	learned := source.ReceivedFrom.IsValid() || source.NextHop.VNI != 0

	if s.External() {
		wire.Protocol, wire.ASPath = "bgp", s.prependAS(sent.ASPath)
	}
	if s.External() && !s.withinConfederation() {
		wire.LocalPref = defaultLocalPref
		if learned && sent.Metric == source.Metric {
			wire.Metric = 0
		}
	}
	if wire.SourceProtocol = wire.Protocol; s.External() || source.Protocol != "ibgp" {
		wire.Originator, wire.ClusterLength = s.Peer.VRF.BGP.RouterID, 0
	} else if learned {
		wire.ClusterLength = source.ClusterLength + 1
	}
	if !sent.NextHop.IP.IsValid() { // the policy set none
		wire.NextHop = NextHop{IP: s.LocalIP}
		if !s.External() && source.NextHop.IP.IsValid() || source.NextHop.VNI != 0 {
			wire.NextHop = NextHop{IP: source.NextHop.IP, VNI: source.NextHop.VNI}
		}
	}
	wire.Communities = s.Peer.family(source.RIB).sendable(sent.Communities)
	return wire
}

// reflectsBack reports whether iBGP would withhold a route because the receiver originated it.
func (s *Session) reflectsBack(source Route) bool {
	var none netip.Addr
	return !s.External() && source.Originator != none && source.Originator == s.Reverse.Peer.VRF.BGP.RouterID
}

// onlyPrepends reports whether the peer leaves the rest of an AS path alone when it adds its own.
func (p *Peer) onlyPrepends() bool { return p.Confederation == 0 && !p.OverridesAS }

func (s *Session) prependAS(path string) string {
	own := strconv.FormatUint(uint64(s.LocalAS), 10)
	if s.Peer.onlyPrepends() {
		return strings.TrimSpace(own + " " + path)
	}
	hops := strings.Fields(path)
	if s.withinConfederation() {
		own = "(" + own + ")"
	} else if s.Peer.Confederation != 0 {
		hops = filter(hops, func(hop string) bool { return hop[0] != '(' && hop[0] != '[' })
	}
	if s.Peer.OverridesAS {
		hops = slices.Repeat([]string{own}, len(hops))
	}
	return strings.Join(append([]string{own}, hops...), " ")
}

// sendable drops the communities that the peer is not configured to send.
func (f AddressFamily) sendable(communities string) string {
	if communities == "" || f.SendsCommunity && f.SendsExtendedCommunity {
		return communities
	}
	return strings.Join(filter(strings.Fields(communities), func(c string) bool {
		colons := strings.Count(c, ":")
		return colons == 1 && f.SendsCommunity || colons == 2 && f.SendsExtendedCommunity
	}), " ")
}

// sameCommunities ignores extended communities, of which eBGP drops the non-transitive ones.
func sameCommunities(a, b string) bool {
	standard := AddressFamily{SendsCommunity: true}
	return a == b || standard.sendable(a) == standard.sendable(b)
}
