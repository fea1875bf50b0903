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
		rows, err := rowsFrom(ctx, s.snapshot, table.Query)
		if err != nil {
			return nil, err
		}
		var trials []*Test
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
			var columns []string
			for _, c := range cells {
				columns = append(columns, c.column)
			}
			test := settingTest(table, cells[0].row, columns)
			// The row must be there too.
			test.asserts.cells = append(cells, cell{cells[0].query, cells[0].row, ""})
			tests = append(tests, test)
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

func settingTest(table question.SettingsTable, row question.Row, columns []string) *Test {
	return &Test{
		function: "setting",
		id:       rowName(table, row),
		arguments: []string{
			quote(table.Name), quote(batfish.Specifier(row.Node())), subjectOf(table, row), dictOf(row, columns),
		},
	}
}

// filledKeys returns the columns that tell a row from the others.
func filledKeys(table question.SettingsTable, row question.Row) []string {
	values := row.Cells()
	return slices.DeleteFunc(slices.Clone(table.Keys), func(key string) bool { return values[key] == nil })
}

func rowName(table question.SettingsTable, row question.Row) string {
	names := filledKeys(table, row)
	for i, key := range names {
		names[i] = row.Label(key)
	}
	return table.Name + " of " + strings.Join(names, " ")
}

func subjectOf(table question.SettingsTable, row question.Row) string {
	return dictOf(row, filledKeys(table, row))
}

func dictOf(row question.Row, columns []string) string {
	items := make([]string, len(columns))
	for i, column := range columns {
		items[i] = quote(column) + ": " + literal(row.Cell(column))
	}
	return "{" + strings.Join(items, ", ") + "}"
}
