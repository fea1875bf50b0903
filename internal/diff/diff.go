// Package diff judges the lines that a pull request changes, and finds the coverage lost since an
// earlier report. Each changed line is tested, untested, harmless for a stated reason, or not judged.
package diff

import (
	"fmt"
	"path"

	"bfcov/internal/report"
)

// A Diff is what a pull request does to coverage.
type Diff struct {
	// ExcludedFile tells the paths that the settings exclude.
	ExcludedFile func(path string) bool
	// Changed counts the tested and untested lines by label. It is nil if no changes were given.
	Changed *report.Counts
	// ChangedChecked counts those of them that a test would miss.
	ChangedChecked int
	// Unjudged counts the lines, and the whole files, that bfcov cannot judge.
	Unjudged int
	// Lost holds the elements that the baseline covers and the report does not.
	Lost     []*report.Element
	Warnings []string

	current, baseline *index
	fileGaps          map[string]string
	exclusionsChanged bool

	findings        []*finding
	found           map[findingKey]*finding
	newlyExcluded   linesByFile
	deleted, others []string
	unchecked       []string
}

// A finding is the lines of a file that got one ruling. It has none if that is about the whole file.
type finding struct {
	findingKey
	lines []int
}

type findingKey struct {
	ruling
	file    string
	removed bool
}

// An at is a line of the new version of a file, or of the old one. Line 0 is the whole file.
type at struct {
	line    int
	removed bool
}

func newLine(number int) at { return at{line: number} }

func oldLine(number int) at { return at{line: number, removed: true} }

type linesByFile map[string][]int

func (l linesByFile) add(file string, line int) { l[file] = append(l[file], line) }

// New starts a diff for a report.
func New(now *report.Report, excludedFile func(string) bool) *Diff {
	d := &Diff{
		ExcludedFile:  excludedFile,
		current:       indexed(now),
		fileGaps:      map[string]string{},
		found:         map[findingKey]*finding{},
		newlyExcluded: linesByFile{},
	}
	for _, gap := range now.Gaps {
		if gap.Kind == "file" {
			d.fileGaps[gap.Subject] = gap.Reason
		}
	}
	return d
}

// AddChanges judges some changes. Any baseline must have been added before.
func (d *Diff) AddChanges(changes *Changes) error {
	d.Changed = &report.Counts{}
	d.others = changes.Others
	d.Warnings = append(d.Warnings, changes.Warnings...)
	d.exclusionsChanged = d.exclusionsChanged || changes.Exclusions
	changed := pathsOf(changes.Files)
	for _, change := range changes.Files {
		vacated := change.OldPath != "" && !changed[change.OldPath]
		if vacated && d.current.files[change.OldPath] != nil {
			return staleError(path.Join(path.Dir(change.Shown), path.Base(change.OldPath)))
		}
		if change.Path == "" {
			d.deleted = append(d.deleted, change.Shown)
		}
		d.judge(change)
	}
	if changes.Exclusions && d.baseline == nil {
		d.listAllExcluded(changed)
	}
	d.warnOfIPv6()
	return nil
}

func (d *Diff) warnOfIPv6() {
	ipv6 := 0
	for _, f := range d.findings {
		if f.reason == onlyIPv6 {
			ipv6 += len(f.lines)
		}
	}
	if ipv6 > 0 {
		d.warn("no test can notice the change to %s of IPv6", report.Plural(ipv6, "line"))
	}
}

func (d *Diff) warn(format string, args ...any) {
	d.Warnings = append(d.Warnings, fmt.Sprintf(format, args...))
}

// listAllExcluded serves a change to the exclusions when no baseline tells what they were.
func (d *Diff) listAllExcluded(except map[string]bool) {
	for _, file := range d.current.Files {
		if lines := file.NotConsideredLines[report.Excluded]; len(lines) > 0 && !except[file.Path] {
			d.newlyExcluded[d.current.RepositoryPath(file.Path)] = lines
		}
	}
}

func (d *Diff) note(file string, r ruling, where at) {
	switch {
	case r.verdict == unjudged:
		d.Unjudged++
	case r.reason == failingOnly:
		d.Changed.Add(report.Uncovered, 1)
	case r.verdict != harmless:
		d.Changed.Add(report.Label(r.reason), 1)
	}
	if r.verdict != unjudged && r.verdict != harmless {
		d.noteChecked(file, where)
	}
	key := findingKey{r, file, where.removed}
	if d.found[key] == nil {
		d.found[key] = &finding{findingKey: key}
		d.findings = append(d.findings, d.found[key])
	}
	if where.line > 0 {
		d.found[key].lines = append(d.found[key].lines, where.line)
	}
}

// NewlyExcluded counts the lines that counted before the change, or are new, and are now excluded.
func (d *Diff) NewlyExcluded() (count int) {
	for _, lines := range d.newlyExcluded {
		count += len(lines)
	}
	return count
}
