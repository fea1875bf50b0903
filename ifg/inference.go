package ifg

import (
	"errors"
	"fmt"
	"net/netip"
)

// A worker makes one inference after another. Its lists are reused, since each item holds a route.
type worker struct {
	network   Network
	simulator Simulator
	// showsPolicies makes each run of a policy a fact of its own.
	showsPolicies bool
	// failovers is set for a graph in which routes fail over.
	failovers *failovers

	passages []passage
	outcomes []Outcome
	arrived  []arrival
}

// An inference is one application of a rule. A rule is written as if all data were at hand: when
// a lookup is pending it returns nothing, the result is thrown away, and the rule runs again later.
type inference struct {
	*worker

	all     []Fact
	choices []choice
	gaps    []string
	waiting bool
	// failed is set once a lookup has failed, which explains any gap that follows.
	failed bool
}

func (in *inference) infer(fact Fact) {
	if in.failovers == nil || !in.failsOver(fact) {
		in.apply(fact)
	}
}

func (in *inference) apply(fact Fact) {
	r := findRule(fact)
	if r == nil {
		in.gap("bfcov has no rule for it")
		return
	}
	r.apply(in, fact)
}

// A choice holds alternatives. Any one will do, and each needs all its facts.
type choice [][]Fact

// add adds an alternative that needs all the given facts.
func (c *choice) add(all ...Fact) { *c = append(*c, all) }

// need makes the fact depend on each of the given ones.
func (in *inference) need(all ...Fact) { in.all = append(in.all, all...) }

// anyOf makes the fact depend on a choice, and reports whether there was anything to choose from.
func (in *inference) anyOf(c choice) bool {
	if len(c) == 1 {
		in.need(c[0]...)
	} else if len(c) > 1 {
		in.choices = append(in.choices, c)
	}
	return len(c) > 0
}

// settled is anyOf, except that it also holds while data is missing. It keeps a rule from going on
// to a fallback, and asking Batfish for it, before the first attempt has been judged.
func (in *inference) settled(c choice) bool { return in.anyOf(c) || in.waiting || in.failed }

// oneOf is anyOf for a choice that must not be empty.
func (in *inference) oneOf(c choice, otherwise string, args ...any) {
	if !in.anyOf(c) {
		in.gap(otherwise, args...)
	}
}

func (in *inference) gap(format string, args ...any) {
	if !in.waiting && !in.failed {
		in.gaps = append(in.gaps, fmt.Sprintf(format, args...))
	}
}

// ok notes the error of a lookup, and reports whether there was none.
func (in *inference) ok(err error) bool {
	if errors.Is(err, ErrPending) {
		in.waiting = true
	} else if err != nil {
		in.gap("%v", err)
		in.failed = true
	}
	return err == nil
}

// connects reports whether a connection's packets arrive both ways.
func (in *inference) connects(c Connection) bool {
	forward, reverse, err := in.simulator.Connect(c)
	return in.ok(err) && len(forward) > 0 && len(reverse) > 0
}

func (in *inference) routes(rib RIB, vrf *VRF, prefix netip.Prefix, match Match) []*Route {
	routes, err := in.network.Routes(rib, vrf, prefix, match)
	in.ok(err)
	return routes
}

func (in *inference) backups(rib RIB, vrf *VRF, prefix netip.Prefix) []*Route {
	routes, err := in.network.Backups(rib, vrf, prefix)
	in.ok(err)
	return routes
}

func facts[T Fact](items []T) []Fact {
	all := make([]Fact, len(items))
	for i, item := range items {
		all[i] = item
	}
	return all
}

// each is the choice of any one item.
func each[T Fact](items []T) choice {
	c := make(choice, len(items))
	for i, item := range items {
		c[i] = []Fact{item}
	}
	return c
}
