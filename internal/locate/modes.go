package locate

// This file nests statements as a device does, by the mode that each one enters. Indentation is only a hint.

import (
	"regexp"
	"slices"
	"strings"
)

// A mode is a kind of block, and the statements that belong to it.
type mode struct {
	opener *regexp.Regexp
	// member matches those that are known to belong. With none, all do until ender matches.
	member, ender *regexp.Regexp
	inner         []mode
}

func starting(pattern string) *regexp.Regexp { return regexp.MustCompile("^(?:" + pattern + ")") }

func holding(opener, member string, inner ...mode) mode {
	return mode{opener: starting(opener), member: starting(member), inner: inner}
}

func until(opener, ender string, inner ...mode) mode {
	return mode{opener: starting(opener), ender: starting(ender), inner: inner}
}

const (
	peerSettings = `(no )?(remote-as|local-as|update-source|description|inherit|ebgp-multihop|password|shutdown|` +
		`route-map \S+ (in|out)|prefix-list \S+ (in|out)|filter-list|send-community|next-hop-self|default-originate|` +
		`route-reflector-client|allowas-in|as-override|soft-reconfiguration|maximum-prefix|remove-private-as|weight|` +
		`bfd|timers \d+)( |$)`
	familySettings = `(no )?(network|redistribute|aggregate-address|maximum-paths|default-information|default-metric|` +
		`distance|table-map)( |$)`
	routerSettings = `(no )?(neighbor|router-id|address-family|exit-address-family|area|passive-interface|` +
		`net|is-type|metric-style|distribute-list|timers|log-adjacency-changes|` +
		`synchronization|auto-summary|auto-cost|eigrp|version [12]$|template peer\S*|exit-peer-\S+|` +
		`bgp (router-id|log-\S+|bestpath|confederation|cluster-id|default|listen|additional-paths|` +
		`redistribute-internal))( |$)|` + familySettings
	interfaceSettings = `(no )?(description|shut|shutdown|switchport|mtu|speed|duplex|bandwidth|delay|` +
		`encapsulation|channel-group|standby|vrrp|tunnel|isis|zone-member|negotiation|media-type|` +
		`address|bond-\S+|bridge-\S+|vlan-\S+|vrf-table|vxlan|crypto map \S+$|` +
		`vrf (forwarding|member)|ipv6 (address|enable)|ipv4 address|ip nat (inside|outside)$|` +
		`ip (address|unnumbered|access-group|ospf|policy|router|helper-address|proxy-arp|redirects|vrf forwarding)` +
		`)( |$)`
	vrfSettings = `(rd|route-target|description|address-family|exit-address-family|(import|export) map)( |$)`
)

// topModes returns those that the family has in common, with a vendor's for BGP before them.
func topModes(own ...mode) []mode {
	return append(own,
		holding(`(interface|iface) `, interfaceSettings),
		holding(`router `, routerSettings),
		holding(`route-map `, `(match|set|continue|description|call|on-match)( |$)`),
		holding(`ip(v4)? access-list `, `(\d+ )?(permit|deny|remark) `),
		holding(`(ip vrf|vrf definition) `, vrfSettings),
		holding(`vlan \d`, `(name|vn-segment) `),
		holding(`ip sla \d+$`, `(icmp-echo|frequency|threshold|timeout|vrf) `))
}

var (
	closedFamily = until(`address-family `, `address-family |exit`)
	iosModes     = topModes(holding(`router bgp `, routerSettings+"|"+peerSettings,
		closedFamily, holding(`template peer-`, peerSettings)))

	eosFamily = holding(`address-family `,
		`(no )?neighbor \S+ (activate|route-map|prefix-list|default-originate)|network `)
	eosModes = topModes(
		holding(`router bgp `, routerSettings+`|(vrf|rd) \S+$|route-target `,
			until(`vrf `, `vrf |vlan|exit$`, eosFamily), eosFamily),
		holding(`interface `, interfaceSettings+`|vrf \S+$|ip nat (source|destination) `),
		holding(`ip prefix-list \S+$`, `(seq \d+ )?(permit|deny) `))

	nxosInVRF = []mode{
		holding(`neighbor |template peer `, peerSettings+"|address-family "),
		holding(`address-family `, familySettings),
	}
	nxosModes = topModes(
		holding(`router bgp `, routerSettings+"|"+peerSettings+`|vrf \S+$`,
			append([]mode{until(`vrf `, `vrf |exit$`, nxosInVRF...)}, nxosInVRF...)...),
		holding(`vrf context `, vrfSettings+`|ip route |vni `))

	frrModes = topModes(holding(`router bgp `, routerSettings, closedFamily))
)

var (
	// global matches the statements that no mode of these takes, so that they end it however they are indented.
	global = starting(`interface \S|router \S|route-map \S+ (permit|deny|\d)|ip route |access-list \d|` +
		`ip (prefix-list \S+ |(community-list|access-list|as-path access-list) )`)
	endedByGlobal = starting(`interface |router (bgp|ospf|isis|eigrp|rip)|route-map |ip (access-list|route) |` +
		`ip prefix-list \S+ |access-list |hostname |version `)
	// otherGlobal matches some more that are in no block, when they are not indented.
	otherGlobal = starting(`(hostname|vlan \d+|ip vrf \S+$|vrf (definition|context|instance)|line|track \d+ \S+ \S+|` +
		`ip sla|ip nat (pool|(inside|outside) \S+)|ip routing|zone security|zone-pair|class-map|policy-map|` +
		`object-group|auto|iface|end$|exit$)( |$)`)
)

func (s *statement) text() string { return strings.Join(s.words, " ") }

func (s *statement) isGlobal() bool {
	// Most lines are told by their first word, which is cheaper.
	firstWords := []string{"interface", "router", "route-map", "ip", "access-list"}
	return slices.Contains(firstWords, s.words[0]) && global.MatchString(s.text())
}

// enterModes gives each statement that opens a mode those that follow it and belong to it.
func enterModes(siblings []*statement, modes []mode, atTop bool) (nested []*statement) {
	for len(siblings) > 0 {
		s, following := siblings[0], siblings[1:]
		text := s.text()
		taken := 0
		if i := slices.IndexFunc(modes, func(m mode) bool { return m.opener.MatchString(text) }); i >= 0 {
			taken = modes[i].count(following, atTop && !hasChildren(s))
			s.children = append(s.children, following[:taken]...)
			if !slices.ContainsFunc(s.children, hasChildren) {
				s.children = enterModes(s.children, modes[i].inner, false)
			}
		}
		nested = append(nested, s)
		siblings = following[taken:]
	}
	return nested
}

func hasChildren(s *statement) bool { return len(s.children) > 0 }

// count returns how many statements belong to the mode. In a block that is not indented, one that bfcov does
// not know belongs if a known one follows it.
func (m mode) count(following []*statement, lookAhead bool) (taken int) {
	for i, s := range following {
		text := s.text()
		switch {
		case m.ender != nil && m.ender.MatchString(text):
			return taken
		case m.member == nil || m.member.MatchString(text):
			taken = i + 1
		case !lookAhead || hasChildren(s) || s.isGlobal() || otherGlobal.MatchString(text):
			return taken
		}
	}
	return taken
}
