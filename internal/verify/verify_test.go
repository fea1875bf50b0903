package verify

import (
	"reflect"
	"slices"
	"strings"
	"testing"

	"bfcov/ifg"
	"bfcov/internal/pipeline"
	"bfcov/internal/playback"
	"bfcov/internal/scenario"
)

const (
	nullRoute   = `routes {"nodes": "left", "network": "10.3.0.0/16"}`
	backedRoute = `routes {"nodes": "left", "network": "10.4.0.0/16"}`
	bestRoute   = `routes {"nodes": "chooser", "network": "100.84.0.0/16"}`
	backupRoute = `bgpRib {"nodes": "chooser", "network": "100.84.0.0/16", "status": "BACKUP"}`
	ping        = `traceroute {"startLocation": "left[GigabitEthernet0/0]", "headers": {"dstIps": "10.2.0.1"}}`
	entering    = `traceroute {"startLocation": "@enter(left[GigabitEthernet0/1])", "headers": `
	ssh         = entering + `{"srcIps": "10.1.0.9", "dstIps": "10.2.0.9", "applications": ["ssh"]}}`
	telnet      = entering + `{"srcIps": "10.1.0.9", "dstIps": "10.2.0.9", "applications": ["telnet"]}}`
)

var (
	onePass   = []string{"Recomputing without the uncovered lines"}
	twoPasses = []string{onePass[0], "Recomputing with the uncovered filters put back"}
)

var activeStatics = []string{
	"static-route 10.2.0.0/24 10.0.0.2 on left",
	"static-route 10.3.0.0/16 Null0 on left",
	"static-route 10.4.0.0/16 10.0.0.2 on left",
}

// A suite is a network that has been asked some questions, and their coverage.
type suite struct {
	*playback.Loaded
	server   *playback.Batfish
	coverage *pipeline.Result
	stages   []string
}

func cover(t *testing.T, network string, questions ...string) *suite {
	t.Helper()
	server := playback.Start(t)
	return ask(t, server, server.Load(network), questions...)
}

func ask(t *testing.T, server *playback.Batfish, loaded *playback.Loaded, questions ...string) *suite {
	t.Helper()
	loaded.Ask(questions...)
	coverage, err := pipeline.Run(t.Context(), loaded.Snapshot, pipeline.Options{})
	scenario.Must(t, err)
	return &suite{Loaded: loaded, server: server, coverage: coverage}
}

// mislabel calls the named elements uncovered, and all others covered.
func (s *suite) mislabel(t *testing.T, uncovered []string) {
	t.Helper()
	var all []string
	for _, e := range s.coverage.Network.Elements() {
		all = append(all, e.String())
		s.coverage.Labels[e] = ifg.Strong
		if slices.Contains(uncovered, e.String()) {
			s.coverage.Labels[e] = ifg.Uncovered
		}
	}
	for _, name := range uncovered {
		if !slices.Contains(all, name) {
			t.Fatalf("there is no %s among\n%s", name, strings.Join(all, "\n"))
		}
	}
}

func (s *suite) verify(t *testing.T) (*Result, error) {
	t.Helper()
	before := s.server.Contents()
	note := func(stage string) { s.stages = append(s.stages, stage) }
	result, err := Run(t.Context(), s.Client, s.Snapshot, s.coverage, note)
	if left := s.server.Contents(); !slices.Equal(left, before) {
		t.Errorf("Batfish is left with %v", left)
	}
	return result, err
}

func TestWhatBecomesOfTestedFacts(t *testing.T) {
	const (
		usualsNetwork = "bgp-network 100.84.0.0/16 on usual"
		refusal       = "policy-clause PICKY 10 on chooser"
		chosen        = "bgp route 100.84.0.0/16 via 172.16.0.2 on chooser"
		pinged        = "path from 10.0.0.1 to 10.2.0.1 over left → right (ACCEPTED)"
		sshed         = "path from 10.1.0.9 to 10.2.0.9 over left → right (DELIVERED_TO_SUBNET)"
		telnetted     = "path from 10.1.0.9 to 10.2.0.9 over left (DENIED_IN)"
	)
	for name, c := range map[string]struct {
		network   string
		questions []string
		// uncovered, if not nil, replaces the true labels.
		uncovered []string
		want      Result
		stages    []string
	}{
		"true labels lose nothing, and a fact that is tested twice counts once": {
			network:   "flows",
			questions: []string{nullRoute, `routes {"network": "10.3.0.0/16"}`, backedRoute, ping, ssh, telnet},
			want:      Result{Checked: 5},
			stages:    onePass,
		},
		"with no route or flow there is nothing to load": {
			network:   "flows",
			questions: []string{`ipOwners`},
		},
		"routes and flows are lost with their static routes": {
			network:   "flows",
			questions: []string{nullRoute, backedRoute, ping},
			uncovered: activeStatics,
			want: Result{Checked: 3, Lost: []Finding{
				{pinged, "NO_ROUTE at left"},
				{"static route 10.3.0.0/16 via discard on left", "no route for the prefix"},
				{"static route 10.4.0.0/16 via 10.0.0.2 on left", "static via discard"},
			}},
			stages: onePass,
		},
		"a flow is lost with the interface that it enters by": {
			network:   "flows",
			questions: []string{ssh, ping},
			uncovered: []string{"interface GigabitEthernet0/1 on left"},
			want:      Result{Checked: 2, Lost: []Finding{{sshed, "no interface to start from"}}},
			stages:    onePass,
		},
		"a flow is lost with the entry that permits it": {
			network:   "flows",
			questions: []string{ssh, telnet},
			uncovered: []string{"acl-entry GUARD: 20 permit tcp any any on left"},
			want:      Result{Checked: 2, Lost: []Finding{{sshed, "DENIED_IN at left"}}},
			stages:    onePass,
		},
		"a flow that a deleted entry lets through is displaced": {
			network:   "flows",
			questions: []string{ssh, telnet},
			uncovered: []string{"acl-entry GUARD: 10 deny tcp any any eq telnet on left"},
			want:      Result{Checked: 2, Displaced: []Finding{{telnetted, "DELIVERED_TO_SUBNET at right"}}},
			stages:    twoPasses,
		},
		"a route is displaced by one that a deleted clause refused": {
			network:   "rivals",
			questions: []string{bestRoute},
			uncovered: []string{refusal},
			want:      Result{Checked: 1, Displaced: []Finding{{chosen, "bgp via 172.16.0.3"}}},
			stages:    twoPasses,
		},
		"a route is lost if its backup takes over": {
			network:   "rivals",
			questions: []string{bestRoute},
			uncovered: []string{usualsNetwork},
			want:      Result{Checked: 1, Lost: []Finding{{chosen, "bgp via 172.16.0.4"}}},
			stages:    onePass,
		},
		"a route is lost if it does not come back with the filters": {
			network:   "rivals",
			questions: []string{bestRoute},
			uncovered: []string{usualsNetwork, refusal},
			want:      Result{Checked: 1, Lost: []Finding{{chosen, "bgp via 172.16.0.3"}}},
			stages:    twoPasses,
		},
		"a backup may stay a backup": {
			network:   "rivals",
			questions: []string{backupRoute},
			uncovered: []string{refusal},
			want:      Result{Checked: 1},
			stages:    onePass,
		},
		"a backup may become the best": {
			network:   "rivals",
			questions: []string{backupRoute},
			uncovered: []string{usualsNetwork},
			want:      Result{Checked: 1},
			stages:    onePass,
		},
	} {
		t.Run(name, func(t *testing.T) {
			s := cover(t, c.network, c.questions...)
			if c.uncovered != nil {
				s.mislabel(t, c.uncovered)
			}
			got, err := s.verify(t)
			scenario.Must(t, err)
			if !reflect.DeepEqual(*got, c.want) {
				t.Errorf("got %+v\nwant %+v", *got, c.want)
			}
			if !slices.Equal(s.stages, c.stages) {
				t.Errorf("the stages are %q, want %q", s.stages, c.stages)
			}
		})
	}
}

func TestAStaticRouteThatGivesWayToABetterOneGetsASecondPass(t *testing.T) {
	s := cover(t, "flows", backedRoute)
	s.mislabel(t, activeStatics)
	s.coverage.Tests[0].Facts[0].(*ifg.Route).Admin = 201 // the floating route has 200
	got, err := s.verify(t)
	scenario.Must(t, err)
	if len(got.Lost) != 1 || !slices.Equal(s.stages, twoPasses) {
		t.Errorf("got %+v after %q", got, s.stages)
	}
}

func TestAFailureOfBatfishIsAnErrorAndNoVerdict(t *testing.T) {
	playback.Faulty(t)
	for name, fault := range map[string]playback.Fault{
		"reading the files": playback.Refuse("GET .*/input"),
		"loading the copy":  playback.Refuse("POST .*/snapshots/scratch"),
		"reading its model": playback.FailAnswers("VIModelQuestion"),
		"reading routes":    playback.FailAnswers("RoutesQuestion"),
		"tracing flows":     playback.FailAnswers("TracerouteQuestion"),
	} {
		t.Run(name, func(t *testing.T) {
			s := cover(t, "flows", nullRoute, backedRoute, ping, ssh, telnet)
			s.server.Inject(fault)
			if result, err := s.verify(t); err == nil {
				t.Errorf("got %+v and no error", result)
			}
		})
	}
}

func TestACopyThatWouldDifferIsRefused(t *testing.T) {
	server := playback.Start(t)
	loaded := server.Load("management", "ignoremanagementinterfaces=false")
	server.Restart()
	_, err := ask(t, server, loaded, `routes {"network": "10.1.0.0/16"}`).verify(t)
	if err == nil || !strings.Contains(err.Error(), "an unchanged copy") {
		t.Errorf("got %v", err)
	}
}
