package mutate

import (
	"context"
	"errors"
	"hash/maphash"
	"slices"

	"github.com/tidwall/gjson"

	"bfcov/batfish"
	"bfcov/collector"
	"bfcov/ifg"
	"bfcov/internal/pipeline"
	"bfcov/internal/scratch"
	"bfcov/internal/specifier"
)

// An answerJudge asks the suite's questions again, and notices any change in an answer.
type answerJudge struct {
	client    *batfish.Client
	original  *scratch.Original
	questions []question
}

type question struct {
	name   string
	query  batfish.Query
	answer answer
	covers map[*ifg.Element]bool
	// confinedTo, if not nil, holds the only devices whose configuration can change the answer.
	confinedTo map[string]bool
}

// An answer is summed up so that the order of its rows does not matter.
type answer struct {
	rows int
	sum  uint64
}

var rowSeed = maphash.MakeSeed()

func (a *answer) add(row gjson.Result) error {
	a.rows, a.sum = a.rows+1, a.sum+maphash.String(rowSeed, row.Raw)
	return nil
}

func ask(ctx context.Context, snapshot *batfish.Snapshot, query batfish.Query) (answer, error) {
	var a answer
	err := snapshot.Ask(ctx, query, a.add)
	return a, err
}

// askedOtherwise reports whether a test got an answer that its question no longer gives, since a
// reference book or a role has changed.
func askedOtherwise(ctx context.Context, snapshot *batfish.Snapshot, test collector.Test) (bool, error) {
	if !specifier.UsesLibrary(test.Asked[0]) {
		return false, nil
	}
	now, err := ask(ctx, snapshot, test.Asked[0].Query())
	for i := 0; i < len(test.Asked) && err == nil; i++ {
		var then answer
		if err = snapshot.Answer(ctx, test.Asked[i], gjson.ParseBytes, then.add); err == nil && then != now {
			return true, nil
		}
	}
	if errors.Is(err, batfish.ErrNoAnswer) {
		return true, nil
	}
	return false, err
}

// newAnswerJudge takes the control's answers. It also returns the questions that cannot serve.
func newAnswerJudge(ctx context.Context, client *batfish.Client, coverage *pipeline.Result, original *scratch.Original, control scratch.Files) (j *answerJudge, unasked []string, err error) {
	if err := original.Check(ctx, client); err != nil {
		return nil, nil, err
	}
	snapshot, remove, err := original.Load(ctx, client, control)
	if err != nil {
		return nil, nil, err
	}
	defer remove()
	j = &answerJudge{client: client, original: original}
	groups := make([][]ifg.Fact, len(coverage.Tests))
	for i, test := range coverage.Tests {
		groups[i] = test.Facts
	}
	covered := coverage.Graph.Covered(groups)
	for i, test := range coverage.Tests {
		name := coverage.Mask(test.Name)
		if len(test.Asked) == 0 || test.Asked[0].Reference != "" || len(test.Asked[0].Definition) == 0 {
			unasked = append(unasked, name)
			continue
		}
		q := question{name: name, query: test.Asked[0].Query(), covers: map[*ifg.Element]bool{}}
		if q.answer, err = ask(ctx, snapshot, q.query); errors.Is(err, batfish.ErrNoAnswer) {
			unasked = append(unasked, name)
			continue
		} else if err != nil {
			return nil, nil, err
		} else if test.Covers == collector.CoversNothing && q.answer.rows > 0 {
			continue // it describes the snapshot, and would notice everything; lint is empty
		}
		changed, err := askedOtherwise(ctx, original.Snapshot, test)
		if err != nil {
			return nil, nil, err
		} else if changed {
			unasked = append(unasked, q.name+", with the reference books and roles that it had")
		}
		q.trace(test, covered[i])
		j.questions = append(j.questions, q)
	}
	if len(j.questions) == 0 {
		return nil, nil, errors.New("none of the suite's questions can be asked of a copy; use --run")
	}
	return j, unasked, nil
}

var deviceLocal = []string{"question.testroutepolicies.TestRoutePoliciesQuestion", "question.testfilters.TestFiltersQuestion"}

func (q *question) trace(test collector.Test, covered []*ifg.Element) {
	for _, e := range covered {
		q.covers[e] = true
	}
	if slices.Contains(deviceLocal, q.query.Class) {
		q.confinedTo = test.Nodes
	}
}

// notices starts with the questions that cover the element, which nearly always settle it. A mutant
// can also let in a route or a packet that had been kept out, so one that gets past them meets the rest.
func (j *answerJudge) notices(ctx context.Context, m *Mutant, files scratch.Files) (string, error) {
	var first, then []question
	for _, q := range j.questions {
		if q.covers[m.element] {
			first = append(first, q)
		} else if q.confinedTo == nil || q.confinedTo[m.element.Node] {
			then = append(then, q)
		}
	}
	snapshot, remove, err := j.original.Load(ctx, j.client, files)
	if errors.Is(err, batfish.ErrUnusable) {
		return "Batfish, which cannot load it", nil
	} else if err != nil {
		return "", err
	}
	defer remove()
	for _, q := range append(first, then...) {
		got, err := ask(ctx, snapshot, q.query)
		if errors.Is(err, batfish.ErrNoAnswer) || errors.Is(err, batfish.ErrUnusable) || err == nil && got != q.answer {
			return q.name, nil
		} else if err != nil {
			return "", err
		}
	}
	return "", nil
}
