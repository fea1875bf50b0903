package ifg

import (
	"context"
	"errors"
	"runtime"
	"slices"
	"sync/atomic"

	"bfcov/internal/tasks"
)

// Build expands the graph from the tested facts to a fixpoint. It fetches only when no fact can go
// further without, which makes the batches as large as they can be. After each step it calls
// progress, if not nil, with the number of nodes expanded and the number known.
func Build(
	ctx context.Context, network Network, simulator Simulator, tested []Fact, progress func(done, known int),
) (*Graph, error) {
	b := newBuilder(network, simulator, tested)
	if err := b.run(ctx, network, simulator, progress); err != nil {
		return nil, err
	}
	return b.Graph, nil
}

func (b *builder) run(ctx context.Context, network Network, simulator Simulator, progress func(done, known int)) error {
	// A rule that waits has a few lookups to make in turn, never this many.
	const mostIdleWaves = 50
	for idle := 0; ; idle++ {
		for len(b.ready) > 0 {
			if err := context.Cause(ctx); err != nil {
				return err
			}
			if b.step() {
				idle = 0
			}
			if progress != nil {
				progress(len(b.nodes)-len(b.ready)-len(b.blocked), len(b.nodes))
			}
		}
		if len(b.blocked) == 0 {
			return nil
		}
		if idle > mostIdleWaves {
			return errors.New("tracing is stuck on " + b.facts[b.blocked[0]].String())
		}
		group, ctx := tasks.WithContext(ctx)
		group.Go(func() error { return network.Fetch(ctx) })
		group.Go(func() error { return simulator.Fetch(ctx) })
		if err := group.Wait(); err != nil {
			return err
		}
		b.ready, b.blocked = b.blocked, nil
	}
}

// A builder grows a graph. A node is ready if its rule has yet to run, and blocked if that waits for a fetch.
type builder struct {
	*Graph
	ready, blocked []id
	workers        []*worker
	results        []result
}

func newBuilder(network Network, simulator Simulator, tested []Fact) *builder {
	// A large graph has about this many nodes for each tested fact, and edges for each node.
	const fanOut = 4
	size := fanOut * (len(tested) + len(tested)/8)
	b := &builder{Graph: &Graph{
		facts: make([]Fact, 0, size),
		nodes: make([]node, 0, size),
		edges: make([]id, 0, fanOut*size),
	}}
	b.reserve(size)
	for range runtime.GOMAXPROCS(0) {
		b.workers = append(b.workers, &worker{network: network, simulator: simulator})
	}
	entries := make([]entry, len(tested))
	for i, fact := range tested {
		entries[i] = b.find(fact)
	}
	b.tested = b.intern(nil, tested, entries)
	return b
}

// A result is an inference, with the entries of the facts that it names, in their order.
type result struct {
	inference
	entries []entry
}

// step applies the rules to some ready facts in parallel, then merges the results in order, so
// that the graph does not depend on scheduling. It reports whether any fact was finished.
func (b *builder) step() (advanced bool) {
	const size, chunk = 4096, 64
	batch := b.ready[:min(size, len(b.ready))]
	b.ready = b.ready[len(batch):]
	if len(b.results) < len(batch) {
		b.results = make([]result, min(size, 2*len(batch)))
	}
	var next atomic.Int64
	var running tasks.WaitGroup
	for _, w := range b.workers[:min(len(b.workers), len(batch)/chunk+1)] {
		running.Go(func() {
			for start := 0; start < len(batch); {
				start = int(next.Add(chunk)) - chunk
				for i := start; i < min(start+chunk, len(batch)); i++ {
					b.infer(w, &b.results[i], b.facts[batch[i]])
				}
			}
		})
	}
	running.Wait()
	for i, n := range batch {
		if r := &b.results[i]; r.waiting {
			b.blocked = append(b.blocked, n)
		} else {
			b.merge(n, r)
			advanced = true
		}
	}
	return advanced
}

func (b *builder) infer(w *worker, r *result, fact Fact) {
	// The lists keep their memory from the last inference.
	r.inference = inference{worker: w, all: r.all[:0]}
	r.entries = r.entries[:0]
	w.passages = w.passages[:0]
	r.infer(fact)
	if r.waiting {
		return
	}
	find := func(all []Fact) {
		for _, fact := range all {
			r.entries = append(r.entries, b.find(fact))
		}
	}
	find(r.all)
	for _, c := range r.choices {
		for _, all := range c {
			find(all)
		}
	}
}

func (b *builder) merge(n id, r *result) {
	parents := b.intern(make([]id, 0, 16), r.all, r.entries)
	entries := r.entries[len(r.all):]
	for _, c := range r.choices {
		alternatives := make([]id, len(c))
		for i, all := range c {
			if ids := b.intern(make([]id, 0, 16), all, entries); len(ids) == 1 {
				alternatives[i] = ids[0]
			} else {
				alternatives[i] = b.add(nil, false, ids...)
			}
			entries = entries[len(all):]
		}
		parents = append(parents, b.add(nil, true, alternatives...))
	}
	b.setParents(n, parents)
	for _, reason := range slices.Compact(r.gaps) {
		b.gaps = append(b.gaps, Gap{b.facts[n], reason})
	}
}

// intern puts the distinct nodes of some facts into ids, and queues those that are new.
func (b *builder) intern(ids []id, all []Fact, entries []entry) []id {
	b.reserve(len(all))
	for i, fact := range all {
		e := &entries[i]
		if e.node == absent { // it may have been added since
			hash := e.hash
			e = b.place(fact, hash)
			if e.hash == 0 {
				*e = entry{hash, b.add(fact, false)}
				b.ready = append(b.ready, e.node)
			}
		}
		ids = append(ids, e.node)
	}
	slices.Sort(ids)
	return slices.Compact(ids)
}
