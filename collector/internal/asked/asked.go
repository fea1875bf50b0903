// Package asked knows what each question that a test can ask covers.
package asked

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"sync"

	"bfcov/batfish"
	"bfcov/collector/internal/gap"
	"bfcov/collector/internal/state"
	"bfcov/ifg"
	"bfcov/internal/question"
	"bfcov/internal/tasks"
)

// A Test is a question that a test asked, or a file of tested facts.
type Test struct {
	// Name describes it, like routes(network=10.0.0.0/8, nodes=r1).
	Name string
	// Asked holds each time that the question was asked.
	Asked  []batfish.Question
	Covers Covers
	// Broad is set if it fetches in bulk, so that the test may have looked at only some of its rows.
	Broad bool
	// Nodes holds the nodes that its rows are about, unless they are traces.
	Nodes map[string]bool
	Facts []ifg.Fact

	witnesses []question.Row
}

// Witnesses returns a verdict on a packet or a route for each part of a space of those.
func Witnesses(test Test) []question.Row { return test.witnesses }

// Covers says how a question counts. Its value appears in reports.
type Covers string

// The ways in which a question counts; the collector's constants describe them.
const (
	CoversRows    Covers = "rows"
	CoversSpace   Covers = "space"
	CoversNothing Covers = "nothing"
	CoversUnknown Covers = "unknown"
)

// parallelism is how many answers are read at once, and how many follow-up questions one test asks at once.
const parallelism = 4

// Tests reads the answers to some questions. Questions that ask the same become one test.
func Tests(
	ctx context.Context, s *state.State, questions []batfish.Question, progress func(done, total int),
) ([]Test, error) {
	noteReusedNames(s.Gaps, questions)
	readings := readingsOf(s, questions)
	if err := readAll(ctx, s, readings, progress); err != nil {
		return nil, err
	}
	// A first pass queues every lookup, so that one wave serves all the questions.
	for _, r := range readings {
		for _, claim := range r.claims {
			_, _ = claim.Find(s) // Resolve meets any error again
		}
	}
	tests := make([]Test, len(readings))
	for i, r := range readings {
		facts, err := s.Resolve(ctx, r.claims)
		if err != nil {
			return nil, err
		}
		r.add(facts...)
		tests[i] = r.Test
	}
	return tests, nil
}

// noteReusedNames lists the answers that were lost, since Batfish keeps only one for a name.
func noteReusedNames(gaps *gap.List, questions []batfish.Question) {
	uses := map[[2]string]int{}
	for _, q := range questions {
		stored := [2]string{q.Name, q.Reference}
		uses[stored]++
		if uses[stored] == 2 && !question.HasMadeUpName(q) {
			gaps.Add(gap.Question, q.Name, "the name was used more than once, and only its last answer can be read")
		}
	}
}

// readingsOf makes one for each distinct question, sorted by name.
func readingsOf(s *state.State, questions []batfish.Question) []*reading {
	byName := map[string][]batfish.Question{}
	for _, q := range questions {
		name := question.Name(q)
		byName[name] = append(byName[name], q)
	}
	var readings []*reading
	for _, name := range slices.Sorted(maps.Keys(byName)) {
		test := Test{Name: name, Asked: byName[name], Covers: CoversUnknown, Nodes: map[string]bool{}}
		readings = append(readings, &reading{State: s, Test: test})
	}
	return readings
}

// readAll reads the answers side by side, and meanwhile fetches what their facts will need.
func readAll(ctx context.Context, s *state.State, readings []*reading, progress func(done, total int)) error {
	group, ctx := tasks.WithContext(ctx)
	group.SetLimit(1 + parallelism)
	tested := make(chan []ifg.Fact, len(readings))
	if worthPrefetching(s, readings) {
		group.Go(func() error { return prefetch(ctx, s, tested) })
	}
	countOne := counter(progress, len(readings))
	var readers sync.WaitGroup
	for _, r := range readings {
		readers.Add(1)
		group.Go(func() error {
			defer readers.Done()
			err := r.read(ctx)
			r.traces = nil // its tables are large, and the reading is kept until all are done
			tested <- r.Facts
			countOne()
			return err
		})
	}
	readers.Wait()
	close(tested)
	return group.Wait()
}

// counter returns a function that reports one more done. It is safe for concurrent use.
func counter(progress func(done, total int), total int) func() {
	var mu sync.Mutex
	done := 0
	return func() {
		mu.Lock()
		defer mu.Unlock()
		done++
		progress(done, total)
	}
}

func worthPrefetching(s *state.State, readings []*reading) bool {
	// A test that reads the BGP RIB may be about to hand it over.
	readsBGPRIB := func(r *reading) bool { return question.AskedOf(r.last().Query()).RIB() == ifg.BGPRIB }
	return !s.Snapshot.Replaying() && !slices.ContainsFunc(readings, readsBGPRIB)
}

// prefetch gets the BGP routes behind tested facts and, if there are any, the sessions.
func prefetch(ctx context.Context, s *state.State, tested <-chan []ifg.Fact) error {
	sessions := tasks.NewGroup()
	fetchSessions := sync.OnceFunc(func() {
		sessions.Go(func() error { return s.Topology.FetchSessions(ctx) })
	})
	err := s.RIBs.Prefetch(ctx, tested, fetchSessions)
	return cmp.Or(err, sessions.Wait())
}

// KeepAnswer reads a question's answer as covering it would, so that a snapshot's memory keeps it.
func KeepAnswer(ctx context.Context, snapshot state.Snapshot, q batfish.Question) error {
	if k, _, _ := kindOf(q); k.row == nil || q.Reference != "" {
		return nil
	}
	return snapshot.Answer(ctx, q, question.Folding(), question.Every(func(question.Row) {}))
}

// Facts returns what one row of a question would test. It may be [ifg.ErrPending].
func Facts(s *state.State, query batfish.Query, row question.Row) ([]ifg.Fact, error) {
	r := &reading{State: s, asked: question.AskedOf(query)}
	if err := kinds[r.asked.Kind()].row(r, row); err != nil {
		return r.Facts, err
	}
	for _, claim := range r.claims {
		facts, err := claim.Find(s)
		if err != nil {
			return nil, err
		}
		r.add(facts...)
	}
	return r.Facts, nil
}
