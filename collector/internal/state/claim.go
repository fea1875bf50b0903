package state

import (
	"context"
	"errors"

	"bfcov/collector/internal/gap"
	"bfcov/ifg"
	"bfcov/internal/wave"
)

// A Finder returns some tested facts, why the snapshot has none, or [ifg.ErrPending].
type Finder func(*State) ([]ifg.Fact, error)

// A Claim is facts that were tested, and are yet to be found.
type Claim struct {
	// Source names who claims them, in a gap.
	Source string
	Find   Finder
}

// Resolve finds the facts of some claims, fetching what they need. Each that fails is a gap.
func (s *State) Resolve(ctx context.Context, claims []Claim) ([]ifg.Fact, error) {
	var facts []ifg.Fact
	err := wave.Each(ctx, claims, func(c Claim) error {
		found, err := c.Find(s)
		switch {
		case errors.Is(err, ifg.ErrPending):
			return err
		case err != nil:
			s.Gaps.Add(gap.Fact, c.Source, "%v", err)
		default:
			facts = append(facts, found...)
		}
		return nil
	}, s)
	if err != nil {
		return nil, err
	}
	return facts, nil
}

// Facts converts a list of one type of fact.
func Facts[T ifg.Fact](items []T) []ifg.Fact {
	all := make([]ifg.Fact, len(items))
	for i, item := range items {
		all[i] = item
	}
	return all
}
