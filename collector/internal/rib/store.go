package rib

import (
	"net/netip"
	"sync"

	"bfcov/ifg"
	"bfcov/internal/question"
)

// allNodes stands for every node where a node's name would be.
const allNodes = "*"

// A part is some routes of a RIB that are fetched apart.
type part struct {
	rib ifg.RIB
	// only is empty for the best routes. Its value names the part in recordings.
	only string
}

const (
	// backupRoutes are rarely needed, and can outnumber the best ones.
	backupRoutes = "backup"
	// configuredRoutes are the few of the best that a network statement usually rests on.
	configuredRoutes = "configured"
)

var configuredProtocols = []string{"connected", "local", "static"}

// A want is the routes of one node in a scope.
type want struct {
	scope
	node string
}

// wants holds the nodes that are wanted for each scope.
type wants map[scope]map[string]bool

func (w wants) add(s scope, node string) {
	if w[s] == nil {
		w[s] = map[string]bool{}
	}
	w[s][node] = true
}

// A store holds what has been fetched of a part of one RIB, on all devices. Lookups take no lock
// on their way to an answer, since nothing is added while the graph looks up.
type store struct {
	part
	tables  tables
	source  source
	planner *planner

	mu sync.Mutex
	// known says in which scopes each node's routes are complete.
	known  map[string]*scopeSet
	wanted wants
	failed map[want]error
}

func newStore(p part, t tables, from source, planner *planner) *store {
	return &store{
		part:    p,
		tables:  t,
		source:  from,
		planner: planner,
		known:   map[string]*scopeSet{},
		wanted:  wants{},
		failed:  map[want]error{},
	}
}

func (s *store) lookup(vrf *ifg.VRF, wanted scope) ([]*ifg.Route, error) {
	if s.rib != ifg.MainRIB && vrf.BGP == nil {
		return nil, nil
	}
	if w := (want{wanted, vrf.Device.Name}); !s.has(w) {
		return nil, s.queue(w)
	}
	return s.tables.find(vrf, wanted), nil
}

func (s *store) has(w want) bool { return includes(w.scope, s.known[allNodes], s.known[w.node]) }

func (s *store) queue(w want) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	if err := s.failed[w]; err != nil {
		return err
	}
	s.wanted.add(w.scope, w.node)
	return ifg.ErrPending
}

func (s *store) addRow(row question.RouteRow) error {
	route, err := routeOf(s.planner.network, row)
	if err == nil {
		s.tables.add(route)
	}
	return err
}

// learn notes that all routes of some nodes in a scope have been added.
func (s *store) learn(complete scope, nodes ...string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, node := range nodes {
		if s.known[node] == nil {
			s.known[node] = &scopeSet{others: map[scope]bool{}}
		}
		s.known[node].add(complete)
	}
}

// knowsEverywhere is has for all nodes, at a time when routes are still being added.
func (s *store) knowsEverywhere(wanted scope) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, node := range s.planner.network.Nodes {
		if !s.has(want{wanted, node}) {
			return false
		}
	}
	return true
}

// fetchedRanges returns the ranges that are complete on most nodes.
func (s *store) fetchedRanges() []netip.Prefix {
	s.mu.Lock()
	defer s.mu.Unlock()
	majority := s.planner.nodeCount()/2 + 1
	var ranges []netip.Prefix
	nodes := map[netip.Prefix]int{}
	for node, known := range s.known {
		for _, r := range known.ranges {
			nodes[r]++
			if node == allNodes || nodes[r] == majority {
				ranges = append(ranges, r)
			}
		}
	}
	return ranges
}
