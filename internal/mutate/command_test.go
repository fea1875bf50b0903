//go:build unix

package mutate

import (
	"context"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"

	"bfcov/internal/scenario"
	"bfcov/internal/secrets"
)

// logged has the command append its output to a file, and returns a reader of its lines.
func (s *suite) logged(t *testing.T, command string) func() []string {
	t.Helper()
	log := filepath.Join(t.TempDir(), "log")
	t.Setenv("LOG", log)
	s.Command = "{ " + command + `; } >> "$LOG"`
	return func() []string {
		data, err := os.ReadFile(log)
		scenario.Must(t, err)
		return strings.Split(strings.TrimSpace(string(data)), "\n")
	}
}

func TestACommandNoticesByFailing(t *testing.T) {
	s := allCovered(t, "flows")
	s.only("GUARD: 10")
	s.Command = `grep -q telnet "$BFCOV_SNAPSHOT_DIR/configs/left.cfg"`
	sameLines(t, verdicts(s.run(t)), `
		delete acl-entry GUARD: 10 deny tcp any any eq telnet [the command]
		flip acl-entry GUARD: 10 deny tcp any any eq telnet []`)
}

func TestACommandGetsTheControlThenEachMutantThenTheOriginal(t *testing.T) {
	s := allCovered(t, "flows")
	s.only("10.3.0.0/16")
	log := s.logged(t, `grep -n 1..3.0.0 "$BFCOV_SNAPSHOT_DIR/configs/left.cfg" || echo deleted`)
	s.run(t)
	runs := log()
	slices.Sort(runs[1 : len(runs)-1])
	sameLines(t, runs, `
		10:ip route 10.3.0.0 255.255.0.0 Null0
		10:ip route 11.3.0.0 255.255.0.0 Null0
		deleted
		9:ip route 10.3.0.0 255.255.0.0 Null0`)
}

func TestWorkersShareTheMutantsAndNoneStartsIdle(t *testing.T) {
	s := allCovered(t, "flows")
	s.only("10.3.0.0/16")
	s.Workers = []Worker{{Address: "first"}, {Address: "second"}, {Address: "third"}}
	log := s.logged(t, `echo "$BFCOV_BATFISH"`)
	s.run(t)
	runs := slices.Sorted(slices.Values(log()))
	// Each of two workers runs the control and the original.
	if len(runs) != 2+2*2 {
		t.Errorf("the runs are %q", runs)
	}
	sameLines(t, slices.Compact(runs), "first\nsecond")
}

func TestAMutantsFolderIsRemoved(t *testing.T) {
	s := allCovered(t, "flows")
	s.Limit = 1
	temporary := t.TempDir()
	t.Setenv("TMPDIR", temporary)
	s.run(t)
	if left, err := os.ReadDir(temporary); err != nil || len(left) > 0 {
		t.Errorf("got %v, %v", left, err)
	}
}

func TestACommandMustPassFirstAndLast(t *testing.T) {
	// Only the control and the mutants name their format.
	const isRewritten = `grep -q BATFISH_FORMAT "$BFCOV_SNAPSHOT_DIR/configs/left.cfg"`
	s := allCovered(t, "flows")
	s.Limit = 1
	for _, command := range []string{isRewritten, "! " + isRewritten} {
		s.Command = command
		s.fails(t, "the command fails on the unchanged snapshot: exit status 1")
	}
}

func TestAFailingCommandShowsTheEndOfItsOutputWithoutSecrets(t *testing.T) {
	s := allCovered(t, "vendors")
	s.Command = `printf '%03000d\n' 0; echo saw s3crword; echo password hunter2 >&2; exit 3`
	_, err := s.try(t)
	ending := "\nsaw " + secrets.Mask + "\npassword " + secrets.Mask + "\n"
	shown := strings.Repeat("0", 2000-len(ending)) + ending
	if err == nil || err.Error() != "the command fails on the unchanged snapshot: exit status 3\n"+shown {
		t.Errorf("got %v", err)
	}
}

func TestACommandThatIsInterruptedHasNoticedNothing(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	started := filepath.Join(t.TempDir(), "started")
	t.Setenv("STARTED", started)
	scenario.Must(t, syscall.Mkfifo(started, 0o600))
	go func() {
		_, _ = os.ReadFile(started) // it waits for the command
		cancel()
	}()
	noticer, err := commandJudge{command: `: > "$STARTED"; exec sleep 600`}.notices(ctx, nil, nil)
	if noticer != "" || err == nil {
		t.Errorf("got %q, %v", noticer, err)
	}
}
