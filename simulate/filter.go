package simulate

import (
	"context"
	"fmt"
	"maps"
	"slices"

	"bfcov/batfish"
	"bfcov/ifg"
	"bfcov/internal/question"
)

type filterAnswer struct {
	ifg.Verdict
	row question.Row
}

// Filter puts a packet through an ACL.
func (s *Simulator) Filter(f ifg.FilterInput) (ifg.Verdict, error) {
	answer, err := s.recordedFilter(f)
	if err != nil {
		return ifg.Verdict{}, fmt.Errorf("testing filter %s: %w", f.Filter, err)
	}
	return answer.Verdict, nil
}

func (s *Simulator) queuedFilter(f ifg.FilterInput) (filterAnswer, error) {
	return s.filters.get(f, struct{}{}, nil)
}

// filterTasks asks once for each packet, about all the filters that it met.
func (s *Simulator) filterTasks() []task {
	byPacket := map[string][]ifg.FilterInput{}
	for f := range s.filters.take() {
		byPacket[f.Headers] = append(byPacket[f.Headers], f)
	}
	var all []task
	for headers, inputs := range byPacket {
		all = append(all, func(ctx context.Context) error { return s.askFilters(ctx, headers, inputs) })
	}
	return all
}

func (s *Simulator) askFilters(ctx context.Context, headers string, inputs []ifg.FilterInput) error {
	type filterCase struct{ node, filter, ingress string }
	nodes, filters, starts := nameSet{}, nameSet{}, nameSet{}
	wanted := map[filterCase]ifg.FilterInput{}
	for _, f := range inputs {
		nodes[f.Device.Name] = true
		filters[f.Filter] = true
		starts[start(f)] = true
		wanted[filterCase{f.Device.Name, f.Filter, ingress(f)}] = f
	}
	query := question.FiltersNamed(nodes.sorted(), filters.sorted()).Test(headers, starts.sorted()...)
	err := s.snapshot.Ask(ctx, query, question.Every(func(row question.Row) {
		shown := row.FilterVerdict()
		if f, ok := wanted[filterCase{shown.Node, shown.Filter, shown.Flow.Start().Interface}]; ok {
			s.filters.put(f, filterAnswer{s.verdict(f.Device, row), s.kept(row)}, nil)
		}
	}))
	return s.filters.close(inputs, err)
}

func ingress(f ifg.FilterInput) string {
	if f.In == nil {
		return ""
	}
	return f.In.Name
}

// start is where the packet enters the device. One that the device sends may start at any interface.
func start(f ifg.FilterInput) string {
	if f.In != nil {
		return question.Enter(location(f.In))
	}
	for _, name := range slices.Sorted(maps.Keys(f.Device.Interfaces)) {
		if iface := f.Device.Interfaces[name]; iface.Active && len(iface.Addresses) > 0 {
			return location(iface)
		}
	}
	return batfish.AnyOf(f.Device.Name)
}
