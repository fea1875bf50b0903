package diff

import (
	"fmt"
	"slices"

	"bfcov/internal/report"
)

func elementKey(e *report.Element) string { return report.ElementKey(e.Node, e.Type, e.Name) }

func keysOf(doc *report.Document) map[string]bool {
	keys := map[string]bool{}
	for i := range doc.Elements {
		keys[elementKey(&doc.Elements[i])] = true
	}
	return keys
}

// Unrelated fails unless a baseline has a file as it is or as it was, or most of both reports' elements are the same.
func Unrelated(now, baseline *report.Report, changes []Change) error {
	texts := map[string]bool{}
	for _, file := range now.Files {
		texts[file.SHA256] = true
	}
	for _, change := range changes {
		texts[report.Digest(change.Old)] = true
	}
	if slices.ContainsFunc(baseline.Files, func(file report.File) bool { return texts[file.SHA256] }) {
		return nil
	}
	ours := keysOf(now.Document)
	theirs := keysOf(baseline.Document)
	shared := 0
	for key := range ours {
		if theirs[key] {
			shared++
		}
	}
	if 2*shared > max(len(ours), len(theirs)) {
		return nil
	}
	return fmt.Errorf("the baseline is of another network: it shares no file with the report, and %d of its %s",
		shared, report.Plural(len(theirs), "element"))
}

// AddBaseline finds the lost elements. They are matched by node and name, so lines may have moved.
func (d *Diff) AddBaseline(baseline *report.Report) {
	d.baseline = indexed(baseline)
	// Elements can share a name. One of them is lost only if none was uncovered before.
	covered := map[string]bool{}
	for i, e := range baseline.Elements {
		key := elementKey(&baseline.Elements[i])
		others, shared := covered[key]
		covered[key] = e.Label.Covered() && (others || !shared)
	}
	for i := range d.current.Elements {
		now := &d.current.Elements[i]
		if !now.Label.Covered() && covered[elementKey(now)] {
			d.Lost = append(d.Lost, now)
		}
	}
	for i := range baseline.Files {
		d.compareFile(&baseline.Files[i])
	}
}

// compareFile finds the elements that have left the report while their text is still there.
func (d *Diff) compareFile(before *report.File) {
	now := d.current.files[before.Path]
	switch {
	case now == nil && d.fileGaps[before.Path] != "": // it no longer parses
		for _, e := range d.baseline.elements[before.Path] {
			if e.Label.Covered() {
				lost := *e
				lost.Label = "not in the report"
				d.Lost = append(d.Lost, &lost)
			}
		}
	case now != nil && now.SHA256 == before.SHA256:
		labels := before.Labels()
		for _, line := range now.NotConsideredLines[report.Excluded] {
			if labels[line] != "" {
				d.newlyExcluded.add(d.current.RepositoryPath(now.Path), line)
				d.exclusionsChanged = true
			}
		}
	}
}

// CheckExclusions serves a baseline with no changes, which tells of a changed file only its counts.
func (d *Diff) CheckExclusions() {
	for _, now := range d.current.Files {
		before := d.baselineFile(now.Path)
		if before == nil || before.SHA256 == now.SHA256 {
			continue
		}
		if more := now.NotConsidered[report.Excluded] - before.NotConsidered[report.Excluded]; more > 0 {
			d.warn("%s has %s excluded than in the baseline", now.Path, report.Plural(more, "more line"))
		}
	}
}

// CheckPatch names the files that differ from the baseline and that a patch leaves out, as git diff
// does an untracked one.
func (d *Diff) CheckPatch(changes *Changes) {
	if d.baseline == nil {
		return
	}
	patched := pathsOf(changes.Files)
	for _, now := range d.current.Files {
		if !patched[now.Path] && !d.isAsInBaseline(now.Path) {
			d.warn("%s is not as in the baseline, yet the patch does not change it", now.Path)
		}
	}
}

// isAsInBaseline reports whether both reports have a file, with the same text.
func (d *Diff) isAsInBaseline(path string) bool {
	now := d.current.files[path]
	before := d.baselineFile(path)
	return now != nil && before != nil && now.SHA256 == before.SHA256
}

func (d *Diff) baselineFile(path string) *report.File {
	if d.baseline == nil {
		return nil
	}
	return d.baseline.files[path]
}
