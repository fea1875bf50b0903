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
		if delimiter = string([]rune(text)[0]); strings.HasPrefix(text, "^C") {
			delimiter = "^C"
		}
		if strings.Contains(text[len(delimiter):], delimiter) {
			return start
		}
	}
	return start + 1 + slices.IndexFunc(lines[start+1:], func(line string) bool { return strings.Contains(line, delimiter) })
}

// Devices ignore indentation, so files written by hand may lack it. These tell which statements
// belong to a block anyway.
var unindented = []struct{ opener, member *regexp.Regexp }{
	{regexp.MustCompile(`^(interface|iface) `), regexp.MustCompile(`^(no )?(description|shutdown|switchport|mtu|speed|duplex|bandwidth|delay|` +
		`encapsulation|channel-group|standby|vrrp|tunnel|isis|zone-member|negotiation|media-type|address|bond-\S+|bridge-\S+|vlan-\S+|vrf-table|` +
		`vrf (forwarding|member)|ipv6 (address|enable)|ipv4 address|ip nat (inside|outside)$|` +
		`ip (address|unnumbered|access-group|ospf|policy|router|helper-address|proxy-arp|redirects|vrf forwarding))( |$)`)},
	{regexp.MustCompile(`^router `), regexp.MustCompile(`^(no )?(neighbor|network|redistribute|router-id|address-family|exit-address-family|` +
		`aggregate-address|area|passive-interface|default-information|default-metric|maximum-paths|net|is-type|metric-style|distance|` +
		`distribute-list|timers|log-adjacency-changes|synchronization|auto-summary|auto-cost|eigrp|version [12]$|` +
		`bgp (router-id|log-\S+|bestpath|confederation|cluster-id|default|listen|additional-paths|redistribute-internal))( |$)`)},
	{regexp.MustCompile(`^route-map `), regexp.MustCompile(`^(match|set|continue|description|call|on-match)( |$)`)},
	{regexp.MustCompile(`^ip(v4)? access-list `), regexp.MustCompile(`^(\d+ )?(permit|deny|remark) `)},
	{regexp.MustCompile(`^(ip vrf|vrf definition) `), regexp.MustCompile(`^(rd|route-target|description|address-family|exit-address-family|(import|export) map)( |$)`)},
	{regexp.MustCompile(`^vlan \d`), regexp.MustCompile(`^(name|vn-segment) `)},
}

// renest corrects the nesting of top-level statements where indentation does not show it.
func renest(doc *document, top []*statement) []*statement {
	var nested []*statement
	for i := 0; i < len(top); i++ {
		s := top[i]
		nested = append(nested, s)
		text := strings.Join(s.words, " ")
		if closer := xrBlocks[s.words[0]]; closer != "" {
			if end := slices.IndexFunc(top[i:], startsWith(closer)); end > 0 {
				s.children = append(s.children, top[i+1:i+end+1]...)
				i += end
			}
			if s.words[0] == "route-policy" {
				s.children = nestBranches(doc, s.children)
			}
			continue
		}
		for _, block := range unindented {
			if i+1 < len(top) && block.opener.MatchString(text) {
				for ; i+1 < len(top) && block.member.MatchString(strings.Join(top[i+1].words, " ")); i++ {
					s.children = append(s.children, top[i+1])
				}
				break
			}
		}
		s.children = nestAddressFamilies(s.children)
	}
	return nested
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
		if word := s.words[0]; len(s.words) == 1 && (word == "end" || word == "exit" || word == "quit" ||
			strings.HasPrefix(word, "exit-") || strings.HasPrefix(word, "end-")) {
			doc.mark(Syntax, s.lines...)
			kept = append(kept, s.children...)
		} else {
			kept = append(kept, s)
		}
	}
	return kept
}
