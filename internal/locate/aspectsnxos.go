package locate

import (
	"regexp"
	"strings"

	"bfcov/ifg"
)

// nxosAspects differs in that an interface may be down until it is told otherwise, and takes on the
// OSPF network type of its neighbour.
var nxosAspects = ciscoAspects.extend(aspects{
	ifg.KindInterface: {
		sets("no shutdown", Shutdown, Essential),
		sets("ip ospf network", NetworkType),
	},
})

var (
	switchingImage = regexp.MustCompile(`^boot .*[/:]n(1000|3000|5000|6000)`)
	routingImage   = regexp.MustCompile(`^boot .*[/:](n7[07]00|titanium)`)
	closedImage    = regexp.MustCompile(`^boot .*[/:](n9000|nxos)`)
)

// nxosDefaults follows Batfish, which guesses a Nexus's defaults from its image and from what its ports spell out.
func nxosDefaults(lines []string) func(item string, words []string) bool {
	count := map[string]int{}
	var switching, routing, routedPortsAreDown bool
	for _, line := range lines {
		count[strings.Join(strings.Fields(line), " ")]++
		switching = switching || switchingImage.MatchString(line)
		routing = routing || routingImage.MatchString(line)
		routedPortsAreDown = routedPortsAreDown || closedImage.MatchString(line)
	}
	// A port that lost its "no switchport" would count for the other side.
	mostSayRouted := count["no switchport"]-1 > count["switchport"]+1
	portsSwitch := count["system default switchport"] > 0 ||
		count["no system default switchport"] == 0 && (switching || !routing && mostSayRouted)
	portsAreDown := routedPortsAreDown || count["system default switchport shutdown"] > 0
	return func(item string, words []string) bool {
		name := strings.ToLower(item)
		switch strings.Join(words, " ") {
		case "no switchport":
			return !portsSwitch
		case "no shutdown":
			isSubBundle := strings.HasPrefix(name, "po") && strings.Contains(name, ".")
			startsDown := strings.HasPrefix(name, "vlan") || strings.HasPrefix(name, "nve") || isSubBundle ||
				strings.HasPrefix(name, "eth") && portsAreDown
			return !startsDown
		}
		return false
	}
}
