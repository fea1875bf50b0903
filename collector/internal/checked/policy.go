package checked

// This file finds the lines of a routing policy that decide what becomes of one route.

import (
	"maps"
	"net/netip"
	"slices"
	"strconv"
	"strings"

	"bfcov/ifg"
	"bfcov/internal/locate"
)

// A decision is a run of a policy, with the clauses and lists that make a difference to one aspect of it.
type decision struct {
	ifg.Outcome
	matched, failed []*ifg.Element
}

type decisionKey struct {
	input  ifg.PolicyInput
	aspect locate.Aspect
}

// verdict stands for whether the route is permitted.
const verdict locate.Aspect = ""

func (n *need) decide(input ifg.PolicyInput, aspect locate.Aspect) decision {
	key := decisionKey{input, aspect}
	if known, ok := n.decisions[key]; ok {
		return known
	}
	differs := func(was, is *ifg.Outcome) bool {
		if aspect == verdict {
			return was.Permit != is.Permit
		}
		return is.Permit && valueOf(&was.Route, aspect) != valueOf(&is.Route, aspect)
	}
	outcome, matched, failed, err := n.simulator.Decisive(input, differs)
	if n.ok(err) {
		n.decisions[key] = decision{outcome, matched, failed}
	}
	return n.decisions[key]
}

// decided needs what makes the decisive clauses match, or fail.
func (n *need) decided(input ifg.PolicyInput, d decision) {
	for _, e := range d.matched {
		if e.Kind != ifg.KindClause {
			n.matchingEntry(input, e)
			continue
		}
		n.declared(e)
		n.set([]*ifg.Element{e}, locate.Denies, locate.GoesOn)
		if n.needsToPermit(input, e) {
			n.set([]*ifg.Element{e}, locate.Permits)
		}
		n.matchingAlternative(input, e)
		for _, list := range ofKind(e.Uses, judgedByUse...) {
			n.matchingEntry(input, list)
		}
	}
	for _, e := range d.failed {
		n.conditions(e)
		for _, list := range ofKind(append([]*ifg.Element{e}, e.Uses...), listKinds...) {
			n.denyingEntry(input, list)
		}
	}
}

// needsToPermit reports whether a route would be denied if a clause only set its attributes.
func (n *need) needsToPermit(input ifg.PolicyInput, clause *ifg.Element) bool {
	d := n.decide(input, verdict)
	setters := n.text.setting(d.Config, slices.Collect(maps.Values(outputFields))...)
	passedBySetter := len(setters) > 0 && n.Model.Devices[clause.Node].Node.SettingPermits()
	return slices.Contains(d.matched, clause) && !passedBySetter
}

var listKinds = []ifg.Kind{ifg.KindPrefixList, ifg.KindCommunityList, ifg.KindASPathList}

// conditions needs those that keep a clause or an entry from matching. Deleting one of several
// alternatives would only make it match less.
func (n *need) conditions(e *ifg.Element) {
	lines := n.text.setting([]*ifg.Element{e}, locate.Condition)
	n.take(filter(lines, func(l line) bool { return len(alternativesTo(l, lines)) == 1 }))
}

func alternativesTo(l line, all []line) []line {
	return filter(all, func(other line) bool {
		return other.number == l.number || l.sets(locate.Alternative) && other.Key == l.Key
	})
}

// matchingAlternative needs, of several conditions on the prefix, the one that holds.
func (n *need) matchingAlternative(input ifg.PolicyInput, clause *ifg.Element) {
	lines := n.text.setting([]*ifg.Element{clause}, locate.Alternative)
	var closest []line
	longest := -1
	for _, l := range lines {
		for _, word := range l.Words {
			prefix, err := netip.ParsePrefix(word)
			route := input.Route.Prefix
			holds := err == nil && prefix.Contains(route.Addr()) && prefix.Bits() <= route.Bits()
			if holds && prefix.Bits() > longest && len(alternativesTo(l, lines)) > 1 {
				closest, longest = []line{l}, prefix.Bits()
			}
		}
	}
	n.take(closest)
}

func (n *need) matchingEntry(input ifg.PolicyInput, list *ifg.Element) {
	if list.Kind == ifg.KindClause {
		return
	}
	split := n.text.withEntries(list)
	if len(split.Entries) == 0 { // all its lines are one condition, as for the members of a community
		if own := list.Lines[min(list.Shared, len(list.Lines)):]; len(own) == 1 && len(n.sameList(list)) <= 1 {
			n.whole(list)
		}
		return
	}
	if entries := n.simulator.Matching(input, split); len(entries) == 1 {
		n.whole(entries[0])
	}
}

// denyingEntry needs the entry by which a list turns a route down, if it is not by having none for it.
func (n *need) denyingEntry(input ifg.PolicyInput, list *ifg.Element) {
	split := n.text.withEntries(list)
	if len(split.Entries) < 2 {
		return
	}
	entries := n.simulator.Matching(input, split)
	if len(entries) == 1 && slices.Contains(strings.Fields(entries[0].Name), "deny") {
		n.whole(entries[0])
	}
}

// binding needs the statement that applies the policy or the list of some elements.
func (n *need) binding(input ifg.PolicyInput, applied []*ifg.Element) {
	var names []string
	for _, e := range applied {
		names = append(names, e.List, e.Name)
	}
	naming := func(l line) bool { return l.names(names...) }
	if s := input.Session; s != nil {
		direction := locate.Export
		if input.Import {
			direction = locate.Import
		}
		n.take(n.text.inherited(s.Peer.Config, naming, direction))
		return
	}
	if vrf := input.Route.VRF; vrf != nil {
		n.take(filter(n.text.setting(processesOf(vrf), locate.Import, locate.Export), naming))
	}
}

func processesOf(vrf *ifg.VRF) (config []*ifg.Element) {
	for _, process := range vrf.IGPs {
		config = append(config, process.Config...)
	}
	if vrf.BGP != nil {
		config = append(config, ofKind(vrf.BGP.Config, ifg.KindBGPProcess)...)
	}
	return config
}

// verdict needs what gives a policy's verdict, and returns that decision. Without its binding a
// policy denies nothing, and permits only what it was not needed for.
func (n *need) verdict(input ifg.PolicyInput) decision {
	d := n.decide(input, verdict)
	n.decided(input, d)
	takesFromMainRIB := input.Device.ExportsMainRIB && input.Route.RIB == ifg.MainRIB && input.Into != ""
	external := input.Session != nil && input.Session.External()
	closed := takesFromMainRIB || external && n.Model.Devices[input.Device.Name].Node.NeedsEBGPPolicies()
	switch {
	case d.Permit && closed:
		n.binding(input, d.Config)
	case !d.Permit && !closed:
		// A clause that denies is not decisive if the policy would deny without it.
		denying := filter(d.Config, func(e *ifg.Element) bool { return !n.permits(e) })
		n.binding(input, slices.Concat(denying, d.matched, d.failed))
	}
	return d
}

// passage needs what gets a route through a policy. others are the other facts on its way.
func (n *need) passage(input ifg.PolicyInput, others []ifg.Fact) {
	d := n.verdict(input)
	for _, clause := range d.matched {
		if len(ofKind(clause.Uses, ifg.KindCommunityList)) > 0 {
			n.attribute(&input.Route, locate.Communities, nil, others)
		}
	}
	if input.Session != nil {
		n.exchange(input, d)
	}
}

// exchange needs the settings of a peer by which BGP passes a route on.
func (n *need) exchange(input ifg.PolicyInput, d decision) {
	s, r := input.Session, &input.Route
	n.family(s.Peer, r.RIB)
	if input.Import {
		if slices.Contains(strings.Fields(r.ASPath), strconv.FormatUint(uint64(s.LocalAS), 10)) {
			n.inherited(s.Peer, locate.AllowOwnAS)
		}
		return
	}
	if s.Reverse != nil {
		n.family(s.Reverse.Peer, r.RIB)
	}
	if s.External() || !r.ReceivedFrom.IsValid() {
		return
	}
	if r.Protocol == "ibgp" {
		n.reflection(s, r)
	}
	if d.Route.NextHop.IP.IsValid() && s.Reverse != nil && !n.resolves(s.Reverse.Peer.VRF, r) {
		n.inherited(s.Peer, locate.NextHopSelf)
		n.setBy(input, locate.NextHop)
	}
}

func (n *need) family(peer *ifg.Peer, rib ifg.RIB) {
	if rib == ifg.EVPNRIB {
		n.inherited(peer, locate.EVPNFamily, locate.Activate)
		return
	}
	n.inherited(peer, locate.UnicastFamily)
	if len(n.text.setting(withUsed(peer.Config), locate.NoDefaultFamily)) > 0 {
		n.inherited(peer, locate.Activate)
	}
}

func withUsed(elements []*ifg.Element) []*ifg.Element {
	all := slices.Clone(elements)
	for _, e := range elements {
		all = append(all, e.Uses...)
	}
	return all
}

// reflection needs the statement that makes a client of the sender or of the receiver, if only one is.
func (n *need) reflection(to *ifg.Session, r *ifg.Route) {
	sessions, err := n.Topology.Sessions(to.Peer.VRF)
	n.ok(err)
	var common lineSet
	for _, s := range sessions {
		if s != to && s.RemoteIP != r.ReceivedFrom {
			continue
		}
		client := n.apart()
		client.inherited(s.Peer, locate.Client)
		if len(client.lines) > 0 {
			common = common.within(client.lines)
		}
	}
	n.lines.addAll(common)
}

// resolves reports whether a VRF could use a route with its next hop unchanged.
func (n *need) resolves(vrf *ifg.VRF, r *ifg.Route) bool {
	if !r.NextHop.IP.IsValid() {
		return true
	}
	routes, err := n.RIBs.Routes(ifg.MainRIB, vrf, netip.PrefixFrom(r.NextHop.IP, r.NextHop.IP.BitLen()), ifg.Covering)
	n.ok(err)
	return slices.ContainsFunc(routes, func(way *ifg.Route) bool { return way.Prefix != r.Prefix })
}
