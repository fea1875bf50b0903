package checked

// This file finds the lines that keep a route out.

import (
	"net/netip"

	"bfcov/ifg"
	"bfcov/internal/assertion"
	"bfcov/internal/ipv4"
	"bfcov/internal/locate"
	"bfcov/internal/question"
)

// Absences returns the facts that some checks assert by searching a table for a route.
func (f *Finder) Absences(checks []assertion.Check) (facts []ifg.Fact) {
	for _, d := range f.absenceDemands(checks) {
		facts = append(facts, d.anyOf...)
	}
	return facts
}

// absenceDemands joins the VRFs that must lack the same routes, since one search serves them all.
func (f *Finder) absenceDemands(checks []assertion.Check) (demands []demand) {
	type routes struct {
		question, at string
		scope        question.Scope
	}
	absences := map[routes]*ifg.Absence{}
	for _, c := range checks {
		vrf, sought := f.soughtIn(c)
		if vrf == nil {
			continue
		}
		q := f.questions[c.Question]
		for _, scope := range scopesOf(c.Absent) {
			key := routes{c.Question, c.At, scope}
			if absences[key] == nil {
				absences[key] = &ifg.Absence{
					RIB: askedOf(q).RIB(), Prefix: scope.Prefix, Match: scope.Match, Family: sought.Family,
				}
				demands = append(demands, demand{
					what:  "that " + describe(c.Absent) + " is absent from " + question.Name(q),
					at:    c.At,
					anyOf: []ifg.Fact{absences[key]}, collect: (*need).absence,
				})
			}
			absences[key].VRFs = append(absences[key].VRFs, vrf)
		}
	}
	return demands
}

// scopesOf returns the two halves of a prefix for the routes that are longer, since it may itself be there.
func scopesOf(r *assertion.Route) []question.Scope {
	prefix := r.Network.Masked()
	if !r.Longer || prefix.IsSingleIP() {
		return []question.Scope{{Prefix: prefix, Match: ifg.Exact}}
	}
	return []question.Scope{
		{Prefix: netip.PrefixFrom(prefix.Addr(), prefix.Bits()+1), Match: ifg.Within},
		{Prefix: netip.PrefixFrom(ipv4.Last(prefix), prefix.Bits()+1).Masked(), Match: ifg.Within},
	}
}

func describe(r *assertion.Route) string {
	if r.Longer {
		return "any route within " + r.Network.Masked().String()
	}
	return r.Network.Masked().String()
}

// soughtIn returns nil unless the check is of an absent route that its question would have shown.
func (f *Finder) soughtIn(c assertion.Check) (*ifg.VRF, *question.Sought) {
	q, known := f.questions[c.Question]
	if c.Absent == nil || !known {
		return nil, nil
	}
	sought, _ := askedOf(q).SoughtRoutes()
	vrf, _ := f.Model.VRF(c.Absent.Node, c.Absent.VRF)
	if sought == nil || !sought.InVRF(c.Absent.VRF) || !sought.Holds(c.Absent.Network.Masked()) {
		return nil, nil
	}
	return vrf, sought
}

// absence needs the refusals without which a route would arrive. What only leads it to them is not needed.
func (n *need) absence(necessary []ifg.Fact) {
	elements := only[*ifg.Element](necessary)
	for _, e := range ofKind(elements, ifg.KindAggregate) {
		n.works(e)
	}
	n.set(elements, locate.AreaType)
	for _, input := range only[ifg.PolicyInput](necessary) {
		d := n.decide(input, verdict)
		if !d.Permit {
			n.refusal(input)
			continue
		}
		// It passed on the community that holds the route back, or set it.
		if d.Route.Communities != input.Route.Communities {
			n.setBy(input, locate.Communities)
		}
		if s := input.Session; s != nil && !input.Import {
			n.inherited(s.Peer, locate.SendCommunity)
		}
	}
}

// refusal needs a policy's denial, less the lines without which its session would be down.
func (n *need) refusal(input ifg.PolicyInput) {
	denial, session := n.apart(), n.apart()
	denial.verdict(input)
	if input.Session != nil {
		session.agreement(input.Session)
	}
	n.ok(denial.err)
	n.lines.addAll(denial.lines.less(session.lines))
}

// unrouted returns the absence that a packet with no route ran into.
func unrouted(p *ifg.Path) []ifg.Fact {
	if p.Disposition != "NO_ROUTE" || len(p.Hops) == 0 {
		return nil
	}
	vrf := p.From
	if in := p.Hops[len(p.Hops)-1].In; in != nil {
		vrf = in.VRF
	}
	destination := netip.PrefixFrom(p.Destination, p.Destination.BitLen())
	return []ifg.Fact{&ifg.Absence{VRFs: []*ifg.VRF{vrf}, Prefix: destination, Match: ifg.Covering}}
}
