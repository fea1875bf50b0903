package walker

import (
	"slices"
	"strconv"
	"strings"

	"github.com/tidwall/gjson"

	"bfcov/ifg"
)

// A node is an object of the model, with the last part of its class name.
type node struct {
	class string
	m     map[string]gjson.Result
}

func parse(value gjson.Result) node {
	m := value.Map()
	class := m["class"].Str
	return node{class[strings.LastIndexAny(class, ".$")+1:], m}
}

// A compiler turns one policy into closures.
type compiler struct {
	*Device
	policy *Policy
	// generated is set for Batfish's own glue around the user's policies.
	generated bool
	// inClause is set while compiling the condition of a clause, which covers its lists itself.
	inClause bool
	branches *branches
}

// compile needs the device's lock. It returns a policy that is still being compiled if one calls itself.
func (d *Device) compile(name string) *Policy {
	source := d.lookup("routingPolicies", name)
	if d.policies[name] != nil || !source.Exists() {
		return d.policies[name]
	}
	statements := source.Get("statements")
	p := &Policy{device: d, sources: []string{statements.Raw}}
	d.policies[name] = p
	c := &compiler{Device: d, policy: p, generated: strings.HasPrefix(name, "~")}
	if d.xr && !c.generated {
		c.branches = &branches{}
	}
	p.body = c.statements(statements)
	if c.branches != nil {
		p.entered = c.branches.align(d.device, name)
	}
	return p
}

func (c *compiler) has(traits Traits) { c.policy.ownTraits |= traits }

func (c *compiler) callee(name string) *Policy {
	p := c.compile(name)
	if p != nil {
		c.policy.callees = append(c.policy.callees, p)
	}
	return p
}

// definition returns a named part of the model, and makes it part of the policy's class.
func (c *compiler) definition(table, name string) gjson.Result {
	value := c.lookup(table, name)
	c.policy.sources = append(c.policy.sources, value.Raw)
	return value
}

// listed wraps the condition that applies a named list, so that it covers the list if no clause does.
func (c *compiler) listed(name string, condition statement, kinds ...ifg.Kind) statement {
	if !c.generated || c.inClause {
		return condition
	}
	for _, kind := range kinds {
		if elements := c.device.Elements[ifg.Key{Kind: kind, Name: name}]; elements != nil {
			c.has(Lists)
			return func(r *run) result {
				r.cover(elements)
				return condition(r)
			}
		}
	}
	return condition
}

func (c *compiler) statements(list gjson.Result) []statement {
	var compiled []statement
	for _, value := range list.Array() {
		if s := c.statement(parse(value)); s != nil {
			compiled = append(compiled, s)
		}
	}
	return compiled
}

func (c *compiler) statement(n node) statement {
	switch n.class {
	case "If":
		return c.conditional(n)
	case "TraceableStatement":
		c.has(Clauses)
		clause, body := c.traced(n.m["traceElement"]), c.statements(n.m["innerStatements"])
		return func(r *run) result {
			r.cover(clause)
			return r.block(body)
		}
	case "StaticStatement":
		if n.m["type"].Str == "RemovePrivateAs" {
			return c.setter(node{class: "RemovePrivateAs"})
		}
		return controls[n.m["type"].Str]
	case "CallStatement":
		callee := c.callee(n.m["calledPolicyName"].Str)
		return func(r *run) result {
			outer := r.inCallStatement
			r.inCallStatement = true
			ended := callee.call(r)
			r.inCallStatement = outer
			return ended
		}
	case "SetDefaultPolicy":
		callee := c.callee(n.m["defaultPolicy"].Str)
		return effect(func(r *run) { r.defaultPolicy = callee })
	}
	return c.setter(n)
}

func (c *compiler) conditional(n node) statement {
	guardNode := parse(n.m["guard"])
	c.inClause = strings.HasSuffix(n.m["trueStatements"].Get("0.class").Str, "TraceableStatement")
	guard := c.condition(guardNode)
	c.inClause = false
	taken := &branch{}
	if c.branches != nil && guardNode.class != "StaticBooleanExpr" {
		taken = c.branches.add(n.m["guard"].Raw)
	}
	then, otherwise := c.statements(n.m["trueStatements"]), c.statements(n.m["falseStatements"])
	generated, byPrefix := c.generated, selectsPrefix(guardNode)
	return func(r *run) result {
		matched := guard(r)
		if matched.exit {
			return matched
		}
		body, elements := otherwise, taken.otherwise
		if matched.value {
			body, elements = then, taken.then
		}
		r.cover(elements)
		ended := r.block(body)
		if !ended.exit && !ended.returned {
			r.cover(taken.after)
		} else if generated && matched.value && r.depth == 1 {
			r.byPrefix = byPrefix
		}
		return ended
	}
}

// selectsPrefix reports whether a condition requires one of some literal prefixes.
func selectsPrefix(n node) bool {
	if parts := slices.Concat(n.m["conjuncts"].Array(), n.m["disjuncts"].Array()); len(parts) > 0 {
		return slices.ContainsFunc(parts, func(part gjson.Result) bool { return selectsPrefix(parse(part)) })
	}
	return n.class == "MatchPrefixSet" && parse(n.m["prefixSet"]).class == "ExplicitPrefixSet"
}

func effect(change func(*run)) statement {
	return func(r *run) result {
		change(r)
		return result{}
	}
}

func constant(ended result) statement { return func(*run) result { return ended } }

// controls holds the statements that take no argument.
var controls = map[string]statement{
	"ExitAccept":                  constant(result{exit: true, value: true}),
	"ExitReject":                  constant(result{exit: true}),
	"FallThrough":                 constant(result{returned: true, fellThrough: true}),
	"Return":                      constant(result{returned: true}),
	"ReturnFalse":                 constant(result{returned: true}),
	"ReturnTrue":                  constant(result{returned: true, value: true}),
	"DefaultAction":               func(r *run) result { return result{exit: true, value: r.defaultAction} },
	"ReturnLocalDefaultAction":    func(r *run) result { return result{returned: true, value: r.localDefault} },
	"SetDefaultActionAccept":      effect(func(r *run) { r.defaultAction = true }),
	"SetDefaultActionReject":      effect(func(r *run) { r.defaultAction = false }),
	"SetLocalDefaultActionAccept": effect(func(r *run) { r.localDefault = true }),
	"SetLocalDefaultActionReject": effect(func(r *run) { r.localDefault = false }),
	"Suppress":                    effect(func(r *run) { r.suppressed = true }),
	"Unsuppress":                  effect(func(r *run) { r.suppressed = false }),

	"SetReadIntermediateBgpAttributes":    effect(func(r *run) { r.readIntermediate = r.input.Into == ifg.BGP || r.input.Into == "" }),
	"UnsetWriteIntermediateBgpAttributes": effect(func(r *run) { r.writeIntermediate = false }),
	"SetWriteIntermediateBgpAttributes": effect(func(r *run) {
		if r.writeIntermediate = true; r.intermediate == nil {
			in := r.input.Route
			r.intermediate = &ifg.Route{Metric: in.Metric, Tag: in.Tag, Attributes: ifg.Attributes{ASPath: in.ASPath, Communities: in.Communities}}
		}
	}),
}

// setter compiles a statement that changes an attribute. It is nil for an attribute that neither a
// policy nor bfcov reads.
func (c *compiler) setter(n node) statement {
	number := func(key string, assign func(*ifg.Route, int64)) statement {
		c.has(Numbers)
		value := c.number(n.m[key])
		return func(r *run) result {
			v := value(r)
			return r.set(func(route *ifg.Route) { assign(route, v) })
		}
	}
	setTag := func(route *ifg.Route, v int64) { route.Tag = v }
	switch n.class {
	case "SetMetric":
		return number("metric", func(route *ifg.Route, v int64) { route.Metric = v })
	case "SetLocalPreference":
		return number("localPreference", func(route *ifg.Route, v int64) { route.LocalPref = uint32(v) })
	case "SetWeight":
		return number("weight", func(route *ifg.Route, v int64) { route.Weight = uint32(v) })
	case "SetTag":
		set := number("tag", setTag)
		return effect(func(r *run) { set(r); r.tagSet = true })
	case "SetDefaultTag":
		set := number("tag", setTag)
		return effect(func(r *run) {
			if !r.tagSet {
				set(r)
			}
		})
	case "SetOrigin":
		origin := n.m["originType"].Get("originType").Str
		return func(r *run) result { return r.set(func(route *ifg.Route) { route.Origin = origin }) }
	case "SetOspfMetricType":
		protocol := ifg.Protocol("ospf" + n.m["metricType"].Str)
		return effect(func(r *run) {
			if r.input.Into == ifg.OSPF {
				r.output.Protocol = protocol
			}
		})
	case "SetNextHop":
		return c.setNextHop(parse(n.m["expr"]))
	case "SetCommunities":
		value := c.communitySet(parse(n.m["communitySetExpr"]))
		return func(r *run) result {
			communities := strings.Join(value(r), " ")
			return r.set(func(route *ifg.Route) { route.Communities = communities })
		}
	case "PrependAsPath", "ExcludeAsPath", "RemovePrivateAs", "ReplaceAsesInAsSequence":
		return c.setASPath(n)
	}
	return nil
}

func (c *compiler) setNextHop(n node) statement {
	c.has(NextHop)
	to := func(hop func(*run) (ifg.NextHop, bool)) statement {
		return effect(func(r *run) {
			if next, ok := hop(r); ok && r.input.Into == ifg.BGP {
				r.output.NextHop = next
			}
		})
	}
	switch n.class {
	case "SelfNextHop", "BgpPeerAddressNextHop":
		c.has(SessionAddress)
		return to(func(r *run) (ifg.NextHop, bool) {
			if s := r.input.Session; s != nil && n.class == "SelfNextHop" {
				return ifg.NextHop{IP: s.LocalIP}, true
			} else if s != nil {
				return ifg.NextHop{IP: s.RemoteIP}, true
			}
			return ifg.NextHop{}, false
		})
	case "UnchangedNextHop":
		c.has(Context)
		return to(func(r *run) (ifg.NextHop, bool) {
			return ifg.NextHop{IP: r.input.Route.NextHop.IP}, r.input.Session != nil && r.input.Session.External()
		})
	}
	literal := ifg.NextHop{IP: address(n.m["ips"].Get("0").Str)}
	return to(func(*run) (ifg.NextHop, bool) { return literal, true })
}

// number compiles an integer or an AS number.
func (c *compiler) number(value gjson.Result) func(*run) int64 {
	const largest = 1<<32 - 1
	n := parse(value)
	switch n.class {
	case "AsnValue":
		return c.number(n.m["as"])
	case "Uint32HighLowExpr":
		high, low := c.number(n.m["highExpr"]), c.number(n.m["lowExpr"])
		return func(r *run) int64 { return high(r)<<16 | low(r) }
	case "IgpCost", "IncrementMetric", "DecrementMetric":
		change := n.m["addend"].Int() - n.m["subtrahend"].Int()
		return func(r *run) int64 { return min(max(r.input.Route.Metric+change, 0), largest) }
	case "IncrementLocalPreference", "DecrementLocalPreference":
		change := n.m["addend"].Int() - n.m["subtrahend"].Int()
		return func(r *run) int64 {
			from := r.input.Route.LocalPref
			if r.readIntermediate && r.intermediate != nil {
				from = r.intermediate.LocalPref
			}
			return min(max(int64(from)+change, 0), largest)
		}
	case "AutoAs", "LastAs", "LocalAs", "RemoteAs":
		c.has(ASPath | SessionAS)
		return func(r *run) int64 { return r.contextualAS(n.class) }
	}
	literal := n.m["value"].Int() + n.m["as"].Int()
	return func(*run) int64 { return literal }
}

func (r *run) contextualAS(class string) int64 {
	if hops := strings.Fields(r.visible().ASPath); len(hops) > 0 && (class == "LastAs" || class == "AutoAs" && r.input.Import) {
		first, _ := strconv.ParseInt(members(hops[0])[0], 10, 64) // Batfish wrote it
		return first
	}
	switch s := r.input.Session; {
	case s == nil:
		return 0
	case class == "RemoteAs" || class == "AutoAs" && r.input.Import:
		return int64(s.RemoteAS)
	default:
		return int64(s.LocalAS)
	}
}
