package asked

import (
	"context"
	"slices"

	"bfcov/batfish"
	"bfcov/internal/question"
)

// A kind says what a kind of question tests. One with no row function covers nothing.
type kind struct {
	row func(*reading, question.Row) error
	// after runs if the whole answer was read.
	after func(*reading)
	// further asks about what the rows only point to.
	further func(context.Context, *reading) error
	// space covers what decides the question's whole space, by asking others whose rows go to row.
	// It runs for an empty answer, which is how such a question passes, and for a comparison.
	space func(context.Context, *reading) error
	// empty covers what it takes for the answer to have no rows, for a question with no space.
	empty func(context.Context, *reading) error
	// compares is set for a question that is always a comparison.
	compares bool
	broad    func(*reading) bool
}

// kinds is keyed by a question's class. A class that is missing here is listed as a gap.
// docs/questions.md has the same table for users.
var kinds = map[string]kind{
	"RoutesQuestion":    {row: route, after: keepRoutes, empty: absentRoutes, broad: wholeTables},
	"LpmRoutesQuestion": {row: longestMatch, empty: absentRoutes},

	"TracerouteQuestion":                {row: flow},
	"BidirectionalTracerouteQuestion":   {row: roundTrip},
	"SpecifiersReachabilityQuestion":    {row: flow, space: witnessFlows},
	"DifferentialReachabilityQuestion":  {row: flow, space: witnessFlows, compares: true},
	"BidirectionalReachabilityQuestion": {row: roundTrip, space: witnessRoundTrips},

	"TestRoutePoliciesQuestion":    {row: policy},
	"SearchRoutePoliciesQuestion":  {row: policy, space: witnessRoutes},
	"CompareRoutePoliciesQuestion": {row: policy, space: witnessRoutes, compares: true},

	"TestFiltersQuestion":             {row: filterVerdict},
	"SearchFiltersQuestion":           {row: filterVerdict, space: witnessPackets},
	"CompareFiltersQuestion":          {row: filterVerdict, space: witnessPackets, compares: true},
	"FindMatchingFilterLinesQuestion": {row: listedLine, further: listInner, broad: without("filters", "headers")},

	"BgpSessionStatusQuestion":         {row: session, space: anyStatus, broad: allSessions},
	"BgpSessionCompatibilityQuestion":  {row: peer, space: anyStatus, broad: allSessions},
	"OspfSessionCompatibilityQuestion": {row: ospfSession, space: anyStatus, broad: allSessions},
	"IpsecSessionStatusQuestion":       {row: interfaces, space: anyStatus, broad: allSessions},
	"EdgesQuestion":                    {row: edge, broad: without("nodes", "remoteNodes")},

	"InterfacePropertiesQuestion":        {row: interfaces, broad: without("interfaces")},
	"IpOwnersQuestion":                   {row: interfaces, broad: without("ips")},
	"HsrpPropertiesQuestion":             {row: interfaces, broad: without("interfaces", "virtualAddresses")},
	"VrrpPropertiesQuestion":             {row: interfaces, broad: without("interfaces", "virtualAddresses")},
	"MlagPropertiesQuestion":             {row: interfaces, broad: without("nodes", "mlagIds")},
	"SwitchedVlanPropertiesQuestion":     {row: vlan, broad: without("interfaces", "vlans")},
	"VxlanVniPropertiesQuestion":         {row: vni, broad: without("nodes")},
	"EvpnL3VniPropertiesQuestion":        {row: vni, broad: without("nodes")},
	"BgpPeerConfigurationQuestion":       {row: peer, broad: without("nodes")},
	"BgpProcessConfigurationQuestion":    {row: bgpProcess, broad: without("nodes")},
	"OspfProcessConfigurationQuestion":   {row: ospfProcess, broad: without("nodes")},
	"OspfAreaConfigurationQuestion":      {row: ospfProcess, broad: without("nodes")},
	"OspfInterfaceConfigurationQuestion": {row: ospfInterface, broad: without("nodes")},
	"NamedStructuresQuestion":            {row: namedStructure, broad: without("structureNames")},

	// Lint holds for any sound network, and so says nothing of what this one is meant to do.
	"UndefinedReferencesQuestion":    {},
	"UnusedStructuresQuestion":       {},
	"FilterLineReachabilityQuestion": {},
	"DetectLoopsQuestion":            {},
	"MultipathConsistencyQuestion":   {},
	"InitIssuesQuestion":             {},
	"FileParseStatusQuestion":        {},
	"ParseWarningQuestion":           {},
	"ConversionStatusQuestion":       {},
	"ConversionWarningQuestion":      {},
	"TransferBDDValidationQuestion":  {},

	// These describe the snapshot, or settings that are not considered.
	"NodePropertiesQuestion":         {},
	"VIModelQuestion":                {},
	"SpecifiersQuestion":             {},
	"DefinedStructuresQuestion":      {},
	"ReferencedStructuresQuestion":   {},
	"AaaAuthenticationLoginQuestion": {},
	"SnmpCommunityClientsQuestion":   {},
}

// kindOf looks through filterTable, which passes on some rows of another question.
func kindOf(q batfish.Question) (k kind, asked question.Asked, known bool) {
	asked = question.AskedOf(q.Query())
	inner, filtered := asked.Inner()
	if !filtered {
		k, known = kinds[asked.Kind()]
		return k, asked, known
	}
	k, known = kinds[inner.Kind()]
	k.after, k.broad = nil, nil
	k.space = unfiltered
	return k, inner, known
}

var allSessions = without("nodes", "remoteNodes", "status", "statuses")

// without makes a question broad if none of some parameters narrows it. Naming most nodes does not.
func without(params ...string) func(*reading) bool {
	return func(r *reading) bool {
		onMostNodes := len(r.Nodes) > max(2, len(r.Model.Files)/2)
		return !slices.ContainsFunc(params, func(name string) bool {
			namesNodes := name == "nodes" || name == "remoteNodes"
			if namesNodes && onMostNodes {
				return false
			}
			return r.asked.Narrows(name)
		})
	}
}

func wholeTables(r *reading) bool { return r.asked.ReadsWholeTables() }
