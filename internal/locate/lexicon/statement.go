package lexicon

// This file decides about each word of a statement, by those before it.

import (
	"regexp"
	"strings"
)

// A mode is how much is taken on trust.
type mode int

const (
	// plain understands keywords, what they name, addresses and numbers.
	plain mode = iota
	// open understands all. It is for policies, lists, filters and routes, which have no place for a secret.
	open
	// guarded understands only keywords. It is for SNMP, AAA and keys, where a secret can
	// be told only by its position.
	guarded
)

// A statement is the state of reading after some words.
type statement struct {
	mode mode
	// words counts those so far, less leading ones such as "set".
	words int
	// naming is set if a name comes next, and listing within brackets.
	naming, listing bool
	// surely is set if that name cannot be a keyword.
	surely bool
	// locating is set if only an address may come next.
	locating bool
	// setting is set if it starts with "set".
	setting bool
	// wary is set after a name that may have been a secret's keyword.
	wary bool
	// closed is set if no more words are understood, and secret if they are then likely to be one.
	closed, secret bool
	// foreign is set under a statement that is not understood, where "community" may mean anything.
	foreign bool
	// inKeyChain is set where "key 1" is a key's number.
	inKeyChain bool
	// enclosed is set if the block has marks at both ends, so that its lines surely belong to it.
	enclosed bool
}

// inside returns the state in which the statements under this one start.
func (s statement) inside(enclosed bool) statement {
	return statement{mode: s.mode, inKeyChain: s.inKeyChain, foreign: s.foreign, enclosed: enclosed}
}

// An outcome is what a word turns out to be.
type outcome int

const (
	understood outcome = iota
	unknown
	// startsProse and endsStatement are understood, along with the rest of the statement.
	startsProse
	endsStatement
)

// take reads a word. rest is what follows it on the line.
func (s *statement) take(word, rest string) outcome {
	if s.closed {
		return unknown
	}
	class := classOf(word)
	first := s.words == 0
	if first && class == leading {
		s.setting = s.setting || word == "set"
		return understood
	}
	s.words++
	result := s.takeIn(class, word, rest, first)
	if result == unknown {
		s.secret = s.secret || s.mode == guarded
		s.giveUp(word + rest)
	}
	return result
}

// riskyBlock matches the unknown statements that may have secrets under them.
var riskyBlock = regexp.MustCompile(
	`(?i)snmp|auth|admin|user|account|crypt|cert|key|secret|passw|credential|token|radius|tacacs|ldap`)

// giveUp ends the reading of a statement at words that are not understood.
func (s *statement) giveUp(words string) {
	s.closed = true
	s.foreign = true
	if s.mode != guarded {
		s.mode = plain
	}
	const mostBytes = 200
	own, _, _ := strings.Cut(words, ";")
	if riskyBlock.MatchString(own[:min(len(own), mostBytes)]) {
		s.mode = guarded
	}
}

func (s *statement) takeIn(class class, word, rest string, first bool) outcome {
	wary := s.wary
	s.wary = false
	switch {
	case s.listing || s.naming && s.isName(class, word):
		s.takeName(class, word)
		return understood
	case s.locating:
		return s.takeLocation(word)
	}
	s.naming = false
	switch {
	case s.mode == open:
		return s.takeOpen(class, word, rest, first)
	case class == sensitive || s.namesSecret(class, word, rest):
		return s.takeSensitive(word, rest)
	case class == prose:
		return startsProse
	case first && word == "crypto" && cryptoMap.MatchString(rest):
		s.mode = guarded
		return endsStatement
	case s.mode == guarded:
		return s.takeGuarded(class, word)
	case class != none:
		s.follow(class)
		return understood
	case wary:
		s.secret = true
	case isValue(word):
		return understood
	case first && looksLikeKeyword(word, rest):
		s.giveUp(word + rest)
		return understood
	}
	return unknown
}

// isName decides about a word where a name may stand, as "authentication" after "ip ospf".
func (s *statement) isName(class class, word string) bool {
	return s.mode == open || s.surely || !class.nearSecret() || !isLower(word)
}

// takeName allows for a keyword that takes the name and stands where one may, as in "ip policy route-map".
func (s *statement) takeName(class class, word string) {
	mayBeKeyword := isLower(word)
	plainKeyword := mayBeKeyword && s.mode == plain
	s.naming = mayBeKeyword && class.takesName() && s.mode != guarded
	s.wary = plainKeyword && (class.nearSecret() || secretName.MatchString(word))
	s.surely = false
	if plainKeyword && class == opening && !s.listing {
		s.mode = open
	}
}

// namesSecret holds for a word such as "community" where the name that it takes may be a secret.
func (s *statement) namesSecret(class class, word, rest string) bool {
	doubtful := s.mode == guarded || s.foreign
	takesName := class == secretInGuarded || word == "name"
	return doubtful && takesName && !isCommunity(rest)
}

// takeLocation understands the address of a guarded server, and nothing after it.
func (s *statement) takeLocation(word string) outcome {
	s.closed = isAddress(word)
	if !s.closed && word != "ipv4" && word != "ipv6" {
		return unknown
	}
	s.secret = true
	return understood
}

func (s *statement) follow(class class) {
	s.naming = class.takesName()
	s.surely = class == namingAlways || class == namingAnywhere || class == openingName
	switch class {
	case opening, openingName:
		s.mode = open
	case guarding:
		s.mode = guarded
	}
}

func (s *statement) takeGuarded(class class, word string) outcome {
	switch {
	case class == namingAnywhere:
		s.naming = true
	case class.takesName():
		s.locating = true
	case isAddress(word):
		return s.takeLocation(word)
	case class == none:
		return unknown
	}
	return understood
}

// takeOpen doubts only a line's first word, since devices ignore indentation and the line may not
// belong to the block at all.
func (s *statement) takeOpen(class class, word, rest string, first bool) outcome {
	switch {
	case isSensitiveInOpen(class, word, first):
		return s.takeSensitive(word, rest)
	case class == prose:
		return startsProse
	case first && class == guarding && (!s.enclosed || isLower(word)):
		s.mode = guarded
	case first && !s.enclosed && class == none && !s.setting && !isMember(word):
		s.mode = plain
		return s.takeIn(class, word, rest, first)
	default:
		s.naming = class.takesName()
	}
	return understood
}

func isSensitiveInOpen(class class, word string, first bool) bool {
	if first {
		return isLower(word) && (class == sensitive || secretName.MatchString(word))
	}
	return class == sensitive && isLower(word) && !isAlsoValue(word)
}

var (
	// harmlessTail matches what follows a word such as "authentication" or "key" without being a secret.
	harmlessTail = regexp.MustCompile(`^\s*(?:` +
		`(?:(?:md5|message-digest) )?key-?chain (?:eigrp \d+ )?\S+|` +
		`chain \S+(?: macsec| tcp)?|` +
		`mode (?:eigrp \d+ )?(?:md5|text|sha|hmac-sha-256)|` +
		`message-digest|null|\d{1,3} ?\{` +
		`)(?: level-[12])?;?\s*$`)
	cryptoMap = regexp.MustCompile(
		`^\s*map \S+(?: interface \S+| \d+ (?:ipsec-isakmp|match address \S+|set peer [\d. ]+))?\s*$`)
	keyNumber = regexp.MustCompile(`^\s*\d{1,10}\s*$`)
	// secretName matches the keywords of secrets that are not in the vocabulary.
	secretName = regexp.MustCompile(
		`passw|passphrase|secret|psk|pwd|token|credential|(^|[-_])(auth|enc|api)?keys?($|[-_])`)
)

func (s *statement) takeSensitive(word, rest string) outcome {
	s.mode = guarded
	mayBeHarmless := word == "authentication" || word == "key" || word == "pre-shared-key"
	numbersKey := word == "key" && s.inKeyChain && keyNumber.MatchString(rest)
	if numbersKey || mayBeHarmless && harmlessTail.MatchString(rest) {
		s.inKeyChain = s.inKeyChain || strings.HasPrefix(strings.TrimSpace(rest), "chain ")
		return endsStatement
	}
	s.closed = true
	s.secret = true
	return understood
}

var bgpCommunity = regexp.MustCompile(`^\s*\d{1,10}:\d{1,10};?\s*$`)

func isCommunity(text string) bool { return bgpCommunity.MatchString(text) }

func isLower(word string) bool { return word == strings.ToLower(word) }

// looksLikeKeyword holds for a statement's first word that is too plain to be a secret by itself.
func looksLikeKeyword(word, rest string) bool {
	letters := len(word) <= 40 && word[0] != '-' && strings.Trim(word, "abcdefghijklmnopqrstuvwxyz-") == ""
	return letters && (strings.Contains(word, "-") || strings.TrimSpace(rest) != "")
}
