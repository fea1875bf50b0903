package locate

// This file tells what each line sets, in words that no vendor owns.

import (
	"slices"

	"bfcov/ifg"
)

// An Aspect is something that a line sets. A line may have several, or none that is known.
type Aspect string

// The aspects of any item.
const (
	// Essential lines are those without which the item does not work at all.
	Essential Aspect = "essential"
	// Incidental lines are those without which it does, even if they are its only ones.
	Incidental  Aspect = "incidental"
	Description Aspect = "description"
	Shutdown    Aspect = "shutdown"
)

// The aspects of an interface, or of its place in an IGP.
const (
	Address          Aspect = "address"
	SecondaryAddress Aspect = "secondary address"
	MTU              Aspect = "MTU"
	Bandwidth        Aspect = "bandwidth"
	Speed            Aspect = "speed"
	InVRF            Aspect = "VRF"
	InZone           Aspect = "zone"
	Bundle           Aspect = "bundle"
	Encapsulation    Aspect = "encapsulation"
	Switchport       Aspect = "switchport"
	PortMode         Aspect = "port mode"
	AccessVLAN       Aspect = "access VLAN"
	AllowedVLANs     Aspect = "allowed VLANs"
	NativeVLAN       Aspect = "native VLAN"
	Portfast         Aspect = "portfast"
	ProxyARP         Aspect = "proxy ARP"
	Relay            Aspect = "DHCP relay"
	MLAG             Aspect = "MLAG"
	VirtualAddress   Aspect = "virtual address"
	Priority         Aspect = "priority"
	Preempt          Aspect = "preempt"
	FilterIn         Aspect = "inbound filter"
	FilterOut        Aspect = "outbound filter"
	PacketPolicy     Aspect = "policy routing"
	NATSide          Aspect = "NAT side"
	RunsIGP          Aspect = "runs an IGP"
	Cost             Aspect = "cost"
	Passive          Aspect = "passive"
	NotPassive       Aspect = "not passive"
	NetworkType      Aspect = "network type"
	// NotBroadcast is a network type without which an interface would be of another.
	NotBroadcast Aspect = "not broadcast"
	Timers       Aspect = "timers"
	AreaType     Aspect = "area type"
	Segment      Aspect = "VNI"
)

// The aspects of a routing process, a peer or a VRF.
const (
	ProcessID          Aspect = "router ID"
	ReferenceBandwidth Aspect = "reference bandwidth"
	Distance           Aspect = "distance"
	Multipath          Aspect = "multipath"
	InternalMultipath  Aspect = "iBGP multipath"
	MultipathMatch     Aspect = "multipath match"
	Confederation      Aspect = "confederation"
	ClusterID          Aspect = "cluster ID"
	NoDefaultFamily    Aspect = "no default family"
	LocalAS            Aspect = "local AS"
	RemoteAS           Aspect = "remote AS"
	ASRange            Aspect = "range of remote ASes"
	InGroup            Aspect = "peer group"
	Activate           Aspect = "activate"
	UnicastFamily      Aspect = "unicast family"
	EVPNFamily         Aspect = "EVPN family"
	Multihop           Aspect = "multihop"
	UpdateSource       Aspect = "update source"
	NextHopSelf        Aspect = "next-hop-self"
	Client             Aspect = "reflector client"
	SendCommunity      Aspect = "send community"
	AllowOwnAS         Aspect = "allow own AS"
	RewritePath        Aspect = "rewrite AS path"
	Import             Aspect = "import policy"
	Export             Aspect = "export policy"
	Distinguisher      Aspect = "route distinguisher"
	RouteTarget        Aspect = "route target"
)

// The aspects of a clause or an ACL entry, and the attributes that one sets.
const (
	Condition Aspect = "condition"
	// Alternative is a condition that has only to hold if the others with its first word do not.
	Alternative Aspect = "alternative condition"
	Permits     Aspect = "permit"
	Denies      Aspect = "deny"
	// GoesOn hands the route to another clause or policy.
	GoesOn   Aspect = "continue"
	CatchAll Aspect = "catch-all"
	// Accounts is for an action that only counts, logs or marks a packet.
	Accounts    Aspect = "accounting"
	LocalPref   Aspect = "local preference"
	Metric      Aspect = "metric"
	MetricType  Aspect = "metric type"
	Communities Aspect = "communities"
	ASPath      Aspect = "AS path"
	Origin      Aspect = "origin"
	NextHop     Aspect = "next hop"
	Weight      Aspect = "weight"
	Tag         Aspect = "tag"
)

// The aspects of a device. No item has their lines.
const (
	Hostname     Aspect = "host name"
	DomainName   Aspect = "domain name"
	NTPServer    Aspect = "NTP server"
	NTPSource    Aspect = "NTP source"
	DNSServer    Aspect = "DNS server"
	DNSSource    Aspect = "DNS source"
	SyslogServer Aspect = "syslog server"
	SyslogSource Aspect = "syslog source"
	TACACSServer Aspect = "TACACS server"
	TACACSSource Aspect = "TACACS source"
	SNMPHost     Aspect = "SNMP host"
	SNMPSource   Aspect = "SNMP source"
)

// A Setting is what one statement sets.
type Setting struct {
	Aspects []Aspect
	// Words are the statement's own. Key is the one that a pattern calls $key.
	Words []string
	Key   string
}

// Settings describes the lines of a file.
type Settings struct {
	// Of holds those of each line that has any.
	Of map[int][]Setting
	// Within gives the line that opens the block that a line is in.
	Within map[int]int
	// OfDevice holds the lines that set an aspect of the device, in order.
	OfDevice []int
}

// device stands for no item in a table of aspects.
const device ifg.Kind = ""

// aspects holds the patterns for each kind of item. The first that fits a statement is taken.
type aspects map[ifg.Kind][]aspectRule

type aspectRule struct {
	pattern pattern
	aspects []Aspect
}

func sets(text string, aspects ...Aspect) aspectRule { return aspectRule{compile(text), aspects} }

// extend returns a table in which more rules come first.
func (a aspects) extend(more aspects) aspects { return extendedBy(a, more) }

// SettingsOf reads a file again, since only checked lines need this. A format with no table has none.
func SettingsOf(source Source) Settings {
	s := Settings{Of: map[int][]Setting{}, Within: map[int]int{}}
	if !Supports(source.Format) {
		return s
	}
	c := classified(source)
	repeatsDefault := func(string, []string) bool { return false }
	if c.vendor.defaults != nil {
		repeatsDefault = c.vendor.defaults(source.Lines)
	}
	seen := map[*statement]bool{}
	for _, it := range c.items {
		for _, written := range it.written {
			if !seen[written] && !repeatsDefault(it.Name, written.words) {
				s.note(c.vendor.aspects[it.Kind], written.words, written.lines)
			}
			seen[written] = true
		}
	}
	s.noteDevice(c, c.doc.statements, nil)
	s.noteBlocks(c.doc.statements, 0)
	slices.Sort(s.OfDevice)
	s.OfDevice = slices.Compact(s.OfDevice)
	return s
}

func (s *Settings) note(rules []aspectRule, words []string, lines []int) bool {
	for _, r := range rules {
		_, bound, fits := r.pattern.match(words, nil)
		if !fits {
			continue
		}
		for _, line := range lines {
			s.Of[line] = append(s.Of[line], Setting{r.aspects, words, valueOf(bound, "key")})
		}
		return len(r.aspects) > 0
	}
	return false
}

// noteDevice reads each statement that no item owns, after the words of those that it stands under.
func (s *Settings) noteDevice(c *classifier, statements []*statement, outer []string) {
	for _, st := range statements {
		words := slices.Concat(outer, st.words)
		unowned := len(st.lines) > 0 && c.doc.reasons[st.lines[0]-1] == Unmodelled && !st.orphan
		if unowned && s.note(c.vendor.aspects[device], words, st.lines) {
			s.OfDevice = append(s.OfDevice, st.lines...)
		}
		s.noteDevice(c, st.children, words)
	}
}

// noteBlocks takes the line that some statements stand under, or 0.
func (s *Settings) noteBlocks(statements []*statement, outer int) {
	for _, st := range statements {
		if len(st.lines) == 0 {
			s.noteBlocks(st.children, outer)
			continue
		}
		for _, line := range st.lines {
			if outer > 0 && line > outer {
				s.Within[line] = outer
			}
		}
		opening := st.lines[0]
		for line := opening + 1; st.opener && line < st.end; line++ {
			s.Within[line] = max(s.Within[line], opening)
		}
		s.noteBlocks(st.children, opening)
	}
}
