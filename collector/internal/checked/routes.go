package checked

// This file reads the checks of a table of routes.

import (
	"cmp"
	"slices"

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
	best, standIns, err := a.succession(tested[0])
	if column := a.check.Column; column != "" {
		demands := routeCells(tested, column, a.check.Values)
		if slices.ContainsFunc(standIns, func(other standIn) bool { return other.differsIn(column, tested[0]) }) {
			demands = append(demands, present(asFacts(best)...))
		}
		return demands, err
	}
	// A stand-in takes over only once all the best routes are gone.
	if !slices.ContainsFunc(best, func(r *ifg.Route) bool { return !slices.Contains(tested, r) }) {
		for _, other := range standIns {
			facts = append(facts, other.fact)
		}
	}
	return []demand{present(facts...)}, err
}

// A standIn is a route that the main RIB would hold if it lost the best ones.
type standIn struct {
	fact ifg.Fact
	ifg.Route
}

func (s standIn) differsIn(column string, r *ifg.Route) bool {
	switch column {
	case "Protocol", "Admin_Distance":
		return s.Protocol != r.Protocol
	case "Metric":
		return s.Metric != r.Metric
	case "Tag":
		return s.Tag != r.Tag
	}
	return true
}

// succession returns the best routes for a route's prefix, and the floating static and BGP routes
// that the question would show in their place. Batfish does not show an IGP's longer ways.
func (a *answer) succession(r *ifg.Route) (best []*ifg.Route, standIns []standIn, err error) {
	sought, _ := askedOf(a.question).SoughtRoutes()
	if r.RIB != ifg.MainRIB || sought == nil || r.Protocol.Family() == ifg.Connected {
		return nil, nil, nil
	}
	best, err = a.RIBs.Routes(ifg.MainRIB, r.VRF, r.Prefix, ifg.Exact)
	for _, static := range r.VRF.Statics[r.Prefix] {
		if static.Admin > r.Admin && len(static.Config) > 0 {
			standIns = append(standIns, standIn{static.Config[0], ifg.Route{Protocol: "static"}})
		}
	}
	if r.VRF.BGP != nil {
		uninstalled, bestErr := a.RIBs.Routes(ifg.BGPRIB, r.VRF, r.Prefix, ifg.Exact)
		backups, backupErr := a.RIBs.Backups(ifg.BGPRIB, r.VRF, r.Prefix)
		err = cmp.Or(err, bestErr, backupErr)
		if r.Protocol.Family() != ifg.BGP {
			backups = slices.Concat(uninstalled, backups)
		}
		for _, backup := range filter(backups, func(b *ifg.Route) bool { return b.ReceivedFrom.IsValid() }) {
			standIns = append(standIns, standIn{backup, *backup})
		}
	}
	isShown := func(s standIn) bool { return sought.Family == "" || s.Protocol.Family() == sought.Family }
	return best, filter(standIns, isShown), err
}

func routeCells(routes []*ifg.Route, column string, values []string) (demands []demand) {
	for _, r := range routes {
		demands = append(demands, demand{anyOf: []ifg.Fact{r}, collect: func(n *need, way []ifg.Fact) {
			shown := withAttributes(r, way)
			for _, aspect := range routeColumns[column] {
				n.attribute(shown, aspect, values, way)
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
