// Package walker runs a routing policy of Batfish's vendor-independent model on a route. It serves
// where testRoutePolicies cannot: for routes that are not BGP, and where a trace omits what matched.
// What it does not understand it takes both ways.
package walker

import (
	"crypto/sha256"
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync"

	"bfcov/ifg"
	"bfcov/internal/question"
)

// Traits say what a policy, with all that it calls, depends on or changes.
type Traits uint32

// The traits.
const (
	// Clauses is set if it has a clause that a trace would show.
	Clauses Traits = 1 << iota
	// Lists is set if it applies a list outside any clause.
	Lists
	Prefix
	ASPath
	Communities
	Numbers // local preference, metric, tag and weight
	NextHop
	SessionAddress
	SessionAS
	PeerAddress
	MatchesIBGP
	MatchesEBGP
	// Context is set if it reads something that testRoutePolicies cannot be given, such as a track.
	Context

	// Session is all that it can read of its session, but for the type.
	Session = SessionAddress | SessionAS | PeerAddress
	// Everything is all traits.
	Everything = ^Traits(0)
)

// Any reports whether the policy has any of some traits.
func (t Traits) Any(some Traits) bool { return t&some != 0 }

// A Device holds a device's policies, each compiled when first used. It is safe for concurrent use.
type Device struct {
	device *ifg.Device
	node   question.Node
	// traced returns the elements that a clause links to.
	traced      func(question.Trace) []*ifg.Element
	readsOutput bool

	ready    sync.Map // of *Policy, with all that it calls compiled
	matchers sync.Map // of matcher, by *ifg.Element

	mu       sync.Mutex
	tables   map[question.Table]map[string]question.Definition
	digests  map[definitionName]digester
	policies map[string]*Policy
	filters  map[string]prefixSet
}

type definitionName struct {
	table question.Table
	name  string
}

// A digester gives the digest of a definition, which it computes once.
type digester func() [sha256.Size]byte

// New prepares the policies of a device.
func New(device *ifg.Device, node question.Node, traced func(question.Trace) []*ifg.Element) *Device {
	return &Device{
		device:      device,
		node:        node,
		traced:      traced,
		readsOutput: node.PoliciesReadOutput(),
		tables:      map[question.Table]map[string]question.Definition{},
		digests:     map[definitionName]digester{},
		policies:    map[string]*Policy{},
		filters:     map[string]prefixSet{},
	}
}

// Untraced reports whether Batfish gives no trace for the device's policies.
func (d *Device) Untraced() bool { return !d.node.TracesPolicies() }

// Defines reports whether the device has a policy.
func (d *Device) Defines(name string) bool {
	d.mu.Lock()
	defer d.mu.Unlock()
	_, defined := d.table(question.RoutingPolicies)[name]
	return defined
}

// table needs the device's lock.
func (d *Device) table(table question.Table) map[string]question.Definition {
	if d.tables[table] == nil {
		d.tables[table] = d.node.Definitions(table)
	}
	return d.tables[table]
}

// A Policy is a compiled routing policy.
type Policy struct {
	Traits Traits

	device *Device
	body   []statement
	// entered holds the elements that count whenever the policy runs.
	entered []*ifg.Element

	ownTraits Traits
	callees   []*Policy
	// sources are its statements, and the lists that they name.
	sources   []digester
	class     [sha256.Size]byte
	classOnce sync.Once
}

// Policy returns a policy, or nil if the device does not define it.
func (d *Device) Policy(name string) *Policy {
	if p, ok := d.ready.Load(name); ok {
		return p.(*Policy)
	}
	d.mu.Lock()
	defer d.mu.Unlock()
	if p, ok := d.ready.Load(name); ok {
		return p.(*Policy)
	}
	p := d.compile(name)
	if p != nil {
		for _, part := range p.closure() {
			p.Traits |= part.ownTraits
		}
	}
	d.ready.Store(name, p)
	return p
}

// closure returns the policy and all that it calls, in a fixed order.
func (p *Policy) closure() []*Policy {
	all := []*Policy{p}
	seen := map[*Policy]bool{p: true}
	for i := 0; i < len(all); i++ {
		for _, callee := range all[i].callees {
			if !seen[callee] {
				seen[callee] = true
				all = append(all, callee)
			}
		}
	}
	return all
}

// Class is equal for policies that behave alike and give the same trace, on whichever device.
func (p *Policy) Class() [sha256.Size]byte {
	p.classOnce.Do(func() {
		hash := sha256.New()
		hash.Write([]byte(p.device.node.Format))
		for _, part := range p.closure() {
			for _, source := range part.sources {
				digest := source()
				hash.Write(digest[:])
			}
		}
		hash.Sum(p.class[:0])
	})
	return p.class
}

// Walk runs the policy, and appends an outcome for each way through the conditions it cannot decide.
func (p *Policy) Walk(outcomes []ifg.Outcome, input *ifg.PolicyInput) []ifg.Outcome {
	const mostOutcomes = 64
	limit := len(outcomes) + mostOutcomes
	pending := [][]bool{nil}
	for len(pending) > 0 && len(outcomes) < limit {
		given := pending[0]
		pending = pending[1:]
		r := newRun(p.device, input, given)
		permit := p.call(r).value && !r.suppressed
		outcomes = append(outcomes, r.outcome(permit))
		// Each guess that this run made for itself is yet to be tried the other way.
		for i := len(given); i < len(r.guesses); i++ {
			pending = append(pending, append(slices.Clone(r.guesses[:i]), true))
		}
		runs.Put(r)
	}
	return outcomes
}

func (r *run) outcome(permit bool) ifg.Outcome {
	return ifg.Outcome{
		Permit:   permit,
		Route:    r.output,
		Config:   r.config,
		Tracks:   r.tracks,
		ByPrefix: r.byPrefix,
		Doubt:    r.doubt(),
	}
}

func (r *run) doubt() string {
	if len(r.doubts) == 0 {
		return ""
	}
	doubts := strings.Join(slices.Sorted(maps.Keys(r.doubts)), ", ")
	return fmt.Sprintf("policy %s on %s depends on what bfcov cannot evaluate: %s",
		r.input.Policy, r.input.Device.Name, doubts)
}
