package pipeline

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"path"
	"regexp"
	"slices"
	"strings"

	"bfcov/batfish"
	"bfcov/collector"
	"bfcov/ifg"
	"bfcov/internal/locate"
	"bfcov/internal/report"
)

// Exclusions take elements out of the figures. Files and Names are patterns, in which * stands for
// any text and ? for one character.
type Exclusions struct{ Files, Types, Names []string }

// CheckType fails unless an element type exists.
func CheckType(name string) error {
	if !slices.Contains(ifg.Kinds(), ifg.Kind(name)) {
		types := strings.Trim(fmt.Sprint(ifg.Kinds()), "[]")
		return fmt.Errorf("there is no element type %q; the types are %s", name, types)
	}
	return nil
}

// Glob returns a test for text that fits any of some patterns, in any letter case.
func Glob(patterns []string) func(string) bool {
	if len(patterns) == 0 {
		return func(string) bool { return false }
	}
	wildcards := strings.NewReplacer(`\*`, ".*", `\?`, ".")
	var alternatives []string
	for _, pattern := range patterns {
		quoted := regexp.QuoteMeta(strings.ToValidUTF8(pattern, "?"))
		alternatives = append(alternatives, wildcards.Replace(quoted))
	}
	return regexp.MustCompile(`(?i)^(?:` + strings.Join(alternatives, "|") + `)$`).MatchString
}

// FileGlob is Glob for paths in a snapshot, which also fit by their last part.
func FileGlob(patterns []string) func(string) bool {
	fits := Glob(patterns)
	return func(file string) bool { return fits(file) || fits(path.Base(file)) }
}

// nameGlob lets a clause or an entry go with its list. Another element goes by its first word too,
// such as a route's prefix.
func nameGlob(patterns []string) func(*ifg.Element) bool {
	fits := Glob(patterns)
	return func(e *ifg.Element) bool {
		first, _, _ := strings.Cut(e.Name, " ")
		return fits(e.Name) || fits(cmp.Or(e.List, first))
	}
}

// idle returns a warning for each exclusion that matches nothing.
func (x Exclusions) idle(ctx context.Context, snapshot *batfish.Snapshot, n *collector.Network) ([]string, error) {
	var warnings []string
	check := func(setting, pattern string, matches bool) {
		if !matches {
			warnings = append(warnings, fmt.Sprintf("%s has %q, which matches nothing", setting, pattern))
		}
	}
	if len(x.Files) > 0 {
		paths, err := snapshot.Files(ctx) // also those that are no device
		if err != nil {
			return nil, err
		}
		for _, pattern := range x.Files {
			check("exclude-files", pattern, slices.ContainsFunc(paths, FileGlob([]string{pattern})))
		}
	}
	for _, name := range x.Types {
		hasType := func(e *ifg.Element) bool { return string(e.Kind) == name }
		check("exclude-types", name, slices.ContainsFunc(n.Elements(), hasType))
	}
	for _, pattern := range x.Names {
		check("exclude-names", pattern, slices.ContainsFunc(n.Elements(), nameGlob([]string{pattern})))
	}
	return warnings, nil
}

// apply removes what is excluded from a document that is yet to be tallied, and so has the network's
// elements in order. It returns those that remain.
func (x Exclusions) apply(doc *report.Document, network *collector.Network) (kept []*ifg.Element) {
	fileFits := FileGlob(x.Files)
	nameFits := nameGlob(x.Names)
	listed := map[*report.Element]bool{}
	for i, e := range network.Elements() {
		if nameFits(e) || fileFits(e.File) || slices.Contains(x.Types, string(e.Kind)) {
			listed[&doc.Elements[i]] = true
		}
	}
	byFile := doc.ElementsByFile()
	for i, file := range network.Files() {
		directives := locate.ReadDirectives(file.Lines, func(line int) bool { return file.Reasons[line-1] == "" })
		for _, mistake := range directives.Mistakes {
			doc.Warnings = append(doc.Warnings, fmt.Sprintf("%s:%d: %s", file.Path, mistake.Line, mistake.What))
		}
		excludesAny := len(listed) > 0 || len(directives.Ignored) > 0 || len(directives.Off) > 0
		if excludesAny {
			doc.Files[i].NotConsider(report.Excluded, exclude(byFile[file.Path], listed, directives)...)
		}
	}
	for i, e := range network.Elements() {
		if len(doc.Elements[i].Lines) > 0 {
			kept = append(kept, e)
		}
	}
	doc.Elements = slices.DeleteFunc(doc.Elements, func(e report.Element) bool { return len(e.Lines) == 0 })
	return kept
}

// exclude takes lines from the elements of one file, and returns those that none has any more.
func exclude(elements []*report.Element, listed map[*report.Element]bool, directives locate.Directives) []int {
	gone := report.Owners(elements)
	for _, e := range elements {
		ignored := slices.ContainsFunc(e.Lines, func(line int) bool { return directives.Ignored[line] })
		if listed[e] || ignored {
			e.Lines = nil
		} else {
			e.Lines = slices.DeleteFunc(slices.Clone(e.Lines), func(line int) bool { return directives.Off[line] })
		}
		for _, line := range e.Lines {
			delete(gone, line)
		}
	}
	return slices.Sorted(maps.Keys(gone))
}
