package asked_test

// This file tests what saves questions and memory: complete answers, folding and prefetching.

import (
	"errors"
	"fmt"
	"maps"
	"net/netip"
	"slices"
	"testing"

	"bfcov/batfish"
	"bfcov/collector/internal/asked"
	"bfcov/collector/internal/rib"
	"bfcov/collector/internal/state"
	"bfcov/ifg"
	"bfcov/internal/question"
	"bfcov/internal/scenario"
)

var (
	matchTypes = map[ifg.Match]string{
		ifg.Exact: "EXACT", ifg.Within: "LONGER_PREFIXES", ifg.Covering: "SHORTER_PREFIXES",
	}
	wide   = netip.MustParsePrefix("10.1.0.0/16")
	narrow = netip.MustParsePrefix("10.1.1.0/24")
	scopes = []question.Scope{
		question.WholeRIB,
		{Prefix: wide, Match: ifg.Exact},
		{Prefix: wide, Match: ifg.Within},
		{Prefix: narrow, Match: ifg.Exact},
		{Prefix: narrow, Match: ifg.Covering},
		{Prefix: netip.MustParsePrefix("10.13.0.0/24"), Match: ifg.Exact},
	}
)

func holds(s question.Scope, prefix netip.Prefix) bool {
	switch s.Match {
	case ifg.Within:
		return s.Prefix.Overlaps(prefix) && prefix.Bits() >= s.Prefix.Bits()
	case ifg.Covering:
		return s.Prefix.Overlaps(prefix) && prefix.Bits() <= s.Prefix.Bits()
	}
	return s.Prefix == prefix
}

// includes reports whether one of the scopes above has every prefix of another.
func includes(outer, inner question.Scope) bool {
	inRange := outer.Match == ifg.Within && inner.Match != ifg.Covering && holds(outer, inner.Prefix)
	return outer == inner || outer == question.WholeRIB || inRange
}

// A twist is something about a question for routes, besides its RIB, nodes and prefixes.
type twist struct {
	params params
	// The question goes through filterTable, has a row that fails, or is read with no shortcuts.
	filtered, failedRow, plain bool
	complete                   bool
}

var twists = map[string]twist{
	"none":                   {complete: true},
	"the defaults spelt out": {params: params{"protocols": "all", "vrfs": ".*"}, complete: true},
	"protocols":              {params: params{"protocols": "bgp"}},
	"vrfs":                   {params: params{"vrfs": "default"}},
	"bgpRouteStatus":         {params: params{"bgpRouteStatus": "BACKUP"}},
	"exclusions":             {params: params{"exclusions": []any{params{"name": "lab"}}}},
	"longest match":          {params: params{"prefixMatchType": "LONGEST_PREFIX_MATCH"}},
	"filterTable":            {filtered: true},
	"a failed row":           {failedRow: true},
	"plain":                  {plain: true},
}

// A routesCase is a question for routes. It is for all nodes if node is "" or ".*".
type routesCase struct {
	twist
	rib   ifg.RIB
	node  string
	scope question.Scope
}

func routesCases(with twist) (all []routesCase) {
	for _, table := range []ifg.RIB{ifg.MainRIB, ifg.BGPRIB} {
		for _, node := range []string{"", ".*", "r1"} {
			for _, scope := range scopes {
				all = append(all, routesCase{with, table, node, scope})
			}
		}
	}
	return all
}

func (c routesCase) question() batfish.Question {
	values := params{"rib": c.rib.String(), "prefixMatchType": "EXACT"}
	if c.scope != question.WholeRIB {
		values["network"] = c.scope.Prefix.String()
		values["prefixMatchType"] = matchTypes[c.scope.Match]
	}
	if c.node != "" {
		values["nodes"] = c.node
	}
	maps.Copy(values, c.params)
	if c.filtered {
		values["class"] = "org.batfish." + routesClass
		return define("q", "question.filtertable.FilterTableQuestion", params{"innerQuestion": values})
	}
	return define("q", routesClass, values)
}

func (c routesCase) everywhere() bool { return c.node == "" || c.node == ".*" }

// selected returns the rows of a whole RIB that are in a scope and, unless that is "", on a node.
func selected(whole []question.Row, node string, scope question.Scope) []question.Row {
	return slices.DeleteFunc(slices.Clone(whole), func(row question.Row) bool {
		return node != "" && row.Node() != node || !holds(scope, row.Route().Route.Prefix)
	})
}

func (c routesCase) answer(whole []question.Row) []question.Row {
	node := c.node
	if c.everywhere() {
		node = ""
	}
	rows := selected(whole, node, c.scope)
	if c.failedRow {
		rows = append(rows, damaged(whole[0], `"default"`, `"BLUE"`))
	}
	return rows
}

// check looks up every scope of both RIBs on two nodes.
func (c routesCase) check(t *testing.T, s *state.State, whole map[ifg.RIB][]question.Row) {
	t.Helper()
	// A specifier that gave no rows may have selected any node, or none.
	hasRows := len(c.answer(whole[c.rib])) > 0
	for _, node := range []string{"r1", "r3"} {
		onNode := c.everywhere() || c.node == node && hasRows
		vrf := s.Model.Devices[node].VRFs[ifg.DefaultVRF]
		for table, rows := range whole {
			for _, scope := range scopes {
				known := c.complete && table == c.rib && onNode && includes(c.scope, scope)
				routes, err := s.RIBs.Routes(table, vrf, scope.Prefix, scope.Match)
				lookup := fmt.Sprintf("after %s, %s in the %s RIB of %s", c.question().Definition, scope, table, node)
				equal(t, lookup+" is pending", errors.Is(err, ifg.ErrPending), !known)
				if known {
					otherVRF := func(row question.Row) bool { return row.VRF() != ifg.DefaultVRF }
					equal(t, lookup, len(routes), len(slices.DeleteFunc(selected(rows, node, scope), otherVRF)))
				}
			}
		}
	}
}

func TestALookupIsPendingUnlessATestsAnswerWasCompleteForIt(t *testing.T) {
	p := lab(t)
	p.live = true
	p.failTable(" unfiltered", nil)
	loaded := p.load(t)
	whole := map[ifg.RIB][]question.Row{
		ifg.MainRIB: p.rows(t, p.question(t, "routes()")),
		ifg.BGPRIB:  p.rows(t, p.question(t, "bgpRib()")),
	}
	for name, twist := range twists {
		t.Run(name, func(t *testing.T) {
			for _, c := range routesCases(twist) {
				s := *loaded
				var err error
				s.RIBs, err = rib.New(p, s.Model)
				scenario.Must(t, err)
				if c.plain {
					s.TakeNoShortcuts()
				}
				p.answerWith(c.answer(whole[c.rib]))
				testsOf(t, &s, c.question())
				c.check(t, &s, whole)
			}
		})
	}
}

// fatTree returns a snapshot that passes for a live one, and whose RIBs are too large to fetch whole.
func fatTree(t *testing.T, plain bool) *probe {
	t.Helper()
	p := probeOf(scenario.Replay(t, scenario.FatTreeRecording(plain)))
	p.live = true
	return p
}

func TestTracesAreFoldedUnlessNoShortcutsAreTaken(t *testing.T) {
	p := fatTree(t, true)
	q := p.questions(t)[2]
	rows := p.rows(t, q)
	folded := false
	p.answer = func(_ batfish.Question, decode batfish.Decoder, each batfish.RowFunc) error {
		folded = false
		var decoded []question.Row
		for _, row := range rows {
			kept := question.RowOf(decode([]byte(row.Text())))
			folded = folded || kept.Text() != row.Text()
			decoded = append(decoded, kept)
		}
		return send(decoded, each)
	}

	plain := p.load(t)
	plain.TakeNoShortcuts()
	want := factsOf(testsOf(t, plain, q)[0])
	equal(t, "folded with no shortcuts", folded, false)

	test, gaps := p.read(t, q)
	equal(t, "folded", folded, true)
	equal(t, "facts", factsOf(test), want)
	equal(t, "gaps", gaps, nil)

	folded = false
	scenario.Must(t, asked.KeepAnswer(t.Context(), p, q))
	equal(t, "folded when it is kept", folded, true)
}

func TestEachFoldedAnswerIsReadByItself(t *testing.T) {
	p := fatTree(t, false)
	recorded := p.questions(t)[2:4]
	answers := map[string][]question.Row{}
	var questions []batfish.Question
	var want asked.Test
	for n, q := range recorded {
		alone, _ := p.read(t, q)
		want.Facts = append(want.Facts, alone.Facts...)
		name := madeUp("traceroute", n)
		answers[name] = p.rows(t, q)
		questions = append(questions, define(name, q.Query().Class, params{"startLocation": "@role(tier, leaf)"}))
	}
	p.answer = func(q batfish.Question, _ batfish.Decoder, each batfish.RowFunc) error {
		return send(answers[q.Name], each)
	}
	test, _ := p.read(t, questions...)
	equal(t, "facts", factsOf(test), factsOf(want))
}

func TestBGPRoutesAndSessionsAreFetchedAhead(t *testing.T) {
	const defaultRoute = "[{question.routes.RoutesQuestion map[network:0.0.0.0/0 prefixMatchType:EXACT rib:bgp]}]"
	readsBGP := define("bgpRib", routesClass, params{"rib": "BGP"})
	for name, c := range map[string]struct {
		replay, plain bool
		also          []batfish.Question
		fetches       string
	}{
		"live":                          {fetches: defaultRoute},
		"in a replay":                   {replay: true, fetches: "[]"},
		"with no shortcuts":             {plain: true, fetches: "[]"},
		"when a test reads the BGP RIB": {also: []batfish.Question{readsBGP}, fetches: "[]"},
	} {
		t.Run(name, func(t *testing.T) {
			p := fatTree(t, false)
			s := p.load(t)
			p.live = !c.replay
			if c.plain {
				s.TakeNoShortcuts()
			}
			testsOf(t, s, append(c.also, p.questions(t)[0])...)
			equal(t, "fetches", fmt.Sprint(p.fetches), c.fetches)
			_, sessions := p.followUps["bgpSessionStatus"]
			equal(t, "sessions were fetched", sessions, c.fetches == defaultRoute)
		})
	}
}

func TestAnErrorInFetchingAheadEndsTheRun(t *testing.T) {
	p := fatTree(t, false)
	p.failTable("bgpSessionStatus", errBroken)
	equal(t, "of sessions", p.failure(t, p.questions(t)[0]), errBroken)

	p = fatTree(t, false)
	p.fetchErr = errBroken
	equal(t, "of routes", p.failure(t, p.questions(t)[0]), errBroken)
}

func TestOneWaveServesTheClaimsOfAllTests(t *testing.T) {
	p := lab(t)
	p.live = true
	p.fetchErr = errBroken
	// The sessions' claims come first, and the run would end there if they were fetched alone.
	p.failTable("bgpSessionStatus", errBroken)
	equal(t, "the error", p.failure(t, p.question(t, "bgpEdges("), p.question(t, "lpmRoutes(")), errBroken)
	equal(t, "fetches of routes", len(p.fetches), 1)
}

func TestWithNoShortcutsARIBIsAskedWhole(t *testing.T) {
	for plain, want := range map[bool]params{
		false: {"rib": "main", "prefixMatchType": "EXACT", "network": "10.0.0.0/8"},
		true:  {"rib": "main", "prefixMatchType": "LONGER_PREFIXES"},
	} {
		p := fatTree(t, false)
		s := p.load(t)
		if plain {
			s.TakeNoShortcuts()
		}
		vrf := s.Model.Devices[s.Model.Nodes[0]].VRFs[ifg.DefaultVRF]
		_, err := s.RIBs.Routes(ifg.MainRIB, vrf, netip.MustParsePrefix("10.0.0.0/8"), ifg.Exact)
		equal(t, "the lookup", err, ifg.ErrPending)
		scenario.Must(t, s.Fetch(t.Context()))
		equal(t, "fetches", p.fetches, []batfish.Query{{Class: routesClass, Params: want}})
	}
}
