package asked_test

import (
	"fmt"
	"slices"
	"testing"

	"bfcov/batfish"
	"bfcov/internal/question"
	"bfcov/internal/scenario"
)

const (
	emptySearch     = `searchFilters(nodes="r1", filters="GUARD", action="permit", headers=`
	searchComposite = `searchFilters(nodes="j"`
	listComposite   = `findMatchingFilterLines(nodes="j", filters=`

	ssh    = "acl-entry FIRST ssh on j"
	telnet = "acl-entry SECOND telnet on j"
)

// recordedFollowUp returns the rows of a question that was asked on a test's behalf.
func recordedFollowUp(t *testing.T, p *probe, q batfish.Question, purpose string) (rows []question.Row) {
	t.Helper()
	keep := question.Every(func(row question.Row) { rows = append(rows, row) })
	scenario.Must(t, p.Snapshot.Table(t.Context(), question.Name(q)+" "+purpose, batfish.Query{}, keep))
	return rows
}

func (p *probe) giveTable(end string, rows []question.Row) {
	p.tables[end] = func(_ string, each batfish.RowFunc) error { return send(rows, each) }
}

func TestAnInnerFilterThatCannotBeReadIsAGap(t *testing.T) {
	for _, c := range []struct{ call, failing, gap string }{
		{listComposite, "lines of FIRST on j", "bfcov cannot look into FIRST on j"},
		{searchComposite, "lines of FIRST on j", "bfcov cannot look into FIRST on j"},
		{searchComposite, "line 0 of FIRST on j", "bfcov cannot search FIRST on j"},
		{searchComposite, "line 0 of FIRST on j through ge-0/0/0.0-i", "bfcov cannot search FIRST on j"},
	} {
		p := lab(t)
		q := p.question(t, c.call)
		p.failTable(c.failing, batfish.ErrNoAnswer)
		test, gaps := p.read(t, q)
		equal(t, c.failing+": gaps", gaps, []string{"question: " + c.gap + ": no answer"})
		equal(t, c.failing+": the other filter counts", slices.Contains(factsOf(test), telnet), true)

		p.failTable(c.failing, errBroken)
		equal(t, c.failing+": the error", p.failure(t, q), errBroken)
	}
}

func TestOnlyTheFirst500PositionsAreSearched(t *testing.T) {
	for positions, want := range map[int][]string{
		500: nil,
		501: {"question: it spans 501 positions in its ACLs, and only the first 500 were searched"},
	} {
		p := lab(t)
		q := p.question(t, emptySearch)
		first := recordedFollowUp(t, p, q, "all lines")[0]
		var lines []question.Row
		purposes := []string{"all lines"}
		for index := positions - 1; index >= 0; index-- {
			line := damaged(first, `"Line_Index":0`, fmt.Sprint(`"Line_Index":`, index))
			lines = append(lines, line, line)
			if index < 500 {
				purposes = append(purposes, fmt.Sprint("matchLine ", index))
			}
		}
		for _, purpose := range purposes {
			p.giveTable(purpose, nil)
		}
		p.giveTable("all lines", lines)
		test, gaps := p.read(t, q)
		equal(t, "gaps", gaps, want)
		equal(t, "searches", p.purposes(test), slices.Sorted(slices.Values(purposes)))
	}
}

func TestOnlyTheFirst500InnerEntriesAreSearched(t *testing.T) {
	for entries, want := range map[int]struct{ facts, gaps []string }{
		500: {facts: []string{ssh, telnet}},
		501: {[]string{ssh}, []string{"question: only the first 500 entries of its composite filters were searched"}},
	} {
		p := lab(t)
		q := p.question(t, searchComposite)
		// SECOND has one more entry to search, which only that search may find.
		first := recordedFollowUp(t, p, q, "lines of FIRST on j")[:1]
		p.giveTable("lines of FIRST on j", slices.Repeat(first, entries-1))
		p.giveTable("matchLine 1", nil)
		test, gaps := p.read(t, q)
		equal(t, "facts", factsOf(test), want.facts)
		equal(t, "gaps", gaps, want.gaps)
	}
}

func TestACompositeThatNoPacketReachesIsNotLookedInto(t *testing.T) {
	p := lab(t)
	p.giveTable("matchLine 0", nil)
	p.giveTable("matchLine 1", nil)
	test, _ := p.read(t, p.question(t, searchComposite))
	equal(t, "follow-ups", p.purposes(test), []string{"all lines", "matchLine 0", "matchLine 1"})
}

func TestAnOlderRecordingsListOfLinesServesWithAGap(t *testing.T) {
	older := func(err error) (*probe, batfish.Question) {
		p := lab(t)
		q := p.question(t, emptySearch)
		p.giveTable(") lines", recordedFollowUp(t, p, q, "all lines"))
		p.failTable("all lines", err)
		return p, q
	}
	p, q := older(batfish.ErrNoAnswer)
	test, gaps := p.read(t, q)
	equal(t, "facts", factsOf(test), []string{
		"acl-entry GUARD: 10 deny tcp any any eq 22 on r1", "acl-entry GUARD: 20 deny tcp any any eq 23 on r1",
	})
	equal(t, "gaps", gaps, []string{"question: the recording does not say whether it reaches composite filters " +
		"such as ~INSPECT_CLASS_MAP_ACL~BROWSING~ on fw"})

	p.live = true
	test, gaps = p.read(t, q)
	checkUnknown(t, test, gaps, "it has no answer: no answer")

	p, q = older(errBroken)
	equal(t, "another error", p.failure(t, q), errBroken)
}
