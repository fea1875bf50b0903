package compat

import (
	"flag"
	"io/fs"
	"path/filepath"
	"strings"
	"testing"

	"bfcov/internal/scenario"
)

var (
	source  = flag.String("source", "", "folder with the source of a release for TestDescribeRelease")
	release = flag.String("release", "", "name under which to store its description")
)

// parts are the files of a release's description.
var parts = []struct {
	file     string
	describe func(tree, testing.TB) string
	broken   func(t testing.TB, release, today string) []string
}{
	{"go.txt", tree.goAPI, brokenGoAPI},
	{"flags.txt", tree.flags, brokenPromises},
	{"settings.txt", tree.settings, brokenPromises},
	{"routes.txt", tree.routes, brokenPromises},
	{"schema.txt", tree.schema, brokenPromises},
	{"printed.txt", tree.printed, brokenPromises},
}

func TestTheTreeKeepsThePromisesOfEveryRelease(t *testing.T) {
	releases, err := filepath.Glob(testdata("releases", "*"))
	if err != nil || len(releases) == 0 {
		t.Fatalf("no release is described: %v", err)
	}
	dependOnSource(t)
	today := build(t, scenario.Root())
	for _, part := range parts {
		t.Run(part.file, func(t *testing.T) {
			t.Parallel()
			description := part.describe(today, t)
			for _, dir := range releases {
				for _, broken := range part.broken(t, read(t, dir, part.file), description) {
					t.Errorf("since %s: %s", filepath.Base(dir), broken)
				}
			}
		})
	}
}

// dependOnSource lists the tree, since go test does not see what a subprocess reads, and would
// otherwise reuse a result from before a change.
func dependOnSource(t *testing.T) {
	root := scenario.Root()
	scenario.Must(t, filepath.WalkDir(root, func(path string, entry fs.DirEntry, err error) error {
		if err == nil && path != root && entry.IsDir() && strings.HasPrefix(entry.Name(), ".") {
			return fs.SkipDir
		}
		return err
	}))
}

func TestDescribeRelease(t *testing.T) {
	if *source == "" || *release == "" {
		t.Skip("scripts/describe-release runs this")
	}
	released := build(t, *source)
	for _, part := range parts {
		write(t, testdata("releases", *release, part.file), part.describe(released, t))
	}
}
