package locate

import "bfcov/ifg"

// sonicTable describes SONiC's config_db.json. Routing is in frr.conf, which frrTable describes.
var sonicTable = table{
	top: {
		on("DEVICE_METADATA localhost hostname $name", hostname),
		on("PORT|INTERFACE|LOOPBACK|LOOPBACK_INTERFACE|MGMT_PORT|MGMT_INTERFACE|VLAN_INTERFACE $name", ownInterface("$name")),
		on("VLAN $name", own(ifg.KindVLAN, "$name")),
		on("VLAN_MEMBER _ $name", ownInterface("$name")),
		on("ACL_TABLE $list", header(ifg.KindACLEntry), inUse),
		on("ACL_RULE $list $name", define(ifg.KindACLEntry, "$list $name"), inUse),
	},
}

// inUse keeps an ACL alive: SONiC's names its interfaces, and not the other way round.
func inUse(c *classifier, s *scope) {
	c.loose = append(c.loose, reference{name: s.fill("$list"), guess: true})
}
