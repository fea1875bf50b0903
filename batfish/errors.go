package batfish

import (
	"errors"
	"regexp"
	"strings"

	"bfcov/batfish/internal/source"
	"bfcov/internal/secrets"
)

// ErrNoAnswer matches the errors that concern one question only: Batfish failed to answer it, or
// the recording does not hold it. A run can go on after one and list a gap.
var ErrNoAnswer = source.ErrNoAnswer

// ErrAnswerGone matches the [ErrNoAnswer] for an answer that Batfish once had. It drops a question's
// answers on all snapshots when that is uploaded again, and all answers when node roles change.
var ErrAnswerGone = source.ErrAnswerGone

// ErrChanged matches the error for a snapshot that was deleted or overwritten.
var ErrChanged = errors.New("the snapshot changed while bfcov was reading it")

// ErrUnknown matches the error for a network or a snapshot that Batfish does not have.
var ErrUnknown = errors.New("no such snapshot")

// ErrUnusable matches the error for a snapshot that does not parse, or whose data plane does not converge.
var ErrUnusable = errors.New("unusable snapshot")

var exceptionName = regexp.MustCompile(`^(Caused by: )?(([a-z]\w*\.)+[A-Z][\w$]*: )*`)

// quotedSource matches where one of Batfish's parsers goes on to quote a file.
var quotedSource = regexp.MustCompile(`(\bline:? \d+(?::\d+)?:?|\b(?:mismatched|extraneous|alternative at) input|` +
	`token recognition error at:|For input string:|\[Source:)\s.*`)

// rootCause reduces a Java stack trace to the message of its innermost cause.
func rootCause(trace string) string {
	const longest = 400
	cause := ""
	for line := range strings.Lines(trace) {
		line = strings.TrimSpace(line)
		if cause == "" || strings.HasPrefix(line, "Caused by: ") {
			cause = exceptionName.ReplaceAllString(line, "")
		}
	}
	cause = secrets.Text(quotedSource.ReplaceAllString(cause, "$1 "+secrets.Mask))
	if len(cause) > longest {
		return strings.ToValidUTF8(cause[:longest], "") + "…"
	}
	return cause
}
