// Package records reads a table from JSON or CSV, in any of the shapes in which pandas, a
// spreadsheet or a person writes one.
package records

import (
	"encoding/csv"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/tidwall/gjson"
)

// A Record is one row.
type Record struct {
	// Place says where it is, such as "line 3".
	Place string
	// Fields are keyed by column, in lower case with no spaces, hyphens or underscores. A value is
	// text, or JSON if it has parts. Empty values are left out.
	Fields map[string]string
	// Written holds each column's name as the file has it. Records may share it.
	Written map[string]string
}

// Get returns the first of some fields that the record has.
func (r Record) Get(names ...string) string {
	for _, name := range names {
		if value := r.Fields[name]; value != "" {
			return value
		}
	}
	return ""
}

var columnNoise = strings.NewReplacer(" ", "", "_", "", "-", "", "\u00a0", "", ".", "")

func column(name string) string { return columnNoise.Replace(strings.ToLower(name)) }

// missing holds the ways in which pandas and spreadsheets write no value.
var missing = []string{"", "None", "NaN", "nan", "<NA>", "null", "NULL", "N/A", "#N/A"}

func (r *Record) set(name, value string) {
	value = strings.Trim(value, " \t\u00a0")
	if slices.Contains(missing, value) {
		return
	}
	key := column(name)
	if earlier := r.Fields[key]; earlier != "" && earlier != value {
		key += "2" // a second column of one name is not lost, so that it can be reported
	}
	if r.Fields == nil {
		r.Fields = map[string]string{}
	}
	r.Fields[key], r.Written[key] = value, strings.TrimSpace(name)
}

// Read reads a table. isHeader tells a CSV header, by its columns, from a title above it.
func Read(text string, isHeader func(columns []string) bool) ([]Record, error) {
	if trimmed := strings.TrimSpace(text); strings.HasPrefix(trimmed, "{") || strings.HasPrefix(trimmed, "[") {
		return readJSON(text)
	}
	for _, delimiter := range ",;\t|" {
		if all, found, err := readCSV(text, delimiter, isHeader); found {
			return all, err
		}
	}
	return nil, errors.New("it is neither JSON nor CSV with a known header")
}

func readCSV(text string, delimiter rune, isHeader func([]string) bool) (all []Record, found bool, err error) {
	reader := csv.NewReader(strings.NewReader(text))
	reader.Comma, reader.FieldsPerRecord, reader.TrimLeadingSpace = delimiter, -1, delimiter != '\t'
	var header, names []string
	written := map[string]string{}
	for {
		row, err := reader.Read()
		if err == io.EOF {
			return all, header != nil, nil
		} else if err != nil {
			return nil, header != nil, err
		}
		columns := make([]string, len(row))
		for i, name := range row {
			columns[i] = column(name)
		}
		if header == nil && isHeader(columns) {
			header, names = columns, row
		}
		line, _ := reader.FieldPos(0)
		record := Record{Place: fmt.Sprintf("line %d", line), Written: written}
		for i, value := range row {
			if i < len(header) {
				record.set(names[i], value)
			} else if header != nil && strings.TrimSpace(value) != "" {
				return nil, true, fmt.Errorf("line %d has %d fields and the header has %d", line, len(row), len(header))
			}
		}
		// Files that were joined repeat the header.
		if record.Fields != nil && !slices.Equal(columns, header) && !strings.HasPrefix(row[0], "#") {
			all = append(all, record)
		}
	}
}

// readJSON reads one JSON value, or several as in JSON Lines.
func readJSON(text string) ([]Record, error) {
	var all []Record
	written := map[string]string{}
	for decoder := json.NewDecoder(strings.NewReader(text)); ; {
		var raw json.RawMessage
		var syntax *json.SyntaxError
		switch err := decoder.Decode(&raw); {
		case err == io.EOF:
			return all, nil
		case errors.As(err, &syntax):
			return nil, fmt.Errorf("line %d: %w", 1+strings.Count(text[:min(int(syntax.Offset), len(text))], "\n"), err)
		case err != nil:
			return nil, fmt.Errorf("the JSON ends too early: %w", err)
		}
		rows, err := rowsOf(gjson.ParseBytes(raw))
		if err != nil {
			return nil, err
		}
		for _, row := range rows {
			record := Record{Place: fmt.Sprintf("entry %d", len(all)+1), Written: written}
			for _, name := range slices.Sorted(maps.Keys(row)) {
				record.set(name, row[name].String())
			}
			all = append(all, record)
		}
	}
}

type row = map[string]gjson.Result

// rowsOf takes a list of rows, an object of such lists, one row, or a frame in one of pandas' orients.
func rowsOf(value gjson.Result) ([]row, error) {
	var rows []row
	members := value.Map()
	every := func(holds func(name string, member gjson.Result) bool) bool {
		for name, member := range members {
			if !holds(name, member) {
				return false
			}
		}
		return true
	}
	switch {
	case value.IsArray():
		for i, item := range value.Array() {
			if !item.IsObject() {
				return nil, fmt.Errorf("entry %d is not an object with named fields", i+1)
			}
			rows = append(rows, item.Map())
		}
	case !value.IsObject():
		return nil, errors.New("it has a value that is not a list of entries")
	case members["columns"].IsArray() && members["data"].IsArray(): // split
		for _, cells := range members["data"].Array() {
			rows = append(rows, row{})
			for i, name := range members["columns"].Array() {
				rows[len(rows)-1][name.String()] = cells.Get(fmt.Sprint(i))
			}
		}
	case members["schema"].IsObject() && members["data"].IsArray(): // table
		return rowsOf(members["data"])
	case every(func(_ string, member gjson.Result) bool { return member.IsArray() }):
		var err error
		value.ForEach(func(_, list gjson.Result) bool {
			var more []row
			more, err = rowsOf(list)
			rows = append(rows, more...)
			return err == nil
		})
		return rows, err
	case every(func(name string, member gjson.Result) bool {
		return member.IsObject() && strings.Trim(name, "0123456789") == ""
	}): // index
		return rowsOf(value.Get("@values"))
	case every(func(_ string, member gjson.Result) bool { return member.IsObject() }): // columns
		return transpose(value), nil
	default:
		rows = []row{members}
	}
	return rows, nil
}

func transpose(columns gjson.Result) []row {
	var rows []row
	byIndex := map[string]row{}
	columns.ForEach(func(name, cells gjson.Result) bool {
		cells.ForEach(func(index, cell gjson.Result) bool {
			if byIndex[index.Str] == nil {
				byIndex[index.Str] = row{}
				rows = append(rows, byIndex[index.Str])
			}
			byIndex[index.Str][name.Str] = cell
			return true
		})
		return true
	})
	return rows
}
