package secrets

// This file finds secrets in free text, where all words are allowed.

import (
	"regexp"
	"slices"
	"strings"

	"bfcov/internal/locate/lexicon"
)

var (
	// shape has a group for the secret in each of its alternatives.
	shape = regexp.MustCompile(strings.Join([]string{
		`(\$\d[a-z]?\$[^\s";<]+|\$(?:sha\d+|M)\$[^\s";<]+|-AQ==[^\s";<]+)`, // a hash, or PAN-OS's ciphertext
		`://([^\s"]+)@`,               // a URL's user
		`://[^\s"?]+\?([^\s"]+)`,      // its query
		`[A-Za-z]\w*:([^\s"@/:]+)@\w`, // a password before a host
	}, "|"))
	// mention matches a word that may announce a secret. Its first group holds those that seldom mean
	// anything else, and its second what stands between the word and the secret.
	mention = regexp.MustCompile(`(?i)(?:^|[^a-z0-9])(?:(` + strongWords + `)|` + weakWords + `)["']?` +
		`(\s*[:=]+\s*|\s+(?:is|was)\s+|\s+)`)
	mentionAfter = regexp.MustCompile(`(?i)\S+ is (?:the|our) (?:\w+ )?(?:` + strongWords + `)\W*$`)
	// endsInMention matches a line whose secret is on the next.
	endsInMention = regexp.MustCompile(`(?i)\b(?:` + strongWords + `)(?:\s*[:=]|\s+is:?)\s*$`)
)

const (
	strongWords = `pass(?:word|wort|wd|phrase|code)|p/?wd?|psk|secret|credentials?|api[- ]?key|` +
		`key-string|pre-shared-key|snmp (?:community|string)`
	weakWords = `pass|(?:auth)?key|token|pin|community|md5|login|creds|auth|enable|snmp|` +
		`wpa\d?|door code|account|pppoe|string`
)

// Shapes masks what is a secret by its form alone: a hash, or the credentials and the query of a URL.
func Shapes(text string) string {
	masked, _ := maskShapes(text)
	return masked
}

func maskShapes(text string) (masked string, hidden []string) {
	if !strings.ContainsAny(text, "$=@?") {
		return text, nil
	}
	var shown strings.Builder
	from := 0
	for _, match := range shape.FindAllStringSubmatchIndex(text, -1) {
		// Each match has one group that is set.
		start := max(match[2], match[4], match[6], match[8])
		end := max(match[3], match[5], match[7], match[9])
		shown.WriteString(text[from:start] + Mask)
		hidden = append(hidden, text[start:end])
		from = end
	}
	return shown.String() + text[from:], hidden
}

// proseSecret returns the offset at which a secret may start, or -1. "Key West" and "key customer"
// announce none; "key: west", "key W3st" and "password west" do.
func proseSecret(text string) int {
	if text == "" {
		return -1
	}
	if match := mentionAfter.FindStringIndex(text); match != nil {
		return match[0]
	}
	for from := 0; from < len(text); {
		match := mention.FindStringSubmatchIndex(text[from:])
		if match == nil {
			break
		}
		strong := match[2] >= 0
		link := text[from+match[4] : from+match[5]]
		start := from + match[1]
		if announces(strong, link, text[start:]) {
			return start
		}
		from += match[4]
	}
	return -1
}

// announces decides about a mention by the words after it.
func announces(strong bool, link, after string) bool {
	const mostBytes, near, shortestPIN = 200, 3, 4
	next := strings.Fields(after[:min(len(after), mostBytes)])
	if len(next) == 0 {
		return false
	}
	assigned := strings.TrimSpace(link) != ""
	isPIN := len(next[0]) >= shortestPIN && strings.Trim(next[0], `0123456789";`) == ""
	if assigned || isPIN {
		return true
	}
	if strong {
		return len(next) == 1 || slices.Contains(next, "is") || slices.ContainsFunc(next, lexicon.LooksRandom)
	}
	return slices.ContainsFunc(next[:min(near, len(next))], lexicon.LooksRandom)
}

// Text masks another program's message, which may quote a configuration.
func Text(message string) string {
	var masked strings.Builder
	for line := range strings.Lines(message) {
		text := strings.TrimSuffix(line, "\n")
		if start := proseSecret(text); start >= 0 {
			line = text[:start] + Mask + line[len(text):]
		}
		masked.WriteString(Shapes(line))
	}
	return masked.String()
}
