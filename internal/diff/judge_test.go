package diff

// These tests give the judge reports that are made up, for what no scenario has.

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"testing"

	"bfcov/internal/locate"
	"bfcov/internal/pipeline"
	"bfcov/internal/report"
	"bfcov/internal/scenario"
)

// A sketch is a change to one file, and the rulings that it must get. Each line of its text starts with two marks,
// for the old version and the new one:
//
//	S W U D  its label
//	F        covered by a test that failed
//	X        excluded
//	?        not recognised
//	.        not considered, for the reason that its text gives
//	-        not in that version
type sketch struct {
	text, want string
	// format is CISCO_IOS if empty, and oldPath the same as the new one.
	format, oldPath, node string
	// hunksOnly stands for a patch with no checkout, and countsOnly for a report of the first release.
	baseline, hunksOnly, countsOnly, settingsChanged bool
	excludeFiles                                     []string
}

const sketchPath = "configs/r"

var labelMarks = map[byte]report.Label{
	'S': report.Strong, 'W': report.Weak, 'U': report.Uncovered, 'D': report.Dead, 'F': report.Strong,
}

// change also returns the marks of the lines of each version.
func (s sketch) change() (change Change, oldMarks, newMarks []byte) {
	change = Change{Path: sketchPath, OldPath: cmp.Or(s.oldPath, sketchPath), Shown: "r", Whole: true}
	inHunk := false
	for _, line := range strings.Split(s.text, "\n")[1:] {
		marks, text, _ := strings.Cut(strings.TrimLeft(line, "\t"), " ")
		differs := strings.Contains(marks, "-")
		if differs && !inHunk {
			change.Hunks = append(change.Hunks, Hunk{OldStart: len(change.Old) + 1, NewStart: len(change.New) + 1})
		}
		inHunk = differs
		last := len(change.Hunks) - 1
		if marks[0] == '-' {
			change.Hunks[last].Added = append(change.Hunks[last].Added, text)
		} else {
			change.Old = append(change.Old, text)
			oldMarks = append(oldMarks, marks[0])
		}
		if marks[1] == '-' {
			change.Hunks[last].Removed = append(change.Hunks[last].Removed, text)
		} else {
			change.New = append(change.New, text)
			newMarks = append(newMarks, marks[1])
		}
	}
	return change, oldMarks, newMarks
}

// report makes each labelled line an element, which is named by its first word.
func (s sketch) report(path string, lines []string, marks []byte) *report.Report {
	file := report.File{Path: path, Node: s.node, Format: cmp.Or(s.format, "CISCO_IOS"), SHA256: report.Digest(lines)}
	file.NotConsidered = map[string]int{}
	byLabel := map[report.Label]*[]int{
		report.Strong: &file.Strong, report.Weak: &file.Weak,
		report.Uncovered: &file.Uncovered, report.Dead: &file.Dead,
	}
	reasonMarks := map[byte]string{'X': report.Excluded, '?': string(locate.Unrecognized)}
	doc := &report.Document{Tests: []report.Test{{Outcome: "passed"}, {Outcome: "failed"}}}
	for i, line := range locate.Outline(locate.Source{Path: path, Lines: lines, Format: file.Format}) {
		label := labelMarks[marks[i]]
		if label == "" {
			file.NotConsider(cmp.Or(reasonMarks[marks[i]], string(line.Reason)), i+1)
			continue
		}
		*byLabel[label] = append(*byLabel[label], i+1)
		element := report.Element{File: path, Type: "line", Lines: []int{i + 1}, Label: label, Tests: []int{0}}
		element.Name = strings.Fields(lines[i])[0]
		if marks[i] == 'F' {
			element.Tests = []int{1}
		}
		doc.Elements = append(doc.Elements, element)
	}
	if s.countsOnly {
		file.NotConsideredLines = nil
	}
	doc.Files = []report.File{file}
	return &report.Report{Document: doc}
}

func (s sketch) judged(t *testing.T) *Diff {
	t.Helper()
	change, oldMarks, newMarks := s.change()
	d := New(s.report(change.Path, change.New, newMarks), pipeline.FileGlob(s.excludeFiles))
	if s.baseline {
		d.AddBaseline(s.report(change.OldPath, change.Old, oldMarks))
	}
	if s.hunksOnly {
		change = Change{Path: change.Path, OldPath: change.OldPath, Shown: change.Shown, Hunks: change.Hunks}
	}
	scenario.Must(t, d.AddChanges(&Changes{Files: []Change{change}, Exclusions: s.settingsChanged}))
	return d
}

func checkSketches(t *testing.T, sketches map[string]sketch) {
	t.Helper()
	for name, s := range sketches {
		t.Run(name, func(t *testing.T) { wantRulings(t, s.judged(t), s.want) })
	}
}

func TestALabelledLineGoesByItsLabel(t *testing.T) {
	d := sketch{text: `
		-S ip route 10.1.0.0 255.255.0.0 Null0
		-W ip route 10.2.0.0 255.255.0.0 Null0
		-U ip route 10.3.0.0 255.255.0.0 Null0
		-D ip route 10.4.0.0 255.255.0.0 Null0
		-F ip route 10.5.0.0 255.255.0.0 Null0
		-. ! A comment.
		-. frobnicate
		-. frobnicate more`}.judged(t)
	wantRulings(t, d, `
		tested r:1 strong
		tested r:2 weak
		untested r:3 uncovered
		untested r:4 dead
		untested r:5 covered only by tests that did not pass
		harmless r:6 it is a comment
		unjudged r:7-8 bfcov does not know what it does`)
	wantCounts(t, d, report.Counts{Considered: 5, Strong: 1, Weak: 1, Uncovered: 2, Dead: 1}, 2)
	same(t, d.Warnings)
}

func TestALineWithNoLabelIsHarmlessOnlyForAKnownReason(t *testing.T) {
	checkSketches(t, map[string]sketch{
		"blanks and syntax": {text: `
			-.
			-. end`, want: `
			harmless r:1 it is blank
			harmless r:2 it is only syntax`},
		"a deactivated line": {format: "FLAT_JUNIPER", text: `
			-. set routing-options static route 10.6.0.0/16 discard
			.. deactivate routing-options static route 10.6.0.0/16`, want: `
			harmless r:1 it is deactivated`},
		"IPv6 in a policy": {text: `
			SS route-map M permit 10
			-.  match ipv6 address prefix-list SIX`, want: `
			unjudged r:2 Batfish does not model IPv6, and this line may decide about IPv4 too`},
		"IPv6 with an IPv4 address": {text: `
			-. ipv6 route 2001:db8::/32 10.0.0.1`, want: `
			unjudged r:1 Batfish does not model IPv6`},
		"a hostname of its own": {node: "r", text: `
			-. hostname r`, want: `
			harmless r:1 it is a management setting`},
		"a hostname that another has": {node: "r__configs__r", text: `
			-. hostname r
			-. ntp server 192.0.2.1`, want: `
			unjudged r:1 another device has the same hostname
			harmless r:2 it is a management setting`},
		"a removed hostname": {node: "r__configs__r", text: `
			.- hostname r`, want: `
			harmless r:1 (removed) it is a management setting`},
		"a vendor's hint": {text: `
			-. !BATFISH_FORMAT: arista`, want: `
			unjudged r:1 it tells Batfish the vendor`},
		"a removed line that the baseline does not consider": {baseline: true, text: `
			?- routemap TYPO`, want: `
			unjudged r:1 (removed) Batfish does not recognise it`},
		"far-reaching lines with the file": {text: `
			-. ! /*`, want: `
			harmless r:1 it is a comment`},
		"far-reaching lines without it": {hunksOnly: true, text: `
			-. ! /*
			-. ! plain
			-. deactivate snmp`, want: `
			unjudged r:1,3 it may switch other lines on or off
			harmless r:2 it is a comment`},
	})
}

func TestAReportOfTheFirstReleaseGivesReasonsByItsCounts(t *testing.T) {
	checkSketches(t, map[string]sketch{
		"only exclusions": {countsOnly: true, text: `
			-X ip route 10.1.0.0 255.255.0.0 Null0
			-. ! A comment.
			-.
			-. ntp server 192.0.2.1`, want: `
			harmless r:1 it was excluded before this change
			harmless r:2 it is a comment
			harmless r:3 it is blank
			harmless r:4 it is a management setting`},
		"some lines not recognised": {countsOnly: true, text: `
			-X ip route 10.1.0.0 255.255.0.0 Null0
			?? routemap TYPO`, want: `
			unjudged r:1 Batfish does not recognise it`},
		"neither": {countsOnly: true, text: `
			-. ip route 10.1.0.0 255.255.0.0 Null0`, want: `
			unjudged r:1 Batfish does not recognise it`},
	})
}

func TestAKeptLineIsJudgedIfItsMeaningChanged(t *testing.T) {
	checkSketches(t, map[string]sketch{
		"under another VRF": {text: `
			SS router bgp 1
			-S  address-family ipv4 vrf RED
			UU   network 10.0.0.0 mask 255.0.0.0`, want: `
			tested r:2 strong
			untested r:3 uncovered`},
		"under a new list, while its own stays": {text: `
			SS ip access-list extended A
			SS  10 permit tcp any any
			-S ip access-list extended B
			UU  20 permit udp any any`, want: `
			tested r:3 strong
			untested r:4 uncovered`},
		"out of a banner": {text: `
			.- banner motd ^C
			.. frobnicate
			.- ^C`, want: `
			harmless r:1,3 (removed) it is a management setting
			unjudged r:1 bfcov does not know what it does`},
		"respaced into a management block": {text: `
			.. line vty 0 4
			.- frobnicate
			-.  frobnicate`, want: `
			harmless r:2 only its spacing changed
			unjudged r:2 (removed) it was removed`},
	})
}

func TestSpacingIsHarmlessOnlyOutsideQuotesAndWithTheFile(t *testing.T) {
	checkSketches(t, map[string]sketch{
		"outside quotes": {text: `
			.. ! A comment.
			.- frobnicate  a
			.-  frobnicate "a b"
			-. frobnicate a
			-.   frobnicate "a b"`, want: `
			harmless r:2-3 only its spacing changed`},
		"within quotes": {text: `
			.- frobnicate "a  b"
			-. frobnicate "a b"`, want: `
			unjudged r:1 bfcov does not know`},
		"without the file": {hunksOnly: true, text: `
			.- frobnicate  a
			-. frobnicate a`, want: `
			unjudged r:1 bfcov does not know`},
	})
}

func TestAnEditedLineIsToldFromARemovedOne(t *testing.T) {
	const unlocated = "CISCO_ASA"
	checkSketches(t, map[string]sketch{
		"any two lines of one element": {baseline: true, text: `
			SS interface Loopback0
			U-  shutdown
			-S  ip address 10.0.0.1 255.255.255.255`, want: `
			tested r:2 strong`},
		"two lines for one": {baseline: true, text: `
			SS interface Loopback0
			U-  shutdown
			U-  mtu 1400
			-S  mtu 1500`, want: `
			untested r:3 (removed) uncovered
			tested r:2 strong`},
		"similar routes": {text: `
			U- ip route 10.1.0.0 255.255.0.0 Null0
			-S ip route 10.2.0.0 255.255.0.0 Null0`, want: `
			tested r:1 strong`},
		"similar routes that a baseline tells apart": {baseline: true, text: `
			U- ip route 10.1.0.0 255.255.0.0 Null0
			-S ip route 10.2.0.0 255.255.0.0 Null0`, want: `
			untested r:1 (removed) uncovered
			tested r:1 strong`},
		"similar lines of two kinds": {text: `
			U- ip prefix-list A permit 10.0.0.0/8
			-S ip as-path access-list A permit 10.0.0.0/8`, want: `
			unjudged r:1 (removed)
			tested r:1 strong`},
		"a line of an element that stays": {text: `
			SS ip prefix-list A seq 5 permit 10.0.0.0/8
			S- ip prefix-list A seq 9 permit 11.0.0.0/8
			-S ip prefix-list B seq 9 permit 11.0.0.0/8`, want: `
			unjudged r:2 (removed)
			tested r:2 strong`},
		"a line for an element that was there": {text: `
			SS ip prefix-list B seq 5 permit 10.0.0.0/8
			S- ip prefix-list A seq 9 permit 11.0.0.0/8
			-S ip prefix-list B seq 9 permit 11.0.0.0/8`, want: `
			unjudged r:2 (removed)
			tested r:2 strong`},
		"a line that moved within its element": {baseline: true, text: `
			SS interface Loopback0
			U-  mtu 1400
			SS  shutdown
			-S  mtu  1400`, want: `
			tested r:3 strong`},
		"two lines that moved to one place": {text: `
			.- frobnicate
			.- frobnicate
			.. ! A comment.
			-. frobnicate`, want: `
			unjudged r:2 (removed)
			unjudged r:2 bfcov does not know`},
		"a line that moved is no edit of another": {text: `
			.- frobnicate a
			.. ! A comment.
			.- frobnicate b
			-. frobnicate a`, want: `
			unjudged r:3 (removed)
			unjudged r:2 bfcov does not know`},
		"a line that moved to another element": {baseline: true, text: `
			SS interface Loopback0
			U-  shutdown
			SS interface Loopback1
			-S  shutdown`, want: `
			untested r:2 (removed) uncovered
			tested r:3 strong`},
		"a line that was uncommented": {text: `
			.- ! ip route 10.1.0.0 255.255.0.0 Null0
			-S ip route 10.1.0.0 255.255.0.0 Null0`, want: `
			harmless r:1 (removed) it is a comment
			tested r:1 strong`},
		"one element by the reports": {format: unlocated, baseline: true, text: `
			U- route a b c
			-S route x y z`, want: `
			tested r:1 strong`},
		"two elements by the reports": {format: unlocated, baseline: true, text: `
			U- route a b c
			-S nat a b c
			-. route a b d`, want: `
			untested r:1 (removed) uncovered
			tested r:1 strong
			unjudged r:2 bfcov does not know`},
	})
}

func TestAnEditIsLookedForWithinFiftyLines(t *testing.T) {
	comments := func(count int) string { return strings.Repeat("\n-. !", count) }
	const old, edited = "\n.- frobnicate a", "\n-. frobnicate b"
	const otherOld, otherEdited = "\n.- twiddle c", "\n-. twiddle d"
	for name, c := range map[string]struct {
		text  string
		found bool
	}{
		"49 lines on":             {old + comments(49) + edited, true},
		"50 lines on":             {old + comments(50) + edited, false},
		"49 on from the last one": {otherOld + old + comments(9) + otherEdited + comments(49) + edited, true},
		"50 lines back":           {otherOld + old + edited + comments(48) + otherEdited, true},
		"51 lines back": {
			"\n.- spin e" + otherOld + old + edited + "\n-. spin f" + comments(48) + otherEdited, false,
		},
	} {
		removed := strings.Contains(fmt.Sprint(rulings(sketch{text: c.text}.judged(t))), "(removed)")
		if removed == c.found {
			t.Errorf("%s: taken for removed: %v", name, removed)
		}
	}
}

func TestResemble(t *testing.T) {
	for _, c := range []struct {
		old, now string
		want     bool
	}{
		{"10 permit ip any", "10 deny tcp host", true},
		{"10 permit ip any", "20 deny tcp host", false},
		{"a b c d", "a x y z", false},
		{"a b c d", "a b y z", true},
		{"a b c d", "a b x y z", false},
		{"a b c d e", "a b y z", false},
		{"a", "", false},
	} {
		if got := resemble(strings.Fields(c.old), strings.Fields(c.now)); got != c.want {
			t.Errorf("%q and %q: got %v", c.old, c.now, got)
		}
	}
}

func TestAnExcludedLineIsHarmlessOnlyIfItWasExcludedBefore(t *testing.T) {
	const (
		before = "it was excluded before this change"
		byThis = "the same change excludes it"
		added  = "\n-X ip route 10.1.0.0 255.255.0.0 Null0"
		kept   = "\nUX ip route 10.2.0.0 255.255.0.0 Null0"
	)
	renamed := `
		X- ip prefix-list A seq 5 permit 10.0.0.0/8
		-X ip prefix-list B seq 5 permit 10.0.0.0/8`
	checkSketches(t, map[string]sketch{
		"the same settings": {text: added + kept, want: "harmless r:1 " + before},
		"other settings":    {settingsChanged: true, text: added + kept, want: "unjudged r:1\nexcluded r:1-2."},
		"settings that the baseline shows to be other": {
			baseline: true, text: added + kept, want: "unjudged r:1 " + byThis + "\nexcluded r:1-2.",
		},
		"settings that the baseline shows to be the same": {baseline: true, text: added + `
			XX ip route 10.2.0.0 255.255.0.0 Null0
			UU ip route 10.3.0.0 255.255.0.0 Null0`, want: "harmless r:1 " + before},
		"a new directive elsewhere": {baseline: true, text: added + "\n-. ! bfcov: ignore" + kept, want: `
			harmless r:1 it was excluded before
			harmless r:2 it is a comment
			excluded r:3.`},
		"in place of a line that counted": {baseline: true, text: `
			S- ip route 10.9.0.0 255.255.0.0 Null0` + added, want: `
			tested r:1 (removed)
			unjudged r:1 the same change excludes it
			excluded r:1.`},
		"of an element that counted": {baseline: true, text: `
			SS interface Loopback0
			-X  shutdown`, want: "unjudged r:2 " + byThis + "\nexcluded r:2."},
		"in an old off within an element that counts": {baseline: true, text: `
			SS interface Loopback0
			..  ! bfcov: off
			-X  shutdown`, want: "harmless r:3 " + before},
		"in an old off, after a new one": {text: `
			.. ! bfcov: off
			-. ! bfcov: off` + added, want: `
			harmless r:2 it is a comment
			unjudged r:3 the same change excludes it
			excluded r:3.`},
		"of an element that was ignored": {text: `
			.. ! bfcov: ignore
			XX interface Loopback0
			-X  shutdown`, want: "harmless r:3 " + before},
		"in place of an ignored line": {
			text: "\n.. ! bfcov: ignore\nX- ip route 10.9.0.0 255.255.0.0 Null0" + added,
			want: "harmless r:2 " + before,
		},
		"between an ignore and its line": {
			text: "\n.. ! bfcov: ignore" + added + "\nXU ip route 10.9.0.0 255.255.0.0 Null0",
			want: "unjudged r:2 " + byThis + "\nexcluded r:2.",
		},
		"under a new name": {text: renamed, want: "unjudged r:1 " + byThis + "\nexcluded r:1."},
		"under a new name in an excluded file": {text: renamed, excludeFiles: []string{"configs/*"}, want: `
			harmless r:1 it was excluded before`},
		"in a file renamed into an exclusion": {
			oldPath: "configs/old", excludeFiles: []string{sketchPath}, text: added + kept,
			want: "unjudged r:1 " + byThis + "\nexcluded r:1-2.",
		},
		"in a file renamed within an exclusion": {
			oldPath: "configs/old", excludeFiles: []string{"configs/*"}, text: added + kept,
			want: "harmless r:1 " + before,
		},
		"with no file to tell how far a directive reaches": {hunksOnly: true, text: added + "\n-. ! bfcov: on", want: `
			unjudged r:1 the same change excludes it
			harmless r:2 it is a comment
			excluded r:1.`},
		"with no locator to tell": {format: "CISCO_ASA", text: added + kept + "\n-. ! bfcov: on", want: `
			unjudged r:1 the same change excludes it
			harmless r:3 it is a comment
			excluded r:1-2.`},
	})
}

func TestARemovedLineIsHarmlessIfItWasExcluded(t *testing.T) {
	const route = "\nX- ip route 10.1.0.0 255.255.0.0 Null0"
	const wasExcluded = "harmless r:1 (removed) it was excluded before this change"
	all := []string{"configs/*"}
	checkSketches(t, map[string]sketch{
		"by the baseline":  {text: route, baseline: true, want: wasExcluded},
		"by the settings":  {text: route, excludeFiles: all, want: wasExcluded},
		"by new ones":      {text: route, excludeFiles: all, settingsChanged: true, want: "unjudged r:1 (removed)"},
		"by nothing":       {text: route, want: "unjudged r:1 (removed)"},
		"without the file": {text: route, baseline: true, hunksOnly: true, want: wasExcluded},
	})
}

func TestAWholeFileIsRuledOnIfItsLinesCannotBe(t *testing.T) {
	whole := func(oldPath, path, old, now string) Change {
		change := Change{Path: path, OldPath: oldPath, Whole: true}
		change.Old = slices.Collect(strings.Lines(old))
		change.New = slices.Collect(strings.Lines(now))
		change.Hunks = []Hunk{{OldStart: 1, NewStart: 1, Removed: change.Old, Added: change.New}}
		return change
	}
	const excluded, unknown, host = "configs/x-old", "configs/u", "hosts/h.json"
	for name, c := range map[string]struct {
		change Change
		want   string
	}{
		"new and excluded":        {whole("", excluded, "", "a"), "harmless f its file is excluded"},
		"deleted and excluded":    {whole(excluded, "", "a", ""), "harmless f its file is excluded"},
		"renamed to be excluded":  {whole(unknown, excluded, "a", "a"), "unjudged f the report does not have it"},
		"unseen and excluded":     {Change{Path: "configs/x", Unseen: "hidden"}, "harmless f its file is excluded"},
		"unseen":                  {Change{Path: unknown, Unseen: "hidden"}, "unjudged f hidden"},
		"emptied":                 {whole(unknown, unknown, "a", "!"), "unjudged f the report does not have it"},
		"comments, with no file":  {Change{Path: unknown}, "unjudged f the report does not have it"},
		"a renamed host":          {whole("hosts/g.json", host, "{}", "{}"), "unjudged f bfcov judges only devices"},
		"a host that is not JSON": {whole(host, host, "{", "["), "unjudged f bfcov judges only devices"},
		"a device in JSON":        {whole(unknown, unknown, "{}", "{ }"), "unjudged f the report does not have it"},
		"a hint in a new file":    {whole("", unknown, "", "!BATFISH_FORMAT: x"), "harmless f:1 it is a comment"},
		"a hint in a deleted one": {whole(unknown, "", "!BATFISH_FORMAT: x", ""), "harmless f:1 (removed) it is a"},
	} {
		t.Run(name, func(t *testing.T) {
			doc := &report.Document{
				Files: []report.File{{Path: "configs/x"}},
				Gaps:  []report.Gap{{Kind: "question", Subject: unknown, Reason: "not about the file"}},
			}
			d := New(&report.Report{Document: doc}, pipeline.FileGlob([]string{"configs/x*"}))
			c.change.Shown = "f"
			scenario.Must(t, d.AddChanges(&Changes{Files: []Change{c.change}}))
			wantRulings(t, d, c.want)
		})
	}
}
