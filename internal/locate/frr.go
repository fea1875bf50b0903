package locate

import (
	"strconv"
	"strings"

	"bfcov/ifg"
)

var cumulus = &vendor{
	formats:  []string{"CUMULUS_CONCATENATED"},
	read:     byModes(frrModes),
	removals: frrRemovals,
	table:    frrTable,
	keywords: ciscoKeywords,
	roles:    frrRoles,
	aspects:  frrAspects,
	dialect:  Dialect{VRFsAreInterfaces: true},
}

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

var frrRoles = ciscoRoles.extend(roles{
	ifg.KindInterface: {
		opens("bridge-ports", Bridge{}),
		plays("bridge-access $seq", bridgeAccess),
		plays("vxlan-id $number", numbered[VNI]),
	},
})

func bridgeAccess(m match) Role {
	vlan, _ := strconv.Atoi(m.get("seq")) // the pattern has made sure
	return BridgeAccess{vlan}
}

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
	s.owners[0].Kind = ifg.KindBGPPeer
	s.owners[0].List = ""
}
