package records

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/tidwall/gjson"
)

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
			before := text[:min(int(syntax.Offset), len(text))]
			return nil, fmt.Errorf("line %d: %w", 1+strings.Count(before, "\n"), err)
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
	members := value.Map()
	data := members["data"]
	switch {
	case value.IsArray():
		return listed(value)
	case !value.IsObject():
		return nil, errors.New("it has a value that is not a list of entries")
	case members["columns"].IsArray() && data.IsArray(): // split
		return zipped(members["columns"], data), nil
	case members["schema"].IsObject() && data.IsArray(): // table
		return listed(data)
	case every(members, gjson.Result.IsArray):
		return joined(value)
	case !every(members, gjson.Result.IsObject):
		return []row{members}, nil
	case numbered(members): // index
		return listed(value.Get("@values"))
	}
	return transpose(value), nil // columns
}

func every(members row, holds func(gjson.Result) bool) bool {
	for _, member := range members {
		if !holds(member) {
			return false
		}
	}
	return true
}

func numbered(members row) bool {
	for name := range members {
		if strings.Trim(name, "0123456789") != "" {
			return false
		}
	}
	return true
}

func listed(list gjson.Result) ([]row, error) {
	var rows []row
	for i, item := range list.Array() {
		if !item.IsObject() {
			return nil, fmt.Errorf("entry %d is not an object with named fields", i+1)
		}
		rows = append(rows, item.Map())
	}
	return rows, nil
}

func joined(lists gjson.Result) ([]row, error) {
	var rows []row
	for _, list := range lists.ForEach {
		more, err := listed(list)
		if err != nil {
			return nil, err
		}
		rows = append(rows, more...)
	}
	return rows, nil
}

func zipped(names, data gjson.Result) []row {
	var rows []row
	for _, cells := range data.Array() {
		r := row{}
		for i, name := range names.Array() {
			r[name.String()] = cells.Get(fmt.Sprint(i))
		}
		rows = append(rows, r)
	}
	return rows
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
