package suggest

import (
	"context"
	"maps"
	"slices"
	"strings"

	"bfcov/batfish"
	"bfcov/internal/question"
)

// settingTests makes a test of each row of settings, which compares only the cells that need an open line.
func (s *suggester) settingTests(ctx context.Context) (tests []*Test, err error) {
	for _, table := range question.SettingsTables {
		var rows []question.Row
		var trials []*Test
		err := s.snapshot.Ask(ctx, table.Query, question.Every(func(row question.Row) {
			rows = append(rows, row)
		}))
		if err != nil {
			return nil, err
		}
		slices.SortFunc(rows, func(a, b question.Row) int { return strings.Compare(a.Text(), b.Text()) })
		for _, row := range rows {
			for _, c := range cellsOf(&table.Query, row, slices.Sorted(maps.Keys(row.Cells()))...) {
				trials = append(trials, &Test{asserts: asserts{cells: []cell{c}}})
			}
		}
		needed, err := s.linesNeeded(ctx, trials)
		if err != nil {
			return nil, err
		}
		for _, cells := range s.usefulCells(trials, needed) {
			tests = append(tests, settingTest(table, cells))
		}
	}
	return tests, nil
}

// usefulCells returns for each row the cells that need an open line which those before them do not.
func (s *suggester) usefulCells(trials []*Test, needed [][]line) (byRow [][]cell) {
	var row string
	var seen map[line]bool
	for i, trial := range trials {
		c := trial.asserts.cells[0]
		isNew := func(l line) bool { return s.open[l] && (c.row.Text() != row || !seen[l]) }
		if !slices.ContainsFunc(needed[i], isNew) {
			continue
		}
		if c.row.Text() != row {
			row, seen = c.row.Text(), map[line]bool{}
			byRow = append(byRow, nil)
		}
		for _, l := range needed[i] {
			seen[l] = true
		}
		byRow[len(byRow)-1] = append(byRow[len(byRow)-1], c)
	}
	return byRow
}

func settingTest(table question.SettingsTable, cells []cell) *Test {
	row := cells[0].row
	values := row.Cells()
	var subject, expected, names []string
	for _, key := range table.Keys {
		if value, filled := values[key]; filled {
			subject = append(subject, quote(key)+": "+literal(value))
			names = append(names, row.Label(key))
		}
	}
	for _, c := range cells {
		expected = append(expected, quote(c.column)+": "+literal(values[c.column]))
	}
	return &Test{
		function: "setting",
		id:       table.Name + " of " + strings.Join(names, " "),
		// The row must be there too.
		asserts: asserts{cells: append(cells, cell{cells[0].query, row, ""})},
		arguments: []string{
			quote(table.Name), quote(batfish.Specifier(row.Node())),
			"{" + strings.Join(subject, ", ") + "}", "{" + strings.Join(expected, ", ") + "}",
		},
	}
}
