package report

import (
	"fmt"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Printable replaces control characters, so that a name from a snapshot cannot drive a terminal.
func Printable(text string) string {
	return strings.Map(func(r rune) rune {
		if r != '\t' && (unicode.IsControl(r) || unicode.Is(unicode.Bidi_Control, r)) {
			return utf8.RuneError
		}
		return r
	}, text)
}

// Percent writes a share with one decimal. It never rounds to 0 or 100 unless that is exact.
func Percent(part, whole int) string {
	if whole == 0 {
		return "n/a"
	}
	percent := 100 * float64(part) / float64(whole)
	if part > 0 && part < whole {
		percent = min(max(percent, 0.1), 99.9)
	}
	return strconv.FormatFloat(percent, 'f', 1, 64) + "%"
}

// Plural writes a count and its noun.
func Plural(count int, noun string) string {
	if count == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", count, noun)
}

// Ranges writes sorted line numbers like 3-5,9.
func Ranges(lines []int) string {
	var parts []string
	for len(lines) > 0 {
		run := 1
		for run < len(lines) && lines[run] == lines[run-1]+1 {
			run++
		}
		part := strconv.Itoa(lines[0])
		if run > 1 {
			part += "-" + strconv.Itoa(lines[run-1])
		}
		parts = append(parts, part)
		lines = lines[run:]
	}
	return strings.Join(parts, ",")
}
