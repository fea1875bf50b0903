package rib

import (
	"errors"
	"net/netip"
	"slices"
	"strings"
	"testing"

	"bfcov/ifg"
	"bfcov/internal/question"
)

// subnets returns consecutive /24s in 10.0.0.0/16.
func subnets(first, count int) []netip.Prefix {
	var all []netip.Prefix
	for third := first; third < first+count; third++ {
		all = append(all, netip.PrefixFrom(netip.AddrFrom4([4]byte{10, 0, byte(third), 0}), 24))
	}
	return all
}

func scopes(of func(netip.Prefix) scope, prefixes ...netip.Prefix) []scope {
	var all []scope
	for _, prefix := range prefixes {
		all = append(all, of(prefix))
	}
	return all
}

// blocks returns two hosts in each of some /8s.
func blocks(count int) []netip.Prefix {
	var all []netip.Prefix
	for first := 16; first < 16+count; first++ {
		all = append(all, hosts(netip.AddrFrom4([4]byte{byte(first)}).String(), 2)...)
	}
	return all
}

type planCase struct {
	name      string
	nodes     int
	mentioned []netip.Prefix
	// fetched is known on the first fetchedOn nodes, or on all if that is negative.
	fetched   string
	fetchedOn int
	rib       ifg.RIB
	wanted    []scope
	// wantedOn is the number of nodes that want each scope, counted from the last. It is all if 0.
	wantedOn int
	want     string
}

func (c planCase) run(t *testing.T) string {
	o := newOracle(c.nodes)
	r := o.ribs(t, c.mentioned)
	if c.fetchedOn < 0 {
		r.LearnEverywhere(c.rib, within(cidr(c.fetched)))
	} else if c.fetchedOn > 0 {
		r.LearnOn(o.network.Nodes[:c.fetchedOn], c.rib, within(cidr(c.fetched)))
	}
	first := 0
	if c.wantedOn > 0 {
		first = c.nodes - c.wantedOn
	}
	for node := first; node < c.nodes; node++ {
		for _, s := range c.wanted {
			_, err := r.Routes(c.rib, o.vrf(node), s.Prefix, s.Match)
			if err != nil && !errors.Is(err, ifg.ErrPending) {
				t.Fatal(err)
			}
		}
	}
	if err := r.Fetch(t.Context()); err != nil {
		t.Fatal(err)
	}
	return strings.ReplaceAll(o.questions(), c.rib.String()+" ", "")
}

func checkPlans(t *testing.T, cases []planCase) {
	for _, c := range cases {
		if got := c.run(t); got != c.want {
			t.Errorf("%s:\n got %s\nwant %s", c.name, got, c.want)
		}
	}
}

func each(format string, prefixes []netip.Prefix) string {
	var texts []string
	for _, prefix := range prefixes {
		texts = append(texts, strings.Replace(format, "%s", prefix.String(), 1))
	}
	slices.Sort(texts)
	return strings.Join(texts, ", ")
}

var leaves = scopes(exactly, subnets(18, 18)...)

func TestSmallRIBsAreFetchedWhole(t *testing.T) {
	checkPlans(t, []planCase{
		{name: "small", nodes: 3, mentioned: many[:700], wanted: leaves[:1], want: "LONGER_PREFIXES 0.0.0.0/0"},
		{name: "larger", nodes: 3, mentioned: many[:701], wanted: leaves[:1], want: "EXACT 10.0.18.0/24"},
		{name: "nothing wanted", nodes: 3, mentioned: many[:700]},
	})
}

func TestPrefixesShareARangeWhereThatIsCheaper(t *testing.T) {
	checkPlans(t, []planCase{
		{name: "few", nodes: 2, mentioned: many, wanted: leaves[:8], want: each("EXACT %s", subnets(18, 8))},
		{name: "more", nodes: 2, mentioned: many, wanted: leaves[:9], want: "LONGER_PREFIXES 10.0.16.0/20"},
		{
			name: "a range is asked of the nodes that want it", nodes: 5, mentioned: many, wanted: leaves, wantedOn: 2,
			want: "LONGER_PREFIXES 10.0.0.0/18 on 2 from r003",
		},
		{
			name: "a default route stays out", nodes: 2, mentioned: many,
			wanted: append(scopes(exactly, cidr("0.0.0.0/0")), leaves...),
			want:   "EXACT 0.0.0.0/0, LONGER_PREFIXES 10.0.0.0/18",
		},
		{
			name: "each of a few blocks has its range", nodes: 2, mentioned: many,
			wanted: scopes(exactly, blocks(8)...),
			want: "LONGER_PREFIXES 16.0.0.0/31, LONGER_PREFIXES 17.0.0.0/31, LONGER_PREFIXES 18.0.0.0/31, " +
				"LONGER_PREFIXES 19.0.0.0/31, LONGER_PREFIXES 20.0.0.0/31, LONGER_PREFIXES 21.0.0.0/31, " +
				"LONGER_PREFIXES 22.0.0.0/31, LONGER_PREFIXES 23.0.0.0/31",
		},
		{
			name: "more blocks share one", nodes: 2, mentioned: many, wanted: scopes(exactly, blocks(9)...),
			want: "LONGER_PREFIXES 16.0.0.0/4",
		},
		{ // 9 questions cost 2 * 9 * (700 + 100) rows
			name: "a range that costs the same", nodes: 100, mentioned: hosts("10.0.16.0", 144), wanted: leaves[:9],
			wantedOn: 1, want: "LONGER_PREFIXES 10.0.16.0/20 on 1 from r099",
		},
		{
			name: "a range that costs more", nodes: 100, mentioned: hosts("10.0.16.0", 145), wanted: leaves[:9],
			wantedOn: 1, want: each("EXACT %s", subnets(18, 9)),
		},
		{
			name: "covering routes come from outside the range too", nodes: 100, mentioned: hosts("10.0.16.0", 145),
			wanted: scopes(covering, subnets(18, 9)...),
			want:   "LONGER_PREFIXES 10.0.16.0/20, SHORTER_PREFIXES 10.0.16.0/20",
		},
		{
			name: "nothing is outside a whole RIB", nodes: 2, mentioned: many,
			wanted: scopes(covering, append(blocks(8), cidr("200.0.0.0/8"))...),
			want:   "LONGER_PREFIXES 0.0.0.0/0",
		},
	})
}

func TestRangesAvoidWhatMostNodesHave(t *testing.T) {
	const around = "LONGER_PREFIXES 10.0.16.0/21, LONGER_PREFIXES 10.0.32.0/22"
	checkPlans(t, []planCase{
		{name: "all", nodes: 4, mentioned: many, fetched: "10.0.24.0/21", fetchedOn: -1, wanted: leaves, want: around},
		{
			name: "most", nodes: 4, mentioned: many, fetched: "10.0.8.0/21", fetchedOn: 3, wanted: leaves,
			want: "LONGER_PREFIXES 10.0.16.0/20, LONGER_PREFIXES 10.0.32.0/22",
		},
		{
			name: "half", nodes: 4, mentioned: many, fetched: "10.0.8.0/21", fetchedOn: 2, wanted: leaves,
			want: "LONGER_PREFIXES 10.0.0.0/18",
		},
		{
			name: "the others ask for a range once", nodes: 4, mentioned: many, fetched: "10.0.0.0/18", fetchedOn: 3,
			wanted: leaves, want: "LONGER_PREFIXES 10.0.0.0/18 on 1 from r003",
		},
		{
			name: "a range elsewhere", nodes: 4, mentioned: many, fetched: "10.9.0.0/24", fetchedOn: -1, wanted: leaves,
			want: "LONGER_PREFIXES 10.0.0.0/18",
		},
	})
}

func TestLargeFetchesAreCut(t *testing.T) {
	links := hosts("10.0.0.0", 128)
	crowd := scopes(within, cidr("100.0.0.0/8"))
	checkPlans(t, []planCase{
		{
			name: "4000 rows", nodes: 40, mentioned: links[:100], wanted: scopes(exactly, links[:100]...),
			want: "LONGER_PREFIXES 10.0.0.0/25",
		},
		{
			name: "more rows are halved", nodes: 40, mentioned: links[:101], wanted: scopes(exactly, links[:101]...),
			want: "LONGER_PREFIXES 10.0.0.0/26, LONGER_PREFIXES 10.0.0.64/26",
		},
		{
			name: "pieces of 20,000 rows", nodes: 20, mentioned: many, rib: ifg.BGPRIB, wanted: crowd,
			want: "LONGER_PREFIXES 100.0.0.0/8 on 2 from r018, LONGER_PREFIXES 100.0.0.0/8 on 9 from r000, " +
				"LONGER_PREFIXES 100.0.0.0/8 on 9 from r009",
		},
		{
			name: "or of an eighth", nodes: 160, mentioned: many, rib: ifg.BGPRIB, wanted: crowd, wantedOn: 30,
			want: "LONGER_PREFIXES 100.0.0.0/8 on 10 from r150, LONGER_PREFIXES 100.0.0.0/8 on 20 from r130",
		},
		{
			name: "a whole main RIB too", nodes: 10, mentioned: many, wanted: []scope{question.WholeRIB},
			want: "LONGER_PREFIXES 0.0.0.0/0 on 1 from r009, LONGER_PREFIXES 0.0.0.0/0 on 9 from r000",
		},
		{
			name: "a range of a main RIB only at 150,000 rows", nodes: 70, mentioned: many, wanted: crowd,
			want: "LONGER_PREFIXES 100.0.0.0/8 on 2 from r068, LONGER_PREFIXES 100.0.0.0/8 on 68 from r000",
		},
		{
			name: "a small range expects four routes a prefix", nodes: 21, mentioned: many, rib: ifg.BGPRIB,
			wanted: scopes(within, cidr("100.0.0.0/24")),
			want:   "LONGER_PREFIXES 100.0.0.0/24 on 19 from r000, LONGER_PREFIXES 100.0.0.0/24 on 2 from r019",
		},
	})
}

func TestRangesAreNeverManyMoreThan32(t *testing.T) {
	all := hosts("10.0.0.0", 2048)
	asked := planCase{nodes: 128, mentioned: all, wanted: scopes(exactly, all...)}.run(t)
	if got := strings.Count(asked, "/26"); got != 32 {
		t.Errorf("asked %s, want 32 ranges of 64 hosts", asked)
	}
}

func TestPlainFetchesEachRIBWhole(t *testing.T) {
	o := newOracle(2)
	r := o.ribs(t, many)
	r.Plain()
	_, _ = r.Routes(ifg.EVPNRIB, o.vrf(0), many[0], ifg.Covering)
	_, _ = r.Backups(ifg.BGPRIB, o.vrf(0), many[0])
	_, _ = r.RoutesFrom("static", o.vrf(0), many[0])
	if err := r.Fetch(t.Context()); err != nil {
		t.Fatal(err)
	}
	const whole = " LONGER_PREFIXES 0.0.0.0/0"
	o.expectQuestions(t, "bgp"+whole+" backups, evpn"+whole+", main"+whole)
}

func TestCostsComeFromThePrefixesInTheModel(t *testing.T) {
	o := newOracle(2)
	for node := range 2 {
		link := &ifg.Interface{Addresses: []netip.Prefix{netip.PrefixFrom(many[node+2].Addr(), 31)}}
		o.vrf(node).Device.Interfaces = map[string]*ifg.Interface{"link": link}
	}
	o.vrf(0).BGP.Announcements = map[netip.Prefix][]*ifg.Announcement{cidr("8.0.0.0/8"): nil}
	o.vrf(1).BGP = nil
	o.vrf(1).Statics = map[netip.Prefix][]*ifg.StaticRoute{cidr("9.0.0.0/8"): nil}
	want := []netip.Prefix{cidr("8.0.0.0/8"), cidr("9.0.0.0/8"), cidr("100.0.0.2/31")}
	if got := newPlanner(o.network).mentioned(); !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
