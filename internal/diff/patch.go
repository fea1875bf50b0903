package diff

import (
	"errors"
	"fmt"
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
	return parse(spacedHeader.ReplaceAllString(strings.TrimSuffix(text, "\n")+"\n", "$1\t$2"))
}

func parse(text string) (Patch, error) {
	files, _, err := gitdiff.Parse(strings.NewReader(text))
	if err != nil {
		return nil, errors.New(strings.TrimRight(quotation.ReplaceAllString(strings.TrimPrefix(err.Error(), "gitdiff: "), ""), ": "))
	}
	var patch Patch
	seen := map[string]bool{}
	for _, file := range files {
		const typeBits, link = 0o170000, 0o120000
		patched := patchedFile{path: cleanName(file.NewName), oldPath: cleanName(file.OldName), binary: file.IsBinary}
		patched.link = file.OldMode&typeBits == link || file.NewMode&typeBits == link
		if file.IsCopy {
			patched.oldPath, patched.binary = "", true // the lines that it copies are new too, and are not shown
		}
		if patched.path != "" && seen[patched.path] {
			return nil, fmt.Errorf("it changes %s more than once; give one diff, not a series", patched.path)
		}
		seen[patched.path] = true
		for _, fragment := range file.TextFragments {
			patched.hunks = append(patched.hunks, hunksOf(fragment)...)
		}
		patch = append(patch, patched)
	}
	for _, match := range unshown.FindAllStringSubmatch(text, -1) {
		name := cleanName(path.Join(match[1], match[2], match[3]))
		if !seen[name] && !seen[strings.TrimPrefix(name, "b/")] && name != "/dev/null" {
			patch = append(patch, patchedFile{path: name, oldPath: name, binary: true})
		}
	}
	if len(patch) == 0 && text != "" {
		return nil, errors.New("it is not a unified diff")
	}
	return patch, nil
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
		was, is = h.OldStart+len(h.Removed), h.NewStart+len(h.Added)
		// Lines that differ only in how they end have not changed.
		if !slices.Equal(h.Removed, h.Added) {
			hunks = append(hunks, h)
		}
	}
	for _, line := range fragment.Lines {
		switch text := strings.TrimPrefix(strings.TrimSuffix(line.Line, "\n"), "\ufeff"); line.Op {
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
