package checked

// This file turns a check of an answer into demands, by the kind of its question.

import (
	"errors"
	"slices"
	"strings"

	"bfcov/batfish"
	"bfcov/collector/internal/asked"
	"bfcov/ifg"
	"bfcov/internal/assertion"
	"bfcov/internal/locate"
	"bfcov/internal/question"
)

// An answer is a question with one check of its answer.
type answer struct {
	*Finder
	question batfish.Question
	check    assertion.Check
}

var errUnknownColumn = errors.New("bfcov cannot tell which lines decide it")

// A reader makes the demands of a check of some rows, or of one's cell.
type reader func(a *answer, rows []question.Row) ([]demand, error)

// readers is keyed by a question's class. One that covers something and is missing here is a gap.
var readers = map[string]reader{
	"RoutesQuestion":    routes,
	"LpmRoutesQuestion": routes,

	"TracerouteQuestion":                flows(false),
	"BidirectionalTracerouteQuestion":   flows(false),
	"SpecifiersReachabilityQuestion":    flows(true),
	"BidirectionalReachabilityQuestion": flows(true),

	"TestRoutePoliciesQuestion":       policyResults(false),
	"SearchRoutePoliciesQuestion":     policyResults(true),
	"TestFiltersQuestion":             filterResults(false),
	"SearchFiltersQuestion":           filterResults(true),
	"FindMatchingFilterLinesQuestion": filterLines,

	"BgpSessionStatusQuestion":         sessions,
	"BgpSessionCompatibilityQuestion":  sessions,
	"OspfSessionCompatibilityQuestion": edges,
	"EdgesQuestion":                    edges,
	"NodePropertiesQuestion":           nodeProperties,
	"NamedStructuresQuestion":          namedStructures,
}

func (a *answer) what() string {
	name := question.Name(a.question)
	switch {
	case a.check.Empty:
		return "that " + name + " is empty"
	case a.check.Column != "":
		return a.check.Column + " in " + name
	}
	return "a row of " + name
}

func (a *answer) demands() ([]demand, error) {
	kind := askedOf(a.question).Kind()
	covering := a.covering[question.Name(a.question)]
	if a.check.Empty {
		return a.emptiness(covering.Facts), nil
	}
	read := readers[kind]
	if columns, isProperties := propertyColumns[kind]; isProperties {
		read = properties(columns)
	}
	switch {
	case a.question.Reference != "":
		return nil, errors.New("bfcov cannot tell which lines a row of a comparison needs")
	case read == nil && covering.Covers == asked.CoversNothing:
		return nil, nil
	case read == nil:
		return nil, errUnknownColumn
	}
	rows := make([]question.Row, len(a.check.Rows))
	for i, text := range a.check.Rows {
		rows[i] = question.RowOf(question.Verbatim(text))
	}
	return read(a, rows)
}

// facts returns what some rows would test.
func (a *answer) facts(rows ...question.Row) (all []ifg.Fact, err error) {
	for _, row := range rows {
		facts, err := asked.Facts(a.State, askedOf(a.question).Query(), row)
		if err != nil {
			return nil, err
		}
		all = append(all, facts...)
	}
	return all, nil
}

func present(anyOf ...ifg.Fact) demand { return demand{anyOf: anyOf, collect: (*need).presence} }

// direct makes the demand of lines that need no graph.
func direct(collect func(*need)) []demand {
	return []demand{{collect: func(n *need, _ []ifg.Fact) { collect(n) }}}
}

// routeColumns gives what each column shows. The others show what the row's being there already needs.
var routeColumns = map[string][]locate.Aspect{
	"Local_Pref": {locate.LocalPref}, "Weight": {locate.Weight}, "Metric": {locate.Metric}, "Tag": {locate.Tag},
	"Communities": {locate.Communities}, "AS_Path": {locate.ASPath}, "Origin_Type": {locate.Origin},
	"Admin_Distance": {locate.Distance}, "Protocol": {locate.MetricType},
	// A route is where it points for having been preferred.
	"Next_Hop": preference, "Next_Hop_IP": preference, "Next_Hop_Interface": preference,
	"Received_From_IP": preference[1:], "Status": preference[1:],
}

var preference = []locate.Aspect{locate.NextHop, locate.LocalPref, locate.Weight}

func routes(a *answer, rows []question.Row) ([]demand, error) {
	facts, err := a.facts(rows...)
	if err != nil || a.check.Column == "" {
		return []demand{present(facts...)}, err
	}
	var demands []demand
	for _, r := range only[*ifg.Route](facts) {
		demands = append(demands, demand{anyOf: []ifg.Fact{r}, collect: func(n *need, way []ifg.Fact) {
			shown := withAttributes(r, way)
			for _, aspect := range routeColumns[a.check.Column] {
				n.attribute(shown, aspect, a.check.Values, way)
			}
		}})
	}
	return demands, nil
}

// withAttributes returns the BGP RIB's entry for a BGP route of the main RIB, which shows none.
func withAttributes(r *ifg.Route, way []ifg.Fact) *ifg.Route {
	for _, entry := range only[*ifg.Route](way) {
		installed := r.RIB == ifg.MainRIB && r.Protocol.Family() == ifg.BGP && entry.RIB == ifg.BGPRIB
		if installed && entry.VRF == r.VRF && entry.Prefix == r.Prefix {
			return entry
		}
	}
	return r
}

var arrivals = []string{"ACCEPTED", "DELIVERED_TO_SUBNET", "EXITS_NETWORK"}

// flows reads rows of traces. One of a search is there only for what becomes of its packet.
func flows(searched bool) reader {
	return func(a *answer, rows []question.Row) ([]demand, error) {
		facts, err := a.facts(rows...)
		paths := only[*ifg.Path](facts)
		column, part, _ := strings.Cut(a.check.Column, ".")
		if len(paths) > 0 && strings.HasSuffix(column, "_Traces") {
			forward := paths[0].Headers
			wantsForward := column == "Forward_Traces"
			paths = filter(paths, func(p *ifg.Path) bool { return (p.Headers == forward) == wantsForward })
		}
		var demands []demand
		switch {
		case part == "hops" || column == "TraceCount":
			for _, p := range paths {
				demands = append(demands, present(p))
			}
		case part == "arrival":
			demands = outcomes(paths)
		case part == "disposition" || column == "" && searched:
			demands = append(outcomes(paths), present(asFacts(paths)...))
		}
		return demands, err
	}
}

// outcomes makes the demands of packets that must arrive by any path, or must not by every one.
func outcomes(paths []*ifg.Path) (demands []demand) {
	type flow struct {
		from    *ifg.VRF
		headers string
	}
	arriving := map[flow]int{}
	for _, p := range paths {
		if !slices.Contains(arrivals, p.Disposition) {
			demands = append(demands, demand{anyOf: unrouted(p), collect: func(n *need, necessary []ifg.Fact) {
				n.denial(p)
				n.absence(necessary)
			}})
			continue
		}
		key := flow{p.From, p.Headers}
		if _, known := arriving[key]; !known {
			arriving[key] = len(demands)
			demands = append(demands, present())
		}
		demands[arriving[key]].anyOf = append(demands[arriving[key]].anyOf, p)
	}
	return demands
}

func asFacts[T ifg.Fact](items []T) []ifg.Fact {
	all := make([]ifg.Fact, len(items))
	for i, item := range items {
		all[i] = item
	}
	return all
}

// outputFields gives what each part of an Output_Route shows.
var outputFields = map[string]locate.Aspect{
	"localPreference": locate.LocalPref, "metric": locate.Metric, "tag": locate.Tag, "weight": locate.Weight,
	"communities": locate.Communities, "asPath": locate.ASPath, "nextHop": locate.NextHop,
}

func policyResults(searched bool) reader {
	return func(a *answer, rows []question.Row) ([]demand, error) {
		device, err := a.Model.Device(rows[0].Node())
		if err != nil || len(rows) > 1 {
			return nil, err
		}
		result := rows[0].PolicyResult()
		input := ifg.PolicyInput{
			Device: device.Device, Policy: result.Policy, Route: result.Input,
			Into: ifg.BGP, Import: !askedOf(a.question).Exports(), Traced: true,
		}
		return direct(func(n *need) { n.policyResult(input, a.check.Column, searched) }), nil
	}
}

func (n *need) policyResult(input ifg.PolicyInput, cell string, searched bool) {
	column, field, _ := strings.Cut(cell, ".")
	if column == "" && !searched {
		return
	}
	d := n.verdict(input)
	if column == "Trace" {
		n.decided(input, decision{matched: d.Config})
	}
	for name, aspect := range outputFields {
		changed := valueOf(&input.Route, aspect) != valueOf(&d.Route, aspect)
		if name == field || column == "Difference" && changed {
			n.setBy(input, aspect)
		}
	}
}

func filterResults(searched bool) reader {
	return func(a *answer, rows []question.Row) ([]demand, error) {
		facts, err := a.facts(rows[0])
		if err != nil || len(rows) > 1 || a.check.Column == "" && !searched {
			return nil, err
		}
		entries := only[*ifg.Element](facts)
		return direct(func(n *need) {
			n.entries(entries, rows[0].FilterVerdict().Permit)
			if a.check.Column == "Line_Content" || a.check.Column == "Trace" {
				for _, e := range entries {
					n.entry(e)
				}
			}
		}), nil
	}
}

func filterLines(a *answer, rows []question.Row) ([]demand, error) {
	facts, err := a.facts(rows[0])
	if len(rows) > 1 {
		return nil, err
	}
	return direct(func(n *need) {
		for _, e := range only[*ifg.Element](facts) {
			n.entry(e)
		}
	}), err
}

func edges(a *answer, rows []question.Row) ([]demand, error) {
	if len(rows) > 1 {
		facts, err := a.facts(rows...)
		return []demand{present(filter(facts, func(f ifg.Fact) bool { _, is := f.(*ifg.Element); return !is })...)}, err
	}
	facts, err := a.facts(rows[0])
	var demands []demand
	for _, fact := range facts {
		demands = append(demands, demand{anyOf: []ifg.Fact{fact}, collect: func(n *need, necessary []ifg.Fact) {
			n.presence(necessary)
			if iface, isInterface := fact.(*ifg.Interface); isInterface {
				n.address(iface, noAddress)
			}
		}})
	}
	return demands, err
}

// emptiness makes the demands of a question that proves something of a whole space, from what decides that.
func (a *answer) emptiness(facts []ifg.Fact) []demand {
	demands := outcomes(only[*ifg.Path](facts))
	onlyUnreachable := askedOf(a.question).ListsOnlyUnreachable()
	for _, fact := range facts {
		switch fact := fact.(type) {
		case *ifg.Absence:
			demands = append(demands, demand{anyOf: []ifg.Fact{fact}, collect: (*need).absence})
		case *ifg.Session:
			demands = append(demands, sessionDemand(fact, onlyUnreachable))
		case ifg.Adjacency:
			demands = append(demands, direct(func(n *need) { n.adjacency(fact) })...)
		case *ifg.Element:
			demands = append(demands, direct(func(n *need) { n.witness(fact, onlyUnreachable) })...)
		}
	}
	return demands
}

// witness needs an element that decides a part of a space, for which no one route or packet stands.
func (n *need) witness(e *ifg.Element, onlyUnreachable bool) {
	switch e.Kind {
	case ifg.KindACLEntry:
		n.entries([]*ifg.Element{e}, n.permits(e))
	case ifg.KindClause:
		n.declared(e)
		n.set([]*ifg.Element{e}, locate.Permits, locate.Denies)
	case ifg.KindBGPPeer:
		if !onlyUnreachable {
			n.take(n.text.nearest([]*ifg.Element{e}, anyLine, locate.RemoteAS))
			n.take(n.text.nearest([]*ifg.Element{e}, anyLine, locate.UpdateSource))
		}
	}
}
