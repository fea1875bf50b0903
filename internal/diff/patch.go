package diff

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"path"
	"regexp"
	"slices"
	"strings"

	"github.com/bluekeyes/go-gitdiff/gitdiff"

	"bfcov/internal/textfile"
)

// A Patch is a unified diff.
type Patch []patchedFile

// A patchedFile is what a patch does to one file, by the names that it gives.
type patchedFile struct {
	// path is empty if the file is deleted, and oldPath if it is new.
	path, oldPath string
	hunks         []Hunk
	// binary is set if the patch does not show the lines, and link if they are a symbolic link's.
	binary, link bool
}

// name is the file's new name, or its old one if it is deleted.
func (f patchedFile) name() string { return cmp.Or(f.path, f.oldPath) }

var (
	// spacedHeader matches a header that has lost the tab before its date.
	spacedHeader = regexp.MustCompile(`(?m)^((?:---|\+\+\+) .*?) +(\d{4}-\d\d-\d\d \d\d:)`)
	// unshown matches what diff -r says of a file in place of its lines.
	unshown = regexp.MustCompile(`(?m)^(?:Only in (.+): (.+)|(?:Binary files|Files) (?:.+) and (.+) differ)$`)
	// quotation is how the parser's errors quote a line, which may hold a secret.
	quotation = regexp.MustCompile(`["'].*`)
)

// ReadPatch reads a unified diff, however it was saved.
func ReadPatch(data []byte) (Patch, error) {
	text := textfile.Decode(data)
	if strings.TrimSpace(text) == "" {
		return nil, nil
	}
	text = strings.TrimSuffix(text, "\n") + "\n"
	return parse(spacedHeader.ReplaceAllString(text, "$1\t$2"))
}

func parse(text string) (Patch, error) {
	files, _, err := gitdiff.Parse(strings.NewReader(text))
	if err != nil {
		return nil, withoutQuotation(err)
	}
	var patch Patch
	seen := map[string]bool{}
	for _, file := range files {
		patched := patchedFileOf(file)
		if patched.path != "" && seen[patched.path] {
			return nil, fmt.Errorf("it changes %s more than once; give one diff, not a series", patched.path)
		}
		seen[patched.path] = true
		patch = append(patch, patched)
	}
	for _, match := range unshown.FindAllStringSubmatch(text, -1) {
		name := cleanName(path.Join(match[1], match[2], match[3]))
		known := seen[name] || seen[strings.TrimPrefix(name, "b/")]
		if !known && name != "/dev/null" {
			patch = append(patch, patchedFile{path: name, oldPath: name, binary: true})
		}
	}
	if len(patch) == 0 && text != "" {
		return nil, errors.New("it is not a unified diff")
	}
	return patch, nil
}

func withoutQuotation(err error) error {
	message := strings.TrimPrefix(err.Error(), "gitdiff: ")
	message = quotation.ReplaceAllString(message, "")
	return errors.New(strings.TrimRight(message, ": "))
}

func patchedFileOf(file *gitdiff.File) patchedFile {
	patched := patchedFile{
		path:    cleanName(file.NewName),
		oldPath: cleanName(file.OldName),
		binary:  file.IsBinary,
		link:    isLink(file.OldMode) || isLink(file.NewMode),
	}
	// The lines that a copy takes over are new too, and are not shown.
	if file.IsCopy {
		patched.oldPath = ""
		patched.binary = true
	}
	for _, fragment := range file.TextFragments {
		patched.hunks = append(patched.hunks, hunksOf(fragment)...)
	}
	return patched
}

// isLink takes a mode as git writes it, which is not as Go does.
func isLink(mode fs.FileMode) bool {
	const typeBits, link = 0o170000, 0o120000
	return mode&typeBits == link
}

func cleanName(name string) string { return strings.ReplaceAll(strings.TrimSpace(name), `\`, "/") }

// hunksOf splits a fragment at its lines of context.
func hunksOf(fragment *gitdiff.TextFragment) (hunks []Hunk) {
	was, is := int(fragment.OldPosition), int(fragment.NewPosition)
	// An empty range is given by the line before it.
	if fragment.OldLines == 0 {
		was++
	}
	if fragment.NewLines == 0 {
		is++
	}
	h := Hunk{OldStart: was, NewStart: is}
	flush := func() {
		was = h.OldStart + len(h.Removed)
		is = h.NewStart + len(h.Added)
		// Lines that differ only in how they end have not changed.
		if !slices.Equal(h.Removed, h.Added) {
			hunks = append(hunks, h)
		}
	}
	for _, line := range fragment.Lines {
		text := strings.TrimPrefix(strings.TrimSuffix(line.Line, "\n"), "\ufeff")
		switch line.Op {
		case gitdiff.OpAdd:
			h.Added = append(h.Added, text)
		case gitdiff.OpDelete:
			h.Removed = append(h.Removed, text)
		default:
			flush()
			h = Hunk{OldStart: was + 1, NewStart: is + 1}
		}
	}
	flush()
	return hunks
}
