package walker

import (
	"slices"
	"sync"

	"bfcov/ifg"
)

// A result is how a statement or a condition ended. The flags are those of Batfish's policy language.
type result struct{ value, exit, returned, fellThrough bool }

// A statement is a compiled statement or condition.
type statement func(*run) result

// A run is one route's way through a policy.
type run struct {
	device *Device
	input  ifg.PolicyInput
	output ifg.Route
	// intermediate holds what earlier clauses set, for the vendors whose later clauses can see it.
	intermediate                        *ifg.Route
	readIntermediate, writeIntermediate bool

	defaultAction, localDefault, inCall, inCallStatement, suppressed, tagSet bool
	defaultPolicy                                                            *Policy
	depth                                                                    int

	config   []*ifg.Element
	tracks   []string
	byPrefix bool
	guesses  []bool
	guessed  int
	doubts   map[string]bool

	// trial is set if some conditions are forced.
	trial *trial
}

// runs saves allocating one, which is large, for each of millions of walks.
var runs = sync.Pool{New: func() any { return &run{} }}

func newRun(d *Device, input *ifg.PolicyInput, guesses []bool) *run {
	r := runs.Get().(*run)
	*r = run{device: d, input: *input, output: input.Route, guesses: slices.Clone(guesses)}
	becomesBGP := input.Into == ifg.BGP && input.Route.RIB == ifg.MainRIB && input.Route.Origin == ""
	if becomesBGP {
		r.output.Attributes = ifg.Attributes{Origin: "incomplete", SourceProtocol: input.Route.Protocol, LocalPref: 100}
	}
	if input.Into == ifg.OSPF {
		r.output.Metric = 0
	}
	exporting := !input.Import && (input.Session != nil || input.Traced)
	if exporting {
		r.output.NextHop = ifg.NextHop{}
	}
	return r
}

// guess decides a condition that the walker does not understand.
func (r *run) guess(what string) bool {
	if r.doubts == nil {
		r.doubts = map[string]bool{}
	}
	r.doubts[what] = true
	if r.guessed == len(r.guesses) {
		r.guesses = append(r.guesses, false)
	}
	r.guessed++
	return r.guesses[r.guessed-1]
}

// visible returns the route whose attributes a match sees.
func (r *run) visible() *ifg.Route {
	if r.device.readsOutput {
		return &r.output
	}
	return r.beforeOutput()
}

// beforeOutput returns the input, or what earlier clauses made of it where those are seen.
func (r *run) beforeOutput() *ifg.Route {
	if r.readIntermediate && r.intermediate != nil {
		return r.intermediate
	}
	return &r.input.Route
}

// seesBGP reports whether a match sees the attributes of a BGP route.
func (r *run) seesBGP() bool { return r.visible().Origin != "" || r.readIntermediate }

var noSession ifg.Session

// session is never nil.
func (r *run) session() *ifg.Session {
	if r.input.Session == nil {
		return &noSession
	}
	return r.input.Session
}

// set changes the route that results.
func (r *run) set(change func(*ifg.Route)) result {
	change(&r.output)
	if r.writeIntermediate {
		change(r.intermediate)
	}
	return result{}
}

func (r *run) cover(elements []*ifg.Element) { r.config = append(r.config, elements...) }

// block runs statements until one leaves.
func (r *run) block(statements []statement) result {
	for _, s := range statements {
		if ended := s(r); ended.exit || ended.returned {
			return ended
		}
	}
	return result{fellThrough: true}
}

// call runs a policy. An undefined one, which is nil, rejects.
func (p *Policy) call(r *run) result {
	// A chain of continue clauses nests one call for each; a loop of calls would nest for ever.
	const deepest = 5000
	if p == nil || r.depth > deepest {
		return result{}
	}
	r.cover(p.entered)
	r.depth++
	ended := r.block(p.body)
	r.depth--
	if ended.exit {
		return ended
	}
	if !ended.returned {
		ended.value = r.defaultAction
	}
	ended.returned = false
	return ended
}

// evaluate runs a policy as a condition.
func (p *Policy) evaluate(r *run) result {
	inCall, localDefault := r.inCall, r.localDefault
	r.inCall = true
	ended := p.call(r)
	r.inCall, r.localDefault = inCall, localDefault
	return ended
}
