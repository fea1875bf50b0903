package locate

import (
	"regexp"
	"slices"
	"strings"
)

// readIndented reads the syntax of IOS and its relatives, where indentation nests statements.
func readIndented(doc *document) {
	type level struct {
		indent int
		*statement
	}
	root := &statement{}
	stack := []level{{-1, root}}
	for i := 0; i < len(doc.lines); i++ {
		text := doc.lines[i]
		words := strings.Fields(text)
		switch {
		case len(words) == 0:
			continue
		case words[0][0] == '!' || words[0][0] == '#':
			doc.mark(Comment, i+1)
			continue
		case words[0] == "banner":
			last := BannerEnd(doc.lines, i)
			for line := i + 1; line <= last+1; line++ {
				doc.banners = append(doc.banners, line)
			}
			i = last
			continue
		}
		indent := len(text) - len(strings.TrimLeft(text, " \t"))
		for indent <= stack[len(stack)-1].indent {
			stack = stack[:len(stack)-1]
		}
		s := &statement{lines: []int{i + 1}, words: words}
		parent := stack[len(stack)-1]
		parent.children = append(parent.children, s)
		stack = append(stack, level{indent, s})
	}
	doc.statements = dropClosers(doc, renest(doc, root.children))
}

// BannerEnd returns the index of the last line of a banner, whose text may look like anything.
func BannerEnd(lines []string, start int) int {
	words := strings.Fields(lines[start])
	if len(words) < 2 {
		return start
	}
	delimiter := "EOF" // EOS names none
	if text := strings.Join(words[2:], " "); text != "" {
		delimiter = string([]rune(text)[0])
		if strings.HasPrefix(text, "^C") {
			delimiter = "^C"
		}
		if strings.Contains(text[len(delimiter):], delimiter) {
			return start
		}
	}
	closes := func(line string) bool { return strings.Contains(line, delimiter) }
	return start + 1 + slices.IndexFunc(lines[start+1:], closes)
}

// An unindentedBlock tells which statements belong to a block. Devices ignore indentation, so files
// written by hand may lack it.
type unindentedBlock struct{ opener, member *regexp.Regexp }

func block(opener, member string) unindentedBlock {
	return unindentedBlock{regexp.MustCompile("^" + opener), regexp.MustCompile("^" + member)}
}

var unindented = []unindentedBlock{
	block(`(interface|iface) `, `(no )?(description|shutdown|switchport|mtu|speed|duplex|bandwidth|delay|`+
		`encapsulation|channel-group|standby|vrrp|tunnel|isis|zone-member|negotiation|media-type|`+
		`address|bond-\S+|bridge-\S+|vlan-\S+|vrf-table|`+
		`vrf (forwarding|member)|ipv6 (address|enable)|ipv4 address|ip nat (inside|outside)$|`+
		`ip (address|unnumbered|access-group|ospf|policy|router|helper-address|proxy-arp|redirects|vrf forwarding)`+
		`)( |$)`),
	block(`router `, `(no )?(neighbor|network|redistribute|router-id|address-family|exit-address-family|`+
		`aggregate-address|area|passive-interface|default-information|default-metric|maximum-paths|`+
		`net|is-type|metric-style|distance|distribute-list|timers|log-adjacency-changes|`+
		`synchronization|auto-summary|auto-cost|eigrp|version [12]$|`+
		`bgp (router-id|log-\S+|bestpath|confederation|cluster-id|default|listen|additional-paths|`+
		`redistribute-internal))( |$)`),
	block(`route-map `, `(match|set|continue|description|call|on-match)( |$)`),
	block(`ip(v4)? access-list `, `(\d+ )?(permit|deny|remark) `),
	block(`(ip vrf|vrf definition) `,
		`(rd|route-target|description|address-family|exit-address-family|(import|export) map)( |$)`),
	block(`vlan \d`, `(name|vn-segment) `),
}

// renest corrects the nesting of top-level statements where indentation does not show it.
func renest(doc *document, top []*statement) []*statement {
	var nested []*statement
	for len(top) > 0 {
		s, following := top[0], top[1:]
		members := following[:countMembers(s, following)]
		s.children = append(s.children, members...)
		if s.words[0] == "route-policy" {
			s.children = nestBranches(doc, s.children)
		} else if xrBlocks[s.words[0]] == "" {
			s.children = nestAddressFamilies(s.children)
		}
		nested = append(nested, s)
		top = following[len(members):]
	}
	return nested
}

// countMembers returns how many of the statements that follow one are inside it.
func countMembers(opener *statement, following []*statement) int {
	if closer := xrBlocks[opener.words[0]]; closer != "" {
		return 1 + slices.IndexFunc(following, startsWith(closer))
	}
	text := strings.Join(opener.words, " ")
	kind := slices.IndexFunc(unindented, func(b unindentedBlock) bool { return b.opener.MatchString(text) })
	if kind < 0 {
		return 0
	}
	for i, s := range following {
		if !unindented[kind].member.MatchString(strings.Join(s.words, " ")) {
			return i
		}
	}
	return len(following)
}

func startsWith(word string) func(*statement) bool {
	return func(s *statement) bool { return s.words[0] == word }
}

// nestAddressFamilies handles older IOS, which does not indent the inside of an address family.
func nestAddressFamilies(siblings []*statement) []*statement {
	var nested []*statement
	for i := 0; i < len(siblings); i++ {
		s := siblings[i]
		nested = append(nested, s)
		if s.words[0] != "address-family" || len(s.children) > 0 {
			continue
		}
		rest := siblings[i+1:]
		end := slices.IndexFunc(rest, startsWith("exit-address-family"))
		if end > 0 && !slices.ContainsFunc(rest[:end], startsWith("address-family")) {
			s.children = rest[:end:end]
			i += end
		}
	}
	return nested
}

// dropClosers removes the statements that only end a block.
func dropClosers(doc *document, statements []*statement) []*statement {
	var kept []*statement
	for _, s := range statements {
		s.children = dropClosers(doc, s.children)
		if len(s.words) == 1 && isCloser(s.words[0]) {
			doc.mark(Syntax, s.lines...)
			kept = append(kept, s.children...)
		} else {
			kept = append(kept, s)
		}
	}
	return kept
}

func isCloser(word string) bool {
	return word == "end" || word == "exit" || word == "quit" ||
		strings.HasPrefix(word, "exit-") || strings.HasPrefix(word, "end-")
}
