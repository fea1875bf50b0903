package simulate

import (
	"testing"

	"bfcov/ifg"
	"bfcov/internal/scenario"
	"bfcov/simulate/internal/walker"
)

func TestBatfishIsAskedOnlyWhatItCanRunFaithfully(t *testing.T) {
	external := func(*ifg.PolicyInput) {}
	internal := func(input *ifg.PolicyInput) { input.Session.RemoteAS = input.Session.LocalAS }
	sessionless := func(input *ifg.PolicyInput) { input.Session = nil }
	for name, c := range map[string]struct {
		change func(*ifg.PolicyInput)
		traits walker.Traits
		want   bool
	}{
		"a clause":         {external, walker.Clauses, true},
		"no clause":        {external, walker.Prefix, false},
		"a track":          {external, walker.Clauses | walker.Context, false},
		"traced by a test": {func(input *ifg.PolicyInput) { input.Traced = true }, walker.Clauses, false},
		"into OSPF":        {func(input *ifg.PolicyInput) { input.Into = ifg.OSPF }, walker.Clauses, false},
		"from the main RIB": {func(input *ifg.PolicyInput) { input.Route.RIB = ifg.MainRIB },
			walker.Clauses, false},
		"no session":                {sessionless, walker.Clauses | walker.MatchesIBGP, true},
		"no session, but reads one": {sessionless, walker.Clauses | walker.SessionAS, false},
		"reads its session":         {external, walker.Clauses | walker.PeerAddress, true},
		"and matches a type":        {external, walker.Clauses | walker.PeerAddress | walker.MatchesIBGP, false},
		"eBGP matches iBGP":         {external, walker.Clauses | walker.MatchesIBGP, true},
		"eBGP matches eBGP":         {external, walker.Clauses | walker.MatchesEBGP, false},
		"iBGP matches iBGP":         {internal, walker.Clauses | walker.MatchesIBGP, false},
		"iBGP matches eBGP":         {internal, walker.Clauses | walker.MatchesEBGP, true},
	} {
		input := ifg.PolicyInput{Route: ifg.Route{RIB: ifg.BGPRIB}, Into: ifg.BGP, Session: session("192.0.2.2")}
		c.change(&input)
		if got := forBatfish(&input, c.traits); got != c.want {
			t.Errorf("%s: got %v", name, got)
		}
	}
}

func TestKeepsPath(t *testing.T) {
	l := newLab(t).replayed(t)
	s := l.simulator()
	plain := l.simulator()
	plain.Plain()
	wanted := map[string]bool{"": true, "MARK": true, "PATH": false, "PREPEND": false, "ABSENT": false}
	for policy, want := range wanted {
		if got := s.KeepsPath(l.Device("a"), policy); got != want || plain.KeepsPath(l.Device("a"), policy) {
			t.Errorf("%q: got %v, or plain took the shortcut", policy, got)
		}
	}
}

func TestAnAbsentPolicyIsAnError(t *testing.T) {
	l := newLab(t).replayed(t)
	_, err := outcomesOf(l.simulator(), l.input("a", "ABSENT", "10.1.0.0/16"))
	if err == nil || err.Error() != "the model has no policy ABSENT on a" {
		t.Errorf("got %v", err)
	}
}

func TestASplitListGivesTheEntryThatMatched(t *testing.T) {
	l := newLab(t).replayed(t)
	l.SplitLists()
	input := l.input("a", "PREFIX", "10.1.0.0/16")
	input.Traced = true
	earlier := ifg.Outcome{Config: l.Elements()[:1]}
	outcomes, err := l.simulator().Policy([]ifg.Outcome{earlier}, input)
	scenario.Must(t, err)
	const want = "a PREFIX 10, a SOME permit 10.0.0.0/8 le 32"
	if got := names(outcomes[1].Config); got != want || len(outcomes[0].Config) != 1 {
		t.Errorf("got %s, want %s", got, want)
	}
}

// The walker takes over where a recording lacks a row, so the labels alone would not show the loss.
func TestRecordingsHoldEverySimulationOfTheirScenario(t *testing.T) {
	recalled := 0
	for _, s := range scenario.All(t) {
		for _, file := range []string{s.Recording(), s.RecordingOf(scenario.Oldest)} {
			l := &lab{snapshot: s.Replay(t, file)}
			l.load(t)
			o := l.oracle()
			_, err := ifg.Build(t.Context(), l.Network, o.Simulator, testedFacts(t, l), func(int, int) {})
			scenario.Must(t, err)
			if len(o.asked) > 0 {
				t.Errorf("%s lacks %s", file, o.questions())
			}
			recalled += len(l.snapshot.Recalled(policySection))
		}
	}
	if recalled == 0 {
		t.Error("no recording has a simulation")
	}
}

func testedFacts(t *testing.T, l *lab) (facts []ifg.Fact) {
	questions, err := l.snapshot.Questions(t.Context(), nil)
	scenario.Must(t, err)
	tests, err := l.Tests(t.Context(), questions, func(int, int) {})
	scenario.Must(t, err)
	for _, test := range tests {
		facts = append(facts, test.Facts...)
	}
	return facts
}
