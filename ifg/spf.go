package ifg

import (
	"container/heap"
	"math"
	"slices"
)

// shadowed follows an advertisement through a router whose main RIB holds a better route of another
// protocol. Batfish does not show the IGP's own route there, so the next hops are recomputed as the
// first hops of the shortest paths to the routers that originate the prefix.
func (in *inference) shadowed(a advertisement) choice {
	r := Route{Prefix: a.prefix, Protocol: a.protocol, Metric: unknownMetric, Tag: NoTag}
	var c choice
	for _, n := range in.nearestOrigins(a).first {
		c = append(c, in.receive(n, &r)...)
	}
	return c
}

// A distance is the cost of the shortest paths to somewhere, and their first hops.
type distance struct {
	cost  int64
	first []neighbor
}

// consider takes in more paths, and reports whether they are shorter than those known.
func (d *distance) consider(cost int64, first []neighbor) (shorter bool) {
	if cost < d.cost {
		*d = distance{cost, first}
		return true
	}
	if cost == d.cost {
		added := filter(first, func(n neighbor) bool { return !slices.Contains(d.first, n) })
		d.first = slices.Concat(d.first, added)
	}
	return false
}

// nearestOrigins is Dijkstra's algorithm, from the process that makes an advertisement to the others
// that originate its prefix.
func (in *inference) nearestOrigins(a advertisement) distance {
	const unreachable = math.MaxInt64
	start := a.process
	nearest := distance{cost: unreachable}
	distances := map[*IGPProcess]*distance{start: {}}
	queue := &frontier{{start, 0}}
	for queue.Len() > 0 {
		at := heap.Pop(queue).(reached)
		here := distances[at.process]
		if at.cost > here.cost {
			continue
		}
		if cost, ok := in.originates(at.process, a); ok && at.process != start {
			nearest.consider(at.cost+cost, here.first)
		}
		for _, n := range in.neighbors(at.process) {
			first := here.first
			if at.process == start {
				first = []neighbor{n}
			}
			next := n.remote.Process
			if distances[next] == nil {
				distances[next] = &distance{cost: unreachable}
			}
			cost := at.cost + max(n.local.Cost, 1)
			if distances[next].consider(cost, first) {
				heap.Push(queue, reached{next, cost})
			}
		}
	}
	return nearest
}

// originates reports whether a process originates an advertisement, and at what cost.
func (in *inference) originates(process *IGPProcess, a advertisement) (cost int64, ok bool) {
	a.process = process
	origins := in.origins(a)
	if a.protocol == "ospfE2" { // its metric is the same everywhere, and tells the origins apart
		fits := func(s source) bool { return s.metric == a.metric || a.metric == unknownMetric }
		return 0, slices.ContainsFunc(origins, fits)
	}
	if len(origins) == 0 {
		return 0, false
	}
	return max(origins[0].metric, 0), true
}

type reached struct {
	process *IGPProcess
	cost    int64
}

// A frontier is Dijkstra's priority queue.
type frontier []reached

func (f frontier) Len() int           { return len(f) }
func (f frontier) Less(i, j int) bool { return f[i].cost < f[j].cost }
func (f frontier) Swap(i, j int)      { f[i], f[j] = f[j], f[i] }
func (f *frontier) Push(x any)        { *f = append(*f, x.(reached)) }
func (f *frontier) Pop() any          { return pop((*[]reached)(f)) }
