package suggest

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"net/netip"
	"slices"
	"strings"

	"bfcov/batfish"
	"bfcov/ifg"
	"bfcov/internal/ipv4"
	"bfcov/internal/wave"
)

func (s *suggester) vrfs() (all []*ifg.VRF) {
	for _, file := range s.Network.Files() {
		device := s.Network.Device(file.Node)
		for _, name := range slices.Sorted(maps.Keys(device.VRFs)) {
			all = append(all, device.VRFs[name])
		}
	}
	return all
}

// eachVRF returns the tests that lookup makes for each VRF, fetching what it needs.
func (s *suggester) eachVRF(ctx context.Context, lookup func(*ifg.VRF) ([]*Test, error)) ([]*Test, error) {
	vrfs := s.vrfs()
	found := map[*ifg.VRF][]*Test{}
	visit := func(vrf *ifg.VRF) (err error) {
		found[vrf], err = lookup(vrf)
		return err
	}
	if err := wave.Each(ctx, vrfs, visit, s.Network); err != nil {
		return nil, err
	}
	var tests []*Test
	for _, vrf := range vrfs {
		tests = append(tests, found[vrf]...)
	}
	return tests, nil
}

// routeTests makes a candidate of each prefix in each main and BGP RIB.
func (s *suggester) routeTests(ctx context.Context) ([]*Test, error) {
	return s.eachVRF(ctx, func(vrf *ifg.VRF) ([]*Test, error) {
		main, mainErr := s.Network.Routes(ifg.MainRIB, vrf, ipv4.Everything, ifg.Within)
		bgp, bgpErr := s.Network.Routes(ifg.BGPRIB, vrf, ipv4.Everything, ifg.Within)
		installed := map[netip.Prefix]bool{}
		for _, r := range main {
			installed[r.Prefix] = r.Protocol.Family() == ifg.BGP
		}
		// A BGP route that is in the main RIB is covered through that, though its attributes are not checked.
		bgp = slices.DeleteFunc(bgp, func(r *ifg.Route) bool { return installed[r.Prefix] && !s.unchecked })
		return append(prefixTests(main), prefixTests(bgp)...), errors.Join(mainErr, bgpErr)
	})
}

func prefixTests(routes []*ifg.Route) (tests []*Test) {
	for len(routes) > 0 {
		r := routes[0]
		test := &Test{function: r.RIB.String() + "_route", id: fmt.Sprintf("%s on %s", r.Prefix, r.VRF)}
		test.asserts = asserts{held: true, columns: comparedColumns[r.RIB]}
		var alike []*ifg.Route
		for ; len(routes) > 0 && routes[0].Prefix == r.Prefix; routes = routes[1:] {
			test.facts = append(test.facts, routes[0])
			alike = append(alike, routes[0])
		}
		test.arguments = routeArguments(r.VRF.Device.Name, r.VRF.Name, r.Prefix, describeRoutes(alike))
		tests = append(tests, test)
	}
	return tests
}

func routeArguments(node, vrf string, prefix netip.Prefix, expected string) []string {
	return []string{quote(batfish.Specifier(node)), quote(vrf), quote(prefix.String()), expected}
}

func describeRoutes(routes []*ifg.Route) string {
	described := make([]string, len(routes))
	for i, r := range routes {
		described[i] = describeRoute(r)
	}
	return setOf(described)
}

// comparedColumns names what describeRoute shows. It leaves out the next hop, which may stay as it
// is without the lines that make a route preferred.
var comparedColumns = map[ifg.RIB][]string{
	ifg.MainRIB: {"Protocol", "Metric"},
	ifg.BGPRIB:  {"AS_Path", "Local_Pref", "Communities"},
}

func describeRoute(r *ifg.Route) string {
	protocol, hop := quote(string(r.Protocol)), quote(nextHopText(r.NextHop))
	if r.RIB != ifg.BGPRIB {
		return fmt.Sprintf("(%s, %s, %d)", protocol, hop, r.Metric)
	}
	communities := strings.Join(slices.Sorted(slices.Values(strings.Fields(r.Communities))), " ")
	return fmt.Sprintf("(%s, %s, %s, %d, %s)", protocol, hop, quote(r.ASPath), r.LocalPref, quote(communities))
}

// nextHopText is what the function via in the file gives.
func nextHopText(hop ifg.NextHop) string {
	if hop.Interface != "" && hop.IP.IsValid() {
		return hop.Interface + " " + hop.IP.String()
	}
	if hop.VRF != "" {
		return hop.VRF
	}
	return hop.String()
}

// sessionTests serves the peers that no route crosses. One that is down has no behaviour to assert.
func (s *suggester) sessionTests(ctx context.Context) ([]*Test, error) {
	return s.eachVRF(ctx, func(vrf *ifg.VRF) (tests []*Test, err error) {
		if vrf.BGP == nil {
			return nil, nil
		}
		sessions, err := s.Network.Sessions(vrf)
		byRemote := map[string]*Test{}
		for _, session := range sessions {
			if session.Reverse == nil || session.Peer.Passive {
				continue
			}
			remote := session.Reverse.Peer.VRF.Device.Name
			if byRemote[remote] == nil {
				byRemote[remote] = &Test{function: "session", id: vrf.String() + " with " + remote}
				byRemote[remote].asserts.held = true
				tests = append(tests, byRemote[remote])
			}
			test := byRemote[remote]
			test.facts = append(test.facts, session)
			test.arguments = []string{
				quote(batfish.Specifier(vrf.Device.Name)), quote(vrf.Name),
				quote(batfish.Specifier(remote)), fmt.Sprint(len(test.facts)),
			}
		}
		return tests, err
	})
}
