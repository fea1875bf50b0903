package mutate

import (
	"os"
	"strings"
	"testing"

	"bfcov/collector"
	"bfcov/internal/scenario"
)

// interrupted has judged one of two mutants.
func interrupted(t *testing.T) *suite {
	t.Helper()
	s := allCovered(t, "flows")
	s.only("10.3.0.0/16")
	s.Limit = 1
	s.Resume = true // with no journal yet
	s.run(t)
	s.Limit = 0
	return s
}

func (s *suite) journal(t *testing.T) string {
	t.Helper()
	data, err := os.ReadFile(s.Journal)
	scenario.Must(t, err)
	return string(data)
}

func (s *suite) editJournal(t *testing.T, old, replacement string) {
	t.Helper()
	edited := strings.Replace(s.journal(t), old, replacement, 1)
	scenario.Must(t, os.WriteFile(s.Journal, []byte(edited), 0o644))
}

func TestWhichVerdictsStand(t *testing.T) {
	const survived = `"noticed_by":""}` + "\n"
	for name, c := range map[string]struct {
		ending string
		resume bool
		stand  int
	}{
		"those of a resumed run": {`"noticed_by":"earlier"}` + "\n", true, 1},
		"none without --resume":  {`"noticed_by":"earlier"}` + "\n", false, 0},
		"none that is cut short": {`"noticed_by":"earlier"`, true, 0},
	} {
		t.Run(name, func(t *testing.T) {
			s := interrupted(t)
			s.editJournal(t, survived, c.ending)
			s.Resume = c.resume
			got := verdicts(s.run(t))
			if len(got) != 2 || strings.Count(strings.Join(got, ""), "[earlier]") != c.stand {
				t.Errorf("got %q", got)
			}
			journal := s.journal(t)
			if strings.Count(journal, "\n") != 3 || strings.Count(journal, "earlier") != c.stand {
				t.Errorf("the journal is\n%s", journal)
			}
		})
	}
}

// A journal must still resume after an upgrade.
func TestTheJournalsFormat(t *testing.T) {
	const want = `{"format":"bfcov-mutants","version":1,` +
		`"run":"35a73684da65e88212a376e5e2d249c5110c55cb6db0a3cf483b96df6298d008"}` + "\n" +
		`{"file":"configs/left.cfg","line":9,"element":"static-route 10.3.0.0/16 Null0","change":"prefix",` +
		`"before":"ip route 10.3.0.0 255.255.0.0 Null0","after":"ip route 11.3.0.0 255.255.0.0 Null0",` +
		`"noticed_by":""}` + "\n"
	if got := interrupted(t).journal(t); got != want {
		t.Errorf("got\n%swant\n%s", got, want)
	}
}

func TestTheJournalOfAnotherRunIsRefused(t *testing.T) {
	for name, change := range map[string]func(*suite){
		"command":   func(s *suite) { s.Command += " " },
		"file name": func(s *suite) { s.coverage.Document.Files[0].Path = "other" },
		"file":      func(s *suite) { s.coverage.Document.Files[0].SHA256 = "other" },
		"tests":     func(s *suite) { s.coverage.Tests = []collector.Test{{Name: "other"}} },
	} {
		t.Run(name, func(t *testing.T) {
			s := interrupted(t)
			change(s)
			s.fails(t, s.Journal+" is of other configurations, tests or another --run")
		})
	}
}

func TestADamagedJournalIsRefused(t *testing.T) {
	s := interrupted(t)
	s.editJournal(t, `"line"`, "line")
	s.fails(t, s.Journal+" is damaged")
}

func TestAJournalThatCannotBeOpenedIsAnError(t *testing.T) {
	s := allCovered(t, "flows")
	s.Journal = t.TempDir()
	s.fails(t, "open "+s.Journal)
	s.Resume = true
	s.fails(t, "read "+s.Journal)
}
