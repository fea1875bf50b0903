package ifg

import (
	"slices"
	"strconv"
	"strings"
)

// onWire does what BGP does to a route after the export policy has turned source into sent.
// Batfish's testRoutePolicies leaves all of this out.
func (s *Session) onWire(source, sent Route) Route {
	wire := sent
	wire.RIB = max(source.RIB, BGPRIB)
	wire.ReceivedFrom = s.LocalIP
	wire.Communities = s.Peer.family(source.RIB).sendable(sent.Communities)
	// These mean something only on the sender.
	wire.Tag = NoTag
	wire.Weight = 0
	wire.Backup = false
	wire.PathID = 0

	wire.Protocol = "ibgp"
	if s.External() {
		wire.Protocol = "bgp"
		wire.ASPath = s.prependAS(sent.ASPath)
	}
	wire.SourceProtocol = wire.Protocol

	tunnelled := source.NextHop.VNI != 0
	learned := source.ReceivedFrom.IsValid() || tunnelled
	leavesAS := s.External() && !s.withinConfederation()
	if leavesAS {
		wire.LocalPref = defaultLocalPref
		passesOnMetric := learned && sent.Metric == source.Metric
		if passesOnMetric {
			wire.Metric = 0
		}
	}

	reflected := !s.External() && source.Protocol == "ibgp"
	if !reflected {
		wire.Originator = s.Peer.VRF.BGP.RouterID
		wire.ClusterLength = 0
	} else if learned {
		wire.ClusterLength = source.ClusterLength + 1
	}

	switch {
	case sent.NextHop.IP.IsValid(): // the policy set one
	case tunnelled, !s.External() && source.NextHop.IP.IsValid():
		wire.NextHop = NextHop{IP: source.NextHop.IP, VNI: source.NextHop.VNI}
	default:
		wire.NextHop = NextHop{IP: s.LocalIP}
	}
	return wire
}

// reflectsBack reports whether iBGP would withhold a route because the receiver originated it.
func (s *Session) reflectsBack(source Route) bool {
	return !s.External() && source.Originator.IsValid() && source.Originator == s.Reverse.Peer.VRF.BGP.RouterID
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
		standard, extended := colons == 1, colons == 2
		return standard && f.SendsCommunity || extended && f.SendsExtendedCommunity
	}), " ")
}

// sameCommunities ignores extended communities, of which eBGP drops the non-transitive ones.
func sameCommunities(a, b string) bool {
	standard := AddressFamily{SendsCommunity: true}
	return a == b || standard.sendable(a) == standard.sendable(b)
}
