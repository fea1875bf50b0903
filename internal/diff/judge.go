package diff

// This file gives each changed line of a file its verdict.

import (
	"cmp"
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
	failingOnly   = "covered only by tests that did not pass"
)

// A judge rules on one change.
type judge struct {
	*Diff
	Change
	old, now version
	// ignored holds the elements that an "ignore" excluded before the change.
	ignored           map[ifg.Key]bool
	directivesChanged bool
}

// An editedHunk knows whether it adds or removes a directive.
type editedHunk struct {
	Hunk
	directive bool
}

func (h Hunk) hasDirective() bool {
	return slices.ContainsFunc(slices.Concat(h.Removed, h.Added), func(text string) bool { return locate.Directive(text) != "" })
}

func (d *Diff) judge(change Change) {
	j := &judge{Diff: d, Change: change, old: version{text: map[int]string{}}, now: version{text: map[int]string{}}, ignored: map[ifg.Key]bool{}}
	if reason, whole := j.ruleOnFile(); whole {
		d.note(change.Shown, reason, at{})
		return
	}
	j.readVersions()
	replaced := j.replaced()
	for _, hunk := range change.Hunks {
		h := editedHunk{hunk, hunk.hasDirective()}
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

// ruleOnFile serves a file whose lines cannot be told apart.
func (j *judge) ruleOnFile() (r ruling, whole bool) {
	path := cmp.Or(j.Path, j.OldPath)
	inReport := j.current.files[j.Path] != nil
	switch {
	case !inReport && j.ExcludedFile(path) && !j.exclusionsChanged && (j.OldPath == "" || j.ExcludedFile(j.OldPath)):
		return ruling{verdict: harmless, reason: "its file is excluded"}, true
	case j.Unseen != "":
		return ruling{verdict: unjudged, reason: j.Unseen}, true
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
	return j.Whole && !slices.ContainsFunc(slices.Concat(j.Old, j.New), func(line string) bool { return !isBlankOrComment(line) })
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
	for _, line := range j.old.outline {
		j.ignored[line.Owner] = j.ignored[line.Owner] || line.Ignored && line.Owner != ifg.Key{}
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

// wasExcluded reports whether an added line is excluded by something that was there before.
func (j *judge) wasExcluded(line int, h editedHunk) bool {
	now := j.now.line(line)
	switch {
	case (!j.Whole || !j.now.located) && j.directivesChanged:
		return false // there is no telling how far a directive reaches
	case now.Off:
		return j.old.line(h.OldStart-1).Off && !h.directive
	case now.Ignored:
		return j.ignored[now.Owner] || len(h.Removed) > 0 && j.old.line(h.OldStart).Ignored
	}
	return !j.settingsExcludeMore()
}

func (j *judge) settingsExcludeMore() bool {
	renamedIntoIt := j.OldPath != "" && j.OldPath != j.Path && !j.ExcludedFile(j.OldPath)
	return j.exclusionsChanged || renamedIntoIt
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
		moved := old.Owner.Kind != now.Owner.Kind || old.Owner.VRF != now.Owner.VRF
		switch {
		case old.Reason == now.Reason && old.Management == now.Management && !moved:
			if j.isNewlyExcluded(was, is) {
				j.newlyExcluded.add(j.Shown, is)
			}
		case j.inEffect(is):
			j.note(j.Shown, j.added(is, editedHunk{Hunk: Hunk{OldStart: was, Removed: j.Old[was-1 : was]}}), at{is, false})
		default:
			j.note(j.Shown, j.removed(was), at{was, true})
		}
	}
}

func (j *judge) isNewlyExcluded(was, is int) bool {
	switch {
	case j.now.labels[is] != "" || j.now.reason(is) != report.Excluded:
		return false
	case j.old.file != nil:
		return j.old.labels[was] != ""
	case j.now.byDirective(is):
		return !j.old.byDirective(was)
	}
	return j.settingsExcludeMore() || j.directivesChanged && !j.now.located
}

// inEffect reports whether a line of the new version may decide a route or a flow.
func (j *judge) inEffect(line int) bool {
	return j.now.labels[line] != "" || j.unconsidered(&j.now, line).verdict == unjudged
}

// replaced returns the removed lines that are only the old version of an added one, and are judged
// with it. A line that was commented out or deactivated has no new version.
func (j *judge) replaced() map[int]bool {
	replaced, taken := map[int]bool{}, map[int]bool{}
	byText := map[string][]int{}
	for _, h := range j.Hunks {
		for i, text := range h.Added {
			if j.inEffect(h.NewStart + i) {
				byText[essence(text)] = append(byText[essence(text)], h.NewStart+i)
			} else {
				taken[h.NewStart+i] = true
			}
		}
	}
	// A line that has moved is found by its text, and one that was edited near where it stood.
	for _, h := range j.Hunks {
		for i, text := range h.Removed {
			twins := byText[essence(text)]
			if len(twins) > 0 && j.sameOwner(h.OldStart+i, twins[0]) {
				replaced[h.OldStart+i], taken[twins[0]], byText[essence(text)] = true, true, twins[1:]
			}
		}
	}
	const reach = 50
	for _, h := range j.Hunks {
		next, end := h.NewStart, h.NewStart+len(h.Added)
		for was := h.OldStart; was < h.OldStart+len(h.Removed); was++ {
			for is := max(h.NewStart, next-reach); is < min(end, next+reach) && !replaced[was]; is++ {
				if !taken[is] && j.resembles(was, is) {
					replaced[was], taken[is], next = true, true, is+1
				}
			}
		}
	}
	return replaced
}

func (j *judge) sameOwner(was, is int) bool { return j.old.line(was).Owner == j.now.line(is).Owner }

// resembles holds for two lines of one element, with one sequence number, or with half their words in common.
func (j *judge) resembles(was, is int) bool {
	old, now := strings.Fields(j.old.text[was]), strings.Fields(j.now.text[is])
	if len(now) == 0 || isBlankOrComment(j.old.text[was]) {
		return false
	}
	owned := j.old.line(was).Owner != ifg.Key{}
	numbered := strings.Trim(old[0], "0123456789") == ""
	if owned && j.sameOwner(was, is) || numbered && old[0] == now[0] {
		return true
	}
	words := set(now)
	shared := len(slices.DeleteFunc(slices.Clone(old), func(word string) bool { return !words[word] }))
	return 2*shared >= max(len(old), len(now))
}
