package diff

// These tests take a real report, and changes from both git and a patch.

import (
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"bfcov/internal/pipeline"
	"bfcov/internal/report"
	"bfcov/internal/scenario"
)

func TestEveryChangedLineGetsAVerdict(t *testing.T) {
	const (
		outside      = "ip access-list extended OUTSIDE\n"
		firstOff     = "ip route 10.4.0.0 255.255.0.0 Null0\n"
		secondOff    = "ip route 10.5.0.0 255.255.0.0 Null0\n"
		deactivation = "deactivate routing-options static route 10.6.0.0/16\n"
	)
	for name, c := range map[string]struct {
		before step
		want   string
	}{
		"a tested line": {was(r1, testedRoute, ""), addsTestedRoute},
		"a tested edit": {
			was(r1, "10 deny tcp any any eq telnet", "10 permit ip any any"), "tested r1.cfg:19 strong acl-entry",
		},
		"only spacing":   {was(r1, " 20 deny tcp", "   20  deny tcp"), "harmless r1.cfg:20 only its spacing changed"},
		"a renamed list": {was(r1, "extended OUTSIDE", "extended OLD-NAME"), "tested r1.cfg:18 strong"},
		"reformatted JSON": {
			was(server, `{"hostname": `, "{\n  \"hostname\":"), "harmless " + server + " only its spacing changed",
		},
		"a comment": {was(r1, "! A comment.", "! Another."), `
			harmless r1.cfg:3 (removed) it is a comment
			harmless r1.cfg:3 it is a comment`},
		"a management setting": {was(r1, "ntp server 192.0.2.123\n", "logging host 192.0.2.5\n"), `
			harmless r1.cfg:4 (removed) it is a management setting
			harmless r1.cfg:4 it is a management setting`},
		"a banner": {was(r1, "Keep out.", "Welcome."), `
			harmless r1.cfg:6 (removed) it is a management setting
			harmless r1.cfg:6 it is a management setting`},
		"a firewall's logging": {was(wall, "logging enable\n", ""), "harmless wall.cfg:3 it is a management setting"},
		"IPv6":                 {was(r1, "ipv6 route 2001:db8::/32 Null0\n", ""), "harmless r1.cfg:9 it is IPv6"},
		"within an old off":    {was(r1, secondOff, ""), "harmless r1.cfg:27 it was excluded before this change"},
		"within an old ignore": {was(r1, "10.9.9.9", "10.9.9.8"), "harmless r1.cfg:24 it was excluded before"},
		"only a new ignore": {was(r1, "! bfcov: ignore\n", ""), `
			harmless r1.cfg:22 it is a comment
			excluded r1.cfg:23-24.`},
		"a renamed file": {wasAt(juno, "net/configs/old.conf"), ""},

		"an untested line": {was(r1, untestedRoute, ""), addsUntestedRoute},
		"another element's line in its place": {
			was(r1, testedRoute, " "+untestedRoute), "unjudged r1.cfg:13 (removed) it was removed\n" + addsTestedRoute,
		},
		"entries under another list": {was(r1, outside, outside+"ip access-list extended OTHER\n"), `
			unjudged r1.cfg:19 (removed) it was removed
			tested r1.cfg:19 strong
			untested r1.cfg:20 uncovered acl-entry OUTSIDE: 20 deny tcp any any eq 22
			untested r1.cfg:21 uncovered`},
		"a typo": {was(r1, "routemap TYPO permit 10\n", ""), "unjudged r1.cfg:16 Batfish does not recognise it"},
		"an unknown setting": {
			was(r1, "ip cef load-sharing algorithm original\n", ""),
			"unjudged r1.cfg:8 bfcov does not know what it does",
		},
		"a firewall's route": {
			was(wall, "route outside 10.8.0.0 255.255.0.0 10.0.7.2\n", ""),
			"unjudged wall.cfg:7 bfcov does not know what it does",
		},
		"a file that is unread": {lacked("net/configs/notes.cfg"), "unjudged notes.cfg Batfish made no device of it"},
		"a host": {
			was(server, "10.0.0.9", "10.0.0.8"), "unjudged " + server + " bfcov judges only devices",
		},
		"a new off": {was(r1, "! bfcov: off\n"+firstOff, ""), `
			harmless r1.cfg:25 it is a comment
			unjudged r1.cfg:26 the same change excludes it
			excluded r1.cfg:26-27.`},
		"a removed on": {was(r1, secondOff, "! bfcov: on\n"), `
			harmless r1.cfg:27 (removed) it is a comment
			unjudged r1.cfg:27 the same change excludes it
			excluded r1.cfg:27.`},
		"a stolen ignore": {was(r1, "interface Loopback9\n ip address 10.9.9.9 255.255.255.255\n", ""), `
			unjudged r1.cfg:23-24 the same change excludes it
			excluded r1.cfg:23-24.`},
		"a removed line": {
			was(r1, " 30 permit", " 25 deny udp any any\n 30 permit"), "unjudged r1.cfg:21 (removed) it was removed",
		},
		"a line commented out": {was(r1, "!ip route", "ip route"), `
			unjudged r1.cfg:15 (removed) it was removed
			harmless r1.cfg:15 it is a comment`},
		"a deactivation": {was(juno, deactivation, ""), `
			harmless juno.conf:4 it is
			unjudged juno.conf:3 (removed) it was removed`},
		"a line put in a banner": {was(r1, "banner motd ^C\nKeep out.\n^C\n", "Keep out.\n"), `
			harmless r1.cfg:5,7 it is a management setting
			unjudged r1.cfg:5 (removed) it was removed`},
		"a vendor's hint": {was(r1, "! A comment.", "!RANCID-CONTENT-TYPE: arista"), `
			unjudged r1.cfg:3 (removed) it tells Batfish the vendor
			harmless r1.cfg:3 it is a comment`},
	} {
		t.Run(name, func(t *testing.T) { wantRulings(t, changed(t, c.before).byBoth(), c.want) })
	}
}

func wantCounts(t *testing.T, d *Diff, want report.Counts, unjudged int) {
	t.Helper()
	if *d.Changed != want || d.Unjudged != unjudged {
		t.Errorf("got %+v and %d not judged, want %+v and %d", *d.Changed, d.Unjudged, want, unjudged)
	}
}

func TestAMovedLineIsJudgedWhereItNowStands(t *testing.T) {
	got := rulings(changed(t, was(r1, testedRoute+untestedRoute, untestedRoute+testedRoute)).byGit())
	// git may take either line for the one that moved.
	if !slices.Equal(got, []string{addsTestedRoute}) {
		same(t, got, addsUntestedRoute)
	}
}

func TestEachLineOfANewFileCounts(t *testing.T) {
	d := changed(t, lacked(r1)).byBoth()
	wantCounts(t, d, report.Counts{Considered: 10, Strong: 3, Uncovered: 6, Dead: 1}, 6)
	contains(t, d.Markdown(), "`net/configs/r1.cfg:14` | `static-route 10.2.0.0/16 Null0` | uncovered")
	same(t, d.Warnings, "no test can notice the change to 1 line of IPv6")
	if got := d.NewlyExcluded(); got != 4 {
		t.Errorf("%d lines are newly excluded, want 4", got)
	}
}

func TestADeletedFileIsListedAndItsLinesAreJudged(t *testing.T) {
	d := changed(t, had("net/configs/r2.cfg", "hostname r2\n"+untestedRoute)).byBoth()
	wantRulings(t, d,
		"harmless r2.cfg:1 (removed) it is a management setting",
		"unjudged r2.cfg:2 (removed) it was removed")
	contains(t, d.Markdown(), "| Deleted |\n|---|\n| `net/configs/r2.cfg`")
}

func TestAChangedFileThatTheReportLacksIsShownAndNotJudged(t *testing.T) {
	p := changed(t, had("net/configs/edited.cfg", "hostname old\n"))
	write(t, "net/configs/edited.cfg", "hostname edited\n")
	write(t, "net/configs/new.cfg", "hostname new\n")
	write(t, "net/configs/empty.cfg", "! Nothing yet.\n")
	d := p.byBoth()
	const why = "the report does not have it; was it there when the tests ran?"
	wantRulings(t, d, "unjudged edited.cfg "+why, "harmless empty.cfg:1 it is a comment", "unjudged new.cfg "+why)
	wantCounts(t, d, report.Counts{}, 2)
	contains(t, d.Markdown(), "**2 changes not judged.**", "| `net/configs/new.cfg` | `"+why+"` |")
}

func TestAChangedFileThatIsNoInputIsListedOnlyIfItIsInTheSnapshot(t *testing.T) {
	p := changed(t, had("net/README.md", "Notes.\n"))
	write(t, "net/configs/.hidden", "hostname hidden\n")
	write(t, "NOTES.md", "More notes.\n")
	d := p.byBoth()
	wantRulings(t, d)
	contains(t, d.Markdown(), "| Changed, and no input of this snapshot |\n|---|\n| `net/README.md` |")
	same(t, d.others, "net/README.md", "net/configs/.hidden")
}

func TestAFileThatAHostNamesIsAnInput(t *testing.T) {
	host := had("net/hosts/other.json", `{"iptablesFile": "rules/other"}`)
	p := changed(t, host, had("net/rules/other", "*filter\n"))
	host(t)
	write(t, "net/rules/other", "*nat\n")
	d := p.byBoth()
	wantRulings(t, d, "unjudged net/rules/other bfcov judges only devices")
	same(t, d.others)
}

func TestAChangeToAnotherSnapshotIsDoubtedUnlessThePrefixIsGiven(t *testing.T) {
	p := changed(t, had("lab/configs/juno.conf", "set system host-name lab\n"))
	lacked("lab/configs/juno.conf")(t)
	write(t, "lab/configs/r9.cfg", "hostname r9\n")
	d := p.byGit()
	const doubt = " may be of another snapshot, and is not judged; --path-prefix says that this is as meant"
	same(t, d.Warnings, "lab/configs/juno.conf"+doubt, "lab/configs/r9.cfg"+doubt)
	same(t, d.others, "lab/configs/juno.conf", "lab/configs/r9.cfg")

	write(t, "lab/configs/r1.cfg", "hostname r1\n")
	_, err := p.gitChanges()
	failsWith(t, err, "another version of lab/configs/r1.cfg")
	failsWith(t, err, "if it is of net instead, say so with --path-prefix")

	p.now.PathPrefix = "net"
	same(t, p.byGit().Warnings)
}

func TestAReportFromBeforeAFileWentIsStale(t *testing.T) {
	for _, gone := range []step{lacked(juno), wasAt(juno, "net/configs/new.conf")} {
		p := changed(t)
		gone(t)
		changes, err := p.gitChanges()
		scenario.Must(t, err)
		failsWith(t, New(p.now, pipeline.FileGlob(nil)).AddChanges(changes), "another version of "+juno)
	}
}

func utf16(t *testing.T, text string) string {
	t.Helper()
	encoder := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder()
	encoded, err := encoder.String(strings.ReplaceAll(text, "\n", "\r\n"))
	scenario.Must(t, err)
	return encoded
}

func TestChangeInUTF16(t *testing.T) {
	const start = "version 15.2\nhostname wide\ninterface Loopback0\n ip address 10.7.7.7 255.255.255.255\n"
	p := changed(t, had("net/configs/wide.cfg", utf16(t, start+testedRoute)))
	wantRulings(t, p.byGit(), "untested wide.cfg:6 uncovered static-route 10.7.0.0/16 Null0")
	wantRulings(t, p.byPatch(runGit(t, "diff")), "unjudged wide.cfg the patch does not show its lines")
}

func excluding(exclusions pipeline.Exclusions) pipeline.Options {
	return pipeline.Options{Exclude: exclusions}
}

func TestExclusionsInTheSettings(t *testing.T) {
	const exclusions = "exclude-names:\n  - 10.2.0.0/16\nexclude-files: hosts/*\n"
	const asBefore = `
		harmless r1.cfg:14 it was excluded before this change
		harmless net/hosts/server.json its file is excluded`
	const widened = `
		unjudged r1.cfg:14 the same change excludes it
		unjudged net/hosts/server.json bfcov judges only devices
		excluded r1.cfg:14.`
	for name, c := range map[string]struct{ file, before, want string }{
		"another setting changed":     {"bfcov.yaml", exclusions + "fail-under: 1\n", asBefore},
		"they changed":                {"bfcov.yaml", "exclude-files: hosts/*\n", widened},
		"they changed in bfcov.yml":   {"ci/bfcov.yml", "exclude-files: hosts/*\n", widened},
		"they changed in the file":    {"given.yaml", "exclude-files: hosts/*\n", widened},
		"another tool's file changed": {"other.yaml", "exclude-files: hosts/*\n", asBefore},
	} {
		t.Run(name, func(t *testing.T) {
			p := changed(t, was(r1, untestedRoute, ""), was(server, "10.0.0.9", "10.0.0.8"), had(c.file, c.before))
			write(t, c.file, exclusions)
			p.now = reportOn(t, "change-gate", excluding(pipeline.Exclusions{Names: []string{"10.2.0.0/16"}}))
			p.excludeFiles = []string{"hosts/*"}
			p.settings = "./given.yaml"
			wantRulings(t, p.byBoth(), c.want)
		})
	}
}

func TestWithNoBaselineNewSettingsListAllThatIsExcluded(t *testing.T) {
	p := changed(t, had("bfcov.yaml", "exclude-names: x\n"))
	lacked("bfcov.yaml")(t)
	p.now.PathPrefix = "net"
	d := p.byBoth()
	wantRulings(t, d, "excluded r1.cfg:23-24,26-27.")
	contains(t, d.Markdown(), "| Excluded, newly or not: the settings changed |")

	p.baseline = p.now
	wantRulings(t, p.byGit())
}

func TestARenamingIntoAnExclusionIsNotJudged(t *testing.T) {
	p := changed(t, was(r1, "prefix-list OLD", "prefix-list LIVE"))
	p.now = reportOn(t, "change-gate", excluding(pipeline.Exclusions{Names: []string{"OLD"}}))
	wantRulings(t, p.byGit(), "unjudged r1.cfg:17 the same change excludes it", "excluded r1.cfg:17.")
}

func TestTheBaselineShowsAnExclusionThatOnlyNowApplies(t *testing.T) {
	p := changed(t, laidOut("change-gate-later"))
	p.now = reportOn(t, "change-gate", excluding(pipeline.Exclusions{Types: []string{"static-route"}}))
	p.baseline = reportOn(t, "change-gate-later", pipeline.Options{})
	contains(t, p.byGit().Markdown(),
		"r1.cfg:13` | `the same change excludes it",
		"| Newly excluded |\n|---|\n| `net/configs/r1.cfg:13-14`")
}

func TestOnlyPassingTestsVouchForAChange(t *testing.T) {
	questions, err := scenario.Replay(t, scenario.Load(t, "change-gate").Recording()).Questions(t.Context(), nil)
	scenario.Must(t, err)
	p := changed(t, was(r1, testedRoute, ""))
	for outcome, want := range map[string]report.Counts{
		"passed":  {Considered: 1, Strong: 1},
		"failed":  {Considered: 1, Uncovered: 1},
		"skipped": {Considered: 1, Uncovered: 1},
	} {
		tests := []pipeline.SuiteTest{{Name: "routes", Outcome: outcome, Questions: []string{questions[0].Name}}}
		p.now = reportOn(t, "change-gate", pipeline.Options{Suite: pipeline.Suite{Tests: tests}})
		wantCounts(t, p.byGit(), want, 0)
	}
}

func TestRemovedLinesAreJudgedByTheBaseline(t *testing.T) {
	p := changedTo(t, "change-gate-later", had(r1, string(scenario.Load(t, "change-gate").Files["configs/r1.cfg"])))
	d := p.byGit()
	wantRulings(t, d, "unjudged r1.cfg:13,17,20 (removed) it was removed; a report from before, as --baseline")
	contains(t, d.Markdown(), "3 changes not judged")

	p.baseline = p.now
	wantRulings(t, p.byGit(), "unjudged r1.cfg:13,17,20 (removed) it was removed, and the baseline is not of the file")

	p.baseline = reportOn(t, "change-gate", pipeline.Options{})
	d = p.byBoth()
	wantRulings(t, d, `
		tested r1.cfg:13 (removed) strong
		harmless r1.cfg:17 (removed) it was dead
		untested r1.cfg:20 (removed) uncovered acl-entry OUTSIDE: 20 deny tcp any any eq 22`)
	wantCounts(t, d, report.Counts{Considered: 2, Strong: 1, Uncovered: 1}, 0)
}
