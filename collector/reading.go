package collector

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"strings"
	"sync"

	"github.com/tidwall/gjson"

	"bfcov/batfish"
	"bfcov/ifg"
	"bfcov/internal/specifier"
)

// A reading turns one question's answer into facts.
type reading struct {
	*Network
	*Test
	kind  questionKind
	query batfish.Query

	// rowMu serialises the rows of the questions that are asked side by side.
	rowMu    sync.Mutex
	rows     int
	failed   bool
	unfolder unfolder
	// claims are the facts that need more data than a row has.
	claims []claim
	// listed holds the rows of findMatchingFilterLines.
	listed []filterLine
}

// KeepAnswer puts a question's answer into the snapshot's memory, if covering it takes the answer.
func KeepAnswer(ctx context.Context, snapshot *batfish.Snapshot, q batfish.Question) error {
	if kind, _, _ := kindOf(q); kind.row == nil || q.Reference != "" {
		return nil
	}
	return snapshot.Answer(ctx, q, folding(), func(gjson.Result) error { return nil })
}

func (r *reading) read(ctx context.Context) error {
	q := r.Asked[len(r.Asked)-1]
	var known bool
	switch r.kind, r.query, known = kindOf(q); {
	case len(q.Definition) == 0:
		r.gap("question", r.Name, "it was deleted from Batfish before bfcov read it")
		return nil
	case !known:
		r.gap("question", r.Name, "bfcov cannot tell what this kind of question covers")
		return nil
	case r.kind.row == nil:
		r.Covers = CoversNothing
		return nil
	}
	err := r.readAnswer(ctx, q)
	if errors.Is(err, batfish.ErrNoAnswer) {
		r.gap("question", r.Name, "it has no answer: %v", err)
		r.Covers, r.Test.Facts, r.claims = CoversUnknown, nil, nil
		return nil
	}
	if err == nil && specifier.UsesLibrary(q) {
		err = r.readEarlierAnswers(ctx)
	}
	if err == nil && r.kind.further != nil {
		err = r.kind.further(ctx, r)
	}
	return err
}

func (r *reading) readAnswer(ctx context.Context, q batfish.Question) error {
	// A comparison examines all that it ranges over, whatever differences it finds.
	if q.Reference != "" || r.kind.compares {
		r.Covers = CoversSpace
		if r.kind.space != nil {
			return r.kind.space(ctx, r)
		}
		return r.ask(ctx, "alone", r.with(nil), r.take)
	}
	r.Covers = CoversRows
	err := r.readStored(ctx, q)
	// A name that Pybatfish made up stands for one question for good, so it is safe to ask again.
	if errors.Is(err, batfish.ErrAnswerGone) && madeUpName.MatchString(q.Name) && !specifier.UsesLibrary(q) {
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
	return nil
}

func (r *reading) readStored(ctx context.Context, q batfish.Question) error {
	decode := folding()
	if r.plain {
		decode = gjson.ParseBytes
	}
	return r.snapshot.Answer(ctx, q, decode, r.take)
}

// readEarlierAnswers reads each time before the last that the question was asked.
func (r *reading) readEarlierAnswers(ctx context.Context) error {
	const unknown = "it was asked more than once, and only the last time counts, though a reference book or a role may have changed in between"
	read := map[string]bool{r.Asked[len(r.Asked)-1].Name: true}
	for _, q := range r.Asked[:len(r.Asked)-1] {
		if read[q.Name] || q.Reference != "" || r.kind.compares {
			r.gap("question", r.Name, unknown)
			continue
		}
		read[q.Name] = true
		before := r.rows
		if err := r.orGap(r.readStored(ctx, q), "an earlier answer to it cannot be read"); err != nil {
			return err
		}
		if r.rows == before && r.kind.space != nil {
			r.gap("question", r.Name, unknown)
		}
	}
	return nil
}

// orGap turns the failure of one question into a gap, so that the test's other facts still count.
func (r *reading) orGap(err error, what string) error {
	if errors.Is(err, batfish.ErrNoAnswer) {
		r.gap("question", r.Name, "%s: %v", what, err)
		return nil
	}
	return err
}

// take reads a row. One that makes no sense is a gap, and the rest still count.
func (r *reading) take(row gjson.Result) error {
	r.rowMu.Lock()
	defer r.rowMu.Unlock()
	r.rows++
	// Looking for a column that a row of traces lacks would mean reading it all.
	if !strings.HasPrefix(row.Raw, `{"Flow"`) {
		r.Nodes[intern(nodeOf(row))] = true
	}
	if err := r.kind.row(r, row); err != nil {
		r.failed = true
		r.gap("question", r.Name, "%v", err)
	}
	return nil
}

// ask asks a question of bfcov's own on the test's behalf. purpose tells it from others of the same test.
func (r *reading) ask(ctx context.Context, purpose string, query batfish.Query, each batfish.RowFunc) error {
	return r.snapshot.Table(ctx, r.Name+" "+purpose, query, each)
}

// with returns the test's question about this snapshot alone, with some parameters changed. A nil
// value removes one.
func (r *reading) with(changes map[string]any) batfish.Query {
	query := batfish.Query{Class: r.query.Class, Params: maps.Clone(r.query.Params)}
	maps.Copy(query.Params, changes)
	maps.DeleteFunc(query.Params, func(key string, value any) bool { return value == nil || key == "differential" })
	return query
}

func (r *reading) add(facts ...ifg.Fact) { r.Test.Facts = append(r.Test.Facts, facts...) }

func (r *reading) addElements(elements []*ifg.Element) { r.add(asFacts(elements)...) }

func (r *reading) later(find finder) { r.claims = append(r.claims, claim{find: find}) }

func (r *reading) param(name string) string {
	if value := r.query.Params[name]; value != nil {
		return fmt.Sprint(value)
	}
	return ""
}

func nodeOf(row gjson.Result) string {
	if node := row.Get("Node"); node.Exists() {
		return cmp.Or(node.Str, node.Get("name").Str)
	}
	return row.Get("Interface.hostname").Str
}

// Facts returns what one row of a question about policies or ACLs would test.
func (n *Network) Facts(query batfish.Query, row gjson.Result) ([]ifg.Fact, error) {
	r := &reading{Network: n, Test: &Test{}, query: query}
	err := questionKinds[className(query.Class)].row(r, row)
	return r.Test.Facts, err
}
