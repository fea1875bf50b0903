package locate

import (
	"slices"
	"strings"

	"bfcov/ifg"
)

var ciscoKeywords = keywords(map[ifg.Kind]string{
	ifg.KindClause: "route-map route-policy table-map table-policy attribute-map suppress-map unsuppress-map advertise-map " +
		"exist-map non-exist-map match-map leak-map map apply call",
	ifg.KindPrefixList:    "prefix-list prefix gateway destination source next-hop",
	ifg.KindCommunityList: "community comm-list community-list extcommunity extcomm-list large-community large-comm-list",
	ifg.KindASPathList:    "as-path filter-list",
	ifg.KindACLEntry:      "access-group access-class access-list distribute-list list address next-hop route-source",
	ifg.KindPeerGroup:     "peer-group group peer peer-policy peer-session neighbor-group af-group session-group",
	ifg.KindZone:          "security",
	ifg.KindObject:        "object-group group-object addrgroup portgroup net-group port-group pool track sla object peer-filter",
})

// ciscoTable describes IOS, IOS-XE, NX-OS and EOS, whose statements differ but do not conflict.
var ciscoTable = table{
	top: {
		on("hostname|switchname $name", hostname),
		on("interface breakout|profile|defaults"),
		on("interface [range] $iface", ownInterface("$iface"), enter("interface")),
		on("vlan $vlans", own(ifg.KindVLAN, "$vlans")),
		on("ip vrf $vrf", own(ifg.KindVRF, "$vrf")),
		on("vrf [definition|context|instance] $vrf", own(ifg.KindVRF, "$vrf"), enter("vrf")),
		on("ip route [vrf $vrf] $prefix", ownStatic),

		on("router bgp _ [vrf $vrf]", protocol(ifg.BGP), own(ifg.KindBGPProcess, ""), enter("bgp")),
		on("router ospf vrf $vrf", protocol(ifg.OSPF), ownIGP, enter("igp")),
		on("router ospf [$id] [vrf $vrf]", protocol(ifg.OSPF), ownIGP, enter("igp")),
		on("router isis [$id] [vrf $vrf]", protocol(ifg.ISIS), ownIGP, enter("igp")),
		on("router eigrp $id", protocol(ifg.EIGRP), ownIGP, enter("igp")),
		on("router rip [$id]", protocol(ifg.RIP), ownIGP, enter("igp")),
		on("evpn", enter("evpn")),

		on("route-map $list [permit|deny] $seq", define(ifg.KindClause, "$list $seq")),
		on("route-map $list [permit|deny]", define(ifg.KindClause, "$list 10")),
		on("ip prefix-list sequence-number"),
		on("ip prefix-list $list", define(ifg.KindPrefixList, "$list")),
		on("ip|bgp community-list|extcommunity-list|large-community-list [standard|expanded|regexp] $list", define(ifg.KindCommunityList, "$list")),
		on("ip|bgp as-path access-list $list", define(ifg.KindASPathList, "$list")),
		on("ipv6 prefix-list|access-list _"),

		on("access-list _ remark", mute(Comment)),
		on("access-list $list", enter("acl")),
		on("ip access-list logging|log-update|resequence|persistent|helper|match-local-traffic"),
		on("ip access-list [standard|extended] $list", header(ifg.KindACLEntry), enter("acl")),
		on("object-group [network|service|ip] [address|port] [ipv4] $list", object("object-group")),
		on("peer-filter $list", object("peer-filter")),
		on("track $list", object("track")),
		on("ip sla [schedule] $seq", let("list", "$seq"), object("sla")),

		on("ip nat pool $list", object("pool")),
		on("ip nat inside|outside source|destination", own(ifg.KindNATRule, "$text")),
		on("zone security $list", define(ifg.KindZone, "$list")),
		on("zone-pair security $name", own(ifg.KindZone, "zone-pair $name")),
		on("policy-map type inspect $list", object("policy-map"), enter("policy-map")),
		on("class-map type inspect [match-any|match-all] $list", object("class-map")),
	},
	"interface": {
		on("ip nat source|destination", part(own(ifg.KindNATRule, "$text"))),
	},
	"vrf": {
		on("ip route $prefix", ownStatic),
	},
	"evpn": {
		on("vni $seq", own(ifg.KindVLAN, "vni $seq")),
	},
	"acl": {
		on("[$seq] remark", mute(Comment)),
		on("[seq] [$seq] permit|deny|dynamic|evaluate", define(ifg.KindACLEntry, "$list: $text")),
	},
	"policy-map": {
		on("class [type inspect] $class", part(define(ifg.KindObject, "policy-map $list class $class")), refer(ifg.KindObject, "$class")),
	},
	"bgp": {
		on("address-family ipv4 multicast|mdt|mvpn|flowspec", mute(Unmodelled), enter("bgp")),
		on("address-family ... vrf $vrf", part(own(ifg.KindBGPProcess, "")), enter("bgp")),
		on("address-family _ [unicast|evpn]", enter("bgp")),
		on("vrf $vrf", part(own(ifg.KindBGPProcess, "")), enter("bgp")),
		on("vlan|vlan-aware-bundle $name", own(ifg.KindVLAN, "bgp $name")),
		on("[no] neighbor $ip", own(ifg.KindBGPPeer, "$ip"), let("peer", "$ip"), enter("peer")),
		on("neighbor $prefix", own(ifg.KindBGPPeer, "$prefix"), let("peer", "$prefix"), enter("peer")),
		on("[bgp] listen range $prefix", own(ifg.KindBGPPeer, "$prefix")),
		on("neighbor interface $iface", own(ifg.KindBGPPeer, "$iface")),
		on("neighbor default"),
		on("[no] neighbor $list", definePeerGroup, enter("peer")),
		on("template peer|peer-policy|peer-session $list", definePeerGroup, enter("peer")),
		on("network $prefix", own(ifg.KindNetwork, "$prefix")),
		on("aggregate-address $prefix", own(ifg.KindAggregate, "$prefix")),
		on("redistribute $from", redistributed, own(ifg.KindRedistribute, "$source")),
	},
	"peer": {
		on("address-family _ [unicast]", enter("peer")),
		on("default-originate", setting(own(ifg.KindDefaultOriginate, "$peer"))),
	},
	"igp": slices.Concat([]rule{
		on("address-family ... vrf $vrf [autonomous-system $id]", part(ownIGP), enter("igp")),
		on("address-family ... autonomous-system $id", part(ownIGP), enter("igp")),
		on("address-family _ [unicast]", enter("igp")),
		on("topology base", enter("igp")),
		on("vrf $vrf", part(ownIGP), enter("igp")),
		on("network $prefix", own(ifg.KindIGPStatement, "$id $text")),
		on("area $area range $prefix", own(ifg.KindAggregate, "$id area $area $prefix")),
		on("area $area", own(ifg.KindIGPStatement, "$id area $area")),
		on("[no] passive-interface|af-interface default"),
		on("[no] passive-interface|af-interface $iface", canonicalInterface, own(ifg.KindIGPStatement, "$id interface $iface")),
	}, igpOrigination),
}

var igpOrigination = []rule{
	on("redistribute $from", redistributed, own(ifg.KindRedistribute, "$id $source")),
	on("default-information originate", own(ifg.KindDefaultOriginate, "$id")),
}

var (
	ownStatic = own(ifg.KindStaticRoute, "$prefix $rest")
	ownIGP    = own(ifg.KindIGPProcess, "$id")
)

func definePeerGroup(c *classifier, s *scope) {
	define(ifg.KindPeerGroup, "$list")(c, s)
	let("peer", "$list")(c, s)
}

// xrTable describes IOS-XR.
var xrTable = ciscoTable.extend(table{
	top: {
		on("interface preconfigure"),
		on("router static", mute(Syntax), enter("static")),
		on("route-policy $list", policyName, define(ifg.KindClause, "$list"), enter("route-policy")),
		on("prefix-set $list", define(ifg.KindPrefixList, "$list")),
		on("community-set|large-community-set $list", define(ifg.KindCommunityList, "$list")),
		on("extcommunity-set _ $list", define(ifg.KindCommunityList, "$list")),
		on("as-path-set $list", define(ifg.KindASPathList, "$list")),
		on("ipv4 prefix-list $list", define(ifg.KindPrefixList, "$list")),
		on("ipv4 access-list $list", header(ifg.KindACLEntry), enter("acl")),
	},
	"static": {
		on("vrf $vrf", enter("static")),
		on("address-family ipv4 unicast", enter("static")),
		on("address-family", mute(Unmodelled)),
		on("$prefix", mute(Considered), ownStatic),
	},
	"route-policy": {
		on("if $seq", part(define(ifg.KindClause, "$list if $seq")), enter("route-policy")),
		on("else $seq", part(define(ifg.KindClause, "$list else $seq")), enter("route-policy")),
		on("after $seq", part(define(ifg.KindClause, "$list after $seq")), enter("route-policy")),
	},
	"bgp": {
		on("neighbor-group|af-group|session-group $list", definePeerGroup, enter("peer")),
	},
	"igp": {
		on("area $area", own(ifg.KindIGPStatement, "$id area $area"), enter("area")),
		on("interface $iface", canonicalInterface, own(ifg.KindIGPStatement, "$id interface $iface")),
	},
	"area": {
		on("interface $iface", canonicalInterface, own(ifg.KindIGPStatement, "$id interface $iface")),
		on("range $prefix", part(own(ifg.KindAggregate, "$id area $area $prefix"))),
	},
})

// policyName drops the parameters from the name of an IOS-XR policy.
func policyName(c *classifier, s *scope) { let("list", bareName(s.fill("$list")))(c, s) }

// frrTable describes FRR, and the interfaces file that Cumulus Linux puts before it.
var frrTable = ciscoTable.extend(table{
	top: {
		on("iface|auto|allow-hotplug $name", ownInterface("$name")),
		on("interface $name", ownInterface("$name")),
		on("ip route $prefix", trailingVRF, ownStatic),
	},
	"bgp": {
		on("neighbor $name interface", unnumberedPeer),
	},
})

// trailingVRF reads the VRF that FRR puts at the end of a static route.
func trailingVRF(_ *classifier, s *scope) {
	if _, rest, found := strings.Cut(s.fill("$rest"), " vrf "); found {
		s.vrf, _, _ = strings.Cut(rest, " ")
	}
}

// unnumberedPeer corrects the kind of an FRR neighbour named after an interface, whose other
// statements look like a peer group's.
func unnumberedPeer(c *classifier, s *scope) {
	name := s.fill("$name")
	own(ifg.KindPeerGroup, name)(c, s)
	s.owners[0].Kind, s.owners[0].List = ifg.KindBGPPeer, ""
}
