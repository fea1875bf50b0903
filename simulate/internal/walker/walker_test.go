package walker

// This file tests, on recorded models, what testRoutePolicies cannot be asked.

import (
	"fmt"
	"strings"
	"testing"

	"bfcov/ifg"
)

const (
	redistribution = "ios ~BGP_REDISTRIBUTION_POLICY:default~"
	intoOSPF       = "ios ~OSPF_EXPORT_POLICY:default:1~"
	listImport     = "ios ~BGP_PEER_IMPORT_POLICY:default:192.0.2.2~"
	aclImport      = "ios ~BGP_PEER_IMPORT_POLICY:default:192.0.2.3~"
	chainImport    = "junos ~BGP_PEER_IMPORT_POLICY:default:203.0.113.2/32~"
)

func TestOnlyDefinedPoliciesExist(t *testing.T) {
	ios := policies(t).walkers["ios"]
	equal(t, "P-PATH is defined", ios.Defines("P-PATH"), true)
	equal(t, "p-path is defined", ios.Defines("p-path"), false)
	equal(t, "an undefined policy", ios.Policy("p-path"), nil)
	first := ios.Policy("P-PATH")
	equal(t, "a policy asked for again", ios.Policy("P-PATH"), first)
}

func TestOnlyIOSXRIsUntraced(t *testing.T) {
	for name, d := range policies(t).walkers {
		equal(t, name, d.Untraced(), name == "xr")
	}
}

func TestTraits(t *testing.T) {
	n := policies(t)
	for name, want := range map[string]Traits{
		"ios STATIC":       Clauses,
		"ios P-PREFIX":     Clauses | Prefix,
		"ios P-LOOKAHEAD":  Clauses | ASPath,
		"ios P-DELETE":     Clauses | Communities,
		"ios P-WEIGHT":     Clauses | Numbers,
		"ios P-HOP":        Clauses | NextHop,
		"ios P-PEER":       Clauses | NextHop | SessionAddress,
		"ios REPLACE":      Clauses | ASPath | MatchesEBGP,
		listImport:         Lists | Prefix,
		aclImport:          Lists | Prefix,
		redistribution:     Prefix | Numbers,
		"eos P-AUTO":       Clauses | ASPath | SessionAS,
		"frr P-CALL":       Clauses | Communities | Numbers,
		"nxos INTERFACE":   Clauses | Context,
		"nxos UNCHANGED":   Clauses | NextHop | Context,
		"junos P-SELF":     Clauses | NextHop | SessionAddress,
		"junos P-NEIGHBOR": Clauses | PeerAddress,
		"junos P-HOP":      Clauses | NextHop,
		"junos P-GROUP":    Clauses | ASPath,
		"junos TRACK":      Clauses | Context,
		chainImport:        Clauses | Communities | Numbers,
		"xr DROPPING":      Numbers,
		"xr P-PREPEND":     ASPath,
	} {
		equal(t, name, n.policy(t, name).Traits, want)
	}
}

func TestAnyAsksForOneOfSomeTraits(t *testing.T) {
	for _, trait := range []Traits{SessionAddress, SessionAS, PeerAddress} {
		equal(t, "a trait of the session", (trait | Prefix).Any(Session), true)
	}
	equal(t, "the other traits", (Everything &^ SessionAddress &^ SessionAS &^ PeerAddress).Any(Session), false)
	equal(t, "everything", Clauses.Any(Everything) && Context.Any(Everything), true)
}

func TestClassIsEqualOnlyForPoliciesThatBehaveAlike(t *testing.T) {
	n := policies(t)
	for _, c := range []struct {
		why, one, other string
		same            bool
	}{
		{"another file and device", "ios TWINNED", "twin TWINNED", true},
		{"another body", "ios P-WEIGHT", "twin P-WEIGHT", false},
		{"another list of the same name", "ios P-PATH", "twin P-PATH", false},
		{"another callee", "eos P-MORE", "eos P-LESS", false},
		{"another name", "ios ~suppress~rp~summary-only~",
			"ios ~EIGRP_IMPORT_POLICY_default_1_GigabitEthernet0/0~", true},
		{"another vendor", "ios ~RESOLUTION_POLICY~", "nxos ~RESOLUTION_POLICY~", false},
	} {
		equal(t, c.why, n.policy(t, c.one).Class() == n.policy(t, c.other).Class(), c.same)
	}
}

func TestRedistributionMakesABGPRoute(t *testing.T) {
	n := policies(t)
	for _, c := range []struct {
		protocol         ifg.Protocol
		prefix, origin   string
		permit, byPrefix bool
	}{
		{"connected", "10.1.0.0/16", "incomplete", true, false},
		{"static", "10.1.0.0/16", "igp", true, true},
		{"static", "10.1.0.0/17", "incomplete", false, false},
		{"connected", "0.0.0.0/0", "incomplete", false, false},
	} {
		route := mainRoute(c.protocol, c.prefix)
		got := n.only(t, redistribution, ifg.PolicyInput{Route: route, Into: ifg.BGP})
		route.Attributes = ifg.Attributes{Origin: c.origin, SourceProtocol: c.protocol, LocalPref: 100, Weight: 32768}
		subject := fmt.Sprint(c.protocol, " ", c.prefix)
		equal(t, subject, got.Route, route)
		equal(t, subject+" is permitted", got.Permit, c.permit)
		equal(t, subject+" is let in by its prefix", got.ByPrefix, c.byPrefix)
	}
}

func TestByPrefixIsOnlyForTheOutermostGeneratedPolicy(t *testing.T) {
	n := policies(t)
	for name, prefix := range map[string]string{"xr P-INLINE": "10.1.0.0/16", listImport: "10.1.0.0/16"} {
		got := n.only(t, name, ifg.PolicyInput{Route: bgpRoute(prefix)})
		equal(t, name, got.Permit && !got.ByPrefix, true)
	}
	got := n.only(t, "ios ~RESOLUTION_POLICY~", ifg.PolicyInput{Route: bgpRoute("10.0.0.0/8")})
	equal(t, "a route outside the prefixes", got.Permit && !got.ByPrefix, true)
}

func TestOSPFTakesOnlyClassfulRoutesWithoutSubnets(t *testing.T) {
	n := policies(t)
	for prefix, want := range map[string]bool{
		"10.0.0.0/8": true, "10.0.0.0/9": false, "172.16.0.0/16": true, "172.16.0.0/17": false,
		"192.0.2.0/24": true, "192.0.2.0/25": false, "224.0.0.0/4": false,
	} {
		got := n.only(t, intoOSPF, ifg.PolicyInput{Route: mainRoute("static", prefix), Into: ifg.OSPF})
		equal(t, prefix, got.Permit, want)
	}
}

func TestTheMetricTypeIsSetOnlyIntoOSPF(t *testing.T) {
	n := policies(t)
	for into, protocol := range map[ifg.Family]ifg.Protocol{ifg.OSPF: "ospfE1", "": "connected"} {
		got := n.only(t, intoOSPF, ifg.PolicyInput{Route: mainRoute("connected", "10.0.0.0/30"), Into: into})
		want := mainRoute(protocol, "10.0.0.0/30")
		want.Metric = 30
		equal(t, string(protocol), got.Route, want)
	}
}

func TestVerdictsOnRoutesThatAreNotBGP(t *testing.T) {
	n := policies(t)
	blue := &ifg.VRF{Name: "BLUE"}
	red := &ifg.VRF{Name: "RED"}
	n.Device("junos").Interfaces["lo0.0"].VRF = red
	const eigrpExport = "ios ~EIGRP_EXPORT_POLICY_default_1_GigabitEthernet0/0~"
	for _, c := range []struct {
		policy string
		route  ifg.Route
		want   bool
	}{
		{"ios STATIC", ifg.Route{Protocol: "static"}, true},
		{"ios STATIC", ifg.Route{Protocol: "connected"}, false},
		{eigrpExport, ifg.Route{Protocol: "eigrpEX"}, true},
		{"nxos INTERFACE", ifg.Route{NextHop: ifg.NextHop{Interface: "loopback0"}}, true},
		{"nxos INTERFACE", ifg.Route{NextHop: ifg.NextHop{Interface: "loopback1"}}, false},
		{"junos INSTANCE", ifg.Route{VRF: red}, true},
		{"junos INSTANCE", ifg.Route{VRF: blue}, false},
		{"junos INSTANCE", ifg.Route{Protocol: "connected"}, false},
		{"junos INSTANCE", ifg.Route{VRF: blue, Protocol: "connected", NextHop: ifg.NextHop{Interface: "lo0.0"}}, true},
		{"junos INSTANCE", ifg.Route{VRF: blue, Protocol: "static", NextHop: ifg.NextHop{Interface: "lo0.0"}}, false},
		// It has no AS path, not even the empty one that a BGP route would match with.
		{"junos P-ENDS", ifg.Route{Protocol: "static"}, false},
		{"junos P-NEIGHBOR", ifg.Route{Protocol: "static"}, false},
	} {
		got := n.only(t, c.policy, ifg.PolicyInput{Route: c.route})
		equal(t, fmt.Sprintf("%s on %#v", c.policy, c.route), got.Permit, c.want)
	}
}

func TestOnlyATrackThatSucceedsIsReliedOn(t *testing.T) {
	n := policies(t)
	for tracks, want := range map[string]string{
		"~CONDITION~UP\n":    "true [~CONDITION~UP]",
		"1\n~CONDITION~UP\n": "true [~CONDITION~UP]",
		"~CONDITION~UPPER\n": "false []",
		"X~CONDITION~UP\n":   "false []",
		"":                   "false []",
	} {
		got := n.only(t, "junos TRACK", ifg.PolicyInput{Tracks: tracks})
		equal(t, tracks, fmt.Sprint(got.Permit, got.Tracks), want)
	}
}

func TestNextHops(t *testing.T) {
	n := policies(t)
	for _, c := range []struct {
		why, policy string
		input       ifg.PolicyInput
		want        string
	}{
		{"import", "ios P-WEIGHT", ifg.PolicyInput{Session: external, Import: true}, "9.9.9.9"},
		{"no session", "ios P-WEIGHT", ifg.PolicyInput{}, "9.9.9.9"},
		{"export", "ios P-WEIGHT", ifg.PolicyInput{Session: external}, "invalid IP"},
		{"a test's export", "ios P-WEIGHT", ifg.PolicyInput{Traced: true}, "invalid IP"},
		{"not into BGP", "ios P-HOP", ifg.PolicyInput{Into: ifg.OSPF}, "9.9.9.9"},
		{"self with no session", "junos P-SELF", ifg.PolicyInput{Into: ifg.BGP}, "9.9.9.9"},
		{"the peer with no session", "ios P-PEER", ifg.PolicyInput{Into: ifg.BGP}, "9.9.9.9"},
		{"unchanged on eBGP", "nxos UNCHANGED", ifg.PolicyInput{Into: ifg.BGP, Session: external}, "9.9.9.9"},
		{"unchanged on iBGP", "nxos UNCHANGED", ifg.PolicyInput{Into: ifg.BGP, Session: internal}, "invalid IP"},
	} {
		c.input.Route = bgpRoute("10.0.0.0/8")
		c.input.Route.NextHop.IP = ip("9.9.9.9")
		equal(t, c.why, n.only(t, c.policy, c.input).Route.NextHop.IP.String(), c.want)
	}
}

func TestAListOutsideAClauseCountsWhateverItDecides(t *testing.T) {
	n := policies(t)
	for policy, want := range map[string]string{listImport: "TENS", "ios P-PREFIX": ""} {
		got := n.only(t, policy, ifg.PolicyInput{Route: bgpRoute("8.0.0.0/8")})
		equal(t, policy, names(got.Config), want)
	}
	got := n.only(t, "nxos P-REGEX", ifg.PolicyInput{Route: bgpRoute("8.0.0.0/8")})
	equal(t, "the list of a clause that does not match", names(got.Config), "")
}

func TestBranchesOfIOSXR(t *testing.T) {
	n := policies(t)
	for _, c := range []struct {
		policy, prefix string
		metric         int64
		want           string
	}{
		{"NEGATED", "8.0.0.0/8", 0, "NEGATED, NEGATED if 1"},
		{"NEGATED", "10.1.0.0/16", 10, "LOW, NEGATED, NEGATED after 1, NEGATED if 2"},
		{"NEGATED", "10.1.0.0/16", 0, "LOW, NEGATED, NEGATED after 1, NEGATED after 2, NEGATED else 2"},
		// The condition on an undefined set is not in the model, and counts with the policy.
		{"DROPPED", "10.1.0.0/16", 0, "DROPPED, DROPPED after 1, DROPPED if 1, DROPPED if 2"},
		{"DROPPED", "8.0.0.0/8", 0, "DROPPED, DROPPED after 1, DROPPED after 2, DROPPED if 1"},
		{"P-APPLY", "8.0.0.0/8", 0, "DROPPING, DROPPING after 1, P-APPLY"},
	} {
		route := bgpRoute(c.prefix)
		route.Metric = c.metric
		got := n.only(t, "xr "+c.policy, ifg.PolicyInput{Route: route})
		equal(t, fmt.Sprint(c.policy, " ", c.prefix, " ", c.metric), names(got.Config), c.want)
	}
}

func TestWithEveryConditionDroppedAllBranchesCountWithThePolicy(t *testing.T) {
	got := branches{}.align(policies(t).Device("xr"), "DROPPED")
	equal(t, "the clauses", names(got), "DROPPED, DROPPED after 1, DROPPED after 2, DROPPED if 1, DROPPED if 2")
}

func TestWithNoConditionDroppedTheyPairByOrder(t *testing.T) {
	conditions := branches{{sets: []string{"RENAMED"}}, {sets: []string{"RENAMED"}}}
	equal(t, "the policy", names(conditions.align(policies(t).Device("xr"), "NEGATED")), "NEGATED")
	equal(t, "the second branch", names(conditions[1].then), "NEGATED if 2")
}

func TestReplacingASNumbersIsADoubtOnTheSessionsThatItAppliesTo(t *testing.T) {
	n := policies(t)
	outcomes := n.walk(t, "ios REPLACE", ifg.PolicyInput{Session: external})
	equal(t, "outcomes", len(outcomes), 2)
	equal(t, "doubt", outcomes[1].Doubt,
		"policy REPLACE on ios depends on what bfcov cannot evaluate: ReplaceAsesInAsSequence")
	n.only(t, "ios REPLACE", ifg.PolicyInput{Session: internal})
	n.only(t, "ios REPLACE", ifg.PolicyInput{})
}

func TestMatchingFindsTheEntryThatDecides(t *testing.T) {
	n := policies(t)
	n.SplitLists()
	for _, c := range []struct {
		list          string
		kind          ifg.Kind
		subject, want string
	}{
		{"ios TENS", ifg.KindPrefixList, "10.1.2.0/24", "TENS deny 10.1.2.0/24"},
		{"ios TENS", ifg.KindPrefixList, "10.1.3.0/24", "TENS permit 10.0.0.0/8 ge 16 le 24"},
		{"ios TENS", ifg.KindPrefixList, "10.1.3.0/25", "TENS deny 10.0.0.0/8 ge 25"},
		{"ios TENS", ifg.KindPrefixList, "10.0.0.0/15", ""},
		{"junos LOW", ifg.KindPrefixList, "10.1.0.0/16", "LOW 10.1.0.0/16"},
		{"junos LOW", ifg.KindPrefixList, "172.17.0.0/16", "LOW 172.16.0.0/12"},
		{"ios 1", ifg.KindASPathList, "100 666", "1 deny _666_"},
		{"ios 1", ifg.KindASPathList, "100 200", "1 permit ^100_"},
		{"ios 1", ifg.KindASPathList, "200", ""},
		{"ios PAIRS", ifg.KindCommunityList, "1:1 2:2 3:3", "PAIRS deny 3:3"},
		{"ios PAIRS", ifg.KindCommunityList, "1:1 2:2", "PAIRS permit 1:1 2:2"},
		{"ios PAIRS", ifg.KindCommunityList, "1:1", ""},
	} {
		node, name, _ := strings.Cut(c.list, " ")
		list := n.Device(node).Elements[ifg.Key{Kind: c.kind, Name: name}][0]
		route := ifg.Route{Attributes: ifg.Attributes{ASPath: c.subject, Communities: c.subject}}
		if c.kind == ifg.KindPrefixList {
			route = bgpRoute(c.subject)
		}
		equal(t, c.list+" on "+c.subject, names(n.walkers[node].Matching(list, route)), c.want)
	}
}

func TestMatchingGivesAllTheEntriesThatItCannotTellApart(t *testing.T) {
	ios := policies(t).walkers["ios"]
	entries := []ifg.Entry{
		{Element: &ifg.Element{Name: "a"}, Prefix: bgpRoute("10.0.0.0/8").Prefix},
		{Element: &ifg.Element{Name: "b"}},
		{Element: &ifg.Element{Name: "c"}},
	}
	for _, c := range []struct {
		why                string
		kind               ifg.Kind
		name, prefix, want string
	}{
		{"more entries than lines", ifg.KindASPathList, "1", "10.1.2.0/24", "a, b, c"},
		{"a list that the model lacks", ifg.KindPrefixList, "MISSING", "10.1.2.0/24", "a, b, c"},
		{"no entry has the line's prefix", ifg.KindPrefixList, "TENS", "10.1.2.0/24", "a, b, c"},
		{"two lines of one entry", ifg.KindPrefixList, "TENS", "10.1.2.0/25", "a"},
	} {
		list := &ifg.Element{Kind: c.kind, Name: c.name, Entries: entries}
		equal(t, c.why, names(ios.Matching(list, bgpRoute(c.prefix))), c.want)
	}
}
