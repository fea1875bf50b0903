package diff

import (
	"errors"
	"iter"
	"strings"
	"unicode"
)

// A Change is what became of one file.
type Change struct {
	// Path and OldPath are within the snapshot. Path is empty if the file was deleted, and OldPath if it is new.
	Path, OldPath string
	// Shown is the path by which the user knows it.
	Shown string
	Hunks []Hunk
	// Old and New hold both versions if Whole is set. A patch alone has only its hunks.
	Old, New []string
	Whole    bool
	// Unseen, if not empty, says why bfcov cannot tell what changed.
	Unseen string
}

// A Hunk is a run of lines that gave way to another. Either may be empty.
type Hunk struct {
	// OldStart and NewStart number the first line of each run, or the line after an empty one.
	OldStart, NewStart int
	Removed, Added     []string
}

// Changes are all that a pull request does.
type Changes struct {
	Files []Change
	// Others holds the changed files that Batfish does not read, though they are in the snapshot's
	// folder or look like a device's.
	Others []string
	// Exclusions is set if the exclusions in a settings file may have changed.
	Exclusions bool
	Warnings   []string
}

func pathsOf(changes []Change) map[string]bool {
	paths := map[string]bool{}
	for _, change := range changes {
		paths[change.Path] = true
	}
	return paths
}

// removed yields the number and the text of each line that the hunk removes.
func (h Hunk) removed() iter.Seq2[int, string] { return numbered(h.OldStart, h.Removed) }

// added is the same for those that it adds.
func (h Hunk) added() iter.Seq2[int, string] { return numbered(h.NewStart, h.Added) }

func numbered(first int, lines []string) iter.Seq2[int, string] {
	return func(yield func(int, string) bool) {
		for i, text := range lines {
			if !yield(first+i, text) {
				return
			}
		}
	}
}

// kept yields the old and the new number of each line that no hunk touches.
func (c *Change) kept() iter.Seq2[int, int] {
	return func(yield func(was, is int) bool) {
		was, is := 1, 1
		runTo := func(end int) bool {
			for is < end && was <= len(c.Old) {
				if !yield(was, is) {
					return false
				}
				was++
				is++
			}
			return true
		}
		for _, h := range c.Hunks {
			if !runTo(h.NewStart) {
				return
			}
			was += len(h.Removed)
			is += len(h.Added)
		}
		runTo(len(c.New) + 1)
	}
}

var errOtherText = errors.New("the file does not have the lines that the patch adds")

// setText completes a patch's change from the new version of its file.
func (c *Change) setText(lines []string) error {
	var old []string
	next := 1
	for _, h := range c.Hunks {
		end := h.NewStart + len(h.Added)
		if h.NewStart < next || end > len(lines)+1 {
			return errOtherText
		}
		for line, text := range h.added() {
			if essence(text) != essence(lines[line-1]) {
				return errOtherText
			}
		}
		old = append(old, lines[next-1:h.NewStart-1]...)
		if len(old)+1 != h.OldStart {
			return errOtherText
		}
		old = append(old, h.Removed...)
		next = end
	}
	c.Old = append(old, lines[next-1:]...)
	c.New = lines
	c.Whole = true
	return nil
}

// essence is what is left of a line however its patch was saved.
func essence(line string) string {
	return strings.Map(func(r rune) rune {
		if r <= ' ' || r > unicode.MaxASCII {
			return -1
		}
		return r
	}, line)
}
