package asked

// This file reads the questions about ACLs, and looks into the filters that Batfish composes of others.

import (
	"context"
	"slices"

	"bfcov/batfish"
	"bfcov/collector/internal/model"
	"bfcov/ifg"
	"bfcov/internal/question"
)

// A filter is an ACL in a device's model.
type filter struct {
	device *model.Device
	name   string
}

func (f filter) String() string { return f.name + " on " + f.device.Name }

func (f filter) selection() question.Filters { return question.OneFilter(f.device.Name, f.name) }

// A filterLine is a row of findMatchingFilterLines.
type filterLine struct {
	filter
	index   int
	action  string
	entries []*ifg.Element
	// inner holds the filters that decide for a line with no entry of its own, as for a list of filters.
	inner []filter
	// whole is set if the verdict of the inner filter is the line's.
	whole bool
}

func (r *reading) filterLineOf(row question.Row) (filterLine, error) {
	d, err := r.device(row)
	if err != nil {
		return filterLine{}, err
	}
	listed := row.ListedLine()
	body := d.Node.FilterLine(listed.Filter, listed.Index)
	line := filterLine{filter: filter{d, listed.Filter}, index: listed.Index, action: listed.Action, whole: body.Whole}
	if !body.Whole {
		line.entries = d.Traced(body.Trace)
	}
	if len(line.entries) > 0 {
		return line, nil
	}
	for _, name := range body.Inner {
		line.inner = append(line.inner, filter{d, name})
	}
	if len(line.inner) == 0 {
		line.entries = d.EntryByText(listed.Filter, listed.Text)
	}
	return line, nil
}

func filterVerdict(r *reading, row question.Row) error {
	d, err := r.device(row)
	if err == nil {
		r.addElements(d.Matched(row.FilterVerdict()))
		r.keepIfWitness(row)
	}
	return err
}

// listedLine covers a row of findMatchingFilterLines, which has no trace.
func listedLine(r *reading, row question.Row) error {
	line, err := r.filterLineOf(row)
	r.addElements(line.entries)
	r.listed = append(r.listed, line)
	return err
}

// listInner covers the entries behind the listed lines of composite filters.
func listInner(ctx context.Context, r *reading) error {
	lines, err := r.innerLines(ctx, r.listed, r.asked.SameLines(), filtersOf(r.listed))
	for _, line := range lines {
		r.addElements(line.entries)
	}
	return err
}

// findLines returns the lines that findMatchingFilterLines lists.
func (r *reading) findLines(ctx context.Context, purpose string, find batfish.Query) ([]filterLine, error) {
	var lines []filterLine
	err := r.ask(ctx, purpose, find, func(row question.Row) error {
		line, err := r.filterLineOf(row)
		lines = append(lines, line)
		return err
	})
	return lines, err
}

// innerLines lists the lines of the filters that some lines hand a packet to, at any depth. It
// leaves out the filters in seen, and adds the others to it.
func (r *reading) innerLines(
	ctx context.Context, outer []filterLine, find batfish.Query, seen map[filter]bool,
) ([]filterLine, error) {
	var all []filterLine
	for _, line := range outer {
		for _, inner := range line.inner {
			if seen[inner] {
				continue
			}
			seen[inner] = true
			lines, asked, err := r.linesWithin(ctx, line, inner, find)
			if err != nil {
				return nil, err
			}
			deeper, err := r.innerLines(ctx, lines, asked, seen)
			if err != nil {
				return nil, err
			}
			all = slices.Concat(all, lines, deeper)
		}
	}
	return all, nil
}

// linesWithin lists the lines of one filter that a line hands packets to, and returns how it asked.
func (r *reading) linesWithin(
	ctx context.Context, outer filterLine, inner filter, find batfish.Query,
) ([]filterLine, batfish.Query, error) {
	find = inner.selection().Inside(find)
	mayInvert := !outer.whole // the line may turn the inner verdict round
	if mayInvert {
		find = question.WithAnyAction(find)
	}
	lines, err := r.findLines(ctx, "lines of "+inner.String(), find)
	if mayInvert {
		for i := range lines {
			lines[i].action = ""
		}
	}
	return lines, find, r.orGap(err, "bfcov cannot look into "+inner.String())
}

func filtersOf(lines []filterLine) map[filter]bool {
	filters := map[filter]bool{}
	for _, line := range lines {
		filters[line.filter] = true
	}
	return filters
}
