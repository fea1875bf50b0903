package collector

// This file reads the rows that show what the network does: routes, flows and verdicts.

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/tidwall/gjson"

	"bfcov/collector/internal/fold"
	"bfcov/ifg"
)

func (r *reading) route(row gjson.Result) error {
	route, err := r.routeOfRow(row)
	if err == nil {
		r.add(r.store(route.RIB, bestOrBackup(route.Backup)).tables.add(route))
	}
	return err
}

// keepRoutes notes which part of a RIB a test's answer holds whole, so that it is not fetched again.
func (r *reading) keepRoutes() {
	rib := r.rib()
	match := slices.Index(matchNames, r.param("prefixMatchType"))
	unfiltered := func(name, all string) bool { return r.param(name) == "" || r.param(name) == all }
	if r.plain || match < 0 || !unfiltered("protocols", "all") || !unfiltered("vrfs", ".*") || !unfiltered("bgpRouteStatus", "") ||
		r.query.Params["exclusions"] != nil {
		return
	}
	complete := scope{prefixOf(r.param("network")).Masked(), ifg.Match(match)}
	if r.param("network") == "" {
		complete = wholeRIB
	}
	if !unfiltered("nodes", ".*") {
		r.ribs[rib].learn(complete, slices.Collect(maps.Keys(r.Nodes))...)
	} else if r.ribs[rib].learn(complete, allNodes); complete == wholeRIB && rib == ifg.MainRIB {
		r.testedWholeRIB.Store(true)
	}
}

// longestMatch reads a row of lpmRoutes, which names a prefix but not its routes.
func (r *reading) longestMatch(row gjson.Result) error {
	vrf, err := r.vrf(row.Get("Node.name").Str, row.Get("VRF").Str)
	if err != nil {
		return err
	}
	rib := r.rib()
	r.later(func(n *Network) ([]ifg.Fact, error) {
		routes, err := n.Routes(rib, vrf, prefixOf(row.Get("Network").Str), ifg.Exact)
		return asFacts(routes), err
	})
	return nil
}

func (r *reading) rib() ifg.RIB {
	return map[string]ifg.RIB{"bgp": ifg.BGPRIB, "evpn": ifg.EVPNRIB}[strings.ToLower(r.param("rib"))]
}

func (r *reading) flow(row gjson.Result) error {
	traced := fold.Read(row)
	if traced.Paths.Exists() {
		return r.addPaths(r.unfolder.paths(r.Network, traced))
	}
	return r.addPaths(r.Paths(traced.Flow, traced.Traces))
}

func (r *reading) roundTrip(row gjson.Result) error {
	err := r.addPaths(r.Paths(row.Get("Forward_Flow"), row.Get("Forward_Traces")))
	if reverse := row.Get("Reverse_Flow"); err == nil && reverse.IsObject() {
		err = r.addPaths(r.Paths(reverse, row.Get("Reverse_Traces")))
	}
	return err
}

func (r *reading) addPaths(paths []*ifg.Path, err error) error {
	for _, path := range paths {
		r.add(path)
	}
	return err
}

func (r *reading) device(row gjson.Result) (*device, error) {
	name := nodeOf(row)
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
	r.addElements(d.composersOf(row.Get("Policy_Name").Str))
	// A trace shows no list entry, no IOS-XR branch, and no list that a generated policy applies directly.
	if name := row.Get("Policy_Name").Str; r.splitLists || d.format == "CISCO_IOS_XR" || strings.HasPrefix(name, "~") {
		r.add(ifg.PolicyInput{
			Device: d.Device, Policy: intern(name), Route: r.BGPRoute(row.Get("Input_Route")), Into: ifg.BGP,
			Import: !strings.EqualFold(r.param("direction"), "out"), Traced: true,
		})
	}
	return nil
}

// composersOf returns the statements of the peer whose whole import or export chain Batfish has
// made into a policy. Without them there would be no such policy.
func (d *device) composersOf(policy string) []*ifg.Element {
	var found []*ifg.Peer
	for peer := range d.peerModels {
		if strings.HasPrefix(policy, "~") && (peer.Unicast.ImportPolicy == policy || peer.Unicast.ExportPolicy == policy) {
			found = append(found, peer)
		}
	}
	if len(found) != 1 { // a policy that peers share rests on no one of them
		return nil
	}
	return found[0].Config
}
