package simulate

import (
	"fmt"
	"net/netip"
	"testing"

	"pgregory.net/rapid"

	"bfcov/ifg"
	"bfcov/internal/question"
	"bfcov/internal/scenario"
	"bfcov/simulate/internal/walker"
)

func pick[T any](t *rapid.T, options ...T) T { return rapid.SampledFrom(options).Draw(t, "choice") }

func (l *lab) someInput(policies []string) *rapid.Generator[ifg.PolicyInput] {
	return rapid.Custom(func(t *rapid.T) ifg.PolicyInput {
		input := l.input(pick(t, "a", "b"), pick(t, policies...), pick(t, "10.1.0.0/16", "172.16.0.0/24", "8.0.0.0/8"))
		input.Import = rapid.Bool().Draw(t, "import")
		input.Session = session(pick(t, "192.0.2.1", "192.0.2.2"))
		r := &input.Route
		r.ASPath = pick(t, "", "200", "100 200 300", "100 {5,300}")
		r.Communities = pick(t, "", "1:1", "1:1 3:3", "3:3")
		r.Origin = pick(t, "igp", "incomplete")
		r.Metric = pick[int64](t, 0, 10)
		r.Tag = pick[int64](t, 0, 4, 9)
		r.LocalPref = pick[uint32](t, 0, 100, 200)
		r.Weight = pick[uint32](t, 0, 4, 5)
		r.NextHop.IP = netip.MustParseAddr(pick(t, "192.0.2.1", "192.0.2.2"))
		return input
	})
}

func sameOutcome(got []ifg.Outcome, want ifg.Outcome) bool {
	return len(got) == 1 && got[0].Permit == want.Permit && (!want.Permit || got[0].Route == want.Route)
}

func TestASharedSimulationEqualsOneOfItsOwn(t *testing.T) {
	l := newLab(t).replayed(t)
	rapid.Check(t, func(t *rapid.T) {
		o := l.oracle()
		if rapid.IntRange(0, 4).Draw(t, "plain") == 4 {
			o.Plain()
		}
		policies := rapid.SliceOfN(rapid.SampledFrom(policyNames), 1, 4).Draw(t, "policies")
		inputs := rapid.SliceOfN(l.someInput(policies), 20, 40).Draw(t, "inputs")
		outcomes, err := outcomesOf(o.Simulator, inputs...)
		if err != nil || len(o.asked) == 0 {
			t.Fatalf("got %v after %d questions", err, len(o.asked))
		}
		for i, input := range inputs {
			if want := o.walk(input); !sameOutcome(outcomes[i], want) {
				t.Fatalf("%s, %#v:\n got %#v\nwant %#v", input, input.Route, outcomes[i], want)
			}
		}
	})
}

func TestBatfishAgreesWithTheOracleAndEachDeviceKeepsItsClauses(t *testing.T) {
	l := newLab(t)
	var inputs []ifg.PolicyInput
	for _, policy := range policyNames {
		for i := range 8 {
			input := l.input([]string{"a", "b"}[i%2], policy, "10.1.0.0/16")
			input.Import = i%4 < 2
			if i >= 4 {
				input.Route.Prefix = netip.MustParsePrefix("172.16.0.0/24")
				input.Route.ASPath = "100 200"
				input.Route.Communities = "1:1"
				input.Route.Tag = 9
			}
			inputs = append(inputs, input)
		}
	}
	check := func(l *lab, s *Simulator) {
		for i := range inputs {
			inputs[i].Device = l.Device(inputs[i].Device.Name)
		}
		outcomes, err := outcomesOf(s, inputs...)
		scenario.Must(t, err)
		for i, input := range inputs {
			want := l.oracle().walk(input)
			if !sameOutcome(outcomes[i], want) || names(outcomes[i][0].Config) != names(want.Config) {
				t.Errorf("%s:\n got %+v\nwant %+v", input, outcomes[i], want)
			}
		}
	}
	check(l, l.simulator())
	l.expectQuestions(t, 4) // each way, with and without a session

	again := l.replayed(t)
	o := again.oracle()
	check(again, o.Simulator)
	if len(o.asked) > 0 {
		t.Errorf("the recording lacks %v", o.asked)
	}
}

func TestOnlyPlainSimulatesEveryRouteOnEveryDevice(t *testing.T) {
	l := newLab(t).replayed(t)
	var inputs []ifg.PolicyInput
	for _, node := range []string{"b", "a"} {
		for i := range 5 {
			inputs = append(inputs, l.input(node, "COMMUNITY", fmt.Sprintf("10.%d.0.0/16", i)))
		}
	}
	for plain, want := range map[bool]string{false: "[a] 1", true: "[a b] 10"} {
		o := l.oracle()
		if plain {
			o.Plain()
		}
		_, err := outcomesOf(o.Simulator, inputs...)
		scenario.Must(t, err)
		if got := fmt.Sprint(o.asked[0].Nodes, " ", o.rows()); got != want {
			t.Errorf("plain is %v: got %s rows, want %s", plain, got, want)
		}
	}
}

func TestASimulationIsGivenOnlyWhatItReadsOfASession(t *testing.T) {
	own := session("192.0.2.2")
	own.LocalAS = 10
	own.RemoteAS = 20
	for traits, want := range map[walker.Traits]question.SessionProperties{
		walker.Prefix:         {},
		walker.SessionAddress: {LocalAS: 1, RemoteAS: 1, LocalIP: anyLocalIP, RemoteIP: anyRemoteIP},
		walker.SessionAS:      {LocalAS: 10, RemoteAS: 20, LocalIP: anyLocalIP, RemoteIP: anyRemoteIP},
		walker.PeerAddress:    {LocalAS: 1, RemoteAS: 1, LocalIP: anyLocalIP, RemoteIP: own.RemoteIP},
	} {
		if got := relevantSession(own, traits); got != want {
			t.Errorf("traits %b: got %+v, want %+v", traits, got, want)
		}
	}
	for standIn, want := range map[netip.Addr]netip.Addr{anyLocalIP: own.LocalIP, anyRemoteIP: own.RemoteIP} {
		output := ifg.Route{NextHop: ifg.NextHop{IP: standIn}}
		answer := policyAnswer{PolicyResult: question.PolicyResult{Permit: true, Output: output}}
		if got := answer.applyTo(&ifg.PolicyInput{Session: own}).NextHop.IP; got != want {
			t.Errorf("the next hop %s became %s, want %s", standIn, got, want)
		}
	}
}

func TestADeniedRouteStaysAsItWas(t *testing.T) {
	input := ifg.PolicyInput{Route: ifg.Route{Metric: 5}}
	answer := policyAnswer{PolicyResult: question.PolicyResult{Input: input.Route}}
	if got := answer.applyTo(&input); got != input.Route {
		t.Errorf("got %#v", got)
	}
}
