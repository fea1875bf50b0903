package walker

import (
	"net/netip"
	"regexp"
	"slices"
	"strings"
	"testing"

	"bfcov/batfish"
	"bfcov/collector"
	"bfcov/ifg"
	"bfcov/internal/question"
	"bfcov/internal/scenario"
)

var (
	external = &ifg.Session{LocalAS: 1, RemoteAS: 2, LocalIP: ip("192.0.2.1"), RemoteIP: ip("192.0.2.2")}
	internal = &ifg.Session{LocalAS: 3, RemoteAS: 3, LocalIP: ip("192.0.2.3"), RemoteIP: ip("192.0.2.4")}
)

var (
	zooNodes    = []string{"eos", "frr", "ios", "junos", "nxos", "xr"}
	policyNodes = append([]string{"twin"}, zooNodes...)
)

func ip(text string) netip.Addr { return netip.MustParseAddr(text) }

func bgpRoute(prefix string) ifg.Route {
	return ifg.Route{
		Prefix:     netip.MustParsePrefix(prefix),
		Protocol:   "bgp",
		RIB:        ifg.BGPRIB,
		Attributes: ifg.Attributes{Origin: "igp", LocalPref: 100},
	}
}

func mainRoute(protocol ifg.Protocol, prefix string) ifg.Route {
	return ifg.Route{Prefix: netip.MustParsePrefix(prefix), Protocol: protocol}
}

// A network is a snapshot with a walker for each device.
type network struct {
	*collector.Network
	walkers map[string]*Device
}

func load(t *testing.T, snapshot *batfish.Snapshot, nodes []string) network {
	t.Helper()
	loaded, err := collector.Load(t.Context(), snapshot)
	scenario.Must(t, err)
	n := network{loaded, map[string]*Device{}}
	for _, name := range nodes {
		device := loaded.Device(name)
		traced := func(trace question.Trace) []*ifg.Element { return loaded.Traced(device, trace.JSON()) }
		n.walkers[device.Name] = New(device, question.NodeOf(loaded.Model(device)), traced)
	}
	return n
}

func policies(t *testing.T) network {
	t.Helper()
	return load(t, scenario.Replay(t, policiesRecording), policyNodes)
}

// policy takes a device's name, a space and a policy's name.
func (n network) policy(t *testing.T, name string) *Policy {
	t.Helper()
	device, policy, _ := strings.Cut(name, " ")
	p := n.walkers[device].Policy(policy)
	if p == nil {
		t.Fatalf("there is no policy %s", name)
	}
	return p
}

func (n network) walk(t *testing.T, name string, input ifg.PolicyInput) []ifg.Outcome {
	t.Helper()
	device, policy, _ := strings.Cut(name, " ")
	input.Device = n.Device(device)
	input.Policy = policy
	return n.policy(t, name).Walk(nil, &input)
}

// only is walk for a policy that leaves no doubt.
func (n network) only(t *testing.T, name string, input ifg.PolicyInput) ifg.Outcome {
	t.Helper()
	outcomes := n.walk(t, name, input)
	if len(outcomes) != 1 || outcomes[0].Doubt != "" {
		t.Fatalf("%s has the outcomes %+v", name, outcomes)
	}
	return outcomes[0]
}

func (n network) count(pattern *regexp.Regexp) (count int) {
	for _, d := range n.walkers {
		for _, name := range d.node.PolicyNames() {
			if pattern.MatchString(name) {
				count++
			}
		}
	}
	return count
}

func names(elements []*ifg.Element) string {
	var all []string
	for _, e := range elements {
		all = append(all, e.Name)
	}
	slices.Sort(all)
	return strings.Join(slices.Compact(all), ", ")
}

func equal[T comparable](t *testing.T, what string, got, want T) {
	t.Helper()
	if got != want {
		t.Errorf("%s:\n got %+v\nwant %+v", what, got, want)
	}
}
