package locate

import (
	"maps"
	"path"
	"slices"
	"strings"

	"bfcov/ifg"
)

// A hierarchy is a Junos configuration as a tree of words.
type hierarchy struct {
	children map[string]*hierarchy
	// applies says which groups are applied from here down, and which are excepted.
	applies map[string]bool
}

func (h *hierarchy) add(words []string) {
	for i, word := range words {
		if word == "apply-groups" || word == "apply-groups-except" {
			if h.applies == nil {
				h.applies = map[string]bool{}
			}
			for _, group := range words[i+1:] {
				h.applies[group] = word == "apply-groups"
			}
			return
		}
		if h.children == nil {
			h.children = map[string]*hierarchy{}
		}
		if h.children[word] == nil {
			h.children[word] = &hierarchy{}
		}
		h = h.children[word]
	}
}

func isWildcard(word string) bool {
	return strings.HasPrefix(word, "<") && strings.HasSuffix(word, ">")
}

// expand calls found with each place where a statement of a group is inherited. h may be nil.
func (h *hierarchy) expand(group string, applied bool, done, rest []string, found func([]string)) {
	if h == nil {
		h = &hierarchy{}
	}
	for name, applies := range h.applies {
		// A chassis cluster applies "${node}", which stands for node0 and node1.
		if name == group || name == "${node}" && strings.HasPrefix(group, "node") {
			applied = applies
		}
	}
	switch {
	case len(rest) == 0 && applied:
		found(slices.Clone(done))
	case len(rest) > 0 && !isWildcard(rest[0]):
		h.children[rest[0]].expand(group, applied, append(done, rest[0]), rest[1:], found)
	case len(rest) > 0:
		// path.Match treats a slash specially, and Junos does not.
		unslash := strings.NewReplacer("/", "\x00", "[!", "[^").Replace
		for _, word := range slices.Sorted(maps.Keys(h.children)) {
			if ok, _ := path.Match(unslash(strings.Trim(rest[0], "<>")), unslash(word)); ok {
				h.children[word].expand(group, applied, append(done, word), rest[1:], found)
			}
		}
	}
}

// inherit replaces each statement of a group with copies at the places that inherit it.
func inherit(statements []*statement) []*statement {
	var result, literal, wild []*statement
	for _, s := range statements {
		if len(s.words) < 2 || s.words[0] != "groups" {
			result = append(result, s)
			continue
		}
		s.group = s.words[1]
		s.words = s.words[2:]
		if slices.ContainsFunc(s.words, isWildcard) {
			wild = append(wild, s)
		} else {
			literal = append(literal, s)
		}
	}
	if len(literal)+len(wild) == 0 {
		return result
	}
	root := &hierarchy{}
	for _, s := range result {
		root.add(s.words)
	}
	// Literal statements go first, since they create what a wildcard may then match.
	for _, s := range slices.Concat(literal, wild) {
		inherited := false
		root.expand(s.group, false, nil, s.words, func(words []string) {
			inherited = true
			result = append(result, &statement{lines: s.lines, words: words, opener: s.opener, group: s.group})
			root.add(words)
		})
		if !inherited || len(s.words) == 0 {
			s.orphan = true
			result = append(result, s)
		}
	}
	return result
}

// A junosGroup collects what became of a group's statements.
type junosGroup struct {
	headerLines []int
	heirs       []*Item
	// orphans are its routing statements that nothing inherits.
	orphans []int
	// mixed is set if it also holds management settings.
	mixed bool
	// namesDevice is set if it gives the host name.
	namesDevice bool
}

func (c *classifier) noteGroup(s *statement, owners []*Item, considered bool) {
	if c.groups == nil {
		c.groups = map[string]*junosGroup{}
	}
	if c.groups[s.group] == nil {
		c.groups[s.group] = &junosGroup{}
	}
	switch g := c.groups[s.group]; {
	case len(s.words) == 0:
		g.headerLines = append(g.headerLines, s.lines...)
	case len(owners) == 0:
		g.mixed = g.mixed || !s.opener
		g.namesDevice = g.namesDevice || slices.Contains(s.words, "host-name")
	case s.orphan && considered && !s.opener:
		g.orphans = append(g.orphans, s.lines...)
	case !s.orphan && considered:
		g.heirs = append(g.heirs, owners...)
	}
}

// settleGroups makes the group elements. An inherited line belongs to the elements that inherit it,
// so a group's own are only its first line, the lines that apply it, and those that nothing inherits.
func (c *classifier) settleGroups() {
	applied := c.applyingLines()
	for _, name := range slices.Sorted(maps.Keys(c.groups)) {
		g := c.groups[name]
		if len(g.orphans) > 0 {
			orphans := c.item(ifg.Key{Kind: ifg.KindGroup, Name: name + " (not inherited)"})
			orphans.List = name
			orphans.Lines = g.orphans
		}
		// A first line that also opens management settings says nothing about routing.
		lines := applied[name]
		if !g.mixed {
			lines = append(lines, g.headerLines...)
		}
		if len(g.heirs)+len(g.orphans) > 0 && (!g.mixed || lines != nil) {
			group := c.item(ifg.Key{Kind: ifg.KindGroup, Name: name})
			group.List = name
			group.Lines = lines
			for _, heir := range g.heirs {
				heir.use(group)
			}
		}
	}
}

// applyingLines returns for each group the lines of no element that apply it. Those that name the device
// are left out, since no test could do without them.
func (c *classifier) applyingLines() map[string][]int {
	lines := map[string][]int{}
	namesDevice := func(name string) bool {
		return name == "${node}" || c.groups[name] != nil && c.groups[name].namesDevice
	}
	for _, s := range c.doc.statements {
		at := slices.Index(s.words, "apply-groups")
		if at < 0 || s.orphan || c.owners[s.lines[0]] != nil || slices.ContainsFunc(s.words[at+1:], namesDevice) {
			continue
		}
		for _, name := range s.words[at+1:] {
			if g := c.groups[name]; g != nil && g.heirs != nil {
				lines[name] = append(lines[name], s.lines...)
			}
		}
	}
	return lines
}
