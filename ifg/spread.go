package ifg

// This file follows a prefix from the routers that have it, on through whatever refuses it, to learn
// which refusals lie between them and a router that lacks it.

import (
	"fmt"
	"net/netip"
	"slices"
)

// A refusal is one thing that stops a route. doubt is set if bfcov is not sure of it.
type refusal struct {
	facts []Fact
	doubt string
}

// A table is a RIB of a VRF or, if process is set, the routes of an IGP.
type table struct {
	vrf     *VRF
	rib     RIB
	process *IGPProcess
}

func (t table) String() string {
	if t.process != nil {
		return fmt.Sprintf("%s on %s", t.process.Family, t.vrf)
	}
	return fmt.Sprintf("the %s RIB of %s", [...]string{"main", "BGP", "EVPN"}[t.rib], t.vrf)
}

// A holding is a route that a table has, or would have if some refusals were lifted.
type holding struct {
	table
	route Route
	// area is the OSPF area that it was learned in.
	area       string
	fromClient bool
	// markedBy is what gave it a community that keeps BGP from passing it on.
	markedBy []Fact
	// via is what the step that made it needs.
	via []Fact

	// arrival and departure are the steps on the least refused ways from a holder and to a target.
	arrival, departure *step
	// before and after count the refusals on those ways.
	before, after int
	entries       []*step
	leadsToTarget bool
}

// A variety is what decides where a route can go next. One holding stands for all of a variety.
type variety struct {
	table
	protocol          Protocol
	communities, area string
	tag               int64
	fromClient        bool
}

func (h *holding) variety() variety {
	return variety{h.table, h.route.Protocol, h.route.Communities, h.area, h.route.Tag, h.fromClient}
}

// A step takes a route from one table to another.
type step struct {
	from, to *holding
	refusals []refusal
	// via and nextHop are what it needs, in a spread for failover.
	via     []Fact
	nextHop nextHop
}

// A spread is the search for one prefix.
type spread struct {
	*inference
	prefix  netip.Prefix
	absence *Absence
	// domain holds the VRFs worth entering, and leaks what each gives to others.
	domain  map[*VRF]bool
	leaks   map[*VRF][]leakInto
	targets map[table]bool
	// held marks the tables that do have the prefix.
	held map[table]bool

	queue     buckets[*step]
	holdings  map[variety]*holding
	varieties map[table]int
	steps     []*step
	arrivals  []*holding
	// byTable is set in a spread for failover, which lifts no refusal.
	byTable map[table][]*holding
}

func newSpread(in *inference, prefix netip.Prefix, a *Absence) *spread {
	return &spread{
		inference: in, prefix: prefix, absence: a,
		domain: map[*VRF]bool{}, targets: map[table]bool{}, held: map[table]bool{},
		holdings: map[variety]*holding{}, varieties: map[table]int{},
	}
}

// spread returns the refusals on some ways to the targets. For each step with a refusal it has the
// way through that step with the fewest, so a refusal that stands alone on any way does so here.
func (in *inference) spread(domain []*VRF, prefix netip.Prefix, a *Absence) (ways [][]refusal) {
	s := newSpread(in, prefix, a)
	s.leaks = leaksBySource(domain)
	for _, vrf := range a.VRFs {
		s.targets[table{vrf: vrf, rib: a.RIB}] = true
	}
	s.forward(domain)
	s.backward()
	for _, st := range s.steps {
		if len(st.refusals) == 0 || !st.to.leadsToTarget {
			continue
		}
		if way, simple := st.way(); simple {
			ways = append(ways, way)
		}
	}
	return ways
}

func (s *spread) forward(domain []*VRF) {
	var holders []*holding
	for _, vrf := range domain {
		s.domain[vrf] = true
		holders = append(holders, s.holders(vrf)...)
	}
	for _, h := range holders {
		s.held[h.table] = true
	}
	for _, h := range holders {
		s.passOn(h)
	}
	for _, vrf := range domain {
		s.offerFromOutsideRIBs(vrf)
	}
	for st, ok := s.queue.pop(); ok; st, ok = s.queue.pop() {
		s.take(st)
	}
}

// offer queues a step, unless it leads to a table that has a route of its own to pass on.
func (s *spread) offer(from, to *holding, refusals []refusal) {
	to.route.VRF = to.vrf
	to.route.RIB = to.rib
	held := s.held[to.table]
	if !s.domain[to.vrf] || held && !s.isTarget(to) {
		return
	}
	if s.byTable != nil {
		if len(refusals) == 0 {
			s.queue.push(0, &step{from: from, to: to})
		}
		return
	}
	reallyOffered := from.before == 0 && len(refusals) == 0 && to.process == nil
	if held {
		doubt := "bfcov cannot tell whether it would replace the route in " + to.String()
		refusals = append(refusals, refusal{doubt: doubt})
	} else if reallyOffered {
		refusals = []refusal{{doubt: "bfcov cannot tell what keeps it out of " + to.String()}}
	}
	to.before = from.before + len(refusals)
	s.queue.push(to.before, &step{from: from, to: to, refusals: refusals})
}

func (s *spread) isTarget(h *holding) bool {
	family := s.absence.Family
	return s.targets[h.table] && (family == "" || family == h.route.Protocol.Family())
}

func (s *spread) take(st *step) {
	const mostVarieties = 32
	if known := s.holdings[st.to.variety()]; known != nil {
		st.to = known
	} else if s.varieties[st.to.table] < mostVarieties {
		s.reach(st)
	} else {
		s.gap("%s: it would come to %s in more than %d forms, and only those were followed",
			s.prefix, st.to, mostVarieties)
		return
	}
	st.to.entries = append(st.to.entries, st)
	s.steps = append(s.steps, st)
}

func (s *spread) reach(st *step) {
	h := st.to
	h.arrival = st
	s.holdings[h.variety()] = h
	s.varieties[h.table]++
	if s.isTarget(h) {
		s.arrivals = append(s.arrivals, h)
	} else {
		s.passOn(h)
	}
}

// backward finds the least refused way from each holding to a target.
func (s *spread) backward() {
	var queue buckets[*step]
	settle := func(h *holding) {
		h.leadsToTarget = true
		for _, entry := range h.entries {
			queue.push(h.after+len(entry.refusals), entry)
		}
	}
	for _, h := range s.arrivals {
		settle(h)
	}
	for st, ok := queue.pop(); ok; st, ok = queue.pop() {
		if h := st.from; !h.leadsToTarget {
			h.departure = st
			h.after = st.to.after + len(st.refusals)
			settle(h)
		}
	}
}

// way returns the refusals on the least refused way through a step. That is not simple if it comes
// to a table twice, and the step is then a detour.
func (st *step) way() (refusals []refusal, simple bool) {
	behind := map[table]bool{}
	for back := st; back != nil; back = back.from.arrival {
		behind[back.from.table] = true
		refusals = slices.Concat(back.refusals, refusals)
	}
	for h := st.to; !behind[h.table]; h = h.departure.to {
		if h.departure == nil {
			return refusals, true
		}
		refusals = append(refusals, h.departure.refusals...)
	}
	return nil, false
}

// buckets is a queue by priority, for small priorities that never fall below the last one taken.
type buckets[T any] struct {
	items  [][]T
	lowest int
}

func (b *buckets[T]) push(priority int, item T) {
	for len(b.items) <= priority {
		b.items = append(b.items, nil)
	}
	b.items[priority] = append(b.items[priority], item)
}

func (b *buckets[T]) pop() (item T, ok bool) {
	for ; b.lowest < len(b.items); b.lowest++ {
		if waiting := b.items[b.lowest]; len(waiting) > 0 {
			b.items[b.lowest] = waiting[1:]
			return waiting[0], true
		}
	}
	return item, false
}
