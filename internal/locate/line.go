package locate

// This file reads single lines of any vendor, with no table.

import (
	"net/netip"
	"regexp"
	"slices"
	"strings"

	"bfcov/ifg"
)

var hostnameLine = regexp.MustCompile(
	`^\s*(?:set (?:groups \S+ )?system host-name|host-name|hostname|switchname|"hostname":)` +
		`\s+"?([^\s";]+)`)

// Hostnames returns the names that a file of unknown format gives its device, the last first.
func Hostnames(lines []string) []string {
	var names []string
	for _, line := range slices.Backward(lines) {
		if match := hostnameLine.FindStringSubmatch(line); match != nil {
			names = append(names, match[1])
		}
	}
	return names
}

// A ListEntry is a line of a prefix, community or AS-path list. That of a prefix list has a prefix.
type ListEntry struct {
	Text   string
	Prefix netip.Prefix
}

// EntryOf reads a line of a list. It reports false for one that holds no entry.
func EntryOf(kind ifg.Kind, line string) (ListEntry, bool) {
	words := strings.FieldsFunc(line, func(r rune) bool { return strings.ContainsRune(" \t;,", r) })
	if slices.Contains(words, "description") || slices.Contains(words, "remark") {
		return ListEntry{}, false
	}
	start := slices.IndexFunc(words, func(word string) bool { return word == "permit" || word == "deny" })
	var entry ListEntry
	switch kind {
	case ifg.KindCommunityList, ifg.KindASPathList:
	case ifg.KindPrefixList:
		prefix, at := firstPrefix(words)
		if at < 0 || start < 0 {
			start = at
		}
		entry.Prefix = prefix
	default:
		start = -1
	}
	if start < 0 {
		return ListEntry{}, false
	}
	entry.Text = strings.Join(words[start:], " ")
	return entry, true
}

// firstPrefix returns the first IPv4 prefix among some words and its index, or -1.
func firstPrefix(words []string) (netip.Prefix, int) {
	for i := range words {
		if prefix, _ := Prefix(words[i:]); prefix.Addr().Is4() {
			return prefix, i
		}
	}
	return netip.Prefix{}, -1
}

// Reasons gives the [ReasonOf] each line.
func Reasons(lines []string) []Reason {
	reasons := make([]Reason, len(lines))
	for i, line := range lines {
		reasons[i] = ReasonOf(line)
	}
	return reasons
}

// ReasonOf tells blanks, comments and bare syntax from the other lines, which it calls unmodelled.
func ReasonOf(line string) Reason {
	line = strings.TrimSpace(line)
	switch {
	case line == "":
		return Blank
	case line[0] == '!' || line[0] == '#':
		return Comment
	case strings.Trim(line, "{}") == "" || line == "next" || line == "end" || line == "exit":
		return Syntax
	}
	return Unmodelled
}
