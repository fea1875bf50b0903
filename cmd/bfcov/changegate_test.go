package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"bfcov/internal/scenario"
)

const r1 = "net/configs/r1.cfg"

var changeGate = []string{"diff", "--git", "main", "--fail-under-changed", "100"}

func write(t *testing.T, path, text string) {
	t.Helper()
	scenario.Must(t, os.MkdirAll(filepath.Dir(path), 0o755))
	scenario.Must(t, os.WriteFile(path, []byte(text), 0o644))
}

func layOut(t *testing.T, name string) {
	t.Helper()
	scenario.Must(t, os.RemoveAll("net"))
	for path, data := range scenario.Load(t, name).Files {
		write(t, filepath.Join("net", path), string(data))
	}
}

func edit(t *testing.T, path, old, replacement string) {
	t.Helper()
	text := readText(t, path)
	if !strings.Contains(text, old) {
		t.Fatalf("%s has no %q", path, old)
	}
	write(t, path, strings.Replace(text, old, replacement, 1))
}

func commitAll(t *testing.T) {
	t.Helper()
	git(t, "add", "-A")
	git(t, "commit", "-qm", "a commit", "--allow-empty")
}

// changed makes a repository with a scenario in its folder net and a report of it. Its branch main
// has the files as before leaves them.
func changed(t *testing.T, name string, before func(t *testing.T), reportFlags ...string) {
	t.Helper()
	t.Chdir(t.TempDir())
	git(t, "init", "-q", "--initial-branch=main")
	write(t, ".gitignore", "bfcov-report\n")
	layOut(t, name)
	before(t)
	commitAll(t)
	git(t, "checkout", "-qb", "change")
	layOut(t, name)
	bfcov(t, 0, append([]string{"report", "--replay", scenario.Load(t, name).Recording()}, reportFlags...)...)
}

func was(path, is, before string) func(*testing.T) {
	return func(t *testing.T) { edit(t, path, is, before) }
}

func lacked(path string) func(*testing.T) {
	return func(t *testing.T) { scenario.Must(t, os.Remove(path)) }
}

func had(path, text string) func(*testing.T) {
	return func(t *testing.T) { write(t, path, text) }
}

const (
	testedRoute   = "ip route 10.1.0.0 255.255.0.0 Null0\n"
	untestedRoute = "ip route 10.2.0.0 255.255.0.0 Null0\n"
)

func TestEveryChangedLineGetsAVerdict(t *testing.T) {
	const juno, wall = "net/configs/juno.conf", "net/configs/wall.cfg"
	const deactivation = "deactivate routing-options static route 10.6.0.0/16\n"
	for name, c := range map[string]struct {
		before func(*testing.T)
		status int
		want   string
	}{
		"a tested line":           {was(r1, testedRoute, ""), 0, "100.0% covered** (1 of 1"},
		"a tested edit":           {was(r1, "10 deny tcp any any eq telnet", "10 permit ip any any"), 0, "100.0% covered** (1 of 1"},
		"a tested move":           {was(r1, testedRoute+untestedRoute, untestedRoute+testedRoute), -1, "Changed lines:"},
		"only spacing":            {was(r1, " 20 deny tcp", "   20  deny tcp"), 0, "only its spacing changed"},
		"a renamed list":          {was(r1, "extended OUTSIDE", "extended OLD-NAME"), 0, "(1 of 1"},
		"reformatted JSON":        {was("net/hosts/server.json", `{"hostname": `, "{\n  \"hostname\":"), 0, "only its spacing changed"},
		"a comment":               {was(r1, "! A comment.", "! Another."), 0, "it is a comment"},
		"a management setting":    {was(r1, "ntp server 192.0.2.123\n", "logging host 192.0.2.5\n"), 0, "it is a management setting"},
		"a banner":                {was(r1, "Keep out.", "Welcome."), 0, "it is a management setting"},
		"a firewall's logging":    {was(wall, "logging enable\n", ""), 0, "it is a management setting"},
		"IPv6":                    {was(r1, "ipv6 route 2001:db8::/32 Null0\n", ""), 0, "it is IPv6"},
		"within an old off":       {was(r1, "ip route 10.5.0.0 255.255.0.0 Null0\n", ""), 0, "it was excluded before this change"},
		"within an old ignore":    {was(r1, "10.9.9.9", "10.9.9.8"), 0, "it was excluded before this change"},
		"only a new ignore":       {was(r1, "! bfcov: ignore\n", ""), 0, "Newly excluded |\n|---|\n| `net/configs/r1.cfg:23-24`"},
		"a renamed file":          {func(t *testing.T) { scenario.Must(t, os.Rename(juno, "net/configs/old.conf")) }, 0, "No considered line"},
		"a file that is no input": {had("net/README.md", "Notes.\n"), 0, "net/README.md"},

		"an untested line":                    {was(r1, untestedRoute, ""), 2, "`net/configs/r1.cfg:14` | `static-route 10.2.0.0/16 Null0` | uncovered"},
		"another element's line in its place": {was(r1, testedRoute, " ip route 10.2.0.0 255.255.0.0 Null0\n"), 2, "r1.cfg:13 (removed)"},
		"entries under another list": {
			was(r1, "ip access-list extended OUTSIDE\n", "ip access-list extended OUTSIDE\nip access-list extended OTHER\n"), 2, "20 deny tcp any any eq 22` | uncovered",
		},
		"a typo":                 {was(r1, "routemap TYPO permit 10\n", ""), 2, "r1.cfg:16` | `Batfish does not recognise it"},
		"an unknown setting":     {was(r1, "ip cef load-sharing algorithm original\n", ""), 2, "r1.cfg:8` | `bfcov does not know what it does"},
		"a firewall's route":     {was(wall, "route outside 10.8.0.0 255.255.0.0 10.0.7.2\n", ""), 2, "wall.cfg:7` | `bfcov does not know what it does"},
		"a file that is new":     {lacked(r1), 2, "`static-route 10.2.0.0/16 Null0` | uncovered"},
		"a file that is unread":  {lacked("net/configs/notes.cfg"), 2, "notes.cfg` | `Batfish made no device of it"},
		"a host":                 {was("net/hosts/server.json", "10.0.0.9", "10.0.0.8"), 2, "server.json` | `bfcov judges only devices"},
		"a new off":              {was(r1, "! bfcov: off\nip route 10.4.0.0 255.255.0.0 Null0\n", ""), 2, "r1.cfg:26` | `the same change excludes it"},
		"a removed on":           {was(r1, "ip route 10.5.0.0 255.255.0.0 Null0\n", "! bfcov: on\n"), 2, "r1.cfg:27` | `the same change excludes it"},
		"a stolen ignore":        {was(r1, "interface Loopback9\n ip address 10.9.9.9 255.255.255.255\n", ""), 2, "the same change excludes it"},
		"a removed line":         {was(r1, " 30 permit", " 25 deny udp any any\n 30 permit"), 2, "r1.cfg:21 (removed)` | `it was removed"},
		"a line commented out":   {was(r1, "!ip route", "ip route"), 2, "r1.cfg:15 (removed)"},
		"a deactivation":         {was(juno, deactivation, ""), 2, "juno.conf:3 (removed)"},
		"a line put in a banner": {was(r1, "banner motd ^C\nKeep out.\n^C\n", "Keep out.\n"), 2, "r1.cfg:5 (removed)"},
		"a vendor's hint":        {was(r1, "! A comment.", "!RANCID-CONTENT-TYPE: arista"), 2, "it tells Batfish the vendor"},
		"a deleted file":         {had("net/configs/r2.cfg", "hostname r2\n"+untestedRoute), 2, "| Deleted |\n|---|\n| `net/configs/r2.cfg`"},
	} {
		t.Run(name, func(t *testing.T) {
			changed(t, "change-gate", c.before)
			if c.status < 0 { // git may take either line for the one that moved
				stdout, _ := bfcov(t, 0, "diff", "--git", "main")
				if contains(t, stdout, c.want); strings.Contains(stdout, "not judged") {
					t.Error(stdout)
				}
				return
			}
			uncommitted, _ := bfcov(t, c.status, changeGate...)
			contains(t, uncommitted, c.want)
			commitAll(t)
			patch := writeText(t, "change.patch", git(t, "diff", "main"))
			for _, args := range [][]string{changeGate, {"diff", "--patch", patch, "--fail-under-changed", "100"}} {
				if got, _ := bfcov(t, c.status, args...); got != uncommitted {
					t.Errorf("%s gives\n%s\nand before the commit\n%s", args[1], got, uncommitted)
				}
			}
		})
	}
}

func TestChangeInUTF16(t *testing.T) {
	changed(t, "change-gate", func(t *testing.T) {
		text, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String("version 15.2\r\nhostname wide\r\ninterface Loopback0\r\n ip address 10.7.7.7 255.255.255.255\r\n" + testedRoute)
		scenario.Must(t, err)
		write(t, "net/configs/wide.cfg", text)
	})
	stdout, _ := bfcov(t, 2, changeGate...)
	contains(t, stdout, "(0 of 1", "wide.cfg:6` | `static-route 10.7.0.0/16 Null0`")
}

func TestTheSnapshotIsFoundOrTheGateSaysSo(t *testing.T) {
	changed(t, "change-gate", was(r1, untestedRoute, ""))
	_, stderr := bfcov(t, 1, append(changeGate, "--path-prefix", "network")...)
	contains(t, stderr, "path-prefix is network, but the report's files are in net")
	absolute, err := filepath.Abs("net")
	scenario.Must(t, err)
	for _, prefix := range []string{"net", "./net/", absolute} {
		bfcov(t, 2, append(changeGate, "--path-prefix", prefix)...)
	}
	write(t, "tests/test_it.py", "")
	for folder, flags := range map[string][]string{"tests": nil, "net/configs": nil, "net/hosts": {"--path-prefix=net"}, "net": {"--path-prefix=."}} {
		t.Run(folder, func(t *testing.T) {
			t.Chdir(folder)
			stdout, _ := bfcov(t, 2, append(append(changeGate, filepath.Join(absolute, "../bfcov-report")), flags...)...)
			contains(t, stdout, "net/configs/r1.cfg:14")
		})
	}
	scenario.Must(t, os.RemoveAll("net"))
	_, stderr = bfcov(t, 1, changeGate...)
	contains(t, stderr, "none of the report's files is in this repository")
}

func TestChangeBehindASymbolicLink(t *testing.T) {
	for name, c := range map[string]struct{ link, target, file string }{
		"a file":   {r1, "devices/r1.txt", "devices/r1.txt"},
		"a folder": {"net/configs", "devices", "devices/r1.cfg"},
	} {
		t.Run(name, func(t *testing.T) {
			changed(t, "change-gate", func(*testing.T) {})
			scenario.Must(t, os.MkdirAll(filepath.Dir(c.target), 0o755))
			scenario.Must(t, os.Rename(c.link, c.target))
			scenario.Must(t, os.Symlink(strings.Repeat("../", strings.Count(c.link, "/"))+c.target, c.link))
			bfcov(t, 0, changeGate...)

			now := readText(t, c.file)
			edit(t, c.file, untestedRoute, "")
			commitAll(t)
			git(t, "branch", "-f", "main")
			write(t, c.file, now)
			stdout, _ := bfcov(t, 2, changeGate...)
			contains(t, stdout, "net/configs/r1.cfg:14")
			bfcov(t, 2, "diff", "--patch", writeText(t, "change.patch", git(t, "diff")), "--fail-under-changed", "100")
		})
	}
}

func TestFilesThatGitDoesNotSeeAreNotJudged(t *testing.T) {
	changed(t, "change-gate", func(t *testing.T) { write(t, ".gitignore", "bfcov-report\nr1.cfg\n") })
	stdout, _ := bfcov(t, 2, changeGate...)
	contains(t, stdout, "r1.cfg` | `git does not track it")
}

func TestAMovedSnapshotIsNotNew(t *testing.T) {
	changed(t, "change-gate", func(t *testing.T) {
		edit(t, r1, testedRoute, "")
		scenario.Must(t, os.Rename("net", "old"))
	})
	scenario.Must(t, os.RemoveAll("old"))
	commitAll(t)
	stdout, _ := bfcov(t, 0, changeGate...)
	contains(t, stdout, "(1 of 1")
}

func TestAnOldCopyDoesNotStandInForTheSnapshot(t *testing.T) {
	changed(t, "change-gate", func(t *testing.T) { scenario.Must(t, os.CopyFS("backup", os.DirFS("net"))) })
	edit(t, r1, untestedRoute, "")
	_, stderr := bfcov(t, 1, changeGate...)
	contains(t, stderr, "another version of net/configs/r1.cfg")
}

func TestExclusionsInTheSettings(t *testing.T) {
	const exclusion = "exclude-names:\n  - 10.2.0.0/16\nexclude-files: hosts/*\n"
	both := func(settings string) func(*testing.T) {
		return func(t *testing.T) {
			edit(t, r1, untestedRoute, "")
			edit(t, "net/hosts/server.json", "10.0.0.9", "10.0.0.8")
			write(t, "bfcov.yaml", settings)
		}
	}
	changed(t, "change-gate", both(exclusion+"fail-under: 1\n"))
	write(t, "bfcov.yaml", exclusion)
	bfcov(t, 0, changeGate...)

	changed(t, "change-gate", both("exclude-files: hosts/*\n"), "--exclude-names=10.2.0.0/16")
	write(t, "bfcov.yaml", exclusion)
	stdout, _ := bfcov(t, 2, changeGate...)
	contains(t, stdout, "r1.cfg:14` | `the same change excludes it")
}

func TestAnExclusionThatOnlyNowApplies(t *testing.T) {
	const renamed = "r1.cfg:17` | `the same change excludes it"
	changed(t, "change-gate", was(r1, "prefix-list OLD", "prefix-list LIVE"), "--exclude-names=OLD")
	stdout, _ := bfcov(t, 2, changeGate...)
	contains(t, stdout, renamed)

	args, baseline := replay(t, "change-gate-later")
	bfcov(t, 0, args...)
	changed(t, "change-gate", func(t *testing.T) { layOut(t, "change-gate-later") }, "--exclude-types=static-route")
	stdout, _ = bfcov(t, 2, append(changeGate, "--baseline", baseline)...)
	contains(t, stdout, "r1.cfg:13` | `the same change excludes it", "| Newly excluded |\n|---|\n| `net/configs/r1.cfg:13-14`")
}

func TestAPatchThatLeavesFilesOut(t *testing.T) {
	changed(t, "change-gate", func(t *testing.T) {
		edit(t, r1, testedRoute, "")
		lacked("net/configs/juno.conf")(t)
	})
	patch := git(t, "diff") + "Only in net: hosts\n"
	stdout, _ := bfcov(t, 2, "diff", "--patch", writeText(t, "change.patch", patch), "--fail-under-changed", "100")
	contains(t, stdout, "juno.conf` | `it is untracked", "net/hosts` | `the patch does not show")
}

func TestAnIncompleteReportMeetsNoGate(t *testing.T) {
	changed(t, "change-gate", was(r1, testedRoute, ""))
	edit(t, "bfcov-report/coverage.json", `"incomplete": false`, `"incomplete": true`)
	bfcov(t, 0, "diff", "--git", "main")
	merge := []string{"merge", "bfcov-report", "--out", t.TempDir()}
	bfcov(t, 0, merge...)
	for _, args := range [][]string{changeGate, append(merge, "--fail-under=1"), append(merge, "--fail-under-type=acl-entry=1")} {
		_, stderr := bfcov(t, 2, args...)
		contains(t, stderr, "the report is incomplete")
	}
}

func TestOnlyPassingTestsVouchForAChange(t *testing.T) {
	questions, err := scenario.Replay(t, scenario.Load(t, "change-gate").Recording()).Questions(t.Context(), nil)
	scenario.Must(t, err)
	for outcome, status := range map[string]int{"passed": 0, "failed": 2, "skipped": 2} {
		suite := `{"tests": [{"name": "routes", "outcome": "` + outcome + `", "questions": ["` + questions[0].Name + `"]}]}`
		changed(t, "change-gate", was(r1, testedRoute, ""), "--tests", writeText(t, "tests.json", suite))
		bfcov(t, status, changeGate...)
	}
}

func TestRemovedLinesAreJudgedByTheBaseline(t *testing.T) {
	args, baseline := replay(t, "change-gate")
	bfcov(t, 0, args...)
	changed(t, "change-gate-later", func(t *testing.T) {
		write(t, r1, string(scenario.Load(t, "change-gate").Files["configs/r1.cfg"]))
	})
	stdout, _ := bfcov(t, 2, append(changeGate, "--baseline", baseline)...)
	contains(t, stdout, "(1 of 2", "r1.cfg:20 (removed)` | `acl-entry OUTSIDE: 20 deny tcp any any eq 22` | uncovered", "r1.cfg:17 (removed)` | it was dead")
	bfcov(t, 0, "diff", "--git", "main", "--fail-under-changed", "50", "--baseline", baseline)

	stdout, _ = bfcov(t, 2, "diff", "--git", "main", "--fail-under-changed", "50")
	contains(t, stdout, "3 changes not judged", "r1.cfg:13,17,20 (removed)")
	stdout, _ = bfcov(t, 2, "diff", "--git", "main", "--fail-under-changed", "50", "--baseline", "bfcov-report")
	contains(t, stdout, "the baseline is not of the file as it was")
}

func TestABaselineAloneIsCheckedToo(t *testing.T) {
	args, unrelated := replay(t, "sonic")
	bfcov(t, 0, args...)
	args, baseline := replay(t, "change-gate")
	bfcov(t, 0, args...)
	changed(t, "change-gate", func(*testing.T) {})
	bfcov(t, 0, "diff", "--baseline", baseline, "--fail-on-loss")
	_, stderr := bfcov(t, 1, "diff", "--baseline", unrelated, "--fail-on-loss")
	contains(t, stderr, "the baseline is of another network")

	write(t, "net/configs/r2.cfg", "hostname r2\n")
	_, stderr = bfcov(t, 1, "diff", "--baseline", baseline, "--fail-on-loss")
	contains(t, stderr, "the report does not have net/configs/r2.cfg")
	lacked("net/configs/r2.cfg")(t)

	edit(t, r1, untestedRoute, "")
	_, stderr = bfcov(t, 1, "diff", "--baseline", baseline, "--fail-on-loss")
	contains(t, stderr, "another version of net/configs/r1.cfg")
	_, stderr = bfcov(t, 0, "diff", "--baseline", baseline)
	contains(t, stderr, "warning: the report is of another version")
}

func TestAPatchWithNoCheckout(t *testing.T) {
	for line, status := range map[string]int{testedRoute: 0, "! A comment.\n": 0, untestedRoute: 2, "routemap TYPO permit 10\n": 2} {
		changed(t, "change-gate", was(r1, line, ""))
		args := []string{"diff", "--patch", writeText(t, "change.patch", git(t, "diff")), "--fail-under-changed", "100", "--path-prefix", "wrong"}
		scenario.Must(t, os.RemoveAll("net"))
		_, stderr := bfcov(t, status, args...)
		contains(t, stderr, "the report's files are not here")
	}
}

func TestAReportOfTheFirstReleaseStillGates(t *testing.T) {
	old, err := filepath.Abs("testdata/version1/coverage.json")
	scenario.Must(t, err)
	pullRequest(t)
	stdout, _ := bfcov(t, 0, "diff", old, "--git", "HEAD", "--fail-under-changed", "50")
	contains(t, stdout, "(1 of 2", "it is a management setting")
}
