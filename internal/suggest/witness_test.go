package suggest

import (
	"context"
	"errors"
	"slices"
	"strings"
	"sync"
	"testing"

	"bfcov/batfish"
)

// policiesNamed makes a policy of each name, on the node that is its first letter.
func policiesNamed(names string) (policies []*policy) {
	for name := range strings.FieldsSeq(names) {
		policies = append(policies, &policy{node: name[:1], name: name, witnesses: []*witness{{}}})
	}
	return policies
}

// batchesOf returns the batches that were asked about, sorted. Those with the policy "a2" fail.
func batchesOf(t *testing.T, policies []*policy, size int, failure error) (batches []string, err error) {
	var mu sync.Mutex
	err = inBatches(t.Context(), policies, size, func(_ context.Context, batch []*policy) error {
		var names []string
		for _, p := range batch {
			names = append(names, p.name)
		}
		mu.Lock()
		defer mu.Unlock()
		batches = append(batches, strings.Join(names, " "))
		if slices.Contains(names, "a2") {
			return failure
		}
		return nil
	})
	slices.Sort(batches)
	return batches, err
}

func TestABatchIsOfOneNodeAndBounded(t *testing.T) {
	got, err := batchesOf(t, policiesNamed("a1 a2 a3 b1 c1 c2"), 2, nil)
	if want := []string{"a1 a2", "a3", "b1", "c1 c2"}; err != nil || !slices.Equal(got, want) {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestABatchThatFailsIsHalvedUntilThePolicyIsFound(t *testing.T) {
	policies := policiesNamed("a1 a2 a3 a4")
	got, err := batchesOf(t, policies, 4, batfish.ErrNoAnswer)
	if want := []string{"a1", "a1 a2", "a1 a2 a3 a4", "a2", "a3 a4"}; err != nil || !slices.Equal(got, want) {
		t.Errorf("got %q, %v", got, err)
	}
	for _, p := range policies {
		guilty := p.name == "a2"
		if (p.failure != nil) != guilty || (p.witnesses == nil) != guilty {
			t.Errorf("%s has the failure %v and %d witnesses", p.name, p.failure, len(p.witnesses))
		}
	}
}

func TestAnotherErrorEndsTheBatches(t *testing.T) {
	down := errors.New("Batfish is down")
	got, err := batchesOf(t, policiesNamed("a1 a2"), 2, down)
	if !errors.Is(err, down) || len(got) != 1 {
		t.Errorf("got %q, %v", got, err)
	}
}
