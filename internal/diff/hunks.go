package diff

// This file has git compare texts.

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
)

// findHunks has git compare the two texts of each change. They are decoded first, since git would
// count the lines of UTF-16 otherwise than an editor does.
func findHunks(ctx context.Context, changes []Change) error {
	dir, err := os.MkdirTemp("", "bfcov-diff-")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(dir) }()
	if err := writeVersions(dir, changes); err != nil {
		return err
	}
	patch, err := compareVersions(ctx, dir)
	if err != nil {
		return fmt.Errorf("git cannot compare the files: %w", err)
	}
	files, err := parse(string(patch))
	for _, file := range files {
		i, _ := strconv.Atoi(path.Base(file.name())) // the names are ours
		changes[i].Hunks = file.hunks
	}
	return err
}

// writeVersions fills the folders old and new. Each file is named by the index of its change.
func writeVersions(dir string, changes []Change) error {
	write := func(side string, i int, lines []string) error {
		text := strings.Join(slices.Concat(lines, []string{""}), "\n")
		return os.WriteFile(filepath.Join(dir, side, strconv.Itoa(i)), []byte(text), 0o600)
	}
	err := errors.Join(os.Mkdir(filepath.Join(dir, "old"), 0o700), os.Mkdir(filepath.Join(dir, "new"), 0o700))
	for i, change := range changes {
		err = errors.Join(err, write("old", i, change.Old), write("new", i, change.New))
	}
	return err
}

func compareVersions(ctx context.Context, dir string) (patch []byte, err error) {
	patch, err = git(ctx, dir, "diff", "--no-index", "--unified=0", "--text", "--no-renames",
		"--no-color", "--no-ext-diff", "--no-textconv", "--src-prefix=a/", "--dst-prefix=b/", "old", "new")
	// Status 1 says that there are differences.
	exit, hasStatus := errors.AsType[*exec.ExitError](err)
	otherStatus := hasStatus && exit.ExitCode() != 1
	if len(patch) == 0 || otherStatus {
		return patch, err
	}
	return patch, nil
}
