package ifg

// This file has the steps of a spread over BGP sessions.

import (
	"net/netip"
	"slices"
	"strconv"
	"strings"
)

func (s *spread) advertise(h *holding) {
	for _, session := range s.internalSessions(h.vrf) {
		if session.passesOn(h) {
			s.send(h, session)
		}
	}
}

// passesOn reports whether iBGP's own rules let a route out on the session.
func (s *Session) passesOn(h *holding) bool {
	learnedWithinAS := h.route.Protocol == "ibgp" && h.route.ReceivedFrom.IsValid()
	if s.External() || !learnedWithinAS {
		return true
	}
	reflects := h.fromClient || s.Peer.family(h.rib).Client
	return reflects && !s.reflectsBack(h.route)
}

func (s *spread) send(h *holding, session *Session) {
	rib := max(h.rib, BGPRIB)
	receiver := session.Reverse
	hasIt := s.held[table{vrf: receiver.Peer.VRF, rib: rib}] && !s.targets[table{vrf: receiver.Peer.VRF, rib: rib}]
	if hasIt || !session.Peer.speaks(rib) || !receiver.Peer.speaks(rib) {
		return
	}
	c := h.leaving()
	if session.withholds(&h.route) {
		c.refuse(h.markedBy)
	}
	if !s.cross(&c, session.exportInput(&h.route), session.Peer.statements()) {
		return
	}
	c.route = session.onWire(h.route, c.route)
	if isMarked(&c.route) { // the sender has to send communities
		c.markedBy = slices.Concat(c.markedBy, facts(session.Peer.statements()))
	}
	s.receive(h, c, receiver, rib)
}

func (s *spread) receive(from *holding, c crossing, session *Session, rib RIB) {
	peer := session.Peer
	loops := hasAS(c.route.ASPath, session.LocalAS) && !peer.family(rib).AllowsOwnAS
	if loops {
		return
	}
	c.route.VRF = peer.VRF
	c.route.RIB = rib
	if !s.cross(&c, session.importInput(rib, &c.route), peer.statements()) || !s.resolves(&c.route, peer) {
		return
	}
	to := c.into(table{vrf: peer.VRF, rib: rib})
	to.via = append(to.via, session)
	to.fromClient = peer.family(rib).Client
	s.offer(from, to, c.refusals)
}

// resolves reports whether the receiver has a way to a route's next hop. While that is not known
// it says yes, so that the spread goes on and one fetch serves all the next hops. In a spread for
// failover that is judged later.
func (s *spread) resolves(r *Route, from *Peer) bool {
	ip := r.NextHop.IP
	attached, _ := r.VRF.attached(ip)
	if !ip.IsValid() || attached != nil || from.Interface != nil || r.RIB == EVPNRIB || s.byTable != nil {
		return true
	}
	return len(s.routes(MainRIB, r.VRF, netip.PrefixFrom(ip, ip.BitLen()), Covering)) > 0 || s.waiting
}

func hasAS(path string, as uint32) bool {
	numbers := strings.FieldsFunc(path, func(r rune) bool { return r < '0' || r > '9' })
	return slices.Contains(numbers, strconv.FormatUint(uint64(as), 10))
}

// speaks reports whether the peer has the address family of a RIB.
func (p *Peer) speaks(rib RIB) bool { return p.family(rib).ExportPolicy != "" }

// statements returns the peer's own, without those of its process.
func (p *Peer) statements() []*Element { return ofKinds(p.Config, KindBGPPeer) }
