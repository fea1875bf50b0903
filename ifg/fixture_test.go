package ifg

import (
	"context"
	"fmt"
	"maps"
	"net/netip"
	"slices"
	"strings"
	"sync"
	"testing"
)

// A lab is a small network that a test builds by hand. It is both the Network and the Simulator.
type lab struct {
	t *testing.T

	routes    []*Route
	sessions  []*Session
	neighbors map[*IGPInterface][]*IGPInterface
	bridges   [][]Fact
	policies  map[string]policy
	// rewritesPath names the policies that may change an AS path.
	rewritesPath []string
	filters      map[string]Verdict
	// paths holds the ways in which packets get from one address to another.
	paths map[[2]netip.Addr][]*Path

	mutex sync.Mutex
	// lazy leaves each lookup pending until it has been fetched.
	lazy            bool
	queued, fetched map[string]bool
	// failing, if set, is the start of the lookups that fail.
	failing string
	// inputs holds what each policy was last given.
	inputs map[string]PolicyInput
}

func newLab(t *testing.T) *lab {
	return &lab{
		t:         t,
		neighbors: map[*IGPInterface][]*IGPInterface{},
		policies:  map[string]policy{},
		filters:   map[string]Verdict{},
		paths:     map[[2]netip.Addr][]*Path{},
		queued:    map[string]bool{},
		fetched:   map[string]bool{},
		inputs:    map[string]PolicyInput{},
	}
}

// answer gives the value of the lookup that some words describe, unless that fails or is pending.
func answer[T any](l *lab, value T, words ...any) (none T, err error) {
	lookup := strings.TrimSpace(fmt.Sprintln(words...))
	l.mutex.Lock()
	defer l.mutex.Unlock()
	if l.lazy && !l.fetched[lookup] {
		l.queued[lookup] = true
		return none, ErrPending
	}
	if l.failing != "" && strings.HasPrefix(lookup, l.failing) {
		return none, fmt.Errorf("%s failed", l.failing)
	}
	return value, nil
}

func (l *lab) Fetch(context.Context) error {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	maps.Copy(l.fetched, l.queued)
	clear(l.queued)
	return nil
}

func (l *lab) Routes(rib RIB, vrf *VRF, prefix netip.Prefix, match Match) ([]*Route, error) {
	found := filter(l.routes, func(r *Route) bool {
		fits := [...]bool{
			Exact:    r.Prefix == prefix,
			Within:   r.Prefix.Overlaps(prefix) && r.Prefix.Bits() >= prefix.Bits(),
			Covering: r.Prefix.Overlaps(prefix) && r.Prefix.Bits() <= prefix.Bits(),
		}
		return r.RIB == rib && r.VRF == vrf && !r.Backup && fits[match]
	})
	return answer(l, found, rib, "routes", [...]string{"for", "within", "covering"}[match], prefix, "on", vrf)
}

func (l *lab) Backups(rib RIB, vrf *VRF, prefix netip.Prefix) ([]*Route, error) {
	found := filter(l.routes, func(r *Route) bool {
		return r.RIB == rib && r.VRF == vrf && r.Backup && r.Prefix == prefix
	})
	return answer(l, found, "backups on", vrf)
}

func (l *lab) RoutesFrom(protocol Protocol, vrf *VRF, prefix netip.Prefix) ([]*Route, error) {
	found := filter(l.routes, func(r *Route) bool {
		return r.RIB == MainRIB && r.VRF == vrf && r.Protocol == protocol && r.Prefix == prefix
	})
	return answer(l, found, protocol, "routes on", vrf)
}

func (l *lab) Sessions(vrf *VRF) ([]*Session, error) {
	return answer(l, filter(l.sessions, func(s *Session) bool { return s.Peer.VRF == vrf }), "sessions of", vrf)
}

func (l *lab) Neighbors(i *IGPInterface) ([]*IGPInterface, error) {
	return answer(l, l.neighbors[i], "neighbours of", i.Process.VRF)
}

func (l *lab) Bridges(_, _ *Interface) ([][]Fact, error) { return answer(l, l.bridges, "bridges") }

func (l *lab) Policy(outcomes []Outcome, input PolicyInput) ([]Outcome, error) {
	l.mutex.Lock()
	l.inputs[input.Policy] = input
	l.mutex.Unlock()
	return answer(l, append(outcomes, l.policies[input.Policy](input)...), "policy", input.Policy)
}

func (l *lab) KeepsPath(_ *Device, name string) bool { return !slices.Contains(l.rewritesPath, name) }

func (l *lab) Filter(f FilterInput) (Verdict, error) {
	return answer(l, l.filters[f.Filter], "filter", f.Filter)
}

func (l *lab) Connect(c Connection) (forward, reverse []*Path, err error) {
	there, back := l.paths[[2]netip.Addr{c.Source, c.Destination}], l.paths[[2]netip.Addr{c.Destination, c.Source}]
	both, err := answer(l, [2][]*Path{there, back}, "traceroute from", c.Source)
	return both[0], both[1], err
}

// Building a network.

var (
	ip   = netip.MustParseAddr
	cidr = netip.MustParsePrefix
)

// lan is the prefix that most tests route.
const lan = "192.0.2.0/24"

func line(name string) *Element    { return &Element{Name: name, File: "lab.cfg"} }
func lines(name string) []*Element { return []*Element{line(name)} }
func via(address string) NextHop   { return NextHop{IP: ip(address)} }
func outOf(i *Interface) NextHop   { return NextHop{Interface: i.Name} }

// router makes a device and returns its default VRF.
func router(name string) *VRF {
	return addVRF(&Device{
		Name:       name,
		VRFs:       map[string]*VRF{},
		Interfaces: map[string]*Interface{},
		Tracks:     map[string]*Track{},
		Elements:   map[Key][]*Element{},
	}, DefaultVRF)
}

func addVRF(d *Device, name string) *VRF {
	d.VRFs[name] = &VRF{Device: d, Name: name, Config: lines("vrf " + name)}
	return d.VRFs[name]
}

func addInterface(vrf *VRF, name string, addresses ...string) *Interface {
	i := &Interface{VRF: vrf, Name: name, Config: lines(name), Active: true}
	for _, address := range addresses {
		i.Addresses = append(i.Addresses, cidr(address))
	}
	vrf.Interfaces = append(vrf.Interfaces, i)
	vrf.Device.Interfaces[name] = i
	return i
}

func addStatement(vrf *VRF, key Key) *Element {
	statement := line(string(key.Kind) + " " + key.Name)
	key.VRF = vrf.Name
	vrf.Device.Elements[key] = append(vrf.Device.Elements[key], statement)
	return statement
}

func (l *lab) route(rib RIB, vrf *VRF, protocol Protocol, prefix string, hop NextHop) *Route {
	r := &Route{RIB: rib, VRF: vrf, Protocol: protocol, Prefix: cidr(prefix), NextHop: hop, Tag: NoTag}
	l.routes = append(l.routes, r)
	return r
}

// path lets packets get from one address to another in one more way.
func (l *lab) path(from, to string) *Path {
	p := &Path{Source: ip(from), Destination: ip(to)}
	ends := [2]netip.Addr{p.Source, p.Destination}
	l.paths[ends] = append(l.paths[ends], p)
	return p
}

type policy func(PolicyInput) []Outcome

// permit defines a policy that permits every route, after some changes, and returns its one clause.
func (l *lab) permit(name string, changes ...func(*Route)) *Element {
	clause := line(name)
	l.policies[name] = func(input PolicyInput) []Outcome {
		for _, change := range changes {
			change(&input.Route)
		}
		return []Outcome{{Permit: true, Route: input.Route, Config: []*Element{clause}}}
	}
	return clause
}

// permitOnly defines a policy that permits some routes, and returns its one clause.
func (l *lab) permitOnly(name string, matches func(Route) bool) *Element {
	clause := line(name)
	l.policies[name] = func(input PolicyInput) []Outcome {
		return []Outcome{{Permit: matches(input.Route), Route: input.Route, Config: []*Element{clause}}}
	}
	return clause
}

func (l *lab) deny(name string) *Element {
	return l.permitOnly(name, func(Route) bool { return false })
}

// always defines a policy by its outcomes.
func (l *lab) always(name string, outcomes ...Outcome) {
	l.policies[name] = func(PolicyInput) []Outcome { return outcomes }
}

// Checking a graph. Besides facts, what a fact rests on is written with these three.

type (
	anyOf []Fact
	allOf []Fact
	gap   string
)

func (anyOf) String() string { return "any of" }
func (allOf) String() string { return "all of" }
func (g gap) String() string { return "gap: " + string(g) }

// labels writes facts so that two have the same text only if they are the same fact.
type labels map[Fact]int

func (seen labels) of(facts []Fact) []string {
	var texts []string
	for _, fact := range facts {
		texts = append(texts, seen.text(fact))
	}
	slices.Sort(texts)
	return texts
}

func (seen labels) text(fact Fact) string {
	switch parts := fact.(type) {
	case anyOf:
		return fmt.Sprintf("any of %q", seen.of(parts))
	case allOf:
		if len(parts) == 1 {
			return seen.text(parts[0])
		}
		return fmt.Sprintf("all of %v", seen.of(parts))
	}
	if seen[fact] == 0 {
		seen[fact] = len(seen) + 1
	}
	return fmt.Sprintf("%s #%d", fact, seen[fact])
}

func (l *lab) build(tested ...Fact) *Graph {
	l.t.Helper()
	g, err := Build(l.t.Context(), l, l, tested, nil)
	if err != nil {
		l.t.Fatal(err)
	}
	return g
}

func basisAndGaps(g *Graph, fact Fact) []Fact {
	found, choices := g.Basis(fact)
	for _, c := range choices {
		var alternatives anyOf
		for _, all := range c {
			alternatives = append(alternatives, allOf(all))
		}
		found = append(found, alternatives)
	}
	for _, raised := range g.Gaps() {
		if raised.Fact == fact {
			found = append(found, gap(raised.Reason))
		}
	}
	return found
}

// expect checks, in any order, exactly what a fact rests on and its gaps. They must be the same
// whether the lookups are answered at once or have to be fetched.
func (l *lab) expect(fact Fact, want ...Fact) {
	l.t.Helper()
	for _, lazy := range []bool{false, true} {
		l.lazy = lazy
		clear(l.fetched)
		seen := labels{}
		got := strings.Join(seen.of(basisAndGaps(l.build(fact), fact)), "\n\t")
		if want := strings.Join(seen.of(want), "\n\t"); got != want {
			l.t.Fatalf("with lazy lookups %v, %s rests on\n\t%s\nwant\n\t%s", lazy, fact, got, want)
		}
	}
	l.lazy = false
}

// expectWaves checks what a fact's rule looks up before each fetch. A wave's lookups are sorted.
func (l *lab) expectWaves(fact Fact, want ...string) {
	l.t.Helper()
	l.lazy = true
	clear(l.fetched)
	var got []string
	for {
		in := inference{worker: &worker{network: l, simulator: l}}
		in.infer(fact)
		if !in.waiting {
			break
		}
		got = append(got, strings.Join(slices.Sorted(maps.Keys(l.queued)), "; "))
		_ = l.Fetch(l.t.Context()) // a lab's does not fail
	}
	if !slices.Equal(got, want) {
		l.t.Errorf("%s looks up\n\t%s\nwant\n\t%s", fact, strings.Join(got, "\n\t"), strings.Join(want, "\n\t"))
	}
}

// expectFailure checks that a failed lookup is a fact's only gap, and that it still rests on some facts.
func (l *lab) expectFailure(lookup string, fact Fact, rest ...Fact) {
	l.t.Helper()
	l.failing = lookup
	l.expect(fact, append(rest, gap(lookup+" failed"))...)
	l.failing = ""
}

func (l *lab) expectInput(want PolicyInput) {
	l.t.Helper()
	if got := l.inputs[want.Policy]; got != want {
		type fields PolicyInput // prints without String
		l.t.Errorf("the policy was given\n\t%+v\nwant\n\t%+v", fields(got), fields(want))
	}
}
