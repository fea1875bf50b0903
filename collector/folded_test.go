package collector_test

import (
	"errors"
	"reflect"
	"slices"
	"testing"

	"github.com/tidwall/gjson"

	"bfcov/collector"
	"bfcov/collector/internal/fold"
	"bfcov/ifg"
	"bfcov/internal/scenario"
)

func TestFoldedTracesGiveTheSamePaths(t *testing.T) {
	folded, refused, filtered := 0, 0, 0
	for _, s := range scenario.All(t) {
		snapshot := scenario.Replay(t, s.Recording())
		network, err := collector.Load(t.Context(), snapshot)
		scenario.Must(t, err)
		network.Plain()
		questions, err := snapshot.Questions(t.Context(), nil)
		scenario.Must(t, err)
		for _, q := range questions {
			var folder fold.Folder
			unfold := network.Unfolding()
			_ = snapshot.Answer(t.Context(), q, gjson.ParseBytes, func(row gjson.Result) error { // some have none
				text, ok := folder.Fold([]byte(row.Raw))
				if !ok {
					refused += len(row.Get("Traces").Array())
					return nil
				}
				want, errWant := network.Paths(row.Get("Flow"), row.Get("Traces"))
				got, errGot := unfold(text)
				if err := errors.Join(errWant, errGot); err != nil || !reflect.DeepEqual(got, want) {
					t.Errorf("%s: got %v, want %v; %v", s.Name, got, want, err)
				}
				if folded += len(got); slices.ContainsFunc(got[0].Hops, func(h *ifg.Hop) bool { return len(h.Filters) > 0 }) {
					filtered++
				}
				return nil
			})
		}
	}
	if min(folded, refused, filtered) == 0 {
		t.Errorf("the scenarios had %d traces that fold, %d with NAT and %d with filters", folded, refused, filtered)
	}
}

func TestDamagedFoldedTracesAreErrors(t *testing.T) {
	network, err := collector.Load(t.Context(), scenario.Replay(t, scenario.Load(t, "flows").Recording()))
	scenario.Must(t, err)
	const start = `{"Flow":{"ingressNode":"lone","ingressVrf":"default"},"Parts":["LOOP",{"name":"lone"},{"type":"Loop"}],`
	if paths, err := network.Unfolding()(start + `"Hops":[[1,2]],"Paths":[[0,0]]}`); err != nil || len(paths) != 1 {
		t.Fatalf("got %v and %v", paths, err)
	}
	for _, rest := range []string{
		`"Hops":[[3,2]],"Paths":[[0,0]]}`, `"Hops":[[1,3]],"Paths":[[0,0]]}`, `"Hops":[[0,2]],"Paths":[[0,0]]}`,
		`"Hops":[[1,2]],"Paths":[[3,0]]}`, `"Hops":[[1,2]],"Paths":[[0,99999999999999999999]]}`, `"Hops":[[1,2]],"Paths":[[0]]}`,
	} {
		if paths, err := network.Unfolding()(start + rest); err == nil {
			t.Errorf("%s gave %v", rest, paths)
		}
	}
}
