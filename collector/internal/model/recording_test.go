package model_test

import (
	"context"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"testing"

	"bfcov/batfish"
	"bfcov/collector/internal/gap"
	"bfcov/collector/internal/model"
	"bfcov/ifg"
	"bfcov/internal/scenario"
)

// written returns one of the networks in testdata.
func written(t *testing.T, name string) *scenario.Scenario {
	t.Helper()
	return scenario.Unmarked(t, "testdata/"+name+".txtar")
}

func recorded(t *testing.T, name string) *batfish.Snapshot {
	t.Helper()
	return written(t, name).Replay(t, "testdata/"+name+".bfcov")
}

func TestLiveModelsAreAsRecorded(t *testing.T) {
	for _, name := range []string{"network", "strays"} {
		snapshot := written(t, name).Record(t)
		live, _ := load(t, snapshot)
		scenario.Save(t, snapshot, "testdata/"+name+".bfcov")

		replayed, _ := load(t, recorded(t, name))
		for _, node := range live.Nodes {
			equal(t, node, describe(replayed.Devices[node]), describe(live.Devices[node]))
		}
	}
}

// load returns a model and its gaps, sorted.
func load(t *testing.T, snapshot model.Snapshot) (*model.Network, []string) {
	t.Helper()
	var list gap.List
	n, err := model.Load(t.Context(), snapshot, &list)
	scenario.Must(t, err)
	var gaps []string
	for _, g := range list.All() {
		gaps = append(gaps, fmt.Sprintf("%s %s: %s", g.Kind, g.Subject, g.Reason))
	}
	slices.Sort(gaps)
	return n, gaps
}

func network(t *testing.T) *model.Network {
	t.Helper()
	n, _ := load(t, recorded(t, "network"))
	return n
}

// faulty is a snapshot in which something goes wrong.
type faulty struct {
	model.Snapshot
	// failing names a table or a file, or is "files" for their list.
	failing string
	err     error
	// garbled names a file that is cut short.
	garbled string
}

var errBroken = errors.New("the connection broke")

func (f faulty) Files(ctx context.Context) ([]string, error) {
	if f.failing == "files" {
		return nil, f.err
	}
	return f.Snapshot.Files(ctx)
}

func (f faulty) File(ctx context.Context, path string) ([]byte, error) {
	if f.failing == path {
		return nil, f.err
	}
	data, err := f.Snapshot.File(ctx, path)
	if f.garbled == path {
		data = data[:len(data)/2]
	}
	return data, err
}

func (f faulty) Table(ctx context.Context, name string, query batfish.Query, each batfish.RowFunc) error {
	if f.failing == name {
		return f.err
	}
	return f.Snapshot.Table(ctx, name, query, each)
}

func equal[T any](t *testing.T, what string, got, want T) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Errorf("%s:\n got %+v\nwant %+v", what, got, want)
	}
}

// names gives elements as one text.
func names(elements []*ifg.Element) string { return brief(reflect.ValueOf(elements)) }

func recordedScenario(t *testing.T, name string) *batfish.Snapshot {
	t.Helper()
	s := scenario.Load(t, name)
	return s.Replay(t, s.Recording())
}
