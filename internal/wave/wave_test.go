package wave

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"testing"

	"bfcov/ifg"
)

var errBroken = errors.New("broken")

type fetchFunc func(context.Context) error

func (f fetchFunc) Fetch(ctx context.Context) error { return f(ctx) }

func TestEachVisitsWhatIsPendingAfterOneFetchFromEachSource(t *testing.T) {
	for name, c := range map[string]struct {
		// items has a letter for each, and pending one for each visit that finds it pending.
		items, pending, broken string
		want                   string
	}{
		"no items":         {},
		"nothing pending":  {items: "abc", want: "abc"},
		"one wave":         {items: "abc", pending: "ac", want: "abc12ac"},
		"two waves":        {items: "abc", pending: "acc", want: "abc12ac12c"},
		"a failed visit":   {items: "abc", pending: "a", broken: "b", want: "ab"},
		"a later failure":  {items: "abc", pending: "bc", broken: "b", want: "abc12b"},
		"a failed fetch":   {items: "ab", pending: "a", broken: "1", want: "ab1"},
		"the last fetcher": {items: "ab", pending: "a", broken: "2", want: "ab12"},
	} {
		var steps string
		step := func(letter string) error {
			steps += letter
			if strings.Count(steps, letter) <= strings.Count(c.pending, letter) {
				return fmt.Errorf("looking up %s: %w", letter, ifg.ErrPending)
			}
			if letter == c.broken {
				return errBroken
			}
			return nil
		}
		source := func(letter string) fetchFunc { return func(context.Context) error { return step(letter) } }
		var wantErr error
		if c.broken != "" {
			wantErr = errBroken
		}

		err := Each(t.Context(), strings.Split(c.items, ""), step, source("1"), source("2"))
		if steps != c.want || !errors.Is(err, wantErr) {
			t.Errorf("%s: got %q and %v, want %q and %v", name, steps, err, c.want, wantErr)
		}
	}
}

func TestEachFetchesInItsContext(t *testing.T) {
	ctx, cancel := context.WithCancelCause(t.Context())
	cancel(errBroken)
	pending := func(int) error { return ifg.ErrPending }
	source := fetchFunc(func(ctx context.Context) error { return fmt.Errorf("fetching: %w", context.Cause(ctx)) })
	if err := Each(ctx, []int{1}, pending, source); !errors.Is(err, errBroken) {
		t.Errorf("got %v", err)
	}
}
