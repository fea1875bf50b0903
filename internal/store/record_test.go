package store

import (
	"errors"
	"fmt"
	"testing"
	"time"

	bolt "go.etcd.io/bbolt"

	"bfcov/batfish"
	"bfcov/internal/pipeline"
	"bfcov/internal/report"
	"bfcov/internal/scenario"
)

func day(number int) time.Time { return time.Date(2026, 1, number, 0, 0, 0, 0, time.UTC) }

var lab = ID{Network: "lab", Snapshot: "a", Created: day(1)}

func newRecord(t *testing.T) Record {
	t.Helper()
	return opened(t, t.TempDir()).Record(lab)
}

func testedOn(t *testing.T, record Record) Tested {
	t.Helper()
	tested, err := record.Tested()
	scenario.Must(t, err)
	return tested
}

func reportOf(t *testing.T, record Record) *report.Report {
	t.Helper()
	coverage, err := record.Report()
	scenario.Must(t, err)
	return coverage
}

func questions(count int) (all []batfish.Question) {
	for i := range count {
		all = append(all, batfish.Question{Work: fmt.Sprint("work-", i), Name: fmt.Sprint("question-", i)})
	}
	return all
}

func suite(tests ...pipeline.SuiteTest) *pipeline.Suite { return &pipeline.Suite{Tests: tests} }

func someCoverage() *report.Report {
	return &report.Report{
		Document: &report.Document{Summary: report.Counts{Considered: 2, Strong: 1}},
		Details:  &report.Details{Sources: map[string][]string{"r1.cfg": {"hostname r1"}}},
	}
}

func TestAnIDIsTheSameInEveryTimeZone(t *testing.T) {
	snapshot := &batfish.Snapshot{Network: "lab", Name: "a", Created: day(1).In(time.FixedZone("east", 3600))}
	equal(t, "ID", IDOf(snapshot), lab)
}

func TestEachIDHasItsOwnRecordAndTheNewestIsListedFirst(t *testing.T) {
	s := opened(t, t.TempDir())
	ids := []ID{{"lab", "a", day(2)}, {"la", "ba", day(1)}, lab, {"lab", "b", day(1)}, {"lap", "a", day(1)}}
	var want []Info
	for _, id := range ids {
		scenario.Must(t, s.Record(id).SetUnfinished(0))
		want = append(want, Info{ID: id, Revision: 1})
	}
	scenario.Must(t, s.Record(ID{"lab", "a", day(3)}).Reset())
	scenario.Must(t, s.Record(ID{"lab", "a", day(3)}).Remove())
	got, err := s.List()
	scenario.Must(t, err)
	equal(t, "snapshots", got, want)
}

func TestQuestionsKeepTheirOrder(t *testing.T) {
	record := newRecord(t)
	asked := questions(300) // more than one byte can number
	scenario.Must(t, record.AddQuestions(asked[:2]))
	scenario.Must(t, record.AddQuestions(asked[2:]))
	tested := testedOn(t, record)
	equal(t, "info", tested.Info, Info{ID: lab, Questions: 300, Revision: 3})
	equal(t, "questions", tested.Asked, asked)
	equal(t, "work seen", len(tested.Seen), 300)
}

func TestSuitesAddUp(t *testing.T) {
	record := newRecord(t)
	again := pipeline.SuiteTest{Name: "b", Outcome: "passed"}
	scenario.Must(t, record.AddSuite(suite(pipeline.SuiteTest{Name: "a"}, pipeline.SuiteTest{Name: "b"})))
	scenario.Must(t, record.AddSuite(suite(again)))
	tested := testedOn(t, record)
	equal(t, "info", tested.Info, Info{ID: lab, Revision: 3})
	equal(t, "tests", tested.Suite.Tests, []pipeline.SuiteTest{{Name: "a"}, again})
}

func TestAReportIsCurrentUntilMoreIsTested(t *testing.T) {
	record := newRecord(t)
	scenario.Must(t, record.SetUnfinished(2))
	equal(t, "info", testedOn(t, record).Info, Info{ID: lab, Revision: 1, Unfinished: 2})
	equal(t, "no report", reportOf(t, record), &report.Report{Document: &report.Document{}})

	coverage := someCoverage()
	scenario.Must(t, record.SaveReport(1, coverage))
	equal(t, "report", reportOf(t, record), coverage)
	equal(t, "info", testedOn(t, record).Info, Info{ID: lab, Revision: 1, Reported: 1, Summary: coverage.Summary})
	equal(t, "stale", testedOn(t, record).Stale(), false)

	scenario.Must(t, record.AddQuestions(nil))
	scenario.Must(t, record.SaveReport(1, coverage)) // it was begun before
	equal(t, "stale", testedOn(t, record).Stale(), true)
}

func TestResetKeepsOnlyTheWorkSeenTheMemoryAndTheDeletion(t *testing.T) {
	record := newRecord(t)
	scenario.Must(t, record.AddQuestions(questions(2)))
	scenario.Must(t, record.AddSuite(suite(pipeline.SuiteTest{Name: "a"})))
	scenario.Must(t, record.SaveReport(3, someCoverage()))
	scenario.Must(t, record.Put("file", []byte("text")))
	scenario.Must(t, record.SetDeleted(day(9)))
	scenario.Must(t, record.Reset())

	equal(t, "tested", testedOn(t, record), Tested{
		Info:  Info{ID: lab, Deleted: day(9), Revision: 4},
		Asked: []batfish.Question{},
		Seen:  map[string]bool{"work-0": true, "work-1": true},
	})
	equal(t, "report", reportOf(t, record), &report.Report{Document: &report.Document{}})
	for key, want := range map[string][]byte{"file": []byte("text"), "other": nil} {
		got, err := record.Get(key)
		scenario.Must(t, err)
		equal(t, key, got, want)
	}
}

func TestADeletionCanBeTakenBack(t *testing.T) {
	record := newRecord(t)
	for at, want := range map[time.Time]bool{day(2): true, {}: false} {
		scenario.Must(t, record.SetDeleted(at))
		equal(t, "deleted", testedOn(t, record).IsDeleted(), want)
	}
}

func TestAMissingRecordIsNeitherReadNorMadeByItsMemory(t *testing.T) {
	record := newRecord(t)
	putErr := record.Put("file", []byte("text"))
	_, getErr := record.Get("file")
	_, testedErr := record.Tested()
	_, reportErr := record.Report()
	for _, err := range []error{putErr, getErr, testedErr, reportErr} {
		if !errors.Is(err, errMissing) {
			t.Errorf("got %v", err)
		}
	}
}

func TestADamagedValueFailsWhatReadsIt(t *testing.T) {
	tested := func(s *Store) error {
		_, err := s.Record(lab).Tested()
		return err
	}
	coverage := func(s *Store) error {
		_, err := s.Record(lab).Report()
		return err
	}
	list := func(s *Store) error {
		_, err := s.List()
		return err
	}
	reset := func(s *Store) error { return s.Record(lab).Reset() }
	addSuite := func(s *Store) error { return s.Record(lab).AddSuite(suite()) }
	for key, readers := range map[string][]func(*Store) error{
		infoKey:      {tested, list, reset},
		suiteKey:     {tested, addSuite},
		questionsKey: {tested, reset},
		documentKey:  {coverage},
		detailsKey:   {coverage},
	} {
		s := opened(t, t.TempDir())
		scenario.Must(t, reset(s))
		scenario.Must(t, s.db.Update(func(tx *bolt.Tx) error {
			bucket := s.Record(lab).bucket(tx)
			if key == questionsKey {
				bucket = bucket.Bucket([]byte(key))
			}
			return bucket.Put([]byte(key), []byte("not packed"))
		}))
		for _, read := range readers {
			failsWith(t, read(s), "the store is damaged")
		}
	}
}

func TestAFailedChangeLeavesNoTrace(t *testing.T) {
	record := newRecord(t)
	scenario.Must(t, record.AddQuestions(nil))
	notJSON := batfish.Question{Work: "bad", Definition: []byte("{")}
	failsWith(t, record.AddQuestions(append(questions(1), notJSON)), "JSON")
	tested := testedOn(t, record)
	equal(t, "info", tested.Info, Info{ID: lab, Revision: 2})
	equal(t, "work seen", len(tested.Seen), 0)
}
