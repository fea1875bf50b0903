package checked

// This file finds the lines without which a fact would not hold.

import (
	"errors"
	"net/netip"
	"slices"
	"strings"

	"bfcov/ifg"
	"bfcov/internal/locate"
)

// A need collects the lines of one demand. err is the first failure of a lookup.
type need struct {
	*Finder
	lines lineSet
	err   error
	// ofRow holds the blocks that would take a whole row along. The check of a cell would not notice that.
	ofRow lineSet
	// avoidable and unnoticed are those of [ifg.Needs].
	avoidable, unnoticed map[ifg.Fact]bool
}

// apart returns a need like this one, with no lines yet.
func (n *need) apart() *need {
	return &need{Finder: n.Finder, lines: lineSet{}, avoidable: n.avoidable}
}

func (n *need) ok(err error) bool {
	if n.err == nil || errors.Is(err, ifg.ErrPending) {
		n.err = err
	}
	return err == nil
}

func (n *need) take(lines []line) {
	for _, l := range lines {
		n.lines.add(l.file, l.number)
	}
}

// set needs the lines of some elements that set any of some aspects.
func (n *need) set(elements []*ifg.Element, aspects ...locate.Aspect) {
	n.take(n.text.setting(elements, aspects...))
}

// inherited is set for a peer, which may leave an aspect to its group or its process.
func (n *need) inherited(peer *ifg.Peer, aspects ...locate.Aspect) {
	n.take(n.text.inherited(peer.Config, anyLine, aspects...))
}

func (n *need) whole(e *ifg.Element) { n.lines.add(e.File, e.Lines...) }

// statementKinds are made by their lines, and not merely set up by them.
var statementKinds = []ifg.Kind{
	ifg.KindStaticRoute, ifg.KindNetwork, ifg.KindRedistribute, ifg.KindDefaultOriginate, ifg.KindNATRule,
}

// madeByAnyLine holds the kinds that any line about them brings into being.
var madeByAnyLine = []ifg.Kind{
	ifg.KindIGPStatement, ifg.KindBGPPeer, ifg.KindAggregate, ifg.KindVLAN, ifg.KindZone, ifg.KindObject,
	ifg.KindACLEntry, ifg.KindClause, ifg.KindPrefixList, ifg.KindCommunityList, ifg.KindASPathList,
}

// declared needs the line without which an element would not be there at all, if it has such a one.
func (n *need) declared(e *ifg.Element) {
	if len(e.Lines) == 0 {
		return
	}
	own := e.Lines[e.Shared:]
	within := n.text.of(e.File).Within
	opensRest := len(own) > 1 && within[own[1]] == own[0]
	incidental := len(n.text.among(e.File, own, locate.Incidental)) > 0
	madeByIt := slices.Contains(madeByAnyLine, e.Kind) || len(n.text.of(e.File).Of[own[0]]) == 0
	if opensRest || len(own) == 1 && madeByIt && !incidental {
		n.lines.add(e.File, own[0])
	}
}

// works needs the lines without which an element would do nothing.
func (n *need) works(e *ifg.Element) {
	located := n.Model.Devices[e.Node] != nil && n.Model.Devices[e.Node].Located
	if located && (e.Kind == ifg.KindPeerGroup || e.Kind == ifg.KindBGPProcess) {
		n.lines.add(e.File, n.inheritance(e)...)
	}
	if located && e.Kind == ifg.KindPeerGroup {
		return
	}
	if located && !slices.Contains(statementKinds, e.Kind) {
		n.declared(e)
		n.set([]*ifg.Element{e}, locate.Essential)
		return
	}
	for _, number := range e.Lines {
		if len(n.text.among(e.File, []int{number}, locate.Incidental)) == 0 {
			n.lines.add(e.File, number)
		}
	}
}

// judgedByUse holds the kinds whose lines matter only as a route or a packet meets them.
var judgedByUse = []ifg.Kind{
	ifg.KindClause, ifg.KindACLEntry, ifg.KindPrefixList, ifg.KindCommunityList, ifg.KindASPathList,
}

// presence needs what some facts must have to hold.
func (n *need) presence(necessary []ifg.Fact) {
	for _, fact := range necessary {
		if i, enabled := fact.(*ifg.IGPInterface); enabled { // another way may need its address too
			n.address(i.Interface, netip.Addr{})
		}
		if n.avoidable[fact] {
			continue
		}
		switch fact := fact.(type) {
		case *ifg.Element:
			if !slices.Contains(judgedByUse, fact.Kind) {
				n.works(fact)
			}
		case *ifg.Route:
			n.route(fact)
		case *ifg.IGPInterface:
			n.set(fact.Interface.Config, locate.RunsIGP)
		case *ifg.Interface:
			if strings.HasPrefix(strings.ToLower(fact.Name), "lo") { // nothing needs a loopback but for that
				n.address(fact, netip.Addr{})
			}
		case ifg.Adjacency:
			n.adjacency(fact)
		case *ifg.Session:
			n.session(fact)
		case *ifg.Hop:
			n.hop(fact)
		case *ifg.Path:
			n.path(fact)
		case ifg.FilterInput:
			n.filtering(fact)
		case ifg.PolicyInput:
			n.passage(fact, necessary)
		}
	}
}

// address needs the line that gives an interface an address, or its first one.
func (n *need) address(iface *ifg.Interface, ip netip.Addr) {
	if iface == nil || n.avoidable[iface] {
		return
	}
	lines := n.text.setting(iface.Config, locate.Address, locate.SecondaryAddress)
	naming := filter(lines, func(l line) bool { return l.names(ip.String()) })
	if len(naming) == 0 && len(iface.Addresses) > 0 {
		naming = filter(lines, func(l line) bool { return l.names(iface.Addresses[0].Addr().String()) })
	}
	if len(naming) == 0 { // it is borrowed
		naming = filter(lines, func(l line) bool { return l.sets(locate.Address) })
	}
	// A line that is repeated, as by each setting under a Junos address, is not needed alone.
	isInner := func(l line) bool { return len(naming) > 0 && n.text.of(l.file).Within[l.number] == naming[0].number }
	naming = filter(naming, func(l line) bool { return !isInner(l) })
	if len(naming) == 1 {
		n.take(naming)
	}
}

func (n *need) route(r *ifg.Route) {
	if r.RIB == ifg.EVPNRIB || r.NextHop.VNI != 0 || r.RIB == ifg.BGPRIB && r.NextHop.VRF != "" {
		n.leak(r)
	}
	iface := r.VRF.Device.Interfaces[r.NextHop.Interface]
	if r.Protocol.Family() != ifg.Connected || iface == nil {
		return
	}
	for _, address := range iface.Addresses {
		if r.Prefix.Contains(address.Addr()) {
			n.address(iface, address.Addr())
		}
	}
}

// leak needs what carries a route between VRFs.
func (n *need) leak(r *ifg.Route) {
	for _, leak := range r.VRF.Leaks {
		if leak.Target == r.RIB && (r.NextHop.VRF == "" || r.NextHop.VRF == leak.From.Name) {
			n.set(leak.Config, locate.RouteTarget, locate.Distinguisher)
			n.set(ofKind(leak.Config, ifg.KindVRF), locate.Segment)
		}
	}
}

// adjacency needs the settings that both ends must agree on.
func (n *need) adjacency(a ifg.Adjacency) {
	ends := [][]*ifg.Element{
		slices.Concat(a.A.Interface.Config, a.A.Config),
		slices.Concat(a.B.Interface.Config, a.B.Config),
	}
	for i, config := range ends {
		n.set(config, locate.NotPassive)
		if a.A.Process.Family != ifg.OSPF {
			continue
		}
		n.set(config, locate.Timers, locate.AreaType)
		if len(n.text.setting(ends[1-i], locate.NetworkType)) > 0 {
			n.set(config, locate.NotBroadcast)
		}
	}
}
