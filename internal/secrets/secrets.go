// Package secrets masks passwords, hashes, keys and SNMP communities in configuration text. It goes
// by keywords that vendors share, and masks the rest of a statement when in doubt.
package secrets

import (
	"regexp"
	"strings"
)

// Mask stands where a secret was.
const Mask = "<masked>"

// Each pattern ends where a secret starts.
var (
	keyword = regexp.MustCompile(`(?i)(?:^|[\s"<{])(?:[\w-]*(?:passw(?:or)?d|passphrase|passkey|secret|phash|psk|pwd)[\w-]*|(?:[\w-]+[-_])?key(?:-string|-value|-hash)?|` +
		`auth_?key|md5|hmac-[\w-]+|ascii-text|hexadecimal|community-(?:name|string)|snmp-community-string)(?:"\s*:\s*|>|=|\s+)`)
	statement = regexp.MustCompile(`(?i)^\s*(?:(?:standby|vrrp|glbp|hsrp|ip nhrp|ip rip)\b.* authentication|authentication (?:text|simple)|.*\bauthentication ipsec|` +
		`snmp(?:-server|-agent)? (?:community(?:-map)?|readonly-community|mib community-map|host \S+|user .*?\bauth)|` +
		`(?:set|deactivate) .*\bsnmp(?:-server)? (?:.* )?(?:community|trap-group|readonly-community)|r[ow]community6?)\s+`)
	// inSNMP applies within an SNMP block, where the community is a name.
	inSNMP = regexp.MustCompile(`(?i)^\s*(?:(?:inactive: )?(?:community|trap-group)\s+|set name\s+)`)

	// harmless holds what follows a keyword without being a secret.
	harmless  = regexp.MustCompile(`(?i)^(?:[{;]|chain\b.*|key-chain\b.*|\d{1,3} ?\{)?\s*$`)
	keyNumber = regexp.MustCompile(`^\s*key \d{1,3}\s*$`)
	hash      = regexp.MustCompile(`\$[0-9][a-z]?\$[^\s";<]+|-AQ==[^\s";<]+`)
	inURL     = regexp.MustCompile(`(://[^\s/:@]+:)[^\s@]+@`)
	ending    = regexp.MustCompile(`\s*(?:[{;,]|</\S+>)?\s*$`)
	snmpBlock = regexp.MustCompile(`(?i)^\s*(?:(?:inactive: )?snmp|"SNMP_COMMUNITY"\s*:)\s*\{|^\s*config system snmp community`)
	jsonName  = regexp.MustCompile(`^(\s*)"[^"]*"(\s*:\s*\{.*)`)
)

// hints are what a line with a secret must contain, which spares most lines the patterns.
var hints = []string{"pass", "secret", "key", "phash", "psk", "pwd", "md5", "hmac", "auth", "snmp", "community", "ascii", "hexa", "$", "://", "-aq=="}

// Lines returns a file's lines with their secrets masked.
func Lines(lines []string) []string {
	masked := make([]string, len(lines))
	inPrivateKey, snmpDepth := false, 0
	for i, line := range lines {
		switch masked[i] = Line(line); {
		case strings.Contains(line, "-----BEGIN") && strings.Contains(line, "PRIVATE KEY"):
			inPrivateKey = !strings.Contains(line, "-----END")
			masked[i] = line[:strings.Index(line, "-----BEGIN")] + Mask
		case inPrivateKey:
			inPrivateKey, masked[i] = !strings.Contains(line, "-----END"), Mask
		case snmpDepth > 0:
			if masked[i] = after(inSNMP, masked[i]); jsonName.MatchString(line) {
				masked[i] = jsonName.ReplaceAllString(line, `$1"`+Mask+`"$2`)
			}
			snmpDepth += nesting(line)
		case strings.Contains(strings.ToLower(line), "snmp") && snmpBlock.MatchString(line):
			if snmpDepth = nesting(line); snmpDepth == 0 { // the whole block is on this line
				masked[i] = after(snmpBlock, line)
			}
		}
	}
	return masked
}

func nesting(line string) int {
	switch trimmed := strings.TrimSpace(line); {
	case strings.HasPrefix(trimmed, "config "):
		return 1
	case trimmed == "end":
		return -1
	}
	return strings.Count(line, "{") - strings.Count(line, "}")
}

// Line masks the secrets that can be told from one line alone.
func Line(line string) string {
	lower, hinted := strings.ToLower(line), false
	for _, hint := range hints {
		hinted = hinted || strings.Contains(lower, hint)
	}
	if !hinted || keyNumber.MatchString(line) {
		return line
	}
	line = after(keyword, after(statement, line))
	return inURL.ReplaceAllString(hash.ReplaceAllString(line, Mask), "${1}"+Mask+"@")
}

// after masks what follows the first match that is followed by something, up to the statement's end.
func after(start *regexp.Regexp, line string) string {
	for from := 0; ; {
		match := start.FindStringIndex(line[from:])
		if match == nil {
			return line
		}
		from += match[1]
		if rest := line[from:]; !harmless.MatchString(rest) {
			return line[:from] + Mask + ending.FindString(rest)
		}
	}
}
