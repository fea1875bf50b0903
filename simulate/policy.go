package simulate

import (
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"net/netip"
	"slices"
	"strings"

	"github.com/tidwall/gjson"

	"bfcov/ifg"
	"bfcov/simulate/internal/walker"
)

// A policyKey is equal for the simulations that must give the same result.
type policyKey struct {
	class [sha256.Size]byte
	setting
	// route has only the attributes that the policy touches.
	route ifg.Route
}

// A setting is what all simulations of one question share.
type setting struct {
	importing bool
	// session is the zero value for a policy that does not read it.
	session sessionProperties
}

type sessionProperties struct {
	LocalAS  uint32     `json:"localAs"`
	RemoteAS uint32     `json:"remoteAs"`
	LocalIP  netip.Addr `json:"localIp"`
	RemoteIP netip.Addr `json:"remoteIp"`
}

// These reserved addresses stand for a session's own, so that all sessions share one simulation.
var (
	anyLocalIP  = netip.MustParseAddr("240.0.0.1")
	anyRemoteIP = netip.MustParseAddr("240.0.0.2")
)

// A policyRequest names one of the policies of a class.
type policyRequest struct {
	device *ifg.Device
	policy string
}

func (a policyRequest) before(b policyRequest) bool {
	return a.device.Name < b.device.Name || a.device == b.device && a.policy < b.policy
}

// A policyAnswer is a row of testRoutePolicies.
type policyAnswer struct {
	permit        bool
	input, output ifg.Route
	trace         gjson.Result
	// row is kept only while recording.
	row gjson.Result
}

func (s *Simulator) readPolicyRow(row gjson.Result) policyAnswer {
	m := row.Map()
	answer := policyAnswer{
		permit: m["Action"].Str == "PERMIT", input: s.model.BGPRoute(m["Input_Route"]), output: s.model.BGPRoute(m["Output_Route"]),
		trace: gjson.Parse(strings.Clone(m["Trace"].Raw)),
	}
	if s.snapshot.Recording() {
		answer.row = row
	}
	return answer
}

// Policy puts a route through a policy, and appends the outcomes.
func (s *Simulator) Policy(outcomes []ifg.Outcome, input ifg.PolicyInput) ([]ifg.Outcome, error) {
	start := len(outcomes)
	outcomes, err := s.outcomes(outcomes, &input)
	for i := start; i < len(outcomes); i++ {
		outcomes[i].Config = append(slices.Clip(outcomes[i].Config), s.entries(&input, outcomes[i].Config, 0)...)
	}
	return outcomes, err
}

// KeepsPath reports whether a policy, which may be absent, has nothing to do with AS paths.
func (s *Simulator) KeepsPath(device *ifg.Device, name string) bool {
	if name == "" || s.plain {
		return !s.plain
	}
	policy := s.walker(device).Policy(name)
	return policy != nil && policy.Traits&walker.ASPath == 0
}

// entries returns the entries that a route matches, of the split lists among some elements and those they use.
func (s *Simulator) entries(input *ifg.PolicyInput, elements []*ifg.Element, depth int) (found []*ifg.Element) {
	for _, e := range elements {
		if e.Entries != nil {
			found = append(found, s.walker(input.Device).Matching(e, input.Route)...)
		} else if depth == 0 {
			found = append(found, s.entries(input, e.Uses, 1)...)
		}
	}
	return found
}

// outcomes takes Batfish as the authority wherever it can be asked and has something to tell. The
// walker does the rest.
func (s *Simulator) outcomes(outcomes []ifg.Outcome, input *ifg.PolicyInput) ([]ifg.Outcome, error) {
	device := s.walker(input.Device)
	policy := device.Policy(input.Policy)
	if policy == nil {
		return nil, fmt.Errorf("the model has no policy %s on %s", input.Policy, input.Device.Name)
	}
	if device.Untraced() || !forBatfish(input, policy.Traits) {
		return policy.Walk(outcomes, input), nil
	}
	answer, err := s.testRoutePolicy(input, policy)
	if errors.Is(err, ifg.ErrPending) {
		return nil, err
	} else if err != nil { // Batfish throws on some conditions that its data plane never reached
		return policy.Walk(outcomes, input), nil
	}
	outcome := ifg.Outcome{Permit: answer.permit, Route: answer.applyTo(input), Config: s.model.Traced(input.Device, answer.trace)}
	if policy.Traits&walker.Lists != 0 {
		for _, e := range policy.Walk(nil, input)[0].Config {
			if e.Kind != ifg.KindClause {
				outcome.Config = append(outcome.Config, e)
			}
		}
	}
	return append(outcomes, outcome), nil
}

// forBatfish reports whether testRoutePolicies can run the input faithfully, and would name a clause.
func forBatfish(input *ifg.PolicyInput, traits walker.Traits) bool {
	const sessionTraits = walker.SessionAddress | walker.SessionAS | walker.PeerAddress
	if input.Traced || input.Into != ifg.BGP || input.Route.RIB == ifg.MainRIB || traits&walker.Clauses == 0 || traits&walker.Context != 0 {
		return false
	} else if input.Session == nil {
		return traits&sessionTraits == 0
	}
	// It cannot be told the type of a session: it fails if given one, and matches no type if not.
	ownType := walker.MatchesIBGP
	if input.Session.External() {
		ownType = walker.MatchesEBGP
	}
	return traits&ownType == 0 && (traits&(walker.MatchesIBGP|walker.MatchesEBGP) == 0 || traits&sessionTraits == 0)
}

const policySection = "testRoutePolicies"

func (s *Simulator) testRoutePolicy(input *ifg.PolicyInput, policy *walker.Policy) (policyAnswer, error) {
	var recorded string
	if s.snapshot.Recording() || s.snapshot.Replaying() {
		recorded = recordingKey(input)
	}
	if s.snapshot.Recalls() {
		if row, ok := s.snapshot.Recall(policySection, recorded); ok {
			return s.readPolicyRow(row), nil
		}
	}
	key := policyKey{policy.Class(), setting{input.Import, relevantSession(input.Session, policy.Traits)}, relevantRoute(input.Route, policy.Traits)}
	if s.plain {
		key.class, key.route = sha256.Sum256([]byte(input.Device.Name+" "+input.Policy)), relevantRoute(input.Route, ^walker.Traits(0))
	}
	answer, err := s.policies.get(key, policyRequest{input.Device, input.Policy}, policyRequest.before)
	if err == nil {
		s.snapshot.Remember(policySection, recorded, answer.row)
	}
	return answer, err
}

// recordingKey spells out a simulation's whole input, so that it does not depend on what is shared.
func recordingKey(input *ifg.PolicyInput) string {
	direction, peer := "out", ""
	if input.Import {
		direction = "in"
	}
	if input.Session != nil {
		peer = input.Session.RemoteIP.String()
	}
	route, _ := json.Marshal(routeJSON(input.Route)) // strings and numbers always encode
	return strings.Join([]string{input.Device.Name, input.Policy, direction, peer, string(route)}, " ")
}

func relevantSession(session *ifg.Session, traits walker.Traits) sessionProperties {
	if traits&(walker.SessionAddress|walker.SessionAS|walker.PeerAddress) == 0 {
		return sessionProperties{}
	}
	relevant := sessionProperties{1, 1, anyLocalIP, anyRemoteIP}
	if traits&walker.SessionAS != 0 {
		relevant.LocalAS, relevant.RemoteAS = session.LocalAS, session.RemoteAS
	}
	if traits&walker.PeerAddress != 0 {
		relevant.RemoteIP = session.RemoteIP
	}
	return relevant
}

func relevantRoute(r ifg.Route, traits walker.Traits) ifg.Route {
	relevant := ifg.Route{Prefix: netip.PrefixFrom(anyLocalIP, 32), Protocol: r.Protocol, Attributes: ifg.Attributes{Origin: r.Origin, SourceProtocol: r.SourceProtocol}}
	if traits&walker.Prefix != 0 {
		relevant.Prefix = r.Prefix
	}
	if traits&walker.ASPath != 0 {
		relevant.ASPath = r.ASPath
	}
	if traits&walker.Communities != 0 {
		relevant.Communities = r.Communities
	}
	if traits&walker.Numbers != 0 {
		relevant.Metric, relevant.Tag, relevant.LocalPref, relevant.Weight = r.Metric, r.Tag, r.LocalPref, r.Weight
	}
	if traits&walker.NextHop != 0 {
		relevant.NextHop.IP = r.NextHop.IP
	}
	return relevant
}

// applyTo makes the changes that the simulation shows to the real input.
func (a policyAnswer) applyTo(input *ifg.PolicyInput) ifg.Route {
	r := input.Route
	if !a.permit {
		return r
	}
	update(&r.ASPath, a.input.ASPath, a.output.ASPath)
	update(&r.Communities, a.input.Communities, a.output.Communities)
	update(&r.Origin, a.input.Origin, a.output.Origin)
	update(&r.Metric, a.input.Metric, a.output.Metric)
	update(&r.Tag, a.input.Tag, a.output.Tag)
	update(&r.LocalPref, a.input.LocalPref, a.output.LocalPref)
	update(&r.Weight, a.input.Weight, a.output.Weight)
	// An export starts with no next hop, so any that comes out was set.
	if !input.Import || a.output.NextHop != a.input.NextHop {
		r.NextHop = a.output.NextHop
	}
	switch r.NextHop.IP {
	case anyLocalIP:
		r.NextHop.IP = input.Session.LocalIP
	case anyRemoteIP:
		r.NextHop.IP = input.Session.RemoteIP
	}
	return r
}

func update[T comparable](attribute *T, before, after T) {
	if before != after {
		*attribute = after
	}
}

// routeJSON writes a route as testRoutePolicies takes it.
func routeJSON(r ifg.Route) map[string]any {
	path := []any{}
	for hop := range strings.FieldsSeq(r.ASPath) {
		numbers := json.RawMessage("[" + strings.Trim(hop, "{}()[]") + "]")
		path = append(path, map[string]any{"asns": numbers, "confederation": hop[0] == '(' || hop[0] == '['})
	}
	route := map[string]any{
		"network": r.Prefix, "protocol": r.Protocol, "originType": r.Origin, "originatorIp": "0.0.0.0",
		"asPath": path, "communities": slices.Concat([]string{}, strings.Fields(r.Communities)),
		"metric": r.Metric, "tag": r.Tag, "localPreference": r.LocalPref, "weight": r.Weight,
	}
	if r.SourceProtocol != "" {
		route["srcProtocol"] = r.SourceProtocol
	}
	if r.NextHop.IP.IsValid() {
		route["nextHopIp"] = r.NextHop.IP
	}
	return route
}
