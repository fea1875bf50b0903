package collector

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/tidwall/gjson"

	"bfcov/batfish"
	"bfcov/ifg"
)

// An edgeMap gives the interfaces at the far ends of an interface's edges.
type edgeMap map[*ifg.Interface][]*ifg.Interface

const layer1 = "layer1"

// edgeTypes names the edges over which each IGP runs. RIP has none of its own.
var edgeTypes = map[ifg.Family]string{ifg.OSPF: "ospf", ifg.ISIS: "isis", ifg.EIGRP: "eigrp", ifg.RIP: "layer3"}

func (n *Network) initEdges() {
	n.sessions.load = n.loadSessions
	n.edges = map[string]*lazy[edgeMap]{}
	for _, edgeType := range []string{layer1, "layer3", "ospf", "isis", "eigrp"} {
		n.edges[edgeType] = &lazy[edgeMap]{load: func(ctx context.Context) (edgeMap, error) { return n.loadEdges(ctx, edgeType) }}
	}
}

func (n *Network) loadEdges(ctx context.Context, edgeType string) (edgeMap, error) {
	edges := edgeMap{}
	query := batfish.Query{Class: "question.edges.EdgesQuestion", Params: map[string]any{"edgeType": edgeType}}
	err := n.snapshot.Table(ctx, edgeType+"Edges", query, func(row gjson.Result) error {
		a, b := n.iface(row.Get("Interface")), n.iface(row.Get("Remote_Interface"))
		if a != nil && b != nil {
			edges[a], edges[b] = append(edges[a], b), append(edges[b], a)
		}
		return nil
	})
	if err != nil {
		return nil, fmt.Errorf("reading the %s edges: %w", edgeType, err)
	}
	for near, far := range edges {
		slices.SortFunc(far, func(a, b *ifg.Interface) int { return strings.Compare(a.String(), b.String()) })
		edges[near] = slices.Compact(far)
	}
	return edges, nil
}

// iface reads a {hostname, interface} pair. It is nil if the model has no such interface.
func (n *Network) iface(pair gjson.Result) *ifg.Interface {
	if d := n.devices[pair.Get("hostname").Str]; d != nil {
		return d.Interfaces[pair.Get("interface").Str]
	}
	return nil
}

// Neighbors returns the far ends of an interface's adjacencies in its IGP.
func (n *Network) Neighbors(local *ifg.IGPInterface) ([]*ifg.IGPInterface, error) {
	edges, err := n.edges[edgeTypes[local.Process.Family]].get()
	var neighbors []*ifg.IGPInterface
	for _, far := range edges[local.Interface] {
		for _, remote := range far.IGPs {
			if remote.Process.Family == local.Process.Family && remote.Area == local.Area {
				neighbors = append(neighbors, remote)
			}
		}
	}
	return neighbors, err
}
