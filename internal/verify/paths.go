package verify

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync"

	"bfcov/batfish"
	"bfcov/collector"
	"bfcov/ifg"
	"bfcov/internal/question"
	"bfcov/internal/tasks"
)

// A start is where a packet enters the network, by name so that it is the same in both snapshots.
type start struct{ node, vrf, iface string }

func startOf(p *ifg.Path) start {
	if in := p.Hops[0].In; in != nil {
		return start{p.From.Device.Name, p.From.Name, in.Name}
	}
	return start{node: p.From.Device.Name, vrf: p.From.Name}
}

// location returns the start as a specifier, or "" if the slice has nothing left to send from.
func (s start) location(sliced *collector.Network) string {
	vrf := namesake(sliced, s.node, s.vrf)
	if vrf == nil {
		return ""
	}
	for _, iface := range vrf.Interfaces {
		if !iface.Active {
			continue
		}
		if s.iface == iface.Name {
			return question.Enter(batfish.Location(s.node, iface.Name))
		}
		if s.iface == "" && len(iface.Addresses) > 0 {
			return batfish.Location(s.node, iface.Name)
		}
	}
	return ""
}

// questionKey is equal for the packets that can share a question: those to one destination that met no filter.
func questionKey(p *ifg.Path) string {
	readsHeaders := func(h *ifg.Hop) bool {
		return len(h.Filters) > 0 || len(h.Translations) > 0 || h.PacketPolicy != nil
	}
	if slices.ContainsFunc(p.Hops, readsHeaders) {
		return p.Headers
	}
	return p.Destination.String()
}

// comparePaths traces the tested packets again. It cannot repeat the tests' own questions, which
// may name an interface that is gone.
func comparePaths(
	ctx context.Context, snapshot *batfish.Snapshot, sliced *collector.Network, paths []*ifg.Path,
) ([]change, error) {
	groups := map[string][]*ifg.Path{}
	for _, p := range paths {
		key := questionKey(p)
		groups[key] = append(groups[key], p)
	}
	var mu sync.Mutex
	var changes []change
	group, ctx := tasks.WithContext(ctx)
	for _, tested := range groups {
		group.Go(func() error {
			now, err := trace(ctx, snapshot, sliced, tested)
			mu.Lock()
			defer mu.Unlock()
			for _, p := range tested {
				if c := comparePath(p, now[startOf(p)]); c != nil {
					changes = append(changes, *c)
				}
			}
			return err
		})
	}
	err := group.Wait()
	return changes, err
}

func trace(
	ctx context.Context, snapshot *batfish.Snapshot, sliced *collector.Network, tested []*ifg.Path,
) (map[start][]*ifg.Path, error) {
	starts := map[start]bool{}
	for _, p := range tested {
		starts[startOf(p)] = true
	}
	locations := map[string]bool{}
	for from := range starts {
		if location := from.location(sliced); location != "" {
			locations[location] = true
		}
	}
	if len(locations) == 0 {
		return nil, nil
	}
	q := question.Traceroute{
		Starts:     slices.Sorted(maps.Keys(locations)),
		Headers:    tested[0].Headers,
		MostTraces: 1 << 16,
	}
	now := map[start][]*ifg.Path{}
	return now, snapshot.Ask(ctx, q.Query(), question.Each(func(row question.Row) error {
		paths, err := sliced.Paths(row.Journey().JSON())
		if err == nil && len(paths) > 0 {
			now[startOf(paths[0])] = paths
		}
		return err
	}))
}

func comparePath(tested *ifg.Path, now []*ifg.Path) *change {
	same := func(p *ifg.Path) bool {
		return outcome(p) == outcome(tested) && slices.EqualFunc(p.Hops, tested.Hops, sameHop)
	}
	if slices.ContainsFunc(now, same) {
		return nil
	}
	if len(now) == 0 {
		return &change{fact: tested, instead: "no interface to start from"}
	}
	other := now[0]
	last := other.Hops[len(other.Hops)-1]
	// Deleting a filter's other entries can let a packet through, but should never stop one.
	stopped := denied(other) || other.Disposition == "NO_ROUTE"
	newlyStopped := stopped && outcome(other) != outcome(tested) && !denied(tested)
	return &change{
		fact:       tested,
		instead:    fmt.Sprintf("%s at %s", other.Disposition, last.Device.Name),
		competitor: !newlyStopped,
	}
}

func sameHop(a, b *ifg.Hop) bool {
	return a.Device.Name == b.Device.Name && nameOf(a.In) == nameOf(b.In) && nameOf(a.Out) == nameOf(b.Out)
}

func nameOf(iface *ifg.Interface) string {
	if iface == nil {
		return ""
	}
	return iface.Name
}

func denied(p *ifg.Path) bool { return strings.HasPrefix(p.Disposition, "DENIED") }

// outcome merges the dispositions of a packet that leaves the network. Batfish picks among them by
// whether some other device has the address, which no line on the path decides.
func outcome(p *ifg.Path) string {
	switch p.Disposition {
	case "DELIVERED_TO_SUBNET", "EXITS_NETWORK", "INSUFFICIENT_INFO", "NEIGHBOR_UNREACHABLE":
		return "leaves"
	}
	return p.Disposition
}
