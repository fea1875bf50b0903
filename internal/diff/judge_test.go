package diff

// These tests give the judge reports that are made up, for what no scenario has.

import (
	"cmp"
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
