package topology

import (
	"context"
	"errors"
	"sync"
	"sync/atomic"

	"bfcov/batfish"
	"bfcov/ifg"
)

// A lazy value is fetched whole, the first time the graph needs it. Most need a data plane, which a
// suite that only tests policies should not have to wait for.
type lazy[T any] struct {
	load   func(context.Context) (T, error)
	wanted atomic.Bool

	mu     sync.Mutex
	loaded atomic.Bool
	value  T
	err    error
}

func (l *lazy[T]) get() (value T, err error) {
	if !l.loaded.Load() {
		l.wanted.Store(true)
		return value, ifg.ErrPending
	}
	return l.value, l.err
}

func (l *lazy[T]) fetchIfWanted(ctx context.Context) error {
	if !l.wanted.Load() {
		return nil
	}
	return l.fetch(ctx)
}

// fetch keeps an error that concerns only this value for get to return.
func (l *lazy[T]) fetch(ctx context.Context) error {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.loaded.Load() {
		return nil
	}
	l.value, l.err = l.load(ctx)
	if l.err != nil && !errors.Is(l.err, batfish.ErrNoAnswer) {
		return l.err
	}
	l.loaded.Store(true)
	return nil
}
