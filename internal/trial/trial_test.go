//go:build linux

package trial

import (
	"context"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"bfcov/internal/diff"
	"bfcov/internal/scenario"
)

// forking speaks as the plugin does. Its test a fails on the mutant "broken", and whenever b has gone first.
const forking = `#!/bin/sh
echo start >> "$LOG"
while :; do
  first=$(sed 's/.*"first"://; s/}//' "$BFCOV_TRIAL/plan.json")
  echo "$first" >> "$LOG"
  failed=
  if grep -q broken net/configs/r || echo "$first" | grep -q '^\["b"'; then failed='"a"'; fi
  echo "{\"ran\": [\"a\", \"b\"], \"failed\": [$failed]}" > "$BFCOV_TRIAL/record-1.json"
  if [ -n "$failed" ] || [ ! -f net/configs/r ]; then echo 1; else echo 0; fi >&4
  [ -n "$(head -c 1 <&3)" ] || exit 0
done
`

func TestOnePytestServesEveryRunAndAFailureOutOfTurnIsTriedAgain(t *testing.T) {
	top, err := filepath.EvalSymlinks(t.TempDir())
	scenario.Must(t, err)
	scenario.Must(t, os.WriteFile(filepath.Join(top, "pytest"), []byte(forking), 0o755))
	log := filepath.Join(t.TempDir(), "log")
	t.Setenv("LOG", log)
	s, err := New(Options{
		Command: "./pytest -q",
		Folder:  &diff.Folder{Top: top, Current: ".", Root: "net"},
		Files:   map[string][]byte{"configs/r": []byte("sound")},
		Servers: []Server{{Address: "127.0.0.1:1", Alive: func(context.Context) error { return nil }}},
		Mask:    strings.Clone,
	})
	scenario.Must(t, err)
	defer s.Close()
	scenario.Must(t, s.Start(t.Context(), Nothing, 1))
	for _, c := range []struct {
		text  string
		first []string
		want  Outcome
	}{
		{"broken", []string{"a", "b"}, Outcome{Noticed, "a"}},
		{"other", []string{"b", "a"}, Outcome{Verdict: Unnoticed}},
		{"other", []string{"b"}, Outcome{Verdict: Unnoticed}},
	} {
		got, err := s.Workers[0].Try(t.Context(), Edits{"configs/r": []byte(c.text)}, c.first)
		if err != nil || got != c.want {
			t.Errorf("%s with %q first gives %v, %v", c.text, c.first, got, err)
		}
	}
	scenario.Must(t, s.End(t.Context(), []string{"a"}))
	runs, err := os.ReadFile(log)
	scenario.Must(t, err)
	const want = `start null ["a","b"] ["b","a"] ["a"] ["b"] null ["a"]`
	if got := strings.Join(strings.Fields(string(runs)), " "); got != want {
		t.Errorf("the runs are %s", got)
	}
}
