package collector

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"net/netip"
	"regexp"
	"slices"
	"strings"

	"github.com/tidwall/gjson"

	"bfcov/collector/internal/records"
	"bfcov/ifg"
	"bfcov/internal/locate"
	"bfcov/internal/textfile"
)

// A TestedFile lists facts that were tested by other means: another tool, or a live device.
type TestedFile struct {
	name   string
	claims []claim
	rows   []records.Record
}

// A claim is one entry of such a file. find returns its facts, or why the snapshot has none.
type claim struct {
	place string
	find  func(*Network) ([]ifg.Fact, error)
}

// The spellings of each column.
var (
	nodeColumn   = []string{"node", "hostname", "device", "router", "host"}
	prefixColumn = []string{"network", "prefix", "route"}
	peerColumn   = []string{"peer", "neighbor", "neighbour", "remoteip", "remotenode"}
	fileColumn   = []string{"file", "path", "filename"}
	linesColumn  = []string{"lines", "line"}
	typeColumn   = []string{"type", "kind", "structuretype"}
	nameColumn   = []string{"name", "structurename"}
)

// ReadTested reads JSON or CSV, and checks all that can be checked without a snapshot.
func ReadTested(name string, data []byte) (*TestedFile, error) {
	isHeader := func(columns []string) bool {
		has := func(spellings ...string) bool {
			return slices.ContainsFunc(columns, func(c string) bool { return slices.Contains(spellings, c) })
		}
		return len(columns) > 1 && (has(nodeColumn...) || has(fileColumn...)) || has("interface", "sourcelines")
	}
	rows, err := records.Read(textfile.Decode(data), isHeader)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	file := &TestedFile{name: name, rows: rows}
	for _, row := range rows {
		find, err := readClaim(row)
		if err != nil {
			return nil, fmt.Errorf("%s, %s: %w", name, row.Place, err)
		}
		file.claims = append(file.claims, claim{row.Place, find})
	}
	return file, nil
}

// Rows returns the file's entries in a form that [ReadTested] reads again.
func (f *TestedFile) Rows() []json.RawMessage {
	rows := make([]json.RawMessage, len(f.rows))
	for i, row := range f.rows {
		rows[i], _ = json.Marshal(row.Fields) // strings always encode
	}
	return rows
}

// Tested finds the facts that a file lists. Each entry that the snapshot lacks is a gap.
func (n *Network) Tested(ctx context.Context, file *TestedFile) (Test, error) {
	facts, err := n.resolve(ctx, file.name, file.claims)
	return Test{Name: file.name, Covers: CoversRows, Facts: facts}, err
}

// resolve finds the facts of some claims, fetching what they need in waves.
func (n *Network) resolve(ctx context.Context, source string, claims []claim) ([]ifg.Fact, error) {
	var facts []ifg.Fact
	for {
		var waiting []claim
		for _, c := range claims {
			if found, err := c.find(n); errors.Is(err, ifg.ErrPending) {
				waiting = append(waiting, c)
			} else if err != nil {
				n.gap("fact", strings.TrimSuffix(source+", "+c.place, ", "), "%v", err)
			} else {
				facts = append(facts, found...)
			}
		}
		if claims = waiting; len(claims) == 0 {
			return facts, nil
		} else if err := n.Fetch(ctx); err != nil {
			return nil, err
		}
	}
}

type finder = func(*Network) ([]ifg.Fact, error)

var (
	interfaceText = regexp.MustCompile(`^(.+?)\[(.+)\]$`)
	sourceText    = regexp.MustCompile(`^(.+):(\[.*\])$`)
)

func readClaim(row records.Record) (finder, error) {
	node := row.Get(nodeColumn...)
	if gjson.Parse(node).IsObject() {
		node = gjson.Get(node, "name").Str
	}
	switch iface, source := row.Get("interface"), row.Get("sourcelines"); {
	case node != "" && row.Get(prefixColumn...) != "":
		prefix, err := readPrefix(row.Get(prefixColumn...))
		if peer := row.Get(peerColumn...); err != nil || peer != "" {
			return findExport(node, row.Get("vrf"), peer, prefix), err
		}
		return readRoute(row, node, prefix)
	case node != "" && row.Get(typeColumn...) != "" && row.Get(nameColumn...) != "":
		return findElements(node, row.Get(typeColumn...), row.Get(nameColumn...)), nil
	case node != "" && address(row.Get(peerColumn...)).IsValid():
		return findPeer(node, row.Get("vrf"), address(row.Get(peerColumn...))), nil
	case gjson.Parse(iface).IsObject():
		return findElements(gjson.Get(iface, "hostname").Str, "interface", gjson.Get(iface, "interface").Str), nil
	case interfaceText.MatchString(iface):
		match := interfaceText.FindStringSubmatch(iface)
		return findElements(match[1], "interface", match[2]), nil
	case node != "" && iface != "":
		return findElements(node, "interface", iface), nil
	case gjson.Parse(source).IsObject():
		return readLines(gjson.Get(source, "filename").Str, gjson.Get(source, "lines").Raw)
	case sourceText.MatchString(source):
		match := sourceText.FindStringSubmatch(source)
		return readLines(match[1], match[2])
	case row.Get(fileColumn...) != "" && row.Get(linesColumn...) != "":
		return readLines(row.Get(fileColumn...), row.Get(linesColumn...))
	case node != "" && row.Get(linesColumn...) != "":
		return readLines(node, row.Get(linesColumn...))
	}
	return nil, fmt.Errorf("it has %s; a route needs node and network, an announcement also peer, an element node, type and name, and lines file and lines",
		cmp.Or(strings.Join(slices.Sorted(maps.Keys(row.Fields)), ", "), "no fields"))
}

func readPrefix(text string) (netip.Prefix, error) {
	words := strings.Fields(strings.ReplaceAll(text, "\u00a0", " "))
	if ip := address(text); ip.Is4() {
		return hostPrefix(ip), nil
	} else if prefix, used := locate.Prefix(words); used == len(words) && prefix.Addr().Is4() {
		return prefix, nil
	}
	return netip.Prefix{}, fmt.Errorf("%q is not an IPv4 prefix such as 10.0.0.0/24", text)
}

// nextHopText matches a next hop as Pybatfish prints it, or a bare address or interface.
var nextHopText = regexp.MustCompile(`^(?i:(?:vni (\d+) vtep|(?:interface (\S+)|vrf (\S+))? ?(?:ip)?)) ?([\d.]*)$`)

func readNextHop(text string) (ifg.NextHop, error) {
	if gjson.Parse(text).IsObject() {
		return nextHopOf(gjson.Parse(text)), nil
	} else if lower := strings.ToLower(text); lower == "discard" || lower == "null0" || lower == "null_interface" {
		return ifg.NextHop{}, nil
	}
	match := nextHopText.FindStringSubmatch(text)
	if match == nil && !strings.Contains(text, " ") {
		return ifg.NextHop{Interface: text}, nil
	} else if match == nil || match[4] != "" && !address(match[4]).IsValid() {
		return ifg.NextHop{}, fmt.Errorf("%q is not a next hop", text)
	}
	return ifg.NextHop{VNI: uint32(gjson.Parse(match[1]).Uint()), Interface: match[2], VRF: match[3], IP: address(match[4])}, nil
}

func readRoute(row records.Record, node string, prefix netip.Prefix) (finder, error) {
	rib := ifg.MainRIB
	switch name := strings.ToLower(row.Get("rib")); {
	case name == "evpn" || name == "" && row.Get("routedistinguisher") != "":
		rib = ifg.EVPNRIB
	case name == "bgp" || name == "" && row.Get("localpref", "origintype", "aspath") != "":
		rib = ifg.BGPRIB
	case name != "" && name != "main":
		return nil, fmt.Errorf("rib is %q, and must be main, bgp or evpn", name)
	}
	hopText := row.Get("nexthop")
	if ip := address(row.Get("nexthopip")); hopText == "" && ip.IsValid() {
		hopText = ip.String()
	}
	hop, err := readNextHop(hopText)
	protocol, from := row.Get("protocol"), address(row.Get("receivedfromip"))
	part := bestOrBackup(rib != ifg.MainRIB && strings.Contains(strings.ToUpper(row.Get("status")), "BACKUP"))
	fits := func(r *ifg.Route) bool {
		// A live device may show only the address or only the interface of a next hop.
		sameHop := r.NextHop == hop || hop != ifg.NextHop{} && (!hop.IP.IsValid() || hop.IP == r.NextHop.IP) &&
			(hop.Interface == "" || r.NextHop.Interface == "" && hop.IP.IsValid() || strings.EqualFold(hop.Interface, r.NextHop.Interface)) &&
			(hop.VRF == "" || hop.VRF == r.NextHop.VRF)
		return (hopText == "" || sameHop) && (!from.IsValid() || from == r.ReceivedFrom) &&
			(protocol == "" || strings.EqualFold(protocol, string(r.Protocol)) || strings.EqualFold(protocol, string(r.Protocol.Family())))
	}
	return func(n *Network) ([]ifg.Fact, error) {
		vrf, err := n.vrfCalled(node, row.Get("vrf"))
		if err != nil {
			return nil, err
		}
		routes, err := n.store(rib, part).lookup(vrf, prefix, ifg.Exact)
		var found []ifg.Fact
		for _, r := range routes {
			if fits(r) {
				found = append(found, r)
			}
		}
		if err == nil && found == nil {
			err = fmt.Errorf("the %s RIB of %s has no such route for %s", rib, vrf, prefix)
		}
		return found, err
	}, err
}
