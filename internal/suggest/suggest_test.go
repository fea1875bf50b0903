package suggest

import (
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/diff"

	"bfcov/collector"
	"bfcov/ifg"
	"bfcov/internal/pipeline"
	"bfcov/internal/playback"
	"bfcov/internal/scenario"
)

var update = flag.Bool("update", false, "rewrite the golden files")

func golden(t *testing.T, name, got string) {
	t.Helper()
	path := filepath.Join("testdata", name+".golden")
	if *update {
		scenario.Must(t, os.WriteFile(path, []byte(got), 0o644))
	}
	want, err := os.ReadFile(path)
	scenario.Must(t, err)
	if changes := diff.Diff(path, want, "got", []byte(got)); changes != nil {
		t.Errorf("%s\nIf that is right, run the test with -update.", changes)
	}
}

// A suite has tested one route of a network.
type suite struct {
	*playback.Loaded
	server   *playback.Batfish
	coverage *pipeline.Result
	stages   []string
}

func cover(t *testing.T, options pipeline.Options) *suite {
	t.Helper()
	s := &suite{server: playback.Start(t)}
	s.Loaded = s.server.Load("untested")
	s.Ask(`routes {"nodes": "hub", "network": "10.3.0.0/16"}`)
	var err error
	s.coverage, err = pipeline.Run(t.Context(), s.Snapshot, options)
	scenario.Must(t, err)
	return s
}

func (s *suite) run(t *testing.T, wanted func(*ifg.Element) bool, limit int) (*Plan, error) {
	t.Helper()
	before := s.server.Contents()
	note := func(stage string) { s.stages = append(s.stages, stage) }
	plan, err := Run(t.Context(), s.Client, s.Snapshot, s.coverage, Options{Wanted: wanted, Limit: limit, Stage: note})
	if left := s.server.Contents(); !slices.Equal(left, before) {
		t.Errorf("Batfish is left with %v", left)
	}
	return plan, err
}

func (s *suite) plan(t *testing.T, wanted func(*ifg.Element) bool, limit int) *Plan {
	t.Helper()
	plan, err := s.run(t, wanted, limit)
	scenario.Must(t, err)
	return plan
}

func everything(*ifg.Element) bool { return true }

func ofKind(kind ifg.Kind) func(*ifg.Element) bool {
	return func(e *ifg.Element) bool { return e.Kind == kind }
}

func describe(plan *Plan) string {
	var text strings.Builder
	fmt.Fprintf(&text, "From %d to %d of %d live lines.\n", plan.Before, plan.After, plan.Live)
	for _, test := range plan.Tests {
		fmt.Fprintf(&text, "+%d %s\n", test.gain, test.id)
	}
	for _, left := range plan.Rest {
		fmt.Fprintf(&text, "%s: %s", left.Element, left.Reason)
		if left.ShadowedBy != "" {
			text.WriteString(" by " + left.ShadowedBy)
		}
		text.WriteString("\n")
	}
	return text.String()
}

func TestTheWholePlanAndItsPython(t *testing.T) {
	s := cover(t, pipeline.Options{})
	plan := s.plan(t, everything, 0)
	golden(t, "everything", describe(plan))
	python, err := plan.Python()
	scenario.Must(t, err)
	golden(t, "everything.py", python)

	stages := []string{
		"Searching policies for witness routes", "Searching ACLs for witness packets", "Reading routes",
		"Reading sessions", "Tracing the candidates", "Finding why the rest cannot be reached",
	}
	if !slices.Equal(s.stages, stages) {
		t.Errorf("the stages are %q", s.stages)
	}
}

func TestThePlanForUncheckedLines(t *testing.T) {
	listed, err := collector.ReadTested("listed", []byte(`[{"node": "hub", "network": "10.3.0.0/16"}]`))
	scenario.Must(t, err)
	s := cover(t, pipeline.Options{Tested: []*collector.TestedFile{listed}})
	options := Options{Wanted: everything, Unchecked: true, Stage: func(string) {}}
	plan, err := Run(t.Context(), s.Client, s.Snapshot, s.coverage, options)
	scenario.Must(t, err)
	golden(t, "unchecked", describe(plan))
}

func TestNarrowerPlans(t *testing.T) {
	withoutSpokes := pipeline.Options{Exclude: pipeline.Exclusions{Files: []string{"spoke*"}}}
	for name, c := range map[string]struct {
		options pipeline.Options
		wanted  func(*ifg.Element) bool
		limit   int
	}{
		"two-acl-entries": {wanted: ofKind(ifg.KindACLEntry), limit: 2},
		"community-lists": {wanted: ofKind(ifg.KindCommunityList)},
		"nothing":         {wanted: ofKind(ifg.KindZone)},
		"no-spokes":       {wanted: ofKind(ifg.KindInterface), options: withoutSpokes},
	} {
		t.Run(name, func(t *testing.T) {
			golden(t, name, describe(cover(t, c.options).plan(t, c.wanted, c.limit)))
		})
	}
}

func TestASearchThatFailsIsTheReason(t *testing.T) {
	for name, c := range map[string]struct {
		failing string
		kind    ifg.Kind
		want    string
	}{
		"for routes": {
			"SearchRoutePoliciesQuestion", ifg.KindClause,
			"policy-clause IMPORT 30 on hub: Batfish cannot search its policy: no luck\n",
		},
		"for packets": {
			"SearchFiltersQuestion", ifg.KindACLEntry,
			"acl-entry GUARD: 30 deny udp any any eq 53 on hub: Batfish cannot search its ACL: no luck\n",
		},
		"for shadowed entries": {
			"FilterLineReachabilityQuestion", ifg.KindACLEntry,
			"acl-entry GUARD: 70 deny icmp host 192.0.2.9 any echo on hub: no packet that reaches it was found\n",
		},
	} {
		t.Run(name, func(t *testing.T) {
			s := cover(t, pipeline.Options{})
			s.server.Inject(playback.FailAnswers(c.failing))
			if got := describe(s.plan(t, ofKind(c.kind), 0)); !strings.Contains(got, c.want) {
				t.Errorf("%q is missing from:\n%s", c.want, got)
			}
		})
	}
}

func TestOtherFailuresOfBatfishAreErrors(t *testing.T) {
	playback.Faulty(t)
	for name, fault := range map[string]playback.Fault{
		"asking":            playback.Refuse("PUT .*/questions/"),
		"listing entries":   playback.FailAnswers("FindMatchingFilterLinesQuestion"),
		"reading the files": playback.Refuse("GET .*/input"),
		"loading the copy":  playback.Refuse("POST .*/snapshots/scratch"),
		"reading its model": playback.FailAnswers("VIModelQuestion"),
		"checking that the snapshot is the same": playback.Rewrite("/snapshots/current$", func(string) string {
			return `{"creationTimestamp": "2001-01-01T00:00:00Z"}`
		}),
	} {
		t.Run(name, func(t *testing.T) {
			s := cover(t, pipeline.Options{})
			s.server.Inject(fault)
			if _, err := s.run(t, everything, 0); err == nil {
				t.Error("there is no error")
			}
		})
	}
}
