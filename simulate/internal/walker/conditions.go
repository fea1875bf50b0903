package walker

import (
	"slices"
	"strings"

	"github.com/tidwall/gjson"

	"bfcov/ifg"
)

func test(holds func(*run) bool) statement {
	return func(r *run) result { return result{value: holds(r)} }
}

// unknown is a condition that the walker takes both ways.
func unknown(what string) func(*run) bool { return func(r *run) bool { return r.guess(what) } }

func (c *compiler) conditions(list gjson.Result) []statement {
	var compiled []statement
	for _, value := range list.Array() {
		compiled = append(compiled, c.condition(parse(value)))
	}
	return compiled
}

func (c *compiler) condition(n node) statement {
	switch n.class {
	case "CallExpr":
		return c.callee(n.m["calledPolicyName"].Str).evaluate
	case "Not":
		inner := c.condition(parse(n.m["expr"]))
		return func(r *run) result {
			ended := inner(r)
			if ended.exit {
				return ended
			}
			return result{value: !ended.value}
		}
	case "Conjunction":
		return firstThat(c.conditions(n.m["conjuncts"]), func(e result) bool { return !e.value }, constant(result{value: true}))
	case "Disjunction":
		return firstThat(c.conditions(n.m["disjuncts"]), func(e result) bool { return e.value }, constant(result{}))
	case "FirstMatchChain":
		return firstThat(c.conditions(n.m["subroutines"]), func(e result) bool { return !e.fellThrough }, byDefault)
	case "ConjunctionChain":
		return conjunctionChain(c.conditions(n.m["subroutines"]))
	case "WithEnvironmentExpr":
		pre, inner := c.statements(n.m["preStatements"]), c.condition(parse(n.m["expr"]))
		post, postTrue := c.statements(n.m["postStatements"]), c.statements(n.m["postTrueStatements"])
		return func(r *run) result {
			r.block(pre)
			ended := inner(r)
			if r.block(post); ended.value {
				r.block(postTrue)
			}
			return ended
		}
	case "MatchPrefixSet":
		return c.matchPrefix(n)
	case "MatchCommunities":
		return c.matchCommunities(n)
	case "LegacyMatchAsPath", "MatchAsPath":
		return c.matchASPath(n)
	}
	return test(c.match(n))
}

func byDefault(r *run) result { return r.defaultPolicy.evaluate(r) }

// firstThat gives the first result that decides, or else what otherwise gives.
func firstThat(parts []statement, decides func(result) bool, otherwise statement) statement {
	return func(r *run) result {
		for _, part := range parts {
			if ended := part(r); ended.exit || decides(ended) {
				return ended
			}
		}
		return otherwise(r)
	}
}

func conjunctionChain(parts []statement) statement {
	return func(r *run) result {
		last := result{fellThrough: true}
		for _, part := range parts {
			if last = part(r); last.exit || !last.fellThrough && !last.value {
				return last
			}
		}
		if last.fellThrough {
			return byDefault(r)
		}
		return last
	}
}

// match compiles the conditions that call nothing and name no list.
func (c *compiler) match(n node) func(*run) bool {
	oneOf := func(key string, get func(*run) string) func(*run) bool {
		var allowed []string
		for _, value := range n.m[key].Array() {
			allowed = append(allowed, value.Str)
		}
		return func(r *run) bool { return slices.Contains(allowed, get(r)) }
	}
	compare := func(operator, operand string, get func(*ifg.Route) int64) func(*run) bool {
		c.has(Numbers)
		right := c.number(n.m[operand])
		return func(r *run) bool { return compared(n.m[operator].Str, get(r.visible()), right(r)) }
	}
	switch n.class {
	case "StaticBooleanExpr":
		kind := n.m["type"].Str
		return func(r *run) bool {
			return kind == "True" || kind == "CallExprContext" && r.inCall || kind == "CallStatementContext" && r.inCallStatement
		}
	case "MatchIpv4":
		return func(*run) bool { return true }
	case "MatchProcessAsn": // the model does not show the AS, and the caller has chosen the process
		return func(r *run) bool { return r.input.Route.Protocol.Family() == ifg.EIGRP }
	case "MatchProtocol":
		return oneOf("protocols", func(r *run) string { return string(r.input.Route.Protocol) })
	case "MatchSourceProtocol":
		return oneOf("protocols", func(r *run) string { return string(r.input.Route.SourceProtocol) })
	case "MatchTag":
		return compare("cmp", "tag", func(route *ifg.Route) int64 { return route.Tag })
	case "MatchMetric":
		return compare("comparator", "metric", func(route *ifg.Route) int64 { return route.Metric })
	case "MatchLocalPreference":
		holds := compare("comparator", "metric", func(route *ifg.Route) int64 { return int64(route.LocalPref) })
		return func(r *run) bool { return (r.visible().Origin != "" || r.readIntermediate) && holds(r) }
	case "RouteIsClassful":
		c.has(Prefix)
		return func(r *run) bool { return classful(r.input.Route.Prefix) }
	case "MatchPeerAddress":
		c.has(PeerAddress)
		return oneOf("peers", func(r *run) string { return r.peer().RemoteIP.String() })
	case "MatchBgpSessionType":
		ibgp, ebgp := strings.Contains(n.m["types"].Raw, "IBGP"), strings.Contains(n.m["types"].Raw, "EBGP")
		c.has(map[bool]Traits{true: MatchesIBGP}[ibgp] | map[bool]Traits{true: MatchesEBGP}[ebgp])
		return func(r *run) bool {
			return r.input.Session != nil && (ebgp && r.peer().External() || ibgp && !r.peer().External())
		}
	}
	c.has(Context)
	switch n.class {
	case "MatchInterface":
		return oneOf("interfaces", func(r *run) string { return r.input.Route.NextHop.Interface })
	case "MatchClusterListLength":
		return compare("comparator", "rhs", func(route *ifg.Route) int64 { return int64(route.ClusterLength) })
	case "MatchSourceVrf":
		return func(r *run) bool { return r.sourceVRF() == n.m["sourceVrf"].Str }
	case "MatchLocalRouteSourcePrefixLength":
		return func(r *run) bool { return r.sourceLengthIn(n.m["matchLength"].Str) }
	case "TrackSucceeded":
		name := n.m["trackName"].Str
		return func(r *run) bool {
			up := strings.Contains("\n"+r.input.Tracks, "\n"+name+"\n")
			if up {
				r.tracks = append(r.tracks, name)
			}
			return up
		}
	}
	return unknown(n.class)
}

func (r *run) peer() *ifg.Session {
	if r.input.Session == nil {
		return &ifg.Session{}
	}
	return r.input.Session
}

// sourceVRF is the VRF that the route first appeared in. A leaked route keeps its interface.
func (r *run) sourceVRF() string {
	if iface := r.input.Device.Interfaces[r.input.Route.NextHop.Interface]; iface != nil && r.input.Route.Protocol.Family() == ifg.Connected {
		return iface.VRF.Name
	} else if vrf := r.input.Route.VRF; vrf != nil {
		return vrf.Name
	}
	return ""
}

// sourceLengthIn tests the length of the subnet whose address gave a local route.
func (r *run) sourceLengthIn(lengths string) bool {
	low, high := bounds(lengths)
	for _, iface := range r.input.Device.Interfaces {
		for _, a := range iface.Addresses {
			if a.Addr() == r.input.Route.Prefix.Addr() && low <= a.Bits() && a.Bits() <= high {
				return true
			}
		}
	}
	return false
}

func compared(operator string, left, right int64) bool {
	switch operator {
	case "GE":
		return left >= right
	case "GT":
		return left > right
	case "LE":
		return left <= right
	case "LT":
		return left < right
	}
	return left == right
}

// numberTest compiles a test on an integer.
func (c *compiler) numberTest(value gjson.Result) func(*run, int64) bool {
	n := parse(value)
	if strings.HasSuffix(n.class, "MatchAll") {
		return all(n.m["exprs"], c.numberTest)
	}
	right := c.number(n.m["expr"])
	return func(r *run, left int64) bool { return compared(n.m["comparator"].Str, left, right(r)) }
}

// all and some compile a list of tests on a value.
func all[T any](list gjson.Result, compile func(gjson.Result) func(*run, T) bool) func(*run, T) bool {
	return not(some(list, func(value gjson.Result) func(*run, T) bool { return not(compile(value)) }))
}

func some[T any](list gjson.Result, compile func(gjson.Result) func(*run, T) bool) func(*run, T) bool {
	var tests []func(*run, T) bool
	for _, value := range list.Array() {
		tests = append(tests, compile(value))
	}
	return func(r *run, subject T) bool {
		return slices.ContainsFunc(tests, func(holds func(*run, T) bool) bool { return holds(r, subject) })
	}
}

func not[T any](holds func(*run, T) bool) func(*run, T) bool {
	return func(r *run, subject T) bool { return !holds(r, subject) }
}

// acl compiles a list whose first matching line decides.
func acl[T any](lines gjson.Result, compile func(line gjson.Result) func(*run, T) bool) func(*run, T) bool {
	var tests []func(*run, T) bool
	var permits []bool
	for _, line := range lines.Array() {
		tests, permits = append(tests, compile(line)), append(permits, line.Get("action").Str == "PERMIT")
	}
	return func(r *run, subject T) bool {
		i := slices.IndexFunc(tests, func(holds func(*run, T) bool) bool { return holds(r, subject) })
		return i >= 0 && permits[i]
	}
}

func unknownTest[T any](what string) func(*run, T) bool {
	return func(r *run, _ T) bool { return r.guess(what) }
}
