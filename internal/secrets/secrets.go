// Package secrets masks what may be a password, a key or an SNMP community. It shows only the part
// of a line that is understood, and keeps keywords and shapes as a second net.
package secrets

import (
	"regexp"
	"slices"
	"strings"

	"bfcov/internal/locate/lexicon"
)

// Mask stands where something was hidden.
const Mask = "<masked>"

// Lines returns a file's lines with their secrets masked.
func Lines(lines []string) []string {
	masked, _ := maskFile(lines)
	return masked
}

// maskFile also returns the parts that were hidden as secrets, and not merely as unknown.
func maskFile(lines []string) (masked, hidden []string) {
	masked = make([]string, len(lines))
	inPEM, announced := false, false
	for i, reading := range lexicon.Read(lines) {
		line := lines[i]
		end, secret := shownPart(line, reading, announced)
		announced = announcesNext(line, reading)
		if begin := strings.Index(line, "-----BEGIN"); inPEM || begin >= 0 {
			end = min(end, max(begin, 0))
			inPEM = !endsPEM(line) && slices.ContainsFunc(lines[i:min(len(lines), i+longestPEM)], endsPEM)
		}
		shown, shapes := maskShapes(line[:end])
		masked[i] = shown + maskRest(line[end:])
		hidden = append(hidden, shapes...)
		if secret {
			hidden = append(hidden, line[end:])
		}
	}
	return masked, hidden
}

// shownPart returns how much of a line may be shown, and whether the rest is a secret.
func shownPart(line string, reading lexicon.Reading, announced bool) (end int, secret bool) {
	end = reading.Understood
	inProse := proseSecret(line[reading.Prose:end])
	if inProse >= 0 {
		end = reading.Prose + inProse
	}
	if announced {
		margin := len(line) - len(strings.TrimLeft(line, " \t!#*"))
		end = min(end, margin)
	}
	return end, reading.Secret || inProse >= 0 || announced
}

// announcesNext reports whether the next line goes on with a secret.
func announcesNext(line string, reading lexicon.Reading) bool {
	continued := reading.Secret && strings.HasSuffix(strings.TrimSpace(line), `\`)
	return continued || reading.Prose < len(line) && endsInMention.MatchString(line[reading.Prose:])
}

// longestPEM, in lines, keeps a block with no end from hiding the rest of a file.
const longestPEM = 200

func endsPEM(line string) bool { return strings.Contains(line, "-----END") }

// ending is the punctuation that is kept, so that blocks can still be followed.
var ending = regexp.MustCompile(`( \{|[;,])?\s*$`)

func maskRest(rest string) string {
	words := strings.TrimLeft(rest, " \t")
	if strings.TrimSpace(words) == "" {
		return rest
	}
	return rest[:len(rest)-len(words)] + Mask + ending.FindString(strings.TrimSuffix(words, " ## SECRET-DATA"))
}
