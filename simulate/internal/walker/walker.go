// Package walker runs a routing policy of Batfish's vendor-independent model on a route. It serves
// where testRoutePolicies cannot: for routes that are not BGP, and where a trace omits what matched.
// What it does not understand it takes both ways.
package walker

import (
	"crypto/sha256"
	"maps"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/tidwall/gjson"

	"bfcov/ifg"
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
)

// A Device holds a device's policies, each compiled when first used. It is safe for concurrent use.
type Device struct {
	device *ifg.Device
	model  map[string]gjson.Result
	// traced returns the elements that a trace element links to.
	traced func(gjson.Result) []*ifg.Element
	// readsOutput is set where a policy matches on the attributes it has already set, as on Junos.
	readsOutput bool
	xr          bool

	ready    sync.Map // of *Policy, with all that it calls compiled
	matchers sync.Map // of matcher, by *ifg.Element
	mu       sync.Mutex
	tables   map[string]map[string]gjson.Result
	policies map[string]*Policy
	filters  map[string]prefixSet
}

// New prepares the policies of a device.
func New(device *ifg.Device, model map[string]gjson.Result, traced func(gjson.Result) []*ifg.Element) *Device {
	format := model["configurationFormat"].Str
	return &Device{
		device: device, model: model, traced: traced,
		readsOutput: strings.Contains(format, "JUNIPER"), xr: format == "CISCO_IOS_XR",
		tables: map[string]map[string]gjson.Result{}, policies: map[string]*Policy{}, filters: map[string]prefixSet{},
	}
}

// Untraced reports whether Batfish gives no trace for the device's policies.
func (d *Device) Untraced() bool { return d.xr }

// Defines reports whether the device has a policy.
func (d *Device) Defines(name string) bool {
	d.mu.Lock()
	defer d.mu.Unlock()
	return d.lookup("routingPolicies", name).Exists()
}

func (d *Device) lookup(table, name string) gjson.Result {
	if d.tables[table] == nil {
		d.tables[table] = d.model[table].Map()
	}
	return d.tables[table][name]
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
	// sources holds the JSON of its statements and of the lists that they name.
	sources   []string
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
	all, seen := []*Policy{p}, map[*Policy]bool{p: true}
	for i := 0; i < len(all); i++ {
		for _, callee := range all[i].callees {
			if !seen[callee] {
				seen[callee], all = true, append(all, callee)
			}
		}
	}
	return all
}

var filename = regexp.MustCompile(`"filename" ?: ?"(\\.|[^"\\])*"`)

// Class is equal for policies that behave alike and give the same trace, on whichever device.
func (p *Policy) Class() [sha256.Size]byte {
	p.classOnce.Do(func() {
		hash := sha256.New()
		hash.Write([]byte(p.device.model["configurationFormat"].Str))
		for _, part := range p.closure() {
			for _, source := range part.sources {
				if strings.Contains(source, `"filename"`) {
					source = filename.ReplaceAllString(source, "")
				}
				hash.Write([]byte(source))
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
	for pending := [][]bool{nil}; len(pending) > 0 && len(outcomes) < limit; pending = pending[1:] {
		r := newRun(p.device, input, pending[0])
		permit := p.call(r).value && !r.suppressed
		outcome := ifg.Outcome{Permit: permit, Route: r.output, Config: r.config, Tracks: r.tracks, ByPrefix: r.byPrefix}
		if len(r.doubts) > 0 {
			outcome.Doubt = "policy " + input.Policy + " on " + input.Device.Name + " depends on what bfcov cannot evaluate: " +
				strings.Join(slices.Sorted(maps.Keys(r.doubts)), ", ")
		}
		outcomes = append(outcomes, outcome)
		// Each guess that this run made for itself is yet to be tried the other way.
		for i := len(pending[0]); i < len(r.guesses); i++ {
			pending = append(pending, append(slices.Clone(r.guesses[:i]), true))
		}
		runs.Put(r)
	}
	return outcomes
}
