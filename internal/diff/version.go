package diff

import (
	"slices"

	"bfcov/ifg"
	"bfcov/internal/locate"
	"bfcov/internal/report"
)

// A version is one side of a change: its text, and what a report says of it.
type version struct {
	// text holds the lines that are known, by number.
	text map[int]string
	// outline is nil unless the whole text is known.
	outline []locate.Line
	located bool
	// elements holds those that the text has, and lists the same by the names that statements call them.
	elements, lists map[ifg.Key]bool

	// file is nil if no report is of this text.
	file    *report.File
	doc     *report.Document
	labels  map[int]report.Label
	reasons map[int]string
	owners  map[int][]*report.Element
}

// An index finds the parts of a report by a file's path.
type index struct {
	*report.Report
	files    map[string]*report.File
	elements map[string][]*report.Element
}

func indexed(r *report.Report) *index {
	x := &index{Report: r, files: map[string]*report.File{}, elements: r.ElementsByFile()}
	for i := range r.Files {
		x.files[r.Files[i].Path] = &r.Files[i]
	}
	return x
}

func (v *version) read(path, format string, lines []string) {
	v.outline = locate.Outline(locate.Source{Path: path, Lines: lines, Format: format})
	v.located = locate.Supports(format)
	v.elements = map[ifg.Key]bool{}
	v.lists = map[ifg.Key]bool{}
	for i, line := range lines {
		v.text[i+1] = line
		v.elements[v.outline[i].Owner] = true
		v.lists[listOf(v.outline[i])] = true
	}
}

func listOf(line locate.Line) ifg.Key {
	return ifg.Key{Kind: line.Owner.Kind, VRF: line.Owner.VRF, Name: line.List}
}

func (v *version) consult(x *index, file *report.File) {
	v.file = file
	v.doc = x.Document
	v.labels = file.Labels()
	v.owners = report.Owners(x.elements[file.Path])
	v.reasons = map[int]string{}
	for reason, lines := range file.NotConsideredLines {
		for _, line := range lines {
			v.reasons[line] = reason
		}
	}
}

func (v *version) line(number int) locate.Line {
	if number >= 1 && number <= len(v.outline) {
		return v.outline[number-1]
	}
	text := v.text[number]
	return locate.Line{Reason: locate.ReasonOf(text), Management: locate.IsManagement(text)}
}

// reason says why a line with no label is not considered. It is "" if the line would be.
func (v *version) reason(number int) string {
	if reason := v.reasons[number]; reason != "" {
		return reason
	}
	reason := v.line(number).Reason
	if v.file == nil || reason != locate.Considered {
		return string(reason)
	}
	// The first release's reports give only counts.
	counts := v.file.NotConsidered
	if counts[string(locate.Unrecognized)] == 0 && counts[report.Excluded] > 0 {
		return report.Excluded
	}
	return string(locate.Unrecognized)
}

// byDirective reports whether a comment excludes a line.
func (v *version) byDirective(number int) bool { return v.line(number).Off || v.line(number).Ignored }

// element returns the owner that gives a considered line its label.
func (v *version) element(number int) *report.Element {
	owners := v.owners[number]
	return owners[slices.IndexFunc(owners, func(e *report.Element) bool { return e.Label == v.labels[number] })]
}

func isBlankOrComment(line string) bool {
	reason := locate.ReasonOf(line)
	return reason == locate.Blank || reason == locate.Comment
}

func hasStatements(lines []string) bool {
	return slices.ContainsFunc(lines, func(line string) bool { return !isBlankOrComment(line) })
}
