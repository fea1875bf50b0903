package tested

// This file finds the elements that own some lines.

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"bfcov/collector/internal/model"
	"bfcov/collector/internal/state"
	"bfcov/ifg"
	"bfcov/internal/ranges"
)

// findLines takes lines such as "3", "10-20,25" or "[1, 2]", of a file given by its path or its node.
func findLines(path, list string) (state.Finder, error) {
	lines, err := readLines(list)
	if err != nil {
		return nil, err
	}
	path = strings.TrimPrefix(strings.ReplaceAll(path, `\`, "/"), "./")
	fits := func(f *model.File) bool {
		return f.Path == path || strings.HasSuffix(path, "/"+f.Path) || strings.EqualFold(path, f.Node)
	}
	return func(s *state.State) ([]ifg.Fact, error) {
		i := slices.IndexFunc(s.Model.Files, fits)
		if i < 0 {
			return nil, fmt.Errorf("the snapshot has no device file %s", path)
		}
		file := s.Model.Files[i]
		owners := lines.owners(s.Model.Devices[file.Node], file)
		if len(owners) == 0 {
			return nil, fmt.Errorf("none of lines %s of %s is considered", list, path)
		}
		return state.Facts(owners), nil
	}, nil
}

// A lineSet holds the first and last line of each range.
type lineSet [][2]int

var dash = regexp.MustCompile(`\s*[-–]\s*`)

func readLines(list string) (lineSet, error) {
	separates := func(r rune) bool { return strings.ContainsRune("[],;\" \t\n", r) }
	var lines lineSet
	for _, part := range strings.FieldsFunc(dash.ReplaceAllString(list, "-"), separates) {
		first, last, ok := ranges.Bounds(strings.TrimSuffix(part, ".0"))
		if !ok || last < first {
			return nil, fmt.Errorf("%q is not a line or a range such as 10-20", part)
		}
		lines = append(lines, [2]int{first, last})
	}
	return lines, nil
}

func (s lineSet) has(line int) bool {
	return slices.ContainsFunc(s, func(r [2]int) bool { return r[0] <= line && line <= r[1] })
}

// owners lets a list's first line, which all its members own, stand for them only if nothing else is named.
func (s lineSet) owners(d *model.Device, file *model.File) []*ifg.Element {
	var owners []*ifg.Element
	sharers := map[int]int{}
	for _, e := range d.Considered {
		if e.File != file.Path || !slices.ContainsFunc(e.Lines, s.has) {
			continue
		}
		owners = append(owners, e)
		for _, line := range e.Lines {
			sharers[line]++
		}
	}
	namedAlone := func(line int) bool { return sharers[line] == 1 && s.has(line) }
	onlyShares := func(e *ifg.Element) bool { return !slices.ContainsFunc(e.Lines, namedAlone) }
	if sole := slices.DeleteFunc(slices.Clone(owners), onlyShares); len(sole) > 0 {
		return sole
	}
	return owners
}
