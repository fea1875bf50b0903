package main

// These tests are about the flags and the exit status of diff. internal/diff tests each verdict.

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"bfcov/internal/scenario"
)

const (
	r1            = "net/configs/r1.cfg"
	testedRoute   = "ip route 10.1.0.0 255.255.0.0 Null0\n"
	untestedRoute = "ip route 10.2.0.0 255.255.0.0 Null0\n"
	typo          = "routemap TYPO permit 10\n"
)

// changeGate returns the arguments that demand a test for every line changed since main.
func changeGate(more ...string) []string {
	return append([]string{"diff", "--git", "main", "--fail-under-changed", "100"}, more...)
}

// patchGate is changeGate by a patch.
func patchGate(t *testing.T, more ...string) []string {
	t.Helper()
	patch := writeText(t, "change.patch", git(t, "diff", "main"))
	return append([]string{"diff", "--patch", patch, "--fail-under-changed", "100"}, more...)
}

func write(t *testing.T, path, text string) {
	t.Helper()
	scenario.Must(t, os.MkdirAll(filepath.Dir(path), 0o755))
	scenario.Must(t, os.WriteFile(path, []byte(text), 0o644))
}

func layOut(t *testing.T, name string) {
	t.Helper()
	scenario.Must(t, os.RemoveAll("net"))
	scenario.Must(t, os.CopyFS("net", os.DirFS(scenario.Load(t, name).Dir(t))))
}

func edit(t *testing.T, path, old, replacement string) {
	t.Helper()
	text := readText(t, path)
	contains(t, text, old)
	write(t, path, strings.Replace(text, old, replacement, 1))
}

// changed makes a repository with a scenario in its folder net and a report of it. Its branch main
// has the files as before leaves them.
func changed(t *testing.T, name string, before func(), reportFlags ...string) {
	t.Helper()
	t.Chdir(t.TempDir())
	git(t, "init", "-q", "--initial-branch=main")
	write(t, ".gitignore", "bfcov-report\n")
	layOut(t, name)
	before()
	git(t, "add", "-A")
	git(t, "commit", "-qm", "before")
	git(t, "checkout", "-qb", "change")
	layOut(t, name)
	bfcov(t, 0, append([]string{"report", "--replay", scenario.Load(t, name).Recording()}, reportFlags...)...)
}

// added makes a repository whose change adds a line to r1.
func added(t *testing.T, line string) {
	t.Helper()
	changed(t, "change-gate", func() { edit(t, r1, line, "") })
}

// baselineOf returns the folder of a report on a scenario.
func baselineOf(t *testing.T, name string) string {
	t.Helper()
	args, out := replay(t, name)
	bfcov(t, 0, args...)
	return out
}

func TestOnlyTestedAndHarmlessLinesMeetTheGate(t *testing.T) {
	for line, c := range map[string]struct {
		status int
		want   string
	}{
		testedRoute:      {0, "100.0% covered** (1 of 1"},
		"! A comment.\n": {0, "it is a comment"},
		untestedRoute:    {2, "r1.cfg:14` | `static-route 10.2.0.0/16 Null0` | uncovered"},
		typo:             {2, "r1.cfg:16` | `Batfish does not recognise it"},
	} {
		added(t, line)
		bfcov(t, 0, "diff", "--git", "main")
		for _, args := range [][]string{changeGate(), patchGate(t)} {
			stdout, _ := bfcov(t, c.status, args...)
			contains(t, stdout, c.want)
		}

		withNoCheckout := patchGate(t, "--path-prefix", "wrong")
		scenario.Must(t, os.RemoveAll("net"))
		_, stderr := bfcov(t, c.status, withNoCheckout...)
		contains(t, stderr, "the report's files are not here")
	}
}

func TestAFileThatTheReportLacksMissesTheGate(t *testing.T) {
	added(t, testedRoute)
	write(t, "net/configs/r2.cfg", "hostname r2\n")
	for _, args := range [][]string{changeGate(), {"diff", "--git", "main", "--strict"}} {
		stdout, stderr := bfcov(t, 2, args...)
		contains(t, stdout, "`net/configs/r2.cfg` | `the report does not have it")
		contains(t, stderr, "1 change could not be judged")
	}
}

func TestTheSnapshotIsFoundOrTheGateSaysSo(t *testing.T) {
	added(t, untestedRoute)
	_, stderr := bfcov(t, 1, changeGate("--path-prefix", "network")...)
	contains(t, stderr, "path-prefix is network, but the report's files are in net")

	t.Chdir("net")
	stdout, _ := bfcov(t, 2, changeGate("../bfcov-report", "--path-prefix=.")...)
	contains(t, stdout, "net/configs/r1.cfg:14")

	t.Chdir("..")
	scenario.Must(t, os.RemoveAll("net"))
	_, stderr = bfcov(t, 1, changeGate()...)
	contains(t, stderr, "none of the report's files is in this repository")
}

func TestExclusionsInTheSettings(t *testing.T) {
	const exclusions = "exclude-names:\n  - 10.2.0.0/16\nexclude-files: hosts/*\n"
	withSettings := func(settings string) func() {
		return func() {
			edit(t, r1, untestedRoute, "")
			edit(t, "net/hosts/server.json", "10.0.0.9", "10.0.0.8")
			write(t, "bfcov.yaml", settings)
		}
	}
	changed(t, "change-gate", withSettings(exclusions+"fail-under: 1\n"))
	write(t, "bfcov.yaml", exclusions)
	bfcov(t, 0, changeGate()...)

	changed(t, "change-gate", withSettings("exclude-files: hosts/*\n"), "--exclude-names=10.2.0.0/16")
	write(t, "bfcov.yaml", exclusions)
	stdout, stderr := bfcov(t, 2, changeGate()...)
	contains(t, stdout, "r1.cfg:14` | `the same change excludes it")
	contains(t, stderr, "1 line newly excluded")
}

func TestAnIncompleteReportMeetsNoGate(t *testing.T) {
	added(t, testedRoute)
	edit(t, "bfcov-report/coverage.json", `"incomplete": false`, `"incomplete": true`)
	bfcov(t, 0, "diff", "--git", "main")
	merge := []string{"merge", "bfcov-report", "--out", t.TempDir()}
	bfcov(t, 0, merge...)
	for _, args := range [][]string{
		changeGate(),
		slices.Concat(merge, []string{"--fail-under=1"}),
		slices.Concat(merge, []string{"--fail-under-type=acl-entry=1"}),
	} {
		_, stderr := bfcov(t, 2, args...)
		contains(t, stderr, "the report is incomplete")
	}
}

func TestRemovedLinesMeetAGateOnlyByABaseline(t *testing.T) {
	baseline := baselineOf(t, "change-gate")
	changed(t, "change-gate-later", func() {
		write(t, r1, string(scenario.Load(t, "change-gate").Files["configs/r1.cfg"]))
	})
	stdout, _ := bfcov(t, 2, changeGate("--baseline", baseline)...)
	contains(t, stdout, "(1 of 2")
	bfcov(t, 0, "diff", "--git", "main", "--fail-under-changed", "50", "--baseline", baseline)

	stdout, _ = bfcov(t, 2, "diff", "--git", "main", "--fail-under-changed", "50")
	contains(t, stdout, "3 changes not judged")
	stdout, _ = bfcov(t, 2, "diff", "--git", "main", "--fail-under-changed", "50", "--baseline", "bfcov-report")
	contains(t, stdout, "the baseline is not of the file as it was")
}

func TestABaselineAloneIsCheckedToo(t *testing.T) {
	unrelated := baselineOf(t, "sonic")
	baseline := baselineOf(t, "change-gate")
	changed(t, "change-gate", func() {})
	bfcov(t, 0, "diff", "--baseline", baseline, "--fail-on-loss")
	_, stderr := bfcov(t, 1, "diff", "--baseline", unrelated, "--fail-on-loss")
	contains(t, stderr, "the baseline is of another network")

	write(t, "net/configs/r2.cfg", "hostname r2\n")
	_, stderr = bfcov(t, 1, "diff", "--baseline", baseline, "--fail-on-loss")
	contains(t, stderr, "the report does not have net/configs/r2.cfg")
	scenario.Must(t, os.Remove("net/configs/r2.cfg"))

	edit(t, r1, untestedRoute, "")
	_, stderr = bfcov(t, 1, "diff", "--baseline", baseline, "--fail-on-loss")
	contains(t, stderr, "another version of net/configs/r1.cfg")
	_, stderr = bfcov(t, 0, "diff", "--baseline", baseline)
	contains(t, stderr, "warning: the report is of another version")
}

func TestAReportOfTheFirstReleaseStillGates(t *testing.T) {
	old, err := filepath.Abs("testdata/version1/coverage.json")
	scenario.Must(t, err)
	pullRequest(t)
	stdout, _ := bfcov(t, 0, "diff", old, "--git", "HEAD", "--fail-under-changed", "50")
	contains(t, stdout, "(1 of 2", "it is a management setting")
}
