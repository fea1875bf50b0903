package locate

import (
	"path"
	"strings"
)

// MendCommas puts a comma between the members of JSON and of IOS-XR's sets, and none after the last.
func MendCommas(file string, lines []string) {
	isJSON := path.Ext(file) == ".json"
	inSet := false
	member := -1 // the index of the line before, if that ends a member
	for i, line := range lines {
		text := strings.TrimSpace(line)
		if text == "" || !isJSON && ReasonOf(text) == Comment {
			continue
		}
		closes := text == "end-set" || isJSON && strings.ContainsAny(text[:1], "}]")
		if member >= 0 {
			lines[member] = withComma(lines[member], !closes)
		}
		member = -1
		inSet = inSet && !closes
		if inSet || isJSON && !strings.ContainsAny(text[len(text)-1:], "{[:") {
			member = i
		}
		first, _, _ := strings.Cut(text, " ")
		inSet = inSet || xrBlocks[first] == "end-set" && endsAsASet(lines[i+1:])
	}
}

// endsAsASet reports whether the indented lines that come first are followed by end-set.
func endsAsASet(lines []string) bool {
	for _, line := range lines {
		if strings.TrimSpace(line) == "end-set" {
			return true
		}
		if line != "" && ReasonOf(line) != Comment && !strings.ContainsAny(line[:1], " \t") {
			break
		}
	}
	return false
}

func withComma(line string, wanted bool) string {
	bare, has := strings.CutSuffix(strings.TrimRight(line, " \t"), ",")
	switch {
	case has == wanted:
		return line
	case wanted:
		return bare + ","
	}
	return bare
}
