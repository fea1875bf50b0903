package rib

// This file has the oracle: whole RIBs in a list, which answer each question by going through it.

import (
	"context"
	"fmt"
	"net/netip"
	"slices"
	"strings"
	"sync"

	"bfcov/collector/internal/model"
	"bfcov/ifg"
	"bfcov/internal/question"
)

type failer interface {
	Helper()
	Fatalf(string, ...any)
}

type oracle struct {
	network *model.Network
	routes  []ifg.Route
	// fault, if set, may fail a question.
	fault func(question.Routes) error

	mu    sync.Mutex
	asked []question.Routes
}

func cidr(text string) netip.Prefix { return netip.MustParsePrefix(text) }

func nodeName(i int) string { return fmt.Sprintf("r%03d", i) }

func newOracle(nodes int) *oracle {
	network := &model.Network{Devices: map[string]*model.Device{}}
	for i := range nodes {
		d := &ifg.Device{Name: nodeName(i)}
		d.VRFs = map[string]*ifg.VRF{ifg.DefaultVRF: {Device: d, Name: ifg.DefaultVRF, BGP: &ifg.BGPProcess{}}}
		network.Devices[d.Name] = &model.Device{Device: d}
		network.Nodes = append(network.Nodes, d.Name)
	}
	return &oracle{network: network}
}

func (o *oracle) vrf(node int) *ifg.VRF {
	return o.network.Devices[nodeName(node)].VRFs[ifg.DefaultVRF]
}

// ribs returns RIBs that have nothing yet. What is mentioned only sets the costs, and so the plans.
func (o *oracle) ribs(t failer, mentioned []netip.Prefix) *RIBs {
	t.Helper()
	r, err := newRIBs(o, o.network)
	if err != nil {
		t.Fatalf("%v", err)
	}
	r.planner.mentioned = func() []netip.Prefix { return mentioned }
	return r
}

// hosts returns consecutive host prefixes.
func hosts(first string, count int) []netip.Prefix {
	var all []netip.Prefix
	for address := netip.MustParseAddr(first); len(all) < count; address = address.Next() {
		all = append(all, netip.PrefixFrom(address, 32))
	}
	return all
}

// many is too many prefixes for a RIB to be fetched whole, even on one node.
var many = hosts("100.0.0.0", 2200)

func holds(s scope, prefix netip.Prefix) bool {
	switch s.Match {
	case ifg.Within:
		return s.Prefix.Overlaps(prefix) && prefix.Bits() >= s.Prefix.Bits()
	case ifg.Covering:
		return s.Prefix.Overlaps(prefix) && prefix.Bits() <= s.Prefix.Bits()
	}
	return prefix == s.Prefix
}

func (o *oracle) selected(q question.Routes) []*ifg.Route {
	var found []*ifg.Route
	for _, route := range o.routes {
		onNode := len(q.Nodes) == 0 || slices.Contains(q.Nodes, route.VRF.Device.Name)
		ofProtocol := len(q.Protocols) == 0 || slices.Contains(q.Protocols, string(route.Protocol))
		inPart := route.RIB == q.RIB && route.Backup == q.Backups
		if onNode && ofProtocol && inPart && holds(q.Scope, route.Prefix) {
			found = append(found, &route)
		}
	}
	return found
}

func rowOf(route *ifg.Route) question.RouteRow {
	row := question.RouteRow{Node: route.VRF.Device.Name, VRF: route.VRF.Name, Route: route}
	route.VRF = nil
	return row
}

func (o *oracle) ask(_ context.Context, p part, r request, add func(question.RouteRow) error) error {
	q := r.question(p)
	o.mu.Lock()
	o.asked = append(o.asked, q)
	o.mu.Unlock()
	if o.fault != nil {
		if err := o.fault(q); err != nil {
			return err
		}
	}
	for _, route := range o.selected(q) {
		if err := add(rowOf(route)); err != nil {
			return err
		}
	}
	return nil
}

func (o *oracle) recall(part, func(question.RouteRow) error, func(scope, ...string)) error {
	return nil
}

// questions returns those asked since the last call, in a fixed order.
func (o *oracle) questions() string {
	var texts []string
	for _, q := range o.asked {
		text := q.RIB.String() + " " + q.String()
		if q.Backups {
			text += " backups"
		}
		if len(q.Protocols) > 0 {
			text += " from " + strings.Join(q.Protocols, "/")
		}
		if len(q.Nodes) > 0 {
			text += fmt.Sprintf(" on %d from %s", len(q.Nodes), q.Nodes[0])
		}
		texts = append(texts, text)
	}
	o.asked = nil
	slices.Sort(texts)
	return strings.Join(texts, ", ")
}

func (o *oracle) expectQuestions(t failer, want string) {
	t.Helper()
	if got := o.questions(); got != want {
		t.Fatalf("asked %q, want %q", got, want)
	}
}
