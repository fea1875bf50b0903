package collector

import (
	"context"
	"slices"
	"strings"

	"github.com/tidwall/gjson"

	"bfcov/batfish"
	"bfcov/ifg"
)

// A questionKind says what a kind of question tests. One with no row function covers nothing.
type questionKind struct {
	row func(*reading, gjson.Result) error
	// after runs if the whole answer was read.
	after func(*reading)
	// further asks about what the rows only point to.
	further func(context.Context, *reading) error
	// space covers what decides the question's whole space, by asking others whose rows go to row.
	// It runs for an empty answer, which is how such a question passes, and for a comparison.
	space func(context.Context, *reading) error
	// compares is set for a question that is always a comparison.
	compares bool
	broad    func(*reading) bool
}

// questionKinds is keyed by a question's class. A class that is missing here is listed as a gap.
// docs/questions.md has the same table for users.
var questionKinds = map[string]questionKind{
	"RoutesQuestion":    {row: (*reading).route, after: (*reading).keepRoutes, broad: wholeTables},
	"LpmRoutesQuestion": {row: (*reading).longestMatch},

	"TracerouteQuestion":                {row: (*reading).flow},
	"BidirectionalTracerouteQuestion":   {row: (*reading).roundTrip},
	"SpecifiersReachabilityQuestion":    {row: (*reading).flow, space: witnessFlows},
	"DifferentialReachabilityQuestion":  {row: (*reading).flow, space: witnessFlows, compares: true},
	"BidirectionalReachabilityQuestion": {row: (*reading).roundTrip, space: witnessRoundTrips},

	"TestRoutePoliciesQuestion":    {row: (*reading).policy},
	"SearchRoutePoliciesQuestion":  {row: (*reading).policy, space: witnessRoutes},
	"CompareRoutePoliciesQuestion": {row: (*reading).policy, space: witnessRoutes, compares: true},

	"TestFiltersQuestion":             {row: (*reading).filterVerdict},
	"SearchFiltersQuestion":           {row: (*reading).filterVerdict, space: witnessPackets},
	"CompareFiltersQuestion":          {row: (*reading).filterVerdict, space: witnessPackets, compares: true},
	"FindMatchingFilterLinesQuestion": {row: (*reading).listedLine, further: listInnerLines, broad: without("filters", "headers")},

	"BgpSessionStatusQuestion":         {row: (*reading).session, space: anyStatus, broad: without("nodes", "remoteNodes", "status")},
	"BgpSessionCompatibilityQuestion":  {row: (*reading).peer, space: anyStatus, broad: without("nodes", "remoteNodes", "status")},
	"OspfSessionCompatibilityQuestion": {row: (*reading).ospfSession, space: anyStatus, broad: without("nodes", "remoteNodes", "statuses")},
	"EdgesQuestion":                    {row: (*reading).edge, broad: without("nodes", "remoteNodes")},

	"InterfacePropertiesQuestion":        {row: (*reading).interfaces, broad: without("interfaces")},
	"IpOwnersQuestion":                   {row: (*reading).interfaces, broad: without("ips")},
	"HsrpPropertiesQuestion":             {row: (*reading).interfaces, broad: without("interfaces", "virtualAddresses")},
	"VrrpPropertiesQuestion":             {row: (*reading).interfaces, broad: without("interfaces", "virtualAddresses")},
	"MlagPropertiesQuestion":             {row: (*reading).interfaces, broad: without("nodes", "mlagIds")},
	"IpsecSessionStatusQuestion":         {row: (*reading).interfaces, space: anyStatus, broad: without("nodes", "remoteNodes", "status")},
	"SwitchedVlanPropertiesQuestion":     {row: (*reading).vlan, broad: without("interfaces", "vlans")},
	"VxlanVniPropertiesQuestion":         {row: (*reading).vni, broad: without("nodes")},
	"EvpnL3VniPropertiesQuestion":        {row: (*reading).vni, broad: without("nodes")},
	"BgpPeerConfigurationQuestion":       {row: (*reading).peer, broad: without("nodes")},
	"BgpProcessConfigurationQuestion":    {row: (*reading).bgpProcess, broad: without("nodes")},
	"OspfProcessConfigurationQuestion":   {row: (*reading).ospfProcess, broad: without("nodes")},
	"OspfAreaConfigurationQuestion":      {row: (*reading).ospfProcess, broad: without("nodes")},
	"OspfInterfaceConfigurationQuestion": {row: (*reading).ospfInterface, broad: without("nodes")},
	"NamedStructuresQuestion":            {row: (*reading).namedStructure, broad: without("structureNames")},

	// Lint holds for any sound network, and so says nothing of what this one is meant to do.
	"UndefinedReferencesQuestion": {}, "UnusedStructuresQuestion": {}, "FilterLineReachabilityQuestion": {},
	"DetectLoopsQuestion": {}, "MultipathConsistencyQuestion": {}, "InitIssuesQuestion": {}, "FileParseStatusQuestion": {},
	"ParseWarningQuestion": {}, "ConversionStatusQuestion": {}, "ConversionWarningQuestion": {}, "TransferBDDValidationQuestion": {},

	// These describe the snapshot, or settings that are not considered.
	"NodePropertiesQuestion": {}, "VIModelQuestion": {}, "SpecifiersQuestion": {}, "DefinedStructuresQuestion": {},
	"ReferencedStructuresQuestion": {}, "AaaAuthenticationLoginQuestion": {}, "SnmpCommunityClientsQuestion": {},
}

// kindOf looks through filterTable, which passes on some rows of another question.
func kindOf(q batfish.Question) (kind questionKind, query batfish.Query, known bool) {
	query = q.Query()
	if inner, ok := query.Params["innerQuestion"].(map[string]any); ok {
		class, _ := inner["class"].(string)
		delete(inner, "class")
		kind, known = questionKinds[className(class)]
		kind.after, kind.broad = nil, nil
		kind.space = func(ctx context.Context, r *reading) error { return r.ask(ctx, "unfiltered", r.with(nil), r.take) }
		return kind, batfish.Query{Class: strings.TrimPrefix(class, "org.batfish."), Params: inner}, known
	}
	kind, known = questionKinds[className(query.Class)]
	return kind, query, known
}

func className(class string) string { return class[strings.LastIndexAny(class, ".$")+1:] }

// without makes a question broad if none of some parameters narrows it. Naming most nodes does not.
func without(narrowing ...string) func(*reading) bool {
	return func(r *reading) bool {
		return !slices.ContainsFunc(narrowing, func(name string) bool {
			most := len(r.Nodes) > max(2, len(r.files)/2)
			return !slices.Contains([]string{"", ".*", "/.*/", "map[]"}, r.param(name)) && (!most || name != "nodes" && name != "remoteNodes")
		})
	}
}

func wholeTables(r *reading) bool {
	return r.param("network") == "" || r.param("network") == everything.String() && r.param("prefixMatchType") == matchNames[ifg.Within]
}
