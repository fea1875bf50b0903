package mutate

// This file makes a mutant of each change to a file.

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"bfcov/internal/diff"
	"bfcov/internal/locate"
	"bfcov/internal/textfile"
	"bfcov/internal/trial"
	"bfcov/internal/undo"
)

const undoing = "undo"

// versions are those of a changed file.
type versions struct {
	diff.Change
	// text is the file as it is, and format Batfish's name for that.
	text   []byte
	format string
	// The lines as they may be shown.
	maskedOld, maskedNew []string
	outline              []locate.Line
}

func fileMutant(file diff.Change) *Mutant {
	return &Mutant{File: cmp.Or(file.Path, file.OldPath), Line: 1, EndLine: 1, Change: undoing}
}

func (q *inquiry) undoings(file diff.Change) (mutants []*Mutant) {
	v := &versions{Change: file, text: q.Folder.Files[file.Path]}
	v.maskedOld, v.maskedNew = q.masked(file.OldPath, file.Old), q.masked(file.Path, file.New)
	if r := q.inspector.readings[file.Path]; r != nil {
		v.format = r.Format
	}
	v.outline = locate.Outline(locate.Source{Path: file.Path, Format: v.format, Lines: file.New})
	both := undo.File{Path: cmp.Or(file.Path, file.OldPath), Format: v.format, Old: file.Old, New: file.New}
	switch {
	case file.OldPath == "":
		return []*Mutant{v.ofWhole(both, "new file", trial.Edits{file.Path: nil})}
	case file.Path == "":
		return []*Mutant{v.ofWhole(both, "deleted file", trial.Edits{file.OldPath: v.encode(file.Old)})}
	case file.Path != file.OldPath:
		m := fileMutant(file)
		m.Element = "renamed from " + file.OldPath
		m.edits = func() trial.Edits { return v.renaming(q.Folder.Files) }
		mutants = append(mutants, m)
	}
	for _, change := range undo.Split(both) {
		mutants = append(mutants, v.undoing(change))
	}
	// What looks like a comment or spacing may mean something to Batfish.
	if restyled := undo.Restyled(both); !slices.Equal(restyled, file.New) {
		m := fileMutant(file)
		m.Element, m.restyles = "comments and spacing", true
		m.edits = func() trial.Edits { return trial.Edits{file.Path: v.encode(restyled)} }
		mutants = append(mutants, m)
	}
	return mutants
}

// encode never returns nil, which would stand for no file.
func (v *versions) encode(lines []string) []byte {
	return append([]byte{}, textfile.EncodeLike(v.text, lines)...)
}

func (v *versions) renaming(files map[string][]byte) trial.Edits {
	if _, taken := files[v.OldPath]; taken {
		return trial.Edits{v.Path: nil}
	}
	return trial.Edits{v.Path: nil, v.OldPath: v.text}
}

func (v *versions) ofWhole(both undo.File, what string, edits trial.Edits) *Mutant {
	m := v.undoing(undo.Whole(both))
	m.Element, m.EndLine, m.Before, m.After = what, 1, "", ""
	m.edits = func() trial.Edits { return edits }
	m.undone = nil
	return m
}

func (v *versions) undoing(change *undo.Change) *Mutant {
	m := fileMutant(v.Change)
	m.versions, m.undone = v, change
	m.edits = func() trial.Edits { return trial.Edits{v.Path: v.encode(change.Undone())} }
	at := change.Place()
	m.Line = max(1, min(at.From, len(v.New)))
	m.EndLine = max(m.Line, at.To-1)
	if key := change.Element(); key.Kind != "" {
		m.Element = string(key.Kind) + " " + key.Name
	}
	m.added, m.near = change.Added(), change.Near()
	m.onlyRestores = len(m.added) == 0
	for _, b := range m.added {
		m.lines = append(m.lines, b.First)
		if m.Verdict == "" && v.outline[b.First-1].Reason == locate.Unrecognized {
			m.Verdict, m.Reason = unrecognized, fmt.Sprintf("Batfish does not read line %d as a device would", b.First)
		}
	}
	v.show(m, change.Hunks())
	return m
}

// show gives a mutant the masked text of its change. Before is as the file is, and After as the mutant has it.
func (v *versions) show(m *Mutant, hunks []undo.Hunk) {
	const most = 200
	for _, h := range hunks {
		old, now := h.Old.Of(v.maskedOld), h.New.Of(v.maskedNew)
		m.Diff = append(m.Diff, fmt.Sprintf("@@ -%d,%d +%d,%d @@", h.Old.From, len(old), h.New.From, len(now)))
		for _, line := range old {
			m.Diff = append(m.Diff, "-"+line)
			m.After = cmp.Or(m.After, strings.TrimSpace(line))
		}
		for _, line := range now {
			m.Diff = append(m.Diff, "+"+line)
			m.Before = cmp.Or(m.Before, strings.TrimSpace(line))
		}
	}
	if left := len(m.Diff) - most; left > 0 {
		m.Diff = append(m.Diff[:most:most], fmt.Sprintf("@@ %d more lines @@", left))
	}
}
