// Package simulate has Batfish work out what the stable state does not show: the clauses that a route
// matches, the ACL entries that a packet matches, and the paths of a session. It queues requests,
// shares them between equal inputs, and asks for many in one question.
package simulate

import (
	"context"
	"errors"
	"maps"
	"slices"
	"sync"

	"github.com/tidwall/gjson"

	"bfcov/batfish"
	"bfcov/ifg"
	"bfcov/internal/tasks"
	"bfcov/simulate/internal/walker"
)

// A Model reads the parts of Batfish's answers that refer to the network.
type Model interface {
	// Model returns the members of a device's vendor-independent model.
	Model(*ifg.Device) map[string]gjson.Result
	// Traced returns the clauses and ACL entries that a trace links to.
	Traced(device *ifg.Device, trace gjson.Result) []*ifg.Element
	// Matched returns the ACL entries behind a row of testFilters.
	Matched(device *ifg.Device, row gjson.Result) []*ifg.Element
	// BGPRoute reads an input or output route of testRoutePolicies.
	BGPRoute(gjson.Result) ifg.Route
	// Paths reads the traces of a flow.
	Paths(flow, traces gjson.Result) ([]*ifg.Path, error)
}

// A Simulator implements [ifg.Simulator].
type Simulator struct {
	snapshot *batfish.Snapshot
	model    Model
	plain    bool
	walkers  sync.Map // of *walker.Device, by *ifg.Device

	policies    queue[policyKey, policyRequest, policyAnswer]
	filters     queue[ifg.FilterInput, struct{}, ifg.Verdict]
	probes      queue[probe, *ifg.Interface, probeAnswer]
	connections queue[ifg.Connection, struct{}, exchange]
}

// New returns a simulator for a snapshot.
func New(snapshot *batfish.Snapshot, model Model) *Simulator {
	return &Simulator{snapshot: snapshot, model: model}
}

// Plain stops simulations from being shared between policies and routes, to check the sharing against.
func (s *Simulator) Plain() { s.plain = true }

// Fetch asks for everything that has been queued.
func (s *Simulator) Fetch(ctx context.Context) error {
	group, ctx := tasks.WithContext(ctx)
	for _, ask := range slices.Concat(s.policyQuestions(), s.filterQuestions(), s.probeQuestions(), s.connectionQuestions()) {
		group.Go(func() error { return ask(ctx) })
	}
	return group.Wait()
}

// A question is a batch of requests, ready to be asked.
type question func(context.Context) error

func (s *Simulator) walker(device *ifg.Device) *walker.Device {
	w, ok := s.walkers.Load(device)
	if !ok {
		traced := func(trace gjson.Result) []*ifg.Element { return s.model.Traced(device, trace) }
		w, _ = s.walkers.LoadOrStore(device, walker.New(device, s.model.Model(device), traced))
	}
	return w.(*walker.Device)
}

// A queue holds requests, by key, until they are answered, and the answers from then on.
type queue[K comparable, Request, Answer any] struct {
	mu      sync.RWMutex
	pending map[K]Request
	answers map[K]answered[Answer]
}

type answered[Answer any] struct {
	answer Answer
	err    error
}

// get returns the answer for a key. If there is none it queues a request: the one that prefer picks,
// if another is waiting under the same key, so that the choice does not depend on scheduling.
func (q *queue[K, Request, Answer]) get(key K, request Request, prefer func(a, b Request) bool) (Answer, error) {
	q.mu.RLock()
	known, ok := q.answers[key]
	q.mu.RUnlock()
	if ok {
		return known.answer, known.err
	}
	q.mu.Lock()
	defer q.mu.Unlock()
	if q.pending == nil {
		q.pending = map[K]Request{}
	}
	if waiting, ok := q.pending[key]; !ok || prefer != nil && prefer(request, waiting) {
		q.pending[key] = request
	}
	return known.answer, ifg.ErrPending
}

func (q *queue[K, Request, Answer]) take() map[K]Request {
	q.mu.Lock()
	defer q.mu.Unlock()
	pending := q.pending
	q.pending = nil
	return pending
}

// put answers a request, unless it has an answer already.
func (q *queue[K, Request, Answer]) put(key K, answer Answer, err error) {
	q.mu.Lock()
	defer q.mu.Unlock()
	if q.answers == nil {
		q.answers = map[K]answered[Answer]{}
	}
	if _, ok := q.answers[key]; !ok {
		q.answers[key] = answered[Answer]{answer, err}
	}
}

// close fails the requests of a question that are still without an answer, unless err ends the run.
func (q *queue[K, Request, Answer]) close(keys []K, err error) error {
	if err != nil && !errors.Is(err, batfish.ErrNoAnswer) {
		return err
	} else if err == nil {
		err = errors.New("Batfish's answer has no row for it") //nolint:staticcheck // a proper name
	}
	var none Answer
	for _, key := range keys {
		q.put(key, none, err)
	}
	return nil
}

// A nameSet collects the names for a specifier.
type nameSet map[string]bool

func (s nameSet) sorted() []string  { return slices.Sorted(maps.Keys(s)) }
func (s nameSet) specifier() string { return batfish.AnyOf(s.sorted()...) }

func location(iface *ifg.Interface) string {
	return batfish.Location(iface.VRF.Device.Name, iface.Name)
}
