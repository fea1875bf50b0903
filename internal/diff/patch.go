package diff

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"os/exec"
	"regexp"
	"strings"

	"github.com/bluekeyes/go-gitdiff/gitdiff"

	"bfcov/internal/textfile"
)

// A Change is what a patch does to one file.
type Change struct {
	Path string
	// Added holds line numbers in the new version.
	Added   []int
	Removed int
	Deleted bool
	// Binary is set if the patch does not show the lines.
	Binary bool
}

// spacedHeader matches a header that has lost the tab before its date.
var spacedHeader = regexp.MustCompile(`(?m)^((?:---|\+\+\+) .*?) +(\d{4}-\d\d-\d\d \d\d:)`)

// ReadPatch reads a unified diff, however it was saved.
func ReadPatch(data []byte) ([]Change, error) {
	text := textfile.Decode(data)
	if strings.TrimSpace(text) == "" {
		return nil, nil
	}
	return parse(spacedHeader.ReplaceAllString(strings.TrimSuffix(text, "\n")+"\n", "$1\t$2"))
}

func parse(patch string) ([]Change, error) {
	files, _, err := gitdiff.Parse(strings.NewReader(patch))
	if err != nil {
		return nil, errors.New(strings.TrimPrefix(err.Error(), "gitdiff: "))
	} else if len(files) == 0 && patch != "" {
		return nil, errors.New("it is not a unified diff")
	}
	var changes []Change
	seen := map[string]bool{}
	for _, file := range files {
		change := Change{Path: strings.ReplaceAll(strings.TrimSpace(cmp.Or(file.NewName, file.OldName)), `\`, "/"), Deleted: file.IsDelete, Binary: file.IsBinary}
		if seen[change.Path] {
			return nil, fmt.Errorf("it changes %s more than once; give one diff, not a series", change.Path)
		}
		seen[change.Path] = true
		for _, fragment := range file.TextFragments {
			change.Removed += int(fragment.LinesDeleted)
			number := int(fragment.NewPosition)
			for _, line := range fragment.Lines {
				if line.Op == gitdiff.OpAdd {
					change.Added = append(change.Added, number)
				}
				if line.New() {
					number++
				}
			}
		}
		changes = append(changes, change)
	}
	return changes, nil
}

// FromGit returns what has changed in the current folder since its history left a ref.
func FromGit(ctx context.Context, ref string) ([]Change, error) {
	if strings.HasPrefix(ref, "-") {
		return nil, fmt.Errorf("%q is not a git ref", ref)
	}
	var stderr bytes.Buffer
	cmd := exec.CommandContext(ctx, "git", "diff", "--merge-base", "--relative", "--unified=0", "--text", "--ignore-cr-at-eol", "--find-renames",
		"--no-color", "--no-ext-diff", "--no-textconv", "--src-prefix=a/", "--dst-prefix=b/", ref, "--")
	cmd.Stderr = &stderr
	patch, err := cmd.Output()
	if err != nil {
		cause, _, _ := strings.Cut(stderr.String(), "\n")
		return nil, fmt.Errorf("git cannot compare with %s: %s", ref, cmp.Or(cause, err.Error()))
	}
	return parse(string(patch))
}
