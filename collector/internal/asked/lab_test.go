package asked_test

// This file has the network that the tests run on, and the means to watch and disturb its replay.

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"maps"
	"reflect"
	"slices"
	"strings"
	"sync"
	"testing"

	"bfcov/batfish"
	"bfcov/collector/internal/asked"
	"bfcov/collector/internal/state"
	"bfcov/internal/question"
	"bfcov/internal/scenario"
)

const labRecording = "testdata/lab.bfcov"

func labScenario(t *testing.T) *scenario.Scenario {
	t.Helper()
	lab := scenario.Unmarked(t, "testdata/lab.txtar")
	lab.Asks = strings.Split(strings.TrimSpace(string(lab.Files["questions"])), "\n")
	delete(lab.Files, "questions")
	return lab
}

// A probe is a snapshot that notes what is asked of it. Its functions, where set, stand in for the
// snapshot's own.
type probe struct {
	*batfish.Snapshot
	answer func(q batfish.Question, decode batfish.Decoder, each batfish.RowFunc) error
	// tables are keyed by how their names end.
	tables map[string]func(name string, each batfish.RowFunc) error
	// fetchErr fails the questions for routes.
	fetchErr error
	// live makes it pass for a live snapshot, which recalls no routes.
	live bool

	mu sync.Mutex
	// followUps holds the questions that were put by name, and fetches those for routes.
	followUps map[string]batfish.Query
	fetches   []batfish.Query
}

func probeOf(snapshot *batfish.Snapshot) *probe {
	return &probe{
		Snapshot:  snapshot,
		tables:    map[string]func(string, batfish.RowFunc) error{},
		followUps: map[string]batfish.Query{},
	}
}

func lab(t *testing.T) *probe {
	t.Helper()
	return probeOf(scenario.Replay(t, labRecording))
}

func (p *probe) Replaying() bool { return !p.live && p.Snapshot.Replaying() }

func (p *probe) Recalled(section string) []string {
	if p.live {
		return nil
	}
	return p.Snapshot.Recalled(section)
}

func (p *probe) Answer(ctx context.Context, q batfish.Question, decode batfish.Decoder, each batfish.RowFunc) error {
	if p.answer != nil {
		return p.answer(q, decode, each)
	}
	return p.Snapshot.Answer(ctx, q, decode, each)
}

func (p *probe) Table(ctx context.Context, name string, query batfish.Query, each batfish.RowFunc) error {
	p.mu.Lock()
	p.followUps[name] = query
	p.mu.Unlock()
	for end, table := range p.tables {
		if strings.HasSuffix(name, end) {
			return table(name, each)
		}
	}
	return p.Snapshot.Table(ctx, name, query, each)
}

func (p *probe) Ask(ctx context.Context, query batfish.Query, each batfish.RowFunc) error {
	p.mu.Lock()
	p.fetches = append(p.fetches, query)
	p.mu.Unlock()
	if p.fetchErr != nil {
		return p.fetchErr
	}
	return p.Snapshot.Ask(ctx, query, each)
}

func (p *probe) failTable(end string, err error) {
	p.tables[end] = func(string, batfish.RowFunc) error { return err }
}

func (p *probe) failAnswers(err error) {
	p.answer = func(batfish.Question, batfish.Decoder, batfish.RowFunc) error { return err }
}

// answerWith gives the same rows for any question.
func (p *probe) answerWith(rows []question.Row) {
	p.answer = func(_ batfish.Question, _ batfish.Decoder, each batfish.RowFunc) error { return send(rows, each) }
}

// purposes returns what was asked on a test's behalf, sorted.
func (p *probe) purposes(test asked.Test) []string {
	var all []string
	for _, name := range slices.Sorted(maps.Keys(p.followUps)) {
		if purpose, ours := strings.CutPrefix(name, test.Name+" "); ours {
			all = append(all, purpose)
		}
	}
	return all
}

func (p *probe) questions(t *testing.T) []batfish.Question {
	t.Helper()
	questions, err := p.Questions(t.Context(), nil)
	scenario.Must(t, err)
	return questions
}

// question returns the lab's first question whose call starts with some text.
func (p *probe) question(t *testing.T, call string) batfish.Question {
	t.Helper()
	i := slices.IndexFunc(labScenario(t).Asks, func(ask string) bool { return strings.HasPrefix(ask, call) })
	if i < 0 {
		t.Fatalf("the lab does not ask %s", call)
	}
	return p.questions(t)[i]
}

// rows returns the recorded answer to a question.
func (p *probe) rows(t *testing.T, q batfish.Question) (rows []question.Row) {
	t.Helper()
	keep := question.Every(func(row question.Row) { rows = append(rows, row) })
	scenario.Must(t, p.Snapshot.Answer(t.Context(), q, question.Verbatim, keep))
	return rows
}

func (p *probe) load(t *testing.T) *state.State {
	t.Helper()
	s, err := state.Load(t.Context(), p)
	scenario.Must(t, err)
	return s
}

// read reads some questions that make one test, and returns that with the reasons of its gaps.
func (p *probe) read(t *testing.T, questions ...batfish.Question) (asked.Test, []string) {
	t.Helper()
	s := p.load(t)
	tests := testsOf(t, s, questions...)
	equal(t, "the number of tests", len(tests), 1)
	return tests[0], reasons(s, tests[0].Name)
}

// failure returns the root of the error of reading some questions.
func (p *probe) failure(t *testing.T, questions ...batfish.Question) error {
	t.Helper()
	_, err := asked.Tests(t.Context(), p.load(t), questions, func(int, int) {})
	for errors.Unwrap(err) != nil {
		err = errors.Unwrap(err)
	}
	return err
}

func testsOf(t *testing.T, s *state.State, questions ...batfish.Question) []asked.Test {
	t.Helper()
	tests, err := asked.Tests(t.Context(), s, questions, func(int, int) {})
	scenario.Must(t, err)
	return tests
}

func reasons(s *state.State, subject string) []string {
	var all []string
	for _, g := range s.Gaps.All() {
		if g.Subject == subject {
			all = append(all, g.Kind+": "+g.Reason)
		}
	}
	slices.Sort(all)
	return all
}

// factsOf returns a test's distinct facts, sorted.
func factsOf(test asked.Test) []string {
	var all []string
	for _, fact := range test.Facts {
		all = append(all, fact.String())
	}
	slices.Sort(all)
	return slices.Compact(all)
}

func send(rows []question.Row, each batfish.RowFunc) error {
	var first error
	for _, row := range rows {
		first = cmp.Or(first, each(row.JSON()))
	}
	return first
}

// damaged returns a row with some of its text replaced.
func damaged(row question.Row, old, replacement string) question.Row {
	return question.RowOf(question.Verbatim([]byte(strings.ReplaceAll(row.Text(), old, replacement))))
}

type params = map[string]any

// define makes a question as a client other than Pybatfish would upload it, with no variables.
func define(name, class string, with params) batfish.Question {
	members := params{"class": "org.batfish." + class}
	maps.Copy(members, with)
	definition, _ := json.Marshal(members) // the tests' values always encode
	return batfish.Question{Name: name, Definition: definition}
}

func equal[T any](t *testing.T, what string, got, want T) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Errorf("%s:\n got %#v\nwant %#v", what, got, want)
	}
}
