package main

import (
	"os"
	"os/exec"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"bfcov/internal/scenario"
)

func git(t *testing.T, args ...string) string {
	t.Helper()
	author := []string{"-c", "user.name=test", "-c", "user.email=test@example.com"}
	output, err := exec.Command("git", append(author, args...)...).CombinedOutput()
	if err != nil {
		t.Fatalf("%v: %s", err, output)
	}
	return string(output)
}

const edge = "net/configs/edge.cfg"

// pullRequest makes a repository whose working tree has the example, with a tested line, an
// untested one and a comment changed since HEAD.
func pullRequest(t *testing.T) {
	t.Helper()
	t.Chdir(t.TempDir())
	scenario.Must(t, os.CopyFS("net", os.DirFS(scenario.Root("examples", "campus", "snapshot"))))
	now := readText(t, edge)
	edit(t, edge, "eq telnet", "eq 2323")
	edit(t, edge, "permit icmp", "deny icmp")
	edit(t, edge, "hostname edge", "hostname old")
	git(t, "init", "-q")
	git(t, "add", ".")
	git(t, "commit", "-qm", "before")
	write(t, edge, now)
	bfcov(t, 0, "demo")
}

func TestDiffOfChangedLines(t *testing.T) {
	pullRequest(t)
	want, _ := bfcov(t, 0, "diff", "--git", "HEAD", "--fail-under-changed", "50")
	contains(t, want, "**Changed lines: 50.0% covered** (1 of 2")
	contains(t, want, "`acl-entry INTERNET-IN: 50 permit icmp any any` | uncovered")
	bfcov(t, 2, "diff", "--git", "HEAD", "--path-prefix", "net", "--fail-under-changed", "51")

	patch := git(t, "diff")
	encoder := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder()
	utf16, err := encoder.String(strings.ReplaceAll(patch, "\n", "\r\n"))
	scenario.Must(t, err)
	for _, saved := range []string{patch, "\ufeff" + patch, utf16, strings.TrimSuffix(patch, "\n")} {
		if got, _ := bfcov(t, 0, "diff", "--patch", writeText(t, "change.patch", saved)); got != want {
			t.Errorf("the patch gives\n%s\nand git\n%s", got, want)
		}
	}
	_, stderr := bfcov(t, 1, "diff", "--patch", writeText(t, "cut.patch", patch[:len(patch)-60]))
	contains(t, stderr, "cut.patch: line ")
	_, stderr = bfcov(t, 1, "diff", "--git", "no-such-branch")
	contains(t, stderr, "no-such-branch")
}

func TestDiffRefusesAStaleReport(t *testing.T) {
	pullRequest(t)
	write(t, edge, "! later\n"+readText(t, edge))
	_, stderr := bfcov(t, 1, "diff", "--git", "HEAD")
	contains(t, stderr, "another version of net/configs/edge.cfg")
}

func TestDiffFindsLostCoverage(t *testing.T) {
	whole := shard(t, 0, 1, 2, 3, 4)
	withoutTelnet := shard(t, 0, 1, 2, 3)
	stdout, _ := bfcov(t, 2, "diff", withoutTelnet, "--baseline", whole, "--fail-on-loss")
	contains(t, stdout, "(was 72.8%)", "**1 element lost coverage.**", "20 deny tcp any any eq telnet")
	stdout, _ = bfcov(t, 0, "diff", whole, "--baseline", withoutTelnet, "--fail-on-loss")
	contains(t, stdout, "No element lost coverage.")
}
