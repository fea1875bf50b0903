package simulate

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"bfcov/batfish"
	"bfcov/ifg"
	"bfcov/internal/question"
)

const (
	// questionRows is how many rows of testRoutePolicies cost as much as asking a question at all.
	questionRows = 200
	// answerRows bounds one answer, at about 2 KB a row.
	answerRows = 10_000
	// recentBatches is how many a job may join, so that planning stays linear.
	recentBatches = 64
)

// A job is the routes to put through one policy.
type job struct {
	policyRequest
	setting
	class  [sha256.Size]byte
	routes []ifg.Route
}

// A batch is one question. Batfish runs every route through every policy on every node, so a batch
// of unlike jobs wastes rows, and many small batches waste questions.
type batch struct {
	jobs     []*job
	devices  []*ifg.Device
	policies nameSet
	// routes gives each its index in the question.
	routes map[ifg.Route]int
	// pairs is the number of policies that the nodes and names select.
	pairs int
}

func newBatch() *batch { return &batch{policies: nameSet{}, routes: map[ifg.Route]int{}} }

func (s *Simulator) policyTasks() []task {
	var batches []*batch
	for _, j := range jobsOf(s.policies.take()) {
		b := s.cheapest(batches[max(0, len(batches)-recentBatches):], j)
		if b == nil {
			b = newBatch()
			batches = append(batches, b)
		}
		s.addJob(b, j)
	}
	var all []task
	for _, b := range batches {
		all = append(all, func(ctx context.Context) error { return s.runBatch(ctx, b) })
	}
	return all
}

// cheapest returns the batch to which a job adds the fewest rows, or nil if a question of its own costs less.
func (s *Simulator) cheapest(batches []*batch, j *job) *batch {
	var best *batch
	bestCost := questionRows + len(j.routes)
	for _, b := range batches {
		if b.jobs[0].setting != j.setting {
			continue
		}
		rows := s.pairsWith(b, j) * b.routesWith(j)
		cost := rows - b.pairs*len(b.routes)
		if cost < bestCost && rows <= answerRows {
			best, bestCost = b, cost
		}
	}
	return best
}

// jobsOf groups requests by class. It orders them by device, since the policies of one see the same routes.
func jobsOf(pending map[policyKey]policyRequest) []*job {
	byClass := map[policyKey]*job{}
	for key, request := range pending {
		class := policyKey{class: key.class, setting: key.setting}
		j := byClass[class]
		if j == nil {
			j = &job{policyRequest: request, setting: key.setting, class: key.class}
			byClass[class] = j
		}
		j.routes = append(j.routes, key.route)
		if request.before(j.policyRequest) {
			j.policyRequest = request
		}
	}
	var jobs []*job
	for _, whole := range byClass {
		slices.SortFunc(whole.routes, compareRoutes)
		for routes := range slices.Chunk(whole.routes, answerRows) {
			jobs = append(jobs, &job{whole.policyRequest, whole.setting, whole.class, routes})
		}
	}
	name := func(j *job) string { return fmt.Sprint(j.device.Name, " ", j.policy, j.setting) }
	slices.SortStableFunc(jobs, func(a, b *job) int { return strings.Compare(name(a), name(b)) })
	return jobs
}

// compareRoutes gives any fixed order, so that equal runs ask equal questions.
func compareRoutes(a, b ifg.Route) int {
	if order := a.Prefix.Compare(b.Prefix); order != 0 {
		return order
	}
	return strings.Compare(fmt.Sprint(question.InputOf(a)), fmt.Sprint(question.InputOf(b)))
}

// routesWith returns the number of routes that a batch would have with one more job.
func (b *batch) routesWith(j *job) int {
	routes := len(b.routes)
	for _, route := range j.routes {
		if _, ok := b.routes[route]; !ok {
			routes++
		}
	}
	return routes
}

// pairsWith returns the number of policies that a batch would select with one more job.
func (s *Simulator) pairsWith(b *batch, j *job) int {
	pairs := b.pairs
	count := func(device *ifg.Device, policy string) {
		if s.walker(device).Defines(policy) {
			pairs++
		}
	}
	newDevice := !slices.Contains(b.devices, j.device)
	newName := !b.policies[j.policy]
	if newDevice {
		for name := range b.policies {
			count(j.device, name)
		}
	}
	if newName {
		for _, device := range b.devices {
			count(device, j.policy)
		}
	}
	if newDevice && newName {
		pairs++
	}
	return pairs
}

func (s *Simulator) addJob(b *batch, j *job) {
	b.pairs = s.pairsWith(b, j)
	b.jobs = append(b.jobs, j)
	b.policies[j.policy] = true
	if !slices.Contains(b.devices, j.device) {
		b.devices = append(b.devices, j.device)
	}
	for _, route := range j.routes {
		if _, ok := b.routes[route]; !ok {
			b.routes[route] = len(b.routes)
		}
	}
}

// question returns the batch's, and the simulations that its rows answer.
func (b *batch) question() (question.TestPolicies, map[question.PolicyCase]policyKey) {
	nodes := nameSet{}
	wanted := map[question.PolicyCase]policyKey{}
	for _, j := range b.jobs {
		nodes[j.device.Name] = true
		for _, route := range j.routes {
			row := question.PolicyCase{Node: j.device.Name, Policy: j.policy, Route: b.routes[route]}
			wanted[row] = policyKey{j.class, j.setting, route}
		}
	}
	inputs := make([]question.InputRoute, len(b.routes))
	for route, i := range b.routes {
		inputs[i] = question.InputOf(route)
	}
	shared := b.jobs[0].setting
	return question.TestPolicies{
		Nodes:    nodes.sorted(),
		Policies: b.policies.sorted(),
		Routes:   inputs,
		Import:   shared.importing,
		Session:  shared.session,
	}, wanted
}

// A policyReader reads the rest of a row that turns out to be wanted.
type policyReader func() policyAnswer

func (s *Simulator) askPolicies(
	ctx context.Context, q question.TestPolicies, each func(question.PolicyCase, policyReader),
) error {
	return s.snapshot.Ask(ctx, q.Query(), question.Every(func(row question.Row) {
		each(row.PolicyCase(), func() policyAnswer { return policyAnswer{row.PolicyResult(), s.kept(row)} })
	}))
}

func (s *Simulator) runBatch(ctx context.Context, b *batch) error {
	q, wanted := b.question()
	err := s.testPolicies(ctx, q, func(row question.PolicyCase, read policyReader) {
		if key, ok := wanted[row]; ok {
			s.policies.put(key, read(), nil)
		}
	})
	if !errors.Is(err, batfish.ErrNoAnswer) || len(b.jobs) == 1 {
		return s.policies.close(slices.Collect(maps.Values(wanted)), err)
	}
	// One policy that throws fails the whole question, so try each half without the other.
	for jobs := range slices.Chunk(b.jobs, (len(b.jobs)+1)/2) {
		half := newBatch()
		for _, j := range jobs {
			s.addJob(half, j)
		}
		if err := s.runBatch(ctx, half); err != nil {
			return err
		}
	}
	return nil
}
