package tested

// This file reads a tested route, as Pybatfish or a device describes it.

import (
	"cmp"
	"fmt"
	"net/netip"
	"strings"

	"bfcov/collector/internal/state"
	"bfcov/ifg"
	"bfcov/internal/ipv4"
	"bfcov/internal/locate"
)

func (r *row) prefix() (netip.Prefix, error) {
	text := r.take(prefixColumn...)
	length := strings.TrimPrefix(r.take(lengthColumn...), "/")
	bare, err := netip.ParseAddr(text)
	switch {
	case err != nil:
	case strings.Count(length, ".") == 3:
		text += " " + length
	case length != "":
		text += "/" + strings.TrimSuffix(length, ".0") // pandas makes floats of a column with blanks
	case bare.Is4() && !bare.IsUnspecified():
		return ipv4.Host(bare), nil
	}
	words := strings.Fields(text)
	prefix, used := locate.Prefix(words)
	if used != len(words) || !prefix.Addr().Is4() {
		return netip.Prefix{}, fmt.Errorf("%q is not an IPv4 prefix such as 10.0.0.0/24", text)
	}
	return prefix, nil
}

// A route selects among the routes for a prefix. A field that is empty fits any.
type route struct {
	node, vrf    string
	rib          ifg.RIB
	backup       bool
	prefix       netip.Prefix
	protocol     string
	hop          *ifg.NextHop
	receivedFrom netip.Addr
}

func (r *row) route(node string, prefix netip.Prefix) (*route, error) {
	rib, err := r.rib()
	if err != nil {
		return nil, err
	}
	hop, err := r.nextHop()
	if err != nil {
		return nil, err
	}
	saysBackup := strings.Contains(strings.ToUpper(r.Get("status")), "BACKUP")
	return &route{
		node:         node,
		vrf:          r.take(vrfColumn...),
		rib:          rib,
		backup:       saysBackup && rib != ifg.MainRIB,
		prefix:       prefix,
		protocol:     protocolOf(r.take(protocolColumn...)),
		hop:          hop,
		receivedFrom: ipv4.Address(r.Get("receivedfromip")),
	}, nil
}

// rib goes by the other columns where none names the RIB.
func (r *row) rib() (ifg.RIB, error) {
	switch name := strings.ToLower(r.take("rib")); {
	case name == "evpn", name == "" && r.Get("routedistinguisher") != "":
		return ifg.EVPNRIB, nil
	case name == "bgp", name == "" && r.Get("localpref", "origintype", "aspath") != "":
		return ifg.BGPRIB, nil
	case name == "main", name == "":
		return ifg.MainRIB, nil
	default:
		return 0, fmt.Errorf("rib is %q, and must be main, bgp or evpn", name)
	}
}

// protocolCodes holds the names that devices use in place of Batfish's.
var protocolCodes = map[string]string{
	"b": "bgp", "be": "bgp", "bi": "ibgp", "ebgp": "bgp",
	"c": "connected", "direct": "connected", "l": "local", "s": "static",
	"o": "ospf", "oia": "ospfIA", "oe1": "ospfE1", "oe2": "ospfE2",
	"d": "eigrp", "dex": "eigrpEX", "r": "rip",
	"i": "isis", "is-is": "isis", "il1": "isisL1", "il2": "isisL2",
}

var codeNoise = strings.NewReplacer(" ", "", "*", "")

func protocolOf(text string) string {
	code := codeNoise.Replace(strings.ToLower(text))
	return cmp.Or(protocolCodes[code], text)
}

func (t *route) find(s *state.State) ([]ifg.Fact, error) {
	vrf, err := vrfCalled(s, t.node, t.vrf)
	if err != nil {
		return nil, err
	}
	var candidates []*ifg.Route
	if t.backup {
		candidates, err = s.RIBs.Backups(t.rib, vrf, t.prefix)
	} else {
		candidates, err = s.RIBs.Routes(t.rib, vrf, t.prefix, ifg.Exact)
	}
	if err != nil {
		return nil, err
	}
	var found []ifg.Fact
	for _, r := range candidates {
		sameSender := !t.receivedFrom.IsValid() || t.receivedFrom == r.ReceivedFrom
		sameHop := t.hop == nil || hopFits(*t.hop, s.Model.Of(vrf.Device), r)
		if t.protocolFits(r.Protocol) && sameSender && sameHop {
			found = append(found, r)
		}
	}
	if found == nil {
		return nil, fmt.Errorf("the %s RIB of %s has no such route for %s", t.rib, vrf, t.prefix)
	}
	return found, nil
}

func (t *route) protocolFits(p ifg.Protocol) bool {
	return t.protocol == "" ||
		strings.EqualFold(t.protocol, string(p)) ||
		strings.EqualFold(t.protocol, string(p.Family()))
}
