package simulate

import (
	"errors"
	"sync"

	"bfcov/batfish"
	"bfcov/ifg"
)

// A queue holds requests, by key, until they are answered, and the answers from then on.
type queue[K comparable, Request, Answer any] struct {
	mu      sync.RWMutex
	pending map[K]Request
	answers map[K]answered[Answer]
}

type answered[Answer any] struct {
	answer Answer
	err    error
}

// get returns the answer for a key. If there is none it queues a request: the one that prefer picks,
// if another is waiting under the same key, so that the choice does not depend on scheduling.
func (q *queue[K, Request, Answer]) get(key K, request Request, prefer func(a, b Request) bool) (Answer, error) {
	q.mu.RLock()
	known, ok := q.answers[key]
	q.mu.RUnlock()
	if ok {
		return known.answer, known.err
	}
	q.mu.Lock()
	defer q.mu.Unlock()
	if q.pending == nil {
		q.pending = map[K]Request{}
	}
	waiting, queued := q.pending[key]
	if !queued || prefer != nil && prefer(request, waiting) {
		q.pending[key] = request
	}
	return known.answer, ifg.ErrPending
}

func (q *queue[K, Request, Answer]) take() map[K]Request {
	q.mu.Lock()
	defer q.mu.Unlock()
	pending := q.pending
	q.pending = nil
	return pending
}

// put answers a request, unless it has an answer already.
func (q *queue[K, Request, Answer]) put(key K, answer Answer, err error) {
	q.mu.Lock()
	defer q.mu.Unlock()
	if q.answers == nil {
		q.answers = map[K]answered[Answer]{}
	}
	if _, ok := q.answers[key]; !ok {
		q.answers[key] = answered[Answer]{answer, err}
	}
}

var errNoRow = errors.New("Batfish's answer has no row for it") //nolint:staticcheck // a proper name

// close fails the requests of a question that are still without an answer, unless err ends the run.
func (q *queue[K, Request, Answer]) close(keys []K, err error) error {
	if err == nil {
		err = errNoRow
	} else if !errors.Is(err, batfish.ErrNoAnswer) {
		return err
	}
	var none Answer
	for _, key := range keys {
		q.put(key, none, err)
	}
	return nil
}
