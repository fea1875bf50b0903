package mutate

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/rogpeppe/go-internal/diff"

	"bfcov/ifg"
	"bfcov/internal/pipeline"
	"bfcov/internal/playback"
	"bfcov/internal/scenario"
)

const nullRoute = `routes {"nodes": "left", "network": "10.3.0.0/16"}`

// A suite is a network that has been asked some questions, and the options with which to mutate it.
type suite struct {
	*playback.Loaded
	Options
	server   *playback.Batfish
	coverage *pipeline.Result
}

func load(t *testing.T, network string, extraArgs ...string) *suite {
	t.Helper()
	s := &suite{server: playback.Start(t)}
	s.Loaded = s.server.Load(network, extraArgs...)
	s.Options = Options{
		Workers:  []Worker{{Address: s.server.URL, Client: s.Client}},
		Wanted:   func(*ifg.Element) bool { return true },
		Seed:     1,
		Journal:  filepath.Join(t.TempDir(), "out", "journal"),
		Progress: func(string, int, int) {},
	}
	return s
}

func (s *suite) cover(t *testing.T, options pipeline.Options) {
	t.Helper()
	var err error
	s.coverage, err = pipeline.Run(t.Context(), s.Snapshot, options)
	scenario.Must(t, err)
}

func (s *suite) coverAll() {
	for _, e := range s.coverage.Considered {
		s.coverage.Labels[e] = ifg.Strong
	}
}

// allCovered calls every element covered, and judges by a command that notices nothing.
func allCovered(t *testing.T, network string) *suite {
	t.Helper()
	s := load(t, network)
	s.cover(t, pipeline.Options{})
	s.coverAll()
	s.Command = "exit 0"
	return s
}

// only selects the elements whose names start with any of some texts.
func (s *suite) only(names ...string) {
	s.Wanted = func(e *ifg.Element) bool {
		return slices.ContainsFunc(names, func(name string) bool { return strings.HasPrefix(e.Name, name) })
	}
}

func (s *suite) try(t *testing.T) (*Result, error) {
	t.Helper()
	before := s.server.Contents()
	result, err := Run(t.Context(), s.Snapshot, s.coverage, s.Options)
	if left := s.server.Contents(); !slices.Equal(left, before) {
		t.Errorf("Batfish is left with %v", left)
	}
	return result, err
}

func (s *suite) run(t *testing.T) *Result {
	t.Helper()
	result, err := s.try(t)
	scenario.Must(t, err)
	return result
}

func (s *suite) fails(t *testing.T, want string) {
	t.Helper()
	if _, err := s.try(t); err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("got the error %v, want %q", err, want)
	}
}

// sameLines ignores the space around a text, and indentation by tabs.
func sameLines(t *testing.T, got []string, want string) {
	t.Helper()
	want = strings.TrimSpace(strings.ReplaceAll(want, "\t", ""))
	if changes := diff.Diff("want", []byte(want+"\n"), "got", []byte(strings.Join(got, "\n")+"\n")); changes != nil {
		t.Errorf("%s", changes)
	}
}

func verdicts(result *Result) (lines []string) {
	for _, m := range result.Mutants {
		noticer, _, _ := strings.Cut(m.NoticedBy, "(")
		lines = append(lines, fmt.Sprintf("%s %s [%s]", m.Change, m.Element, noticer))
	}
	return lines
}

func TestTheLimitAndTheBudgetLeaveMutantsUntried(t *testing.T) {
	const all = 4
	s := allCovered(t, "flows")
	s.only("10.4.0.0/16")
	for _, c := range []struct {
		limit  int
		budget time.Duration
		judged int
	}{
		{judged: all},
		{limit: 1, judged: 1},
		{limit: all + 1, judged: all},
		{budget: time.Hour, judged: all},
		{budget: time.Nanosecond, judged: 0},
	} {
		s.Limit = c.limit
		s.Budget = c.budget
		result := s.run(t)
		if len(result.Mutants) != c.judged || result.Untried != all-c.judged {
			t.Errorf("%+v: %d were judged and %d not", c, len(result.Mutants), result.Untried)
		}
	}
}

func TestProgressCountsTowardsTheLimit(t *testing.T) {
	s := allCovered(t, "flows")
	var shown []string
	s.Progress = func(stage string, done, total int) {
		shown = append(shown, fmt.Sprintf("%s %d/%d", stage, done, total))
	}
	s.Limit = 1
	s.run(t)
	s.Limit = 2
	s.Resume = true
	s.run(t)
	sameLines(t, shown, `
		Judging mutants 0/1
		Judging mutants 1/1
		Judging mutants 1/2
		Judging mutants 2/2`)
}

func TestTheSeedPicksTheMutants(t *testing.T) {
	s := allCovered(t, "flows")
	s.Limit = 3
	with := func(seed uint64) []string {
		s.Seed = seed
		return verdicts(s.run(t))
	}
	first := with(1)
	if again := with(1); !slices.Equal(again, first) {
		t.Errorf("one seed gives %q and %q", first, again)
	}
	if slices.Equal(with(2), first) {
		t.Errorf("two seeds give %q", first)
	}
}

func TestUnreadableFilesAreAnError(t *testing.T) {
	s := allCovered(t, "flows")
	s.server.Inject(playback.Refuse("/input"))
	if _, err := s.try(t); err == nil {
		t.Error("there is no error")
	}
}
