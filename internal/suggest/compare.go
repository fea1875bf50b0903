package suggest

// This file finds a test that passes on one snapshot and fails on another.

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"bfcov/batfish"
	"bfcov/internal/question"
)

// A Comparer writes tests that tell a scratch snapshot from mutants that are beside it.
type Comparer struct {
	snapshot *batfish.Snapshot
	mask     func(string) string
	// tables holds the snapshot's answers to whole questions.
	tables map[string][]question.Row
}

// NewComparer takes a function that hides secrets, and writes no test that has one.
func NewComparer(snapshot *batfish.Snapshot, mask func(string) string) *Comparer {
	return &Comparer{snapshot: snapshot, mask: mask, tables: map[string][]question.Row{}}
}

// A comparison is with one mutant.
type comparison struct {
	*Comparer
	mutant *batfish.Snapshot
	// changed holds the nodes that both have, and whose models differ.
	changed []changedNode
}

type changedNode struct{ ours, theirs question.Row }

// Notice returns a test for the change at some place, or nil. It prefers what the network does to how it is set up.
func (c *Comparer) Notice(ctx context.Context, mutant *batfish.Snapshot, place string) (*Test, error) {
	d := &comparison{Comparer: c, mutant: mutant}
	if err := d.findChanged(ctx); err != nil {
		return nil, err
	}
	ways := []func(context.Context) (*Test, error){
		d.byVerdict, d.byRoute, d.byPolicy, d.byEntry, d.bySetting, d.byFlow, d.byModel,
	}
	for _, find := range ways {
		test, err := find(ctx)
		if err != nil && !errors.Is(err, batfish.ErrNoAnswer) && !errors.Is(err, batfish.ErrUnusable) {
			return nil, err
		}
		if test == nil || err != nil {
			continue
		}
		test.notices, test.claim = place, test.id
		test.id = place
		if text := test.python() + test.claim; c.mask(text) == text {
			return test, nil
		}
	}
	return nil, nil
}

// Asserts says what a test from [Comparer.Notice] is about.
func (t *Test) Asserts() string { return t.claim }

// rowsOf returns an answer in an order of its own, since Batfish's may vary.
func rowsOf(ask func(batfish.RowFunc) error) (rows []question.Row, err error) {
	err = ask(question.Every(func(row question.Row) { rows = append(rows, row) }))
	slices.SortFunc(rows, func(a, b question.Row) int { return strings.Compare(a.Text(), b.Text()) })
	return rows, err
}

func rowsFrom(ctx context.Context, snapshot *batfish.Snapshot, query batfish.Query) ([]question.Row, error) {
	return rowsOf(func(each batfish.RowFunc) error { return snapshot.Ask(ctx, query, each) })
}

// both returns the answers of the snapshot and of the mutant.
func (d *comparison) both(ctx context.Context, query batfish.Query) (ours, theirs []question.Row, err error) {
	key := fmt.Sprint(query)
	ours, known := d.tables[key]
	if !known {
		ours, err = rowsFrom(ctx, d.snapshot, query)
	}
	if err != nil {
		return nil, nil, err
	}
	d.tables[key] = ours
	theirs, err = rowsFrom(ctx, d.mutant, query)
	return ours, theirs, err
}

func (d *comparison) compare(ctx context.Context, query batfish.Query) ([]question.Row, error) {
	return rowsOf(func(each batfish.RowFunc) error { return d.snapshot.Compare(ctx, d.mutant, query, each) })
}

func byKey(rows []question.Row, key func(question.Row) string) map[string][]question.Row {
	grouped := map[string][]question.Row{}
	for _, row := range rows {
		grouped[key(row)] = append(grouped[key(row)], row)
	}
	return grouped
}

// keysOf returns the keys of ours in order, and then those of theirs.
func keysOf(ours, theirs map[string][]question.Row) []string {
	return slices.Concat(slices.Sorted(maps.Keys(ours)), slices.Sorted(maps.Keys(theirs)))
}

func (d *comparison) findChanged(ctx context.Context) error {
	ours, theirs, err := d.both(ctx, question.Model)
	others := byKey(theirs, func(row question.Row) string { return row.Model().Name })
	for _, row := range ours {
		if other := others[row.Model().Name]; other != nil && other[0].Text() != row.Text() {
			d.changed = append(d.changed, changedNode{row, other[0]})
		}
	}
	return err
}

func (d *comparison) bySetting(ctx context.Context) (*Test, error) {
	for _, table := range question.SettingsTables {
		ourRows, theirRows, err := d.both(ctx, table.Query)
		if err != nil {
			return nil, err
		}
		name := func(row question.Row) string { return subjectOf(table, row) }
		ours, theirs := byKey(ourRows, name), byKey(theirRows, name)
		for _, subject := range keysOf(ours, theirs) {
			if test := rowTest(table, ours[subject], theirs[subject]); test != nil {
				return test, nil
			}
		}
	}
	return nil, nil
}

// listings are the columns that only name what else a node has, which is better tested for what it does.
var listings = []string{
	"Interfaces", "IP_Access_Lists", "Route_Filter_Lists", "Routing_Policies", "AS_Path_Access_Lists", "Neighbors",
	"Community_Match_Exprs", "Community_Set_Exprs", "Community_Set_Match_Exprs", "Community_Sets",
}

// rowTest takes the rows that the two snapshots have for one subject.
func rowTest(table question.SettingsTable, ours, theirs []question.Row) *Test {
	if len(ours) == 0 {
		row := theirs[0]
		return &Test{
			function:  "no_row",
			id:        "that there is no row for " + rowName(table, row),
			arguments: []string{quote(table.Name), quote(batfish.Specifier(row.Node())), subjectOf(table, row)},
		}
	}
	row := ours[0]
	var columns []string
	if len(theirs) > 0 {
		columns = slices.AppendSeq(slices.Collect(maps.Keys(row.Cells())), maps.Keys(theirs[0].Cells()))
		columns = slices.DeleteFunc(columns, func(column string) bool {
			return slices.Contains(listings, column) || literal(row.Cell(column)) == literal(theirs[0].Cell(column))
		})
		columns = slices.Compact(slices.Sorted(slices.Values(columns)))
	}
	if len(ours) > 1 || len(theirs) > 0 && len(columns) == 0 {
		return nil
	}
	test := settingTest(table, row, columns)
	if len(columns) == 0 {
		test.id = "that there is a row for " + test.id
	} else {
		test.id = strings.Join(columns, ", ") + " in " + test.id
	}
	return test
}

// byModel serves for what no other question shows.
func (d *comparison) byModel(context.Context) (*Test, error) {
	for _, node := range d.changed {
		if found, differs := node.ours.DifferenceFrom(node.theirs); differs {
			name := node.ours.Model().Name
			return &Test{
				function:  "model",
				id:        fmt.Sprintf("%v in the model of %s", found.Path, name),
				arguments: []string{quote(name), literal(found.Path), literal(found.Value)},
			}, nil
		}
	}
	return nil, nil
}
