package checked

// This file finds the lines of an element that set some aspect.

import (
	"maps"
	"slices"
	"strings"

	"bfcov/collector/internal/model"
	"bfcov/ifg"
	"bfcov/internal/assertion"
	"bfcov/internal/locate"
)

// text holds what the lines of each file set. It reads a file when that is first needed.
type text struct {
	files    map[string]*model.File
	settings map[string]*locate.Settings
	lists    map[*ifg.Element]*ifg.Element
}

func newText(network *model.Network) *text {
	t := &text{
		files: map[string]*model.File{}, settings: map[string]*locate.Settings{},
		lists: map[*ifg.Element]*ifg.Element{},
	}
	for _, file := range network.Files {
		t.files[file.Path] = file
	}
	return t
}

func (t *text) of(path string) *locate.Settings {
	if t.settings[path] == nil {
		source := locate.Source{Path: path}
		if file := t.files[path]; file != nil {
			source.Lines, source.Format = file.Lines, file.Format
		}
		t.settings[path] = new(locate.SettingsOf(source))
	}
	return t.settings[path]
}

// A line is one of a file, with one thing that it sets.
type line struct {
	locate.Setting
	file   string
	number int
}

func (l line) sets(aspects ...locate.Aspect) bool {
	return slices.ContainsFunc(aspects, func(a locate.Aspect) bool { return slices.Contains(l.Aspects, a) })
}

// names reports whether any of some words is in the statement, alone or as the address of a prefix.
func (l line) names(words ...string) bool {
	return slices.ContainsFunc(l.Words, func(word string) bool {
		address, _, _ := strings.Cut(word, "/")
		bare, _, _ := strings.Cut(word, "(")
		return slices.Contains(words, word) || slices.Contains(words, address) || slices.Contains(words, bare)
	})
}

// setting returns the lines of some elements that set any of some aspects.
func (t *text) setting(elements []*ifg.Element, aspects ...locate.Aspect) (lines []line) {
	for _, e := range elements {
		lines = append(lines, t.among(e.File, e.Lines, aspects...)...)
	}
	return lines
}

func (t *text) among(path string, numbers []int, aspects ...locate.Aspect) (lines []line) {
	for _, number := range numbers {
		for _, setting := range t.of(path).Of[number] {
			if l := (line{setting, path, number}); l.sets(aspects...) {
				lines = append(lines, l)
			}
		}
	}
	return lines
}

// nearest is setting for elements that inherit from those they use: the first that sets an aspect overrides the rest.
func (t *text) nearest(elements []*ifg.Element, keep func(line) bool, aspects ...locate.Aspect) []line {
	for _, e := range withGroups(elements) {
		if lines := filter(t.setting([]*ifg.Element{e}, aspects...), keep); len(lines) > 0 {
			return lines
		}
	}
	return nil
}

// inherited returns the lines without which a peer would have another value, or none: the nearest,
// unless the next says the same, and those that put the peer in the group that has them.
func (t *text) inherited(config []*ifg.Element, keep func(line) bool, aspects ...locate.Aspect) []line {
	chain := withGroups(config)
	for i, e := range chain {
		lines := filter(t.setting([]*ifg.Element{e}, aspects...), keep)
		if len(lines) == 0 {
			continue
		}
		next := t.nearest(chain[i+1:], keep, aspects...)
		if len(lines) == 1 && len(next) == 1 && lines[0].repeats(next[0]) {
			return nil
		}
		if e.Kind == ifg.KindPeerGroup {
			lines = append(lines, t.setting(chain[:i+1], locate.InGroup)...)
		}
		return lines
	}
	return nil
}

// repeats reports whether a line ends as another does.
func (l line) repeats(other line) bool {
	if l.sets(locate.Import, locate.Export, locate.Description) || l.number == other.number {
		return false
	}
	return l.Words[len(l.Words)-1] == other.Words[len(other.Words)-1]
}

// withGroups puts after each peer the groups that it inherits from, the nearest first.
func withGroups(elements []*ifg.Element) []*ifg.Element {
	all := slices.Clone(elements)
	for i := 0; i < len(all); i++ {
		groups := filter(all[i].Uses, func(e *ifg.Element) bool {
			return e.Kind == ifg.KindPeerGroup && !slices.Contains(all, e)
		})
		all = slices.Insert(all, i+1, groups...)
	}
	return all
}

// withEntries returns a list, or a copy of it that has its entries as elements.
func (t *text) withEntries(list *ifg.Element) *ifg.Element {
	if list.Entries != nil || t.files[list.File] == nil {
		return list
	}
	if t.lists[list] == nil {
		split := *list
		split.Lines, split.Entries = model.EntriesOf(list, t.files[list.File])
		t.lists[list] = &split
	}
	return t.lists[list]
}

// A lineSet holds some lines of each file.
type lineSet map[string]map[int]bool

func (s lineSet) add(file string, numbers ...int) {
	for _, number := range numbers {
		if s[file] == nil {
			s[file] = map[int]bool{}
		}
		s[file][number] = true
	}
}

func (s lineSet) addAll(more lineSet) {
	for file, numbers := range more {
		s.add(file, slices.Collect(maps.Keys(numbers))...)
	}
}

// within returns the lines that another set has too. A nil set stands for all.
func (s lineSet) within(other lineSet) lineSet {
	if s == nil {
		return other
	}
	return s.less(s.less(other))
}

func (s lineSet) less(other lineSet) lineSet {
	left := lineSet{}
	for file, numbers := range s {
		for number := range numbers {
			if !other[file][number] {
				left.add(file, number)
			}
		}
	}
	return left
}

// around returns the first line of each of some elements, and those that open the blocks around it.
func (t *text) around(elements []*ifg.Element) lineSet {
	lines := lineSet{}
	for _, e := range filter(elements, func(e *ifg.Element) bool { return len(e.Lines) > e.Shared }) {
		for number := e.Lines[e.Shared]; number > 0; number = t.of(e.File).Within[number] {
			lines.add(e.File, number)
		}
	}
	return lines
}

// findings adds the lines that open the blocks around some, since those would take them along, unless
// they are spared.
func (t *text) findings(lines, spared lineSet, what, at string) (findings []assertion.Finding) {
	for _, path := range slices.Sorted(maps.Keys(lines)) {
		if len(lines[path]) == 0 {
			continue
		}
		within := t.of(path).Within
		for _, number := range slices.Collect(maps.Keys(lines[path])) {
			for outer := within[number]; outer > 0 && !spared[path][outer]; outer = within[outer] {
				lines[path][outer] = true
			}
		}
		numbers := slices.Sorted(maps.Keys(lines[path]))
		findings = append(findings, assertion.Finding{What: what, At: at, File: path, Lines: numbers})
	}
	return findings
}

func filter[T any](items []T, keep func(T) bool) []T {
	return slices.DeleteFunc(slices.Clone(items), func(item T) bool { return !keep(item) })
}

func anyLine(line) bool { return true }

// only returns the facts of one type.
func only[T ifg.Fact](facts []ifg.Fact) (kept []T) {
	for _, fact := range facts {
		if item, ok := fact.(T); ok {
			kept = append(kept, item)
		}
	}
	return kept
}

func ofKind(elements []*ifg.Element, kinds ...ifg.Kind) []*ifg.Element {
	return filter(elements, func(e *ifg.Element) bool { return slices.Contains(kinds, e.Kind) })
}
