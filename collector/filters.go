package collector

// This file reads the questions about ACLs, and looks into the filters that Batfish composes of others.

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/tidwall/gjson"

	"bfcov/batfish"
	"bfcov/ifg"
	"bfcov/internal/specifier"
)

const (
	findLinesClass     = "question.findmatchingfilterlines.FindMatchingFilterLinesQuestion"
	searchFiltersClass = "question.searchfilters.SearchFiltersQuestion"
	testFiltersClass   = "question.testfilters.TestFiltersQuestion"
)

// A filter is an ACL in a device's model.
type filter struct {
	*device
	name string
}

func (f filter) String() string { return f.name + " on " + f.Name }

// generated is what Batfish means by a composite in ignoreComposites.
func (f filter) generated() bool { return strings.HasPrefix(f.name, "~") }

func (f filter) only(query batfish.Query) batfish.Query {
	params := maps.Clone(query.Params)
	params["nodes"], params["filters"] = batfish.AnyOf(f.Name), specifier.Exact(f.name)
	return batfish.Query{Class: query.Class, Params: params}
}

// A filterLine is a row of findMatchingFilterLines.
type filterLine struct {
	filter
	index   int64
	action  string
	entries []*ifg.Element
	// inner holds the filters that decide for a line with no entry of its own, as for a Junos input-list.
	inner []filter
	// whole is set if the verdict of the inner filter is the line's.
	whole bool
}

func (r *reading) readFilterLine(row gjson.Result) (filterLine, error) {
	d, err := r.device(row)
	if err != nil {
		return filterLine{}, err
	}
	line := filterLine{filter: filter{d, row.Get("Filter").Str}, index: row.Get("Line_Index").Int(), action: row.Get("Action").Str}
	model := d.model["ipAccessLists"].Get(fmt.Sprint(gjson.Escape(line.name), ".lines.", line.index))
	line.whole = model.Get("aclName").Exists()
	if !line.whole {
		line.entries = r.Traced(d.Device, model)
	}
	if len(line.entries) > 0 {
		return line, nil
	}
	for _, name := range model.Get("@dig:aclName").Array() {
		line.inner = append(line.inner, filter{d, name.Str})
	}
	if len(line.inner) == 0 {
		line.entries = orByName(d.Device, nil, line.name, row.Get("Line").Str)
	}
	return line, nil
}

func (r *reading) filterVerdict(row gjson.Result) error {
	d, err := r.device(row)
	if err == nil {
		r.addElements(r.Matched(d.Device, row))
	}
	return err
}

// listedLine covers a row of findMatchingFilterLines, which has no trace.
func (r *reading) listedLine(row gjson.Result) error {
	line, err := r.readFilterLine(row)
	r.addElements(line.entries)
	r.listed = append(r.listed, line)
	return err
}

// overlapping returns the lines that findMatchingFilterLines lists.
func (r *reading) overlapping(ctx context.Context, purpose string, query batfish.Query) (lines []filterLine, err error) {
	err = r.ask(ctx, purpose, query, func(row gjson.Result) error {
		line, err := r.readFilterLine(row)
		lines = append(lines, line)
		return err
	})
	return lines, err
}

// innerLines lists the lines of the filters that some lines hand a packet to, at any depth. It
// leaves out the filters in seen, and adds the others to it.
func (r *reading) innerLines(ctx context.Context, outer []filterLine, query batfish.Query, seen map[filter]bool) (all []filterLine, err error) {
	for _, line := range outer {
		for _, f := range line.inner {
			if seen[f] {
				continue
			}
			seen[f] = true
			narrowed := f.only(query)
			narrowed.Params["ignoreComposites"] = false
			if !line.whole {
				delete(narrowed.Params, "action") // the line may turn the verdict round
			}
			lines, err := r.overlapping(ctx, "lines of "+f.String(), narrowed)
			if err = r.orGap(err, "bfcov cannot look into "+f.String()); err != nil {
				return nil, err
			}
			for i := range lines {
				if !line.whole {
					lines[i].action = ""
				}
			}
			deeper, err := r.innerLines(ctx, lines, narrowed, seen)
			if err != nil {
				return nil, err
			}
			all = slices.Concat(all, lines, deeper)
		}
	}
	return all, nil
}

func filtersOf(lines []filterLine) map[filter]bool {
	filters := map[filter]bool{}
	for _, line := range lines {
		filters[line.filter] = true
	}
	return filters
}

// listInnerLines covers the entries behind the listed lines of composite filters.
func listInnerLines(ctx context.Context, r *reading) error {
	lines, err := r.innerLines(ctx, r.listed, r.as(findLinesClass, "headers", "action"), filtersOf(r.listed))
	for _, line := range lines {
		r.addElements(line.entries)
	}
	return err
}
