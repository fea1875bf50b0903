package verify

import (
	"context"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync"

	"github.com/tidwall/gjson"

	"bfcov/batfish"
	"bfcov/collector"
	"bfcov/ifg"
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
	device := sliced.Device(s.node)
	if device == nil || device.VRFs[s.vrf] == nil {
		return ""
	}
	for _, iface := range device.VRFs[s.vrf].Interfaces {
		if iface.Active && s.iface == iface.Name {
			return "@enter(" + batfish.Location(s.node, iface.Name) + ")"
		} else if iface.Active && s.iface == "" && len(iface.Addresses) > 0 {
			return batfish.Location(s.node, iface.Name)
		}
	}
	return ""
}

// comparePaths traces the tested packets again. It cannot repeat the tests' own questions, which
// may name an interface that is gone. Packets that met no filter share a question by destination.
func comparePaths(ctx context.Context, snapshot *batfish.Snapshot, sliced *collector.Network, paths []*ifg.Path) ([]change, error) {
	groups := map[string][]*ifg.Path{}
	for _, p := range paths {
		key := p.Destination.String()
		if slices.ContainsFunc(p.Hops, func(h *ifg.Hop) bool { return len(h.Filters)+len(h.Translations) > 0 || h.PacketPolicy != nil }) {
			key = p.Headers
		}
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

func trace(ctx context.Context, snapshot *batfish.Snapshot, sliced *collector.Network, tested []*ifg.Path) (map[start][]*ifg.Path, error) {
	locations, seen := map[string]bool{}, map[start]bool{}
	for _, p := range tested {
		if from := startOf(p); !seen[from] {
			seen[from], locations[from.location(sliced)] = true, true
		}
	}
	if delete(locations, ""); len(locations) == 0 {
		return nil, nil
	}
	query := batfish.Query{Class: "question.traceroute.TracerouteQuestion", Params: map[string]any{
		"startLocation": strings.Join(slices.Sorted(maps.Keys(locations)), ","), "headers": json.RawMessage(tested[0].Headers), "maxTraces": 1 << 16,
	}}
	now := map[start][]*ifg.Path{}
	return now, snapshot.Ask(ctx, query, func(row gjson.Result) error {
		paths, err := sliced.Paths(row.Get("Flow"), row.Get("Traces"))
		if err == nil && len(paths) > 0 {
			now[startOf(paths[0])] = paths
		}
		return err
	})
}

func comparePath(tested *ifg.Path, now []*ifg.Path) *change {
	name := func(i *ifg.Interface) string {
		if i == nil {
			return ""
		}
		return i.Name
	}
	sameHop := func(a, b *ifg.Hop) bool {
		return a.Device.Name == b.Device.Name && name(a.In) == name(b.In) && name(a.Out) == name(b.Out)
	}
	if slices.ContainsFunc(now, func(p *ifg.Path) bool {
		return outcome(p) == outcome(tested) && slices.EqualFunc(p.Hops, tested.Hops, sameHop)
	}) {
		return nil
	} else if len(now) == 0 {
		return &change{fact: tested, instead: "no interface to start from"}
	}
	other := now[0]
	// Deleting a filter's other entries can let a packet through, but should never stop one.
	stopped := outcome(other) != outcome(tested) && (strings.HasPrefix(other.Disposition, "DENIED") || other.Disposition == "NO_ROUTE") &&
		!strings.HasPrefix(tested.Disposition, "DENIED")
	return &change{tested, fmt.Sprintf("%s at %s", other.Disposition, other.Hops[len(other.Hops)-1].Device.Name), !stopped}
}

// outcome merges the dispositions of a packet that leaves the network. Batfish picks among them by
// whether some other device has the address, which no line on the path decides.
func outcome(p *ifg.Path) string {
	if slices.Contains([]string{"DELIVERED_TO_SUBNET", "EXITS_NETWORK", "INSUFFICIENT_INFO", "NEIGHBOR_UNREACHABLE"}, p.Disposition) {
		return "leaves"
	}
	return p.Disposition
}
