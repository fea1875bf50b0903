package pipeline

import (
	"context"
	"errors"

	"bfcov/batfish"
	"bfcov/ifg"
)

// countMainRoutes counts the main RIB entries that tests read or sent packets by.
func countMainRoutes(facts []ifg.Fact) int {
	tested := map[*ifg.Route]struct{}{}
	for route := range ifg.MainRoutes(facts) {
		tested[route] = struct{}{}
	}
	return len(tested)
}

func reachesMainRIB(facts []ifg.Fact) bool {
	for range ifg.MainRoutes(facts) {
		return true
	}
	return false
}

// A ribCounter is the part of a network that counts its main RIBs.
type ribCounter interface {
	MainRIBIsCheap() bool
	MainRIBSize(ctx context.Context) (int, error)
}

// mainRIBSize is nil unless always is set, or tests reach the main RIB and counting it costs little.
func mainRIBSize(ctx context.Context, network ribCounter, facts []ifg.Fact, always bool) (*int, error) {
	wanted := always || reachesMainRIB(facts) && network.MainRIBIsCheap()
	if !wanted {
		return nil, nil
	}
	total, err := network.MainRIBSize(ctx)
	if !always && errors.Is(err, batfish.ErrNoAnswer) {
		return nil, nil // the summary says that the share is missing
	}
	return &total, err
}
