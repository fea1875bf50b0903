package suggest

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"bfcov/batfish"
	"bfcov/ifg"
	"bfcov/internal/question"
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
		cases, witnesses := s.cases(p)
		if cases == nil {
			continue
		}
		session := "None"
		if p.needsSession {
			session = "SESSION"
		}
		name := quote(question.Among(s.node(p.node).PolicyNames(), p.name))
		arguments := []string{name, "[\n" + strings.Join(cases, "") + "]", session}
		key := strings.Join(arguments, " ")
		test := alike[key]
		if test == nil {
			test = &Test{function: "policy", id: p.name + " on " + p.node}
			alike[key] = test
			tests = append(tests, test)
		}
		nodes[test] = append(nodes[test], batfish.Specifier(p.node))
		for _, w := range witnesses {
			test.facts = append(test.facts, w.facts...)
			test.asserts.cells = append(test.asserts.cells, cellsOf(w.query, w.row, "Trace", "Difference")...)
		}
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
			if !question.Generated(chain.name) || !slices.ContainsFunc(peer.Config, s.serves) {
				continue
			}
			for _, prefix := range probes {
				chain.witnesses = append(chain.witnesses, &witness{route: question.UsualInput(prefix)})
			}
			chains = append(chains, chain)
		}
	}
	return chains
}

// cases writes the witnesses that serve a target, each as a route and what must become of it.
func (s *suggester) cases(p *policy) (cases []string, witnesses []*witness) {
	for _, w := range needed(p.witnesses) {
		useful := slices.ContainsFunc(w.facts, func(fact ifg.Fact) bool {
			e, isElement := fact.(*ifg.Element)
			return !isElement || s.serves(e)
		})
		// A chain in which nothing matches has no behaviour of its own to assert.
		idle := question.Generated(p.name) && len(w.steps()) == 0
		text := w.python()
		if useful && !idle && !slices.Contains(cases, text) {
			cases = append(cases, text)
			witnesses = append(witnesses, w)
		}
	}
	return cases, witnesses
}

// python writes the route, the action, the clauses that match and the attributes that change.
func (w *witness) python() string {
	var changes []string
	for _, change := range w.row.RouteChanges() {
		changes = append(changes, quote(change.Field)+": "+quote(change.New))
	}
	slices.Sort(changes)
	action := quote(w.row.Action())
	clauses := list(w.steps())
	return fmt.Sprintf("    (%s, %s, %s, {%s}),\n", routeCall(w.route), action, clauses, strings.Join(changes, ", "))
}

// steps flattens a trace as the function of that name in the file does.
func (w *witness) steps() []string {
	steps := w.row.PolicyResult().Trace.Steps()
	for i, text := range steps {
		steps[i] = strings.TrimPrefix(text, "Matched ")
	}
	return steps
}

var jsonToPython = strings.NewReplacer(",", ", ", "null", "None")

// routeCall calls the function route in the file, which has Pybatfish's defaults.
func routeCall(route question.InputRoute) string {
	network, others := route.Arguments()
	arguments := []string{network}
	for _, argument := range others {
		arguments = append(arguments, argument.Name+"="+jsonToPython.Replace(argument.Value))
	}
	return "route(" + strings.Join(arguments, ", ") + ")"
}
