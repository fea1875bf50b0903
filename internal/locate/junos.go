package locate

import (
	"slices"
	"strings"

	"bfcov/ifg"
)

var junos = &vendor{
	formats:  []string{"JUNIPER", "FLAT_JUNIPER", "JUNIPER_SWITCH"},
	read:     readJunos,
	expand:   inherit,
	table:    junosTable,
	settle:   settleJunos,
	keywords: junosKeywords,
	roles:    junosRoles,
	aspects:  junosAspects,
	dialect:  Dialect{StaticsAreDirect: true},
}

var junosKeywords = keywords(map[ifg.Kind]string{
	ifg.KindClause: "import export vrf-import vrf-export instance-import instance-export import-policy policy",
	ifg.KindPrefixList: "prefix-list prefix-list-filter source-prefix-list destination-prefix-list " +
		"route-filter-list",
	ifg.KindCommunityList: "community",
	ifg.KindASPathList:    "as-path as-path-group",
	ifg.KindACLEntry:      "filter input output input-list output-list",
	ifg.KindGroup:         "apply-groups apply-groups-except",
	ifg.KindObject: "condition rib-group pool address address-set source-address destination-address " +
		"source-address-name destination-address-name application application-set",
})

// junosInstance holds what a routing instance can have in common with the top level.
var junosInstance = []rule{
	on("routing-options", disown, enter("routing-options")),
	on("protocols bgp", protocol(ifg.BGP), own(ifg.KindBGPProcess, ""), enter("bgp")),
	on("protocols ospf", protocol(ifg.OSPF), ownIGP, enter("igp")),
	on("protocols isis", protocol(ifg.ISIS), ownIGP, enter("igp")),
	on("protocols rip", protocol(ifg.RIP), ownIGP, enter("igp")),
	on("protocols evpn", own(ifg.KindVRF, "$vrf")),
	on("protocols|forwarding-options", disown),
	on("vlans|bridge-domains $name", own(ifg.KindVLAN, "$name")),
}

// junosTable describes Junos. The reader has made both of its forms the same.
var junosTable = table{
	top: slices.Concat([]rule{
		on("system host-name _"),
		on("interfaces apply-groups|apply-groups-except|interface-set|traceoptions"),
		on("interfaces [interface-range] $name", ownInterface("$name"), enter("interface")),
		on("routing-instances apply-groups"),
		on("routing-instances $vrf", own(ifg.KindVRF, "$vrf"), enter("instance")),
		on("switch-options", own(ifg.KindVRF, "")),

		on("policy-options policy-statement $list", header(ifg.KindClause), enter("policy")),
		on("policy-options prefix-list|route-filter-list $list", define(ifg.KindPrefixList, "$list")),
		on("policy-options community $list", define(ifg.KindCommunityList, "$list")),
		on("policy-options as-path|as-path-group $list", define(ifg.KindASPathList, "$list")),
		on("policy-options condition $list", object("track")),
		on("firewall [family inet] filter $list", header(ifg.KindACLEntry), enter("filter")),

		on("security zones security-zone $zone", own(ifg.KindZone, "$zone"), enter("zone")),
		on("security address-book $book", enter("addresses")),
		on("security policies default-policy", own(ifg.KindACLEntry, DefaultPolicyKey.Name)),
		on("security policies from-zone $from to-zone $to policy $name",
			own(ifg.KindACLEntry, "zone~$from~to~zone~$to $name")),
		on("security policies global policy $name", own(ifg.KindACLEntry, "~GLOBAL_SECURITY_POLICY~ $name")),
		on("security nat $type pool $list", object("pool")),
		on("security nat $type rule-set $set", own(ifg.KindZone, "$type rule-set $set"), enter("rule-set")),
		on("applications application|application-set $list", object("application")),
	}, junosInstance),
	"instance": slices.Concat([]rule{
		on("interface $unit", ownInterface("$unit")),
	}, junosInstance),
	"interface": {
		on("unit $number", part(ownInterface("$name.$number"))),
	},
	"routing-options": {
		on("rib $inet0", enter("routing-options")),
		on("static route $prefix", own(ifg.KindStaticRoute, "$prefix"), enter("static")),
		on("static defaults|rib-group", own(ifg.KindStaticRoute, Defaults)),
		on("aggregate|generate route $prefix", own(ifg.KindAggregate, "$prefix")),
		on("aggregate|generate defaults", own(ifg.KindAggregate, Defaults)),
		on("autonomous-system|confederation", own(ifg.KindBGPProcess, ProcessAS)),
		on("router-id", own(ifg.KindBGPProcess, RouterID)),
		on("rib-groups $list", object("rib-group")),
		on("interface-routes", own(ifg.KindRedistribute, InterfaceRoutes)),
		on("instance-import", own(ifg.KindRedistribute, InstanceImport)),
		on("instance-export", own(ifg.KindRedistribute, InstanceExport)),
	},
	"static": {
		on("next-hop|qualified-next-hop", nextHops),
	},
	"bgp": {
		on("group $list", define(ifg.KindPeerGroup, "$list"), enter("group")),
		on("traceoptions", disown),
	},
	"group": {
		on("neighbor $ip", part(own(ifg.KindBGPPeer, "$ip"))),
		on("allow $prefix", part(own(ifg.KindBGPPeer, "$prefix"))),
		on("dynamic-neighbor $name", part(own(ifg.KindBGPPeer, "$name"))),
		on("traceoptions", disown),
	},
	"igp": {
		on("area $area", own(ifg.KindIGPStatement, "area $area"), enter("area")),
		on("interface $unit", own(ifg.KindIGPStatement, "interface $unit")),
		on("traceoptions", disown),
	},
	"area": {
		on("interface $unit", own(ifg.KindIGPStatement, "interface $unit")),
		on("area-range $prefix", part(own(ifg.KindAggregate, "area $area $prefix"))),
	},
	"policy": {
		on("term $term", define(ifg.KindClause, "$list term $term")),
		on("from|to|then", define(ifg.KindClause, "$list term __${list}__DEFAULT_TERM__")),
	},
	"filter": {
		on("term $term", define(ifg.KindACLEntry, "$list $term")),
	},
	"zone": {
		on("interfaces $unit", part(ownInterface("$unit"))),
		on("address-book", let("book", "$zone"), enter("addresses")),
	},
	"addresses": {
		on("address|address-set $list", ownAddress),
	},
	"rule-set": {
		on("rule $name", part(own(ifg.KindNATRule, "$type $set $name"))),
	},
}

var junosRoles = roles{
	ifg.KindInterface: {
		plays("unnumbered-address", ofInterface[Unnumbered]),
		opens("... iso address", ISOAddress{}),
	},
	ifg.KindVLAN: {
		vlanNumbers,
		plays("vni $number", numbered[VNI]),
	},
	ifg.KindBGPPeer: {
		plays("group $name", named[PeerGroup]),
		plays("interface $name", named[Neighbors]),
		allowedPrefixes,
	},
	ifg.KindStaticRoute: {whole(staticRoute), opens("... resolve", Resolve{})},
	ifg.KindNATRule:     {whole(junosNAT)},
}

func allowedPrefixes(_ *Source, it *Item) {
	for _, prefix := range it.wordsAfter("allow") {
		it.add(Neighbors{prefix}, it.Lines)
	}
}

// nextHops makes each next hop of a static route an item, since each gives a route of its own.
func nextHops(c *classifier, s *scope) {
	words := strings.Fields(s.fill("$text"))
	hops := words[1:]
	if words[0] == "qualified-next-hop" {
		hops = hops[:min(1, len(hops))]
	}
	route := s.owners
	if len(hops) > 0 {
		s.owners = nil
	}
	for _, hop := range hops {
		it := c.item(s.key(ifg.KindStaticRoute, s.fill("$prefix next-hop")+" "+hop))
		it.use(route...)
		s.owners = append(s.owners, it)
	}
}

func settleJunos(c *classifier) {
	c.settleRanges()
	c.settleBooks()
}
