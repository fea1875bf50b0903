package checked

// This file reads the checks of BGP sessions.

import (
	"slices"

	"bfcov/collector/internal/asked"
	"bfcov/ifg"
	"bfcov/internal/locate"
	"bfcov/internal/question"
)

func sessions(a *answer, rows []question.Row) ([]demand, error) {
	peer, err := asked.PeerOf(a.State, rows[0].Session())
	if err != nil {
		return nil, err
	}
	byStatus := askedOf(a.question).Narrows("status")
	facts, err := a.facts(rows...)
	established := only[*ifg.Session](facts)
	switch column := a.check.Column; {
	case column == "" && byStatus && len(established) > 0:
		return []demand{byAnyWay(asFacts(established)...)}, err
	case len(rows) > 1:
		return nil, err
	case column == "":
		return direct(func(n *need) { n.peer(peer) }), err
	case column == "Established_Status" && len(established) > 0:
		return []demand{sessionDemand(established[0], false)}, err
	case slices.Contains([]string{"Configured_Status", "Established_Status", "Remote_Node"}, column):
		return direct(func(n *need) { n.compatible(peer) }), err
	}
	return direct(func(n *need) { n.inherited(peer, propertyColumns[peerProperties][a.check.Column]...) }), err
}

// peer needs what makes a peer known to Batfish.
func (n *need) peer(p *ifg.Peer) {
	for _, e := range ofKind(p.Config, ifg.KindBGPPeer) {
		n.works(e)
	}
	n.inherited(p, locate.RemoteAS)
	n.anyFamily(p)
}

// compatible needs what makes the two sides of a peer's session agree.
func (n *need) compatible(p *ifg.Peer) {
	sessions, err := n.Topology.Sessions(p.VRF)
	n.ok(err)
	for _, s := range sessions {
		if s.Peer == p && s.Reverse != nil {
			n.peer(s.Reverse.Peer)
			n.session(s)
			n.inherited(p, locate.UpdateSource)
		}
	}
}

// sessionDemand is for a test that no session is down. One whose own statements are gone has no row.
// If the test looks only for those that cannot connect, then nor has one that is no longer set up alike.
func sessionDemand(s *ifg.Session, onlyUnreachable bool) demand {
	return demand{anyOf: []ifg.Fact{s}, failsOver: true, collect: func(n *need, necessary []ifg.Fact) {
		spared := withGroups(ofKind(s.Peer.Config, ifg.KindBGPPeer))
		if !onlyUnreachable {
			n.presence(filter(necessary, func(f ifg.Fact) bool { return !isAmong(f, spared) }))
			own := n.apart()
			own.peer(s.Peer)
			n.lines = n.lines.less(own.lines)
			return
		}
		n.presence(necessary)
		ends := slices.Concat(configOf(sourceOf(s)), ofKind(only[*ifg.Element](necessary), bgpKinds...))
		if s.Reverse != nil {
			ends = append(ends, configOf(sourceOf(s.Reverse))...)
		}
		for _, e := range ends {
			for _, number := range e.Lines {
				if len(n.text.among(e.File, []int{number}, locate.RunsIGP)) == 0 {
					delete(n.lines[e.File], number)
				}
			}
		}
	}}
}

var bgpKinds = []ifg.Kind{ifg.KindBGPPeer, ifg.KindPeerGroup, ifg.KindBGPProcess}

func isAmong(fact ifg.Fact, elements []*ifg.Element) bool {
	e, isElement := fact.(*ifg.Element)
	return isElement && slices.Contains(elements, e)
}
