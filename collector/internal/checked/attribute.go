package checked

// This file finds the lines that give a route an attribute.

import (
	"fmt"
	"slices"
	"strings"

	"bfcov/ifg"
	"bfcov/internal/locate"
)

func valueOf(r *ifg.Route, aspect locate.Aspect) string {
	switch aspect {
	case locate.LocalPref:
		return fmt.Sprint(r.LocalPref)
	case locate.Weight:
		return fmt.Sprint(r.Weight)
	case locate.Metric:
		return fmt.Sprint(r.Metric)
	case locate.Tag:
		return fmt.Sprint(r.Tag)
	case locate.MetricType:
		return string(r.Protocol)
	case locate.Communities:
		return r.Communities
	case locate.ASPath:
		return r.ASPath
	case locate.Origin:
		return r.Origin
	case locate.NextHop:
		return r.NextHop.IP.String()
	}
	return ""
}

// attribute needs what gives a route the value of an aspect, or some of its communities. way holds
// the facts that the route needs.
func (n *need) attribute(r *ifg.Route, aspect locate.Aspect, values []string, way []ifg.Fact) {
	for _, input := range only[ifg.PolicyInput](way) {
		if input.Route.Prefix == r.Prefix && n.reaches(input, r, aspect) {
			n.run(input, r, aspect, values)
		}
	}
	for _, source := range only[*ifg.Route](way) {
		if source.Prefix == r.Prefix {
			n.ownAttribute(source, r, aspect)
		}
	}
	if aspect == locate.Metric && r.Protocol.Family() != ifg.BGP {
		n.cost(r, way)
	}
}

// reaches reports whether what a run does to an aspect can still show in a route further on.
func (n *need) reaches(input ifg.PolicyInput, r *ifg.Route, aspect locate.Aspect) bool {
	s := input.Session
	switch aspect {
	case locate.Weight, locate.Distance:
		return input.Device == r.VRF.Device
	case locate.LocalPref:
		leavesAS := s != nil && s.External() && !input.Import
		return !leavesAS && n.decide(input, verdict).Route.ASPath == r.ASPath
	}
	return true
}

func (n *need) run(input ifg.PolicyInput, r *ifg.Route, aspect locate.Aspect, values []string) {
	d := n.decide(input, aspect)
	if s := input.Session; s != nil && !input.Import {
		n.sent(s.Peer, &d.Route, r, aspect)
	}
	if gives(&input.Route, &d.Route, r, aspect, values) {
		n.setBy(input, aspect, values...)
	} else {
		n.decided(input, decision{failed: d.failed})
	}
}

// gives reports whether a policy that made after of before is why a route has its value.
func gives(before, after, r *ifg.Route, aspect locate.Aspect, values []string) bool {
	was, is := valueOf(before, aspect), valueOf(after, aspect)
	switch aspect {
	case locate.Communities:
		adds := func(value string) bool {
			return slices.Contains(strings.Fields(is), value) && !slices.Contains(strings.Fields(was), value)
		}
		return was != is && (len(values) == 0 || slices.ContainsFunc(values, adds))
	case locate.ASPath:
		return was != is
	case locate.Distance:
		return true
	case locate.Metric: // an IGP adds its costs to it
		return was != is && (is == valueOf(r, aspect) || r.Protocol.Family() != ifg.BGP)
	}
	return was != is && is == valueOf(r, aspect)
}

// sent needs the settings of a peer that decide what is left of an aspect on the wire.
func (n *need) sent(peer *ifg.Peer, sent, r *ifg.Route, aspect locate.Aspect) {
	switch {
	case aspect == locate.Communities && sent.Communities != "" && r.Communities != "":
		n.inherited(peer, locate.SendCommunity)
	case aspect == locate.ASPath:
		n.inherited(peer, locate.RewritePath)
	case aspect == locate.NextHop && sent.NextHop.IP == r.NextHop.IP:
		n.inherited(peer, locate.NextHopSelf)
	}
}

// setBy needs the lines by which a policy sets an aspect, what leads the route to them, and its binding.
func (n *need) setBy(input ifg.PolicyInput, aspect locate.Aspect, values ...string) {
	d := n.decide(input, aspect)
	var setters []*ifg.Element
	for _, clause := range d.Config {
		lines := n.text.setting([]*ifg.Element{clause}, aspect)
		if len(lines) > 0 {
			setters = append(setters, clause)
		}
		n.take(lines)
		n.namedCommunities(clause, lines, values)
	}
	// Deleting what makes a setter match may lose the route, or give it to a clause that sets nothing.
	n.decided(input, decision{matched: d.matched, failed: d.failed})
	if len(setters) > 0 {
		n.binding(input, setters)
	}
}

// namedCommunities needs the definitions of those that some lines set by name.
func (n *need) namedCommunities(clause *ifg.Element, lines []line, values []string) {
	for _, list := range ofKind(clause.Uses, ifg.KindCommunityList) {
		if !slices.ContainsFunc(lines, func(l line) bool { return l.sets(locate.Communities) && l.names(list.Name) }) {
			continue
		}
		for _, number := range list.Lines {
			text := n.text.files[list.File].Lines[number-1]
			has := func(value string) bool { return strings.Contains(text, value) }
			if len(values) == 0 || len(list.Lines) == 1 || slices.ContainsFunc(values, has) {
				n.lines.add(list.File, number)
			}
		}
	}
}

// ownAttribute needs what a source of a route sets outside any policy.
func (n *need) ownAttribute(source, r *ifg.Route, aspect locate.Aspect) {
	vrf := source.VRF
	if aspect == locate.Distance && vrf != r.VRF {
		return
	}
	if source.Protocol.Family() == ifg.Static {
		for _, static := range vrf.Statics[source.Prefix] {
			n.set(withUsed(static.Config), aspect)
		}
	}
	if aspect != locate.Distance || source != r {
		return
	}
	for _, process := range vrf.IGPs {
		if process.Family == r.Protocol.Family() {
			n.set(process.Config, aspect)
		}
	}
	if r.Protocol.Family() == ifg.BGP {
		n.set(vrf.BGP.Config, aspect)
	}
}

// cost needs the cost of each interface that adds to an IGP route's metric.
func (n *need) cost(r *ifg.Route, way []ifg.Fact) {
	if r.Protocol == "ospfE2" { // links add nothing to it
		return
	}
	outgoing := map[*ifg.Interface]bool{}
	for _, step := range only[*ifg.Route](way) {
		if step.Prefix == r.Prefix {
			outgoing[step.VRF.Device.Interfaces[step.NextHop.Interface]] = true
		}
	}
	for _, i := range only[*ifg.IGPInterface](way) {
		adds := outgoing[i.Interface] || slices.Contains(i.Prefixes, r.Prefix)
		if !adds || i.Process.Family != r.Protocol.Family() {
			continue
		}
		lines := n.text.setting(slices.Concat(i.Interface.Config, i.Config), locate.Cost)
		if len(lines) == 0 {
			lines = n.text.setting(slices.Concat(i.Interface.Config, i.Process.Config),
				locate.Bandwidth, locate.ReferenceBandwidth)
		}
		n.take(lines)
	}
}
