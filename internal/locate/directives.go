package locate

import (
	"fmt"
	"regexp"
	"strings"
)

// Directives are what the "bfcov:" comments of a file exclude.
type Directives struct {
	// Ignored holds the line that each "ignore" is about: its own, or else the next considered one.
	Ignored map[int]bool
	// Off holds the lines from each "off" to its "on".
	Off map[int]bool
	// Mistakes holds the comments that do nothing, or more than they seem to.
	Mistakes []Mistake
}

// A Mistake is a remark on a line.
type Mistake struct {
	Line int
	What string
}

const commentStart = `(?i)(?:!|#|/\*|\bremark\b|\bdescription\b)`

var (
	directive = regexp.MustCompile(commentStart + `.*\bbfcov: *(ignore|off|on)\b`)
	// misspeltDirective must start its comment, since prose may mention bfcov.
	misspeltDirective = regexp.MustCompile(commentStart + `\W*bfcov *(?:[:=-] *\S+|ignore|off|on)\W*$`)
)

// Directive returns "ignore", "off" or "on" if a line holds that directive, and otherwise "".
func Directive(line string) string {
	if !strings.Contains(line, ":") {
		return ""
	}
	if match := directive.FindStringSubmatch(line); match != nil {
		return strings.ToLower(match[1])
	}
	return ""
}

// ReadDirectives reads a file's directives. considered takes a line's number.
func ReadDirectives(lines []string, considered func(line int) bool) Directives {
	d := Directives{Ignored: map[int]bool{}, Off: map[int]bool{}}
	mistake := func(line int, format string, args ...any) {
		d.Mistakes = append(d.Mistakes, Mistake{line, fmt.Sprintf(format, args...)})
	}
	var ignoreAt, offAt int
	for i, text := range lines {
		line := i + 1
		switch word := Directive(text); {
		case word == "ignore":
			ignoreAt = line
		case word == "off" && offAt == 0:
			offAt = line
		case word == "on" && offAt == 0:
			mistake(line, `"bfcov: on" follows no "bfcov: off"`)
		case word == "on":
			offAt = 0
		case word == "" && mentionsBfcov(text) && misspeltDirective.MatchString(text):
			mistake(line, `this excludes nothing; write "bfcov: ignore", "bfcov: off" or "bfcov: on"`)
		}
		if offAt > 0 {
			d.Off[line] = true
		}
		if ignoreAt > 0 && considered(line) {
			d.Ignored[line] = true
			ignoreAt = 0
		}
	}
	if ignoreAt > 0 {
		mistake(ignoreAt, `no considered line follows "bfcov: ignore"`)
	}
	if offAt > 0 {
		const unclosed = `"bfcov: off" has no "bfcov: on", so it excludes the rest of the file, to line %d`
		mistake(offAt, unclosed, len(lines))
	}
	return d
}

// mentionsBfcov spares most lines the pattern.
func mentionsBfcov(text string) bool {
	return strings.Contains(text, "cov") || strings.Contains(text, "COV") || strings.Contains(text, "Cov")
}
