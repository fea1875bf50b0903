package records

import (
	"encoding/csv"
	"fmt"
	"io"
	"slices"
	"strings"
)

// readCSV reports whether it found a header, with this delimiter.
func readCSV(text string, delimiter rune, isHeader func([]string) bool) (all []Record, found bool, err error) {
	reader := csv.NewReader(strings.NewReader(text))
	reader.Comma = delimiter
	reader.FieldsPerRecord = -1
	reader.TrimLeadingSpace = delimiter != '\t'
	header, found := findHeader(reader, isHeader)
	if !found {
		return nil, false, nil
	}
	written := map[string]string{}
	for {
		cells, err := reader.Read()
		if err == io.EOF {
			return all, true, nil
		}
		if err != nil {
			return nil, true, err
		}
		line, _ := reader.FieldPos(0)
		record := Record{Place: fmt.Sprintf("line %d", line), Written: written}
		if err := record.fill(header, cells); err != nil {
			return nil, true, err
		}
		repeatsHeader := slices.Equal(columns(cells), columns(header)) // as files that were joined do
		comment := strings.HasPrefix(cells[0], "#")
		if record.Fields != nil && !repeatsHeader && !comment {
			all = append(all, record)
		}
	}
}

func findHeader(reader *csv.Reader, isHeader func([]string) bool) ([]string, bool) {
	for {
		cells, err := reader.Read()
		if err != nil {
			return nil, false
		}
		if isHeader(columns(cells)) {
			return cells, true
		}
	}
}

func columns(names []string) []string {
	all := make([]string, len(names))
	for i, name := range names {
		all[i] = column(name)
	}
	return all
}

func (r *Record) fill(header, cells []string) error {
	for i, value := range cells {
		if i < len(header) {
			r.set(header[i], value)
		} else if strings.TrimSpace(value) != "" {
			return fmt.Errorf("%s has %d fields and the header has %d", r.Place, len(cells), len(header))
		}
	}
	return nil
}
