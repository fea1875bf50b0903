package collector

import (
	"net/netip"
	"slices"
	"sync"

	"bfcov/ifg"
)

// A scope is a set of prefixes.
type scope struct {
	prefix netip.Prefix
	match  ifg.Match
}

var (
	wholeRIB   = scope{everything, ifg.Within}
	matchNames = []string{ifg.Exact: "EXACT", ifg.Within: "LONGER_PREFIXES", ifg.Covering: "SHORTER_PREFIXES"}
)

// allNodes stands for every node where a node's name would be.
const allNodes = "*"

// A ribPart is a part of a RIB that is fetched apart. Its value names it in recordings.
type ribPart string

const (
	bestRoutes ribPart = ""
	// backupRoutes are rarely needed, and can outnumber the best ones.
	backupRoutes ribPart = "backup"
	// configuredRoutes are the few of the best that a network statement usually rests on.
	configuredRoutes ribPart = "configured"
)

// A ribStore holds what has been fetched of a part of one RIB, on all devices. Lookups take no lock
// on their way to an answer, since nothing is added while the graph looks up.
type ribStore struct {
	network *Network
	rib     ifg.RIB
	part    ribPart
	tables  ribTables

	mu sync.Mutex
	// known says in which scopes each node's routes are complete.
	known  map[string]*scopeSet
	wanted map[scope]map[string]bool
	failed map[want]error
}

type want struct {
	scope
	node string
}

type scopeSet struct {
	ranges []netip.Prefix
	others map[scope]bool
}

// includes reports whether some sets, taken together, hold all routes of a scope. A set may be nil.
func includes(wanted scope, sets ...*scopeSet) bool {
	fetched := func(other scope) bool {
		return slices.ContainsFunc(sets, func(s *scopeSet) bool { return s != nil && s.others[other] })
	}
	widest := noRange
	for _, s := range sets {
		widest = min(widest, s.widestRange(wanted.prefix))
	}
	if widest == noRange {
		return fetched(wanted)
	}
	if wanted.match != ifg.Covering || widest == 0 {
		return true
	}
	// The range has the covering routes from its own length on. The shorter ones came with any
	// prefix in between whose covering routes were fetched.
	for bits := widest; bits <= wanted.prefix.Bits(); bits++ {
		if fetched(scope{shortened(wanted.prefix, bits), ifg.Covering}) {
			return true
		}
	}
	return false
}

// noRange is longer than any prefix.
const noRange = 33

// widestRange returns the length of the widest known range that holds a prefix.
func (s *scopeSet) widestRange(prefix netip.Prefix) int {
	widest := noRange
	if s == nil {
		return widest
	}
	for _, known := range s.ranges {
		if known.Bits() <= prefix.Bits() && known.Contains(prefix.Addr()) {
			widest = min(widest, known.Bits())
		}
	}
	return widest
}

func (n *Network) initRIBs() error {
	for _, kind := range []struct {
		rib  ifg.RIB
		part ribPart
	}{
		{ifg.MainRIB, bestRoutes}, {ifg.BGPRIB, bestRoutes}, {ifg.EVPNRIB, bestRoutes},
		{ifg.BGPRIB, backupRoutes}, {ifg.EVPNRIB, backupRoutes}, {ifg.MainRIB, configuredRoutes},
	} {
		s := &ribStore{
			network: n, rib: kind.rib, part: kind.part,
			known: map[string]*scopeSet{}, wanted: map[scope]map[string]bool{}, failed: map[want]error{},
		}
		if s.part == configuredRoutes { // an entry must be one pointer, however it was fetched
			s.tables = n.ribs[s.rib].tables
		} else {
			s.tables = n.newTables()
		}
		n.ribs = append(n.ribs, s)
		if err := s.recall(); err != nil {
			return err
		}
	}
	return nil
}

func (n *Network) store(rib ifg.RIB, part ribPart) *ribStore {
	return n.ribs[slices.IndexFunc(n.ribs, func(s *ribStore) bool { return s.rib == rib && s.part == part })]
}

func bestOrBackup(backup bool) ribPart {
	if backup {
		return backupRoutes
	}
	return bestRoutes
}

// Routes returns the best routes of a VRF, ordered by prefix.
func (n *Network) Routes(rib ifg.RIB, vrf *ifg.VRF, prefix netip.Prefix, match ifg.Match) ([]*ifg.Route, error) {
	return n.ribs[rib].lookup(vrf, prefix, match)
}

// RoutesFrom returns the routes of one protocol that a main RIB has for a prefix.
func (n *Network) RoutesFrom(protocol ifg.Protocol, vrf *ifg.VRF, prefix netip.Prefix) ([]*ifg.Route, error) {
	store := n.ribs[ifg.MainRIB]
	if slices.Contains(configuredProtocols, string(protocol)) && !n.fetchesWhole() && !store.has(want{scope{prefix, ifg.Exact}, vrf.Device.Name}) {
		store = n.store(ifg.MainRIB, configuredRoutes)
	}
	routes, err := store.lookup(vrf, prefix, ifg.Exact)
	return slices.DeleteFunc(slices.Clone(routes), func(r *ifg.Route) bool { return r.Protocol != protocol }), err
}

var configuredProtocols = []string{"connected", "local", "static"}

// Backups returns the BGP or EVPN routes for a prefix that are not the best.
func (n *Network) Backups(rib ifg.RIB, vrf *ifg.VRF, prefix netip.Prefix) ([]*ifg.Route, error) {
	return n.store(rib, backupRoutes).lookup(vrf, prefix, ifg.Exact)
}

func (s *ribStore) lookup(vrf *ifg.VRF, prefix netip.Prefix, match ifg.Match) ([]*ifg.Route, error) {
	wanted := want{scope{prefix, match}, vrf.Device.Name}
	if s.rib != ifg.MainRIB && vrf.BGP == nil {
		return nil, nil
	} else if !s.has(wanted) {
		return nil, s.queue(wanted)
	}
	return s.tables.find(vrf, prefix, match), nil
}

func (s *ribStore) has(w want) bool {
	return includes(w.scope, s.known[allNodes], s.known[w.node])
}

// knowsEverywhere is has for all nodes, at a time when routes are still being added.
func (s *ribStore) knowsEverywhere(wanted scope) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	for node := range s.network.devices {
		if !s.has(want{wanted, node}) {
			return false
		}
	}
	return true
}

// fetchedRanges returns the ranges that are complete on most nodes.
func (s *ribStore) fetchedRanges() (ranges []netip.Prefix) {
	s.mu.Lock()
	defer s.mu.Unlock()
	nodes := map[netip.Prefix]int{}
	for node, known := range s.known {
		for _, r := range known.ranges {
			if nodes[r]++; node == allNodes || nodes[r] == len(s.network.devices)/2+1 {
				ranges = append(ranges, r)
			}
		}
	}
	return ranges
}

func (s *ribStore) queue(w want) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	if err := s.failed[w]; err != nil {
		return err
	}
	if s.wanted[w.scope] == nil {
		s.wanted[w.scope] = map[string]bool{}
	}
	s.wanted[w.scope][w.node] = true
	return ifg.ErrPending
}

// learn notes that all routes of some nodes in a scope have been added.
func (s *ribStore) learn(complete scope, nodes ...string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, node := range nodes {
		if s.known[node] == nil {
			s.known[node] = &scopeSet{others: map[scope]bool{}}
		}
		if known := s.known[node]; complete.match != ifg.Within {
			known.others[complete] = true
		} else if !includes(complete, known) {
			known.ranges = append(known.ranges, complete.prefix)
		}
	}
}
