package ifg

import "slices"

// A passage is one way in which a policy permits a route.
type passage struct {
	route    Route
	byPrefix bool
	// through holds the clauses, lists and tracks on the way.
	through []Fact
	doubt   string
}

// pass returns the ways in which a policy permits a route: usually one or none. An absent policy
// permits everything.
func (in *inference) pass(input *PolicyInput) []passage {
	if input.Policy == "" {
		in.passages = append(in.passages, passage{route: input.Route})
		return slices.Clip(in.passages[len(in.passages)-1:])
	}
	if !in.fillTracks(input) {
		return nil
	}
	start := len(in.passages)
	outcomes := in.simulate(input)
	for i := range outcomes {
		if o := &outcomes[i]; o.Permit {
			through := in.withPolicy(o.facts(input.Device), input)
			in.passages = append(in.passages, passage{o.Route, o.ByPrefix, through, o.Doubt})
		}
	}
	return slices.Clip(in.passages[start:])
}

// fillTracks sets the Tracks of an input, and reports whether they are all known. Other lookups
// that are pending do not count, so that the policy can be asked about in the same wave as they are.
func (in *inference) fillTracks(input *PolicyInput) bool {
	waitingBefore := in.waiting
	in.waiting = false
	input.Tracks = in.successfulTracks(input.Route.VRF)
	known := !in.waiting
	in.waiting = in.waiting || waitingBefore
	return known
}

// simulate returns what a policy does, or nothing if that is not known. The result is valid until the next call.
func (in *inference) simulate(input *PolicyInput) []Outcome {
	outcomes, err := in.simulator.Policy(in.outcomes[:0], *input)
	if !in.ok(err) {
		return nil
	}
	in.outcomes = outcomes
	return outcomes
}

func (o *Outcome) facts(device *Device) []Fact {
	all := facts(o.Config)
	for _, name := range o.Tracks {
		if track := device.Tracks[name]; track != nil {
			all = append(all, track)
		}
	}
	return all
}

// via returns what a passage rests on, along with other facts. Use it only for a passage that
// enters the graph, since it lists the passage's doubt as a gap.
func (in *inference) via(p passage, others ...Fact) []Fact {
	if p.doubt != "" {
		in.gap("%s", p.doubt)
	}
	return append(others, p.through...)
}

// admit returns the ways in which a RIB entry gets through a policy of its device, where only the
// verdict matters, each with the given facts added.
func (in *inference) admit(policy string, route *Route, others ...Fact) choice {
	var c choice
	for _, p := range in.passEntry(policy, route, "") {
		c.add(in.via(p, append([]Fact{route}, others...)...)...)
	}
	return c
}

// passEntry puts a RIB entry through a policy of its device. A policy sees the attributes of a BGP
// route in the main RIB, which Batfish shows only in the BGP RIB.
func (in *inference) passEntry(policy string, route *Route, into Family) []passage {
	input := PolicyInput{Device: route.VRF.Device, Policy: policy, Route: *route, Into: into}
	if policy != "" && route.RIB == MainRIB && route.Protocol.Family() == BGP {
		entries, err := in.network.Routes(BGPRIB, route.VRF, route.Prefix, Exact)
		if !in.ok(err) {
			return nil
		}
		entries = installedAs(entries, route)
		if len(entries) > 0 {
			input.Route = *entries[0]
		}
	}
	return in.pass(&input)
}

var testedPolicyRule = &rule[PolicyInput]{
	name:  "tested policy",
	doc:   "A route that a test put through a policy covers the clauses that it matched, whatever the verdict.",
	infer: inferTestedPolicy,
}

func inferTestedPolicy(in *inference, input PolicyInput) {
	if in.showsPolicies { // the route that went through it has its clauses
		return
	}
	var c choice
	for _, outcome := range in.simulate(&input) {
		c.add(in.via(passage{through: facts(outcome.Config), doubt: outcome.Doubt})...)
	}
	in.anyOf(c)
}
