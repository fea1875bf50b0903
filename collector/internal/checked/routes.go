package checked

// This file reads the checks of a table of routes.

import (
	"cmp"
	"slices"
	"strings"

	"bfcov/ifg"
	"bfcov/internal/locate"
	"bfcov/internal/question"
)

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
	tested := only[*ifg.Route](facts)
	if err != nil || len(tested) == 0 {
		return nil, err
	}
	all, err := a.rivals(tested[0])
	if column := a.check.Column; column != "" {
		return append(routeCells(tested, column, a.check.Values), unchanged(all, column)), err
	}
	// Another way shows no row in place of one that the test needs beside its rivals.
	if slices.ContainsFunc(all, func(r *ifg.Route) bool { return !slices.Contains(tested, r) }) {
		return []demand{itself(tested)}, err
	}
	demands := []demand{byAnyWay(facts...)}
	if askedOf(a.question).NarrowsProtocols() {
		demands = append(demands, unchanged(all, "Protocol"))
	}
	return demands, err
}

// rivals returns the routes of a route's table that the question shows for its prefix.
func (a *answer) rivals(r *ifg.Route) ([]*ifg.Route, error) {
	best, err := a.RIBs.Routes(r.RIB, r.VRF, r.Prefix, ifg.Exact)
	if r.RIB == ifg.MainRIB || askedOf(a.question).OnlyBest() {
		return best, err
	}
	backups, backupErr := a.RIBs.Backups(r.RIB, r.VRF, r.Prefix)
	return slices.Concat(best, backups), cmp.Or(err, backupErr)
}

// itself makes the demand of a route that another may replace only by the same next hop.
func itself(routes []*ifg.Route) demand {
	alike := alikeIn("Next_Hop", routes)
	return demand{anyOf: asFacts(routes), failsOver: true, alike: alike, collect: func(n *need, way []ifg.Fact) {
		n.avoidable = n.unnoticed
		n.presence(way)
	}}
}

// unchanged makes the demand of the lines without which some routes would come by another way, and
// differ in a column.
func unchanged(routes []*ifg.Route, column string) demand {
	alike := alikeIn(column, routes)
	return demand{anyOf: asFacts(routes), failsOver: true, alike: alike, collect: func(n *need, way []ifg.Fact) {
		if len(n.avoidable) == 0 {
			return
		}
		asItIs, byAnyWay := n.apart(), n.apart()
		asItIs.avoidable = n.unnoticed
		asItIs.presence(way)
		byAnyWay.presence(way)
		n.lines.addAll(asItIs.lines.less(byAnyWay.lines))
		n.ok(cmp.Or(asItIs.err, byAnyWay.err))
	}}
}

// alikeIn returns the test of whether a possible route shows in a column what one of some routes does.
func alikeIn(column string, routes []*ifg.Route) func(*ifg.Route) bool {
	same := func(r, other *ifg.Route) bool {
		switch aspects := routeColumns[column]; {
		case strings.HasPrefix(column, "Next_Hop") || column == "Received_From_IP":
			return r.SharesNextHop(other)
		case column == "Metric" && r.Protocol.Family() != ifg.BGP:
			return false
		case column == "Admin_Distance":
			return r.Protocol == other.Protocol
		case len(aspects) == 1:
			return valueOf(r, aspects[0]) == valueOf(other, aspects[0])
		}
		return true
	}
	return func(other *ifg.Route) bool {
		return slices.ContainsFunc(routes, func(r *ifg.Route) bool { return same(r, other) })
	}
}

func routeCells(routes []*ifg.Route, column string, values []string) (demands []demand) {
	for _, r := range routes {
		demands = append(demands, demand{anyOf: []ifg.Fact{r}, collect: func(n *need, way []ifg.Fact) {
			entry := withAttributes(r, way)
			for _, aspect := range routeColumns[column] {
				n.attribute(entry, aspect, values, way)
			}
		}})
	}
	return demands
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
