package batfish

import (
	"errors"
	"regexp"
	"strings"
)

// ErrNoAnswer matches the errors that concern one question only: Batfish failed to answer it, or
// the recording does not hold it. A run can go on after one and list a gap.
var ErrNoAnswer = errors.New("no answer")

// ErrChanged matches the error for a snapshot that was deleted or overwritten.
var ErrChanged = errors.New("the snapshot changed while bfcov was reading it")

// ErrUnknown matches the error for a network or a snapshot that Batfish does not have.
var ErrUnknown = errors.New("no such snapshot")

type unknown string

func (e unknown) Error() string      { return string(e) }
func (unknown) Is(target error) bool { return target == ErrUnknown }

type noAnswer string

func (e noAnswer) Error() string      { return string(e) }
func (noAnswer) Is(target error) bool { return target == ErrNoAnswer }

var exceptionName = regexp.MustCompile(`^(Caused by: )?(([a-z]\w*\.)+[A-Z][\w$]*: )*`)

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
	if len(cause) > longest {
		return strings.ToValidUTF8(cause[:longest], "") + "…"
	}
	return cause
}
