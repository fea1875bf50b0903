package diff

// This file gives each changed line of a file its verdict.

import (
	"bytes"
	"cmp"
	"encoding/json"
	"regexp"
	"slices"
	"strings"

	"bfcov/ifg"
	"bfcov/internal/locate"
	"bfcov/internal/report"
)

// A verdict is what the gate makes of a changed line.
type verdict int

const (
	tested verdict = iota
	untested
	harmless
	// unjudged fails the gate.
	unjudged
)

// A ruling is a verdict with its reason, which for a tested or an untested line is its label.
type ruling struct {
	verdict verdict
	reason  string
	element *report.Element
}

const (
	notDeviceFile = "bfcov judges only devices' configurations, and Batfish reads this file too"
	onlyIPv6      = "it is IPv6, which Batfish does not model, so no test can notice it"
	vendorHint    = "it tells Batfish the vendor, and so how to read every other line"
	onlySpacing   = "only its spacing changed"
	failingOnly   = "covered only by tests that did not pass"
)

// A judge rules on one change.
type judge struct {
	*Diff
	Change
	old, now version
	// ignored holds the elements that an "ignore" excluded before the change, and counted those that the baseline considers.
	ignored, counted                       map[ifg.Key]bool
	directivesChanged, baselineCountedMore bool
}

func (d *Diff) judge(change Change) {
	j := &judge{Diff: d, Change: change, ignored: map[ifg.Key]bool{}, counted: map[ifg.Key]bool{}}
	j.old.text, j.now.text = map[int]string{}, map[int]string{}
	if j.isUnchanged() {
		return
	}
	if reason, whole := j.ruleOnFile(); whole {
		d.note(change.Shown, reason, at{})
		return
	}
	j.readVersions()
	j.dropRespacing()
	j.baselineCountedMore = j.countedMore()
	replaced := j.replaced()
	for _, hunk := range j.Hunks {
		h := j.edited(hunk)
		for line := h.OldStart; line < h.OldStart+len(h.Removed); line++ {
			if !replaced[line] {
				j.note(j.Shown, j.removed(line), at{line, true})
			}
		}
		for line := h.NewStart; line < h.NewStart+len(h.Added); line++ {
			j.note(j.Shown, j.added(line, h), at{line, false})
		}
	}
	if change.Whole {
		j.judgeKeptLines()
	}
}

// isUnchanged holds for a file that was only moved with its snapshot, or that git cannot see and the baseline has as it is.
func (j *judge) isUnchanged() bool {
	if j.Unseen == "" {
		return j.Path == j.OldPath && len(j.Hunks) == 0
	}
	now, before := j.current.files[j.Path], j.baselineFile(j.Path)
	return now != nil && before != nil && now.SHA256 == before.SHA256
}

// dropRespacing leaves the lines whose spacing has changed to be judged as kept lines are.
func (j *judge) dropRespacing() {
	j.Hunks = slices.DeleteFunc(slices.Clone(j.Hunks), func(h Hunk) bool {
		if !j.Whole || !h.respaced() {
			return false
		}
		for i := range h.Added {
			j.note(j.Shown, ruling{verdict: harmless, reason: onlySpacing}, at{h.NewStart + i, false})
		}
		return true
	})
}

func sameJSON(old, now []string) bool {
	var a, b bytes.Buffer
	valid := json.Compact(&a, []byte(strings.Join(old, "\n"))) == nil && json.Compact(&b, []byte(strings.Join(now, "\n"))) == nil
	return valid && bytes.Equal(a.Bytes(), b.Bytes())
}

// ruleOnFile serves a file whose lines cannot be told apart.
func (j *judge) ruleOnFile() (r ruling, whole bool) {
	path := cmp.Or(j.Path, j.OldPath)
	inReport := j.current.files[j.Path] != nil
	switch {
	case (!inReport || j.Unseen != "") && j.ExcludedFile(path) && !j.exclusionsChanged && (j.OldPath == "" || j.ExcludedFile(j.OldPath)):
		return ruling{verdict: harmless, reason: "its file is excluded"}, true
	case j.Unseen != "":
		return ruling{verdict: unjudged, reason: j.Unseen}, true
	case !isDeviceFile(path) && j.Path == j.OldPath && sameJSON(j.Old, j.New):
		return ruling{verdict: harmless, reason: onlySpacing}, true
	case !isDeviceFile(path):
		return ruling{verdict: unjudged, reason: notDeviceFile}, true
	case inReport || j.Path == "" || j.onlyComments():
		return ruling{}, false
	}
	reason := "the report does not have it; was it there when the tests ran?"
	if gap := j.fileGaps[j.Path]; gap != "" {
		reason = gap
	}
	return ruling{verdict: unjudged, reason: reason}, true
}

// onlyComments holds for a file that is empty to Batfish, and was so before.
func (j *judge) onlyComments() bool {
	return j.Whole && !hasStatements(j.Old) && !hasStatements(j.New)
}

func (j *judge) readVersions() {
	file, before := j.current.files[j.Path], j.baselineFile(j.OldPath)
	format := cmp.Or(file, before, &report.File{}).Format
	if j.Whole {
		j.old.read(j.OldPath, format, j.Old)
		j.now.read(j.Path, format, j.New)
	}
	if file != nil {
		j.now.consult(j.current, file)
	}
	if before != nil && (!j.Whole || before.SHA256 == report.Digest(j.Old)) {
		j.old.consult(j.baseline, before)
	}
	for _, h := range j.Hunks {
		for i, text := range h.Removed {
			j.old.text[h.OldStart+i] = text
		}
		for i, text := range h.Added {
			j.now.text[h.NewStart+i] = text
		}
		j.directivesChanged = j.directivesChanged || h.hasDirective()
	}
	for i, line := range j.old.outline {
		if line.Owner != (ifg.Key{}) {
			j.ignored[line.Owner] = j.ignored[line.Owner] || line.Ignored
			j.counted[line.Owner] = j.counted[line.Owner] || j.old.labels[i+1] != ""
		}
	}
}

// labelled rules on a line that a report considers.
func (v *version) labelled(line int) ruling {
	label, element := v.labels[line], v.element(line)
	switch {
	case !label.Covered():
		return ruling{untested, string(label), element}
	case !v.doc.Vouched(report.TestsOf(v.owners[line])):
		return ruling{untested, failingOnly, element}
	}
	return ruling{tested, string(label), element}
}

func (j *judge) added(line int, h editedHunk) ruling {
	if j.now.labels[line] != "" {
		return j.now.labelled(line)
	}
	if j.now.reason(line) != report.Excluded {
		return j.unconsidered(&j.now, line)
	}
	if j.wasExcluded(line, h) {
		return ruling{verdict: harmless, reason: "it was excluded before this change"}
	}
	j.newlyExcluded.add(j.Shown, line)
	return ruling{verdict: unjudged, reason: "the same change excludes it"}
}

func (j *judge) removed(line int) ruling {
	switch label := j.old.labels[line]; {
	case label == report.Dead:
		return ruling{verdict: harmless, reason: "it was dead"}
	case label != "":
		return j.old.labelled(line)
	}
	excluded := j.old.reason(line) == report.Excluded || j.old.byDirective(line) || j.ExcludedFile(j.OldPath) && !j.exclusionsChanged
	r := j.unconsidered(&j.old, line)
	switch {
	case r.verdict == harmless:
		return r
	case excluded:
		return ruling{verdict: harmless, reason: "it was excluded before this change"}
	case j.old.file != nil || r.reason == vendorHint:
		return r
	case j.baseline == nil:
		return ruling{verdict: unjudged, reason: "it was removed; a report from before, as --baseline, would tell whether it was tested"}
	}
	return ruling{verdict: unjudged, reason: "it was removed, and the baseline is not of the file as it was"}
}

var (
	formatHint  = regexp.MustCompile(`RANCID-CONTENT-TYPE|BATFISH[_ ]F`)
	hostname    = regexp.MustCompile(`\b(host-?name|switchname)\b`)
	ipv4Address = regexp.MustCompile(`(^|\s)\d+\.\d+\.\d+\.\d+`)
	// farReaching matches the comments and the syntax that can switch other lines on or off.
	farReaching = regexp.MustCompile(`/\*|\*/|^\s*(deactivate|activate|delete|vrf|address-family|inactive:)\s`)
)

// unconsidered rules on a line that has no label. Only what is known to be harmless is.
func (j *judge) unconsidered(v *version, number int) ruling {
	line, text := v.line(number), v.text[number]
	allow := func(reason string) ruling { return ruling{verdict: harmless, reason: reason} }
	refuse := func(reason string) ruling { return ruling{verdict: unjudged, reason: reason} }
	if !j.Whole && farReaching.MatchString(text) {
		return refuse("it may switch other lines on or off, and its file is not here to tell")
	}
	switch locate.Reason(v.reason(number)) {
	case locate.Blank:
		return allow("it is blank")
	case locate.Comment:
		if formatHint.MatchString(text) && j.Path != "" && j.OldPath != "" {
			return refuse(vendorHint)
		}
		return allow("it is a comment")
	case locate.Syntax:
		return allow("it is only syntax; any line that it switches on or off is judged")
	case locate.Inactive:
		return allow("it is deactivated")
	case locate.IPv6:
		if line.Owner.Kind == ifg.KindClause || ipv4Address.MatchString(text) {
			return refuse("Batfish does not model IPv6, and this line may decide about IPv4 too")
		}
		return allow(onlyIPv6)
	case locate.Unrecognized:
		return refuse("Batfish does not recognise it")
	case locate.Unmodelled:
		// Batfish renames the devices that share a hostname.
		if hostname.MatchString(text) && v.file != nil && strings.Contains(v.file.Node, "__configs__") {
			return refuse("another device has the same hostname")
		}
		if line.Management {
			return allow("it is a management setting, which decides no route or flow")
		}
	}
	return refuse("bfcov does not know what it does")
}

// judgeKeptLines finds the lines whose text is the same and whose meaning is not, as when a block
// is commented out, deactivated, or put under another VRF.
func (j *judge) judgeKeptLines() {
	for was, is := range j.kept() {
		old, now := j.old.line(was), j.now.line(is)
		switch {
		case old.Reason == now.Reason && old.Management == now.Management && !j.moved(was, is):
			if j.isNewlyExcluded(was, is) {
				j.newlyExcluded.add(j.Shown, is)
			}
		case j.inEffect(is):
			j.note(j.Shown, j.added(is, j.edited(Hunk{OldStart: was, Removed: j.Old[was-1 : was]})), at{is, false})
		default:
			j.note(j.Shown, j.removed(was), at{was, true})
		}
	}
}

// inEffect reports whether a line of the new version may decide a route or a flow.
func (j *judge) inEffect(line int) bool {
	return j.now.labels[line] != "" || j.unconsidered(&j.now, line).verdict == unjudged
}
