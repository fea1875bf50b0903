package mutate

import (
	"net/http"
	"strings"
	"sync/atomic"
	"testing"

	"bfcov/collector"
	"bfcov/internal/pipeline"
	"bfcov/internal/playback"
	"bfcov/internal/scenario"
)

const (
	packet     = `"headers": {"srcIps": "10.1.0.9", "dstIps": "10.2.0.9", "applications": ["telnet"]}}`
	leftFilter = `testFilters {"nodes": "left", "filters": "GUARD", ` + packet
)

func asked(t *testing.T, questions ...string) *suite {
	t.Helper()
	s := load(t, "flows")
	s.Ask(questions...)
	s.cover(t, pipeline.Options{})
	return s
}

func TestAChangedAnswerNoticesAMutant(t *testing.T) {
	s := asked(t, nullRoute, leftFilter)
	s.only("10.3.0.0/16", "GUARD")
	result := s.run(t)
	sameLines(t, verdicts(result), `
		delete static-route 10.3.0.0/16 Null0 [routes]
		prefix static-route 10.3.0.0/16 Null0 [routes]
		delete acl-entry GUARD: 10 deny tcp any any eq telnet [testFilters]
		flip acl-entry GUARD: 10 deny tcp any any eq telnet [testFilters]`)
	sameLines(t, result.Unasked, "")
}

func TestAMutantMeetsTheQuestionsThatCoverItFirst(t *testing.T) {
	// Both would notice. Each in turn is made to cover nothing.
	s := asked(t, nullRoute, `routes {"network": "10.3.0.0/16", "nodes": "left", "vrfs": "default"}`)
	s.only("10.3.0.0/16")
	s.Limit = 1
	for i, other := range s.coverage.Tests {
		facts := other.Facts
		s.coverage.Tests[i].Facts = nil
		if got, want := s.run(t).Mutants[0].NoticedBy, s.coverage.Tests[1-i].Name; got != want {
			t.Errorf("%s noticed, want %s", got, want)
		}
		s.coverage.Tests[i].Facts = facts
	}
}

func TestASurvivorMeetsAllQuestionsButThoseAboutOtherDevicesFilters(t *testing.T) {
	s := asked(t,
		`routes {"nodes": "right", "network": "10.2.0.0/24"}`,
		leftFilter,
		`testFilters {"nodes": "right", "filters": "SPARE", `+packet,
		"undefinedReferences", // lint is asked, as it is empty
		"definedStructures",   // this would notice every deletion
	)
	s.coverAll()
	s.only("GUARD: 30")
	var questions atomic.Int32
	s.server.Inject(func(w http.ResponseWriter, r *http.Request, next http.Handler) {
		if r.Method == http.MethodPut && strings.Contains(r.URL.Path, "/questions/") {
			questions.Add(1)
		}
		next.ServeHTTP(w, r)
	})
	sameLines(t, verdicts(s.run(t)), `
		delete acl-entry GUARD: 30 deny ip any any []
		flip acl-entry GUARD: 30 deny ip any any []`)
	const ofTheControl, ofEachMutant = 5, 3
	if got := questions.Load(); got != ofTheControl+2*ofEachMutant {
		t.Errorf("%d questions were asked", got)
	}
}

func TestAQuestionThatFailsOnAMutantNoticesIt(t *testing.T) {
	s := asked(t, `traceroute {"startLocation": "@enter(left[GigabitEthernet0/1])", `+packet)
	s.only("GigabitEthernet0/1")
	sameLines(t, verdicts(s.run(t)), "delete interface GigabitEthernet0/1 [traceroute]")
}

func TestQuestionsThatCannotBeAskedAgainAreListed(t *testing.T) {
	s := load(t, "flows")
	s.Ask(nullRoute, leftFilter, "ipOwners", "edges")
	tested, err := collector.ReadTested("tested.csv", []byte("node,network\nleft,10.3.0.0/16\n"))
	scenario.Must(t, err)
	s.cover(t, pipeline.Options{Tested: []*collector.TestedFile{tested}})
	s.coverage.Tests[0].Asked[0].Reference = "earlier"
	s.coverage.Tests[1].Asked[0].Definition = nil
	s.server.Inject(playback.FailAnswers("TestFiltersQuestion"))
	s.only("10.3.0.0/16")
	s.Workers = append(s.Workers, s.Workers[0]) // both find the same, and each is listed once
	var names []string
	for _, name := range s.run(t).Unasked {
		kind, _, _ := strings.Cut(name, "(")
		names = append(names, kind)
	}
	sameLines(t, names, "edges\nipOwners\ntestFilters\ntested.csv")
}

func TestAQuestionWhoseBookHasChangedIsListed(t *testing.T) {
	s := load(t, "flows")
	s.PutAddress("10.3.0.1")
	s.Ask(`traceroute {"startLocation": "left[GigabitEthernet0/0]", ` +
		`"headers": {"dstIps": "@addressGroup(book, group)"}}`)
	s.cover(t, pipeline.Options{})
	s.only("10.3.0.0/16")
	s.Limit = 1
	sameLines(t, s.run(t).Unasked, "")

	listed := s.coverage.Tests[0].Name + ", with the reference books and roles that it had"
	s.server.Inject(playback.Rewrite("/test-flows/.*/answer$", func(string) string { return `{"status": "FAILURE"}` }))
	sameLines(t, s.run(t).Unasked, listed)

	s.server.Inject(nil)
	s.PutAddress("10.3.0.2")
	sameLines(t, s.run(t).Unasked, listed)
}

func TestWithNoQuestionToAskThereIsNoJudge(t *testing.T) {
	s := allCovered(t, "flows")
	s.Command = ""
	s.fails(t, "none of the suite's questions can be asked of a copy; use --run")
}

func TestACopyThatWouldDifferIsRefused(t *testing.T) {
	s := load(t, "management", "ignoremanagementinterfaces=false")
	s.server.Restart()
	s.Ask(`routes {"network": "10.1.0.0/16"}`)
	s.cover(t, pipeline.Options{})
	s.fails(t, "an unchanged copy")
}

// afterCopies applies a fault once some scratch snapshots have been loaded and removed.
func afterCopies(copies int32, fault playback.Fault) playback.Fault {
	var made atomic.Int32
	return func(w http.ResponseWriter, r *http.Request, next http.Handler) {
		if r.Method == http.MethodPost && r.URL.Path == "/v2/networks" {
			made.Add(1)
		}
		if made.Load() > copies {
			fault(w, r, next)
			return
		}
		next.ServeHTTP(w, r)
	}
}

func TestAMutantThatDoesNotLoadIsNoticed(t *testing.T) {
	s := asked(t, nullRoute)
	s.Limit = 1
	unparsable := playback.Rewrite("/work/|/snapshots/scratch$", func(string) string {
		return `{"workstatuscode": "TERMINATEDABNORMALLY", "initializationMetadata": {"currentStatus": "PARSING_FAIL"}}`
	})
	s.server.Inject(afterCopies(1, unparsable))
	if got := s.run(t).Mutants[0].NoticedBy; got != "Batfish, which cannot load it" {
		t.Errorf("%q noticed", got)
	}
}

func TestOtherFailuresOfBatfishAreErrorsAndNoVerdicts(t *testing.T) {
	const ofTheControl, ofAMutant = 0, 1
	s := asked(t, nullRoute)
	for _, copies := range []int32{ofTheControl, ofAMutant} {
		for _, request := range []string{"POST .*/snapshots/scratch", "PUT .*/questions/"} {
			s.server.Inject(afterCopies(copies, playback.Refuse(request)))
			s.fails(t, "refused the API key")
		}
	}
}
