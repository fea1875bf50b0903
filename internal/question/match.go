package question

// This file tells which lines of a filter in the model match a packet. Batfish says only which is the first.

import (
	"cmp"
	"net/netip"
	"slices"
	"strings"

	"github.com/tidwall/gjson"

	"bfcov/internal/ipv4"
	"bfcov/internal/ranges"
)

// A Truth is ordered so that the least of some is their conjunction, and the greatest their disjunction.
type Truth int

// The values of a condition. It is Unknown if it reads more than a packet's headers.
const (
	False Truth = iota
	Unknown
	True
)

func truthOf(holds bool) Truth {
	if holds {
		return True
	}
	return False
}

func (t Truth) not() Truth { return True - t }

// Headers are those of one packet.
type Headers struct {
	Source, Destination netip.Addr
	json                gjson.Result
}

// ReadHeaders reads the text of [Packet.Headers] or [HeadersOf].
func ReadHeaders(text string) Headers {
	json := gjson.Parse(text)
	return Headers{ipv4.AnyAddress(json.Get("srcIps").Str), ipv4.AnyAddress(json.Get("dstIps").Str), json}
}

// Ports returns those that the packet has.
func (h Headers) Ports() []string { return stringsOf(h.json.Get("[srcPorts,dstPorts]")) }

// usualFields holds what Batfish picks for a connection's first packet.
var usualFields = map[string]string{
	"srcPorts": "49152", "dscps": "0", "ecns": "0", "fragmentOffsets": "0", "packetLengths": "512",
}

// in reports whether a field is in some ranges. A packet that lacks the field is in none.
func (h Headers) in(field string, list ...string) Truth {
	number, _, has := ranges.Bounds(cmp.Or(h.json.Get(field).String(), usualFields[field]))
	return truthOf(has && ranges.List(strings.Join(list, ",")).Has(number))
}

func (h Headers) hasProtocol(names ...string) Truth {
	isOurs := func(name string) bool {
		return strings.EqualFold(strings.TrimPrefix(name, "UNNAMED_"), h.json.Get("ipProtocols").Str)
	}
	return truthOf(slices.ContainsFunc(names, isOurs))
}

func (h Headers) hasFlags(condition gjson.Result) Truth {
	flags := h.json.Get("tcpFlags.0.tcpFlags")
	for _, flag := range tcpFlags {
		name := strings.ToLower(flag)
		isSet := flags.Get(name).Bool() || !flags.Exists() && name == "syn"
		if condition.Get("use"+flag).Bool() && condition.Get("tcpFlags."+name).Bool() != isSet {
			return False
		}
	}
	return h.hasProtocol("TCP")
}

// A LineMatch is how a line of a filter meets a packet.
type LineMatch struct {
	Trace   Trace
	Permit  bool
	Matches Truth
	// Unmet and Met hold the words of conditions, as Junos writes them. Unmet has those of the one that
	// alone keeps the line from matching, and Met those of each that holds while its alternatives do not.
	Unmet []string
	Met   [][]string
}

// A Filter is an ACL in the model.
type Filter struct {
	lines  []gjson.Result
	spaces gjson.Result
}

// Filter returns one with no lines if the node has none of that name.
func (n Node) Filter(name string) Filter {
	return Filter{n.members["ipAccessLists"].Get(gjson.Escape(name) + ".lines").Array(), n.members["ipSpaces"]}
}

// Match returns how each line meets a packet.
func (f Filter) Match(packet Headers) []LineMatch {
	m := matcher{packet, f.spaces}
	matches := make([]LineMatch, len(f.lines))
	for i, line := range f.lines {
		condition := line.Get("matchCondition")
		matches[i] = LineMatch{Trace: Trace{line}, Permit: line.Get("action").Str == permit}
		matches[i].Matches = m.holds(condition)
		matches[i].Unmet, matches[i].Met = m.decisive(condition)
	}
	return matches
}

type matcher struct {
	Headers
	// spaces holds the node's named sets of addresses.
	spaces gjson.Result
}

func (m matcher) decisive(condition gjson.Result) (unmet []string, met [][]string) {
	conjuncts := []gjson.Result{condition}
	if inner := condition.Get("conjuncts"); inner.Exists() && wordsOf(condition) == nil {
		conjuncts = inner.Array()
	}
	failing := 0
	for _, conjunct := range conjuncts {
		alternatives := conjunct.Get("disjuncts").Array()
		if m.holds(conjunct) != True {
			failing++
			unmet = wordsOf(conjunct)
			if unmet == nil && len(alternatives) > 0 {
				unmet = wordsOf(alternatives[0])
			}
		}
		fails := func(alternative gjson.Result) bool { return m.holds(alternative) == False }
		holding := slices.DeleteFunc(slices.Clone(alternatives), fails)
		if len(alternatives) > 1 && len(holding) == 1 && wordsOf(holding[0]) != nil {
			met = append(met, wordsOf(holding[0]))
		}
	}
	if failing > 1 {
		return nil, nil
	}
	return unmet, met
}

// wordsOf returns those that follow "Matched" in a condition's trace, or nil.
func wordsOf(condition gjson.Result) []string {
	text := strings.Join(stringsOf(condition.Get("traceElement.fragments.#.text")), "")
	if rest, isTraced := strings.CutPrefix(text, "Matched "); isTraced && strings.TrimSpace(rest) != "" {
		return strings.Fields(rest)
	}
	return nil
}

func allOf(list gjson.Result, holds func(gjson.Result) Truth) Truth {
	return slices.Min(append(listOf(list, holds), True))
}

func anyOf(list gjson.Result, holds func(gjson.Result) Truth) Truth {
	return slices.Max(append(listOf(list, holds), False))
}

func (m matcher) holds(condition gjson.Result) Truth {
	switch shortClass(condition.Get("class").Str) {
	case "TrueExpr":
		return True
	case "FalseExpr":
		return False
	case "AndMatchExpr":
		return allOf(condition.Get("conjuncts"), m.holds)
	case "OrMatchExpr":
		return anyOf(condition.Get("disjuncts"), m.holds)
	case "NotMatchExpr":
		return m.holds(condition.Get("operand")).not()
	case "MatchIpProtocol":
		return m.hasProtocol(condition.Get("protocol").Str)
	case "MatchSourceIp":
		return m.contains(condition.Get("ips"), m.Source, 0)
	case "MatchDestinationIp":
		return m.contains(condition.Get("ips"), m.Destination, 0)
	case "MatchSourcePort":
		return m.in("srcPorts", condition.Get("ports").Str)
	case "MatchDestinationPort":
		return m.in("dstPorts", condition.Get("ports").Str)
	case "MatchHeaderSpace":
		return m.inSpace(condition.Get("headerSpace"))
	}
	return Unknown
}

func (m matcher) inSpace(space gjson.Result) Truth {
	result := True
	for key, values := range space.ForEach {
		if key.Str == "negate" || values.Type == gjson.Null || values.IsArray() && len(values.Array()) == 0 {
			continue
		}
		if field, excludes := strings.CutPrefix(key.Str, "not"); excludes {
			result = min(result, m.meets(strings.ToLower(field[:1])+field[1:], values).not())
		} else {
			result = min(result, m.meets(field, values))
		}
	}
	if space.Get("negate").Bool() {
		return result.not()
	}
	return result
}

// meets takes one member of a header space.
func (m matcher) meets(field string, values gjson.Result) Truth {
	switch field {
	case "srcIps":
		return m.contains(values, m.Source, 0)
	case "dstIps":
		return m.contains(values, m.Destination, 0)
	case "srcOrDstIps":
		return max(m.meets("srcIps", values), m.meets("dstIps", values))
	case "srcOrDstPorts":
		return max(m.meets("srcPorts", values), m.meets("dstPorts", values))
	case "ipProtocols":
		return m.hasProtocol(stringsOf(values)...)
	case "tcpFlagsMatchConditions":
		return anyOf(values, m.hasFlags)
	case "srcPorts", "dstPorts", "icmpTypes", "icmpCodes", "dscps", "ecns", "fragmentOffsets", "packetLengths":
		return m.in(field, stringsOf(values)...)
	}
	return Unknown
}

// deepestReference ends a cycle of named sets.
const deepestReference = 8

func (m matcher) contains(space gjson.Result, ip netip.Addr, depth int) Truth {
	if !ip.IsValid() || depth > deepestReference {
		return Unknown
	}
	covers := func(wildcard gjson.Result) Truth { return truthOf(wildcardHolds(wildcard.Str, ip)) }
	switch shortClass(space.Get("class").Str) {
	case "UniverseIpSpace":
		return True
	case "EmptyIpSpace":
		return False
	case "IpIpSpace", "PrefixIpSpace", "IpWildcardIpSpace":
		return anyOf(space.Get("[ip,prefix,ipWildcard]"), covers)
	case "IpWildcardSetIpSpace":
		return min(anyOf(space.Get("whitelist"), covers), anyOf(space.Get("blacklist"), covers).not())
	case "IpSpaceReference":
		return m.contains(m.spaces.Get(gjson.Escape(space.Get("name").Str)), ip, depth+1)
	case "AclIpSpace":
		for _, line := range space.Get("lines").Array() {
			switch m.contains(line.Get("ipSpace"), ip, depth) {
			case True:
				return truthOf(line.Get("action").Str == permit)
			case Unknown:
				return Unknown
			case False:
			}
		}
		return False
	}
	return Unknown
}

// wildcardHolds reads an address, a prefix, or an address and after a colon the bits that may vary.
func wildcardHolds(text string, ip netip.Addr) bool {
	if prefix := ipv4.Prefix(text); prefix.IsValid() {
		return prefix.Contains(ip)
	}
	base, varying, _ := strings.Cut(text, ":")
	address, mask := ipv4.AnyAddress(base), ipv4.AnyAddress(cmp.Or(varying, "0.0.0.0"))
	return address.IsValid() && mask.IsValid() && (ipv4.Number(address)^ipv4.Number(ip))&^ipv4.Number(mask) == 0
}
