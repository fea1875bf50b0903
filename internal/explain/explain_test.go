package explain

import (
	"encoding/json"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"bfcov/collector"
	"bfcov/ifg"
	"bfcov/internal/pipeline"
	"bfcov/internal/report"
	"bfcov/internal/scenario"
)

var update = flag.Bool("update", false, "rewrite the golden files")

// golden checks an explanation in each of its formats.
func golden(t *testing.T, name string, x Explanation) {
	t.Helper()
	data, err := json.MarshalIndent(x, "", "  ")
	scenario.Must(t, err)
	got := fmt.Sprintf("-- text --\n%s-- dot --\n%s-- json --\n%s\n", x.Prose(), x.DOT(), data)
	path := filepath.Join("testdata", name+".golden")
	if *update {
		scenario.Must(t, os.WriteFile(path, []byte(got), 0o644))
	}
	want, err := os.ReadFile(path)
	scenario.Must(t, err)
	equal(t, got, string(want))
}

func equal(t *testing.T, got, want string) {
	t.Helper()
	if got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

func cover(t *testing.T, name string) *pipeline.Result {
	t.Helper()
	s := scenario.Load(t, name)
	result, err := pipeline.Run(t.Context(), scenario.Replay(t, s.Recording()), pipeline.Options{Tested: s.Tested})
	scenario.Must(t, err)
	return result
}

func ofLine(t *testing.T, result *pipeline.Result, file string, line int) *Line {
	t.Helper()
	x, err := OfLine(result, file, line)
	scenario.Must(t, err)
	return x
}

func verdict(x *Line) string { return x.Label + ": " + x.Reason }

// element finds an element by its words.
func element(t *testing.T, result *pipeline.Result, words string) *ifg.Element {
	t.Helper()
	all := result.Network.Elements()
	i := slices.IndexFunc(all, func(e *ifg.Element) bool { return e.String() == words })
	if i < 0 {
		t.Fatalf("there is no %s among %v", words, all)
	}
	return all[i]
}

func TestAStrongLineHasItsChainAndItsTests(t *testing.T) {
	golden(t, "strong", ofLine(t, cover(t, "lists"), "giver", 12))
}

func TestAWeakLineHasItsCut(t *testing.T) {
	golden(t, "weak", ofLine(t, cover(t, "bgp-aggregate"), "gate", 13))
}

func TestALineThatIsNotConsideredIsShownMasked(t *testing.T) {
	golden(t, "not-considered", ofLine(t, cover(t, "lists"), "giver", 3))
}

func TestALineThatDoesNotCountSaysWhy(t *testing.T) {
	result := cover(t, "lists")
	for line, want := range map[int]string{
		8:  "not considered: it is a comment",
		9:  "not considered: it is excluded by a setting or a comment",
		11: "uncovered: no tested route, flow or session rests on interface GigabitEthernet0/2 on giver",
	} {
		equal(t, verdict(ofLine(t, result, "giver", line)), want)
	}
}

func TestAnUncoveredLineNamesThreeUsersAndTheGaps(t *testing.T) {
	result := cover(t, "lists")
	unused := element(t, result, "interface GigabitEthernet0/2 on giver")
	const why = "uncovered: no tested route, flow or session rests on interface GigabitEthernet0/2 on giver"
	var users []string
	for _, e := range result.Network.Elements()[:4] {
		e.Uses = append(e.Uses, unused)
		users = append(users, fmt.Sprintf("%s (%s:%d)", e, e.File, e.Anchor()))
		if len(users) == 4 {
			users[3] = "1 more"
		}
		equal(t, verdict(ofLine(t, result, "giver", 11)), why+"; it would count with "+strings.Join(users, ", "))
	}

	named := strings.Join(users, ", ")
	result.Document.Gaps = []report.Gap{{}}
	equal(t, verdict(ofLine(t, result, "giver", 11)),
		why+"; it would count with "+named+"; the report has 1 gap, which may hide a use")

	unused.Dead = true
	equal(t, verdict(ofLine(t, result, "giver", 11)),
		"dead: nothing in use names interface GigabitEthernet0/2 on giver; it is named only by "+named)
}

func TestEachKindIsUncoveredForItsOwnReason(t *testing.T) {
	for want, kinds := range map[string][]ifg.Kind{
		"no tested route matches %s, and passing over a clause does not count": {ifg.KindClause},
		"no tested route crosses a session of %s, and no test checks one":      {ifg.KindBGPPeer, ifg.KindPeerGroup},

		"no tested packet matches %s": {ifg.KindACLEntry, ifg.KindNATRule},
		"no tested route matches a clause through %s": {
			ifg.KindPrefixList, ifg.KindCommunityList, ifg.KindASPathList,
		},
		"no tested route or flow comes from %s": {
			ifg.KindNetwork, ifg.KindAggregate, ifg.KindRedistribute, ifg.KindDefaultOriginate, ifg.KindStaticRoute,
		},
	} {
		for _, kind := range kinds {
			equal(t, whyUncovered(kind), want)
		}
	}
}

func TestASharedLineIsExplainedByItsBestOwner(t *testing.T) {
	const (
		unused = "interface GigabitEthernet0/2 on giver"
		spare  = "static-route 198.18.5.0/24 Null0 on giver"
		static = "static-route 198.18.2.0/24 Null0 on giver"
		peer   = "bgp-peer 198.18.0.2 on giver"
		bgp    = "bgp-process bgp on giver"
	)
	for _, c := range []struct {
		name   string
		owners []string
		change func(result *pipeline.Result, owners []*ifg.Element)
		want   string
	}{
		{name: "covered after uncovered", owners: []string{unused, static}, want: static},
		{name: "covered before uncovered", owners: []string{static, spare}, want: static},
		{name: "the shorter chain", owners: []string{static, peer}, want: peer},
		{name: "the first of equal chains", owners: []string{bgp, peer}, want: bgp},
		{name: "the first of equals", owners: []string{unused, spare}, want: unused},
		{
			name: "strong before shorter", owners: []string{static, peer}, want: static,
			change: func(r *pipeline.Result, owners []*ifg.Element) { r.Labels[owners[1]] = ifg.Weak },
		},
		{
			name: "alive before dead", owners: []string{unused, spare}, want: spare,
			change: func(_ *pipeline.Result, owners []*ifg.Element) { owners[0].Dead = true },
		},
		{
			name: "the first of the dead", owners: []string{unused, spare}, want: unused,
			change: func(_ *pipeline.Result, owners []*ifg.Element) { owners[0].Dead, owners[1].Dead = true, true },
		},
	} {
		const shared = 21 // the network statement's line, which it gives up
		result := cover(t, "lists")
		element(t, result, "bgp-network 198.18.2.0/24 on giver").Lines = []int{99}
		var owners []*ifg.Element
		for _, words := range c.owners {
			e := element(t, result, words)
			e.Lines = append(e.Lines, shared)
			owners = append(owners, e)
		}
		if c.change != nil {
			c.change(result, owners)
		}
		x := ofLine(t, result, "giver", shared)
		subject := x.Reason
		if len(x.Chain) > 0 {
			subject = x.Chain[0].Text
		}
		if !strings.HasSuffix(subject, c.want) {
			t.Errorf("%s: got %q, want %s", c.name, subject, c.want)
		}
	}
}

func TestAStrongLineSaysIfItsChainHasAlternatives(t *testing.T) {
	result := cover(t, "bgp-aggregate")
	result.Labels[element(t, result, "bgp-network 100.80.9.0/24 on gate")] = ifg.Strong
	equal(t, verdict(ofLine(t, result, "gate", 13)),
		"strong: a tested fact cannot do without it, although the shortest chain has alternatives")
}

func TestOnlyALineOfTheFileIsExplained(t *testing.T) {
	result := cover(t, "lists")
	const outside = "configs/giver.cfg has lines 1 to 21"
	for line, want := range map[int]string{0: outside, 1: "<nil>", 21: "<nil>", 22: outside} {
		_, err := OfLine(result, "giver", line)
		equal(t, fmt.Sprint(err), want)
	}
	_, err := OfLine(result, "nobody", 1)
	equal(t, fmt.Sprint(err), "the snapshot has no device file nobody")
}

func TestAFileIsFoundByAnyOfItsNames(t *testing.T) {
	files := []*collector.File{
		{Path: "configs/east/r1.cfg", Node: "r1-east"},
		{Path: "configs/west/r1.cfg", Node: "r1-west"},
	}
	for name, want := range map[string]string{
		"configs/west/r1.cfg":      "configs/west/r1.cfg",
		"repo/configs/west/r1.cfg": "configs/west/r1.cfg",
		`.\configs\east\r1.cfg`:    "configs/east/r1.cfg",
		"east/r1.cfg":              "configs/east/r1.cfg",
		"R1-West":                  "configs/west/r1.cfg",
		"r1.cfg":                   "r1.cfg may be any of configs/east/r1.cfg, configs/west/r1.cfg",
		"1.cfg":                    "the snapshot has no device file 1.cfg",
		"myconfigs/west/r1.cfg":    "the snapshot has no device file myconfigs/west/r1.cfg",
	} {
		file, err := findFile(files, name)
		if err != nil {
			equal(t, err.Error(), want)
		} else {
			equal(t, file.Path, want)
		}
	}
}
