package suggest

import (
	"context"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/tidwall/gjson"

	"bfcov/batfish"
	"bfcov/ifg"
)

// policyTests makes one test for a policy, shared by the nodes on which it does the same.
func (s *suggester) policyTests(ctx context.Context) ([]*Test, error) {
	var clauses []*ifg.Element
	for _, e := range s.Network.Elements() {
		if e.Kind == ifg.KindClause && s.serves(e) {
			clauses = append(clauses, e)
		}
	}
	policies := policiesOf(clauses)
	if err := search(ctx, s.snapshot, s.Network, policies); err != nil {
		return nil, err
	}
	policies = append(policies, s.peerChains()...)
	if err := s.try(ctx, policies); err != nil {
		return nil, err
	}
	failures := map[onNode]error{}
	for _, p := range policies {
		failures[onNode{p.node, p.name}] = p.failure
	}
	for _, e := range clauses {
		if err := failures[policyOf(e)]; err != nil {
			s.why[e] = Leftover{Reason: "Batfish cannot search its policy: " + err.Error()}
		}
	}
	return s.sharedTests(policies), nil
}

func (s *suggester) sharedTests(policies []*policy) (tests []*Test) {
	alike := map[string]*Test{}
	nodes := map[*Test][]string{}
	for _, p := range policies {
		cases, facts := s.cases(p)
		if cases == nil {
			continue
		}
		session := "None"
		if p.needsSession {
			session = "SESSION"
		}
		name := quote(s.specifier(p.node, "routingPolicies", p.name))
		arguments := []string{name, "[\n" + strings.Join(cases, "") + "]", session}
		key := strings.Join(arguments, " ")
		test := alike[key]
		if test == nil {
			test = &Test{function: "policy", id: p.name + " on " + p.node}
			alike[key] = test
			tests = append(tests, test)
		}
		nodes[test] = append(nodes[test], batfish.Specifier(p.node))
		test.facts = append(test.facts, facts...)
		test.arguments = slices.Insert(arguments, 0, list(nodes[test]))
	}
	return tests
}

// probes are put to a peer's import chain: a default route, a private prefix and a public one.
var probes = []string{"0.0.0.0/0", "10.0.0.0/8", "8.8.8.0/24"}

// peerChains serves the peers that are outside the snapshot, of which only the filters can be tested.
func (s *suggester) peerChains() (chains []*policy) {
	for _, vrf := range s.vrfs() {
		if vrf.BGP == nil {
			continue
		}
		for _, peer := range vrf.BGP.Peers {
			chain := &policy{node: vrf.Device.Name, name: peer.Unicast.ImportPolicy}
			if !strings.HasPrefix(chain.name, "~") || !slices.ContainsFunc(peer.Config, s.serves) {
				continue
			}
			for _, prefix := range probes {
				route := map[string]any{"network": prefix}
				for name, value := range routeDefaults {
					route[name] = json.RawMessage(value)
				}
				chain.witnesses = append(chain.witnesses, &witness{route: route})
			}
			chains = append(chains, chain)
		}
	}
	return chains
}

// cases writes the witnesses that serve a target, each as a route and what must become of it.
func (s *suggester) cases(p *policy) (cases []string, facts []ifg.Fact) {
	for _, w := range needed(p.witnesses) {
		useful := slices.ContainsFunc(w.facts, func(fact ifg.Fact) bool {
			e, isElement := fact.(*ifg.Element)
			return !isElement || s.serves(e)
		})
		// A chain in which nothing matches has no behaviour of its own to assert.
		idle := strings.HasPrefix(p.name, "~") && len(w.row.Get("Trace").Array()) == 0
		text := w.python()
		if useful && !idle && !slices.Contains(cases, text) {
			cases = append(cases, text)
			facts = append(facts, w.facts...)
		}
	}
	return cases, facts
}

// python writes the route, the action, the clauses that match and the attributes that change.
func (w *witness) python() string {
	var changes []string
	for _, diff := range w.row.Get("Difference.diffs").Array() {
		changes = append(changes, quote(diff.Get("fieldName").Str)+": "+quote(diff.Get("newValue").Str))
	}
	slices.Sort(changes)
	action := quote(w.row.Get("Action").Str)
	clauses := list(steps(w.row.Get("Trace")))
	return fmt.Sprintf("    (%s, %s, %s, {%s}),\n", routeCall(w.route), action, clauses, strings.Join(changes, ", "))
}

// steps flattens a trace as the function of that name in the file does.
func steps(trace gjson.Result) (all []string) {
	for _, tree := range trace.Array() {
		text := ""
		for _, fragment := range tree.Get("traceElement.fragments.#.text").Array() {
			text += fragment.Str
		}
		all = append(all, strings.TrimPrefix(text, "Matched "))
		all = append(all, steps(tree.Get("children"))...)
	}
	return all
}

// routeDefaults are those of the function route in the file, and of Pybatfish.
var routeDefaults = map[string]string{
	"asPath": "[]", "communities": "[]", "localPreference": "100", "metric": "0", "nextHopIp": `"0.0.0.1"`,
	"originatorIp": `"0.0.0.0"`, "originType": `"egp"`, "protocol": `"bgp"`, "tag": "0", "weight": "0",
}

func routeCall(route map[string]any) string {
	literal := func(name string) string {
		text, _ := json.Marshal(route[name]) // it came from JSON
		return strings.NewReplacer(",", ", ", "null", "None").Replace(string(text))
	}
	arguments := []string{literal("network")}
	for _, name := range slices.Sorted(maps.Keys(routeDefaults)) {
		if literal(name) != routeDefaults[name] {
			arguments = append(arguments, name+"="+literal(name))
		}
	}
	return "route(" + strings.Join(arguments, ", ") + ")"
}
