package locate

import "bfcov/ifg"

var iosXR = &vendor{
	formats:  []string{"CISCO_IOS_XR"},
	read:     readIndented,
	removals: xrRemovals,
	table:    xrTable,
	keywords: ciscoKeywords,
	roles:    ciscoRoles,
	aspects:  ciscoAspects,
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
		on("neighbor-group $list", definePeerGroup, enter("peer")),
		on("af-group $list", let("list", "$list (af-group)"), definePeerGroup, enter("peer")),
		on("session-group $list", let("list", "$list (session-group)"), definePeerGroup, enter("peer")),
	},
	"igp": {
		on("area $area", own(ifg.KindIGPStatement, "$id area $area"), enter("area")),
		on("interface $iface", canonicalInterface, ownIGPInterface),
	},
	"area": {
		on("interface $iface", canonicalInterface, ownIGPInterface),
		on("range $prefix", part(own(ifg.KindAggregate, "$id area $area $prefix"))),
	},
})

// policyName drops the parameters from the name of an IOS-XR policy.
func policyName(c *classifier, s *scope) { let("list", bareName(s.fill("$list")))(c, s) }
