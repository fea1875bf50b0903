package asked_test

// This file holds what each kind of question covers, and what is asked for it, to golden files.

import (
	"encoding/json"
	"flag"
	"fmt"
	"maps"
	"os"
	"slices"
	"strings"
	"testing"

	"bfcov/batfish"
	"bfcov/collector/internal/asked"
	"bfcov/internal/question"
	"bfcov/internal/scenario"
)

var update = flag.Bool("update", false, "rewrite the golden files")

func TestWhatEachKindOfQuestionCovers(t *testing.T) {
	checkLab(t, labScenario(t).Replay(t, labRecording))
}

func TestLiveWhatEachKindOfQuestionCovers(t *testing.T) {
	snapshot := labScenario(t).Record(t)
	checkLab(t, snapshot)
	scenario.Save(t, snapshot, labRecording)
}

func TestTheLabAsksEachKindThatCoversSomething(t *testing.T) {
	p := lab(t)
	unasked := asked.CoveringKinds()
	for _, q := range slices.Concat(p.questions(t), comparisons(t, p)) {
		delete(unasked, question.AskedOf(q.Query()).Kind())
	}
	equal(t, "kinds that are not asked", slices.Sorted(maps.Keys(unasked)), nil)
}

func checkLab(t *testing.T, snapshot *batfish.Snapshot) {
	p := probeOf(snapshot)
	checkGolden(t, "testdata/lab.golden", transcript(t, p, p.questions(t)))

	p.answerWith(nil) // the two sides are the same
	checkGolden(t, "testdata/comparisons.golden", transcript(t, p, comparisons(t, p)))
}

// comparisons returns questions that were answered with a reference snapshot.
func comparisons(t *testing.T, p *probe) []batfish.Question {
	const filters = "question.comparefilters.CompareFiltersQuestion"
	all := []batfish.Question{
		p.question(t, oneRoute),
		p.question(t, `interfaceMtu(nodes="r3"`),
		p.question(t, `searchFilters(nodes="r1", filters="GUARD", action="permit")`),
	}
	for i := range all {
		all[i].Reference = "before"
	}
	return append(all,
		define("compareFilters", filters, params{"nodes": "r1", "filters": "GUARD"}),
		define("compareComposites", filters, params{"nodes": "srx", "ignoreComposites": false}),
		define("compareNoComposites", filters, params{"nodes": "srx", "ignoreComposites": true}),
		define("compareRoutePolicies", "minesweeper.question.compareroutepolicies.CompareRoutePoliciesQuestion",
			params{"nodes": "r1", "policy": "IN", "referencePolicy": "IN"}),
		define("differentialReachability", "question.differentialreachability.DifferentialReachabilityQuestion", params{
			"headers":         params{"dstIps": "10.0.0.1"},
			"pathConstraints": params{"startLocation": "r2[Loopback0]"},
		}),
	)
}

// transcript reads questions, and describes each test with its follow-up questions, facts and gaps.
func transcript(t *testing.T, p *probe, questions []batfish.Question) string {
	s := p.load(t)
	tests := testsOf(t, s, questions...)
	slices.SortFunc(tests, func(a, b asked.Test) int { return strings.Compare(a.Name, b.Name) })
	var text strings.Builder
	for _, test := range tests {
		nodes := slices.Sorted(maps.Keys(test.Nodes))
		fmt.Fprintf(&text, "%s\n  covers %s, broad %t, nodes %v\n", test.Name, test.Covers, test.Broad, nodes)
		for _, purpose := range p.purposes(test) {
			fmt.Fprintf(&text, "  asks %s: %s\n", purpose, describeQuery(t, p.followUps[test.Name+" "+purpose]))
		}
		for _, reason := range reasons(s, test.Name) {
			fmt.Fprintf(&text, "  gap of %s\n", reason)
		}
		counts := map[string]int{}
		for _, fact := range test.Facts {
			counts[fact.String()]++
		}
		for _, fact := range factsOf(test) {
			fmt.Fprintf(&text, "    %d× %s\n", counts[fact], fact)
		}
	}
	return text.String()
}

// describeQuery shows what a replay cannot check, since it answers by name whatever the query.
func describeQuery(t *testing.T, query batfish.Query) string {
	text, err := json.Marshal(query.Params)
	scenario.Must(t, err)
	var members params
	scenario.Must(t, json.Unmarshal(text, &members))
	dropEmpty(members)
	text, err = json.Marshal(members)
	scenario.Must(t, err)
	return question.AskedOf(query).Kind() + " " + string(text)
}

// dropEmpty removes the many empty members that Pybatfish sends.
func dropEmpty(members params) {
	for name, value := range members {
		if inner, isObject := value.(params); isObject {
			dropEmpty(inner)
		}
		if slices.Contains([]string{"<nil>", "[]", "map[]"}, fmt.Sprint(value)) {
			delete(members, name)
		}
	}
}

func checkGolden(t *testing.T, file, got string) {
	t.Helper()
	if *update {
		scenario.Must(t, os.WriteFile(file, []byte(got), 0o644))
	}
	want, err := os.ReadFile(file)
	scenario.Must(t, err)
	if got != string(want) {
		t.Errorf("%s differs; see how with -update and git diff", file)
	}
}
