package locate

// This file follows the statements of IOS and its relatives that take earlier ones away.

import (
	"regexp"
	"strings"
)

// removalRules are a vendor's. Each pattern's first group is how the statements that go begin.
type removalRules struct {
	// applied matches the removals that Batfish carries out, and replacing the blocks that it takes for new.
	applied, replacing *regexp.Regexp
}

func removing(pattern string) *regexp.Regexp { return regexp.MustCompile(`^no (` + pattern + `)$`) }

var (
	iosRemovals  = &removalRules{applied: removing(`ip prefix-list \S+|route-map \S+|access-list \d+|ip sla \d+`)}
	nxosRemovals = &removalRules{applied: removing(
		`ip route (?:\S+/\d+|[\d.]+ \S+) .+|neighbor \S+|aggregate-address .+`)}
	frrRemovals = &removalRules{applied: removing(`network .+ area .+`)}
	eosRemovals = &removalRules{applied: removing(
		`ip prefix-list \S+(?: seq \d+)?|route-map \S+|ip route .+|vlan \d+|router ospf .+|neighbor [\d.]+`)}
	xrRemovals = &removalRules{
		applied:   removing(`ipv4 access-list \S+|aggregate-address .+|[\d.]+/\d+.*`),
		replacing: regexp.MustCompile(`^(route-policy \S+)$`),
	}

	// anyRemoval matches those that would take an element away on a device.
	anyRemoval = removing(`(?:ip route|ip (?:prefix|access|community)-list|ip as-path|access-list|route-map|` +
		`interface|router|network|aggregate-address) .+|neighbor \S+`)
)

// A remover holds the statements so far under each beginning of their paths.
type remover struct {
	*removalRules
	doc *document
	// wanted holds the paths that some statement removes, so that only those are kept.
	wanted  map[string]bool
	earlier map[string][]*statement
}

func (rules *removalRules) apply(doc *document) {
	r := &remover{removalRules: rules, doc: doc, wanted: map[string]bool{}, earlier: map[string][]*statement{}}
	walkPaths(doc.statements, "", func(s *statement, outer string) {
		if what, _ := r.removalBy(s); what != "" {
			r.wanted[outer+" "+what] = true
		}
	})
	if len(r.wanted) > 0 {
		walkPaths(doc.statements, "", r.visit)
	}
}

// walkPaths gives each statement with the words of those around it.
func walkPaths(statements []*statement, outer string, visit func(s *statement, outer string)) {
	for _, s := range statements {
		visit(s, outer)
		if hasChildren(s) {
			walkPaths(s.children, outer+" "+s.text()+" /", visit)
		}
	}
}

// removalBy returns how the statements begin that one removes, or "", and whether Batfish sees that.
func (r *remover) removalBy(s *statement) (what string, applied bool) {
	mayRemove := s.words[0] == "no" || r.replacing != nil && hasChildren(s)
	if !mayRemove || len(s.lines) == 0 || r.doc.unrecognized[s.lines[0]] {
		return "", false
	}
	for _, pattern := range []*regexp.Regexp{r.applied, r.replacing, anyRemoval} {
		if pattern == nil {
			continue
		}
		if match := pattern.FindStringSubmatch(s.text()); match != nil {
			return match[1], pattern != anyRemoval
		}
	}
	return "", false
}

func (r *remover) visit(s *statement, outer string) {
	what, applied := r.removalBy(s)
	gone := r.earlier[outer+" "+what]
	switch {
	case what == "":
	case applied:
		for _, earlier := range gone {
			r.remove(earlier, Inactive)
		}
		delete(r.earlier, outer+" "+what)
		if s.words[0] == "no" {
			r.remove(s, Syntax)
		}
	case len(gone) > 0:
		r.doc.misread = append(r.doc.misread, Mistake{s.lines[0], "it keeps what the line removes"})
		r.remove(s, Unrecognized)
	}
	path := strings.Builder{}
	path.WriteString(outer)
	for _, word := range s.words {
		path.WriteString(" " + word)
		if r.wanted[path.String()] {
			r.earlier[path.String()] = append(r.earlier[path.String()], s)
		}
	}
}

func (r *remover) remove(s *statement, reason Reason) {
	if s.removed {
		return
	}
	s.removed = true
	r.doc.mark(reason, s.lines...)
	for _, child := range s.children {
		r.remove(child, reason)
	}
}
