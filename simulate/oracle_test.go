package simulate

// This file has the oracle for sharing and batching: the walker, run on every row of every question.
// The walker's own tests hold it to Batfish.

import (
	"context"
	"encoding/json"
	"net/netip"
	"strings"
	"sync"

	"github.com/tidwall/gjson"

	"bfcov/ifg"
	"bfcov/internal/question"
)

type oracle struct {
	*Simulator
	lab *lab
	// fault, if set, may fail a question.
	fault func(question.TestPolicies) error

	mu    sync.Mutex
	asked []question.TestPolicies
}

func (l *lab) oracle() *oracle {
	o := &oracle{Simulator: l.simulator(), lab: l}
	o.testPolicies = o.answer
	return o
}

func (o *oracle) answer(
	_ context.Context, q question.TestPolicies, each func(question.PolicyCase, policyReader),
) error {
	o.mu.Lock()
	o.asked = append(o.asked, q)
	o.mu.Unlock()
	if o.fault != nil {
		if err := o.fault(q); err != nil {
			return err
		}
	}
	for _, node := range q.Nodes {
		for _, policy := range q.Policies {
			for i, route := range q.Routes {
				each(question.PolicyCase{Node: node, Policy: policy, Route: i}, func() policyAnswer {
					return o.row(q, ifg.PolicyInput{Device: o.lab.Device(node), Policy: policy, Route: decode(route)})
				})
			}
		}
	}
	return nil
}

func (o *oracle) row(q question.TestPolicies, input ifg.PolicyInput) policyAnswer {
	input.Into = ifg.BGP
	input.Import = q.Import
	input.Session = &ifg.Session{
		LocalAS: q.Session.LocalAS, RemoteAS: q.Session.RemoteAS,
		LocalIP: q.Session.LocalIP, RemoteIP: q.Session.RemoteIP,
	}
	outcome := o.walk(input)
	result := question.PolicyResult{Permit: outcome.Permit, Input: input.Route, Output: outcome.Route}
	return policyAnswer{PolicyResult: result}
}

func (o *oracle) walk(input ifg.PolicyInput) ifg.Outcome {
	return o.walker(input.Device).Policy(input.Policy).Walk(nil, &input)[0]
}

func decode(input question.InputRoute) ifg.Route {
	text, _ := json.Marshal(input)
	route := question.BGPRoute(gjson.ParseBytes(text))
	route.NextHop.IP, _ = input["nextHopIp"].(netip.Addr)
	return route
}

// rows counts those that Batfish would have had to write.
func (o *oracle) rows() (rows int) {
	for _, q := range o.asked {
		rows += len(q.Nodes) * len(q.Policies) * len(q.Routes)
	}
	return rows
}

var policyNames = strings.Fields("PREFIX COMMUNITY PATH TAG PREFER METRIC PREPEND MARK REDIRECT PEER")

func session(remote string) *ifg.Session {
	local := netip.MustParseAddr("192.0.2.9")
	return &ifg.Session{LocalAS: 1, RemoteAS: 2, LocalIP: local, RemoteIP: netip.MustParseAddr(remote)}
}

// input is for an import of some route.
func (l *lab) input(node, policy, prefix string) ifg.PolicyInput {
	route := ifg.Route{
		RIB: ifg.BGPRIB, Prefix: netip.MustParsePrefix(prefix), Protocol: "bgp", Tag: ifg.NoTag,
		NextHop:    ifg.NextHop{IP: netip.MustParseAddr("192.0.2.2")},
		Attributes: ifg.Attributes{Origin: "igp", LocalPref: 100},
	}
	return ifg.PolicyInput{
		Device: l.Device(node), Policy: policy, Route: route,
		Into: ifg.BGP, Import: true, Session: session("192.0.2.2"),
	}
}

func outcomesOf(s *Simulator, inputs ...ifg.PolicyInput) ([][]ifg.Outcome, error) {
	return answers(s, inputs, func(input ifg.PolicyInput) ([]ifg.Outcome, error) { return s.Policy(nil, input) })
}
