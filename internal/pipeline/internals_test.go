package pipeline

import (
	"context"
	"errors"
	"reflect"
	"slices"
	"testing"

	"bfcov/batfish"
	"bfcov/collector"
	"bfcov/ifg"
	"bfcov/internal/report"
	"bfcov/internal/scenario"
	"bfcov/simulate"
)

// sevenRoutes is a network that is counted with some error, which may be nil.
type sevenRoutes struct {
	cheap bool
	err   error
}

func (n sevenRoutes) MainRIBIsCheap() bool                     { return n.cheap }
func (n sevenRoutes) MainRIBSize(context.Context) (int, error) { return 7, n.err }

func TestTheMainRIBIsCountedIfThatIsCheapOrAskedFor(t *testing.T) {
	reaching := []ifg.Fact{&ifg.Route{RIB: ifg.MainRIB}}
	broken := errors.New("broken")
	for name, c := range map[string]struct {
		network sevenRoutes
		facts   []ifg.Fact
		always  bool
		want    *int
		wantErr error
	}{
		"cheap":                 {network: sevenRoutes{cheap: true}, facts: reaching, want: new(7)},
		"cheap, and not tested": {network: sevenRoutes{cheap: true}},
		"costly":                {facts: reaching},
		"costly, and asked for": {always: true, want: new(7)},
		"with no answer":        {network: sevenRoutes{true, batfish.ErrNoAnswer}, facts: reaching},
		"with another error":    {network: sevenRoutes{true, broken}, facts: reaching, wantErr: broken},
	} {
		got, err := mainRIBSize(t.Context(), c.network, c.facts, c.always)
		if err != c.wantErr || err == nil && !reflect.DeepEqual(got, c.want) {
			t.Errorf("%s: got %v and %v", name, got, err)
		}
	}
}

func TestOnlyEarlierEntriesOfTheSameListArePassedOver(t *testing.T) {
	element := func(file string, kind ifg.Kind, list string, line int) *ifg.Element {
		return &ifg.Element{File: file, Kind: kind, List: list, Lines: []int{line}}
	}
	first := element("a", ifg.KindClause, "L", 2)
	second := element("a", ifg.KindClause, "L", 3)
	third := element("a", ifg.KindClause, "L", 4)
	route := element("a", ifg.KindStaticRoute, "", 9)
	all := []*ifg.Element{
		first, second, third, route, element("a", ifg.KindClause, "L", 5), element("a", ifg.KindStaticRoute, "", 1),
		element("b", ifg.KindClause, "L", 1), element("a", ifg.KindACLEntry, "L", 1),
		element("a", ifg.KindClause, "M", 1),
	}
	withNoLines := &ifg.Element{Kind: ifg.KindClause}
	got := passedOver(all, []*ifg.Element{third, first, route, withNoLines})
	if want := []*ifg.Element{first, second}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestMaskingLeavesThePathOfAFileGap(t *testing.T) {
	var r Result
	r.known.Learn([]string{"snmp-server community s3cret RO"})
	doc := &report.Document{Gaps: []report.Gap{
		{Kind: "file", Subject: "configs/s3cret", Reason: "has s3cret"},
		{Kind: "fact", Subject: "configs/s3cret"},
	}}
	r.maskDocument(doc)
	want := []report.Gap{
		{Kind: "file", Subject: "configs/s3cret", Reason: "has <masked>"},
		{Kind: "fact", Subject: "configs/<masked>"},
	}
	if !slices.Equal(doc.Gaps, want) {
		t.Errorf("got %v, want %v", doc.Gaps, want)
	}
}

func TestAFactThatCannotBeTracedIsAGapOfItsRule(t *testing.T) {
	r, err := Run(t.Context(), scenario.Replay(t, scenario.Load(t, "autostate").Recording()), Options{})
	scenario.Must(t, err)
	withNoLines := &ifg.Element{Kind: ifg.KindInterface, Name: "e0", Node: "r1"}
	r.Graph, err = ifg.Build(t.Context(), r.Network, nil, []ifg.Fact{withNoLines}, nil)
	scenario.Must(t, err)
	r.Labels = r.Graph.Labels()
	r.Document = document(r, &readSuite{}, report.DataPlane{}, Exclusions{}, nil)

	whole := r.Report()
	want := report.Gap{Kind: "fact", Subject: "interface e0 on r1", Reason: r.Graph.Gaps()[0].Reason}
	if !slices.Equal(whole.Gaps, []report.Gap{want}) || whole.Details.GapRules[want.Key()].Name != "element" {
		t.Errorf("got %v, of the rules %v", whole.Gaps, whole.Details.GapRules)
	}
}

// A replay answers before the simulator shares anything, so no label could show this.
func TestThePlainPathTakesNoShortcutInSimulating(t *testing.T) {
	for _, plain := range []bool{false, true} {
		snapshot := scenario.Replay(t, scenario.FatTreeRecording(plain))
		network, err := collector.Load(t.Context(), snapshot)
		scenario.Must(t, err)
		simulator := simulate.New(snapshot, network)
		Options{Plain: plain}.adjust(network, simulator)
		if shortcut := simulator.KeepsPath(nil, ""); shortcut == plain {
			t.Errorf("with Plain %v, taking a shortcut is %v", plain, shortcut)
		}
	}
}
