package simulate

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/tidwall/gjson"

	"bfcov/batfish"
	"bfcov/ifg"
)

const (
	// questionRows is how many rows of testRoutePolicies cost as much as asking a question at all.
	questionRows = 200
	// answerRows bounds one answer, at about 2 KB a row.
	answerRows = 10_000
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
	routes   map[ifg.Route]int
	// pairs is the number of policies that the nodes and names select.
	pairs int
}

func (s *Simulator) policyQuestions() []question {
	var batches []*batch
	for _, j := range jobsOf(s.policies.take()) {
		var best *batch
		bestCost := questionRows + len(j.routes)
		for _, b := range batches[max(0, len(batches)-64):] {
			if b.jobs[0].setting != j.setting {
				continue
			}
			pairs, routes := s.grown(b, j)
			if cost := pairs*routes - b.pairs*len(b.routes); cost < bestCost && pairs*routes <= answerRows {
				best, bestCost = b, cost
			}
		}
		if best == nil {
			best = &batch{}
			batches = append(batches, best)
		}
		s.addJob(best, j)
	}
	var questions []question
	for _, b := range batches {
		questions = append(questions, func(ctx context.Context) error { return s.askPolicies(ctx, b) })
	}
	return questions
}

// jobsOf groups requests by class. It orders them by device, since the policies of one see the same routes.
func jobsOf(pending map[policyKey]policyRequest) []*job {
	byClass := map[policyKey]*job{}
	for key, request := range pending {
		class := policyKey{class: key.class, setting: key.setting}
		if byClass[class] == nil {
			byClass[class] = &job{policyRequest: request, setting: key.setting, class: key.class}
		}
		j := byClass[class]
		if j.routes = append(j.routes, key.route); request.before(j.policyRequest) {
			j.policyRequest = request
		}
	}
	var jobs []*job
	for _, whole := range byClass {
		slices.SortFunc(whole.routes, func(a, b ifg.Route) int {
			if order := a.Prefix.Compare(b.Prefix); order != 0 {
				return order
			}
			return strings.Compare(fmt.Sprint(routeJSON(a)), fmt.Sprint(routeJSON(b)))
		})
		for routes := range slices.Chunk(whole.routes, answerRows) {
			jobs = append(jobs, &job{whole.policyRequest, whole.setting, whole.class, routes})
		}
	}
	name := func(j *job) string { return fmt.Sprint(j.device.Name, " ", j.policy, j.setting) }
	slices.SortStableFunc(jobs, func(a, b *job) int { return strings.Compare(name(a), name(b)) })
	return jobs
}

// grown returns the policies and routes that a batch would have with one more job.
func (s *Simulator) grown(b *batch, j *job) (pairs, routes int) {
	pairs, routes = b.pairs, len(b.routes)
	for _, route := range j.routes {
		if _, ok := b.routes[route]; !ok {
			routes++
		}
	}
	if !slices.Contains(b.devices, j.device) {
		for name := range b.policies {
			pairs += count(s.walker(j.device).Defines(name))
		}
		pairs += count(!b.policies[j.policy])
	}
	if !b.policies[j.policy] {
		for _, device := range b.devices {
			pairs += count(s.walker(device).Defines(j.policy))
		}
	}
	return pairs, routes
}

func count(ok bool) int {
	if ok {
		return 1
	}
	return 0
}

func (s *Simulator) addJob(b *batch, j *job) {
	if b.jobs == nil {
		b.policies, b.routes = nameSet{}, map[ifg.Route]int{}
	}
	b.pairs, _ = s.grown(b, j)
	if b.jobs, b.policies[j.policy] = append(b.jobs, j), true; !slices.Contains(b.devices, j.device) {
		b.devices = append(b.devices, j.device)
	}
	for _, route := range j.routes {
		if _, ok := b.routes[route]; !ok {
			b.routes[route] = len(b.routes)
		}
	}
}

func (s *Simulator) askPolicies(ctx context.Context, b *batch) error {
	inputs := make([]map[string]any, len(b.routes))
	for route, i := range b.routes {
		// No policy reads or writes the path ID, so it tells which input a row is for.
		inputs[i] = routeJSON(route)
		inputs[i]["pathId"] = i + 1
	}
	type cell struct {
		node, policy string
		input        int
	}
	nodes, wanted := nameSet{}, map[cell]policyKey{}
	for _, j := range b.jobs {
		nodes[j.device.Name] = true
		for _, route := range j.routes {
			wanted[cell{j.device.Name, j.policy, b.routes[route] + 1}] = policyKey{j.class, j.setting, route}
		}
	}
	shared := b.jobs[0].setting
	params := map[string]any{"nodes": nodes.specifier(), "policies": b.policies.specifier(), "inputRoutes": inputs, "direction": "OUT"}
	if shared.importing {
		params["direction"] = "IN"
	}
	if shared.session != (sessionProperties{}) {
		params["bgpSessionProperties"] = shared.session
	}
	err := s.snapshot.Ask(ctx, batfish.Query{Class: "question.testroutepolicies.TestRoutePoliciesQuestion", Params: params}, func(row gjson.Result) error {
		if key, ok := wanted[cell{row.Get("Node.name").Str, row.Get("Policy_Name").Str, int(row.Get("Input_Route.pathId").Int())}]; ok {
			s.policies.put(key, s.readPolicyRow(row), nil)
		}
		return nil
	})
	if !errors.Is(err, batfish.ErrNoAnswer) || len(b.jobs) == 1 {
		return s.policies.close(slices.Collect(maps.Values(wanted)), err)
	}
	// One policy that throws fails the whole question, so try each half without the other.
	for jobs := range slices.Chunk(b.jobs, (len(b.jobs)+1)/2) {
		half := &batch{}
		for _, j := range jobs {
			s.addJob(half, j)
		}
		if err := s.askPolicies(ctx, half); err != nil {
			return err
		}
	}
	return nil
}
