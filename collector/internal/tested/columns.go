package tested

// This file knows the columns of a table of tested facts, and notices those that were meant to be one.

import (
	"maps"
	"regexp"
	"slices"

	"github.com/agnivade/levenshtein"

	"bfcov/collector/internal/tested/records"
)

// The spellings of each column, the preferred first.
var (
	nodeColumn   = []string{"node", "hostname", "device", "router", "host", "nodename", "devicename"}
	prefixColumn = []string{
		"network", "prefix", "route", "destination", "dest", "destinationprefix", "destinationnetwork", "ipprefix",
	}
	lengthColumn = []string{"prefixlength", "prefixlen", "mask", "netmask", "subnetmask", "masklength"}
	vrfColumn    = []string{"vrf", "vrfname", "routinginstance", "networkinstance", "virtualrouter"}
	peerColumn   = []string{
		"peer", "neighbor", "neighbour", "remoteip", "remotenode", "peerip", "peeraddress", "peeripaddress", "bgppeer",
		"remoteaddress", "neighborip", "neighboraddress", "neighbourip", "neighbouraddress", "bgpneighbor",
	}
	protocolColumn     = []string{"protocol", "proto", "routeprotocol", "routetype"}
	hopColumn          = []string{"nexthop", "via", "gateway", "nh"}
	hopIPColumn        = []string{"nexthopip", "nexthopaddress", "nexthopaddr", "nexthopipaddress", "nhip"}
	hopInterfaceColumn = []string{
		"nexthopinterface", "nexthopif", "outgoinginterface", "outinterface", "egressinterface", "exitinterface",
		"interface", "intf",
	}
	interfaceColumn = []string{"interface", "interfacename", "intf"}
	fileColumn      = []string{"file", "path", "filename"}
	linesColumn     = []string{"lines", "line"}
	typeColumn      = []string{"type", "kind", "structuretype"}
	nameColumn      = []string{"name", "structurename"}
)

// A row remembers which of its columns were used.
type row struct {
	records.Record
	used map[string]bool
	// narrowing tells the columns that would narrow a row of its kind.
	narrowing func(column string) bool
}

// take is Get for a value that is put to use.
func (r *row) take(spellings ...string) string {
	value := r.Get(spellings...)
	for _, name := range spellings {
		if r.Fields[name] == value {
			r.used[name] = true
		}
	}
	return value
}

// unused returns the columns that look as if they should have narrowed the row.
func (r *row) unused() []string {
	harmless := func(name string) bool { return r.used[name] || !r.narrowing(name) }
	return slices.DeleteFunc(slices.Collect(maps.Keys(r.Fields)), harmless)
}

var (
	vrfLike   = regexp.MustCompile(`vrf|instance|^(routing|route)?table(name)?$`)
	routeLike = regexp.MustCompile(`hop|^via|gateway|^gw|proto|peer|neighbo|^rib|rib$|mask|prefixlen|interface`)
	// descriptive matches what Pybatfish and devices say about a route, and not to pick it out.
	descriptive = regexp.MustCompile(`^(origin|source)protocol$|asn?$|count$|hops$|group$|description$|^remotenode$`)
)

func narrowsRoute(column string) bool {
	looksLikeOurs := vrfLike.MatchString(column) || routeLike.MatchString(column) ||
		misspells(column, vrfColumn, peerColumn, protocolColumn, hopColumn, hopIPColumn)
	return looksLikeOurs && !descriptive.MatchString(column)
}

func narrowsPeer(column string) bool {
	return vrfLike.MatchString(column) || misspells(column, vrfColumn, prefixColumn[:2])
}

func narrowsElement(column string) bool { return misspells(column, prefixColumn[:2]) }

// misspells reports whether a column is a slip away from one of some spellings.
func misspells(column string, spellings ...[]string) bool {
	const short, longest = 5, 40
	return len(column) < longest && slices.ContainsFunc(slices.Concat(spellings...), func(known string) bool {
		if len(known) < short { // one letter off would be another word, so only the order may differ
			return slices.Equal(letters(known), letters(column))
		}
		return levenshtein.ComputeDistance(column, known) <= 2
	})
}

func letters(word string) []byte { return slices.Sorted(slices.Values([]byte(word))) }
