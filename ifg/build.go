package ifg

import (
	"context"
	"errors"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"

	"golang.org/x/sync/errgroup"
)

// A Gap is a fact that could not be traced in full.
type Gap struct {
	Fact   Fact
	Reason string
}

// A Graph is the part of the information flow graph behind some tested facts. It may have cycles.
// Once built it is safe for concurrent use.
type Graph struct {
	nodes  []node
	index  map[Fact]id
	tested []id
	gaps   []Gap
}

type id int32

type node struct {
	// fact is nil for the nodes that spell out a choice.
	fact        Fact
	parents     []id
	disjunctive bool
}

// Gaps returns the facts that could not be traced in full.
func (g *Graph) Gaps() []Gap { return g.gaps }

// Len returns the number of nodes.
func (g *Graph) Len() int { return len(g.nodes) }

// Build expands the graph from the tested facts to a fixpoint. It fetches only when no fact can go
// further without, which makes the batches as large as they can be. After each step it calls
// progress, if not nil, with the number of nodes expanded and the number known.
func Build(ctx context.Context, network Network, simulator Simulator, tested []Fact, progress func(done, known int)) (*Graph, error) {
	b := builder{Graph: &Graph{index: make(map[Fact]id, 2*len(tested)), nodes: make([]node, 0, 2*len(tested))}, network: network, simulator: simulator}
	b.tested = b.intern(tested)
	// A rule that waits has a few lookups to make in turn, never this many.
	const mostIdleWaves = 50
	for idle := 0; ; idle++ {
		for len(b.ready) > 0 {
			if err := context.Cause(ctx); err != nil {
				return nil, err
			}
			if b.step() {
				idle = 0
			}
			if progress != nil {
				progress(len(b.nodes)-len(b.ready)-len(b.blocked), len(b.nodes))
			}
		}
		if len(b.blocked) == 0 {
			return b.Graph, nil
		} else if idle > mostIdleWaves {
			return nil, errors.New("tracing is stuck on " + b.nodes[b.blocked[0]].fact.String())
		}
		group, ctx := errgroup.WithContext(ctx)
		group.Go(func() error { return network.Fetch(ctx) })
		group.Go(func() error { return simulator.Fetch(ctx) })
		if err := group.Wait(); err != nil {
			return nil, err
		}
		b.ready, b.blocked = b.blocked, nil
	}
}

type builder struct {
	*Graph
	network        Network
	simulator      Simulator
	ready, blocked []id
	results        []inference
}

// step applies the rules to some ready facts in parallel, then merges the results in order, so
// that the graph does not depend on scheduling. It reports whether any fact was finished.
func (b *builder) step() (advanced bool) {
	const size, chunk = 8192, 64
	batch := b.ready[:min(size, len(b.ready))]
	b.ready = b.ready[len(batch):]
	if len(b.results) < len(batch) {
		b.results = make([]inference, min(size, 2*len(batch)))
	}
	var next atomic.Int64
	var workers sync.WaitGroup
	for range min(runtime.GOMAXPROCS(0), len(batch)/chunk+1) {
		workers.Go(func() {
			var scratch []arrival
			for start := 0; start < len(batch); {
				start = int(next.Add(chunk)) - chunk
				for i := start; i < min(start+chunk, len(batch)); i++ {
					b.infer(&b.results[i], b.nodes[batch[i]].fact, &scratch)
				}
			}
		})
	}
	workers.Wait()
	for i, n := range batch {
		if in := &b.results[i]; in.waiting {
			b.blocked = append(b.blocked, n)
		} else {
			b.merge(n, in)
			advanced = true
		}
	}
	return advanced
}

func (b *builder) infer(in *inference, fact Fact, scratch *[]arrival) {
	*in = inference{network: b.network, simulator: b.simulator, scratch: scratch, all: in.all[:0]}
	if !slices.ContainsFunc(rules, func(r rule) bool { return r.apply(in, fact) }) {
		in.gap("bfcov has no rule for it")
	}
}

func (b *builder) merge(n id, in *inference) {
	parents := b.intern(in.all)
	for _, c := range in.choices {
		alternatives := make([]id, len(c))
		for i, all := range c {
			if ids := b.intern(all); len(ids) == 1 {
				alternatives[i] = ids[0]
			} else {
				alternatives[i] = b.add(node{parents: ids})
			}
		}
		parents = append(parents, b.add(node{parents: alternatives, disjunctive: true}))
	}
	b.nodes[n].parents = parents
	for _, reason := range slices.Compact(in.gaps) {
		b.gaps = append(b.gaps, Gap{b.nodes[n].fact, reason})
	}
}

// intern returns the distinct nodes of some facts, and queues those that are new.
func (b *builder) intern(all []Fact) []id {
	ids := make([]id, len(all))
	for i, fact := range all {
		n, known := b.index[fact]
		if !known {
			n = b.add(node{fact: fact})
			b.index[fact] = n
			b.ready = append(b.ready, n)
		}
		ids[i] = n
	}
	slices.Sort(ids)
	return slices.Compact(ids)
}

func (g *Graph) add(n node) id {
	g.nodes = append(g.nodes, n)
	return id(len(g.nodes) - 1)
}
