package question

// This file has the questions about ACLs, which Batfish calls filters.

import (
	"encoding/json"
	"fmt"
	"strings"

	"bfcov/batfish"
)

const (
	testFiltersClass      = "question.testfilters.TestFiltersQuestion"
	findLinesClass        = "question.findmatchingfilterlines.FindMatchingFilterLinesQuestion"
	searchFiltersClass    = "question.searchfilters.SearchFiltersQuestion"
	lineReachabilityClass = "question.filterlinereachability.FilterLineReachabilityQuestion"
)

// Filters selects filters on nodes, by two specifiers.
type Filters struct{ Nodes, Names string }

// FiltersNamed selects the filters with some names, in any letter case, on some nodes.
func FiltersNamed(nodes, names []string) Filters {
	return Filters{batfish.AnyOf(nodes...), batfish.AnyOf(names...)}
}

// OneFilter selects a filter and no other.
func OneFilter(node, name string) Filters { return Filters{batfish.AnyOf(node), Exact(name)} }

// Narrow returns a question about these filters in place of its own.
func (f Filters) Narrow(query batfish.Query) batfish.Query {
	return with(query, map[string]any{"nodes": f.Nodes, "filters": f.Names})
}

// Test asks what the filters do with a packet, from each of some locations.
func (f Filters) Test(headers string, starts ...string) batfish.Query {
	params := map[string]any{"startLocation": strings.Join(starts, ","), "headers": json.RawMessage(headers)}
	return f.Narrow(batfish.Query{Class: testFiltersClass, Params: params})
}

// Search asks for a packet in each filter, for use with [FirstMatching].
func (f Filters) Search() batfish.Query { return f.Narrow(batfish.Query{Class: searchFiltersClass}) }

// Unreachable asks for the lines that no packet reaches.
func (f Filters) Unreachable() batfish.Query {
	return f.Narrow(batfish.Query{Class: lineReachabilityClass})
}

// Inside turns a question that lists lines into one about filters that a composite hands packets to.
func (f Filters) Inside(find batfish.Query) batfish.Query {
	return with(f.Narrow(find), map[string]any{"ignoreComposites": false})
}

// WithAnyAction has a question list lines whether they permit or deny.
func WithAnyAction(find batfish.Query) batfish.Query {
	return with(find, map[string]any{"action": nil})
}

// FirstMatching has a search look for a packet whose first match is the line at an index.
func FirstMatching(search batfish.Query, index int) Variant {
	return variant(search, "action", fmt.Sprint("matchLine ", index))
}

// WrittenLines asks for the lines of all filters that were written, and not composed, on some nodes.
func WrittenLines(nodes []string) batfish.Query {
	params := map[string]any{"nodes": batfish.AnyOf(nodes...), "ignoreComposites": true}
	return batfish.Query{Class: findLinesClass, Params: params}
}

// A FilterVerdict is what a filter did with a packet.
type FilterVerdict struct {
	Node, Filter string
	Permit       bool
	// Line is the text of the line that decided, or [NoMatch].
	Line  string
	Flow  Flow
	Trace Trace
}

// NoMatch stands for the line of an implicit deny.
const NoMatch = "no-match"

// FilterVerdict reads a row of testFilters or searchFilters.
func (r Row) FilterVerdict() FilterVerdict {
	columns := r.json.Map()
	return FilterVerdict{
		Node:   r.Node(),
		Filter: columns["Filter_Name"].Str,
		Permit: columns["Action"].Str == permit,
		Line:   columns["Line_Content"].Str,
		Flow:   Flow{columns["Flow"]},
		Trace:  Trace{columns["Trace"]},
	}
}

// A FilterLine is a line of a filter in the model.
type FilterLine struct {
	Node, Filter, Text string
}

// A ListedLine is a line that some packets match, first or not.
type ListedLine struct {
	FilterLine
	Index  int
	Action string
}

// ListedLine reads a row of findMatchingFilterLines.
func (r Row) ListedLine() ListedLine {
	return ListedLine{
		FilterLine: FilterLine{Node: r.Node(), Filter: r.json.Get("Filter").Str, Text: r.json.Get("Line").Str},
		Index:      int(r.json.Get("Line_Index").Int()),
		Action:     r.Action(),
	}
}

// UnreachableLines reads a row of [Filters.Unreachable]: some equal lines, and the text of those
// that take their packets first. No packet at all matches a line that nothing blocks.
func (r Row) UnreachableLines() (lines []FilterLine, blocking []string) {
	text := r.json.Get("Unreachable_Line").Str
	for _, source := range stringsOf(r.json.Get("Sources")) { // such as "r1, r2: INSIDE"
		nodes, filter, _ := strings.Cut(source, ": ")
		for node := range strings.SplitSeq(nodes, ", ") {
			lines = append(lines, FilterLine{node, filter, text})
		}
	}
	return lines, stringsOf(r.json.Get("Blocking_Lines"))
}
