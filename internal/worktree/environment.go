package worktree

// This file keeps git and the variables from leading a command back to the user's files.

import (
	"bytes"
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

var (
	// ofRepository matches the variables that a git hook gets.
	ofRepository = regexp.MustCompile(`^GIT_(DIR|WORK_TREE|INDEX_FILE|COMMON_DIR|OBJECT_DIRECTORY|PREFIX)=`)
	// ofMachine holds the variables that are about installed programs, wherever those are.
	ofMachine = []string{"PATH", "HOME", "TMPDIR", "VIRTUAL_ENV", "CONDA_PREFIX"}
)

// Environ returns this process's variables, with each path into the tree turned to the copy.
func (c *Copy) Environ() (variables []string) {
	for _, variable := range slices.DeleteFunc(os.Environ(), ofRepository.MatchString) {
		name, value, _ := strings.Cut(variable, "=")
		parts := strings.Split(value, string(os.PathListSeparator))
		for i, part := range parts {
			if !slices.Contains(ofMachine, name) {
				parts[i] = c.turned(part)
			}
		}
		variables = append(variables, name+"="+strings.Join(parts, string(os.PathListSeparator)))
	}
	return variables
}

func (c *Copy) turned(text string) string {
	if !filepath.IsAbs(text) {
		return text
	}
	real, _ := filepath.EvalSymlinks(text) // a file to be written is not there yet
	for _, candidate := range []string{text, real} {
		if inside, err := filepath.Rel(c.tree.top, candidate); err == nil && filepath.IsLocal(inside) {
			return filepath.Join(c.Dir, inside)
		}
	}
	return text
}

// borrowHistory gives the copy a repository of its own, which only reads the objects of the user's.
func (c *Copy) borrowHistory(ctx context.Context) error {
	_, noGit := exec.LookPath("git")
	if _, err := os.Lstat(filepath.Join(c.tree.top, ".git")); err != nil || noGit != nil {
		return nil
	}
	steps := [][]string{
		{"-c", "clone.defaultRemoteName=origin", "clone", "--quiet", "--mirror", "--shared", "--", c.tree.top, ".git"},
		{"config", "core.bare", "false"},
		{"config", "--remove-section", "remote.origin"},
		{"reset", "--quiet"},
	}
	for _, args := range steps {
		git := exec.CommandContext(ctx, "git", args...)
		git.Dir = c.Dir
		git.Env = c.Environ()
		if output, err := git.CombinedOutput(); err != nil {
			return fmt.Errorf("git cannot copy the repository: %w: %s", err, bytes.TrimSpace(output))
		}
	}
	return nil
}
