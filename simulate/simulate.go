// Package simulate has Batfish work out what the stable state does not show: the clauses that a route
// matches, the ACL entries that a packet matches, and the paths of a session. It queues requests,
// shares them between equal inputs, and asks for many in one question.
package simulate

import (
	"context"
	"maps"
	"slices"
	"sync"

	"bfcov/batfish"
	"bfcov/ifg"
	"bfcov/internal/question"
	"bfcov/internal/tasks"
)

// A Simulator implements [ifg.Simulator].
type Simulator struct {
	snapshot *batfish.Snapshot
	model    Model
	plain    bool
	walkers  sync.Map // of *walker.Device, by *ifg.Device
	// testPolicies asks one question, and hands over each row with the case that it is for.
	testPolicies func(context.Context, question.TestPolicies, func(question.PolicyCase, policyReader)) error

	policies    queue[policyKey, policyRequest, policyAnswer]
	filters     queue[ifg.FilterInput, struct{}, filterAnswer]
	probes      queue[probe, *ifg.Interface, probeAnswer]
	connections queue[ifg.Connection, struct{}, exchange]
}

// New returns a simulator for a snapshot.
func New(snapshot *batfish.Snapshot, model Model) *Simulator {
	s := &Simulator{snapshot: snapshot, model: model}
	s.testPolicies = s.askPolicies
	return s
}

// Plain stops simulations from being shared between policies and routes, to check the sharing against.
func (s *Simulator) Plain() { s.plain = true }

// A task asks one question, for a batch of requests.
type task func(context.Context) error

// Fetch asks for everything that has been queued.
func (s *Simulator) Fetch(ctx context.Context) error {
	group, ctx := tasks.WithContext(ctx)
	for _, ask := range slices.Concat(s.policyTasks(), s.filterTasks(), s.probeTasks(), s.connectionTasks()) {
		group.Go(func() error { return ask(ctx) })
	}
	return group.Wait()
}

// A nameSet collects the names for a specifier.
type nameSet map[string]bool

func (s nameSet) sorted() []string { return slices.Sorted(maps.Keys(s)) }

func location(iface *ifg.Interface) string {
	return batfish.Location(iface.VRF.Device.Name, iface.Name)
}
