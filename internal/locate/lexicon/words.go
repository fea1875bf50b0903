package lexicon

import (
	_ "embed"
	"net/netip"
	"regexp"
	"strings"
	"unicode"
)

// A class is what a keyword says of the words after it. vocabulary.txt describes each.
type class int

const (
	none class = iota
	keyword
	leading
	naming
	namingAlways
	namingAnywhere
	opening
	openingName
	prose
	guarding
	secretInGuarded
	sensitive
)

//go:embed vocabulary.txt
var vocabularyText string

var vocabulary = func() map[string]class {
	sections := map[string]class{
		"[keyword]":           keyword,
		"[leading]":           leading,
		"[naming]":            naming,
		"[naming-always]":     namingAlways,
		"[naming-anywhere]":   namingAnywhere,
		"[opening]":           opening,
		"[opening-name]":      openingName,
		"[prose]":             prose,
		"[guarding]":          guarding,
		"[secret-in-guarded]": secretInGuarded,
		"[sensitive]":         sensitive,
	}
	words := map[string]class{}
	current := none
	for line := range strings.Lines(vocabularyText) {
		line, _, _ = strings.Cut(line, "#")
		for word := range strings.FieldsSeq(line) {
			if section, starts := sections[word]; starts {
				current = section
			} else {
				words[word] = max(words[word], current) // the stricter class wins
			}
		}
	}
	return words
}()

func classOf(word string) class { return vocabulary[strings.ToLower(word)] }

// IsKeyword reports whether a word is in the vocabulary.
func IsKeyword(word string) bool { return classOf(word) != none }

func (c class) takesName() bool {
	return c == naming || c == namingAlways || c == namingAnywhere || c == openingName || c == secretInGuarded
}

// nearSecret holds for the keywords that a secret may follow, at once or further on.
func (c class) nearSecret() bool { return c == sensitive || c == guarding }

// isAlsoValue holds for the sensitive words that policies and filters use otherwise.
func isAlsoValue(word string) bool {
	return word == "auth" || word == "text" || word == "value" || word == "hash"
}

func isAddress(word string) bool {
	address, _, _ := strings.Cut(strings.Trim(word, `",`), "/")
	_, err := netip.ParseAddr(address)
	return err == nil && strings.Trim(word[len(address):], `"/,0123456789`) == ""
}

// wholeWord compiles a pattern that matches all of a word, in any of some ways.
func wholeWord(alternatives ...string) *regexp.Regexp {
	return regexp.MustCompile(`^(?:` + strings.Join(alternatives, "|") + `)$`)
}

const (
	unit          = `(?i:[kmg](?:bps|full|b)?|ms|s|%|full|half)`
	interfaceKind = `[a-z]*(?:ethernet|gige|gigabit)|eth?|gi?g?e?|te|fa|fo|hu|tw|xe|lo(?:opback)?|vl(?:an)?|` +
		`po(?:rt(?:-?channel)?)?|tu(?:nnel)?|se(?:rial)?|so|bundle-ether|be|bvi|bdi|ae|em|fxp|me|irb|st|reth|gr|` +
		`ip|lt|swp|bond|br|mgmt(?:eth)?|ma(?:nagement)?|nve|vx(?:lan)?|vni|null|dialer|cellular|pos|atm|multilink|` +
		`wan|lan`
)

var (
	number = wholeWord(
		`(?:target:|origin:)?\d{1,10}L?(?:[-+,.:/]\d{1,10}L?)*`+unit+`?,?`, // also a range, a list or a community
		`0x[\da-fA-F]{1,8}`,
		`[\da-fA-F]{1,4}(?:[.:][\da-fA-F]{1,4}){2,}`, // a MAC or an OSI address
		`<[^<>\s]*\*[^<>\s]*>`,                       // a Junos wildcard stands for a number
	)
	// partitioned is an F5 object's name.
	partitioned   = wholeWord(`/[A-Z][\w-]*/[\w.:%/-]+`)
	interfaceName = wholeWord(`(?i:(?:` + interfaceKind + `)[-.]?\d{1,5}(?:[-,./:s]\d{1,5}|/(?:rs?p|cpu)\d)*,?)`)
)

func isValue(word string) bool {
	word = strings.Trim(word, `"'`)
	from, to, ranged := strings.Cut(word, "-")
	addresses := isAddress(word) || ranged && isAddress(from) && isAddress(to)
	return addresses || partitioned.MatchString(word) || number.MatchString(word) || interfaceName.MatchString(word)
}

// isMember holds for the words that start an entry of a list or go on with a condition.
func isMember(word string) bool {
	isPattern := strings.IndexByte("($*'^_", word[0]) >= 0
	likeCommunity := unicode.IsDigit(rune(word[0])) && strings.Contains(word, ":")
	return isPattern || likeCommunity || isValue(word)
}

// LooksRandom reports whether a word mixes letters with digits or symbols, and is no address, number or interface.
func LooksRandom(word string) bool {
	word = strings.Trim(word, `"',;.()`)
	mixed := strings.ContainsFunc(word, unicode.IsLetter) && strings.ContainsAny(word, "0123456789!@#$%^&*+=?~")
	return mixed && len(word) >= 4 && !isValue(word) && !IsKeyword(word)
}
