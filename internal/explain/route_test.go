package explain

import (
	"testing"

	"bfcov/ifg"
	"bfcov/internal/scenario"
)

func treesOf(t *testing.T, facts ...ifg.Fact) Trees {
	t.Helper()
	graph, err := ifg.Build(t.Context(), nil, nil, facts, nil) // these facts look nothing up
	scenario.Must(t, err)
	return OfFacts(graph, facts)
}

func onLine(name string, line int) *ifg.Element {
	return &ifg.Element{Node: "r1", Kind: ifg.KindInterface, Name: name, File: "r1.cfg", Lines: []int{line}}
}

func TestATreeUnfoldsEachFactOnceWithItsChoicesAndGaps(t *testing.T) {
	r1 := &ifg.VRF{Name: ifg.DefaultVRF, Device: &ifg.Device{Name: "r1"}}
	shared := onLine("range", 9)
	port := func(name string, line int) *ifg.Interface {
		return &ifg.Interface{VRF: r1, Name: name, Config: []*ifg.Element{onLine(name, line), shared}}
	}
	bundle, left, right := port("bundle", 1), port("left", 2), port("right", 3)
	bundle.Members = []*ifg.Interface{left, right}
	right.Parent = left
	right.Config[0].File, right.Config[0].Lines = "", nil

	nat := func(line int) *ifg.NATRule {
		return &ifg.NATRule{Source: true, Config: []*ifg.Element{onLine("nat", line), shared}}
	}
	r1.Device.NATRules = []*ifg.NATRule{nat(4), nat(5)}
	translation := ifg.Translation{Packet: ifg.FilterInput{Device: r1.Device}, Source: true}
	hop := &ifg.Hop{Device: r1.Device, Out: bundle, Translations: []ifg.Translation{translation}}
	golden(t, "tree", treesOf(t, hop, r1))
}

func TestElementsComeFirstAndARulesDocWithItsFirstUse(t *testing.T) {
	r1 := &ifg.VRF{Device: &ifg.Device{Name: "r1"}}
	early, late := onLine("early", 1), onLine("late", 2)
	early.Uses = []*ifg.Element{onLine("group", 3)}
	late.Uses = early.Uses
	trees := treesOf(t, &ifg.Interface{VRF: r1, Config: []*ifg.Element{late}}, early)
	name, doc := ifg.RuleFor(early)
	if got := trees[0]; got.fact != early || got.Citation != (Citation{name, doc}) {
		t.Errorf("first comes %+v", got)
	}
	if got := trees[1].Parts[0]; got.Citation != (Citation{Rule: name}) {
		t.Errorf("the second use of the rule is %+v", got)
	}
}
