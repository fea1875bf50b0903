package collector

import (
	"context"
	"errors"
	"fmt"
	"net/netip"
	"runtime"
	"slices"
	"strings"
	"sync"

	"github.com/gaissmai/bart"
	"github.com/tidwall/gjson"
	"golang.org/x/sync/errgroup"

	"bfcov/batfish"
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

// A ribStore holds the part of one RIB that has been fetched, on all devices. Lookups take no lock
// on their way to an answer, since nothing is added while the graph looks up.
type ribStore struct {
	network *Network
	rib     ifg.RIB
	backups bool

	mu     sync.Mutex
	tables map[*ifg.VRF]*bart.Table[[]*ifg.Route]
	size   int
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

func (s *scopeSet) includes(wanted scope) bool {
	if s == nil {
		return false
	}
	for _, known := range s.ranges {
		if known.Bits() <= wanted.prefix.Bits() && known.Contains(wanted.prefix.Addr()) &&
			(wanted.match != ifg.Covering || known.Bits() == 0 || s.others[scope{known, ifg.Covering}]) {
			return true
		}
	}
	return s.others[wanted]
}

func (n *Network) initRIBs() error {
	// Backups are rarely needed and can outnumber the best routes, so they are fetched apart.
	for _, kind := range []struct {
		rib     ifg.RIB
		backups bool
	}{{ifg.MainRIB, false}, {ifg.BGPRIB, false}, {ifg.EVPNRIB, false}, {ifg.BGPRIB, true}, {ifg.EVPNRIB, true}} {
		n.ribs = append(n.ribs, &ribStore{
			network: n, rib: kind.rib, backups: kind.backups, tables: map[*ifg.VRF]*bart.Table[[]*ifg.Route]{},
			known: map[string]*scopeSet{}, wanted: map[scope]map[string]bool{}, failed: map[want]error{},
		})
		if err := n.ribs[len(n.ribs)-1].recall(); err != nil {
			return err
		}
	}
	return nil
}

func (n *Network) store(rib ifg.RIB, backups bool) *ribStore {
	return n.ribs[slices.IndexFunc(n.ribs, func(s *ribStore) bool { return s.rib == rib && s.backups == backups })]
}

// Routes returns the best routes of a VRF, ordered by prefix.
func (n *Network) Routes(rib ifg.RIB, vrf *ifg.VRF, prefix netip.Prefix, match ifg.Match) ([]*ifg.Route, error) {
	return n.store(rib, false).lookup(vrf, prefix, match)
}

// Backups returns the BGP or EVPN routes for a prefix that are not the best.
func (n *Network) Backups(rib ifg.RIB, vrf *ifg.VRF, prefix netip.Prefix) ([]*ifg.Route, error) {
	return n.store(rib, true).lookup(vrf, prefix, ifg.Exact)
}

func (s *ribStore) lookup(vrf *ifg.VRF, prefix netip.Prefix, match ifg.Match) ([]*ifg.Route, error) {
	wanted := want{scope{prefix, match}, vrf.Device.Name}
	if s.rib != ifg.MainRIB && vrf.BGP == nil {
		return nil, nil
	} else if !s.has(wanted) {
		return nil, s.queue(wanted)
	}
	table := s.tables[vrf]
	if table == nil {
		return nil, nil
	} else if match == ifg.Exact {
		routes, _ := table.Get(prefix)
		return routes, nil
	}
	search := table.Subnets
	if match == ifg.Covering {
		search = table.Supernets
	}
	var found []*ifg.Route
	for _, routes := range search(prefix) {
		found = append(found, routes...)
	}
	return found, nil
}

func (s *ribStore) has(w want) bool {
	return s.known[allNodes].includes(w.scope) || s.known[w.node].includes(w.scope)
}

// knows is has for the time when routes are still being added.
func (s *ribStore) knows(w want) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.has(w)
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

// add returns the one pointer that stands for a route.
func (s *ribStore) add(route ifg.Route) *ifg.Route {
	s.mu.Lock()
	defer s.mu.Unlock()
	table := s.tables[route.VRF]
	if table == nil {
		table = &bart.Table[[]*ifg.Route]{}
		s.tables[route.VRF] = table
	}
	routes, _ := table.Get(route.Prefix)
	i, found := slices.BinarySearchFunc(routes, &route, compareRoutes)
	if found {
		if route.Tag > routes[i].Tag {
			routes[i].Tag = route.Tag
		}
		return routes[i]
	}
	s.size++
	table.Insert(route.Prefix, slices.Insert(routes, i, &route))
	return &route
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
		} else if !known.includes(complete) {
			known.ranges = append(known.ranges, complete.prefix)
		}
	}
}

func (s *ribStore) fetch(ctx context.Context) error {
	wanted := s.wanted
	s.wanted = map[scope]map[string]bool{}
	failure := s.askAll(ctx, wanted)
	if failure != nil && !errors.Is(failure, batfish.ErrNoAnswer) {
		return failure
	}
	for wantedScope, nodes := range wanted {
		for node := range nodes {
			if w := (want{wantedScope, node}); !s.has(w) {
				s.failed[w] = fmt.Errorf("reading %s from the %s RIB of %s: %w", w.prefix, s.rib, node, failure)
			}
		}
	}
	return nil
}

// askAll goes on past a question that Batfish fails, and returns that error last.
func (s *ribStore) askAll(ctx context.Context, wanted map[scope]map[string]bool) error {
	var failure error
	group, ctx := errgroup.WithContext(ctx)
	for _, r := range s.plan(wanted) {
		group.Go(func() error {
			err := s.ask(ctx, r)
			if errors.Is(err, batfish.ErrNoAnswer) {
				s.mu.Lock()
				defer s.mu.Unlock()
				failure, err = err, nil
			}
			return err
		})
	}
	if err := group.Wait(); err != nil {
		return err
	}
	return failure
}

// A ribRequest is one question. With no nodes it is for all of them.
type ribRequest struct {
	scope
	nodes []string
}

func (s *ribStore) ask(ctx context.Context, r ribRequest) error {
	params := map[string]any{"rib": s.rib.String(), "prefixMatchType": matchNames[r.match]}
	if s.backups {
		params["bgpRouteStatus"] = "BACKUP"
	}
	if r.scope != wholeRIB {
		params["network"] = r.prefix.String()
	}
	nodes := []string{allNodes}
	if len(r.nodes) > 0 {
		nodes, params["nodes"] = r.nodes, batfish.AnyOf(r.nodes...)
	}
	snapshot, scopeName := s.network.snapshot, matchNames[r.match]+" "+r.prefix.String()+" "
	err := snapshot.RememberRows(s.section("routes"), scopeName+strings.Join(nodes, ","), s.addRow, func(each batfish.RowFunc) error {
		return snapshot.Ask(ctx, batfish.Query{Class: "question.routes.RoutesQuestion", Params: params}, each)
	})
	if err != nil {
		return err
	}
	s.learn(r.scope, nodes...)
	for _, node := range nodes {
		snapshot.Remember(s.section("scopes"), scopeName+node, gjson.Parse("true"))
	}
	return nil
}

func (s *ribStore) section(part string) string {
	if s.backups {
		return s.rib.String() + " backup " + part
	}
	return s.rib.String() + " " + part
}

func (s *ribStore) addRow(row gjson.Result) error {
	route, err := s.network.routeOfRow(row)
	if err == nil {
		s.add(route)
	}
	return err
}

// recall loads what a recording holds: routes, however they were batched, and the scopes they complete.
func (s *ribStore) recall() error {
	snapshot := s.network.snapshot
	var group errgroup.Group
	group.SetLimit(runtime.GOMAXPROCS(0))
	for _, key := range snapshot.Recalled(s.section("routes")) {
		group.Go(func() error { return snapshot.RecallRows(s.section("routes"), key, s.addRow) })
	}
	if err := group.Wait(); err != nil {
		return fmt.Errorf("reading the recorded %s RIB: %w", s.rib, err)
	}
	for _, key := range snapshot.Recalled(s.section("scopes")) {
		if words := strings.SplitN(key, " ", 3); len(words) == 3 && slices.Contains(matchNames, words[0]) {
			s.learn(scope{prefixOf(words[1]), ifg.Match(slices.Index(matchNames, words[0]))}, words[2])
		}
	}
	return nil
}

// MainRIBSize returns the number of entries in all main RIBs, fetching those not yet seen.
func (n *Network) MainRIBSize(ctx context.Context) (int, error) {
	s := n.ribs[ifg.MainRIB]
	for node := range n.devices {
		if w := (want{wholeRIB, node}); !s.has(w) {
			_ = s.queue(w) // a failure shows below
		}
	}
	if err := s.fetch(ctx); err != nil {
		return 0, err
	}
	for _, node := range n.nodes() {
		if err := s.failed[want{wholeRIB, node}]; err != nil {
			return 0, err
		}
	}
	return s.size, nil
}
