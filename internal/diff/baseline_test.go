package diff

import (
	"fmt"
	"strings"
	"testing"

	"bfcov/internal/pipeline"
	"bfcov/internal/report"
)

// withElements makes a report of elements that are written as a name and a label's mark, such as "a=S".
func withElements(elements string, files ...report.File) *report.Report {
	doc := &report.Document{Files: files}
	for i, text := range strings.Fields(elements) {
		name, mark, _ := strings.Cut(text, "=")
		doc.Elements = append(doc.Elements, report.Element{
			Node: "r", Type: "route", Name: name, File: "configs/r", Lines: []int{i + 1}, Label: labelMarks[mark[0]],
		})
	}
	return &report.Report{Document: doc, PathPrefix: "net"}
}

func compared(now, baseline *report.Report) *Diff {
	d := New(now, pipeline.FileGlob(nil))
	if baseline != nil {
		d.AddBaseline(baseline)
	}
	return d
}

func lost(d *Diff) (all []string) {
	for _, e := range d.Lost {
		all = append(all, e.Name+" "+string(e.Label))
	}
	return all
}

func TestABaselineIsOfTheSameNetworkByAFileOrByMostElements(t *testing.T) {
	old := []string{"hostname r"}
	for name, c := range map[string]struct {
		now, baseline *report.Report
		want          string
	}{
		"a file as it is": {
			withElements("a=S", report.File{SHA256: "1"}), withElements("b=S", report.File{SHA256: "1"}), "<nil>",
		},
		"a file as it was": {
			withElements("a=S"), withElements("b=S", report.File{SHA256: report.Digest(old)}), "<nil>",
		},
		"most elements": {withElements("a=S b=S c=S"), withElements("a=U b=S d=S"), "<nil>"},
		"half of ours":  {withElements("a=S b=S c=S d=S"), withElements("a=S b=S"), "and 2 of its 2 elements"},
		"half of its":   {withElements("a=S"), withElements("a=S b=S"), "and 1 of its 2 elements"},
		"another file": {
			withElements("a=S", report.File{SHA256: "1"}), withElements("b=S", report.File{SHA256: "2"}),
			"the baseline is of another network: it shares no file with the report, and 0 of its 1 element",
		},
	} {
		t.Run(name, func(t *testing.T) {
			contains(t, fmt.Sprint(Unrelated(c.now, c.baseline, []Change{{Old: old}})), c.want)
		})
	}
}

func TestAnElementIsLostIfAllOfItsNameWereCovered(t *testing.T) {
	baseline := withElements("gone=S kept=S a=S b=W never=U first=U first=S last=S last=U twins=S twins=S")
	now := withElements("new=U kept=W a=U b=D never=U first=U last=U twins=S twins=U")
	same(t, lost(compared(now, baseline)), "a uncovered", "b dead", "twins uncovered")
}

func TestTheCoverageOfAFileIsLostIfItNoLongerParses(t *testing.T) {
	baseline := withElements("a=S b=U", report.File{Path: "configs/r"})
	now := withElements("")
	same(t, lost(compared(now, baseline)))

	now.Gaps = []report.Gap{{Kind: "file", Subject: "configs/r", Reason: "it does not parse"}}
	same(t, lost(compared(now, baseline)), "a not in the report")
	if baseline.Elements[0].Label != report.Strong {
		t.Error("the baseline was changed")
	}

	now.Files = baseline.Files // the gap is about a part of it
	same(t, lost(compared(now, baseline)))
}

func excludedIn(path, digest string, lines ...int) report.File {
	file := report.File{Path: path, SHA256: digest, NotConsidered: map[string]int{}}
	file.NotConsider(report.Excluded, lines...)
	return file
}

func TestABaselineAloneShowsWhatIsNewlyExcluded(t *testing.T) {
	before := func(path string) report.File {
		file := excludedIn(path, "old", 1)
		file.Strong = []int{2}
		file.Uncovered = []int{3}
		return file
	}
	d := compared(
		withElements("",
			excludedIn("same", "old", 1, 2, 3),
			excludedIn("more", "new", 1, 2),
			excludedIn("as-many", "new", 2),
			excludedIn("added", "new", 1)),
		withElements("", before("same"), before("more"), before("as-many")))
	d.CheckExclusions()
	wantRulings(t, d, "excluded net/same:2-3.")
	same(t, d.Warnings, "more has 1 more line excluded than in the baseline")
	if !d.exclusionsChanged {
		t.Error("other files will be judged as if the settings were the same")
	}
}

func TestAPatchMustChangeWhatDiffersFromTheBaseline(t *testing.T) {
	file := func(path, digest string) report.File { return report.File{Path: path, SHA256: digest} }
	now := withElements("", file("same", "old"), file("patched", "new"), file("edited", "new"), file("added", "new"))
	baseline := withElements("", file("same", "old"), file("patched", "old"), file("edited", "old"))
	patch := &Changes{Files: []Change{{Path: "patched"}}}
	const warning = " is not as in the baseline, yet the patch does not change it"

	d := compared(now, baseline)
	d.CheckPatch(patch)
	same(t, d.Warnings, "edited"+warning, "added"+warning)

	d = compared(now, nil)
	d.CheckPatch(patch)
	same(t, d.Warnings)
}
