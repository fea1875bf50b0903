package tested_test

import (
	"slices"
	"strings"
	"testing"

	"bfcov/batfish"
	"bfcov/collector/internal/state"
	"bfcov/collector/internal/tested"
	"bfcov/ifg"
	"bfcov/internal/scenario"
)

const (
	hopsNetwork   = "testdata/hops.txtar"
	hopsRecording = "testdata/hops.bfcov"
)

func hops(t *testing.T) *batfish.Snapshot {
	t.Helper()
	return scenario.Unmarked(t, hopsNetwork).Replay(t, hopsRecording)
}

func recorded(t *testing.T, name string) *batfish.Snapshot {
	t.Helper()
	return scenario.Replay(t, scenario.Load(t, name).Recording())
}

func TestLiveHops(t *testing.T) {
	snapshot := scenario.Unmarked(t, hopsNetwork).Record(t)

	// In so small a network, one lookup fetches a RIB whole.
	const rows = "node,network,rib,status,peer\n" +
		"near,10.7.0.0/16\nnear,10.7.0.0/16,bgp\nnear,10.7.0.0/16,bgp,backup\nfar,10.7.0.0/16,,,10.0.0.1"
	const facts = 4
	if found, gaps := resolve(t, snapshot, rows); len(found) != facts || gaps != nil {
		t.Fatalf("got %q and gaps %q", found, gaps)
	}
	scenario.Save(t, snapshot, hopsRecording)
}

// resolve finds what a file lists. Each gap starts with its subject.
func resolve(t *testing.T, snapshot state.Snapshot, text string) (facts, gaps []string) {
	t.Helper()
	loaded, err := state.Load(t.Context(), snapshot)
	scenario.Must(t, err)
	found, err := loaded.Resolve(t.Context(), read(t, text).Claims)
	scenario.Must(t, err)
	for _, fact := range found {
		text := fact.String()
		if export, ok := fact.(ifg.Export); ok && export.Session.Reverse != nil {
			text += " at " + export.Session.RemoteIP.String()
		}
		facts = append(facts, text)
	}
	for _, gap := range loaded.Gaps.All() {
		gaps = append(gaps, gap.Subject+": "+gap.Reason)
	}
	return facts, gaps
}

func read(t *testing.T, text string) *tested.File {
	t.Helper()
	file, err := tested.Read("tested", []byte(text))
	scenario.Must(t, err)
	return file
}

// A rowCase is a row of CSV, and its facts or the reason for its gap.
type rowCase struct {
	row  string
	want []string
}

func gives(row string, want ...string) rowCase { return rowCase{row, want} }

func checkRows(t *testing.T, snapshot state.Snapshot, header string, cases ...rowCase) {
	t.Helper()
	for _, c := range cases {
		got, gaps := resolve(t, snapshot, header+"\n"+c.row)
		for _, gap := range gaps {
			got = append(got, strings.TrimPrefix(gap, "tested, line 2: "))
		}
		if !slices.Equal(got, c.want) {
			t.Errorf("%s\n%s\ngave %q\nwant %q", header, c.row, got, c.want)
		}
	}
}
