package simulate

import (
	"github.com/tidwall/gjson"

	"bfcov/ifg"
	"bfcov/internal/question"
	"bfcov/simulate/internal/walker"
)

// A Model reads the parts of Batfish's answers that refer to the network. A collector.Network is one.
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

func (s *Simulator) traced(device *ifg.Device, trace question.Trace) []*ifg.Element {
	return s.model.Traced(device, trace.JSON())
}

func (s *Simulator) verdict(device *ifg.Device, row question.Row) ifg.Verdict {
	return ifg.Verdict{Permit: row.FilterVerdict().Permit, Entries: s.model.Matched(device, row.JSON())}
}

func (s *Simulator) paths(journey question.Journey) ([]*ifg.Path, error) {
	return s.model.Paths(journey.JSON())
}

func (s *Simulator) walker(device *ifg.Device) *walker.Device {
	if known, ok := s.walkers.Load(device); ok {
		return known.(*walker.Device)
	}
	traced := func(trace question.Trace) []*ifg.Element { return s.traced(device, trace) }
	made := walker.New(device, question.NodeOf(s.model.Model(device)), traced)
	first, _ := s.walkers.LoadOrStore(device, made)
	return first.(*walker.Device)
}
