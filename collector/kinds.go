package collector

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/tidwall/gjson"

	"bfcov/ifg"
)

// A questionKind says what a kind of question tests. One with no row function covers nothing.
type questionKind struct {
	before func(context.Context, *reading) error
	row    func(*reading, gjson.Result) error
	// after runs if the whole answer was read.
	after func(*reading)
}

// questionKinds is keyed by a question's class. A class that is missing here is listed as a gap.
var questionKinds = map[string]questionKind{
	"RoutesQuestion":              {row: (*reading).route, after: (*reading).keepRoutes},
	"TracerouteQuestion":          {row: (*reading).traceroute},
	"TestRoutePoliciesQuestion":   {row: (*reading).policy},
	"TestFiltersQuestion":         {row: (*reading).filter},
	"InterfacePropertiesQuestion": {row: (*reading).interfaceProperties},
	"BgpSessionStatusQuestion":    {before: fetchSessions, row: (*reading).sessionStatus},

	// These describe the snapshot, and exercise nothing in it.
	"NodePropertiesQuestion": {}, "VIModelQuestion": {}, "SpecifiersQuestion": {}, "DefinedStructuresQuestion": {},
	"ReferencedStructuresQuestion": {}, "UndefinedReferencesQuestion": {}, "UnusedStructuresQuestion": {},
	"FileParseStatusQuestion": {}, "ParseWarningQuestion": {}, "InitIssuesQuestion": {},
	"ConversionStatusQuestion": {}, "ConversionWarningQuestion": {}, "DetectLoopsQuestion": {},
}

func (r *reading) route(row gjson.Result) error {
	route, err := r.routeOfRow(row)
	if err == nil {
		r.add(r.store(route.RIB, route.Backup).add(route))
		r.nodes[route.VRF.Device.Name] = true
	}
	return err
}

// keepRoutes notes which part of a RIB a test's answer holds whole, so that it is not fetched again.
func (r *reading) keepRoutes() {
	rib := slices.IndexFunc(r.ribs, func(s *ribStore) bool { return strings.EqualFold(s.rib.String(), r.param("rib")) })
	match := slices.Index(matchNames, r.param("prefixMatchType"))
	unfiltered := func(name, all string) bool { return r.param(name) == "" || r.param(name) == all }
	if r.param("rib") == "" {
		rib = int(ifg.MainRIB)
	}
	if rib < 0 || match < 0 || !unfiltered("protocols", "all") || !unfiltered("vrfs", ".*") || !unfiltered("bgpRouteStatus", "") ||
		r.params["exclusions"] != nil {
		return
	}
	complete := scope{prefixOf(r.param("network")).Masked(), ifg.Match(match)}
	if r.param("network") == "" {
		complete = wholeRIB
	}
	if !unfiltered("nodes", ".*") {
		r.ribs[rib].learn(complete, slices.Collect(maps.Keys(r.nodes))...)
	} else if r.ribs[rib].learn(complete, allNodes); complete == wholeRIB && rib == int(ifg.MainRIB) {
		r.testedWholeRIB.Store(true)
	}
}

func (r *reading) traceroute(row gjson.Result) error {
	return r.addPaths(row.Get("Flow"), row.Get("Traces"))
}

func (r *reading) addPaths(flow, traces gjson.Result) error {
	paths, err := r.Paths(flow, traces)
	if err != nil {
		return err
	}
	for _, path := range paths {
		r.add(path)
	}
	return nil
}

func (r *reading) device(row gjson.Result) (*device, error) {
	name := row.Get("Node.name").Str
	if d := r.devices[name]; d != nil {
		return d, nil
	}
	return nil, fmt.Errorf("the model has no node %s", name)
}

func (r *reading) policy(row gjson.Result) error {
	d, err := r.device(row)
	if err != nil {
		return err
	}
	r.addElements(r.Traced(d.Device, row.Get("Trace")))
	// A trace shows neither an IOS-XR branch nor a list that a generated policy applies directly.
	if name := row.Get("Policy_Name").Str; d.format == "CISCO_IOS_XR" || strings.HasPrefix(name, "~") {
		r.add(ifg.PolicyInput{
			Device: d.Device, Policy: intern(name), Route: r.BGPRoute(row.Get("Input_Route")), Into: ifg.BGP,
			Import: strings.EqualFold(r.param("direction"), "in"), Traced: true,
		})
	}
	return nil
}

func (r *reading) filter(row gjson.Result) error {
	d, err := r.device(row)
	if err == nil {
		r.addElements(r.Matched(d.Device, row))
	}
	return err
}

func (r *reading) interfaceProperties(row gjson.Result) error {
	iface := r.iface(row.Get("Interface"))
	if iface == nil {
		return fmt.Errorf("the model has no interface %s", describe(row.Get("Interface")))
	}
	r.addElements(iface.VRF.Device.Elements[ifg.Key{Kind: ifg.KindInterface, Name: iface.Name}])
	return nil
}

func fetchSessions(ctx context.Context, r *reading) error { return r.sessions.fetch(ctx) }

// sessionStatus covers an established session with all that it rests on. Of one that is down, the
// test has seen only the peer's statements.
func (r *reading) sessionStatus(row gjson.Result) error {
	end := r.sessionEnd(row)
	if prefix := prefixOf(row.Get("Remote_IP.value").Str); prefix.IsValid() {
		end.remoteIP = prefix.Addr()
	}
	vrf, err := r.vrf(end.node, row.Get("VRF").Str)
	peer := end.peer(vrf)
	if err != nil || peer == nil {
		return fmt.Errorf("the model has no BGP peer %s on %s", end.remoteIP, end.node)
	}
	if row.Get("Established_Status").Str != "ESTABLISHED" {
		r.addElements(peer.Config)
		return nil
	}
	sessions, err := r.Sessions(vrf)
	for _, s := range sessions {
		if s.Peer == peer && (peer.Interface != nil || s.RemoteIP == end.remoteIP) {
			r.add(s)
		}
	}
	return err
}
