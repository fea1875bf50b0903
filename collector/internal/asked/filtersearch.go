package asked

// This file covers what decides a space of packets, after a search of ACLs that found nothing.

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"bfcov/batfish"
	"bfcov/ifg"
	"bfcov/internal/question"
)

// mostLineSearches bounds the questions spent on the ACL entries of one test's question.
const mostLineSearches = 500

// witnessPackets takes a packet to each ACL entry that is the first match for part of the space.
// findMatchingFilterLines alone would also count the entries that earlier ones shadow.
func witnessPackets(ctx context.Context, r *reading) error {
	lines, err := r.findLines(ctx, "all lines", r.asked.LinesOfSpace())
	if errors.Is(err, batfish.ErrNoAnswer) && r.Snapshot.Replaying() {
		lines, err = r.recordedLines(ctx, err)
	}
	if err != nil {
		return err
	}
	searched := filtersOf(lines)
	lines = slices.DeleteFunc(lines, r.unreached)

	reached := map[filter]bool{}
	r.kind.row = func(r *reading, row question.Row) error {
		verdict := row.FilterVerdict()
		if r.asked.IgnoresComposites() && question.Generated(verdict.Filter) {
			return nil
		}
		reached[filter{r.Model.Devices[verdict.Node], verdict.Filter}] = true
		return filterVerdict(r, row)
	}
	if err := r.askEach(ctx, r.lineSearches(lines)); err != nil {
		return err
	}
	lines = slices.DeleteFunc(lines, func(line filterLine) bool { return !reached[line.filter] })
	return r.witnessInnerPackets(ctx, lines, searched)
}

// lineSearches has one question for each position, which serves all filters.
func (r *reading) lineSearches(lines []filterLine) []question.Variant {
	var positions []int
	for _, line := range lines {
		positions = append(positions, line.index)
	}
	slices.Sort(positions)
	positions = slices.Compact(positions)
	if len(positions) > mostLineSearches {
		r.gap("it spans %d positions in its ACLs, and only the first %d were searched",
			len(positions), mostLineSearches)
		positions = positions[:mostLineSearches]
	}
	var searches []question.Variant
	for _, index := range positions {
		searches = append(searches, question.FirstMatching(r.asked.SearchOfSpace(), index))
	}
	return searches
}

// recordedLines serves a recording whose list of lines was made without the generated filters.
func (r *reading) recordedLines(ctx context.Context, lacking error) ([]filterLine, error) {
	lines, err := r.findLines(ctx, "lines", r.asked.LinesOfSpace())
	if err != nil {
		return nil, lacking
	}
	for _, node := range r.Model.Nodes {
		d := r.Model.Devices[node]
		names := d.Node.FilterNames()
		if i := slices.IndexFunc(names, question.Generated); i >= 0 {
			r.gap("the recording does not say whether it reaches composite filters such as %s", filter{d, names[i]})
			break
		}
	}
	return lines, nil
}

// unreached reports whether the empty answer has shown that a line is never the first match.
func (r *reading) unreached(line filterLine) bool {
	sought := r.asked.Action()
	compared := r.Asked[0].Reference != ""
	return sought != "" && !compared && strings.EqualFold(line.action, sought)
}

// witnessInnerPackets serves the composite filters among some lines. Batfish gives one witness for
// all of an inner filter, so each of its entries gets its own, which then goes through the composite.
func (r *reading) witnessInnerPackets(ctx context.Context, lines []filterLine, searched map[filter]bool) error {
	byFilter := map[filter][]filterLine{}
	for _, line := range lines {
		byFilter[line.filter] = append(byFilter[line.filter], line)
	}
	byName := func(a, b filter) int { return strings.Compare(a.String(), b.String()) }
	needless := func(line filterLine) bool { return len(line.entries) == 0 || r.unreached(line) }
	budget := mostLineSearches
	for _, outer := range slices.SortedFunc(maps.Keys(byFilter), byName) {
		inner, err := r.innerLines(ctx, byFilter[outer], r.asked.LinesOfSpace(), maps.Clone(searched))
		if err != nil {
			return err
		}
		for _, line := range slices.DeleteFunc(inner, needless) {
			if budget == 0 {
				r.gap("only the first %d entries of its composite filters were searched", mostLineSearches)
				return nil
			}
			budget--
			err := r.witnessThrough(ctx, outer, line)
			if err := r.orGap(err, "bfcov cannot search "+line.String()); err != nil {
				return err
			}
		}
	}
	return nil
}

// witnessThrough finds a packet for a line of an inner filter, and puts it through the outer one.
func (r *reading) witnessThrough(ctx context.Context, outer filter, line filterLine) error {
	search := question.FirstMatching(line.selection().Narrow(r.asked.SearchOfSpace()), line.index)
	purpose := fmt.Sprintf("line %d of %s", line.index, line.filter)
	var witness question.Flow
	err := r.ask(ctx, purpose, search.Query, func(row question.Row) error {
		witness = row.FilterVerdict().Flow
		return nil
	})
	if err != nil || !witness.Exists() {
		return err // with no packet, its own filter shadows it
	}
	start := batfish.AnyOf(outer.device.Name)
	if in := witness.Start().Interface; in != "" {
		start = question.Enter(batfish.Location(outer.device.Name, in))
	}
	test := outer.selection().Test(witness.Packet().Headers(), start)
	var matched []*ifg.Element
	err = r.ask(ctx, purpose+" through "+outer.name, test, func(row question.Row) error {
		matched = append(matched, outer.device.Matched(row.FilterVerdict())...)
		return nil
	})
	r.addElements(matched)
	if entry := line.entries[0]; err == nil && !slices.Contains(matched, entry) {
		r.gap("bfcov cannot tell whether a packet gets through %s as far as %s", outer.name, entry)
	}
	return err
}
