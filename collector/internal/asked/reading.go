package asked

import (
	"context"
	"errors"
	"sync"

	"bfcov/batfish"
	"bfcov/collector/internal/gap"
	"bfcov/collector/internal/model"
	"bfcov/collector/internal/state"
	"bfcov/collector/internal/trace"
	"bfcov/ifg"
	"bfcov/internal/question"
)

// A reading turns one question's answer into facts.
type reading struct {
	*state.State
	Test
	kind  kind
	asked question.Asked

	// rowMu serialises the rows of the questions that are asked side by side.
	rowMu  sync.Mutex
	rows   int
	failed bool
	traces *trace.Answer
	// claims are the facts that need more data than a row has.
	claims []state.Claim
	// listed holds the rows of findMatchingFilterLines.
	listed []filterLine
}

func (r *reading) last() batfish.Question { return r.Asked[len(r.Asked)-1] }

func (r *reading) read(ctx context.Context) error {
	q := r.last()
	var known bool
	r.kind, r.asked, known = kindOf(q)
	switch {
	case len(q.Definition) == 0:
		r.gap("it was deleted from Batfish before bfcov read it")
		return nil
	case !known:
		r.gap("bfcov cannot tell what this kind of question covers")
		return nil
	case r.kind.row == nil:
		r.Covers = CoversNothing
		return nil
	}
	err := r.readAnswer(ctx, q)
	if errors.Is(err, batfish.ErrNoAnswer) {
		r.gap("it has no answer: %v", err)
		r.Covers = CoversUnknown
		r.Facts, r.claims = nil, nil
		return nil
	}
	if err == nil && question.UsesLibrary(q) {
		err = r.readEarlierAnswers(ctx)
	}
	if err == nil && r.kind.further != nil {
		err = r.kind.further(ctx, r)
	}
	return err
}

func (r *reading) compares(q batfish.Question) bool { return q.Reference != "" || r.kind.compares }

func (r *reading) readAnswer(ctx context.Context, q batfish.Question) error {
	// A comparison examines all that it ranges over, whatever differences it finds.
	if r.compares(q) {
		r.Covers = CoversSpace
		if r.kind.space != nil {
			return r.kind.space(ctx, r)
		}
		return r.ask(ctx, "alone", r.asked.Alone(), r.take)
	}
	r.Covers = CoversRows
	err := r.readStored(ctx, q)
	// A name that Pybatfish made up stands for one question for good, so it is safe to ask again.
	repeatable := question.HasMadeUpName(q) && !question.UsesLibrary(q)
	if errors.Is(err, batfish.ErrAnswerGone) && repeatable {
		err = r.ask(ctx, "again", q.Query(), r.take)
	}
	if err != nil {
		return err
	}
	if r.rows == 0 && r.kind.space != nil {
		r.Covers = CoversSpace
		return r.kind.space(ctx, r)
	}
	r.Broad = r.rows > 1 && r.kind.broad != nil && r.kind.broad(r)
	if !r.failed && r.kind.after != nil {
		r.kind.after(r)
	}
	if r.rows == 0 && r.kind.empty != nil {
		return r.kind.empty(ctx, r)
	}
	return nil
}

func (r *reading) readStored(ctx context.Context, q batfish.Question) error {
	r.traces = nil // each answer is folded by itself
	return r.Snapshot.Answer(ctx, q, r.Traces.Decoder(), question.Each(r.take))
}

// readEarlierAnswers reads each time before the last that the question was asked.
func (r *reading) readEarlierAnswers(ctx context.Context) error {
	const unknown = "it was asked more than once, and only the last time counts, " +
		"though a reference book or a role may have changed in between"
	read := map[string]bool{r.last().Name: true}
	for _, q := range r.Asked[:len(r.Asked)-1] {
		if read[q.Name] || r.compares(q) {
			r.gap(unknown)
			continue
		}
		read[q.Name] = true
		before := r.rows
		err := r.readStored(ctx, q)
		if err := r.orGap(err, "an earlier answer to it cannot be read"); err != nil {
			return err
		}
		if r.rows == before && r.kind.space != nil {
			r.gap(unknown)
		}
	}
	return nil
}

func (r *reading) gap(format string, args ...any) { r.Gaps.Add(gap.Question, r.Name, format, args...) }

// orGap turns the failure of one question into a gap, so that the test's other facts still count.
func (r *reading) orGap(err error, what string) error {
	if errors.Is(err, batfish.ErrNoAnswer) {
		r.gap("%s: %v", what, err)
		return nil
	}
	return err
}

// take reads a row. One that makes no sense is a gap, and the rest still count.
func (r *reading) take(row question.Row) error {
	r.rowMu.Lock()
	defer r.rowMu.Unlock()
	r.rows++
	// Looking for a column that a row of traces lacks would mean reading it all.
	if !row.StartsWithFlow() {
		r.Nodes[row.Node()] = true
	}
	if err := r.kind.row(r, row); err != nil {
		r.failed = true
		r.gap("%v", err)
	}
	return nil
}

// ask asks a question of bfcov's own on the test's behalf. purpose tells it from others of the same test.
func (r *reading) ask(ctx context.Context, purpose string, query batfish.Query, each func(question.Row) error) error {
	return r.Snapshot.Table(ctx, r.Name+" "+purpose, query, question.Each(each))
}

func (r *reading) add(facts ...ifg.Fact) { r.Facts = append(r.Facts, facts...) }

func (r *reading) addElements(elements []*ifg.Element) { r.add(state.Facts(elements)...) }

func (r *reading) later(find state.Finder) {
	r.claims = append(r.claims, state.Claim{Source: r.Name, Find: find})
}

func (r *reading) device(row question.Row) (*model.Device, error) { return r.Model.Device(row.Node()) }

func (r *reading) vrf(row question.Row) (*ifg.VRF, error) { return r.Model.VRF(row.Node(), row.VRF()) }

func (r *reading) keepIfWitness(row question.Row) {
	if r.Covers == CoversSpace {
		r.witnesses = append(r.witnesses, row)
	}
}
