package mutate

import (
	"context"
	"errors"
	"hash/maphash"

	"bfcov/batfish"
	"bfcov/collector"
	"bfcov/ifg"
	"bfcov/internal/pipeline"
	"bfcov/internal/question"
	"bfcov/internal/scratch"
)

// An answerJudge asks the suite's questions again, and notices any change in an answer.
type answerJudge struct {
	client    *batfish.Client
	original  *scratch.Original
	questions []check
	// unasked names the questions that cannot serve.
	unasked []string
}

// A check is one of the suite's questions, with what the control answered.
type check struct {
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

func (a *answer) add(text string) {
	a.rows++
	a.sum += maphash.String(rowSeed, text)
}

func (a *answer) addRow(row question.Row) { a.add(row.Text()) }

func ask(ctx context.Context, snapshot *batfish.Snapshot, query batfish.Query) (answer, error) {
	var a answer
	err := snapshot.Ask(ctx, query, question.Every(a.addRow))
	return a, err
}

// askedOtherwise reports whether a test got an answer that its question no longer gives, since a
// reference book or a role has changed.
func askedOtherwise(ctx context.Context, snapshot *batfish.Snapshot, test collector.Test) (bool, error) {
	if !question.UsesLibrary(test.Asked[0]) {
		return false, nil
	}
	same, err := sameAnswers(ctx, snapshot, test.Asked)
	if errors.Is(err, batfish.ErrNoAnswer) {
		return true, nil
	}
	return !same, err
}

// sameAnswers reports whether a question gives now what it gave each time that it was asked.
func sameAnswers(ctx context.Context, snapshot *batfish.Snapshot, asked []batfish.Question) (bool, error) {
	now, err := ask(ctx, snapshot, asked[0].Query())
	if err != nil {
		return false, err
	}
	for _, q := range asked {
		var then answer
		if err := snapshot.Answer(ctx, q, question.Verbatim, question.Every(then.addRow)); err != nil || then != now {
			return false, err
		}
	}
	return true, nil
}

// prepare takes the control's answers.
func (j *answerJudge) prepare(ctx context.Context, coverage *pipeline.Result, control scratch.Files) error {
	if err := j.original.Check(ctx, j.client); err != nil {
		return err
	}
	snapshot, remove, err := j.original.Load(ctx, j.client, control)
	if err != nil {
		return err
	}
	defer remove()
	groups := make([][]ifg.Fact, len(coverage.Tests))
	for i, test := range coverage.Tests {
		groups[i] = test.Facts
	}
	covered := coverage.Graph.Covered(groups)
	for i, test := range coverage.Tests {
		test.Name = coverage.Mask(test.Name)
		if err := j.adopt(ctx, snapshot, test, covered[i]); err != nil {
			return err
		}
	}
	if len(j.questions) == 0 {
		return errors.New("none of the suite's questions can be asked of a copy; use --run")
	}
	return nil
}

// adopt adds a test's question to those that the judge asks, or to those that cannot serve.
func (j *answerJudge) adopt(
	ctx context.Context, control *batfish.Snapshot, test collector.Test, covered []*ifg.Element,
) error {
	repeatable := len(test.Asked) > 0 && test.Asked[0].Reference == "" && len(test.Asked[0].Definition) > 0
	if !repeatable {
		j.unasked = append(j.unasked, test.Name)
		return nil
	}
	q := check{name: test.Name, query: test.Asked[0].Query(), covers: map[*ifg.Element]bool{}}
	var err error
	q.answer, err = ask(ctx, control, q.query)
	if errors.Is(err, batfish.ErrNoAnswer) {
		j.unasked = append(j.unasked, test.Name)
		return nil
	}
	if err != nil {
		return err
	}
	// Such a question would notice everything. Lint covers nothing either, but is empty.
	describesSnapshot := test.Covers == collector.CoversNothing && q.answer.rows > 0
	if describesSnapshot {
		return nil
	}
	changed, err := askedOtherwise(ctx, j.original.Snapshot, test)
	if err != nil {
		return err
	}
	if changed {
		j.unasked = append(j.unasked, test.Name+", with the reference books and roles that it had")
	}
	q.trace(test, covered)
	j.questions = append(j.questions, q)
	return nil
}

func (q *check) trace(test collector.Test, covered []*ifg.Element) {
	for _, e := range covered {
		q.covers[e] = true
	}
	if question.AskedOf(q.query).WithinDevices() {
		q.confinedTo = test.Nodes
	}
}

// notices starts with the questions that cover the element, which nearly always settle it. A mutant
// can also let in a route or a packet that had been kept out, so one that gets past them meets the rest.
func (j *answerJudge) notices(ctx context.Context, m *Mutant, files scratch.Files) (string, error) {
	var first, then []check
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
	}
	if err != nil {
		return "", err
	}
	defer remove()
	for _, q := range append(first, then...) {
		got, err := ask(ctx, snapshot, q.query)
		broken := errors.Is(err, batfish.ErrNoAnswer) || errors.Is(err, batfish.ErrUnusable)
		if err != nil && !broken {
			return "", err
		}
		if broken || got != q.answer {
			return q.name, nil
		}
	}
	return "", nil
}
