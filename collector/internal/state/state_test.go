package state_test

import (
	"context"
	"errors"
	"fmt"
	"net/netip"
	"slices"
	"testing"

	"bfcov/batfish"
	"bfcov/collector/internal/gap"
	"bfcov/collector/internal/state"
	"bfcov/ifg"
	"bfcov/internal/question"
	"bfcov/internal/scenario"
)

var errBroken = errors.New("the connection broke")

// faulty is a replay of which one part fails: "recall", "routes", or a table by its name.
type faulty struct {
	*batfish.Snapshot
	failing string
}

func replay(t *testing.T, failing string) faulty {
	t.Helper()
	return faulty{scenario.Replay(t, scenario.Load(t, "bgp-policies").Recording()), failing}
}

func (f faulty) Table(ctx context.Context, name string, query batfish.Query, each batfish.RowFunc) error {
	if name == f.failing {
		return errBroken
	}
	return f.Snapshot.Table(ctx, name, query, each)
}

func (f faulty) RecallRows(section, key string, each batfish.RowFunc) error {
	if f.failing == "recall" {
		return errBroken
	}
	return f.Snapshot.RecallRows(section, key, each)
}

func (f faulty) Recalled(section string) []string {
	if f.failing == "routes" {
		return nil
	}
	return f.Snapshot.Recalled(section)
}

func (faulty) Ask(context.Context, batfish.Query, batfish.RowFunc) error { return errBroken }

func load(t *testing.T, failing string) *state.State {
	t.Helper()
	s, err := state.Load(t.Context(), replay(t, failing))
	scenario.Must(t, err)
	return s
}

func shop(s *state.State) *ifg.VRF { return s.Model.Devices["shop"].VRFs[ifg.DefaultVRF] }

func sessions(s *state.State) ([]ifg.Fact, error) {
	found, err := s.Topology.Sessions(shop(s))
	return state.Facts(found), err
}

func routes(s *state.State) ([]ifg.Fact, error) {
	found, err := s.RIBs.Routes(ifg.BGPRIB, shop(s), netip.MustParsePrefix("100.64.1.0/24"), ifg.Exact)
	return state.Facts(found), err
}

func TestLoadFailsWithItsModelOrItsRecordedRoutes(t *testing.T) {
	for _, failing := range []string{"viModel", "recall"} {
		s, err := state.Load(t.Context(), replay(t, failing))
		if s != nil || !errors.Is(err, errBroken) {
			t.Errorf("with %s failing, got %v and %v", failing, s, err)
		}
	}
}

func TestResolveFetchesWhatIsPendingAndMakesGapsOfFailures(t *testing.T) {
	s := load(t, "")
	fails := func(s *state.State) ([]ifg.Fact, error) {
		return []ifg.Fact{s.Model.Elements[0]}, errors.New("100% wrong")
	}
	claims := []state.Claim{{Source: "a", Find: sessions}, {Source: "b", Find: fails}, {Source: "c", Find: routes}}
	facts, err := s.Resolve(t.Context(), claims)
	scenario.Must(t, err)
	const want = "[bgp route 100.64.1.0/24 via 172.16.0.5 in the BGP RIB on shop " +
		"BGP session between shop (172.16.0.6) and hub (172.16.0.5)]"
	if got := fmt.Sprint(facts); got != want {
		t.Errorf("got %s", got)
	}
	if gaps := s.Gaps.All(); !slices.Equal(gaps, []gap.Gap{{Kind: gap.Fact, Subject: "b", Reason: "100% wrong"}}) {
		t.Errorf("got the gaps %v", gaps)
	}
}

func TestResolveEndsOnAFetchThatFails(t *testing.T) {
	for failing, find := range map[string]state.Finder{"bgpSessionStatus": sessions, "routes": routes} {
		s := load(t, failing)
		facts, err := s.Resolve(t.Context(), []state.Claim{{Find: find}})
		if facts != nil || !errors.Is(err, errBroken) || s.Gaps.All() != nil {
			t.Errorf("with %s failing, got %v, %v and the gaps %v", failing, facts, err, s.Gaps.All())
		}
	}
}

func TestShortcutsAreTakenUntilTheyAreTurnedOff(t *testing.T) {
	snapshot := scenario.Replay(t, scenario.FatTreeRecording(true))
	questions, err := snapshot.Questions(t.Context(), nil)
	scenario.Must(t, err)
	s, err := state.Load(t.Context(), snapshot)
	scenario.Must(t, err)
	var largest string
	scenario.Must(t, snapshot.Answer(t.Context(), questions[2], nil, question.Every(func(row question.Row) {
		if len(row.Text()) > len(largest) {
			largest = row.Text()
		}
	})))
	folds := func() bool { return s.Traces.Decoder()([]byte(largest)).Raw != largest }
	if s.Plain || !folds() {
		t.Errorf("at first, plain is %t and folding %t", s.Plain, folds())
	}
	s.TakeNoShortcuts()
	if !s.Plain || folds() {
		t.Errorf("at last, plain is %t and folding %t", s.Plain, folds())
	}
}
