package lexicon

import (
	"strings"

	"bfcov/internal/locate"
)

// safeTable matches the tables of SONiC's config_db.json that hold no secret, unless a key says so.
var safeTable = wholeWord(
	`acl|ACL_\w+|openconfig-acl:acl|BGP_NEIGHBOR|BREAKOUT_CFG|BUFFER_\w+|CABLE_LENGTH|CRM`,
	`DEVICE_(METADATA|NEIGHBOR\w*)|DNS_NAMESERVER|FEATURE|FLEX_COUNTER_TABLE|\w*INTERFACE|LOOPBACK`,
	`MGMT_(PORT|VRF_CONFIG)|NTP_SERVER|PORT\w*|QUEUE|STATIC_ROUTE|SYSLOG_SERVER|VERSIONS|VLAN\w*|VRF|VXLAN\w*`,
)

func isJSON(lines []string) bool {
	start := ""
	for i := 0; i < len(lines) && len(start) < 2; i++ {
		start += strings.Join(strings.Fields(lines[i]), "")
	}
	return strings.HasPrefix(start, `{"`)
}

// A jsonReader understands the names of all tables, and the contents of the safe ones.
type jsonReader struct {
	depth int
	// hiddenAt is the depth of the key whose value is not understood, or 0.
	hiddenAt int
}

func readJSON(lines []string) []Reading {
	var r jsonReader
	readings := make([]Reading, len(lines))
	for i, line := range lines {
		end := r.read(line)
		readings[i] = Reading{Understood: end, Prose: end, Secret: end < len(line)}
	}
	return readings
}

// read returns the length of the part of a line that is understood.
func (r *jsonReader) read(line string) int {
	end := len(line)
	for at := 0; at < len(line); at++ {
		switch c := line[at]; {
		case c == '{' || c == '[':
			r.depth++
		case c == '}' || c == ']':
			r.depth--
		case c == '"':
			length := locate.ClosingQuote(line[at+1:])
			if length < 0 {
				return min(end, at)
			}
			text := line[at+1:][:length]
			after := strings.TrimLeft(line[at+length+2:], " \t")
			isKey := strings.HasPrefix(after, ":")
			if !r.take(text, isKey) {
				end = min(end, at)
			}
			at += length + 1
		case r.hiddenAt > 0 && strings.IndexByte(" \t:,", c) < 0:
			end = min(end, at)
		}
	}
	return end
}

// take reports whether a string is understood.
func (r *jsonReader) take(text string, isKey bool) bool {
	if isKey && r.depth <= r.hiddenAt {
		r.hiddenAt = 0
	}
	if r.hiddenAt > 0 {
		return false
	}
	if !isKey {
		return true
	}
	unsafeTable := r.depth == 1 && !safeTable.MatchString(text)
	if unsafeTable || isSecretField(text) {
		r.hiddenAt = r.depth
	}
	return true
}

// isSecretField does not hold for the names that users give, which are seldom all in lower case.
func isSecretField(key string) bool {
	if !isLower(key) {
		return false
	}
	return secretName.MatchString(key) || classOf(key) == sensitive || strings.Contains(key, "community")
}
