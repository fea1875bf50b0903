package collector

// This file reads pieces of Batfish's JSON for bfcov's other packages. Its first five methods make
// a Network a simulate.Model.

import (
	"github.com/tidwall/gjson"

	"bfcov/batfish"
	"bfcov/collector/internal/asked"
	"bfcov/ifg"
	"bfcov/internal/question"
)

// Model returns the members of a device's vendor-independent model.
//
// Deprecated: for bfcov's own use.
func (n *Network) Model(d *ifg.Device) map[string]gjson.Result {
	return n.state.Model.Of(d).Node.JSON()
}

// Traced returns the clauses and ACL entries that a trace, or a part of the model, links to.
//
// Deprecated: for bfcov's own use.
func (n *Network) Traced(d *ifg.Device, trace gjson.Result) []*ifg.Element {
	return n.state.Model.Of(d).Traced(question.TraceOf(trace))
}

// Matched returns the ACL entries behind a row of testFilters.
//
// Deprecated: for bfcov's own use.
func (n *Network) Matched(d *ifg.Device, row gjson.Result) []*ifg.Element {
	return n.state.Model.Of(d).Matched(question.RowOf(row).FilterVerdict())
}

// BGPRoute reads a route in the form that testRoutePolicies takes and gives.
//
// Deprecated: for bfcov's own use.
func (*Network) BGPRoute(value gjson.Result) ifg.Route { return question.BGPRoute(value) }

// Paths reads the traces of one flow.
//
// Deprecated: for bfcov's own use.
func (n *Network) Paths(flow, traces gjson.Result) ([]*ifg.Path, error) {
	return n.state.Traces.Paths(question.JourneyOf(flow, traces))
}

// Facts returns what one row of a question about policies or ACLs would test.
//
// Deprecated: for bfcov's own use.
func (n *Network) Facts(query batfish.Query, row gjson.Result) ([]ifg.Fact, error) {
	return asked.Facts(n.state, query, question.RowOf(row))
}
