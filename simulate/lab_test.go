package simulate

import (
	"context"
	"net/http"
	"strings"
	"sync/atomic"
	"testing"

	"bfcov/batfish"
	"bfcov/collector"
	"bfcov/ifg"
	"bfcov/internal/playback"
	"bfcov/internal/scenario"
	"bfcov/internal/wave"
)

// A lab is the network "simulations", in a Batfish that counts its questions.
type lab struct {
	*collector.Network
	server    *playback.Batfish
	snapshot  *batfish.Snapshot
	questions atomic.Int32
}

func newLab(t *testing.T) *lab {
	t.Helper()
	l := &lab{server: playback.Start(t)}
	l.snapshot = l.server.Load("simulations").Snapshot
	l.snapshot.Record()
	l.load(t)
	l.server.Inject(func(w http.ResponseWriter, r *http.Request, next http.Handler) {
		if r.Method == http.MethodPut && strings.Contains(r.URL.Path, "/questions/") {
			l.questions.Add(1)
		}
		next.ServeHTTP(w, r)
	})
	return l
}

func (l *lab) load(t *testing.T) {
	t.Helper()
	network, err := collector.Load(t.Context(), l.snapshot)
	scenario.Must(t, err)
	l.Network = network
}

// replayed returns the lab as its recording has it.
func (l *lab) replayed(t *testing.T) *lab {
	t.Helper()
	var recording strings.Builder
	scenario.Must(t, l.snapshot.Save(&recording))
	snapshot, err := batfish.Replay(strings.NewReader(recording.String()))
	scenario.Must(t, err)
	again := &lab{snapshot: snapshot}
	again.load(t)
	return again
}

func (l *lab) simulator() *Simulator { return New(l.snapshot, l.Network) }

func (l *lab) port(node, name string) *ifg.Interface { return l.Device(node).Interfaces[name] }

func (l *lab) expectQuestions(t *testing.T, want int32) {
	t.Helper()
	if got := l.questions.Swap(0); got != want {
		t.Errorf("asked %d questions, want %d", got, want)
	}
}

// answers makes a call for each input, with as many fetches as that needs.
func answers[In, Out any](s *Simulator, inputs []In, call func(In) (Out, error)) ([]Out, error) {
	results := make([]Out, len(inputs))
	indexes := make([]int, len(inputs))
	for i := range indexes {
		indexes[i] = i
	}
	err := wave.Each(context.Background(), indexes, func(i int) (err error) {
		results[i], err = call(inputs[i])
		return err
	}, s)
	return results, err
}

func names(elements []*ifg.Element) string {
	var all []string
	for _, e := range elements {
		all = append(all, e.Node+" "+e.Name)
	}
	return strings.Join(all, ", ")
}
