// Package compat holds the tree to what each release promised its users.
//
// Each folder in testdata/releases describes one release, and scripts/describe-release adds one.
// The tests describe today's tree in the same way, and compare. Additions pass.
// python/tests/test_promises.py does the same for the Python package.
package compat

import (
	"bytes"
	"context"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"bfcov/internal/scenario"
)

// promises are lines that must stay true. The exception is a demand, "X requires Y", which may be
// dropped, and may not be added to an X that a release had.
type promises []string

const requires = " requires "

func (p *promises) add(words ...string) { *p = append(*p, strings.Join(words, " ")) }

func (p promises) String() string {
	return strings.Join(slices.Compact(slices.Sorted(slices.Values(p))), "\n") + "\n"
}

func lines(text string) []string { return strings.Split(strings.TrimSpace(text), "\n") }

// brokenPromises compares the promises of a release with today's.
func brokenPromises(_ testing.TB, release, today string) (broken []string) {
	before := lines(release)
	now := lines(today)
	for _, line := range before {
		if !strings.Contains(line, requires) && !slices.Contains(now, line) {
			broken = append(broken, "no longer true: "+line)
		}
	}
	for _, line := range now {
		subject, _, isDemand := strings.Cut(line, requires)
		if isDemand && slices.Contains(before, subject) && !slices.Contains(before, line) {
			broken = append(broken, "newly true: "+line)
		}
	}
	return broken
}

// A tree is the source of bfcov at some commit, and the binary that it builds.
type tree struct{ dir, binary string }

func build(t testing.TB, dir string) tree {
	t.Helper()
	binary := filepath.Join(t.TempDir(), "bfcov")
	goTool(t, dir, "build", "-buildvcs=false", "-o", binary, "./cmd/bfcov")
	return tree{dir, binary}
}

func goTool(t testing.TB, dir string, args ...string) string {
	t.Helper()
	var complaints bytes.Buffer
	cmd := exec.CommandContext(t.Context(), "go", args...)
	cmd.Dir = dir
	cmd.Stderr = &complaints
	output, err := cmd.Output()
	if err != nil {
		t.Fatalf("go %s: %v\n%s", strings.Join(args, " "), err, &complaints)
	}
	return string(output)
}

// command prepares a run of the binary in an empty folder, with no variables but those given.
func (tr tree) command(t testing.TB, variables []string, args ...string) *exec.Cmd {
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	t.Cleanup(cancel)
	cmd := exec.CommandContext(ctx, tr.binary, args...)
	cmd.Dir = t.TempDir()
	cmd.Env = append([]string{}, variables...)
	return cmd
}

// output returns what a run prints, which must succeed.
func (tr tree) output(t testing.TB, args ...string) string {
	t.Helper()
	output, err := tr.command(t, nil, args...).Output()
	if err != nil {
		t.Fatalf("bfcov %s: %v", strings.Join(args, " "), err)
	}
	return string(output)
}

// complaints returns all that a run prints, which is meant to fail.
func (tr tree) complaints(t testing.TB, variables []string, args ...string) string {
	output, _ := tr.command(t, variables, args...).CombinedOutput()
	return string(output)
}

func testdata(path ...string) string {
	return scenario.Root("internal", "compat", "testdata", filepath.Join(path...))
}

func read(t testing.TB, path ...string) string {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(path...))
	scenario.Must(t, err)
	return string(data)
}

func write(t testing.TB, path, text string) {
	t.Helper()
	scenario.Must(t, os.MkdirAll(filepath.Dir(path), 0o755))
	scenario.Must(t, os.WriteFile(path, []byte(text), 0o644))
}
