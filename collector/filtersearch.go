package collector

// This file covers what decides a space of packets, after a search of ACLs that found nothing.

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/tidwall/gjson"

	"bfcov/batfish"
	"bfcov/ifg"
)

// mostLineSearches bounds the questions spent on the ACL entries of one test's question.
const mostLineSearches = 500

// witnessPackets takes a packet to each ACL entry that is the first match for part of the space.
// findMatchingFilterLines alone would also count the entries that earlier ones shadow.
func witnessPackets(ctx context.Context, r *reading) error {
	find := r.as(findLinesClass, "nodes", "filters", "headers")
	if r.param("invertSearch") == "true" {
		delete(find.Params, "headers")
	}
	// searchFilters takes composites in. Only compareFilters can be told not to.
	skipGenerated := r.param("ignoreComposites") == "true"
	find.Params["ignoreComposites"] = skipGenerated
	lines, err := r.overlapping(ctx, "all lines", find)
	if errors.Is(err, batfish.ErrNoAnswer) && r.snapshot.Replaying() {
		lines, err = r.recordedLines(ctx, find, err)
	}
	if err != nil {
		return err
	}
	searched := filtersOf(lines)
	lines = slices.DeleteFunc(lines, r.unreached)
	indexes := map[int64]bool{}
	for _, line := range lines {
		indexes[line.index] = true
	}
	positions := slices.Sorted(maps.Keys(indexes))
	if len(positions) > mostLineSearches {
		r.gap("question", r.Name, "it spans %d positions in its ACLs, and only the first %d were searched", len(positions), mostLineSearches)
		positions = positions[:mostLineSearches]
	}
	actions := make([]string, len(positions))
	for i, index := range positions {
		actions[i] = fmt.Sprint("matchLine ", index)
	}
	search := r.as(searchFiltersClass, "nodes", "filters", "headers", "startLocation", "invertSearch")
	reached := map[string]bool{}
	r.kind.row = func(r *reading, row gjson.Result) error {
		name := row.Get("Filter_Name").Str
		if skipGenerated && (filter{name: name}).generated() {
			return nil
		}
		reached[name+" on "+nodeOf(row)] = true
		return r.filterVerdict(row)
	}
	if err := r.askEach(ctx, search, "action", actions...); err != nil {
		return err
	}
	lines = slices.DeleteFunc(lines, func(line filterLine) bool { return !reached[line.String()] })
	return r.witnessInnerPackets(ctx, lines, find, search, searched)
}

// recordedLines serves a recording whose list of lines was made without the generated filters.
func (r *reading) recordedLines(ctx context.Context, find batfish.Query, lacking error) ([]filterLine, error) {
	lines, err := r.overlapping(ctx, "lines", find)
	if err != nil {
		return nil, lacking
	}
	for _, node := range r.nodes() {
		for name := range r.devices[node].model["ipAccessLists"].ForEach {
			if f := (filter{r.devices[node], name.Str}); f.generated() {
				r.gap("question", r.Name, "the recording does not say whether it reaches composite filters such as %s", f)
				return lines, nil
			}
		}
	}
	return lines, nil
}

// unreached reports whether the empty answer has shown that a line is never the first match.
func (r *reading) unreached(line filterLine) bool {
	action := r.param("action")
	return action != "" && r.Asked[0].Reference == "" && strings.EqualFold(line.action, action)
}

// witnessInnerPackets serves the composite filters among some lines. Batfish gives one witness for
// all of an inner filter, so each of its entries gets its own, which then goes through the composite.
func (r *reading) witnessInnerPackets(ctx context.Context, lines []filterLine, find, search batfish.Query, searched map[filter]bool) error {
	byFilter := map[filter][]filterLine{}
	for _, line := range lines {
		byFilter[line.filter] = append(byFilter[line.filter], line)
	}
	budget := mostLineSearches
	for _, outer := range slices.SortedFunc(maps.Keys(byFilter), func(a, b filter) int { return strings.Compare(a.String(), b.String()) }) {
		inner, err := r.innerLines(ctx, byFilter[outer], find, maps.Clone(searched))
		if err != nil {
			return err
		}
		for _, line := range inner {
			if len(line.entries) == 0 || r.unreached(line) {
				continue
			}
			if budget--; budget < 0 {
				r.gap("question", r.Name, "only the first %d entries of its composite filters were searched", mostLineSearches)
				return nil
			}
			err := r.witnessThrough(ctx, outer, line, search)
			if err = r.orGap(err, "bfcov cannot search "+line.String()); err != nil {
				return err
			}
		}
	}
	return nil
}

func (r *reading) witnessThrough(ctx context.Context, outer filter, line filterLine, search batfish.Query) error {
	search = line.only(search)
	search.Params["action"] = fmt.Sprint("matchLine ", line.index)
	purpose := fmt.Sprintf("line %d of %s", line.index, line.filter)
	var flow gjson.Result
	err := r.ask(ctx, purpose, search, func(row gjson.Result) error {
		flow = row.Get("Flow")
		return nil
	})
	if err != nil || !flow.Exists() {
		return err // with no packet, its own filter shadows it
	}
	start := batfish.AnyOf(outer.Name)
	if in := flow.Get("ingressInterface").Str; in != "" {
		start = "@enter(" + batfish.Location(outer.Name, in) + ")"
	}
	test := batfish.Query{Class: testFiltersClass, Params: map[string]any{"startLocation": start, "headers": json.RawMessage(headers(flow))}}
	var matched []*ifg.Element
	err = r.ask(ctx, purpose+" through "+outer.name, outer.only(test), func(row gjson.Result) error {
		matched = append(matched, r.Matched(outer.Device, row)...)
		return nil
	})
	r.addElements(matched)
	if err == nil && !slices.Contains(matched, line.entries[0]) {
		r.gap("question", r.Name, "bfcov cannot tell whether a packet gets through %s as far as %s", outer.name, line.entries[0])
	}
	return err
}
