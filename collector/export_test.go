package collector

import (
	"net/netip"
	"slices"

	"github.com/tidwall/gjson"

	"bfcov/collector/internal/fold"
	"bfcov/ifg"
)

// Unfolding returns a function that reads the folded rows of one answer.
func (n *Network) Unfolding() func(row string) ([]*ifg.Path, error) {
	var u unfolder
	return func(row string) ([]*ifg.Path, error) { return u.paths(n, fold.Read(gjson.Parse(row))) }
}

// Plan returns the scopes that would be asked for, to get some prefixes from every BGP RIB when
// some nodes have a range already.
func (n *Network) Plan(prefixes []netip.Prefix, fetched netip.Prefix, nodes ...string) (scopes []string) {
	s := &ribStore{network: n, rib: ifg.BGPRIB, known: map[string]*scopeSet{}}
	s.learn(scope{fetched, ifg.Within}, nodes...)
	wanted := map[scope]map[string]bool{}
	for _, prefix := range prefixes {
		for node := range n.devices {
			if w := (want{scope{prefix, ifg.Exact}, node}); !s.has(w) {
				if wanted[w.scope] == nil {
					wanted[w.scope] = map[string]bool{}
				}
				wanted[w.scope][node] = true
			}
		}
	}
	for _, r := range s.plan(wanted) {
		scopes = append(scopes, matchNames[r.match]+" "+r.prefix.String())
	}
	slices.Sort(scopes)
	return slices.Compact(scopes)
}
