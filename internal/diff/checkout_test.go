package diff

import (
	"errors"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"bfcov/internal/report"
	"bfcov/internal/scenario"
)

// twoDevices is a report of two files, each of which holds its name.
func twoDevices(prefix string) *report.Report {
	doc := &report.Document{}
	for _, name := range []string{"a", "b"} {
		doc.Files = append(doc.Files, report.File{Path: "configs/" + name, SHA256: report.Digest([]string{name})})
	}
	return &report.Report{Document: doc, PathPrefix: prefix}
}

type files map[string]string

// find looks for twoDevices in a new repository.
func find(t *testing.T, tree files, from, prefix string) (*Checkout, error) {
	t.Helper()
	t.Chdir(t.TempDir())
	write(t, ".git", "")
	for path, text := range tree {
		write(t, path, text)
	}
	scenario.Must(t, os.MkdirAll(from, 0o755))
	t.Chdir(from)
	return Find(twoDevices(prefix))
}

func rootsOf(c *Checkout) (roots []string) {
	for _, s := range c.snapshots {
		roots = append(roots, s.root)
	}
	return roots
}

func TestFindChoosesTheFoldersMostLikeTheReport(t *testing.T) {
	for name, c := range map[string]struct {
		tree         files
		from, prefix string
		want         []string
	}{
		"none":              {files{"x/configs/c": "c"}, ".", "", nil},
		"none at a prefix":  {files{"x/configs/c": "c"}, ".", "x", nil},
		"a folder, no file": {files{"x/configs/a/c": "c"}, ".", "", nil},
		"the top":           {files{"configs/a": "a", "sonic_configs/c": ""}, "tests", "", []string{"."}},
		"another version":   {files{"x/configs/a": "edited"}, ".", "", []string{"x"}},
		"alike before other": {
			files{"x/configs/a": "edited", "x/configs/b": "edited", "y/configs/a": "a", "z/configs/a": ""},
			".", "", []string{"y"},
		},
		"other before missing": {
			files{"x/configs/a": "a", "y/configs/a": "a", "y/configs/b": "edited"}, ".", "", []string{"y"},
		},
		"copies, the shallowest first": {
			files{"a/x/configs/a": "a", "y/configs/a": "a"}, ".", "", []string{"y", "a/x"},
		},
		"not among packages": {
			files{"node_modules/configs/a": "a", "site-packages/configs/a": "a", "x/.git/configs/a": "a"}, ".", "", nil,
		},
		"the prefix before a better copy": {
			files{"x/configs/a": "edited", "y/x/configs/a": "a"}, ".", "x", []string{"x"},
		},
		"a prefix from a folder above": {
			files{"a/x/configs/a": "edited", "y/x/configs/a": "a"}, "a/b/c", "x", []string{"a/x"},
		},
		"a prefix from the top": {
			files{"x/configs/a": "edited", "y/x/configs/a": "a"}, "a/b", "x", []string{"x"},
		},
		"a prefix that is the path's end": {
			files{"a/x/configs/a": "a", "ax/configs/a": "a"}, ".", "./x/", []string{"a/x"},
		},
	} {
		t.Run(name, func(t *testing.T) {
			checkout, err := find(t, c.tree, c.from, c.prefix)
			scenario.Must(t, err)
			same(t, rootsOf(checkout), c.want...)
			if checkout.Found() != (c.want != nil) {
				t.Errorf("found is %v", checkout.Found())
			}
		})
	}
}

func TestAWrongPrefixIsNamedWithTheRightOne(t *testing.T) {
	_, err := find(t, files{"net/configs/a": "a"}, ".", "network")
	failsWith(t, err, "path-prefix is network, but the report's files are in net")
}

func TestWithNoRepositoryOnlyTheCurrentFolderIsSearched(t *testing.T) {
	t.Chdir(t.TempDir())
	write(t, "there/configs/a", "a")
	write(t, "here/net/configs/a", "a")
	t.Chdir("here")
	c, err := Find(twoDevices(""))
	scenario.Must(t, err)
	same(t, rootsOf(c), "net")
}

func TestTheSnapshotIsFoundFromAnyFolder(t *testing.T) {
	p := changed(t, was(r1, untestedRoute, ""))
	top, err := os.Getwd()
	scenario.Must(t, err)
	linkToTop := filepath.Join(t.TempDir(), "link")
	scenario.Must(t, os.Symlink(top, linkToTop))
	write(t, "tests/test_it.py", "")
	for _, c := range []struct{ folder, prefix string }{
		{".", "net"}, {".", "./net/"}, {".", filepath.Join(top, "net")}, {".", filepath.Join(linkToTop, "net")},
		{"tests", ""}, {"net/configs", ""}, {"net/hosts", "net"}, {"net", "."},
	} {
		t.Chdir(filepath.Join(linkToTop, c.folder))
		p.now.PathPrefix = c.prefix
		wantRulings(t, p.byGit(), addsUntestedRoute)
	}
}

func TestAnEditedFileMakesTheReportStale(t *testing.T) {
	c, err := find(t, files{"net/configs/a": "a", "net/configs/b": "edited"}, ".", "")
	scenario.Must(t, err)
	failsWith(t, c.Stale(), "the report is of another version of net/configs/b; run the tests")
}

func TestStraysAreTheDevicesThatOnlyOneSideHas(t *testing.T) {
	c, err := find(t, files{
		"net/configs/a":        "a",
		"net/configs/stray":    "hostname stray",
		"net/configs/changed":  "hostname changed",
		"net/configs/unparsed": "gibberish",
		"net/configs/comments": "! Nothing.\n\n",
		"net/hosts/h.json":     `{"hostname": "h"}`,
	}, ".", "")
	scenario.Must(t, err)
	c.report.Gaps = []report.Gap{{Kind: "file", Subject: "configs/unparsed"}}
	strays, err := c.Strays([]Change{{Path: "configs/changed"}})
	scenario.Must(t, err)
	scenario.Must(t, c.Stale())
	same(t, strays, "the report has configs/b, and net does not", "the report does not have net/configs/stray")
}

func TestInputSuffix(t *testing.T) {
	for path, want := range map[string]string{
		"configs/a":                  "configs/a",
		"net/configs/hosts/a":        "configs/hosts/a",
		"net/sonic_configs/a/b.json": "sonic_configs/a/b.json",
		"net/batfish/layer1.json":    "batfish/layer1.json",
		"net/node_blacklist":         "node_blacklist",
		"net/batfish/test_it.py":     "",
		"net/configs/.a.swp":         "",
		"net/configs":                "",
		"net/notes/a":                "",
		"":                           "",
	} {
		if got := inputSuffix(path); got != want {
			t.Errorf("%q: got %q, want %q", path, got, want)
		}
	}
}

func TestListingInputsEndsOnALoopOrAFailure(t *testing.T) {
	wide := func(folders int) error {
		_, err := listInputs(func(file string) ([]string, bool, error) {
			switch file {
			case "configs":
				return slices.Repeat([]string{"link"}, folders-1), false, nil
			case "configs/link":
				return []string{"a"}, false, nil
			}
			return nil, false, nil
		})
		return err
	}
	scenario.Must(t, wide(100_000))
	failsWith(t, wide(100_001), "more than 100000 folders; do its symbolic links form a loop?")

	_, err := listInputs(func(string) ([]string, bool, error) { return nil, false, os.ErrPermission })
	if !errors.Is(err, os.ErrPermission) {
		t.Errorf("got %v", err)
	}
}
