// Package diff finds the coverage of changed lines, and the coverage lost since an earlier report.
package diff

import (
	"fmt"
	"path"
	"slices"
	"strings"

	"bfcov/internal/report"
	"bfcov/internal/textfile"
)

// A Diff is what a pull request does to coverage.
type Diff struct {
	now, baseline *report.Report
	// Changed counts the added and changed lines by label. It is nil if no changes were given.
	Changed *report.Counts
	removed int
	// untested holds the changed lines that are not covered, by element.
	untested [][]string
	// unknown holds changed files among the configurations that the report lacks.
	unknown []string
	// Lost holds the elements that the baseline covers and the report does not.
	Lost []*report.Element
}

// New starts a diff for a report.
func New(now *report.Report) *Diff { return &Diff{now: now} }

// AddChanges counts changed lines. It fails if a file in the current folder is not the one that the
// report is about, since the line numbers would then mean other lines.
func (d *Diff) AddChanges(changes []Change) error {
	const maxConfig = 512 << 20
	d.Changed = &report.Counts{}
	byFile := d.now.ElementsByFile()
	for _, change := range changes {
		file := d.fileOf(change.Path)
		if file == nil {
			if !change.Deleted && strings.Contains("/"+change.Path, path.Join("/", d.now.PathPrefix, "configs")+"/") {
				d.unknown = append(d.unknown, change.Path)
			}
			continue
		} else if change.Binary {
			return fmt.Errorf("the patch does not show the lines of %s; make it with git diff --text", change.Path)
		}
		if data, err := textfile.Read(change.Path, maxConfig); change.Deleted || err == nil && report.Digest(textfile.Lines(data)) != file.SHA256 {
			return fmt.Errorf("the report is of another version of %s; run the tests on the changed configurations first", change.Path)
		}
		d.removed += change.Removed
		d.addLines(change, file.Labels(), report.Owners(byFile[file.Path]))
	}
	return nil
}

// fileOf allows for the a/ and b/ of a plain diff, and for any folder if the snapshot's is not known.
func (d *Diff) fileOf(changed string) *report.File {
	for i := range d.now.Files {
		if wanted := d.now.RepositoryPath(d.now.Files[i].Path); changed == wanted || strings.HasSuffix(changed, "/"+wanted) {
			return &d.now.Files[i]
		}
	}
	return nil
}

func (d *Diff) addLines(change Change, labels map[int]report.Label, owners map[int][]*report.Element) {
	var order []*report.Element
	lines := map[*report.Element][]int{}
	for _, line := range change.Added {
		label, considered := labels[line]
		if !considered {
			continue
		} else if d.Changed.Add(label, 1); label.Covered() {
			continue
		}
		e := owners[line][slices.IndexFunc(owners[line], func(e *report.Element) bool { return e.Label == label })]
		if lines[e] = append(lines[e], line); len(lines[e]) == 1 {
			order = append(order, e)
		}
	}
	for _, e := range order {
		d.untested = append(d.untested, row(change.Path, lines[e], e))
	}
}

func row(path string, lines []int, e *report.Element) []string {
	return []string{report.Code(path + ":" + report.Ranges(lines)), report.Code(e.Type + " " + e.Name), string(e.Label)}
}

// AddBaseline finds the lost elements. They are matched by node and name, so lines may have moved.
func (d *Diff) AddBaseline(baseline *report.Report) {
	d.baseline = baseline
	// Elements can share a name. One of them is lost only if none was uncovered before.
	covered := map[string]bool{}
	for _, e := range baseline.Elements {
		key := report.ElementKey(e.Node, e.Type, e.Name)
		others, shared := covered[key]
		covered[key] = e.Label.Covered() && (others || !shared)
	}
	for i, e := range d.now.Elements {
		if !e.Label.Covered() && covered[report.ElementKey(e.Node, e.Type, e.Name)] {
			d.Lost = append(d.Lost, &d.now.Elements[i])
		}
	}
}

// Markdown writes the diff for a pull request.
func (d *Diff) Markdown() string {
	percent := func(c report.Counts) string { return report.Percent(c.Covered(), c.Considered) }
	text := "## Configuration coverage: " + percent(d.now.Summary)
	if d.baseline != nil {
		text += " (was " + percent(d.baseline.Summary) + ")"
	}
	text += "\n" + d.now.Caveat()
	if c := d.Changed; c != nil && c.Considered == 0 {
		text += "\nNo considered line was added or changed.\n"
	} else if c != nil {
		text += fmt.Sprintf("\n**Changed lines: %s covered** (%d of %d: %d strong, %d weak, %d uncovered, %d dead).\n",
			percent(*c), c.Covered(), c.Considered, c.Strong, c.Weak, c.Uncovered, c.Dead)
	}
	if d.removed > 0 {
		text += "The old version of " + report.Plural(d.removed, "line") + " is gone, and is not in these figures.\n"
	}
	if d.untested != nil {
		text += "\n" + report.Table([]string{"Changed and not tested", "Element", "Label"}, d.untested)
	}
	var unknown, lost [][]string
	for _, path := range d.unknown {
		unknown = append(unknown, []string{report.Code(path)})
	}
	if unknown != nil {
		text += "\n" + report.Table([]string{"Changed, but not in the report"}, unknown)
	}
	for _, e := range d.Lost {
		lost = append(lost, row(d.now.RepositoryPath(e.File), e.Lines, e))
	}
	if lost != nil {
		text += "\n**" + report.Plural(len(lost), "element") + " lost coverage.**\n\n" + report.Table([]string{"No longer tested", "Element", "Label"}, lost)
	} else if d.baseline != nil {
		text += "\nNo element lost coverage.\n"
	}
	return text
}
