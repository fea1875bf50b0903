package simulate

import (
	"context"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/tidwall/gjson"

	"bfcov/batfish"
	"bfcov/ifg"
)

const filterSection = "testFilters"

func filterKey(f ifg.FilterInput) string {
	return strings.Join([]string{f.Device.Name, f.Filter, ingress(f), f.Headers}, " ")
}

func ingress(f ifg.FilterInput) string {
	if f.In == nil {
		return ""
	}
	return f.In.Name
}

// Filter puts a packet through an ACL.
func (s *Simulator) Filter(f ifg.FilterInput) (ifg.Verdict, error) {
	if s.snapshot.Recalls() {
		if row, ok := s.snapshot.Recall(filterSection, filterKey(f)); ok {
			return s.verdict(f, row), nil
		}
	}
	verdict, err := s.filters.get(f, struct{}{}, nil)
	if err != nil {
		return verdict, fmt.Errorf("testing filter %s: %w", f.Filter, err)
	}
	return verdict, nil
}

func (s *Simulator) verdict(f ifg.FilterInput, row gjson.Result) ifg.Verdict {
	return ifg.Verdict{Permit: row.Get("Action").Str == "PERMIT", Entries: s.model.Matched(f.Device, row)}
}

// filterQuestions asks once for each packet, about all the filters that it met.
func (s *Simulator) filterQuestions() []question {
	byPacket := map[string][]ifg.FilterInput{}
	for f := range s.filters.take() {
		byPacket[f.Headers] = append(byPacket[f.Headers], f)
	}
	var questions []question
	for headers, inputs := range byPacket {
		questions = append(questions, func(ctx context.Context) error { return s.askFilters(ctx, headers, inputs) })
	}
	return questions
}

func (s *Simulator) askFilters(ctx context.Context, headers string, inputs []ifg.FilterInput) error {
	nodes, filters, locations := nameSet{}, nameSet{}, nameSet{}
	wanted := map[[3]string]ifg.FilterInput{}
	for _, f := range inputs {
		nodes[f.Device.Name], filters[f.Filter], locations[start(f)] = true, true, true
		wanted[[3]string{f.Device.Name, f.Filter, ingress(f)}] = f
	}
	query := batfish.Query{Class: "question.testfilters.TestFiltersQuestion", Params: map[string]any{
		"nodes": nodes.specifier(), "filters": filters.specifier(),
		"startLocation": strings.Join(locations.sorted(), ","), "headers": json.RawMessage(headers),
	}}
	return s.filters.close(inputs, s.snapshot.Ask(ctx, query, func(row gjson.Result) error {
		if f, ok := wanted[[3]string{row.Get("Node.name").Str, row.Get("Filter_Name").Str, row.Get("Flow.ingressInterface").Str}]; ok {
			s.filters.put(f, s.verdict(f, row), nil)
			s.snapshot.Remember(filterSection, filterKey(f), row)
		}
		return nil
	}))
}

// start is where the packet enters the device. One that the device sends may start at any interface.
func start(f ifg.FilterInput) string {
	if f.In != nil {
		return "@enter(" + location(f.In) + ")"
	}
	names := slices.Sorted(maps.Keys(f.Device.Interfaces))
	active := slices.IndexFunc(names, func(name string) bool {
		return f.Device.Interfaces[name].Active && len(f.Device.Interfaces[name].Addresses) > 0
	})
	if active < 0 {
		return batfish.AnyOf(f.Device.Name)
	}
	return location(f.Device.Interfaces[names[active]])
}
