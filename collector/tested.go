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
	"strconv"
	"strings"

	"github.com/tidwall/gjson"

	"bfcov/collector/internal/locate"
	"bfcov/collector/internal/records"
	"bfcov/ifg"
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
		routes, err := n.store(rib, rib != ifg.MainRIB && strings.Contains(strings.ToUpper(row.Get("status")), "BACKUP")).lookup(vrf, prefix, ifg.Exact)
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

func (n *Network) deviceCalled(node string) (*device, error) {
	if d := n.devices[strings.ToLower(node)]; d != nil {
		return d, nil
	}
	return nil, fmt.Errorf("the snapshot has no node %s", node)
}

func (n *Network) vrfCalled(node, name string) (*ifg.VRF, error) {
	d, err := n.deviceCalled(node)
	if err != nil {
		return nil, err
	}
	name = cmp.Or(name, ifg.DefaultVRF)
	for _, candidate := range slices.Sorted(maps.Keys(d.VRFs)) {
		if d.VRFs[name] == nil && strings.EqualFold(candidate, name) {
			name = candidate
		}
	}
	return n.vrf(d.Name, name)
}

// findExport takes a peer by its address or its node's name.
func findExport(node, vrfName, peer string, prefix netip.Prefix) finder {
	return func(n *Network) ([]ifg.Fact, error) {
		vrf, err := n.vrfCalled(node, vrfName)
		if err != nil {
			return nil, err
		}
		sessions, err := n.Sessions(vrf)
		var found []ifg.Fact
		for _, s := range sessions {
			if s.RemoteIP == address(peer) || s.Reverse != nil && strings.EqualFold(s.Reverse.Peer.VRF.Device.Name, peer) {
				found = append(found, ifg.Export{Session: s, Prefix: prefix})
			}
		}
		if err != nil || found != nil {
			return found, err
		} else if outside := activePeer(vrf, address(peer)); outside != nil {
			return []ifg.Fact{ifg.Export{Session: n.devices[vrf.Device.Name].oneSided(outside), Prefix: prefix}}, nil
		}
		return nil, fmt.Errorf("%s has no BGP peer %s", vrf, peer)
	}
}

func findPeer(node, vrfName string, ip netip.Addr) finder {
	return func(n *Network) ([]ifg.Fact, error) {
		vrf, err := n.vrfCalled(node, vrfName)
		if err != nil {
			return nil, err
		} else if peer := (sessionEnd{remoteIP: ip}).peer(vrf); peer != nil {
			return asFacts(peer.Config), nil
		}
		return nil, fmt.Errorf("%s has no BGP peer %s", vrf, ip)
	}
}

// findElements takes a type as bfcov or Batfish spells it, and the name of an element or of its list.
func findElements(node, kind, name string) finder {
	return func(n *Network) ([]ifg.Fact, error) {
		d, err := n.deviceCalled(node)
		if err != nil {
			return nil, err
		}
		kind := strings.ToLower(kind)
		key, _ := structure{kind: kind, name: name}.key()
		if d.items[ifg.Kind(kind)] != nil {
			key = ifg.Key{Kind: ifg.Kind(kind), Name: name}
		}
		if names := d.interfacesCalled(name, 0, nil); key.Kind == ifg.KindInterface && len(names) > 0 {
			key.Name = names[0]
		}
		elements := d.elementsOf(d.search(key.Kind, func(it *locate.Item) bool {
			return it.Key == key || it.List == name || d.element[it].Name == key.Name
		})...)
		return factsOf(withEntries(elements), "%s has no %s called %s", d.Name, kind, name)
	}
}

func factsOf(elements []*ifg.Element, otherwise string, args ...any) ([]ifg.Fact, error) {
	if len(elements) == 0 {
		return nil, fmt.Errorf(otherwise, args...)
	}
	return asFacts(elements), nil
}

func asFacts[T ifg.Fact](items []T) []ifg.Fact {
	all := make([]ifg.Fact, len(items))
	for i, item := range items {
		all[i] = item
	}
	return all
}

// readLines takes lines such as "3", "10-20,25" or "[1, 2]", and finds the elements that own them.
// The file is given by its path or its node.
func readLines(path, list string) (finder, error) {
	var ranges [][2]int
	spaced := regexp.MustCompile(`\s*[-–]\s*`).ReplaceAllString(list, "-")
	for _, part := range strings.FieldsFunc(spaced, func(r rune) bool { return strings.ContainsRune("[],;\" \t\n", r) }) {
		low, high, ranged := strings.Cut(strings.TrimSuffix(part, ".0"), "-")
		if !ranged {
			high = low
		}
		first, errFirst := strconv.Atoi(low)
		last, errLast := strconv.Atoi(high)
		if errFirst != nil || errLast != nil || first < 0 || last < first {
			return nil, fmt.Errorf("%q is not a line or a range such as 10-20", part)
		}
		ranges = append(ranges, [2]int{first, last})
	}
	path = strings.TrimPrefix(strings.ReplaceAll(path, `\`, "/"), "./")
	listed := func(line int) bool {
		return slices.ContainsFunc(ranges, func(r [2]int) bool { return r[0] <= line && line <= r[1] })
	}
	return func(n *Network) ([]ifg.Fact, error) {
		i := slices.IndexFunc(n.files, func(f *File) bool {
			return f.Path == path || strings.HasSuffix(path, "/"+f.Path) || strings.EqualFold(path, f.Node)
		})
		if i < 0 {
			return nil, fmt.Errorf("the snapshot has no device file %s", path)
		}
		// A list's first line belongs to all its members, and stands for them only if nothing else is named.
		owners, sole := n.devices[n.files[i].Node].elements, map[int]int{}
		owners = slices.DeleteFunc(slices.Clone(owners), func(e *ifg.Element) bool { return e.File != n.files[i].Path || !slices.ContainsFunc(e.Lines, listed) })
		for _, e := range owners {
			for _, line := range e.Lines {
				sole[line]++
			}
		}
		own := slices.DeleteFunc(slices.Clone(owners), func(e *ifg.Element) bool {
			return !slices.ContainsFunc(e.Lines, func(line int) bool { return listed(line) && sole[line] == 1 })
		})
		if len(own) > 0 {
			owners = own
		}
		return factsOf(owners, "none of lines %s of %s is considered", list, path)
	}, nil
}
