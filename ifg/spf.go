package ifg

import (
	"container/heap"
	"slices"
)

// shadowed follows an advertisement through a router whose main RIB holds a better route of another
// protocol. Batfish does not show the IGP's own route there, so the next hops are recomputed as the
// first hops of the shortest paths to the routers that originate the prefix.
func (in *inference) shadowed(a advertisement) choice {
	type label struct {
		cost  int64
		first []neighbor
	}
	labels := map[*IGPProcess]*label{a.process: {}}
	queue := &frontier{{a.process, 0}}
	var best []neighbor
	var bestCost int64
	for queue.Len() > 0 {
		at := heap.Pop(queue).(reached)
		here := labels[at.process]
		if at.cost > here.cost {
			continue
		}
		if cost, ok := in.originates(at.process, a); ok && at.process != a.process {
			if cost += at.cost; best == nil || cost < bestCost {
				best, bestCost = here.first, cost
			} else if cost == bestCost {
				best = slices.Concat(best, here.first)
			}
		}
		for _, n := range in.neighbors(at.process) {
			first, cost := here.first, at.cost+max(n.local.Cost, 1)
			if at.process == a.process {
				first = []neighbor{n}
			}
			if next := labels[n.remote.Process]; next == nil || cost < next.cost {
				labels[n.remote.Process] = &label{cost, first}
				heap.Push(queue, reached{n.remote.Process, cost})
			} else if cost == next.cost {
				next.first = slices.Concat(next.first, filter(first, func(f neighbor) bool { return !slices.Contains(next.first, f) }))
			}
		}
	}
	var c choice
	for i, n := range best {
		if !slices.Contains(best[:i], n) {
			r := Route{Prefix: a.prefix, Protocol: a.protocol, Metric: unknownMetric, Tag: NoTag}
			c = append(c, in.receive(n, r)...)
		}
	}
	return c
}

// originates reports whether a process originates an advertisement, and at what cost.
func (in *inference) originates(process *IGPProcess, a advertisement) (cost int64, ok bool) {
	a.process = process
	origins := in.origins(a)
	if a.protocol == "ospfE2" { // its metric is the same everywhere, and tells the origins apart
		return 0, slices.ContainsFunc(origins, func(s source) bool { return s.metric == a.metric || a.metric == unknownMetric })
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

func (f *frontier) Pop() any {
	last := (*f)[len(*f)-1]
	*f = (*f)[:len(*f)-1]
	return last
}
