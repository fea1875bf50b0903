package pipeline

import (
	"cmp"
	"fmt"
	"path"
	"regexp"
	"slices"
	"strings"

	"bfcov/collector"
	"bfcov/ifg"
	"bfcov/internal/report"
)

// Exclusions take elements out of the figures. Files and Names are patterns, in which * stands for
// any text and ? for one character.
type Exclusions struct{ Files, Types, Names []string }

// excludedReason is the reason that reports give for such lines.
const excludedReason = "excluded"

// CheckType fails unless an element type exists.
func CheckType(name string) error {
	if !slices.Contains(ifg.Kinds(), ifg.Kind(name)) {
		return fmt.Errorf("there is no element type %q; the types are %s", name, strings.Trim(fmt.Sprint(ifg.Kinds()), "[]"))
	}
	return nil
}

// Glob returns a test for text that fits any of some patterns, in any letter case.
func Glob(patterns []string) func(string) bool {
	if len(patterns) == 0 {
		return func(string) bool { return false }
	}
	var alternatives []string
	for _, pattern := range patterns {
		alternatives = append(alternatives, strings.NewReplacer(`\*`, ".*", `\?`, ".").Replace(regexp.QuoteMeta(strings.ToValidUTF8(pattern, "?"))))
	}
	return regexp.MustCompile(`(?i)^(?:` + strings.Join(alternatives, "|") + `)$`).MatchString
}

var directive = regexp.MustCompile(`(?i)(?:!|#|/\*|\bremark\b|\bdescription\b).*\bbfcov: *(ignore|off|on)\b`)

// apply removes what is excluded from a document that is yet to be tallied, and so has the network's
// elements in order. It returns those that remain.
func (x Exclusions) apply(doc *report.Document, network *collector.Network) (kept []*ifg.Element) {
	fileFits, nameFits := Glob(x.Files), Glob(x.Names)
	listed := map[*report.Element]bool{}
	for i, e := range network.Elements() {
		// A clause or an entry goes with its list. Another element goes by its first word too, such as a route's prefix.
		first, _, _ := strings.Cut(e.Name, " ")
		if nameFits(e.Name) || nameFits(cmp.Or(e.List, first)) {
			listed[&doc.Elements[i]] = true
		}
	}
	byFile := doc.ElementsByFile()
	for i, file := range network.Files() {
		wholeFile := fileFits(file.Path) || fileFits(path.Base(file.Path))
		marked, off := directives(file)
		if !wholeFile && len(x.Types)+len(x.Names)+len(marked)+len(off) == 0 {
			continue
		}
		before := len(report.Owners(byFile[file.Path]))
		for _, e := range byFile[file.Path] {
			if wholeFile || slices.Contains(x.Types, e.Type) || listed[e] || slices.ContainsFunc(e.Lines, func(line int) bool { return marked[line] }) {
				e.Lines = nil
			} else {
				e.Lines = slices.DeleteFunc(slices.Clone(e.Lines), func(line int) bool { return off[line] })
			}
		}
		if count := before - len(report.Owners(byFile[file.Path])); count > 0 {
			doc.Files[i].NotConsidered[excludedReason] = count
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

// directives returns the lines that a "bfcov: ignore" is about, which is its own or else the next
// considered one, and the lines from each "bfcov: off" to its "bfcov: on".
func directives(file *collector.File) (marked, off map[int]bool) {
	marked, off = map[int]bool{}, map[int]bool{}
	pending, isOff := false, false
	for i, text := range file.Lines {
		if strings.Contains(text, ":") {
			if match := directive.FindStringSubmatch(text); match != nil && strings.EqualFold(match[1], "ignore") {
				pending = true
			} else if match != nil {
				isOff = strings.EqualFold(match[1], "off")
			}
		}
		if isOff {
			off[i+1] = true
		}
		if pending && file.Reasons[i] == "" {
			marked[i+1], pending = true, false
		}
	}
	return marked, off
}
