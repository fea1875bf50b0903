package locate

import (
	"slices"

	"bfcov/ifg"
)

var (
	ios = &vendor{
		formats:  []string{"CISCO_IOS"},
		read:     byModes(iosModes),
		removals: iosRemovals,
		table:    iosTable,
		keywords: ciscoKeywords,
		roles:    ciscoRoles,
		aspects:  ciscoAspects,
		dialect:  Dialect{SharesNeighbors: true},
	}
	nxos = &vendor{
		formats:  []string{"CISCO_NX"},
		read:     byModes(nxosModes),
		removals: nxosRemovals,
		table:    nxosTable,
		settle:   settlePortDefaults,
		keywords: ciscoKeywords,
		roles:    ciscoRoles,
		aspects:  nxosAspects,
		defaults: nxosDefaults,
	}
	eos = &vendor{
		formats:  []string{"ARISTA"},
		read:     byModes(eosModes),
		removals: eosRemovals,
		table:    eosTable,
		settle:   settlePortDefaults,
		keywords: ciscoKeywords,
		roles:    ciscoRoles,
		aspects:  ciscoAspects,
	}
)

var ciscoKeywords = keywords(map[ifg.Kind]string{
	ifg.KindClause: "route-map route-policy table-map table-policy attribute-map suppress-map unsuppress-map " +
		"advertise-map exist-map non-exist-map match-map leak-map map apply call",
	ifg.KindPrefixList: "prefix-list prefix gateway destination source next-hop",
	ifg.KindCommunityList: "community comm-list community-list extcommunity extcomm-list " +
		"large-community large-comm-list",
	ifg.KindASPathList: "as-path filter-list",
	ifg.KindACLEntry:   "access-group access-class access-list distribute-list list address next-hop route-source",
	ifg.KindPeerGroup:  "peer-group group peer peer-policy peer-session neighbor-group af-group session-group",
	ifg.KindZone:       "security",
	ifg.KindObject: "object-group group-object addrgroup portgroup net-group port-group pool track sla object " +
		"peer-filter",
})

// ciscoTable describes IOS, IOS-XE, NX-OS and EOS, whose statements differ but do not conflict.
var ciscoTable = table{
	top: {
		on("hostname|switchname _"),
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
		on("ip|bgp community-list|extcommunity-list|large-community-list [standard|expanded|regexp] $list",
			define(ifg.KindCommunityList, "$list")),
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
		on("class [type inspect] $class",
			part(define(ifg.KindObject, "policy-map $list class $class")), refer(ifg.KindObject, "$class")),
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
		on("template peer|peer-session $list", definePeerGroup, enter("peer")),
		on("template peer-policy $list", let("list", "$list (peer-policy)"), definePeerGroup, enter("peer")),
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
		on("[no] passive-interface|af-interface $iface", canonicalInterface, ownIGPInterface),
	}, igpOrigination),
}

var iosTable = ciscoTable.extend(table{top: {on("interface range", misread(
	"it takes an interface range for interfaces of other names"))}})

var igpOrigination = []rule{
	on("redistribute $from", redistributed, own(ifg.KindRedistribute, "$id $source")),
	on("default-information originate", own(ifg.KindDefaultOriginate, "$id")),
}

var (
	ownStatic       = own(ifg.KindStaticRoute, "$prefix $rest")
	ownIGP          = own(ifg.KindIGPProcess, "$id")
	ownIGPInterface = own(ifg.KindIGPStatement, "$id interface $iface")
)

func definePeerGroup(c *classifier, s *scope) {
	define(ifg.KindPeerGroup, "$list")(c, s)
	let("peer", "$list")(c, s)
}

var ciscoRoles = roles{
	ifg.KindInterface: {
		plays("tunnel source [interface]", ofInterface[TunnelSource]),
		plays("unnumbered", ofInterface[Unnumbered]),
		opens("ip ... ospf ... area", OSPFArea{}),
		plays("vni $number", numbered[VNI]),
		plays("source-interface", ofInterface[VXLANSource]),
		plays("vxlan vrf $name", func(m match) Role { return VXLANVRF{m.get("name")} }),
	},
	ifg.KindVLAN: {
		vlanNumbers,
		plays("vni|vn-segment $number", numbered[VNI]),
	},
	ifg.KindBGPPeer:      {plays("peer-group|peer|neighbor-group $name", named[PeerGroup])},
	ifg.KindIGPProcess:   {plays("autonomous-system $number", numbered[AutonomousSystem])},
	ifg.KindIGPStatement: {whole(igpNetwork)},
	ifg.KindStaticRoute:  {whole(staticRoute)},
	ifg.KindClause:       {whole(sequence)},
	ifg.KindNATRule:      {whole(ciscoNAT)},
	ifg.KindZone: {
		plays("source $from destination $to", func(m match) Role { return ZonePair{m.get("from"), m.get("to")} }),
	},
}
