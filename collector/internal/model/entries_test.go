package model_test

import (
	"fmt"
	"testing"

	"bfcov/ifg"
)

func TestSplittingMakesAnElementOfEachEntry(t *testing.T) {
	n := network(t)
	equal(t, "split at first", n.ListsSplit, false)
	n.SplitLists()
	equal(t, "split", n.ListsSplit, true)
	var got []string
	for _, e := range n.Elements {
		if e.Kind == ifg.KindPrefixList || e.Kind == ifg.KindCommunityList {
			got = append(got, fmt.Sprintf("%s %s%v list=%s dead=%v", e, e.File, e.Lines, e.List, e.Dead))
		}
	}
	equal(t, "lists", got, []string{
		"prefix-list TWO on bgp configs/bgp.cfg[35] list= dead=false",
		"prefix-list ONE on bgp configs/bgp.cfg[38] list= dead=false",
		"prefix-list TWO deny 198.18.0.0/24 on bgp configs/bgp.cfg[36] list=TWO dead=false",
		"prefix-list TWO permit 198.18.0.0/15 le 24 on bgp configs/bgp.cfg[37] list=TWO dead=false",
		"community-list SPARE permit 65001:1 on bgp configs/bgp.cfg[39] list=SPARE dead=true",
		"community-list SPARE deny 65001:2 on bgp configs/bgp.cfg[40] list=SPARE dead=true",
		"prefix-list LANS 10.4.0.0/24 on junos configs/junos.set[45] list=LANS dead=false",
		"prefix-list LANS 10.4.1.0/24 on junos configs/junos.set[46] list=LANS dead=false",
		"prefix-list LANS on nxos configs/nxos.cfg[37] list= dead=true",
	})
	entries := n.Devices["bgp"].Named(ifg.KindPrefixList, "TWO")[0].Entries
	equal(t, "prefixes", fmt.Sprint(entries[0].Prefix, entries[1].Prefix), "198.18.0.0/24 198.18.0.0/15")
}

func TestAFilterUsesAllEntriesOfAListAndAClauseNone(t *testing.T) {
	n := network(t)
	n.SplitLists()
	term := n.Devices["junos"].Named(ifg.KindACLEntry, "STEER LAN")[0]
	const all = "[prefix-list LANS, prefix-list LANS 10.4.0.0/24, prefix-list LANS 10.4.1.0/24]"
	equal(t, "a filter's term", names(term.Uses), all)
	clause := n.Devices["bgp"].Named(ifg.KindClause, "IN 10")[0]
	equal(t, "a clause", names(clause.Uses), "[prefix-list TWO]")
}
