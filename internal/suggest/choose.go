package suggest

import (
	"container/heap"

	"bfcov/ifg"
)

// choose is the greedy set cover. A gain can only shrink, so only the best candidate is recounted.
func (s *suggester) choose(candidates []*Test, limit int) (chosen []*Test) {
	taken := map[*ifg.Element]bool{}
	var queue byGain
	for _, t := range candidates {
		t.gain = s.gainOf(t, taken)
		if t.gain > 0 {
			queue = append(queue, t)
		}
	}
	heap.Init(&queue)
	for len(queue) > 0 && queue[0].gain > 0 && (limit == 0 || len(chosen) < limit) {
		best := queue[0]
		if gain := s.gainOf(best, taken); gain < best.gain {
			best.gain = gain
			heap.Fix(&queue, 0)
			continue
		}
		heap.Pop(&queue)
		s.claimLines(best, taken)
		chosen = append(chosen, best)
	}
	return chosen
}

// gainOf counts the open lines of the elements that a test covers. Those already taken have none.
func (s *suggester) gainOf(t *Test, taken map[*ifg.Element]bool) (gain int) {
	for _, e := range t.covers {
		if taken[e] {
			continue
		}
		for _, number := range e.Lines {
			if s.open[line{e.File, number}] {
				gain++
			}
		}
	}
	return gain
}

// claimLines gives a chosen test the open lines that it covers.
func (s *suggester) claimLines(t *Test, taken map[*ifg.Element]bool) {
	t.gained = map[string][]int{}
	t.gain = 0
	for _, e := range t.covers {
		taken[e] = true
		if lines := take(s.open, e); lines != nil {
			t.gained[e.File] = append(t.gained[e.File], lines...)
			t.gain += len(lines)
		}
	}
}

// byGain is a heap with the test that adds the most lines on top.
type byGain []*Test

func (q byGain) Len() int      { return len(q) }
func (q byGain) Swap(i, j int) { q[i], q[j] = q[j], q[i] }
func (q *byGain) Push(t any)   { *q = append(*q, t.(*Test)) }

func (q byGain) Less(i, j int) bool {
	if q[i].gain != q[j].gain {
		return q[i].gain > q[j].gain
	}
	return q[i].id < q[j].id
}

func (q *byGain) Pop() any {
	last := len(*q) - 1
	t := (*q)[last]
	*q = (*q)[:last]
	return t
}
