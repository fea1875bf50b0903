package diff

// This file tells what was excluded before a change from what the change excludes.

import (
	"slices"
	"strings"

	"bfcov/internal/locate"
	"bfcov/internal/report"
)

// An editedHunk knows what it says of exclusions.
type editedHunk struct {
	Hunk
	// directive is set if it adds or removes one, and counted if the baseline considers a line that it removes.
	directive, counted bool
	// names holds the first word of the name of each list or element that it removes a line of.
	names map[string]bool
}

func (j *judge) edited(hunk Hunk) editedHunk {
	h := editedHunk{Hunk: hunk, directive: hunk.hasDirective(), names: map[string]bool{}}
	for line := range h.removed() {
		h.counted = h.counted || j.old.labels[line] != ""
		if old := j.old.line(line); old.Reason == locate.Considered && !j.now.lists[listOf(old)] {
			h.names[firstWord(old.List)] = true
		}
	}
	return h
}

func firstWord(text string) string {
	word, _, _ := strings.Cut(text, " ")
	return word
}

func (h Hunk) hasDirective() bool {
	isDirective := func(text string) bool { return locate.Directive(text) != "" }
	return slices.ContainsFunc(h.Removed, isDirective) || slices.ContainsFunc(h.Added, isDirective)
}

// wasExcluded reports whether an added line is excluded by something that was there before.
func (j *judge) wasExcluded(line int, h editedHunk) bool {
	now := j.now.line(line)
	renamed := len(h.names) > 0 && !h.names[firstWord(now.List)] && !j.old.lists[listOf(now)]
	outlined := j.Whole && j.now.located
	switch {
	case j.counted[now.Owner] && !now.Off:
		return false
	case j.directivesChanged && !outlined:
		return false // there is no telling how far a directive reaches
	case now.Off:
		return j.old.line(h.OldStart-1).Off && !h.directive
	case now.Ignored:
		replacesIgnored := len(h.Removed) > 0 && j.old.line(h.OldStart).Ignored
		return j.ignored[now.Owner] || replacesIgnored
	case h.counted || j.settingsExcludeMore():
		return false
	}
	// A name may have been changed to one that the settings exclude.
	return !renamed || j.ExcludedFile(j.Path)
}

func (j *judge) settingsExcludeMore() bool {
	renamedIntoIt := j.OldPath != "" && j.OldPath != j.Path && !j.ExcludedFile(j.OldPath)
	return j.exclusionsChanged || renamedIntoIt || j.baselineCountedMore
}

// countedMore reports whether the settings exclude a kept line that the baseline considers.
func (j *judge) countedMore() bool {
	for was, is := range j.kept() {
		if j.old.labels[was] != "" && j.now.reasons[is] == report.Excluded && !j.now.byDirective(is) {
			return true
		}
	}
	return false
}

// isNewlyExcluded is about a line whose text has not changed.
func (j *judge) isNewlyExcluded(was, is int) bool {
	switch {
	case j.now.labels[is] != "" || j.now.reason(is) != report.Excluded:
		return false
	case j.old.file != nil:
		return j.old.labels[was] != ""
	case j.now.byDirective(is):
		return !j.old.byDirective(was)
	}
	return j.settingsExcludeMore() || j.directivesChanged && !j.now.located
}
