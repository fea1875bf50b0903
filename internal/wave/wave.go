// Package wave makes many lookups with few questions. A lookup that lacks its data queues it and
// returns [ifg.ErrPending], so that one fetch serves all that are waiting.
package wave

import (
	"context"
	"errors"

	"bfcov/ifg"
)

// A Fetcher gets what lookups have queued.
type Fetcher interface {
	Fetch(ctx context.Context) error
}

// Each visits every item, and visits again after a fetch those that were pending, until none is.
// Any other error ends it.
func Each[T any](ctx context.Context, items []T, visit func(T) error, sources ...Fetcher) error {
	for {
		var waiting []T
		for _, item := range items {
			err := visit(item)
			if errors.Is(err, ifg.ErrPending) {
				waiting = append(waiting, item)
			} else if err != nil {
				return err
			}
		}
		if len(waiting) == 0 {
			return nil
		}
		for _, source := range sources {
			if err := source.Fetch(ctx); err != nil {
				return err
			}
		}
		items = waiting
	}
}
