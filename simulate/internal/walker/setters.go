package walker

// This file compiles the statements that change a route.

import (
	"net/netip"
	"strings"

	"bfcov/ifg"
)

// setter returns nil for an attribute that neither a policy nor bfcov reads.
func (c *compiler) setter(e expr) statement {
	switch e.Class {
	case "SetMetric":
		return c.setNumber(e, func(route *ifg.Route, v int64) { route.Metric = v })
	case "SetLocalPreference":
		return c.setNumber(e, func(route *ifg.Route, v int64) { route.LocalPref = uint32(v) })
	case "SetWeight":
		return c.setNumber(e, func(route *ifg.Route, v int64) { route.Weight = uint32(v) })
	case "SetTag", "SetDefaultTag":
		return c.setTag(e)
	case "SetOrigin":
		origin := e.Origin()
		return func(r *run) result { return r.set(func(route *ifg.Route) { route.Origin = origin }) }
	case "SetOspfMetricType":
		protocol := ifg.Protocol("ospf" + e.Word())
		return effect(func(r *run) {
			if r.input.Into == ifg.OSPF {
				r.output.Protocol = protocol
			}
		})
	case "SetNextHop":
		return c.setNextHop(e.Operand())
	case "SetCommunities":
		value := c.communitySet(e.Subject())
		return func(r *run) result {
			communities := strings.Join(value(r), " ")
			return r.set(func(route *ifg.Route) { route.Communities = communities })
		}
	case "PrependAsPath", "ExcludeAsPath", "RemovePrivateAs", "ReplaceAsesInAsSequence":
		return c.setASPath(e)
	}
	return nil
}

func (c *compiler) setNumber(e expr, assign func(*ifg.Route, int64)) statement {
	c.has(Numbers)
	value := c.number(e.Quantity())
	return func(r *run) result {
		v := value(r)
		return r.set(func(route *ifg.Route) { assign(route, v) })
	}
}

// setTag lets a default give way to a tag that was set.
func (c *compiler) setTag(e expr) statement {
	set := c.setNumber(e, func(route *ifg.Route, v int64) { route.Tag = v })
	explicit := e.Class == "SetTag"
	return effect(func(r *run) {
		if explicit || !r.tagSet {
			set(r)
			r.tagSet = explicit
		}
	})
}

func (c *compiler) setNextHop(e expr) statement {
	c.has(NextHop)
	next := c.nextHop(e)
	return effect(func(r *run) {
		if ip, ok := next(r); ok && r.input.Into == ifg.BGP {
			r.output.NextHop = ifg.NextHop{IP: ip}
		}
	})
}

// nextHop compiles an address. It reports false where the next hop stays as it is.
func (c *compiler) nextHop(e expr) func(*run) (netip.Addr, bool) {
	switch e.Class {
	case "SelfNextHop":
		c.has(SessionAddress)
		return func(r *run) (netip.Addr, bool) { return r.session().LocalIP, r.input.Session != nil }
	case "BgpPeerAddressNextHop":
		c.has(SessionAddress)
		return func(r *run) (netip.Addr, bool) { return r.session().RemoteIP, r.input.Session != nil }
	case "UnchangedNextHop":
		c.has(Context)
		return func(r *run) (netip.Addr, bool) { return r.input.Route.NextHop.IP, r.session().External() }
	}
	literal := e.NextHop()
	return func(*run) (netip.Addr, bool) { return literal, true }
}
