package locate

import "bfcov/ifg"

// SONiC has its interfaces and ACLs in config_db.json, and its routing in frr.conf.
var (
	sonicDatabase = &vendor{
		formats:   []string{"SONIC"},
		extension: ".json",
		read:      readJSON,
		mend:      dropTrailingCommas,
		table:     sonicTable,
		roles:     roles{ifg.KindVLAN: {vlanNumbers}},
		aspects:   sonicAspects,
	}
	sonicFRR = &vendor{
		formats:  []string{"SONIC"},
		read:     readIndented,
		table:    frrTable,
		keywords: ciscoKeywords,
		roles:    frrRoles,
		aspects:  frrAspects,
	}
)

var sonicTable = table{
	top: {
		on("DEVICE_METADATA localhost hostname _"),
		on("PORT|INTERFACE|LOOPBACK|LOOPBACK_INTERFACE|MGMT_PORT|MGMT_INTERFACE|VLAN_INTERFACE $name",
			ownInterface("$name")),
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
