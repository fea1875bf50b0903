package diff

// This file gives each changed line of a file its verdict.

import (
	"cmp"
	"maps"
	"slices"

	"bfcov/ifg"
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

func allow(reason string) ruling { return ruling{verdict: harmless, reason: reason} }

func refuse(reason string) ruling { return ruling{verdict: unjudged, reason: reason} }

const (
	notDeviceFile  = "bfcov judges only devices' configurations, and Batfish reads this file too"
	onlyIPv6       = "it is IPv6, which Batfish does not model, so no test can notice it"
	vendorHint     = "it tells Batfish the vendor, and so how to read every other line"
	onlySpacing    = "only its spacing changed"
	excludedBefore = "it was excluded before this change"
	failingOnly    = "covered only by tests that did not pass"
)

// A judge rules on one change.
type judge struct {
	*Diff
	Change
	old, now version
	// ignored holds the elements that an "ignore" excluded before the change.
	ignored map[ifg.Key]bool
	// counted holds the elements that the baseline considers.
	counted map[ifg.Key]bool

	directivesChanged, baselineCountedMore bool
}

func (d *Diff) judge(change Change) {
	j := &judge{Diff: d, Change: change, ignored: map[ifg.Key]bool{}, counted: map[ifg.Key]bool{}}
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
		for line := range h.removed() {
			if !replaced[line] {
				j.note(j.Shown, j.removed(line), oldLine(line))
			}
		}
		for line := range h.added() {
			j.note(j.Shown, j.added(line, h), newLine(line))
		}
	}
	if change.Whole {
		j.judgeKeptLines()
	}
}

// isUnchanged holds for a file that was only moved with its snapshot, or that git cannot see and
// the baseline has as it is.
func (j *judge) isUnchanged() bool {
	if j.Unseen == "" {
		return j.Path == j.OldPath && len(j.Hunks) == 0
	}
	return j.isAsInBaseline(j.Path)
}

// dropRespacing leaves the lines whose spacing has changed to be judged as kept lines are.
func (j *judge) dropRespacing() {
	j.Hunks = slices.DeleteFunc(slices.Clone(j.Hunks), func(h Hunk) bool {
		if !j.Whole || !h.respaced() {
			return false
		}
		for line := range h.added() {
			j.note(j.Shown, allow(onlySpacing), newLine(line))
		}
		return true
	})
}

func (j *judge) readVersions() {
	j.old.text = map[int]string{}
	j.now.text = map[int]string{}
	file := j.current.files[j.Path]
	before := j.baselineFile(j.OldPath)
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
		maps.Insert(j.old.text, h.removed())
		maps.Insert(j.now.text, h.added())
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
	label := v.labels[line]
	element := v.element(line)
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
		return allow(excludedBefore)
	}
	j.newlyExcluded.add(j.Shown, line)
	return refuse("the same change excludes it")
}

func (j *judge) removed(line int) ruling {
	switch label := j.old.labels[line]; {
	case label == report.Dead:
		return allow("it was dead")
	case label != "":
		return j.old.labelled(line)
	}
	fileWasExcluded := j.ExcludedFile(j.OldPath) && !j.exclusionsChanged
	excluded := fileWasExcluded || j.old.reason(line) == report.Excluded || j.old.byDirective(line)
	r := j.unconsidered(&j.old, line)
	switch {
	case r.verdict == harmless:
		return r
	case excluded:
		return allow(excludedBefore)
	case j.old.file != nil || r.reason == vendorHint:
		return r
	case j.baseline == nil:
		return refuse("it was removed; a report from before, as --baseline, would tell whether it was tested")
	}
	return refuse("it was removed, and the baseline is not of the file as it was")
}

// judgeKeptLines finds the lines whose text is the same and whose meaning is not, as when a block
// is commented out, deactivated, or put under another VRF.
func (j *judge) judgeKeptLines() {
	for was, is := range j.kept() {
		old, now := j.old.line(was), j.now.line(is)
		sameMeaning := old.Reason == now.Reason && old.Management == now.Management && !j.moved(was, is)
		switch {
		case sameMeaning:
			if j.isNewlyExcluded(was, is) {
				j.newlyExcluded.add(j.Shown, is)
			}
		case j.inEffect(is):
			asAnEdit := j.edited(Hunk{OldStart: was, Removed: j.Old[was-1 : was]})
			j.note(j.Shown, j.added(is, asAnEdit), newLine(is))
		default:
			j.note(j.Shown, j.removed(was), oldLine(was))
		}
	}
}

// inEffect reports whether a line of the new version may decide a route or a flow.
func (j *judge) inEffect(line int) bool {
	return j.now.labels[line] != "" || j.unconsidered(&j.now, line).verdict == unjudged
}
