// Package records reads a table from JSON or CSV, in any of the shapes in which pandas, a
// spreadsheet or a person writes one.
package records

import (
	"errors"
	"slices"
	"strings"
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
	r.Fields[key] = value
	r.Written[key] = strings.TrimSpace(name)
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
