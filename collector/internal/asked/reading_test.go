package asked_test

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"bfcov/batfish"
	"bfcov/collector/internal/asked"
	"bfcov/collector/internal/gap"
	"bfcov/internal/question"
	"bfcov/internal/scenario"
)

var errBroken = errors.New("the connection broke")

const (
	routesClass = "question.routes.RoutesQuestion"
	oneRoute    = `routes(nodes="r2", network="10.1.0.0/16")`
	routeFact   = "bgp route 10.1.0.0/16 via 10.12.0.1 on r2"
)

// madeUp returns a name as Pybatfish makes them up.
func madeUp(call string, n int) string {
	return fmt.Sprintf("__%s_%08x-0000-0000-0000-000000000000", call, n)
}

func checkUnknown(t *testing.T, test asked.Test, gaps []string, reason string) {
	t.Helper()
	equal(t, "covers", test.Covers, asked.CoversUnknown)
	equal(t, "facts", factsOf(test), nil)
	equal(t, "gaps", gaps, []string{"question: " + reason})
}

func TestADeletedQuestionIsAGap(t *testing.T) {
	test, gaps := lab(t).read(t, batfish.Question{Name: "deleted"})
	checkUnknown(t, test, gaps, "it was deleted from Batfish before bfcov read it")
}

func TestFilterTableCountsAsItsInnerQuestion(t *testing.T) {
	filtering := func(class string) batfish.Question {
		inner := params{"class": "org.batfish." + class}
		return define("filtered", "question.filtertable.FilterTableQuestion", params{"innerQuestion": inner})
	}
	test, gaps := lab(t).read(t, filtering("question.NoSuchQuestion"))
	checkUnknown(t, test, gaps, "bfcov cannot tell what this kind of question covers")

	test, gaps = lab(t).read(t, filtering("question.initialization.InitIssuesQuestion"))
	equal(t, "covers", test.Covers, asked.CoversNothing)
	equal(t, "gaps", gaps, nil)
}

func TestAnAnswerThatBreaksOffCountsForNothing(t *testing.T) {
	// The rows of the first are facts at once, and those of the second are claims.
	for _, call := range []string{oneRoute, "lpmRoutes("} {
		p := lab(t)
		q := p.question(t, call)
		rows := p.rows(t, q)
		p.answer = func(_ batfish.Question, _ batfish.Decoder, each batfish.RowFunc) error {
			return errors.Join(send(rows, each), batfish.ErrNoAnswer)
		}
		test, gaps := p.read(t, q)
		checkUnknown(t, test, gaps, "it has no answer: no answer")
		equal(t, "follow-ups", p.purposes(test), nil)
	}
}

func TestALostAnswerIsAskedAgainOnlyIfItMustBeTheSame(t *testing.T) {
	for name, c := range map[string]struct {
		stored, nodes string
		again         bool
	}{
		"a made-up name":   {madeUp("routes", 1), "r2", true},
		"the user's name":  {"mine", "r2", false},
		"a role of a node": {madeUp("routes", 1), "@role(tier, edge)", false},
	} {
		t.Run(name, func(t *testing.T) {
			p := lab(t)
			rows := p.rows(t, p.question(t, oneRoute))
			p.failAnswers(batfish.ErrAnswerGone)
			p.tables[" again"] = func(_ string, each batfish.RowFunc) error { return send(rows, each) }
			q := define(c.stored, routesClass, params{"nodes": c.nodes})
			test, gaps := p.read(t, q)
			if !c.again {
				checkUnknown(t, test, gaps, "it has no answer: Batfish no longer has the answer")
				return
			}
			equal(t, "covers", test.Covers, asked.CoversRows)
			equal(t, "facts", factsOf(test), []string{routeFact})
			equal(t, "gaps", gaps, nil)
			equal(t, "the question", p.followUps["routes() again"], q.Query())
		})
	}
}

func TestAFailedFollowUpOfAnEmptyAnswerIsAGap(t *testing.T) {
	for call, purpose := range map[string]string{
		`bgpSessionStatus(nodes="r2", status=`:    " any status",
		`interfaceMtu(nodes="r3", mtuBytes=100)`:  " unfiltered",
		neverArrives:                              " FAILURE",
		emptySearch:                               " matchLine 1",
		`searchFilters(nodes="j", filters="@in(g`: " all lines",
	} {
		p := lab(t)
		p.failTable(purpose, batfish.ErrNoAnswer)
		test, gaps := p.read(t, p.question(t, call))
		checkUnknown(t, test, gaps, "it has no answer: no answer")
	}
}

const neverArrives = `bidirectionalReachability(pathConstraints=PathConstraints(startLocation="r2[Loopback0]"), ` +
	`headers=HeaderConstraints(srcIps="10.0.0.2", dstIps="10.1.1.1"))`

func TestAnErrorOfTheWholeRunEndsIt(t *testing.T) {
	for _, call := range []string{oneRoute, listComposite} {
		p := lab(t)
		p.failAnswers(errBroken)
		equal(t, "reading "+call, p.failure(t, p.question(t, call)), errBroken)
	}
	p := lab(t)
	p.failTable("bgpSessionStatus", errBroken)
	equal(t, "fetching for a claim", p.failure(t, p.question(t, "bgpEdges(")), errBroken)
}

func TestARowThatMakesNoSenseIsAGap(t *testing.T) {
	const (
		noNode    = "question: the model has no node r9"
		noVRF     = "question: the model has no VRF default on r9"
		noSession = "fact: a BGP session that it shows on r1 is not established"
		r1, r9    = `"r1"`, `"r9"`
	)
	for _, c := range []struct{ call, old, replacement, want string }{
		{`routes(nodes="r1", protocols`, r1, r9, noVRF},
		{"lpmRoutes(", `"default"`, `"BLUE"`, "question: the model has no VRF BLUE on r1"},
		{"traceroute(", r1, r9, "question: a trace crosses r9, which the model does not have"},
		{"bidirectionalTraceroute(", `"r2"`, r9, "question: the model has no VRF default on r9"},
		{"testRoutePolicies(", r1, r9, noNode},
		{"testFilters(", r1, r9, noNode},
		{"findMatchingFilterLines(", r1, r9, noNode},
		{"namedStructures(", r1, r9, noNode},
		{"switchedVlanProperties(", `"v1"`, r9, noNode},
		{"evpnL3VniProperties(", `"v1"`, r9, noNode},
		{"bgpProcessConfiguration(", r1, r9, noVRF},
		{"ospfProcessConfiguration(", r1, r9, noVRF},
		{"bgpPeerConfiguration(", r1, r9, noVRF},
		{"bgpPeerConfiguration(", `"10.12.0.2"`, `"10.99.0.2"`, "question: the model has no BGP peer 10.99.0.2 on r1"},
		{"bgpPeerConfiguration(", "10.13.0.0/24", "10.13.0.0/25",
			"question: the model has no BGP peer 10.13.0.0/25 on r1"},
		{"bgpPeerConfiguration(", `"default"`, `"RED"`, "question: the model has no BGP peer 10.13.0.0/24 on r1"},
		{"bgpSessionStatus(", r1, r9, noVRF},
		{`bgpSessionStatus(nodes="r1")`, "10.13.0.3", "10.13.0.9", noSession},
		{"bgpEdges(", r1, r9, noNode},
		{"bgpEdges(", `"r3"`, `"r4"`, noSession},
		{"bgpEdges(", "10.13.0.1", "10.13.0.9", noSession},
		{"bgpEdges(", "10.13.0.3", "10.13.0.9", noSession},
		{"hsrpProperties(", "0/0", "0/9",
			"question: the model has no interface {hostname=r1, interface=GigabitEthernet0/9}"},
		{"ipsecSessionStatus(", "0/0", "0/9", "question: the model has no interface that the row names"},
		{"isisEdges(", r1, r9,
			"question: the model has no isis adjacency on {hostname=r9, interface=GigabitEthernet0/0}"},
		{"isisEdges(", `"r2"`, `"r3"`,
			"question: the model has no isis adjacency on {hostname=r1, interface=GigabitEthernet0/0}"},
	} {
		p := lab(t)
		q := p.question(t, c.call)
		rows := p.rows(t, q)
		whole, _ := p.read(t, q)
		var given []question.Row
		for _, row := range rows {
			given = append(given, damaged(row, c.old, c.replacement))
		}
		p.answerWith(slices.Concat(given, rows))
		test, gaps := p.read(t, q)
		if !slices.Contains(gaps, c.want) {
			t.Errorf("%s with %s for %s has the gaps %q, and not %q", c.call, c.replacement, c.old, gaps, c.want)
		}
		equal(t, c.call+": the sound rows' facts", factsOf(test), factsOf(whole))
	}
}

func TestALayer3EdgeWithOneKnownEndCoversThatEnd(t *testing.T) {
	p := lab(t)
	q := p.question(t, "layer3Edges(")
	row := p.rows(t, q)[0]
	for lost, want := range map[string]string{
		`"r1"`: "interface GigabitEthernet0/0 on r3",
		`"r3"`: "interface GigabitEthernet0/2 on r1",
	} {
		p.answerWith([]question.Row{damaged(row, lost, `"r9"`)})
		test, gaps := p.read(t, q)
		equal(t, "facts without "+lost, factsOf(test), []string{want})
		equal(t, "gaps", gaps, nil)
	}
}

func TestQuestionsThatAskTheSameAreOneTest(t *testing.T) {
	p := lab(t)
	last := p.question(t, oneRoute)
	first := last
	first.Name = madeUp("routes", 1) // the recording has no answer for it
	test, gaps := p.read(t, first, last)
	equal(t, "asked", test.Asked, []batfish.Question{first, last})
	equal(t, "facts", factsOf(test), []string{routeFact})
	equal(t, "gaps", gaps, nil)
}

func TestANameThatWasUsedAgainIsOneGap(t *testing.T) {
	lint := func(name, reference string) batfish.Question {
		q := define(name, "question.initialization.InitIssuesQuestion", nil)
		q.Reference = reference
		return q
	}
	s := lab(t).load(t)
	testsOf(t, s,
		lint("once", ""),
		lint("twice", ""), lint("twice", ""),
		lint("thrice", ""), lint("thrice", ""), lint("thrice", ""),
		lint("compared", ""), lint("compared", "before"),
		lint(madeUp("initIssues", 1), ""), lint(madeUp("initIssues", 1), ""),
	)
	const reason = "the name was used more than once, and only its last answer can be read"
	equal(t, "gaps", s.Gaps.All(), []gap.Gap{
		{Kind: gap.Question, Subject: "twice", Reason: reason},
		{Kind: gap.Question, Subject: "thrice", Reason: reason},
	})
}

func TestEarlierAnswersCountIfTheLibraryMayHaveChanged(t *testing.T) {
	const (
		first, last = "bgp-peer 10.13.0.1 on r3", "bgp-peer 10.13.0.1 on r4"
		onlyLast    = "question: it was asked more than once, and only the last time counts, " +
			"though a reference book or a role may have changed in between"
		peers    = "question.bgpproperties.BgpPeerConfigurationQuestion"
		sessions = "question.bgpsessionstatus.BgpSessionCompatibilityQuestion"
	)
	// The times at which the question may be asked, by what they give.
	const (
		givesFirst = iota
		givesLast
		givesNothing
		isLost
		breaks
	)
	for name, c := range map[string]struct {
		class       string
		times       []int
		peers, gaps []string
		err         error
	}{
		"once":           {class: peers, times: []int{givesLast}, peers: []string{last}},
		"twice":          {class: sessions, times: []int{givesFirst, givesLast}, peers: []string{first, last}},
		"empty at first": {class: peers, times: []int{givesNothing, givesLast}, peers: []string{last}},
		"an empty search at first": {class: sessions, times: []int{givesNothing, givesFirst, givesLast},
			peers: []string{first, last}, gaps: []string{onlyLast}},
		"the last name twice": {class: peers, times: []int{givesLast, givesFirst, givesLast},
			peers: []string{first, last}, gaps: []string{onlyLast}},
		"an earlier name twice": {class: peers, times: []int{givesFirst, givesFirst, givesLast},
			peers: []string{first, last}, gaps: []string{onlyLast}},
		"lost": {class: peers, times: []int{isLost, givesLast}, peers: []string{last},
			gaps: []string{"question: an earlier answer to it cannot be read: Batfish no longer has the answer"}},
		"broken at first": {class: peers, times: []int{breaks, givesLast}, err: errBroken},
		"broken at last":  {class: peers, times: []int{givesFirst, breaks}, err: errBroken},
	} {
		t.Run(name, func(t *testing.T) {
			p := lab(t)
			rows := p.rows(t, p.question(t, "bgpSessionCompatibility()"))
			on := func(node string) []question.Row {
				return slices.DeleteFunc(slices.Clone(rows), func(row question.Row) bool { return row.Node() != node })
			}
			answers := map[string][]question.Row{madeUp("q", givesFirst): on("r3"), madeUp("q", givesLast): on("r4")}
			failures := map[string]error{madeUp("q", isLost): batfish.ErrAnswerGone, madeUp("q", breaks): errBroken}
			p.answer = func(q batfish.Question, _ batfish.Decoder, each batfish.RowFunc) error {
				scenario.Must(t, send(answers[q.Name], each))
				return failures[q.Name]
			}
			var questions []batfish.Question
			for _, n := range c.times {
				questions = append(questions, define(madeUp("q", n), c.class, params{"nodes": "@role(tier, edge)"}))
			}
			if c.err != nil {
				equal(t, "the error", p.failure(t, questions...), c.err)
				return
			}
			test, gaps := p.read(t, questions...)
			isProcess := func(fact string) bool { return strings.HasPrefix(fact, "bgp-process") }
			equal(t, "peers", slices.DeleteFunc(factsOf(test), isProcess), c.peers)
			equal(t, "gaps", gaps, c.gaps)
		})
	}
}

func TestAnEarlierComparisonIsNotRead(t *testing.T) {
	p := lab(t)
	p.failAnswers(errBroken)
	p.failTable(" alone", nil)
	var questions []batfish.Question
	for n := range 2 {
		q := define(madeUp("routes", n), routesClass, params{"nodes": "@role(tier, edge)"})
		q.Reference = "before"
		questions = append(questions, q)
	}
	_, gaps := p.read(t, questions...)
	equal(t, "the number of gaps", len(gaps), 1)
}

func TestProgressCountsEachTestOnce(t *testing.T) {
	p := lab(t)
	questions := p.questions(t)[:3]
	var calls [][2]int
	progress := func(done, total int) { calls = append(calls, [2]int{done, total}) }
	_, err := asked.Tests(t.Context(), p.load(t), append(questions, questions[0]), progress)
	scenario.Must(t, err)
	equal(t, "calls", calls, [][2]int{{1, 3}, {2, 3}, {3, 3}})
}

func TestKeepAnswerReadsOnlyWhatCoveringWould(t *testing.T) {
	p := lab(t)
	p.failAnswers(errBroken)
	for call, want := range map[string]error{
		oneRoute: errBroken, "interfaceMtu(": errBroken, "initIssues(": nil, "prefixTracer(": nil,
	} {
		equal(t, call, asked.KeepAnswer(t.Context(), p, p.question(t, call)), want)
	}
	compared := p.question(t, oneRoute)
	compared.Reference = "before"
	equal(t, "a comparison", asked.KeepAnswer(t.Context(), p, compared), nil)
}
