package topology

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"bfcov/ifg"
	"bfcov/internal/question"
)

// An edgeMap gives the interfaces at the far ends of an interface's edges.
type edgeMap map[*ifg.Interface][]*ifg.Interface

// igpEdges names the edges over which each IGP runs. RIP has none of its own.
var igpEdges = map[ifg.Family]question.EdgeType{
	ifg.OSPF:  question.OSPFEdges,
	ifg.ISIS:  question.ISISEdges,
	ifg.EIGRP: question.EIGRPEdges,
	ifg.RIP:   question.Layer3,
}

func (t *Topology) addEdges(edgeType question.EdgeType) {
	load := func(ctx context.Context) (edgeMap, error) { return t.loadEdges(ctx, edgeType) }
	t.edges[edgeType] = &lazy[edgeMap]{load: load}
}

func (t *Topology) loadEdges(ctx context.Context, edgeType question.EdgeType) (edgeMap, error) {
	edges := edgeMap{}
	add := func(row question.Row) {
		nearID, farID := row.Edge()
		near, far := t.network.Interface(nearID), t.network.Interface(farID)
		if near != nil && far != nil {
			edges[near] = append(edges[near], far)
			edges[far] = append(edges[far], near)
		}
	}
	if err := t.snapshot.Table(ctx, string(edgeType)+"Edges", edgeType.Query(), question.Every(add)); err != nil {
		return nil, fmt.Errorf("reading the %s edges: %w", edgeType, err)
	}
	for near, far := range edges {
		slices.SortFunc(far, func(a, b *ifg.Interface) int { return strings.Compare(a.String(), b.String()) })
		edges[near] = slices.Compact(far)
	}
	return edges, nil
}

// Neighbors returns the far ends of an interface's adjacencies in its IGP.
func (t *Topology) Neighbors(local *ifg.IGPInterface) ([]*ifg.IGPInterface, error) {
	family := local.Process.Family
	edges, err := t.edges[igpEdges[family]].get()
	var neighbors []*ifg.IGPInterface
	for _, far := range edges[local.Interface] {
		for _, remote := range far.IGPs {
			if remote.Process.Family == family && remote.Area == local.Area {
				neighbors = append(neighbors, remote)
			}
		}
	}
	return neighbors, err
}
