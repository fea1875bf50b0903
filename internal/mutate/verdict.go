package mutate

import (
	"fmt"

	"bfcov/internal/report"
	"bfcov/internal/trial"
)

// The verdicts that need no run. The first two are left out of the share, and the others are not judged.
const (
	sameModel    trial.Verdict = "same-model"
	excluded     trial.Verdict = "excluded"
	unrecognized trial.Verdict = "unrecognized"
	unparsed     trial.Verdict = "unparsed"
	untracked    trial.Verdict = "untracked"
	untried      trial.Verdict = "untried"
)

var reasons = map[trial.Verdict]string{
	sameModel:             "Batfish's model is the same without it",
	excluded:              "its file is excluded",
	untried:               "it was not tried; --resume goes on",
	trial.Timeout:         "the command ran out of time on the mutant",
	trial.BatfishGone:     "Batfish went away",
	trial.CollectionError: "the tests could not be collected with the mutant",
	trial.Error:           "the command crashed on the mutant, or ran no test",
}

func (m *Mutant) give(verdict trial.Verdict) { m.Verdict, m.Reason = verdict, reasons[verdict] }

// rule leaves a mutant with no verdict if the suite is to give it one.
func (m *Mutant) rule(f finding) {
	newlyDropped := f.now.droppedBeyond(f.mutant)
	switch {
	case m.Change == undoing && f.now.failed():
		m.Verdict = unrecognized
		m.Reason = fmt.Sprintf("Batfish makes no device of the file (%s)", f.now.Status)
	case m.Change == undoing && len(newlyDropped) > 0 && !f.mutant.failed():
		m.Verdict = unrecognized
		m.Reason = "Batfish does not recognise line " + report.Ranges(newlyDropped)
	case f.same:
		m.give(sameModel)
	case f.mutant.failed():
		m.Verdict = unparsed
		m.Reason = fmt.Sprintf("Batfish makes no device of the mutant (%s)", f.mutant.Status)
	case len(f.mutant.droppedBeyond(f.now)) > 0 && !m.onlyRestores:
		m.Verdict = unparsed
		m.Reason = "the mutant has a line that Batfish does not recognise"
	}
}
