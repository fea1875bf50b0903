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
		return a.emptiness(covering)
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

// present makes the demand of facts as they are, and byAnyWay of those or of others in their place.
func present(anyOf ...ifg.Fact) demand { return demand{anyOf: anyOf, collect: (*need).presence} }

func byAnyWay(anyOf ...ifg.Fact) demand {
	return demand{anyOf: anyOf, failsOver: true, collect: (*need).presence}
}

// direct makes the demand of lines that need no graph.
func direct(collect func(*need)) []demand {
	return []demand{{collect: func(n *need, _ []ifg.Fact) { collect(n) }}}
}

func arrives(p *ifg.Path) bool {
	return slices.Contains([]string{"ACCEPTED", "DELIVERED_TO_SUBNET", "EXITS_NETWORK"}, p.Disposition)
}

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
			demands = outcomes(paths)
			if stopped := filter(paths, func(p *ifg.Path) bool { return !arrives(p) }); len(stopped) > 0 {
				demands = append(demands, present(asFacts(paths)...))
			}
		}
		return append(demands, a.start(paths, searched)...), err
	}
}

// outcomes makes the demands of packets that must arrive by any path, or must not by every one.
func outcomes(paths []*ifg.Path) (demands []demand) {
	type flow struct {
		from    *ifg.VRF
		headers string
	}
	var flows []flow
	arriving := map[flow][]*ifg.Path{}
	for _, p := range paths {
		if !arrives(p) {
			demands = append(demands, demand{anyOf: unrouted(p), collect: func(n *need, necessary []ifg.Fact) {
				n.denial(p)
				n.absence(necessary)
			}})
			continue
		}
		key := flow{p.From, p.Headers}
		if _, known := arriving[key]; !known {
			flows = append(flows, key)
		}
		arriving[key] = append(arriving[key], p)
	}
	for _, key := range flows {
		demands = append(demands, arrival(arriving[key]))
	}
	return demands
}

func arrival(paths []*ifg.Path) demand {
	return demand{anyOf: asFacts(paths), failsOver: true, collect: func(n *need, necessary []ifg.Fact) {
		n.presence(necessary)
		if len(paths) > 1 {
			n.lines.addAll(n.commonFilters(paths))
		}
	}}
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
		input, err := a.policyInput(rows[0])
		if err != nil || len(rows) > 1 {
			return nil, err
		}
		return direct(func(n *need) { n.policyResult(input, a.check.Column, searched) }), nil
	}
}

func (a *answer) policyInput(row question.Row) (ifg.PolicyInput, error) {
	device, err := a.Model.Device(row.Node())
	if err != nil {
		return ifg.PolicyInput{}, err
	}
	result := row.PolicyResult()
	return ifg.PolicyInput{
		Device: device.Device, Policy: result.Policy, Route: result.Input,
		Into: ifg.BGP, Import: !askedOf(a.question).Exports(), Traced: true,
	}, nil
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
			verdict := rows[0].FilterVerdict()
			packet := question.ReadHeaders(verdict.Flow.Packet().Headers())
			n.entries(entries, verdict.Permit, &packet)
			if a.check.Column == "Line_Content" || a.check.Column == "Trace" {
				for _, e := range ofKind(entries, ifg.KindACLEntry) {
					n.entry(e, &packet)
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
			n.entry(e, nil)
		}
	}), err
}

func edges(a *answer, rows []question.Row) ([]demand, error) {
	if len(rows) > 1 {
		facts, err := a.facts(rows...)
		isElement := func(fact ifg.Fact) bool {
			_, is := fact.(*ifg.Element)
			return is
		}
		return []demand{byAnyWay(slices.DeleteFunc(facts, isElement)...)}, err
	}
	facts, err := a.facts(rows[0])
	var demands []demand
	for _, fact := range facts {
		d := byAnyWay(fact)
		d.collect = func(n *need, way []ifg.Fact) {
			n.presence(way)
			if iface, isInterface := fact.(*ifg.Interface); isInterface {
				n.address(iface, noAddress)
			}
		}
		demands = append(demands, d)
	}
	return demands, err
}
