package trial

// This file tells a test that failed from a run that went wrong.

import (
	"context"
	"regexp"
)

// A Verdict is what came of a mutant. Its value appears in mutants.json.
type Verdict string

// The verdicts of a run.
const (
	Noticed         Verdict = "noticed"
	Unnoticed       Verdict = "unnoticed"
	Timeout         Verdict = "timeout"
	BatfishGone     Verdict = "batfish-gone"
	CollectionError Verdict = "collection-error"
	// Error is for a command that crashed, or was not found.
	Error Verdict = "error"
)

// TheCommand is what notices a mutant where no test is known to.
const TheCommand = "the command"

// An Outcome is a verdict, and for Noticed what failed.
type Outcome struct {
	Verdict Verdict
	By      string
}

// signs are looked for in the output when there is no plugin to tell.
var signs = []struct {
	verdict Verdict
	pattern *regexp.Regexp
}{
	{BatfishGone, regexp.MustCompile(
		`ConnectionError|ConnectionRefusedError|ConnectionResetError|MaxRetryError|Max retries exceeded`)},
	{CollectionError, regexp.MustCompile(
		`ERROR collecting|errors? during collection|Error while loading conftest|loader\._FailedTest|` +
			`(?m:^ERROR \S+\.py( - |$))`)},
	{Timeout, regexp.MustCompile(`Failed: Timeout\b`)},
	{Error, regexp.MustCompile(`INTERNALERROR>|\bno tests ran\b`)},
}

// firstShellStatus starts those by which a shell says that a program could not be run, or was killed.
const firstShellStatus = 126

func (w *Worker) judge(ctx context.Context, r run) Outcome {
	switch {
	case r.passed():
		return Outcome{Verdict: Unnoticed}
	case w.isGone(ctx):
		return Outcome{Verdict: BatfishGone}
	case r.timedOut:
		return Outcome{Verdict: Timeout}
	case r.Trouble != "":
		return Outcome{Verdict: r.Trouble}
	case len(r.Failed) > 0:
		return Outcome{Noticed, r.Failed[0]}
	case r.status < 0 || r.status >= firstShellStatus:
		return Outcome{Verdict: Error}
	}
	for _, sign := range signs {
		if sign.pattern.MatchString(r.output) {
			return Outcome{Verdict: sign.verdict}
		}
	}
	return Outcome{Noticed, TheCommand}
}

// isGone holds from the time that the worker's Batfish does not answer, or has been restarted.
func (w *Worker) isGone(ctx context.Context) bool {
	w.gone = w.gone || w.Alive(ctx) != nil
	return w.gone
}
